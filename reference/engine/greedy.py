"""A first feasible cut, at once."""

from __future__ import annotations

from itertools import islice

import numpy as np

from repcut.graph.demands import Conflict, Demands
from repcut.graph.flow import Check
from repcut.runtime.jit import Array

from .problem import Problem


def repaired(problem: Problem, labels: Array, check: Check) -> Array:
    """While demands fail, cut off single nodes: the lightest, for the demands that they may settle."""
    graph, demands = problem.graph, problem.demands
    if len(problem.root.members) > 1:
        return problem.root.parts(graph.n)
    labels = graph.components(labels)
    weights = np.asarray(graph.degrees / max(graph.total, 1), float)
    if demands.variant == "single-to-single":
        _isolate_in_large_sets(demands, weights, labels)
    while conflicts := list(islice(demands.conflicts(demands.met(labels)), 10_000)):
        check()
        choices = [nodes[labels[nodes] >= 0] for nodes in (_culprits(demands, c) for c in conflicts)]
        price = weights / np.maximum(np.bincount(np.concatenate(choices), minlength=graph.n), 1)
        choices.sort(key=lambda nodes: price[nodes].min())
        for nodes in choices[: (len(choices) + 3) // 4]:
            if labels[nodes].min() >= 0:
                v = nodes[price[nodes].argmin()]
                labels[v] = -1 - v
    return labels


def _isolate_in_large_sets(demands: Demands, weights: Array, labels: Array) -> None:
    """As in k-Cut, where settling the conflicts one by one would take time of the order q^3 n."""
    shared = np.flatnonzero(np.bincount(np.concatenate(demands.groups)) == len(demands.groups))
    lightest = shared[np.argsort(weights[shared], kind="stable")[: len(demands.groups) - 1]]
    if len(shared) > len(lightest):
        labels[lightest] = -1 - lightest


def _culprits(demands: Demands, conflict: Conflict) -> Array:
    """Nodes whose isolation can settle a conflict. In a feasible instance, not all are isolated yet."""
    nodes = np.concatenate([demands.groups[i] for i in conflict.whole])
    if conflict.partial:
        return np.setdiff1d(nodes, np.concatenate([demands.groups[j] for j in conflict.partial]))
    return nodes
