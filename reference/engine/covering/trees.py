"""The rows of the covering search: trees that join a whole set, of which a feasible cut takes an edge."""

from __future__ import annotations

import heapq

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.jit import Array, integers, kernel


def short_tree(graph: Graph, lengths: Array, members: Array, limit: float) -> tuple[Array | None, int]:
    """The edges of a tree that joins the members and is shorter than `limit`, or None; and the work done.

    The tree grows by a shortest path to the nearest member left. So it is the shortest for two members or
    in a forest, and one is always found when edges of length 0 join the members.
    """
    edges = np.empty(graph.n, np.int32)
    count, work = _grow(
        graph.start, graph.to, graph.rev, graph.edge, lengths, members, limit, np.empty(graph.n), edges
    )
    return (np.sort(edges[:count]) if count >= 0 else None), work


@kernel
def _grow(
    start: Array,
    to: Array,
    rev: Array,
    edge: Array,
    lengths: Array,
    members: Array,
    limit: float,
    distance: Array,
    edges: Array,
) -> tuple[int, int]:
    n = len(distance)
    came, wanted, inside = integers(n), integers(n), integers(n)
    for v in range(n):
        distance[v] = limit
    for v in members:
        wanted[v] = 1
    first = int(members[0])
    distance[first], inside[first] = 0.0, 1
    heap = [(0.0, first)]
    missing, count, work = len(members) - 1, 0, 0
    while missing and heap:
        reach, u = heapq.heappop(heap)
        if reach >= limit:
            break
        if reach > distance[u]:
            continue
        if wanted[u] and not inside[u]:
            limit -= reach
            while not inside[u]:
                missing -= wanted[u]
                distance[u], inside[u], edges[count] = 0.0, 1, edge[came[u]]
                count += 1
                heapq.heappush(heap, (0.0, u))
                u = int(to[rev[came[u]]])
            continue
        work += start[u + 1] - start[u]
        for a in range(start[u], start[u + 1]):
            v, further = int(to[a]), reach + lengths[edge[a]] + 1e-9  # among equals, the fewest edges
            if further < distance[v]:
                distance[v], came[v] = further, a
                heapq.heappush(heap, (further, v))
    return (-1 if missing else count), work


def greedy_cover(starts: Array, rows: Array, row_count: int, order: Array, dearest_first: Array) -> Array:
    """A mask of columns that meet every row: take them in order while they help, then drop the needless.

    Column j meets the rows `rows[starts[j]:starts[j + 1]]`.
    """
    chosen = np.zeros(len(order), bool)
    _cover(starts, rows, row_count, order, dearest_first, chosen)
    return chosen


@kernel
def _cover(
    starts: Array, rows: Array, row_count: int, order: Array, dearest_first: Array, chosen: Array
) -> None:
    hits, left = integers(row_count), row_count
    for j in order:
        if left == 0:
            break
        for t in range(starts[j], starts[j + 1]):
            if hits[rows[t]] == 0:
                chosen[j] = True
                left -= 1
        if chosen[j]:
            for t in range(starts[j], starts[j + 1]):
                hits[rows[t]] += 1
    for j in dearest_first:
        if chosen[j]:
            needed = False
            for t in range(starts[j], starts[j + 1]):
                needed = needed or hits[rows[t]] == 1
            if not needed:
                chosen[j] = False
                for t in range(starts[j], starts[j + 1]):
                    hits[rows[t]] -= 1
