"""The weights under which a fractional point is the LP's optimum, and its rounding pays the most.

By duality the point is optimal when there is a flow for each label, within half of each edge's weight and
at that limit wherever the label's coordinate changes, such that each node's net outflow is least in the
labels where its coordinate is positive. That is linear in the weights and flows together, and so is the
expected cut. The optimum is not, so the program holds one cut at weight 1, and is solved again whenever
another is lighter.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from repcut.approx import exponential_clocks
from repcut.runtime.highs import LinearProgram
from repcut.runtime.jit import Array

from .confirming import Confirmed, confirm, optimum_of, whole_numbers
from .labelling import Labelling
from .roundings import Rounding

_TOLERANCE = 1e-7
_HEAVIEST = 100
"""No edge weighs more than this times the cut that is held."""
_TIE_BREAK = 1e-4
"""The share of the LP's value that goes to making the point its only optimum."""


class RoundingWeights:
    def __init__(self, problem: Labelling, rounding: Rounding) -> None:
        self._problem, self._rounding = problem, rounding
        self._weights = self._tie_breaker = np.ones(problem.graph.m)

    def estimate(self, point: Array, floor: float) -> tuple[float, Array]:
        """The ratio that the point seems to allow, and the point, moved to one that the LP would return."""
        problem = self._problem
        for _ in range(3):
            optimality = _Optimality(problem, point)
            self._tie_breaker = optimality.strictest_weights()
            wanted, point = point, problem.lp_optimum(self._tie_breaker)
            if np.allclose(point, wanted, atol=_TOLERANCE):
                break
        else:
            return 0, point

        probabilities = self._rounding.probabilities(problem.instance, point, problem.run.check)
        ratio = 0.0
        for held in problem.lengths(point), problem.cut(exponential_clocks(point, problem.rng)):
            reached = 0.0
            while (weights := optimality.worst_weights(probabilities, held)) is not None:
                held = self._light_cut(point, weights)
                found = float(probabilities @ weights) / max(float(held @ weights), _TOLERANCE)
                if found <= reached + _TOLERANCE:
                    break
                reached = found
                if found > ratio:
                    ratio, self._weights = found, weights
        return ratio, point

    def confirmed(self, point: Array, floor: float) -> Iterator[Confirmed]:
        """The instances of the last estimate's weights: as they are, and with their ties broken."""
        problem = self._problem
        lengths = problem.lengths(point)
        worst = whole_numbers(self._weights)
        trace = whole_numbers(self._tie_breaker)
        factor = max(1, round(float(lengths @ trace) / max(float(lengths @ worst), 1) / _TIE_BREAK))
        for weights in worst, [factor * big + small for big, small in zip(worst, trace, strict=True)]:
            instance = problem.instance_with(weights)
            solution = optimum_of(instance, problem.run)
            if (found := confirm(instance, solution, problem.run.check, self._rounding)) is not None:
                yield found

    def _light_cut(self, point: Array, weights: Array) -> Array:
        problem = self._problem
        weighted = problem.graph_with(weights)
        roundings = (exponential_clocks(point, problem.rng) for _ in range(4))
        return problem.cut(
            min((problem.improved(weighted, labels) for labels in roundings), key=weighted.weight)
        )


class _Optimality:
    """The weights for which a point is optimal. Each inequality has a slack, which may be asked for."""

    def __init__(self, problem: Labelling, point: Array) -> None:
        graph = problem.graph
        self._check = problem.run.check
        self._program = LinearProgram()
        self._weights = self._columns(graph.m, lower=0)
        least_outflows = self._columns(graph.n, lower=-np.inf)
        self._slacks: list[int] = []
        rows: list[tuple[dict[int, float], bool]] = []  # the entries, and whether they sum to exactly 0
        for label, allowed in enumerate(problem.allowed):
            rise = point[graph.tails, label] - point[graph.heads, label]
            outflows: list[dict[int, float]] = [{least: -1} for least in least_outflows]
            ends = zip(graph.tails.tolist(), graph.heads.tolist(), strict=True)
            for weight, (tail, head), change in zip(self._weights, ends, rise.tolist(), strict=True):
                if abs(change) > _TOLERANCE:
                    flow, factor = weight, np.sign(change) / 2
                elif allowed[tail] or allowed[head]:
                    (flow,), factor = self._columns(1, lower=-np.inf), 1
                    rows += [({weight: 1 / 2, flow: 1}, False), ({weight: 1 / 2, flow: -1}, False)]
                else:
                    continue
                outflows[tail][flow], outflows[head][flow] = factor, -factor
            rows += [(outflows[v], point[v, label] > 0) for v in np.flatnonzero(allowed)]
        self._add(rows)
        self._holding = False

    def _columns(self, count: int, lower: float) -> list[int]:
        first = self._program.column_count
        self._program.add_columns(np.zeros(count), lower)
        return list(range(first, first + count))

    def _add(self, rows: list[tuple[dict[int, float], bool]]) -> None:
        inequalities = [entries for entries, exact in rows if not exact]
        self._slacks = self._columns(len(inequalities), lower=0)
        for entries, slack in zip(inequalities, self._slacks, strict=True):
            entries[slack] = -1
        self._program.add_rows(
            0,
            [0 if exact else np.inf for _, exact in rows],
            np.cumsum([0, *(len(entries) for entries, _ in rows)]),
            [column for entries, _ in rows for column in entries],
            [value for entries, _ in rows for value in entries.values()],
        )

    def strictest_weights(self) -> Array:
        """Light weights that leave a slack of 1 wherever one can, so that few other points are optimal."""
        program = self._program
        program.set_column_bounds(self._slacks, 0, 1)
        program.set_costs(self._slacks, -1)
        program.set_costs(self._weights, 1e-4)
        weights = program.solve(self._check).values[self._weights]
        program.set_column_bounds(self._slacks, 0, 0)
        return weights.clip(0)

    def worst_weights(self, probabilities: Array, held: Array) -> Array | None:
        """The weights with the largest expected cut, among those where `held @ weights` is 1."""
        program = self._program
        if self._holding:
            program.delete_rows([program.row_count - 1])
        self._holding = True
        edges = np.flatnonzero(held)
        program.add_rows(1, 1, [0, len(edges)], edges, held[edges])
        program.set_column_bounds(self._weights, 0, _HEAVIEST)
        program.set_costs(self._weights, 1e-6 - probabilities)  # among equals, the lightest
        solution = program.solve(self._check)
        return solution.values[self._weights].clip(0) if solution.status == "optimal" else None
