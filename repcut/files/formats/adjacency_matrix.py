"""Adjacency matrices, bare or with labels above, beside or both. A zero or an empty cell is no edge."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from repcut.files.graph.listing import Listing, Name
from repcut.files.graph.weights import is_numeral, is_zero
from repcut.files.tables.table import SAMPLE, Table
from repcut.files.text import limits
from repcut.problem.errors import show
from repcut.problem.headings import named_ends
from repcut.problem.matrices import fits_a_matrix, fits_edges, is_symmetric

_TRUTH = {"true": "1", "false": "0"}
_AS_MATRIX, _AS_EDGES = "an adjacency matrix (--format matrix)", "a list of edges (--format edgelist)"


@dataclass
class Matrix:
    """Where the entries stand in a table."""

    body: Table
    beside: bool
    """The first cell of each row is its label."""
    above: list[str] | None = None
    """The labels of the columns."""

    def entries(self, row: int) -> list[str]:
        return self.body.row(row)[self.beside :]


def find_matrix(table: Table) -> Matrix | None:
    """The matrix that the table is, if any. Raises if an edge list fits as well."""
    doubt = table.source.ambiguity(table.lines[0], "the table", _AS_MATRIX, _AS_EDGES)
    for matrix in _squares(_untitled(table)):
        if _is_labelled_alike(matrix) and not _has_default_labels(matrix):
            return matrix
        if (numbers := _numbers(matrix)) is None:
            continue
        if len(numbers) < 3:
            if len(table) == 2 and len(numbers) == 2 and _is_one_weight(numbers):
                raise doubt
            continue
        # As an edge list, a row starts at its label, unless that is a frame's index.
        as_edges = (
            _starts_with_edges(matrix.body) if matrix.beside and not matrix.above else fits_edges(numbers)
        )
        if _is_plainly_a_matrix(numbers):
            if not matrix.above and not matrix.beside and len(numbers) > 3 and _are_serials(table.row(0)):
                labels, entries = "labels (--format matrix --header)", "entries (--format matrix --no-header)"
                raise table.source.ambiguity(table.lines[0], "the first row and column", labels, entries)
            return matrix
        is_sparse = _is_sparse(numbers) and (len(matrix.body.widths) == 1 or _is_labelled_alike(matrix))
        if not as_edges and (fits_a_matrix(numbers) or is_sparse):
            return matrix
        if fits_a_matrix(numbers) or (len(numbers) > 4 and _is_dense_square(matrix.body)):
            raise doubt
    return None


def _is_dense_square(table: Table) -> bool:
    """Full rows, that are not the adjacency lists of a complete graph."""
    firsts = set(table.column(0))
    return len(table.widths) == 1 and not all(set(cells) == firsts for cells in table)


def _is_plainly_a_matrix(numbers: list[list[float]]) -> bool:
    return not any(row[i] for i, row in enumerate(numbers)) and is_symmetric(numbers)


def _is_one_weight(numbers: list[list[float]]) -> bool:
    """`0 5` and `5 0` are an edge of weight 5, or an edge between 0 and 5 that is listed both ways."""
    (corner, weight), second = numbers
    return corner == 0 and weight not in (0, 1) and second == [weight, 0]


def any_matrix(table: Table, header: bool | None) -> Matrix:
    """The matrix in a table that the user says is one. It need not be square."""
    table = _untitled(table)
    if header is False:
        return Matrix(table, beside=not _is_entry(table.row(0)[0]))
    squares = [matrix for matrix in _squares(table) if _is_labelled_alike(matrix) or _numbers(matrix)]
    squares = [matrix for matrix in squares if matrix.above or not header]
    if squares:
        return squares[0]
    top = table.row(0)
    if len(table) == 1 or (not header and top[0] and all(map(_is_entry, top[1:]))):
        return Matrix(table, beside=not _is_entry(top[0]))
    body = table.below(1)
    beside = not top[0] or body.column(0) == top[1:] or not all(map(_is_entry, body.column(0)))
    return Matrix(body, beside, top[1:] if beside and len(top) >= max(body.widths) else top)


def require_no_rectangle(table: Table, first: int) -> None:
    """Refuse, as an edge list, numbers that are zero as often as a matrix's."""
    rows = [cells[first:] for cells in table.head(200)]
    width = max(map(len, rows))
    if width < 3 or len(rows) < 2 or not all(_is_entry(cell) for cells in rows for cell in cells):
        return
    zeros = sum(is_zero(cell) for cells in rows for cell in cells)
    binary = all(is_zero(cell) or cell == "1" for cells in rows for cell in cells)
    if (binary and (width > 3 or len(rows) > 3 or first)) or (
        width > 3 and 5 * zeros >= 2 * width * len(rows)
    ):
        two_modes = "a matrix that joins its rows to its columns (--format matrix)"
        raise table.source.ambiguity(table.lines[0], "the table", two_modes, _AS_EDGES)


