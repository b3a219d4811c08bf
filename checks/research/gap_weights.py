"""The weights with the largest integrality gap at a fractional point.

They solve a linear program: make the point as cheap as possible while every cut weighs at least 1. Its rows
are cuts, added as they are found to be lighter: by local search while that finds any, and then by `exact`.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from repcut.approx import exponential_clocks
from repcut.problem.instance import positions
from repcut.runtime.highs import LinearProgram
from repcut.runtime.jit import Array

from .confirming import Confirmed, confirm, optimum_of, whole_numbers
from .labelling import Labelling

_TOLERANCE = 1e-7
_CUTS_A_SOLVE = 12
_PATIENCE = 60
"""Local searches that must find no light cut before the program counts as solved."""


class GapWeights:
    """The program keeps its rows from one point to the next, as only its costs depend on the point."""

    def __init__(self, problem: Labelling) -> None:
        self._problem = problem
        self._edges = np.arange(problem.graph.m)
        self._program = LinearProgram()
        self._program.add_columns(np.zeros(problem.graph.m), 0, 1)
        self._weights = np.ones(problem.graph.m)

    def estimate(self, point: Array, floor: float) -> tuple[float, Array]:
        """The gap that the point seems to allow, and the point, moved while the LP finds a cheaper one.

        The work ends as soon as the gap is known to be below `floor`.
        """
        while (gap := self._solve(point, floor)) >= floor:
            moved = self._problem.lp_optimum(self._weights)
            if self._problem.lengths(moved) @ self._weights > 1 / gap - 100 * _TOLERANCE:
                break
            point = moved
        return gap, point

    def confirmed(self, point: Array, floor: float) -> Iterator[Confirmed]:
        """The instances of the point's best weights, until `exact` finds no cut that the program lacks."""
        problem = self._problem
        while self._solve(point, floor) >= floor:
            instance = problem.instance_with(whole_numbers(self._weights))
            solution = optimum_of(instance, problem.run)
            if (found := confirm(instance, solution, problem.run.check)) is not None:
                yield found
            labels = np.zeros(problem.graph.n, int)
            for number, part in enumerate(solution.parts):
                labels[[positions(instance)[node] for node in part]] = number
            if self._weights @ problem.cut(labels) >= 1 - 10 * _TOLERANCE:
                return
            self._add([problem.cut(labels)])

    def _solve(self, point: Array, floor: float) -> float:
        """Solve the program as far as local search can tell. The point's gap is at most the result."""
        lengths = self._problem.lengths(point)
        self._program.set_costs(self._edges, lengths)
        self._program.set_column_bounds(self._edges, lengths < _TOLERANCE, 1)  # those edges cost nothing
        while True:
            solution = self._program.solve(self._problem.run.check)
            self._weights = solution.values.clip(0, 1)
            gap = 1 / max(solution.objective, _TOLERANCE)
            if gap < floor or not (cuts := self._light_cuts(point)):
                return gap
            if self._program.row_count > 200 + 4 * np.count_nonzero(lengths):
                self._program.delete_rows(np.flatnonzero(solution.duals == 0))
            self._add(cuts)

    def _light_cuts(self, point: Array) -> list[Array]:
        """Some cuts that weigh less than 1, from local search on roundings of the point."""
        problem = self._problem
        weighted = problem.graph_with(self._weights + _TOLERANCE / problem.graph.m)
        cuts: dict[bytes, Array] = {}
        for attempt in range(min(_PATIENCE, 2 * problem.graph.n)):
            rounded = exponential_clocks(point, problem.rng)
            for labels in rounded, problem.improved(weighted, rounded):
                cut = problem.cut(labels)
                if self._weights @ cut < 1 - 10 * _TOLERANCE:
                    cuts[cut.tobytes()] = cut
            if cuts and attempt >= _CUTS_A_SOLVE:
                break
        return list(cuts.values())

    def _add(self, cuts: list[Array]) -> None:
        rows = [np.flatnonzero(cut) for cut in cuts]
        self._program.add_rows(1, np.inf, np.cumsum([0, *map(len, rows)]), np.concatenate(rows))
