"""A graph taken apart at its cut nodes, and put together again round a single root."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.jit import Array, integers, kernel


class Flower(NamedTuple):
    """The blocks of a graph, joined at the heaviest node of each. That root is the last node.

    The edges keep their numbers. Removing some of them adds as many components here as it does there: that
    number is the fall in the size of a spanning forest, which is a sum over the blocks. So the two graphs
    have the same k-Cuts, but here components and bridges are petals that meet nothing but the root.
    """

    graph: Graph
    blocks: Graph
    """The graph whose blocks these are."""
    image: Array
    """The node of `blocks` that each node of the given graph has become."""

    @classmethod
    def of(cls, graph: Graph, image: Array) -> Flower:
        """The flower of a graph in which v has become `image[v]`. Edges of weight 0 are dropped."""
        graph = graph.contracted(image, int(image.max()) + 1)
        return cls(_petals(graph), graph, image)

    def lifted(self, labels: Array) -> Array:
        """The partition of the given graph that cuts the same edges as this one of the flower."""
        cut = labels[self.graph.tails] != labels[self.graph.heads]
        return np.asarray(_without(self.blocks, cut)[self.image])


def _without(graph: Graph, cut: Array) -> Array:
    """The components that are left when the marked edges are cut."""
    kept = ~cut
    return Graph(graph.n, graph.tails[kept], graph.heads[kept], np.ones(kept.sum(), np.int64)).components()


def _petals(graph: Graph) -> Graph:
    block = np.empty(graph.m, np.int64)
    _number_blocks(graph.start, graph.to, graph.edge, block)
    ends = np.concatenate([block * graph.n + graph.tails, block * graph.n + graph.heads])
    copies, copy_at = np.unique(ends, return_inverse=True)  # a node has a copy in each of its blocks
    degrees = graph.zeros(len(copies))
    np.add.at(degrees, copy_at, np.tile(graph.weights, 2))
    heaviest_first = np.argsort(-degrees, kind="stable")
    kept = np.ones(len(copies), bool)
    kept[heaviest_first[np.unique(copies[heaviest_first] // graph.n, return_index=True)[1]]] = False
    root = int(kept.sum())
    node = np.where(kept, np.cumsum(kept) - 1, root)[copy_at]
    return Graph(root + 1, node[: graph.m], node[graph.m :], graph.weights)


@kernel
def _number_blocks(start: Array, to: Array, edge: Array, block: Array) -> None:
    """Hopcroft and Tarjan's depth-first search. Two edges get the same number when a cycle holds both."""
    n = len(start) - 1
    depth, low, next_arc, entry = integers(n), integers(n), integers(n), integers(n)
    path, pending = integers(n), integers(len(block))
    blocks = waiting = 0
    for top in range(n):
        if depth[top]:
            continue
        path[0], depth[top], low[top], next_arc[top], entry[top] = top, 1, 1, start[top], -1
        length = 1
        while length:
            u = path[length - 1]
            a = next_arc[u]
            if a < start[u + 1]:
                next_arc[u] += 1
                v = to[a]
                if edge[a] == entry[u] or depth[v] > depth[u]:
                    continue
                pending[waiting] = edge[a]
                waiting += 1
                if depth[v]:
                    low[u] = min(low[u], depth[v])
                else:
                    path[length] = v
                    length += 1
                    depth[v], low[v], next_arc[v], entry[v] = length, length, start[v], edge[a]
                continue
            length -= 1
            if length:
                parent = path[length - 1]
                low[parent] = min(low[parent], low[u])
                if low[u] >= depth[parent]:
                    while True:
                        waiting -= 1
                        block[pending[waiting]] = blocks
                        if pending[waiting] == entry[u]:
                            break
                    blocks += 1
