"""A table in memory. All its cells are in one list, since a list for each row would double the cost."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise
from operator import sub
from typing import Any

from repcut.files.text.cells import Row
from repcut.files.text.source import Source

SAMPLE = 40
"""The rows that are enough to rule a reading out. Ruling one in takes them all."""


@dataclass(frozen=True)
class Table:
    source: Source
    delimiter: str | None
    lines: Sequence[int]
    """The line of each row."""
    _cells: list[str]
    _starts: Sequence[int]
    """Where each row starts in `_cells`, and where the last ends."""
    above: list[str] | None = None
    """The row that stood over the first, if `below` made this table."""

    @classmethod
    def of(cls, source: Source, rows: Iterable[Row], delimiter: str | None = None) -> Table:
        lines, starts, cells = array("q"), array("q", [0]), list[str]()
        for line, row in rows:
            cells += row
            lines.append(line)
            starts.append(len(cells))
        return cls(source, delimiter, lines, cells, starts)

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __iter__(self) -> Iterator[list[str]]:
        return (self._cells[start:end] for start, end in pairwise(self._starts))

    def row(self, i: int) -> list[str]:
        return self._cells[self._starts[i] : self._starts[i + 1]]

    def head(self, count: int) -> list[list[str]]:
        return list(islice(self, count))

    def below(self, count: int) -> Table:
        """The table less its first rows."""
        if not count:
            return self
        return replace(
            self, lines=self.lines[count:], _starts=self._starts[count:], above=self.row(count - 1)
        )

    def only(self, wanted: Iterable[bool]) -> Table:
        rows = zip(self.lines, self, wanted, strict=True)
        return Table.of(self.source, ((line, cells) for line, cells, kept in rows if kept), self.delimiter)

    @cached_property
    def widths(self) -> set[int]:
        return set(map(sub, self._starts[1:], self._starts))

    def column(self, j: int) -> list[str]:
        """Each row's cell, or "" where the row is too short."""
        if len(self.widths) == 1 and j < (width := max(self.widths)):
            return self._cells[self._starts[0] + j : self._starts[-1] : width]
        return list(self._down(j))

    def filled(self, j: int) -> Mapping[int, str]:
        """A column's cells that are not empty, by row. It takes no memory."""
        return _Filled(self, j)

    def _down(self, j: int) -> Iterator[str]:
        return (self._cells[start + j] if start + j < end else "" for start, end in pairwise(self._starts))


@dataclass(frozen=True, eq=False)
class _Filled(Mapping[int, str]):
    table: Table
    column: int

    def __getitem__(self, i: int) -> str:
        if not (cell := "".join(self.table.row(i)[self.column : self.column + 1])):
            raise KeyError(i)
        return cell

    def __iter__(self) -> Iterator[int]:
        return (i for i, _ in self.items())

    def __len__(self) -> int:
        return len(self.table) - self.table.column(self.column).count("")

    def items(self) -> Any:
        return ((i, cell) for i, cell in enumerate(self.table.column(self.column)) if cell)

    def values(self) -> Any:
        return filter(None, self.table._down(self.column))