def read_adjacency_matrix(matrix: Matrix) -> Listing:
    body, source = matrix.body, matrix.body.source
    rows, columns = _labels(matrix)
    for labels in rows, columns:
        if len(set(labels) - {""}) < len(labels):
            raise source.error(body.lines[0], "each row and column of the matrix needs a label of its own")
    listing = Listing(source, list(dict.fromkeys([*rows, *columns])), delimiter=body.delimiter)
    number = {node: i for i, node in enumerate(listing.nodes, 1)}
    heads = [number[label] for label in columns]
    for i, (line, label) in enumerate(zip(body.lines, rows, strict=True)):
        entries, tail = matrix.entries(i), number[label]
        if len(entries) > len(heads):
            raise source.error(
                line, f"the row has {len(entries)} entries, but there are {len(heads)} columns"
            )
        for head, entry in zip(heads, entries, strict=False):
            if (
                entry
                and entry != "0"
                and head != tail
                and not is_zero(entry := _TRUTH.get(entry.lower(), entry))
            ):
                listing.add(line, tail, head, entry)
    if len({tail < head for tail, head in zip(listing.tails, listing.heads, strict=True)}) > 1:
        listing.arcs = range(len(listing.tails))
    listing.mirrored_by_nature = True
    listing.number_nodes()
    return listing


def _labels(matrix: Matrix) -> tuple[Sequence[Name], Sequence[Name]]:
    body, above, source = matrix.body, matrix.above, matrix.body.source
    beside = body.column(0) if matrix.beside else None
    height, width = len(body), len(above) if above else max(body.widths) - matrix.beside
    if beside and above and set(above) == set(beside):
        return beside, above
    if beside and _is_labelled_alike(matrix):
        return beside, beside
    if beside and above and height == width and _are_serials(beside):
        return above, above  # a frame's index, where only the columns were named
    if (beside and above) or (width != height and not _is_triangle(body, matrix.beside)):
        if beside and above and not set(beside).isdisjoint(above):
            for odd in sorted(set(beside) ^ set(above))[:1]:
                raise source.error(body.lines[0], f"{show(odd)} labels a row or a column, but not both")
        source.note("the matrix joins its rows to its columns, which are different nodes")
        return beside or [f"L{i}" for i in range(height)], above or [f"R{j}" for j in range(width)]
    if not beside and not above:
        source.note("it was read as an adjacency matrix, with its nodes numbered from 0")
    labels: Sequence[Name] = beside or above or range(height)
    return labels, labels


def _untitled(table: Table) -> Table:
    """The table less the lone cells above it: a title, or the number of nodes."""
    if _is_triangle(table, False):
        return table
    start = next((i for i, cells in enumerate(table.head(10)) if len(cells) > 1), 0)
    return table.below(start)


def _is_triangle(table: Table, beside: bool) -> bool:
    return len(table) > 2 and all(len(cells) == i + beside for i, cells in enumerate(table, 1))


