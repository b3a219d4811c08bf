"""The linear program of Steiner Multicut, which the tree embedding rounds."""

from __future__ import annotations

from bisect import bisect_left
from contextlib import suppress
from fractions import Fraction
from itertools import compress, cycle, islice

import numpy as np

from repcut.graph.demands import Demands
from repcut.graph.graph import Graph
from repcut.graph.paths import short_tree
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..common.allowance import CALL, Exhausted, Work
from ..common.linear_program import PRECISION, Program, in_integers, scale_for, scaled
from ..reductions.representatives import Sets

_TREES_A_SET, _TREES_A_ROUND = 4, 16
_FIRST_STEP = 0.3

Tree = tuple[int, ...]
"""A row of the program: edges that join a whole set."""


class Lengths:
    """The cheapest edge lengths under which each set's spanning tree is at least 1, by adding violated rows.

    Rows are sought between the program's optimum and `feasible`, the cheapest lengths that are known to
    hold, which takes far fewer rounds than seeking them at the optimum itself.

    Attributes:
        graph, demands: the problem with the edges that are too heavy to cut contracted.
        image: each node's place in that graph.
        feasible: a length for each of its edges.
    """

    def __init__(self, run: Run, whole: Graph, sets: Sets) -> None:
        ceiling = min(_bottleneck_cut(run, whole, sets), whole.total if run.upper is None else run.upper)
        self.image = _joined_above(whole, ceiling)  # no optimal cut holds a heavier edge
        self.graph = graph = whole.contracted(self.image, int(self.image.max()) + 1)
        self.demands = Demands("steiner-multicut", sets).contracted(self.image)
        self._run = run
        self._scale = scale_for(ceiling)
        self._costs = scaled(graph.weights, self._scale)
        self.feasible = self._isolating_lengths()
        self.converged = graph.m == 0
        self._program = Program(self._costs, np.zeros(graph.m), np.ones(graph.m))
        self._rows: dict[Tree, None] = {}
        self._unsolved = False  # whether rows have come since the last solve
        self._optimum = np.zeros(graph.m)
        self._step = _FIRST_STEP  # how far from the optimum towards `feasible` rows are sought
        self._turns = cycle(self.demands.groups)

    def refine(self, work: Work) -> None:
        """Work towards the optimum, proving bounds on the way, until it is near or the work is done."""
        with suppress(Exhausted):
            while not self.converged and self._run.lower != self._run.upper:
                if self._unsolved:
                    self._solve(work)
                between = self._optimum + self._step * (self.feasible - self._optimum)
                shortest, rows = self._separate(between, work)
                if shortest > 0:
                    stretched = np.minimum(1, between / shortest)
                    if self._costs @ stretched < self._costs @ self.feasible:
                        self.feasible = stretched
                if rows:
                    self._add(rows)
                self._step = _FIRST_STEP if rows else self._step / 10
                near = self._costs @ self.feasible <= 1.001 * (self._costs @ self._optimum)
                self.converged = bool(near) or self._step < 1e-9

    def _isolating_lengths(self) -> Array:
        """Lengths that hold: 1 around each set's lightest member, and a trace elsewhere to break ties."""
        graph, alone = self.graph, np.zeros(self.graph.n, bool)
        alone[[members[graph.degrees[members].argmin()] for members in self.demands.groups]] = True
        trace = 1 / np.maximum(self._costs, 1e-9) / max(1, graph.m)
        return np.where(alone[graph.tails] | alone[graph.heads], 1, np.minimum(trace, 1e-3))

    def _separate(self, lengths: Array, work: Work) -> tuple[float, list[Tree]]:
        """New trees shorter than 1, a few for each set in turn, and a length that no tree is below."""
        shortest, rows = 1.0, dict[Tree, None]()
        for members in islice(self._turns, len(self.demands.groups)):
            trial = lengths.copy()
            for _ in range(_TREES_A_SET):
                work.spend(8 * CALL + 12 * self.graph.n + 3 * self.graph.m + 100 * len(members))
                if (tree := short_tree(self.graph, trial, members)) is None:
                    break
                length, edges = tree
                shortest = min(shortest, length)
                if tuple(edges) in self._rows or tuple(edges) in rows:
                    break
                rows[tuple(edges)] = None
                trial[edges] += (1 - length) / len(edges)
            if len(rows) > _TREES_A_ROUND + len(self._rows):
                return 0, list(rows)
        return shortest, list(rows)

    def _add(self, rows: list[Tree]) -> None:
        self._rows.update(dict.fromkeys(rows))
        edges = np.concatenate(rows)
        numbers = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
        self._program.add_rows(np.ones(len(rows)), numbers, edges, np.ones(len(edges)))
        self._unsolved = True

    def _solve(self, work: Work) -> None:
        values, duals = self._program.solve(work, CALL + self.graph.m // 8 + sum(map(len, self._rows)))
        risen = self._costs @ values > 1.000001 * (self._costs @ self._optimum)
        self._optimum, self._unsolved = np.clip(values, 0, 1), False
        self._prove(duals)
        idle = np.flatnonzero(duals == 0)
        if risen and len(idle) > 100 + len(duals) // 2:  # without a rise, the rows could come round again
            self._program.drop_rows(idle)
            self._rows = dict.fromkeys(compress(self._rows, duals != 0))

    def _prove(self, duals: Array) -> None:
        """Every feasible cut meets every tree, so a packing of trees less its overloads is a bound."""
        load, packed = np.zeros(self.graph.m, object), 0
        for row, amount in zip(self._rows, in_integers(duals).tolist(), strict=True):
            if amount > 0:
                load[list(row)] += amount
                packed += amount
        used = np.flatnonzero(load)
        overload = load[used] * self._scale - self.graph.weights[used].astype(object) * PRECISION
        self._run.prove(Fraction(packed * self._scale - sum(overload[overload > 0].tolist()), PRECISION))
        self._run.solvers["highs"] = Program.version()


def _joined_above(graph: Graph, weight: int) -> Array:
    heavy = graph.weights > weight
    return Graph(graph.n, graph.tails[heavy], graph.heads[heavy], graph.weights[heavy]).components()


def _bottleneck_cut(run: Run, graph: Graph, sets: Sets) -> int:
    """The weight of the feasible cut whose heaviest edge is lightest: at most m times the optimum."""
    demands = Demands("steiner-multicut", sets)
    weights = sorted({0, *graph.weights.tolist()})

    def splits(weight: int) -> bool:
        run.check()
        return demands.hold(_joined_above(graph, weight))

    bottleneck = weights[bisect_left(weights, True, key=splits)]
    return graph.weight(_joined_above(graph, bottleneck))
