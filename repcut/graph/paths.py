"""Shortest paths, by edge lengths or by the number of edges, and the trees that they give."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence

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
        graph = self.graph
        arrays = self.distance, self.source, self.last_arc, self._improved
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


class Hops:
    """Breadth-first search from some roots at once: `Reach` where all edges are equally long, but faster.

    Attributes:
        order: the nodes reached, nearest first.
        depth: for each node the number of edges to its nearest root, or -1 if it has none.
        root: for each node the index of its nearest root, or 0 if it has none.
        last_arc: for each node reached, but the roots, the arc that led to it.
    """

    def __init__(self, graph: Graph, roots: Array) -> None:
        order, self.root, self.last_arc = (np.zeros(graph.n, np.int32) for _ in range(3))
        self.depth = np.full(graph.n, -1, np.int32)
        order[: len(roots)] = roots
        self.root[roots] = np.arange(len(roots))
        self.depth[roots] = 0
        reached = _spread(graph.start, graph.to, len(roots), order, self.root, self.last_arc, self.depth)
        self.order = order[:reached]


@kernel
def _spread(
    start: Array, to: Array, size: int, order: Array, root: Array, last_arc: Array, depth: Array
) -> int:
    done = 0
    while done < size:
        u = order[done]
        done += 1
        for a in range(start[u], start[u + 1]):
            v = to[a]
            if depth[v] < 0:
                root[v], last_arc[v], depth[v] = root[u], a, depth[u] + 1
                order[size] = v
                size += 1
    return size


def short_tree(graph: Graph, lengths: Array, members: Array) -> tuple[float, list[int]] | None:
    """The length and edges of the members' minimum spanning tree under shortest paths; None from 1 up."""
    reach = Reach(graph, lengths, 0.5)
    reach.add(members)
    left, right = reach.source[graph.tails], reach.source[graph.heads]
    bridges = np.flatnonzero((left != right) & (left >= 0) & (right >= 0))
    spans = reach.distance[graph.tails[bridges]] + lengths[bridges] + reach.distance[graph.heads[bridges]]
    total, joined = 0.0, []
    for place in _spanning_bridges(left[bridges], right[bridges], spans):
        total += float(spans[place])
        if total >= 1:
            return None
        joined.append(int(bridges[place]))
    if len(joined) < len(set(members.tolist())) - 1:
        return None
    edges = set(joined)
    for v in [*graph.tails[joined].tolist(), *graph.heads[joined].tolist()]:
        while (arc := reach.last_arc[v]) >= 0 and (edge := int(graph.edge[arc])) not in edges:
            edges.add(edge)
            v = graph.to[graph.rev[arc]]
    return total, sorted(edges)


def joining_forest(graph: Graph, members: Array) -> Array:
    """The nodes of a forest of few edges that joins the members, as far as the graph does."""
    hops = Hops(graph, members)
    bridges = np.flatnonzero(hops.root[graph.tails] != hops.root[graph.heads])
    tails, heads = graph.tails[bridges], graph.heads[bridges]
    spans = hops.depth[tails] + hops.depth[heads]
    nodes = set(members.tolist())
    for place in _spanning_bridges(hops.root[tails], hops.root[heads], spans):
        for v in int(tails[place]), int(heads[place]):
            while v not in nodes:
                nodes.add(v)
                v = int(graph.to[graph.rev[hops.last_arc[v]]])
    return np.array(sorted(nodes), np.int32)


def _spanning_bridges(left: Array, right: Array, spans: Array) -> Iterator[int]:
    """The places of the bridges that Kruskal's method takes, shortest first.

    A member's region is the nodes nearest to it. Bridge i is an edge between the regions `left[i]` and
    `right[i]`, and the path over it between their members has length `spans[i]`. By Mehlhorn's lemma, the
    members' minimum spanning tree under shortest paths needs no other paths.
    """
    order = np.argsort(spans, kind="stable")
    if len(order) > 100:  # only the shortest between two regions can be taken
        pairs = left[order].astype(np.int64) << 32 | right[order]
        order = order[np.sort(np.unique(pairs, return_index=True)[1])]
    lefts, rights = left[order].tolist(), right[order].tolist()
    piece = {region: [region] for region in {*lefts, *rights}}
    for place, one, other in zip(order.tolist(), lefts, rights, strict=True):
        if piece[one] is not piece[other]:
            small, large = sorted((piece[one], piece[other]), key=len)
            large += small
            piece.update(dict.fromkeys(small, large))
            yield place
            if len(large) == len(piece):
                return


def subtrees(forest: Graph, groups: Sequence[Array]) -> list[Array | None]:
    """For each group, the edges that join it in a forest; None where it spans several components."""
    if not forest.m:
        return [None if len(group) > 1 else forest.edge for group in groups]
    hops = Hops(forest, np.unique(forest.components(), return_index=True)[1])
    parent, edge_up = forest.to[forest.rev[hops.last_arc]], forest.edge[hops.last_arc]
    visitor, edges = np.full(forest.n, -1), np.empty(forest.n, np.int32)
    found: list[Array | None] = []
    for number, group in enumerate(groups):
        count = _climb(parent, edge_up, hops.depth, group, number, visitor, edges)
        found.append(edges[:count].copy() if count >= 0 else None)
    return found


@kernel
def _climb(
    parent: Array, edge_up: Array, depth: Array, group: Array, number: int, visitor: Array, edges: Array
) -> int:
    """Each member and the top of the tree so far climb until they meet, the deeper one first."""
    top, count = group[0], 0
    visitor[top] = number
    for member in group:
        v = member
        while visitor[v] != number:
            if depth[v] > depth[top]:
                edges[count], visitor[v] = edge_up[v], number
                v = parent[v]
            elif depth[top] > 0:
                edges[count], top = edge_up[top], parent[top]
                visitor[top] = number
            else:
                return -1
            count += 1
    return count
