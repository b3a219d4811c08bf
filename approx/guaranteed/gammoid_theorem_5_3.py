"""The gammoid in the proof of Theorem 5.3, whose independent sets are the good cuts of a tree (Claim 1)."""

from __future__ import annotations

from collections.abc import Iterable

from repcut.graph.graph import Graph
from repcut.problem.errors import InputError
from repcut.problem.instance import Instance, Node, collection, locate, numbered, positions

_UNUSED, _START = -1, -2


class RootedTree:
    """The digraph of the proof with its arcs reversed: a node leads to its sets and to its children.

    Attributes:
        leads_to: the arcs out of the tree's n nodes, and then out of a node for each set, which has none.
        order: the tree's nodes, each after its parent.
        cost: the weight of the edge from each node to its parent; 0 for the root.
    """

    def __init__(self, tree: Graph, sets: Iterable[Iterable[int]], root: int) -> None:
        self.n = tree.n
        self.leads_to: list[list[int]] = [[] for _ in range(tree.n)]
        for set_node, members in enumerate(sets, tree.n):
            self.leads_to.append([])
            for member in members:
                self.leads_to[member].append(set_node)
        self.order = [root]
        self.parent = [root] * tree.n
        self.cost = [0] * tree.n
        start, to, capacity = tree.start.tolist(), tree.to.tolist(), tree.capacity.tolist()
        for node in self.order:
            for arc in range(start[node], start[node + 1]):
                if (child := to[arc]) != self.parent[node]:
                    self.parent[child], self.cost[child] = node, capacity[arc]
                    self.leads_to[node].append(child)
                    self.order.append(child)


class Linkage:
    """Node-disjoint paths that link an independent set of nodes to distinct candidate sets."""

    def __init__(self, digraph: RootedTree) -> None:
        self.digraph = digraph
        self.before = [_UNUSED] * len(digraph.leads_to)
        """Each node's predecessor on its path."""
        self.hopeless: set[int] = set()
        """Nodes that a failed search entered. No later path can help them, so failures cost O(n) in all."""

    def add(self, first: int) -> bool:
        """Link one more node by an augmenting path, if the set stays independent."""
        before, digraph = self.before, self.digraph
        entered = {first: (_START, _START)}  # for each node: the node entered before, and the one left
        queue = [] if first in self.hopeless else [first]
        for node in queue:
            unused = before[node] == _UNUSED
            if unused and node >= digraph.n:
                self._augment(node, entered)
                return True
            leaving = node if unused else before[node]  # entering a used node sends its path another way
            if leaving == _START:
                continue
            for following in (*digraph.leads_to[leaving], leaving):
                if following not in entered and following not in self.hopeless:
                    entered[following] = (node, leaving)
                    queue.append(following)
        self.hopeless.update(entered)
        return False

    def _augment(self, node: int, entered: dict[int, tuple[int, int]]) -> None:
        while node != _START:
            earlier, left = entered[node]
            self.before[node] = _UNUSED if left == node else left
            node = earlier


class Gammoid:
    """The matroid of Theorem 5.3 on the nodes of a `single-to-single` instance whose graph is a tree.

    The tree's edges point to `root`. Nodes are independent when node-disjoint paths lead to them from
    members of distinct sets. By Claim 1, Z and the root are independent exactly when the edges that leave
    Z form a good cut.
    """

    def __init__(self, instance: Instance, root: Node) -> None:
        form, self._index = numbered(instance), positions(instance)
        tree = Graph.of(form)
        if form.variant != "single-to-single" or tree.m != tree.n - 1 or not tree.is_forest:
            raise InputError("the gammoid needs a single-to-single instance on a tree")
        self._digraph = RootedTree(tree, form.sets, locate(self._index, root, "the root"))

    def independent(self, nodes: Iterable[Node]) -> bool:
        """Whether a set of nodes is independent, by one augmenting path for each."""
        members = {locate(self._index, node, "the nodes") for node in collection(nodes, "the nodes")}
        return all(map(Linkage(self._digraph).add, members))
