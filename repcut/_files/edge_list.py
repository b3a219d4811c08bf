"""Edge lists: CSV, TSV and white space, with SNAP's, KONECT's and networkx's conventions."""

import ast
import re
from collections import defaultdict
from itertools import count, islice, takewhile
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
    _fill(listing, table, header)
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
    for delimiter in allowed:
        if any(_ends(split(line, delimiter)) for line in sample[:10]):
            return delimiter
    late = sample[len(sample) // 2 :]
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
    top = table[:10]
    named = next((i for i, (_, cells) in enumerate(top) if _ends(cells)), None)
    if wanted is False or (named and _recurs(top[named][1], table[:named])):
        named = None
    start = named if named is not None else next((i for i, row in enumerate(top) if len(row[1]) > 1), 0)
    for line, cells in table[:start]:
        source.note(f"line {line}, {show(' '.join(cells))}, was skipped as a title")
    del table[:start]
    if not table or wanted is False:
        return None
    (line, first), rest = table[0], table[1:]
    if first[1:] == [str(len(rest))] and first[0].isdigit() and len(first[0]) < 10:
        if wanted or all(len(cells) == 3 for _, cells in rest):
            source.note(
                f"line {line} was read as the numbers of nodes and edges; --no-header makes it an edge"
            )
            del table[0]
            return None
        if len({node for _, cells in rest for node in cells[:2]}) <= int(first[0]):
            source.note(f"line {line} was read as an edge; pass --header if it counts the nodes and edges")
    if wanted or named is not None:
        return table.pop(0)[1]
    if not rest or any(map(is_numeral, first)) or (first[0] and _recurs(first, rest)):
        return None
    below = [cells for _, cells in rest[:_SAMPLE]]
    if any(
        all(is_numeral(cells[i]) for cells in below if cells[i:])
        for i in range(min(len(first), len(below[0])))
    ):
        source.note(f"line {line} was read as a header; --no-header makes it an edge")
        return table.pop(0)[1]
    source.note(f"line {line} was read as an edge; pass --header if it names the columns")
    return None


def _recurs(cells: list[str], table: list[Row]) -> bool:
    """Whether one of a row's first two cells is a node of the table."""
    names = set(cells[:2])
    return any(not names.isdisjoint(other[:2]) for _, other in table)


def _commented_header(preamble: list[str], delimiter: str, table: list[Row]) -> list[str] | None:
    for line in reversed(preamble):
        cells = split(line.strip().lstrip("#% \t"), delimiter)
        if table and _ends(cells) and len(cells) == len(table[0][1]):
            return cells
    return None


def _fill(listing: Listing, table: list[Row], header: list[str] | None) -> None:
    source = listing.source
    width = max((len(cells) for _, cells in table), default=0)
    first = 1 if header and not header[0] else 0  # data frames write their row numbers under no name
    tail, head = _ends(header or [], header=True) or (first, first + 1)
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
