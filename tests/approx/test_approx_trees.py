"""The gammoid, Algorithm 2, the cut tree, and the pieces of the tree embedding."""

import random
from fractions import Fraction
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

import repcut
from repcut import InputError, approx
from repcut.graph.graph import Graph
from repcut.graph.paths import short_tree
from support import build


def random_tree(seed, keep=1):
    rng = random.Random(seed)
    n = rng.randint(2, 8)
    edges = [[v, rng.randrange(v), rng.randint(0, 6)] for v in range(1, n) if rng.random() < keep]
    sets = [rng.sample(range(n), rng.randint(1, min(n, 3))) for _ in range(rng.randint(1, 5))]
    return build("single-to-single", edges, sets, nodes=list(range(n)))


def test_the_greedy_cut_is_optimal_on_forests():
    for seed in range(200):
        instance = random_tree(seed, keep=0.9)
        result, best = approx.tree_greedy(instance), repcut.solve(instance, method="brute")
        assert (result.status, result.weight) == (best.status, best.weight)


def test_a_set_is_independent_exactly_when_its_cut_is_good():
    for seed in range(40):
        instance = random_tree(seed)
        gammoid, tree = approx.Gammoid(instance, 0), instance.to_networkx()
        for size in range(4):
            for chosen in combinations(instance.nodes[1:], size):
                parts = list(
                    nx.connected_components(nx.restricted_view(tree, [], [(v, min(tree[v])) for v in chosen]))
                )
                good = any(
                    all(part & set(members) for part, members in zip(parts, sets, strict=True))
                    for sets in permutations(instance.sets, len(parts))
                )
                assert gammoid.independent([*chosen, 0]) == good


def test_a_long_path_needs_no_recursion():
    path = nx.path_graph(5000)
    assert (
        approx.tree_greedy(repcut.Instance(path, "single-to-single", [[0], [4998, 4999], [4999]])).weight == 2
    )


def test_the_gammoid_refuses_other_graphs():
    with pytest.raises(InputError, match="on a tree"):
        approx.Gammoid(repcut.k_cut(nx.cycle_graph(3), 2), 0)


def test_each_edge_of_the_cut_tree_gives_a_minimum_cut():
    for seed in range(40):
        rng, graph = random.Random(seed), nx.gnp_random_graph(9, 0.35, seed=seed)
        weights = [0, 1, 1, 2, Fraction(1, 3), 10**20 if seed % 4 == 0 else 3]
        nx.set_edge_attributes(graph, {edge: rng.choice(weights) for edge in graph.edges}, "weight")
        nodes = None if seed % 2 else rng.sample(list(graph), rng.randint(1, 6))
        tree = approx.cut_tree(graph, nodes)
        assert nx.is_tree(tree) and set(tree) == set(nodes or graph)
        for u, v, weight in tree.edges.data("weight"):
            half = nx.node_connected_component(nx.restricted_view(tree, [], [(u, v)]), u)
            side = {node for t in half for node in tree.nodes[t]["part"]}
            assert u in side and v not in side
            assert nx.cut_size(graph, side, weight="weight") == weight
            assert nx.minimum_cut_value(graph, u, v, capacity="weight") == weight


def test_the_short_tree_is_the_minimum_spanning_tree_under_shortest_paths():
    found = 0
    for seed in range(40):
        rng, graph = np.random.default_rng(seed), nx.connected_watts_strogatz_graph(14, 4, 0.3, seed=seed)
        edges, lengths = list(graph.edges), rng.choice([0, 0.11, 0.23, 0.37, 0.7], 28)
        nx.set_edge_attributes(graph, dict(zip(edges, lengths, strict=True)), "weight")
        members = rng.choice(14, 5, replace=False)
        closure = nx.Graph(
            (u, v, {"weight": nx.dijkstra_path_length(graph, u, v)}) for u, v in combinations(members, 2)
        )
        length = nx.minimum_spanning_tree(closure).size("weight")
        tree = short_tree(Graph(14, *zip(*edges, strict=True), [1] * 28), lengths, members)
        assert (tree is None) == (length >= 1)
        if tree is not None:
            found += 1
            assert tree[0] == pytest.approx(length)
            assert set(members) <= nx.node_connected_component(
                nx.Graph(edges[e] for e in tree[1]), members[0]
            )
    assert 5 < found < 40


def test_the_embedding_proves_the_value_of_its_program():
    pairs = [list(pair) for pair in combinations(range(8), 2)]
    result = approx.tree_embedding(repcut.hitting_set(pairs))  # Vertex Cover on K8: the program is worth 4
    assert result.lower_bound == 4 and result.weight in (7, 8)
    assert result.guarantee == 617  # (32 / ln 2) H_9 ln 112 is 616.3
