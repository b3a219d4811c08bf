"""Every partition of a small problem in one table, against which any bound or rule can be read."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

import numpy as np

from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, Numbered, numbered
from repcut.problem.verify import why_infeasible
from repcut.reference.engine.problem import Problem
from repcut.reference.engine.state import State
from repcut.runtime.jit import Array

from ...generating.partitions import _feasible, _partitions
from ..running.cases import Cases
from ..running.claim import TRIVIAL, Claim, Seen, chance, sampled

SOURCE = "The engine"
ENDLESS = 10**400
"""The least weight of no partition at all."""


def go_on() -> None:
    """A `Check` that never stops."""


def weights_of(graph: Graph, labellings: Array) -> Array:
    return np.asarray((labellings[:, graph.tails] != labellings[:, graph.heads]) @ graph.weights)


def least(weights: Array) -> int:
    return int(weights.min()) if len(weights) else ENDLESS


def labellings_of(allowed: Array) -> Array:
    """A row for each way to give every node a label that the table, label by node, allows it."""
    choices = [np.flatnonzero(may).astype(np.int32) for may in allowed.T]
    if not choices:
        return np.zeros((1, 0), np.int32)
    return np.stack(np.meshgrid(*choices, copy=False), axis=-1).reshape(-1, len(choices))


class Partitions:
    """Those of a problem's graph. Feasibility is judged on the user's nodes, and not by the engine's rules.

    Attributes:
        parts: a row for each partition, with each node's part.
        feasible: a mask of the rows.
    """

    def __init__(self, form: Numbered, problem: Problem) -> None:
        self.form, self.problem = form, problem
        self.parts = _partitions(problem.graph.n)[0]
        self.weights = weights_of(problem.graph, self.parts)
        self.feasible = _feasible(form, 1 << self.parts[:, problem.image])
        self.optimum = self.cheapest(self.within(problem.root))

    def cheapest(self, among: Array) -> int:
        """The least weight of a feasible partition in a mask."""
        return least(self.weights[among & self.feasible])

    def within(self, state: State) -> Array:
        """A mask of the partitions that a state stands for."""
        fits, anchors = np.ones(len(self.parts), bool), [nodes[0] for nodes in state.members]
        for i, anchor in enumerate(anchors):
            together = self.parts == self.parts[:, [anchor]]
            fits &= together[:, state.members[i]].all(1)
            fits &= ~together[:, [*state.barred[i], *anchors[:i]]].any(1)
        return fits

    def allows(self, labels: Array) -> bool:
        """Whether any labels of the problem's nodes are a feasible partition."""
        parts = np.unique(labels, return_inverse=True)[1][self.problem.image]
        return bool(_feasible(self.form, 1 << parts[None])[0])


def enumerated(
    name: str,
    statement: str,
    cases: Cases[Instance],
    test: Callable[[Partitions, Random], Seen],
    examples: int,
    source: str = SOURCE,
) -> Claim:
    """A claim whose test gets the partitions of a feasible instance, and its further choices."""

    def on_instance(instance: Instance) -> Seen:
        if why_infeasible(instance) is not None:
            return TRIVIAL
        form = numbered(instance)
        return test(Partitions(form, Problem.of(form)), chance(instance))

    return sampled(name, source, statement, cases, on_instance, examples)
