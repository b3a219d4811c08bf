"""Linear programs whose pivots count as work, and the scaling that turns their duals into integers."""

from __future__ import annotations

import numpy as np

from repcut.runtime import highs
from repcut.runtime.jit import Array

from .allowance import CALL, Work


class Program:
    """A linear program to minimise, whose pivots are paid for. Rows may be added between solves."""

    version = staticmethod(highs.version)

    def __init__(self, costs: Array, lower: Array, upper: Array) -> None:
        self._program = highs.LinearProgram()
        self._program.add_columns(costs, lower, upper)

    def add_rows(self, least: Array, rows: Array, columns: Array, values: Array) -> None:
        """Ask that each new row, given by entries numbered from 0, sums to at least its `least`."""
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(len(least) + 1))
        self._program.add_rows(least, np.inf, starts, columns[order], values[order])

    def drop_rows(self, rows: Array) -> None:
        self._program.delete_rows(rows)

    def solve(self, work: Work, pivot_cost: int) -> tuple[Array, Array]:
        """The columns' values and the rows' duals. They are floating point: trust neither."""
        work.spend(10 * (CALL + self._program.entry_count))
        solution = self._program.solve(lambda: work.spend(pivot_cost))
        return solution.values, solution.duals


PRECISION = 2**50
"""Duals are rounded to this fraction of a program's scale, and bounds recomputed from them in integers."""


def scale_for(weight: int) -> int:
    """What to divide weights by so that `weight` comes to about 1000. A power of two loses no digits."""
    return 1 << weight.bit_length()


def scaled(weights: Array, scale: int) -> Array:
    return np.array([1024 * w / scale for w in weights.tolist()], float)


def in_integers(values: Array) -> Array:
    """Scaled values as Python integers, in units of `scale / PRECISION`."""
    rounded = [round(x) for x in (values * (PRECISION / 1024)).ravel().tolist()]
    return np.array(rounded, object).reshape(values.shape)
