"""Edge lists: CSV, TSV and white space, with SNAP's, KONECT's and networkx's conventions."""

import ast
import re
from collections import defaultdict
from itertools import count, islice, takewhile
from string import digits
from typing import Any

from repcut._errors import show
from repcut._files.listing import Listing
from repcut._files.options import Options
from repcut._files.source import Source
from repcut._files.table import DELIMITERS, Row, heading, is_comment, rows, split
from repcut._files.weights import is_numeral

_ENDS = [
    re.compile(f"(?:node|vertex)?(?:{words})(?:node|vertex)?(?:id|name)?|(?:node|vertex|id|name)[{marks}]")
    for words, marks in [
        ("source|src|from|tail|origin", "1au"),
        ("target|tgt|dst|dest|destination|to|head", "2bv"),
    ]
]
_SHORT_ENDS = ("u", "v"), ("i", "j"), ("v1", "v2"), ("start", "end")
_ROW_NUMBERS = ("id", "edge", "edgeid", "index", "row", "no", "nr", "unnamed0")
_ALLOWED = {"csv": (";", ","), "tsv": ("\t",), "whitespace": (" ",), "konect": (" ",)}
_SAMPLE = 40


def read_edge_list(source: Source, options: Options) -> Listing:
    preamble = list(takewhile(lambda line: is_comment(line) or not line.strip(), source.lines))
    lines, extras = _without_dictionaries(source)
    delimiter = _delimiter(lines, _ALLOWED.get(options.format or "", DELIMITERS))
    listing = Listing(source, delimiter=delimiter, may_mirror=True)
    table = list(rows(source, delimiter, lines))
    header = _take_header(source, table, options.header)
    if header is None and options.header is None:
        header = _commented_header(preamble, delimiter, table)
    _fill(listing, table, header, options.weight)
    for i, line in enumerate(listing.lines if extras else ()):
        for name, value in extras.get(line, {}).items():
            listing.columns.setdefault(str(name), {})[i] = value
    _apply_preamble(listing, "\n".join(preamble))
    del table
    _index_nodes(listing)
    return listing


def _index_nodes(listing: Listing) -> None:
    """List the nodes as they first appear, and turn the edges' ends from names into numbers."""
    import numpy as np

    ends: list[Any] = [None] * (2 * len(listing.tails))
    ends[::2], ends[1::2] = listing.tails, listing.heads
    text = "\0".join(ends) + "\0"
    if re.fullmatch(r"(?:(?:0|[1-9][0-9]{0,17})\0)*+", text):  # sorting integers beats looking up names
        integers = np.fromiter(map(int, ends), np.int64, len(ends))
        distinct, first, inverse = np.unique(integers, return_index=True, return_inverse=True)
        order = np.argsort(first)
        listing.nodes, ends = distinct[order].tolist(), (np.argsort(order)[inverse] + 1).tolist()
    else:
        number: dict[str, int] = defaultdict(count(1).__next__)
        ends = list(map(number.__getitem__, ends))
        listing.nodes = list(number)
        listing.number_nodes()
    listing.tails, listing.heads = ends[::2], ends[1::2]


def _without_dictionaries(source: Source) -> tuple[list[str], dict[int, dict[object, object]]]:
    """The lines less the `{'weight': 3}` that networkx ends them with, and those by line number."""
    if "}" not in source.text:
        return source.lines, {}
    lines, extras = list(source.lines), {}
    parsed: dict[str, dict[object, object]] = {}
    for i, line in enumerate(lines):
        if not is_comment(line) and (match := re.fullmatch(r"([^{]+)[\s,;](\{(?:'.*)?\})\s*", line)):
            lines[i], text = match.groups()
            try:
                if text not in parsed:
                    parsed[text] = dict(ast.literal_eval(re.sub(r"np\.(?:float|int)\d+", "", text)))
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                raise source.error(i + 1, f"cannot read the attributes {show(text)}") from None
            extras[i + 1] = parsed[text]
    return lines, extras


