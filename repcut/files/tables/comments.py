"""Telling a comment from an edge whose first node starts with # or %."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain

from repcut.files.graph.weights import is_numeral
from repcut.files.tables.table import SAMPLE, Table
from repcut.files.text.cells import split
from repcut.problem.errors import show
from repcut.problem.headings import named_ends

Rows = dict[int, list[str]]
"""The cells of some lines, by number."""

WRITTEN_BY_NETWORKX = re.compile(r"#.*\n# GMT .*\n#.*\n")
"""How its adjacency lists start."""
_MARKS = ("#", "%")
_DOUBTFUL = re.compile(r"\s*+[#%][^\s#%!,;|=*-]")


def is_doubtful(line: str) -> bool:
    """Whether a line that starts with a comment's mark could start with a name instead."""
    return _DOUBTFUL.match(line) is not None


def edges_among(table: Table, doubtful: dict[int, str]) -> list[int]:
    """Which of the doubtful lines, given by number, are rows. `table` holds the lines that surely are."""
    if not len(table):
        return list(doubtful)
    rows = {number: split(line, table.delimiter or " ") for number, line in doubtful.items()}
    numeric = _numeric_columns(table)
    shaped = {number: cells for number, cells in rows.items() if _is_shaped_as_edge(table, numeric, cells)}
    if len(table) == 1 and named_ends(table.row(0), surely_header=True):
        return [number for number in shaped if number > table.lines[0]]
    nodes = {*table.column(0), *table.column(1)}
    mentions = chain(chain.from_iterable(table), (cells[1] for cells in shaped.values()))
    if marked := {cell for cell in mentions if cell.startswith(_MARKS) and cell[1:]}:
        return _among_marked_names(table, rows, shaped, nodes, marked)
    if all(map(is_numeral, table.below(1).column(0))) and 0 in numeric:
        return []
    unsure = [number for number, cells in shaped.items() if _could_be_an_edge(table, number, cells, nodes)]
    struck_out = {number for number in unsure if rows[number][0][1:] in nodes}
    if struck_out:
        table.source.note("lines that start with # or % are comments; --no-comments reads them as edges")
    elif len(unsure) > 1:
        return unsure  # had they been struck out, other edges would name some of their nodes
    _refuse_first(table, rows, (number for number in unsure if number not in struck_out))
    return []


def _among_marked_names(
    table: Table, rows: Rows, shaped: Rows, nodes: set[str], marked: set[str]
) -> list[int]:
    """Names with a mark are known to occur, so a line that starts with one and goes on as a row is a row."""
    starts = Counter(cells[0] for cells in shaped.values())
    known = nodes | marked
    names = {*known, *chain.from_iterable(table), *(cells[0] for cells in rows.values())}
    edges, unsure = list[int](), list[int]()
    for number, cells in rows.items():
        may_list_neighbours = len(table.widths) > 1 or number not in shaped
        if cells[0] in marked or (may_list_neighbours and cells[1:] and names.issuperset(cells[1:])):
            edges.append(number)
        elif number in shaped:
            likely = starts[cells[0]] > 1 or cells[1] in known or any(map(is_numeral, cells[2:]))
            (edges if likely and cells[0][1:] not in nodes else unsure).append(number)
    _refuse_first(table, rows, unsure)
    return edges


def _could_be_an_edge(table: Table, number: int, cells: list[str], nodes: set[str]) -> bool:
    """Under white space, any two words have the shape of a row; above the rows, so has a header."""
    if cells[0][1:] in nodes or cells[1] in nodes:
        return True
    return table.delimiter != " " and (number > table.lines[0] or any(map(is_numeral, cells[2:])))


def _refuse_first(table: Table, rows: Rows, unsure: Iterable[int]) -> None:
    for number in unsure:
        edge = f"an edge of the node {show(rows[number][0])} (--no-comments)"
        raise table.source.ambiguity(number, "the line", "a comment (--comments)", edge)


def _numeric_columns(table: Table) -> set[int]:
    rows = table.head(SAMPLE)[len(table) > 1 :]
    return {j for j in range(min(map(len, rows))) if all(is_numeral(cells[j]) for cells in rows)}


def _is_shaped_as_edge(table: Table, numeric: set[int], cells: list[str]) -> bool:
    if len(cells) < 2 or len(cells) not in table.widths or named_ends(cells):
        return False
    return all(is_numeral(cell) for j, cell in enumerate(cells) if j > 1 and j in numeric)
