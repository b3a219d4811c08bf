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
from repcut.runtime.jit import Array, kernel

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
    around = _Forest(graph, _joining_tree(graph, candidates))
    by_distance = around.order
    size = int(np.count_nonzero(around.depth[by_distance] <= NARROWEST))
    while size < len(by_distance):
        check()
        nodes, inside = np.sort(by_distance[:size]), np.zeros(graph.n, bool)
        inside[nodes] = True
        kept = inside[graph.tails] & inside[graph.heads]
        if np.count_nonzero(kept) > WIDEST * graph.m:
            return
        image = _Forest(graph, nodes).root
        corridor = Graph(size, image[graph.tails[kept]], image[graph.heads[kept]], graph.weights[kept])
        if (smaller := problem.moved(corridor, image)) is not None:
            yield smaller
        size *= 2


class _Forest:
    """Breadth-first search from some roots at once.

    `Reach` in `approx/_paths.py` does this for any edge lengths, but with it a corridor takes 3 to 5 times as
    long to find.

    Attributes:
        order: the nodes reached, nearest first.
        root: for each node the index of its nearest root, or 0 if it has none.
    """

    def __init__(self, graph: Graph, roots: Array) -> None:
        order, self.root, self.parent = (np.zeros(graph.n, np.int32) for _ in range(3))
        self.depth = np.full(graph.n, -1, np.int32)
        order[: len(roots)], self.root[roots], self.depth[roots] = roots, np.arange(len(roots)), 0
        reached = _spread(graph.start, graph.to, len(roots), order, self.root, self.parent, self.depth)
        self.order = order[:reached]


def _joining_tree(graph: Graph, ends: Array) -> Array:
    """The nodes of a short forest that joins the ends as far as the graph does (Mehlhorn's Steiner tree)."""
    forest = _Forest(graph, ends)
    crossing = forest.root[graph.tails] != forest.root[graph.heads]
    links = np.stack([graph.tails[crossing], graph.heads[crossing]], axis=1)
    links = links[np.argsort(forest.depth[links].sum(1), kind="stable")]
    _, shortest = np.unique(forest.root[links] @ [len(ends), 1], return_index=True)
    piece, nodes = np.arange(len(ends)), set(ends.tolist())
    for link in links[np.sort(shortest)]:
        a, b = piece[forest.root[link]]
        if a != b:
            piece[piece == a] = b
            for v in link.tolist():
                while v not in nodes:
                    nodes.add(v)
                    v = int(forest.parent[v])
    return np.array(sorted(nodes), np.int32)


@kernel
def _spread(
    start: Array, to: Array, size: int, order: Array, root: Array, parent: Array, depth: Array
) -> int:
    done = 0
    while done < size:
        u = order[done]
        done += 1
        for a in range(start[u], start[u + 1]):
            v = to[a]
            if depth[v] < 0:
                root[v], parent[v], depth[v] = root[u], u, depth[u] + 1
                order[size] = v
                size += 1
    return size