def _delimiter(lines: list[str], allowed: tuple[str, ...]) -> str:
    sample = list(islice((line for line in lines if line.strip(" \t,;") and not is_comment(line)), _SAMPLE))
    late = sample[len(sample) // 2 :]
    for delimiter in allowed:
        if any(_ends(split(line, delimiter)) for line in sample[:10]) and len(split(late[0], delimiter)) > 1:
            return delimiter
    if " " in allowed and all(
        re.fullmatch(r"\s*[^\s,;|]+ +[^\s,;|]+\s+\d[\d.,/eE+-]*\s*", line) for line in late
    ):
        return " "  # a tab before the weight, or a comma in it, divides nothing
    for part, share in (late, 1), (sample, 0.5):
        for delimiter in allowed[:-1]:
            if sum(len(split(line, delimiter)) > 1 for line in part) >= share * len(part):
                return delimiter
    return allowed[-1]


def _ends(cells: list[str], *, header: bool = False) -> tuple[int, int] | None:
    """The two columns whose names say that they hold an edge's ends. Short names need a sure header."""
    names = [heading(cell) for cell in cells]
    tails, heads = ([i for i, name in enumerate(names) if end.fullmatch(name)] for end in _ENDS)
    if tails and heads and (header or not any(map(is_numeral, cells[2:3]))):
        return tails[0], heads[0]
    for tail, head in _SHORT_ENDS:
        if tail in names and head in names and (header or "weight" in names):
            return names.index(tail), names.index(head)
    return None


def _take_header(source: Source, table: list[Row], wanted: bool | None) -> list[str] | None:
    """Remove the title and the header from the top of the table, and return the header."""
    top = [cells for _, cells in table[:10]]
    named = [i for i, cells in enumerate(top) if wanted is not False and _ends(cells)]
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
    table[:] = [row for row in table if row[1] != first]  # joined files repeat their header
    return first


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


def _commented_header(preamble: list[str], delimiter: str, table: list[Row]) -> list[str] | None:
    for line in reversed(preamble):
        cells = split(line.strip().lstrip("#% \t"), delimiter)
        if table and _ends(cells) and len(cells) == len(table[0][1]):
            return cells
    return None


def _first_two(source: Source, header: list[str], weight: str | None) -> tuple[int, int]:
    """The columns of an edge's ends under unknown names: the first, but for row numbers and weights."""
    passed = {"", "weight", heading(weight or ""), *(_ROW_NUMBERS if len(header) > 3 else ())}
    left = [i for i, name in enumerate(header) if heading(name) not in passed]
    tail, head = left[:2] if len(left) >= 2 else (0, 1)
    if len(header) > 3:
        source.note(f"edges join the columns {show(header[tail])} and {show(header[head])}")
    return tail, head


def _fill(listing: Listing, table: list[Row], header: list[str] | None, weight: str | None) -> None:
    source = listing.source
    width = max((len(cells) for _, cells in table), default=0)
    tail, head = _ends(header or [], header=True) or _first_two(source, header or [], weight)
    for line, cells in table:
        if len(cells) <= max(tail, head) or not cells[tail] or not cells[head]:
            raise source.error(line, f"an edge needs two nodes, but the line holds {show(' '.join(cells))}")
        if header and len(cells) > len(header):
            raise source.error(line, f"the line has {len(cells)} cells, but the header has {len(header)}")
    if not table:
        raise source.error(None, "it lists no edges")
    if not header and width > 3:
        if listing.delimiter == "," and any(len(cells) < width for _, cells in table):
            for line, cells in table:
                if len(cells) > 3 and cells[2].isdigit() and cells[3].isdigit():
                    raise source.error(
                        line, "a weight with a comma in it must be quoted, or the file have a header"
                    )
        source.note(f"of its {width} columns the third is the weight, unless --weight gives another's number")
    names = header or ["", "", "weight", *map(str, range(4, width + 1))]
    listing.lines = [line for line, _ in table]
    listing.tails = [cells[tail] for _, cells in table]
    listing.heads = [cells[head] for _, cells in table]
    for j, name in enumerate(names[:width]):
        if j not in (tail, head):
            if name.lower() == "weight" and name in listing.columns:
                raise source.error(None, f"two columns are named {show(name)}")
            listing.columns[name] = {
                i: row[1][j] for i, row in enumerate(table) if len(row[1]) > j and row[1][j]
            }
    for name, column in listing.columns.items():
        if name.lower() == "type":  # as Gephi writes it
            listing.arcs = [i for i, kind in column.items() if kind.lower() == "directed"]
            listing.may_mirror = not {kind.lower() for kind in column.values()} <= {"directed", "undirected"}


def _apply_preamble(listing: Listing, preamble: str) -> None:
    konect = re.match(r"\s*%\s*(sym|asym|bip)\b", preamble)
    kind = konect[1] if konect else None
    if kind == "asym" or re.search(r"^#\s*Directed graph", preamble, re.M | re.I):
        listing.arcs = range(len(listing.tails))
    elif kind == "bip":
        listing.tails = [f"L{node}" for node in listing.tails]
        listing.heads = [f"R{node}" for node in listing.heads]
        listing.source.note("the graph is bipartite, so its two sides are named L1, L2, ... and R1, R2, ...")
