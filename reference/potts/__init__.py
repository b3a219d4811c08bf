"""Potts models from arrays: the engine's search for fixed terminals, without the detour over a graph."""

from __future__ import annotations

import time
from typing import Any

import numpy as np

from repcut.graph.graph import INT64_ROOM, Graph
from repcut.problem.instance import from_edges
from repcut.problem.potts import PottsResult
from repcut.problem.weights import simplest
from repcut.runtime.jit import Array
from repcut.runtime.run import Run, execute

from ..engine.long_weights import MOST_PASSES, rounded
from ..engine.terminals.model import TICKS, Model
from ..engine.terminals.relaxation import Hint
from ..engine.terminals.search import Aim, Search
from .arrays import Potts, read

KEPT = 51
"""The bits that rounded costs and weights have in all."""
_ROUNDED_TICKS = 32


def solve(costs: Any, edges: Any, weights: Any, time_limit: float | None) -> PottsResult:
    clock = Run(
        from_edges([], "all-to-all", [[0]], nodes=[0]), time_limit
    )  # it only keeps time, and hears Ctrl-C
    potts = read(costs, edges, weights)
    best = _Best(potts, clock)
    stopped = execute(clock, "exact", lambda _: best.minimise()).stopped
    energy = potts.energy(best.labels)
    if energy != best.energy or best.bound > energy or not potts.allowed[best.labels, best.nodes].all():
        raise RuntimeError("a bug in repcut: the labelling failed its own check")
    return PottsResult(
        labels=best.labels.astype(np.int32).reshape(potts.shape),
        energy=simplest(energy * potts.unit),
        bound=simplest(best.bound * potts.unit),
        status="optimal" if best.bound == energy else "feasible",
        stopped=stopped,
        seconds=round(time.monotonic() - clock.started, 6),
    )


class _Best:
    """The best labelling and bound so far, in the units of the arrays."""

    def __init__(self, potts: Potts, clock: Run) -> None:
        self.check, self.nodes = clock.check, np.arange(potts.costs.shape[1])
        proper = potts.edges[:, 0] != potts.edges[:, 1]
        graph = Graph(len(self.nodes), potts.edges[proper, 0], potts.edges[proper, 1], potts.weights[proper])
        self.model = Model.of(graph.contracted(self.nodes, graph.n), potts.costs, potts.allowed)
        self.labels = self.model.cheapest_labels()
        self.energy, self.bound = self.model.energy(self.labels), self.model.constant

    def minimise(self) -> None:
        """A label that costs more than all of a node's edges is never its best, so it is barred."""
        model, graph = self.model, self.model.graph
        model = self.model = Model.of(
            graph, model.costs, model.allowed & (model.costs <= graph.degrees), model.constant
        )
        if model.endless * TICKS >= 4 * INT64_ROOM:
            for _ in range(MOST_PASSES):
                before = self.energy
                self._search_rounded()
                if self.energy in (before, self.bound):
                    break
        if self.bound < self.energy:
            wide = np.int64 if model.endless * TICKS < 4 * INT64_ROOM else object
            self._search(model.costs.astype(wide), model.weights.astype(wide), TICKS, 0)

    def _search_rounded(self) -> None:
        """As in `long_weights`: no change to the best labelling is dearer in the rounded model than it is."""
        model, graph = self.model, self.model.graph
        shift = max((model.endless // 4).bit_length() - KEPT, 0)
        changes = model.costs - model.costs[self.labels, self.nodes]
        in_best = self.labels[graph.tails] != self.labels[graph.heads]
        costs = np.asarray(changes >> shift, np.int64)
        self._search(costs, rounded(model.weights, in_best, shift), _ROUNDED_TICKS, shift)

    def _search(self, costs: Array, weights: Array, ticks: int, shift: int) -> None:
        """Solve a model, in units of 2**shift, that understates no saving on the best labelling."""
        graph = self.model.graph
        model = Model.of(
            Graph(graph.n, graph.tails, graph.heads, weights * ticks), costs * ticks, self.model.allowed
        )
        start, start_energy = model.energy(self.labels), self.energy
        lowest = start

        def report(labels: Array, energy: int, bound: int) -> None:
            nonlocal lowest
            if energy < lowest:
                lowest, exact_energy = energy, self.model.energy(labels)
                if exact_energy < self.energy:
                    self.labels, self.energy = labels.copy(), exact_energy
            self.bound = max(self.bound, start_energy - ((start - bound) // ticks << shift))

        outcome = Search(self.check).solve(model, Hint(self.labels), Aim(start), report)
        report(outcome.labels, outcome.energy, outcome.bound)
