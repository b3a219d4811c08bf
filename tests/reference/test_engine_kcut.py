"""The k-Cut route, against `brute`, the ILP and optima known by construction."""

import random
from fractions import Fraction
from math import comb

import networkx as nx
import pytest

import repcut
from repcut.graph.graph import Graph
from repcut.reference import engine
from repcut.reference.engine.kcut import clusters, prices, route, table
from support import optimum

WEIGHTS = [(1,), (1, 2), (0, 1, 2, 3), range(1, 20), (1, 1, 10), range(10, 14), (3, 2**100, 2**100 + 1)]


def k_cut(graph, k):
    return repcut.Instance(graph, "single-to-single", [list(graph)] * k)


def weighted(graph, weights, seed=0):
    rng = random.Random(seed)
    nx.set_edge_attributes(graph, {edge: rng.choice(weights) for edge in graph.edges}, "weight")
    return graph


def small(seed):
    rng = random.Random(seed)
    n = rng.randint(4, 8)
    graph = nx.gnp_random_graph(n, rng.choice([0.3, 0.5, 0.7, 0.9]), seed)
    return k_cut(weighted(graph, WEIGHTS[seed % len(WEIGHTS)], seed), rng.randint(2, n - 1))


@pytest.fixture
def unaided(monkeypatch):
    """The search alone must find every cut: no other route, no greedy start and no other bound."""
    monkeypatch.setattr(engine, "ROUTES", [route.KCUT])
    monkeypatch.setattr(table.Table, "_peelings", lambda *_: iter(()))
    monkeypatch.setattr(route, "_counting_bound", lambda *_: 0)
    monkeypatch.setattr(route, "_assist", lambda *_: iter(()))


SETTINGS = {
    "default": {},
    "short tasks": {"TASK_STEPS": 600},
    "rounded weights": {"ROOM": 5},
    "coarse floors": {"GRADES": 2},
}


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_search_agrees_with_brute(setting, unaided, monkeypatch):
    for name, value in SETTINGS[setting].items():
        monkeypatch.setattr(clusters, name, value)
    for seed in range(50):
        result = repcut.solve(small(seed), jobs=1)
        assert (result.weight, result.lower_bound) == (optimum(small(seed)),) * 2, seed


def test_the_whole_route_agrees_with_brute():
    for seed in range(50):
        result = repcut.solve(small(seed), jobs=1)
        assert (result.weight, result.lower_bound) == (optimum(small(seed)),) * 2, seed


def test_the_bound_of_a_price_is_met_by_its_partition():
    """So both are the best."""
    for seed in range(40):
        rng = random.Random(seed)
        edges = list(
            nx.connected_watts_strogatz_graph(rng.randint(6, 60), rng.choice([2, 4]), 0.3, seed=seed).edges
        )
        weights = [rng.choice(WEIGHTS[seed % len(WEIGHTS)]) + 1 for _ in edges]
        graph = Graph(max(map(max, edges)) + 1, *zip(*edges, strict=True), weights)
        price = Fraction(rng.randint(2, 6) * rng.choice(weights), rng.randint(1, 3))
        labels, bound, *_ = prices.at_price(graph, price)
        assert bound == graph.weight(labels) - price * int(labels.max()), seed


def test_the_best_price_bounds_the_optimum(monkeypatch):
    monkeypatch.setattr(route, "HEAD_START", -(10**9))
    monkeypatch.setattr(prices, "EXACT_EDGES", 10)
    for seed in range(50):
        result = repcut.solve(small(seed), jobs=1)
        assert (result.weight, result.lower_bound) == (optimum(small(seed)),) * 2, seed


@pytest.mark.parametrize("exact_edges", [0, prices.EXACT_EDGES])
def test_the_checker_accepts_what_the_route_logs(exact_edges, monkeypatch, tmp_path):
    monkeypatch.setattr(engine, "ROUTES", [route.KCUT])
    monkeypatch.setattr(prices, "EXACT_EDGES", exact_edges)
    for seed in range(30):
        result = repcut.solve(small(seed), certificate=tmp_path / "proof.jsonl", jobs=1)
        assert (result.weight, result.basis) == (optimum(small(seed)), "checked certificate"), seed


def test_large_sets_agree_with_brute(monkeypatch):
    monkeypatch.setattr(route, "LARGE", 0)
    for seed in range(30):
        rng, graph = random.Random(seed), small(seed).to_networkx()
        sets = [rng.sample(list(graph), rng.randint(3, len(graph))) for _ in range(3)]
        instance = repcut.Instance(graph, "single-to-single", sets)
        assert repcut.solve(instance, jobs=1).weight == optimum(instance), seed


@pytest.mark.parametrize("seed", range(2))
def test_agrees_with_the_ilp_on_linked_cliques(seed, unaided):
    instance = k_cut(weighted(nx.connected_caveman_graph(5, 4), range(1, 6), seed), 3)
    assert repcut.solve(instance, jobs=1).weight == repcut.solve(instance, method="ilp").weight


@pytest.mark.parametrize(
    ("graph", "k", "weight"),
    [
        (nx.cycle_graph(200), 40, 40),
        (nx.complete_graph(40), 20, comb(40, 2) - comb(21, 2)),
        (nx.ring_of_cliques(12, 6), 12, 12),
        (nx.ring_of_cliques(6, 6), 7, 6 + 5),
        (nx.grid_2d_graph(30, 30), 9, 16),
        (nx.disjoint_union_all([nx.petersen_graph()] * 6), 9, 7),
        (nx.empty_graph(5), 5, 0),
    ],
)
def test_graphs_full_of_ties(graph, k, weight):
    result = repcut.solve(k_cut(graph, k), jobs=1)
    assert (result.status, result.weight) == ("optimal", weight)


def test_a_forest_loses_its_lightest_edges():
    tree = weighted(nx.random_labeled_tree(300, seed=0), range(1, 1000))
    lightest = sorted(weight for _, _, weight in tree.edges(data="weight"))[:59]
    assert repcut.solve(k_cut(tree, 60), jobs=1).weight == sum(lightest)
