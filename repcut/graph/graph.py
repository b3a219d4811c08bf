"""An undirected graph with integer weights, held in arrays."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from repcut.problem.instance import Numbered
from repcut.runtime.jit import Array, integers, kernel

INT64_ROOM = 2**58
"""Weights are int64 while they sum to less than this, which leaves flows room; beyond it, Python ints."""

_UNMOVED, _DROPPED = -1, -2


class Graph:
    """Nodes 0..n-1 and edges `tails[e] - heads[e]`. Treat it as immutable.

    Each edge is two arcs. Those out of v are `start[v]` up to `start[v + 1]`; arc a leads to `to[a]`, its
    opposite is `rev[a]`, and it belongs to edge `edge[a]`. Edge e leaves its tail by the arc `forward[e]`.
    """

    def __init__(
        self,
        n: int,
        tails: Sequence[int] | Array,
        heads: Sequence[int] | Array,
        weights: Sequence[int] | Array,
    ) -> None:
        self.n, self.m = n, len(tails)
        self.tails, self.heads = np.asarray(tails, np.int32), np.asarray(heads, np.int32)
        if not isinstance(weights, np.ndarray):
            self.total: int = sum(weights)
        elif weights.dtype.hasobject or weights.sum(dtype=float) > INT64_ROOM:
            self.total = sum(weights.tolist())
        else:
            self.total = int(weights.sum())
        self.weights = np.asarray(weights, np.int64 if self.total < INT64_ROOM else object)
        self.start = np.zeros(n + 1, np.int32)
        self.to, self.rev, self.edge = (np.empty(2 * self.m, np.int32) for _ in range(3))
        self.forward = np.empty(self.m, np.int32)
        _lay_out(self.tails, self.heads, self.start, self.to, self.rev, self.edge, self.forward)
        self.capacity: Array = self.weights[self.edge]

    @classmethod
    def of(cls, form: Numbered) -> Graph:
        """An instance's graph, with weights in multiples of `form.unit`."""
        return cls(form.n, form.tails, form.heads, form.units)

    def zeros(self, size: int | None = None) -> Array:
        """An array that can hold weights, by default one a node."""
        return np.zeros(self.n if size is None else size, self.weights.dtype)

    @cached_property
    def degrees(self) -> Array:
        """The total weight at each node."""
        sums = np.concatenate([self.zeros(1), np.cumsum(self.capacity)])
        return np.asarray(sums[self.start[1:]] - sums[self.start[:-1]])

    @cached_property
    def backward(self) -> Array:
        """The arc by which each edge leaves its head."""
        return np.asarray(self.rev[self.forward])

    @cached_property
    def is_forest(self) -> bool:
        return self.m == self.n - int(self.components().max()) - 1

    def weight(self, labels: Array) -> int:
        """The weight of the edges whose ends have different labels."""
        if self.weights.dtype.hasobject:
            labels = np.asarray(labels)
            return int(self.weights[labels[self.tails] != labels[self.heads]].sum())
        return _cut_weight(self.tails, self.heads, self.weights, np.asarray(labels, np.int32))

    def components(self, labels: Array | None = None) -> Array:
        """Number, from 0, the components that are left once edges between different labels are cut."""
        found = np.empty(self.n, np.int32)
        given = np.zeros(self.n, np.int32) if labels is None else np.asarray(labels, np.int32)
        _components(self.start, self.to, given, found)
        return found

    def induced(self, nodes: Array) -> tuple[Graph, Array]:
        """The graph on some nodes, numbered by their place in `nodes`, and the edges that it keeps."""
        place = np.full(self.n, -1, np.int32)
        place[nodes] = np.arange(len(nodes))
        tails, heads = place[self.tails], place[self.heads]
        edges = np.flatnonzero((tails >= 0) & (heads >= 0))
        return Graph(len(nodes), tails[edges], heads[edges], self.weights[edges]), edges

    def around(self, inside: Array, hops: int = 1) -> Array:
        """A mask of the nodes within some hops of those in a mask."""
        inside = inside.copy()
        for _ in range(hops):
            touching = inside[self.tails] | inside[self.heads]
            inside[self.tails[touching]] = inside[self.heads[touching]] = True
        return inside

    def outflow(self, flow: Array) -> Array:
        """What leaves each node, when `flow[e]` goes from the tail of each edge e to its head."""
        net = np.zeros(self.n, flow.dtype)
        np.add.at(net, self.tails, flow)
        np.subtract.at(net, self.heads, flow)
        return net

    def components_without(self, cut: Array) -> Array:
        """Number, from 0, the components that are left once the edges in a mask are cut."""
        tails, heads = self.tails[~cut], self.heads[~cut]
        return Graph(self.n, tails, heads, np.zeros(len(tails), np.int64)).components()

    def contracted(self, image: Array, n: int) -> Graph:
        """The graph on n nodes where v has become `image[v]`. Parallel edges add up; weight 0 is dropped."""
        image = np.asarray(image, np.int32)
        tails, heads = np.empty(self.m, np.int32), np.empty(self.m, np.int32)
        becomes = np.where(self.weights > 0, np.int32(_UNMOVED), np.int32(_DROPPED))
        m = _contract(self.start, self.to, self.edge, image, n, tails, heads, becomes)
        kept, weights = becomes >= 0, self.zeros(m)
        np.add.at(weights, becomes[kept], self.weights[kept])
        return Graph(n, tails[:m], heads[:m], weights)


