"""HiGHS's simplex method, silent, and under the same allowance and clock as everything else."""

from __future__ import annotations

from typing import Any

import numpy as np

from repcut.runtime.jit import Array
from repcut.runtime.run import Stop

from .common.allowance import CALL, Exhausted, Work


class Program:
    """A linear program to minimise. Rows may be added between solves."""

    def __init__(self, costs: Array, lower: Array, upper: Array) -> None:
        import highspy

        self._highs = highspy.Highs()
        for option, value in (("output_flag", False), ("solver", "simplex"), ("presolve", "off")):
            self._highs.setOptionValue(option, value)
        none = np.zeros(0, np.int32)
        self._highs.addCols(len(costs), costs, lower, upper, 0, none, none, np.zeros(0))

    @staticmethod
    def version() -> str:
        import highspy

        return f"{highspy.HIGHS_VERSION_MAJOR}.{highspy.HIGHS_VERSION_MINOR}.{highspy.HIGHS_VERSION_PATCH}"

    def add_rows(self, least: Array, rows: Array, columns: Array, values: Array) -> None:
        """Ask that each new row, given by entries numbered from 0, sums to at least its `least`."""
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(len(least))).astype(np.int32)
        entries = (columns[order].astype(np.int32), values[order].astype(float))
        self._highs.addRows(len(least), least, np.full(len(least), np.inf), len(rows), starts, *entries)

    def drop_rows(self, rows: Array) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def solve(self, work: Work, pivot_cost: int) -> tuple[Array, Array]:
        """The columns' values and the rows' duals. They are floating point: trust neither."""
        highs, ended = self._highs, list[Exception]()
        work.spend(10 * (CALL + highs.getNumNz()))

        def pivot(event: Any) -> None:
            try:
                work.spend(pivot_cost)
            except (Stop, Exhausted) as reason:
                ended.append(reason)
            event.interrupt(bool(ended))  # the flag would otherwise outlive this solve

        highs.cbSimplexInterrupt.subscribe(pivot)
        try:
            highs.run()
        finally:
            highs.cbSimplexInterrupt.unsubscribe(pivot)
        if ended:
            raise ended[0]
        solution = highs.getSolution()
        return np.nan_to_num(solution.col_value), np.nan_to_num(solution.row_dual)


PRECISION = 2**50
"""Duals are rounded to this fraction of a program's scale, and bounds recomputed from them in integers."""


def scale_for(weight: int) -> int:
    """What to divide weights by so that `weight` comes to about 1000. A power of two loses no digits."""
    return 1 << weight.bit_length()


def scaled(weights: Array, scale: int) -> Array:
    return np.array([1024 * w / scale for w in weights.tolist()], float)


def in_integers(values: Array) -> Array:
    """Scaled values as Python integers, in units of `scale / PRECISION`."""
    return np.array([round(x) for x in (values * (PRECISION / 1024)).ravel().tolist()], object).reshape(
        values.shape
    )
