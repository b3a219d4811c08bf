"""An order of the nodes in which each is close to the earlier ones."""

from __future__ import annotations

import heapq

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.jit import Array, kernel

_ROOM = 56


def steering(graph: Graph) -> Graph:
    """The graph, with long weights rounded up to fit a compiled kernel."""
    shift = graph.total.bit_length() - _ROOM
    if shift <= 0:
        return graph
    return Graph(graph.n, graph.tails, graph.heads, ((graph.weights >> shift) + 1).astype(np.int64))


def maximum_adjacency(graph: Graph) -> Array:
    """From the last node on, each next node has the most weight to the earlier ones."""
    graph, order = steering(graph), np.empty(graph.n, np.int32)
    _fill(graph.start, graph.to, graph.capacity, graph.zeros(), order)
    return order


@kernel
def _fill(start: Array, to: Array, capacity: Array, tied: Array, order: Array) -> None:
    heap = [(tied[0], 0, len(order) - 1)]
    count = unseen = 0
    while count < len(order):
        if not heap:  # on to another component
            heap.append((tied[unseen], count, unseen))
            unseen += 1
        u = heapq.heappop(heap)[2]
        if tied[u] >= 0:
            order[count], tied[u] = u, -1
            count += 1
            for a in range(start[u], start[u + 1]):
                v = to[a] + 0
                if tied[v] >= 0:
                    tied[v] += capacity[a]
                    heapq.heappush(heap, (-tied[v], count, v))
