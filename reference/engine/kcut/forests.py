"""Writing the weight that a price accepts as a sum of forests (Edmonds's matroid partition, with weights)."""

from __future__ import annotations

from typing import Any

import numpy as np

from repcut.graph.flow import Check
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array, inner, integers, kernel

from ..proof import OutOfReach
from .order import maximum_adjacency

MOST_ENTRIES = 8_000_000
"""Forests times nodes. The checker holds no more than this at once."""
_STEPS_A_CALL = 30_000_000
_NONE = -1


def forests(graph: Graph, amounts: Array, mass: int, check: Check) -> tuple[list[tuple[int, Array]], int]:
    """Forests, each a mass and its edges, and the work that they took.

    The masses add up to `mass`, and those at an edge to its amount. That is possible when no t + 1 nodes have
    more than t times the mass among them.
    """
    most = min(mass, MOST_ENTRIES // graph.n)
    masses = np.zeros(most, amounts.dtype)
    masses[0] = mass
    up, leader = np.empty(most * graph.n, np.int32), np.empty(most * graph.n, np.int32)
    up[: graph.n], leader[: graph.n] = _NONE, np.arange(graph.n)
    place = np.argsort(maximum_adjacency(graph))
    partial = np.asarray(amounts < mass, bool)  # the others are in every forest, and divide none
    waiting = np.lexsort((np.maximum(place[graph.tails], place[graph.heads]), partial))
    amounts, count, work = amounts.copy(), 1, 200
    while len(waiting := waiting[np.asarray(amounts[waiting] > 0, bool)]):
        check()
        count, spent = _insert(
            graph.tails, graph.heads, waiting, amounts, masses, up, leader, count, _STEPS_A_CALL
        )
        if count == _NONE:
            raise OutOfReach("its bound takes too many forests")
        work += spent // 200
    rows = up[: count * graph.n].reshape(count, graph.n)
    return [(int(masses[i]), row[row != _NONE]) for i, row in enumerate(rows)], work


@kernel
def _insert(
    tails: Array,
    heads: Array,
    waiting: Array,
    amounts: Array,
    masses: Array,
    up: Array,
    leader: Array,
    count: int,
    steps: int,
) -> tuple[int, int]:
    """Move the amounts into the first `count` forests, for about so many steps.

    Forest f has the edge `up[f * n + v]` from v towards its root, and its trees are the classes of `leader`.
    An edge that fits in no forest displaces one from a cycle, which goes on in the same way. On a shortest
    such chain, no exchange disturbs an earlier one. Returns the new count, or _NONE if there is no room for
    it, and the steps taken.
    """
    n, m = len(up) // len(masses), len(tails)
    seen, displacer, source, queue = integers(m), integers(m), integers(m), integers(m)
    marks, cycle = integers(n + 1), integers(n)
    clock = spent = 0
    for edge in waiting:
        while amounts[edge] > 0:
            if spent > steps:
                return count, spent
            clock += 1
            seen[edge], queue[0], head, size = clock, edge, 0, 1
            last, forest = edge, _fitting(tails[edge], heads[edge], leader, n, count)
            spent += 3 * count
            while forest == _NONE:
                assert head < size
                for other in range(count):
                    length = _cycle(queue[head], tails, heads, up[other * n : (other + 1) * n], marks, cycle)
                    spent += 10 + 2 * length
                    for last in cycle[:length]:
                        if seen[last] != clock:
                            seen[last], displacer[last], source[last], queue[size] = (
                                clock,
                                queue[head],
                                other,
                                last,
                            )
                            size += 1
                            spent += 3 * count
                            forest = _fitting(tails[last], heads[last], leader, n, count)
                            if forest != _NONE:
                                break
                    if forest != _NONE:
                        break
                head += 1

            amount, link = min(amounts[edge], masses[forest]), last
            while link != edge:
                amount, link = min(amount, masses[source[link]]), displacer[link]
            amounts[edge] -= amount
            link, changed = last, forest
            while True:  # what the chain does not need of a forest's mass stays behind in a copy
                if masses[changed] > amount:
                    if count == len(masses):
                        return _NONE, spent
                    for v in range(n):
                        up[count * n + v], leader[count * n + v] = (
                            up[changed * n + v],
                            leader[changed * n + v],
                        )
                    masses[count], masses[changed] = masses[changed] - amount, amount
                    count += 1
                    spent += n
                if link == edge:
                    break
                link, changed = displacer[link], source[link]

            row = forest * n
            leader[row + _root(leader, row, tails[last])] = _root(leader, row, heads[last])
            _link(last, tails, heads, up[row : row + n])
            while last != edge:
                row = source[last] * n
                up[row + (tails[last] if up[row + tails[last]] == last else heads[last])] = _NONE
                last = displacer[last]
                _link(last, tails, heads, up[row : row + n])
    return count, spent


@inner
def _root(leader: Array, row: int, v: int) -> Any:
    while leader[row + v] != v:
        leader[row + v] = leader[row + leader[row + v]]
        v = leader[row + v]
    return v


@inner
def _fitting(u: int, v: int, leader: Array, n: int, count: int) -> int:
    """A forest in which two nodes lie in different trees."""
    for forest in range(count):
        if _root(leader, forest * n, u) != _root(leader, forest * n, v):
            return forest
    return _NONE


@inner
def _cycle(edge: int, tails: Array, heads: Array, up: Array, marks: Array, cycle: Array) -> int:
    """List the path of a tree between the ends of an edge, and return its length. The ends climb in turn."""
    clock = marks[len(up)] = marks[len(up)] + 1
    u, v = tails[edge], heads[edge]
    marks[u] = marks[v] = clock
    while True:
        if up[u] != _NONE:
            u = tails[up[u]] + heads[up[u]] - u
            if marks[u] == clock:
                break
            marks[u] = clock
        u, v = v, u
    length = 0
    for v in (tails[edge], heads[edge]):
        while v != u:
            cycle[length] = up[v]
            length += 1
            v = tails[up[v]] + heads[up[v]] - v
    return length


@inner
def _link(edge: int, tails: Array, heads: Array, up: Array) -> None:
    """Join two trees by an edge. The end that is nearer to its root turns that path round."""
    u, v = tails[edge], heads[edge]
    while up[u] != _NONE and up[v] != _NONE:
        u, v = tails[up[u]] + heads[up[u]] - u, tails[up[v]] + heads[up[v]] - v
    v = tails[edge] if up[u] == _NONE else heads[edge]
    while True:
        edge, up[v] = up[v], edge
        if edge == _NONE:
            return
        v = tails[edge] + heads[edge] - v
