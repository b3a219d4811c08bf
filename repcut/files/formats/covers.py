"""Set cover and hitting set files, as `fixed-to-single` on a star."""

import re

from repcut.files.graph.listing import as_integers
from repcut.files.text import limits
from repcut.files.text.cells import DELIMITERS, rows, split, uncommented
from repcut.files.text.source import Source
from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance
from repcut.problem.named import hitting_set
from repcut.problem.weights import exact


def read_set_cover(source: Source) -> Instance:
    """OR-Library: the numbers of rows and columns, the columns' costs, and the columns of each row."""
    numbers = ((line, word) for line, words in source.words("#") for word in words)

    def take(what: str) -> tuple[int, str]:
        if (number := next(numbers, None)) is None:
            raise source.error(len(source.lines), f"the file ends before {what}")
        return number

    m = source.whole(*take("the number of rows"), "the number of rows")
    n = source.node_count(*take("the number of columns"))
    costs = {}
    for column in range(1, n + 1):
        line, word = take(f"the cost of column {column}")
        try:
            costs[column] = exact(word)
        except InputError as error:
            raise source.error(line, error) from None
    sets = []
    for row in range(1, m + 1):
        line, word = take(f"row {row}")
        if not (size := source.whole(line, word, "a row's size")):
            raise source.error(line, f"no column covers row {row}")
        sets.append([source.node(*take(f"the end of row {row}"), n) for _ in range(size)])
    for line, word in numbers:
        raise source.error(line, f"{show(word)} comes after the last of the {m} rows")
    return hitting_set(sets, costs)


def read_hitting_set(source: Source) -> Instance:
    """PACE 2025: a line `p hs elements sets`, then a set on each line."""
    lines = source.words(("c", "C", "#", "%"))
    top, header = next(lines, (1, []))
    if len(header) != 4 or [word.lower() for word in header[:2]] != ["p", "hs"]:
        raise source.error(top, f"expected `p hs elements sets`, not {show(' '.join(header))}")
    n = source.node_count(top, header[2])
    declared = source.within(
        top, source.whole(top, header[3], "the number of sets"), limits.MAX_NODES, "sets"
    )
    sets = [[source.node(line, word, n) for word in words] for line, words in lines]
    source.require_count(top, declared, len(sets), "sets")
    return hitting_set(sets, dict.fromkeys(range(1, n + 1), 1))


def read_family(source: Source) -> Instance:
    """A set on each line, and nothing else."""
    lines = uncommented(source.lines)
    delimiter = next((mark for mark in DELIMITERS if any(len(split(x, mark)) > 1 for x in lines)), " ")
    sets = [[cell for cell in cells if cell] for _, cells in rows(source, delimiter, lines)]
    source.within(None, len(sets), limits.MAX_NODES, "sets")
    if any(re.match(r"\s*[#%]\w", line) for line in source.lines):
        source.note("lines that start with # or % are comments; put quotes round such a name")
    integers = as_integers(name for members in sets for name in members)
    source.note(f"each of its {len(sets)} lines was read as a set to hit")
    return hitting_set([[integers.get(name, name) for name in members] for members in sets])
