"""The top of an edge list: its title and header, and which columns hold an edge's ends."""

import re
from itertools import islice
from string import digits

from repcut.files.graph.weights import is_numeral
from repcut.files.text.cells import Row, heading, split
from repcut.files.text.source import Source
from repcut.problem.errors import show

_ENDS = [
    re.compile(f"(?:node|vertex)?(?:{words})(?:node|vertex)?(?:id|name)?|(?:node|vertex|id|name)[{marks}]")
    for words, marks in [
        ("source|src|from|tail|origin", "1au"),
        ("target|tgt|dst|dest|destination|to|head", "2bv"),
    ]
]
_SHORT_ENDS = ("u", "v"), ("i", "j"), ("v1", "v2"), ("start", "end")
_ROW_NUMBERS = ("id", "edge", "edgeid", "index", "row", "no", "nr", "unnamed0")
_SAMPLE = 40


def named_ends(cells: list[str], *, header: bool = False) -> tuple[int, int] | None:
    """The two columns whose names say that they hold an edge's ends. Short names need a sure header."""
    names = [heading(cell) for cell in cells]
    tails, heads = ([i for i, name in enumerate(names) if end.fullmatch(name)] for end in _ENDS)
    if tails and heads and (header or not any(map(is_numeral, cells[2:3]))):
        return tails[0], heads[0]
    for tail, head in _SHORT_ENDS:
        if tail in names and head in names and (header or "weight" in names):
            return names.index(tail), names.index(head)
    return None


def take_header(source: Source, table: list[Row], wanted: bool | None) -> list[str] | None:
    """Remove the title and the header from the top of the table, and return the header."""
    top = [cells for _, cells in table[:10]]
    named = [i for i, cells in enumerate(top) if wanted is not False and named_ends(cells)]
    if named and len(top[named[-1]]) == 2 and not wanted and _holds_nodes(top[named[-1]], table):
        source.note(
            f"line {table[named.pop()][0]} was read as an edge; pass --header if it names the columns"
        )
    wide = (i for i, cells in enumerate(top) if len(cells) > 1 and all(cells[1:2]))
    start = top.index(top[named[-1]]) if named else next(wide, 0)
    for line, cells in table[:start]:
        source.note(f"line {line}, {show(' '.join(cells))}, was skipped as a title")
    del table[:start]
    if not table or wanted is False or (not named and _takes_counts(source, table, wanted)):
        return None
    line, first = table[0]
    if not wanted and not named:
        if len(table) == 1 or any(map(is_numeral, first)) or _holds_nodes(first, table):
            return None
        below = [cells for _, cells in table[1:_SAMPLE]]
        numerals = (sum(is_numeral(cells[i]) for cells in below if cells[i:]) for i in range(len(first)))
        if 2 * max(numerals) <= len(below):
            source.note(f"line {line} was read as an edge; pass --header if it names the columns")
            return None
        source.note(f"line {line} was read as a header; --no-header makes it an edge")
    return table.pop(0)[1]


def _takes_counts(source: Source, table: list[Row], wanted: bool | None) -> bool:
    """Remove a first row that gives the numbers of nodes and edges, if it surely does."""
    (line, first), rest = table[0], table[1:]
    if first[1:] != [str(len(rest))] or not re.fullmatch(r"[0-9]{1,9}", first[0]) or not rest:
        return False
    if len({node for _, cells in rest for node in cells[:2]}) > int(first[0]):
        return False
    if not wanted and any(len(cells) != 3 for _, cells in rest):
        source.note(f"line {line} was read as an edge; pass --header if it counts the nodes and edges")
        return False
    source.note(f"line {line} was read as the numbers of nodes and edges; --no-header makes it an edge")
    del table[0]
    return True


def _holds_nodes(cells: list[str], table: list[Row]) -> bool:
    """Whether a row starts with nodes of other rows, or with names like theirs, as node1 is like node7."""
    names = set(cells[:2]) - {""}
    others = (other[:2] for _, other in table if other != cells)
    stems = {name.rstrip(digits) for name in names if name[-1] in digits}
    near = (name for other in islice(others, _SAMPLE) for name in other)
    return any(name in names or name.rstrip(digits) in stems for name in near) or not all(
        map(names.isdisjoint, others)
    )


def commented_header(preamble: list[str], delimiter: str, table: list[Row]) -> list[str] | None:
    for line in reversed(preamble):
        cells = split(line.strip().lstrip("#% \t"), delimiter)
        if table and named_ends(cells) and len(cells) == len(table[0][1]):
            return cells
    return None


def first_two(source: Source, header: list[str], weight: str | None) -> tuple[int, int]:
    """The columns of an edge's ends under unknown names: the first, but for row numbers and weights."""
    passed = {"", "weight", heading(weight or ""), *(_ROW_NUMBERS if len(header) > 3 else ())}
    left = [i for i, name in enumerate(header) if heading(name) not in passed]
    tail, head = left[:2] if len(left) >= 2 else (0, 1)
    if len(header) > 3:
        source.note(f"edges join the columns {show(header[tail])} and {show(header[head])}")
    return tail, head
