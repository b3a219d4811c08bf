"""Contractions that keep a cheapest cut. Each rule returns a leader for every node: equal leaders merge."""

from __future__ import annotations

import numpy as np

from repcut._graph.flow import Check
from repcut._graph.graph import Graph
from repcut._graph.jit import Array, inner, integers, kernel


def merge(graph: Graph, leader: Array) -> tuple[Graph, Array]:
    """The contracted graph and each node's image in it. A leader must be its own leader."""
    leads = leader == np.arange(graph.n)
    image = (np.cumsum(leads, dtype=np.int32) - 1)[leader]
    return graph.contracted(image, int(np.count_nonzero(leads))), image


def followers(graph: Graph, free: Array, check: Check | None = None) -> Array:
    """Merge each free node into a neighbour that holds at least half of its weight.

    No demand or list mentions a free node, so it may move to that neighbour's part, which gains at least
    what it loses. This covers nodes of degree 1 and 2. It can be done for all of them at once: taking in a
    follower never raises a node's weight, so its own heavy edge stays heavy. A free node with no edge at all
    may be anywhere, and follows node 0.
    """
    image = original = np.arange(graph.n, dtype=np.int32)
    while True:
        leader = np.arange(graph.n, dtype=np.int32)
        _follow(graph.start, graph.to, graph.capacity, free, leader)
        leads = leader == np.arange(graph.n)
        if np.count_nonzero(leads) >= 0.97 * graph.n:
            return np.asarray(original[leader[image]])
        if check is not None:
            check()
        graph, step = merge(graph, leader)
        bound = np.zeros(graph.n, bool)
        bound[step[~free]] = True
        image, original, free = step[image], original[leads], ~bound


@kernel
def _follow(start: Array, to: Array, capacity: Array, free: Array, leader: Array) -> None:
    for v in range(len(leader)):
        if free[v]:
            total, heaviest, target = 0, 0, 0
            for a in range(start[v], start[v + 1]):
                total += capacity[a]
                if capacity[a] > heaviest:
                    heaviest, target = capacity[a], to[a]
            if 2 * heaviest >= total:
                leader[v] = _find(leader, target)
    for v in range(len(leader)):
        leader[v] = _find(leader, v)


@inner
def _find(leader: Array, v: int) -> int:
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


def inseparable(graph: Graph, limit: int, check: Check | None = None) -> Array:
    """Merge nodes that a flow of `limit` joins: no cut that weighs less than `limit` separates them.

    This holds for candidates too. Nodes are tried from the heaviest one outwards, each against a growing
    class, so that flows stay short. The work is capped; a pair left unmerged costs only time.
    """
    leader = np.arange(graph.n, dtype=np.int32)
    heavy = np.asarray(graph.degrees >= limit)
    if np.count_nonzero(heavy) > 1:
        if check is not None:
            check()
        steps = 3_000_000 if graph.weights.dtype.hasobject else min(100_000 + 300 * graph.m, 300_000_000)
        arrays = graph.start, graph.to, graph.rev, graph.capacity, graph.capacity.copy()
        _classes(*arrays, heavy, int(np.argmax(graph.degrees)), limit, steps, leader)
    return leader


@kernel
def _classes(
    start: Array,
    to: Array,
    rev: Array,
    capacity: Array,
    residual: Array,
    heavy: Array,
    root: int,
    limit: int,
    steps: int,
    leader: Array,
) -> None:
    """`aim[v]` is the leader that no small cut found so far separates v from."""
    n = len(leader)
    order, aim, seen, came, queue = integers(n), integers(n), integers(n), integers(n), integers(n)
    touched, dirty = integers(len(to)), integers(len(to))
    count = 0
    for offset in range(n):
        first = (root + offset) % n
        if not seen[first]:
            seen[first], order[count], head = 1, first, count
            count += 1
            while head < count:
                u = order[head]
                aim[u] = -1 - first
                head += 1
                for a in range(start[u], start[u + 1]):
                    if not seen[to[a]]:
                        seen[to[a]], order[count] = 1, to[a]
                        count += 1
    clock = 1
    for i in range(n):
        v = order[i]
        if not heavy[v] or steps < 0:
            continue
        target, flow, used = aim[v], 0, 0
        while flow < limit and steps >= 0:
            clock += 1
            seen[v], queue[0], head, size, found = clock, v, 0, 1, False
            while head < size and not found:
                u = queue[head]
                head += 1
                steps -= start[u + 1] - start[u]
                for a in range(start[u], start[u + 1]):
                    x = to[a]
                    if seen[x] == clock or residual[a] == 0:
                        continue
                    if leader[x] != target:
                        seen[x], came[x], queue[size] = clock, a, x
                        size += 1
                        continue
                    found, amount, y = True, min(limit - flow, residual[a]), u
                    while y != v:
                        amount = min(amount, residual[came[y]])
                        y = to[rev[came[y]]]
                    flow += amount
                    b = a
                    while amount > 0:
                        residual[b] -= amount
                        residual[rev[b]] += amount
                        if not dirty[b]:
                            dirty[b], touched[used] = 1, b
                            used += 1
                        if to[rev[b]] == v:
                            break
                        b = came[to[rev[b]]]
            if not found:
                for j in range(size):
                    if aim[queue[j]] == target:
                        aim[queue[j]] = v
                break
        if flow >= limit:
            leader[v] = target
        for j in range(used):
            b = touched[j]
            dirty[b], residual[b], residual[rev[b]] = 0, capacity[b], capacity[b]