def _squares(table: Table) -> list[Matrix]:
    """Each way in which the table holds as many rows as columns."""
    height, width, top = len(table), max(table.widths), table.row(0)
    if width < 2 or abs(height - width) > 1:
        return []
    if named_ends(top) and not set(top[1:]) <= set(table.column(0)):
        return []
    table.source.within(None, height * width, 2 * limits.MAX_VALUES, "cells")
    body, labelled = table.below(1), []
    if len(top) == height == width:
        labelled.append(Matrix(body, True, top[1:]))
    if len(top) == height - 1 and max(body.widths) == height:  # no corner, as R writes it
        labelled.append(Matrix(body, True, top))
    found = [
        matrix for matrix in labelled if _is_labelled_alike(matrix) or not top[0] or not _is_entry(top[-1])
    ]
    if width == height - 1 == len(top) and _could_be_labels(top):
        found.append(Matrix(body, False, top))
    if width == height and (top[0] or not _are_serials(top[1:])):
        found.append(Matrix(table, False))
    if width == height + 1 and height > 2 and _could_be_labels(table.column(0)):
        found.append(Matrix(table, True))
    return [matrix for matrix in found if _has_room(matrix)]


def _has_room(matrix: Matrix) -> bool:
    """Whether the rows are long enough. One that ends in empty cells is short, but white space has none."""
    body = matrix.body
    if len(body.widths) == 1:
        return max(body.widths) > matrix.beside
    return body.delimiter != " " or _is_triangle(body, matrix.beside)


def _could_be_labels(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and (all(map(str.isdigit, cells)) or not any(map(_is_entry, cells)))


def _is_labelled_alike(matrix: Matrix) -> bool:
    """Whether the rows have the columns' labels, perhaps as R rewrites them: V1 or X1 for 1, a.b for a b."""
    if not matrix.beside or not matrix.above or len(matrix.above) < 2:
        return False
    beside = matrix.body.column(0)
    entries = [cell for cells in matrix.body.head(SAMPLE) for cell in cells[1:] if cell and cell != "-"]
    if len(set(beside)) < len(beside) or 2 * sum(map(_is_entry, entries)) <= len(entries):
        return False
    if set(beside) == set(matrix.above):
        # A bare symmetric matrix has its first row for a first column too.
        return not all(map(is_numeral, beside)) or _has_a_corner(matrix)
    rewritten = (re.sub(r"[^\w.]", ".", label) for label in beside)
    return all(
        label in (own, f"X{own}", f"V{own}") for label, own in zip(matrix.above, rewritten, strict=True)
    )


def _has_a_corner(matrix: Matrix) -> bool:
    """Whether the top row, being all numbers, is surely not a row of entries."""
    top = matrix.body.above or [""]
    return not top[0] or not is_numeral(top[0]) or len(top) == len(matrix.body)


def _has_default_labels(matrix: Matrix) -> bool:
    """A frame of three edges has the labels 0, 1, 2 both ways too, or V1, V2, V3 above."""
    top = matrix.body.above or [""]
    no_corner = not top[0] or len(top) == len(matrix.body)
    return len(matrix.body) <= 4 and no_corner and _are_serials(matrix.body.column(0))


def _are_serials(labels: list[str]) -> bool:
    return any(labels == [str(i) for i in range(first, first + len(labels))] for first in (0, 1))


def _is_entry(cell: str) -> bool:
    return not cell or cell.lower() in _TRUTH or is_numeral(cell)


def _numbers(matrix: Matrix) -> list[list[float]] | None:
    """The entries, near enough to see their pattern. A lower triangle is mirrored."""
    size, known = len(matrix.body), {"": 0.0}
    rows = []
    for i in range(size):
        entries = matrix.entries(i)
        for j, entry in enumerate(entries):
            if entry not in known and _is_entry(entry):
                known[entry] = _roughly(_TRUTH.get(entry.lower(), entry))
            elif entry not in known and i != j:
                return None
        rows.append([known.get(entry, 0.0) for entry in entries] + [0.0] * (size - len(entries)))
    return rows


def _roughly(numeral: str) -> float:
    try:
        number = float(numeral.replace(",", "."))
    except ValueError:
        return hash(numeral) % 2**40 + 0.5
    return number if number == number else 0.0


def _starts_with_edges(table: Table) -> bool:
    return fits_edges([[_roughly(cell) for cell in (*cells, "0")[:2]] for cells in table]) and all(
        map(is_numeral, table.column(0))
    )


def _is_sparse(numbers: list[list[float]]) -> bool:
    """Whether the entries are all 0 or 1, or a third of them are 0."""
    if all(x in (0, 1) for row in numbers for x in row):
        return True
    return len(numbers) > 3 and 3 * sum(row.count(0) for row in numbers) >= len(numbers) ** 2
