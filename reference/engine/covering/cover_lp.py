"""A covering LP on HiGHS, whose duals are turned into a bound in integers."""

from __future__ import annotations

from typing import NamedTuple

import highspy
import numpy as np

from repcut.graph.flow import Check
from repcut.runtime.jit import Array

_FINENESS = 2**20


class Solution(NamedTuple):
    values: Array
    bound: int
    """No 0/1 point within the column bounds is cheaper, whatever errors HiGHS made."""
    estimate: float
    """The LP's value, as a share of the total cost."""
    slack: Array
    """By column, the bound once it leaves its cheaper end; negated where that end is 1."""


class CoverLP:
    """Minimise costs . y over low <= y <= high, where the columns of each row sum to at least 1."""

    def __init__(self, costs: Array, check: Check) -> None:
        self.costs, self.check = costs, check
        self.total = max(int(costs.sum()), 1)
        self.unit = 0
        """The cost that HiGHS sees as 100."""
        self.rows: list[Array] = []
        self.work = 0
        self._low, self._high = np.zeros(len(costs), bool), np.ones(len(costs), bool)
        self._highs = highspy.Highs()
        for option in {"output_flag": False, "presolve": "off", "simplex_iteration_limit": 1000}.items():
            self._highs.setOptionValue(*option)
        self._highs.addVars(len(costs), self._low.astype(float), self._high.astype(float))
        self.version = self._highs.version()
        self._index()

    def add(self, rows: list[Array]) -> None:
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        ones, columns = np.ones(len(rows)), np.concatenate(rows)
        self._highs.addRows(
            len(rows), ones, ones * np.inf, len(columns), starts[:-1], columns, np.ones(len(columns))
        )
        self.rows += rows
        self._index()

    def has(self, row: Array) -> bool:
        """A row comes up again only if HiGHS has failed. It must not be added for ever; branching goes on."""
        return row.tobytes() in self._keys

    def drop_slack_rows(self, values: Array) -> None:
        slack = self._sums(values) > 1.001
        self._highs.deleteRows(int(slack.sum()), np.flatnonzero(slack).astype(np.int32))
        self.rows = [row for row, gone in zip(self.rows, slack, strict=True) if not gone]
        self._index()

    def _index(self) -> None:
        """List the entries by column: column j lies in the rows `row_of[starts[j]:starts[j + 1]]`."""
        self._keys = {row.tobytes() for row in self.rows}
        columns = np.concatenate([np.empty(0, np.int32), *self.rows])
        order = np.argsort(columns, kind="stable")
        self.row_of = np.repeat(np.arange(len(self.rows)), [len(row) for row in self.rows])[order]
        self._column_of = columns[order].astype(np.int64)
        self.starts = np.searchsorted(self._column_of, np.arange(len(self.costs) + 1))

    def _sums(self, values: Array) -> Array:
        return np.bincount(self.row_of, values[self._column_of], len(self.rows))

    def _rescale(self, free: Array) -> None:
        """Keep the free columns' costs within the reach of doubles, once far dearer ones are fixed."""
        dearest = int(self.costs[free].max(initial=1))
        if not dearest <= self.unit <= 1000 * dearest:
            self.unit = dearest
            scaled = np.asarray(np.minimum(self.costs, dearest) / dearest, float) * 100
            self._highs.changeColsCost(len(scaled), np.arange(len(scaled), dtype=np.int32), scaled)

    def solve(self, low: Array, high: Array) -> Solution | None:
        """None when some row has no column left."""
        if not self._sums(high).all():
            return None
        self._rescale(high & ~low)
        changed = np.flatnonzero((low != self._low) | (high != self._high)).astype(np.int32)
        self._highs.changeColsBounds(
            len(changed), changed, low[changed].astype(float), high[changed].astype(float)
        )
        self._low, self._high = low.copy(), high.copy()
        while True:
            self.check()
            self._highs.run()
            iterations = self._highs.getInfoValue("simplex_iteration_count")[1]
            self.work += (iterations + 20) * (len(self.row_of) + len(low) + 2000) // 8
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        found = self._highs.getSolution()
        values = np.clip(np.nan_to_num(np.array(found.col_value)), low, high)
        duals = np.clip(np.nan_to_num(np.array(found.row_dual)) / 100, 0, 1e3)
        return Solution(values, *self._dual_bound(duals, low, high))

    def _dual_bound(self, duals: Array, low: Array, high: Array) -> tuple[int, float, Array]:
        """For any prices p >= 0 on the rows, costs . y >= sum(p) + (costs - each column's prices) . y."""
        factor = self.unit * _FINENESS
        if (
            self.costs.dtype.hasobject
            or (self.unit * 1000 * len(self.row_of) + self.total) * _FINENESS >= 2**61
        ):
            prices = np.array([int(p) * factor >> 52 for p in np.ldexp(duals, 52).tolist()], object)
        else:
            prices = np.rint(duals * factor).astype(np.int64)
        running = np.concatenate([np.zeros(1, prices.dtype), np.cumsum(prices[self.row_of])])
        reduced = self.costs.astype(prices.dtype) * _FINENESS - np.diff(running[self.starts])
        total = int(prices.sum()) + int(reduced[low | (high & (reduced < 0))].sum())
        moved = np.maximum(-(-(total + abs(reduced)) // _FINENESS), 0)
        return -(-total // _FINENESS), total / (self.total * _FINENESS), np.where(reduced < 0, -moved, moved)