@kernel
def _lay_out(
    tails: Array, heads: Array, start: Array, to: Array, rev: Array, edge: Array, forward: Array
) -> None:
    n = len(start) - 1
    for e in range(len(tails)):
        start[tails[e] + 1] += 1
        start[heads[e] + 1] += 1
    free = integers(n)
    for v in range(n):
        free[v] = start[v]
        start[v + 1] += start[v]
    for e in range(len(tails)):
        u, v = tails[e], heads[e]
        a, b = free[u], free[v]
        free[u] += 1
        free[v] += 1
        to[a], rev[a], edge[a] = v, b, e
        to[b], rev[b], edge[b] = u, a, e
        forward[e] = a


@kernel
def _cut_weight(tails: Array, heads: Array, weights: Array, labels: Array) -> int:
    total = 0
    for e in range(len(tails)):
        if labels[tails[e]] != labels[heads[e]]:
            total += weights[e]
    return total


@kernel
def _components(start: Array, to: Array, labels: Array, found: Array) -> None:
    n = len(found)
    stack = integers(n)
    for v in range(n):
        found[v] = -1
    count = 0
    for first in range(n):
        if found[first] >= 0:
            continue
        found[first] = count
        stack[0], size = first, 1
        while size:
            size -= 1
            u = stack[size]
            for a in range(start[u], start[u + 1]):
                v = to[a]
                if found[v] < 0 and labels[v] == labels[u]:
                    found[v] = count
                    stack[size] = v
                    size += 1
        count += 1


@kernel
def _contract(
    start: Array, to: Array, edge: Array, image: Array, n: int, tails: Array, heads: Array, becomes: Array
) -> int:
    """List the edges between classes, and note in `becomes` which of them each old edge turns into."""
    first, following = integers(n), integers(len(image))  # each class as a linked list, counted from 1
    for v in range(len(image) - 1, -1, -1):
        following[v] = first[image[v]]
        first[image[v]] = v + 1
    latest = integers(n)  # one past the latest new edge into each class
    m = 0
    for own in range(n):
        opened = m
        v = first[own] - 1
        while v >= 0:
            for a in range(start[v], start[v + 1]):
                other = image[to[a]]
                if other > own and becomes[edge[a]] == _UNMOVED:
                    if latest[other] <= opened:
                        tails[m], heads[m] = own, other
                        m += 1
                        latest[other] = m
                    becomes[edge[a]] = latest[other] - 1
            v = following[v] - 1
    return m
