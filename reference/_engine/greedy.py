"""A first feasible cut, at once."""

from __future__ import annotations

import numpy as np

from repcut._graph.flow import Check
from repcut._graph.jit import Array
from repcut.reference._engine.problem import Problem


def greedy(problem: Problem, check: Check) -> Array:
    """While a demand fails, cut off the lightest node that is to blame."""
    graph, demands = problem.graph, problem.demands
    if len(problem.root.members) > 1:
        return problem.root.parts(graph.n) + 1
    labels = graph.components()
    while conflict := next(demands.conflicts(demands.met(labels)), None):
        check()
        nodes = np.concatenate([demands.groups[i] for i in conflict.whole + conflict.partial[:0]])
        nodes = nodes[labels[nodes] >= 0]
        if conflict.partial:
            others = np.concatenate([demands.groups[j] for j in conflict.partial])
            nodes = np.setdiff1d(nodes, others) 
        v = nodes[graph.degrees[nodes].argmin()]
        labels[v] = -1 - v
    return labels
