"""The route for fixed terminals: each rule against enumeration, and the whole against `brute` and `ilp`."""

import random
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import repcut
from repcut.graph.graph import Graph
from repcut.reference.engine.terminals import branching, elimination, regions, relaxation, route, search
from repcut.reference.engine.terminals.dual import Dual
from repcut.reference.engine.terminals.model import OPEN, Model
from repcut.reference.engine.terminals.settling import settle
from support import WEIGHTS, build, optimum, random_instance

VARIANTS = ["all-to-all", "lifted-cut"]


def nothing():
    pass


def models(count, scale=1):
    """Small models, each with all of its labellings and their energies."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        n, k = rng.integers(3, 7), rng.integers(2, 5)
        pairs = np.array([pair for pair in combinations(range(n), 2) if rng.random() < 0.5]).reshape(-1, 2)
        graph = Graph(n, *pairs.T, [2 * scale * int(w) for w in rng.integers(1, 4, len(pairs))])
        allowed = rng.random((k, n)) < 0.8
        allowed[rng.integers(k, size=n), range(n)] = True
        model = Model.of(graph, rng.integers(-1, 2, (k, n)).astype(object) * 4 * scale, allowed, 7)
        yield rng, model, *enumerated(model)


def enumerated(model):
    labellings = np.array(list(product(*map(np.flatnonzero, model.allowed.T))), int)
    cut = labellings[:, model.graph.tails] != labellings[:, model.graph.heads]
    paid = model.costs[labellings, np.arange(model.graph.n)].sum(1)
    return labellings, model.constant + (paid + cut @ model.weights).astype(object)


@pytest.mark.parametrize("scale", [1, 10**19])
def test_settled_nodes_keep_the_optimum(scale):
    partly = 0
    for _, model, _, energies in models(150, scale):
        labels = settle(model, nothing)
        assert enumerated(model.given(labels).model)[1].min() == energies.min()
        assert (model.allowed.sum(0)[labels == OPEN] > 1).all()
        partly += 0 < np.count_nonzero(labels == OPEN) < model.graph.n
    assert partly > 5


def test_the_flows_of_settling_lose_nothing():
    for _, model, _, _ in models(300):
        flows = np.zeros((model.k, model.graph.m), int)
        labels = settle(model, nothing, flows)
        centred = flows - (flows.max(0) + flows.min(0)) // 2
        by_flows = regions.confined(Dual(model, centred), labels == OPEN).model
        rest = model.given(labels).model
        assert by_flows.constant == rest.constant and (by_flows.costs == rest.costs).all()


def test_replaceable_labels_are_not_needed():
    dropped = 0
    for rng, model, labellings, energies in models(200):
        needless = model.replaceable_by(rng.integers(model.k))
        assert energies[~needless[labellings].any(1)].min() == energies.min()
        dropped += needless.any()
    assert dropped > 10


@pytest.mark.parametrize("scale", [1, 10**19])
def test_elimination_finds_the_optimum(scale):
    for _, model, _, energies in models(80, scale):
        assert model.energy(elimination.eliminate(model, nothing)) == energies.min()


def test_any_flows_and_any_regions_give_a_true_bound():
    raised = 0
    for rng, model, labellings, energies in models(150):
        dual = Dual(model, rng.integers(-4, 5, (model.k, model.graph.m)))
        labels, inside = labellings[rng.integers(len(labellings))], rng.random(model.graph.n) < 0.6
        assert sum(losses.sum() for losses in dual.losses(labels)) == model.energy(labels) - dual.bound
        for flows in (dual, regions.pinned(dual, labels, inside, nothing)):
            confined = enumerated(regions.confined(flows, inside).model)[1].min()
            assert flows.bound <= confined <= energies.min()
            raised += confined > flows.bound
    assert raised > 50


def test_cut_nodes_match_networkx():
    for seed in range(40):
        theirs = nx.random_labeled_tree(12, seed=seed)
        theirs.add_edges_from(nx.gnm_random_graph(12, seed % 6, seed=seed).edges)
        ours = Graph(12, *zip(*theirs.edges, strict=True), [1] * len(theirs.edges))
        largest = [
            max(map(len, nx.connected_components(theirs.subgraph({*theirs} - {v})))) for v in range(12)
        ]
        assert (11 - branching.parted_by(ours)).tolist() == largest


def frustrated(variant, seed, blocks, sets, weights=(1,), links=1):
    """Triangles whose corners are each tied to two of three terminals, so that the LP has a gap in every one.
    `links` edges join each to earlier ones."""
    rng, edges, corners = random.Random(seed), [], []
    for block in range(blocks):
        own, terminals = [sets + 3 * block + j for j in range(3)], rng.sample(range(sets), 3)
        weight = rng.choice(weights)
        for v, pair in zip(own, combinations(terminals, 2), strict=True):
            edges += 2 * [[v, terminal, weight] for terminal in pair]
        edges += [[u, v, weight] for u, v in combinations(own, 2)]
        edges += [
            [rng.choice(own), rng.choice(corners[-9:]), rng.choice(weights)] for _ in range(links) if block
        ]
        corners += own
    more = {"nodes": list(range(sets + 3 * blocks))}
    if variant == "lifted-cut":
        more["lists"] = [
            [v, [i + 1 for i in range(sets) if rng.random() < 0.9] + [sets + 1]] for v in corners
        ]
    return build(variant, edges, [[terminal] for terminal in range(sets)], **more)


NO_TABLES = {(elimination, "MOST_NODES"): 0}
ROUTES = {
    "default": {},
    "branching": NO_TABLES,
    "regions": NO_TABLES | {(search, "SMALLEST_FOR_REGIONS"): 0, (search, "LARGEST_REGIONS"): 0.95},
    "few labels": NO_TABLES | {(relaxation, "FIRST_LABELS"): 1, (search, "MEMORY"): 0},
    "bundles": NO_TABLES | {(search, "MANY_PIECES"): 1},
    "too large": {(route, "LARGEST"): 0},
}


@pytest.fixture(params=ROUTES)
def forced(request, monkeypatch):
    for (module, name), value in ROUTES[request.param].items():
        monkeypatch.setattr(module, name, value)


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_route_agrees_with_brute_and_is_certified(variant, forced, tmp_path):
    for seed in range(6):
        weights = WEIGHTS[seed % len(WEIGHTS)]
        instance = frustrated(variant, seed, 2, 3, weights, links=seed % 3)
        if seed % 3 == 2:
            instance = random_instance(variant, seed, weights=weights, min_nodes=7)
        assert repcut.solve(instance).weight == optimum(instance), seed
        certified = repcut.solve(instance, certificate=tmp_path / "proof")
        assert (certified.weight, certified.basis) == (optimum(instance), "checked certificate"), seed


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(("blocks", "sets", "links"), [(6, 4, 2), (10, 7, 1), (16, 12, 1)])
def test_agrees_with_the_ilp_beyond_brute(variant, blocks, sets, links, monkeypatch, tmp_path):
    instance = frustrated(variant, blocks, blocks, sets, (2, 3), links)
    best = repcut.solve(instance, method="ilp").weight
    assert repcut.solve(instance).weight == best
    monkeypatch.setattr(search, "SMALLEST_FOR_REGIONS", 10)
    certified = repcut.solve(instance, certificate=tmp_path / "proof")
    assert (certified.weight, certified.basis) == (best, "checked certificate")
