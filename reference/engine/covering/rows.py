"""The inequalities of the covering LP. A column is a pair of nodes, and is 1 when they are apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from repcut.runtime.jit import Array, integers, kernel

UNSTATED = -1
PERMANENT = -(2**40)
"""A row that starts with this idle time is never dropped."""


class Rows(NamedTuple):
    """Row i says that the entries from `start[i]` to `start[i + 1]`, times their columns, reach `least[i]`.

    Every feasible partition satisfies every row. Treat the arrays as immutable: cases share them.
    """

    start: Array
    columns: Array
    entries: Array
    least: Array
    blamed: Array
    """For each row, the sets that fail when none of its columns is apart; None for the other kinds of row."""
    facts: Array
    """Each row's number in the certificate, or `UNSTATED`."""
    idle: Array
    """For how many rounds each row has been slack."""

    @classmethod
    def of(
        cls,
        columns: Sequence[Array],
        least: Sequence[int],
        blamed: Sequence[tuple[int, ...] | None],
        entries: Sequence[Array] | None = None,
    ) -> Rows:
        """New rows, by default with entries of 1."""
        count, nothing = len(columns), np.empty(0, np.int32)
        flat = np.concatenate([nothing, *columns], dtype=np.int32)
        return cls(
            start=_starts([len(row) for row in columns]),
            columns=flat,
            entries=np.ones_like(flat)
            if entries is None
            else np.concatenate([nothing, *entries], dtype=np.int32),
            least=np.array(least, np.int64),
            blamed=np.fromiter(blamed, object, count),
            facts=np.full(count, UNSTATED),
            idle=np.zeros(count, np.int64),
        )

    @property
    def size(self) -> int:
        return len(self.least)

    def row(self, i: int) -> tuple[Array, Array]:
        """The columns and entries of one row."""
        span = slice(self.start[i], self.start[i + 1])
        return self.columns[span], self.entries[span]

    def joined(self, more: Rows) -> Rows:
        start = np.concatenate([self.start[:-1], more.start + self.start[-1]])
        return Rows(start, *(np.concatenate(pair) for pair in zip(self[1:], more[1:], strict=True)))

    def only(self, kept: Array) -> Rows:
        """The rows in a mask."""
        lengths = np.diff(self.start)
        stays = np.repeat(kept, lengths)
        by_row = (array[kept] for array in self[3:])
        return Rows(_starts(lengths[kept]), self.columns[stays], self.entries[stays], *by_row)

    def within(self, kept: Array) -> Rows:
        """The rows with only the columns in a mask. They hold where the other columns are 0."""
        stays = kept[self.columns]
        start = _starts(stays)[self.start]
        return self._replace(start=start, columns=self.columns[stays], entries=self.entries[stays])

    def sums(self, values: Array) -> Array:
        running = np.concatenate([[0], np.cumsum(self.entries * values[self.columns])])
        return np.diff(running[self.start])


def _starts(lengths: Sequence[int] | Array) -> Array:
    start = np.zeros(len(lengths) + 1, np.int32)
    start[1:] = np.cumsum(lengths)
    return start


class Matrix(NamedTuple):
    """Rows as the simplex method reads them, by row and by column, with fixed columns moved into `least`."""

    row_start: Array
    row_columns: Array
    row_entries: Array
    column_start: Array
    column_rows: Array
    column_entries: Array
    least: Array
    live: Array
    """The columns that have entries."""

    @classmethod
    def of(cls, rows: Rows, kept: Array, low: Array) -> Matrix:
        """The rows on the columns in the mask `kept`. Each of the others has the value `low`."""
        row_start, column_start = np.zeros(rows.size + 1, np.uint32), np.zeros(len(kept) + 1, np.uint32)
        least = rows.least.copy()
        size = _count(rows.start, rows.columns, rows.entries, kept, low, row_start, column_start, least)
        row_columns, column_rows = np.empty((2, size), np.uint32)  # unsigned indices are faster to follow
        row_entries, column_entries = np.empty((2, size), np.int32)
        live = np.flatnonzero(column_start[1:] > column_start[:-1]).astype(np.uint32)
        matrix = cls(
            row_start, row_columns, row_entries, column_start, column_rows, column_entries, least, live
        )
        _fill(rows.start, rows.columns, rows.entries, kept, matrix)
        return matrix


@kernel
def _count(
    start: Array,
    columns: Array,
    entries: Array,
    kept: Array,
    low: Array,
    row_start: Array,
    column_start: Array,
    least: Array,
) -> int:
    size = 0
    for i in range(len(least)):
        for at in range(start[i], start[i + 1]):
            if kept[columns[at]]:
                column_start[columns[at] + 1] += 1
                size += 1
            elif low[columns[at]]:
                least[i] -= entries[at]
        row_start[i + 1] = size
    for j in range(len(kept)):
        column_start[j + 1] += column_start[j]
    return size


@kernel
def _fill(start: Array, columns: Array, entries: Array, kept: Array, matrix: Matrix) -> None:
    filled, size = integers(len(kept)), 0
    for i in range(len(start) - 1):
        for at in range(start[i], start[i + 1]):
            j = columns[at]
            if kept[j]:
                matrix.row_columns[size], matrix.row_entries[size] = j, entries[at]
                slot = matrix.column_start[j] + filled[j]
                matrix.column_rows[slot], matrix.column_entries[slot] = i, entries[at]
                filled[j] += 1
                size += 1
