"""Solve a large graph on a corridor that joins its candidates.

Dropping edges makes no cut dearer and leaves every feasible partition feasible, so a bound for a subgraph
is a bound for the graph. On a mesh with few candidates the cheapest cuts are local, and the flows that prove
them need only a band around a tree between the candidates.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from repcut.graph.flow import Check
from repcut.graph.graph import Graph
from repcut.graph.paths import Hops, joining_forest

from .problem import Problem

SMALLEST = 20_000
"""A graph with fewer edges is solved whole."""
NARROWEST = 8
"""The first corridor reaches this many edges from the tree. In a small world that is too wide already."""
WIDEST = 0.25
"""The largest share of the edges that a corridor may hold."""
MOST_CANDIDATES = 500


def widening(problem: Problem, check: Check) -> Iterator[Problem]:
    """Subproblems, each with twice the nodes of the last. A node outside goes with the nearest inside."""
    graph, candidates = problem.graph, problem.demands.candidates
    if graph.m < SMALLEST or len(candidates) > MOST_CANDIDATES:
        return
    around = Hops(graph, joining_forest(graph, candidates))
    by_distance = around.order
    size = int(np.count_nonzero(around.depth[by_distance] <= NARROWEST))
    while size < len(by_distance):
        check()
        nodes, inside = np.sort(by_distance[:size]), np.zeros(graph.n, bool)
        inside[nodes] = True
        kept = inside[graph.tails] & inside[graph.heads]
        if np.count_nonzero(kept) > WIDEST * graph.m:
            return
        image = Hops(graph, nodes).root
        corridor = Graph(size, image[graph.tails[kept]], image[graph.heads[kept]], graph.weights[kept])
        if (smaller := problem.moved(corridor, image)) is not None:
            yield smaller
        size *= 2
