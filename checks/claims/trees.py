"""The structures behind Single-to-Single: the gammoid on a tree, and the Gomory-Hu tree."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import combinations, permutations, product

import networkx as nx

from repcut import approx
from repcut.problem.instance import Instance, Node

from .running.cases import varied
from .running.claim import TRIVIAL, Seen, chance, require, sampled


def _subsets(nodes: Collection[Node]) -> Iterator[tuple[Node, ...]]:
    return (subset for size in range(len(nodes) + 1) for subset in combinations(nodes, size))


def _good_cuts_are_independent(instance: Instance) -> Seen:
    tree = instance.to_networkx()
    if not nx.is_tree(tree):
        return TRIVIAL
    root = chance(instance).choice(instance.nodes)
    gammoid, parent = approx.Gammoid(instance, root), dict(nx.bfs_predecessors(tree, root))
    answers = set()
    for below in _subsets(sorted(parent)):
        top = {root: root}
        for v, above in parent.items():
            top[v] = v if v in below else top[above]
        meets = [{top[v] for v in members} for members in instance.sets]
        good = any(
            all(part in met for part, met in zip((root, *below), chosen, strict=True))
            for chosen in permutations(meets, len(below) + 1)
        )
        independent = gammoid.independent([root, *below])
        require(
            good == independent, f"root {root}, Z = {list(below)}: good {good}, independent {independent}"
        )
        if 0 < len(below) < len(meets):
            answers.add(good)
    return Seen(len(answers) == 2)


def _is_matroid(instance: Instance) -> Seen:
    if not nx.is_tree(instance.to_networkx()):
        return TRIVIAL
    root = chance(instance).choice(instance.nodes)
    gammoid = approx.Gammoid(instance, root)
    listed = [frozenset(nodes) for nodes in _subsets(instance.nodes) if gammoid.independent(nodes)]
    family = set(listed)
    require(frozenset() in family, "the empty set is not independent")
    for nodes in listed:
        hereditary = all(nodes - {v} in family for v in nodes)
        require(hereditary, f"root {root}: {set(nodes)} is independent, but a subset is not")
    for small, large in product(listed, repeat=2):
        if len(large) == len(small) + 1:
            grows = any(small | {v} in family for v in large - small)
            require(grows, f"root {root}: {set(small)} cannot grow from {set(large)}")
    return Seen(len(listed[-1]) > 1)


def _is_cut_tree(instance: Instance) -> Seen:
    """On all nodes, and on the first set alone. Minimum cuts are found by trying every side."""
    graph = instance.to_networkx()
    sides = [(set(side), nx.cut_size(graph, side, weight="weight")) for side in _subsets(instance.nodes[1:])]
    for nodes in (instance.nodes, instance.sets[0]):
        tree = approx.cut_tree(graph, nodes)
        require(set(tree) == set(nodes) and nx.is_tree(tree), f"the result on {list(nodes)} is not a tree")
        for s, t in combinations(nodes, 2):
            least = min(weight for side, weight in sides if (s in side) != (t in side))
            path = nx.shortest_path(tree, s, t)
            lightest = min(tree.edges[edge]["weight"] for edge in nx.utils.pairwise(path))
            require(lightest == least, f"the tree says {lightest} between {s} and {t}, not {least}")
        for s, t in tree.edges:
            weight = tree.edges[s, t]["weight"]
            half = nx.node_connected_component(nx.restricted_view(tree, [], [(s, t)]), s)
            side = [v for node in half for v in tree.nodes[node]["part"]]
            actual = nx.cut_size(graph, side, weight="weight")
            require(actual == weight, f"the tree edge {s} - {t} weighs {weight}, but its cut {actual}")
    return Seen(len(instance.edges) >= len(instance.nodes))


_TREES = varied("single-to-single", min_nodes=3, max_nodes=7, min_sets=2, shape="tree")

CLAIMS = [
    sampled(
        "gammoid",
        "Claim 1",
        "The edges above Z are a good cut exactly when Z and the root are independent.",
        _TREES,
        _good_cuts_are_independent,
        150,
    ),
    sampled(
        "matroid",
        "Section 2.2",
        "The gammoid's independent sets obey the matroid axioms.",
        _TREES,
        _is_matroid,
        100,
    ),
    sampled(
        "cut-tree",
        "Section 2.2",
        "The Gomory-Hu tree gives each minimum cut's weight, and its two sides.",
        varied("single-to-single", min_nodes=3, max_nodes=7, max_sets=1),
        _is_cut_tree,
        100,
    ),
]
