"""The gammoid of Theorem 5.3, and Algorithm 2 on it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from repcut.graph.flow import Check
from repcut.graph.graph import Graph
from repcut.problem.errors import InputError
from repcut.problem.instance import Instance, Node, collection, locate, numbered, positions
from repcut.runtime.jit import Array

_UNUSED, _START = -1, -2


class _Rooted:
    """The digraph of the proof with its arcs reversed: a node leads to its sets and to its children."""

    def __init__(self, tree: Graph, sets: Iterable[Iterable[int]], root: int) -> None:
        self.n = tree.n
        self.leads_to: list[list[int]] = [[] for _ in range(tree.n)]
        for node, members in enumerate(sets, tree.n):
            self.leads_to.append([])
            for v in members:
                self.leads_to[v].append(node)
        self.order, self.parent, self.cost = [root], [root] * tree.n, [0] * tree.n
        start, to, capacity = tree.start.tolist(), tree.to.tolist(), tree.capacity.tolist()
        for u in self.order:
            for a in range(start[u], start[u + 1]):
                if (v := to[a]) != self.parent[u]:
                    self.parent[v], self.cost[v] = u, capacity[a]
                    self.leads_to[u].append(v)
                    self.order.append(v)


class _Linkage:
    """Node-disjoint paths that link an independent set of nodes to distinct candidate sets."""

    def __init__(self, digraph: _Rooted) -> None:
        self.digraph = digraph
        self.before = [_UNUSED] * len(digraph.leads_to)
        self.hopeless: set[int] = set()
        """Nodes that a failed search entered. No later path can help them, so failures cost O(n) in all."""

    def add(self, first: int) -> bool:
        """Link one more node by an augmenting path, if the set stays independent."""
        before, digraph = self.before, self.digraph
        entered = {first: (_START, _START)}  # for each node: the node entered before, and the one left
        queue = [] if first in self.hopeless else [first]
        for v in queue:
            if v >= digraph.n and before[v] == _UNUSED:
                while v != _START:
                    earlier, left = entered[v]
                    before[v], v = _UNUSED if left == v else left, earlier
                return True
            u = v if before[v] == _UNUSED else before[v]  # entering a used node sends its path another way
            if u == _START:
                continue
            for w in (*digraph.leads_to[u], u):
                if w not in entered and w not in self.hopeless:
                    entered[w] = (v, u)
                    queue.append(w)
        self.hopeless.update(entered)
        return False


def greedy_cut(tree: Graph, sets: Sequence[Iterable[int]], check: Check) -> tuple[Array, list[int]]:
    """Algorithm 2: a label for each node, and the weights of the q - 1 edges cut, in rising order.

    The sets must have distinct representatives.
    """
    digraph = _Rooted(tree, sets, 0)
    linkage, chosen = _Linkage(digraph), set[int]()
    for v in sorted(digraph.order, key=digraph.cost.__getitem__):  # the root comes first
        if len(chosen) == len(sets):
            break
        check()
        if linkage.add(v):
            chosen.add(v)
    labels = list(range(tree.n))
    for v in digraph.order:
        labels[v] = v if v in chosen else labels[digraph.parent[v]]
    return np.array(labels), sorted(digraph.cost[v] for v in chosen - {0})


def is_forest(graph: Graph) -> bool:
    return bool(graph.m + graph.components().max() + 1 == graph.n)


class Gammoid:
    """The matroid of Theorem 5.3 on the nodes of a `single-to-single` instance whose graph is a tree.

    The tree's edges point to `root`. Nodes are independent when node-disjoint paths lead to them from
    members of distinct sets. By Claim 1, Z and the root are independent exactly when the edges that leave
    Z form a good cut.
    """

    def __init__(self, instance: Instance, root: Node) -> None:
        form, self._index = numbered(instance), positions(instance)
        tree = Graph.of(form)
        if form.variant != "single-to-single" or tree.m != tree.n - 1 or not is_forest(tree):
            raise InputError("the gammoid needs a single-to-single instance on a tree")
        self._digraph = _Rooted(tree, form.sets, locate(self._index, root, "the root"))

    def independent(self, nodes: Iterable[Node]) -> bool:
        """Whether a set of nodes is independent, by one augmenting path for each."""
        members = {locate(self._index, node, "the nodes") for node in collection(nodes, "the nodes")}
        return all(map(_Linkage(self._digraph).add, members))
