"""Shortest paths under edge lengths, and the spanning trees that they give."""

from __future__ import annotations

import heapq

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.jit import Array, kernel


class Reach:
    """For each node within `limit` of the sources so far: its distance, its nearest source, and the way."""

    def __init__(self, graph: Graph, lengths: Array, limit: float) -> None:
        self.graph, self.lengths = graph, lengths
        self.distance = np.full(graph.n, limit)
        self.source, self.last_arc = np.full(graph.n, -1), np.full(graph.n, -1)
        self._improved = np.empty(graph.n, np.int64)

    def add(self, sources: Array) -> Array:
        """Add sources. Returns the nodes that are now strictly nearer."""
        graph, arrays = self.graph, (self.distance, self.source, self.last_arc, self._improved)
        count = _dijkstra(graph.start, graph.to, graph.edge, self.lengths, sources.astype(np.int64), *arrays)
        return self._improved[:count]


@kernel
def _dijkstra(
    start: Array,
    to: Array,
    edge: Array,
    lengths: Array,
    sources: Array,
    distance: Array,
    source: Array,
    last_arc: Array,
    improved: Array,
) -> int:
    heap = [(0.0, s) for s in sources if distance[s] > 0]
    for _, s in heap:
        distance[s], source[s], last_arc[s] = 0.0, s, -1
    heapq.heapify(heap)
    count = 0
    while heap:
        d, u = heapq.heappop(heap)
        if d == distance[u]:
            improved[count] = u
            count += 1
            for a in range(start[u], start[u + 1]):
                v, further = to[a] + 0, d + lengths[edge[a]]  # adding 0 widens the type to that of the heap
                if further < distance[v]:
                    distance[v], source[v], last_arc[v] = further, source[u], a
                    heapq.heappush(heap, (further, v))
    return count


def short_tree(graph: Graph, lengths: Array, members: Array) -> tuple[float, list[int]] | None:
    """The length of the members' minimum spanning tree under shortest paths, and its edges; None from 1 up.

    By Mehlhorn's lemma, the only paths needed are those that cross one edge between two members' regions.
    """
    reach = Reach(graph, lengths, 0.5)
    reach.add(members)
    left, right = reach.source[graph.tails], reach.source[graph.heads]
    bridges = np.flatnonzero((left != right) & (left >= 0) & (right >= 0))
    spans = reach.distance[graph.tails[bridges]] + lengths[bridges] + reach.distance[graph.heads[bridges]]
    order = np.argsort(spans, kind="stable")
    group = {v: [v] for v in members.tolist()}
    total, joined = 0.0, []
    bridges = bridges[order]
    for e, span, s, t in zip(
        *(a.tolist() for a in (bridges, spans[order], left[bridges], right[bridges])), strict=True
    ):
        if group[s] is not group[t]:
            small, large = sorted((group[s], group[t]), key=len)
            large += small
            group.update(dict.fromkeys(small, large))
            total += span
            joined.append(e)
            if total >= 1 or len(large) == len(group):
                break
    if total >= 1 or len(joined) < len(group) - 1:
        return None
    edges = set(joined)
    for v in [*graph.tails[joined].tolist(), *graph.heads[joined].tolist()]:
        while (a := reach.last_arc[v]) >= 0 and (e := int(graph.edge[a])) not in edges:
            edges.add(e)
            v = graph.to[graph.rev[a]]
    return total, sorted(edges)
