"""The priced search, alone: its bound against enumeration, and its answers and proofs against others'."""

import random
from itertools import product

import numpy as np
import pytest

import repcut
from repcut.problem.instance import numbered
from repcut.reference import engine
from repcut.reference.engine import tree
from repcut.reference.engine.choosing import chooser, route
from repcut.reference.engine.choosing.options import Options
from repcut.reference.engine.choosing.prices import Pricing
from repcut.reference.engine.problem import Problem
from support import WEIGHTS, build, optimum, random_instance

VARIANTS = ["single-to-all", "single-to-single"]


@pytest.fixture
def alone(monkeypatch):
    monkeypatch.setattr(engine, "ROUTES", [route.CHOOSING])


def sparse(variant, seed, n, q):
    rng = random.Random(seed)
    edges = [[v, rng.randrange(max(0, v - 6), v), rng.randint(1, 9)] for v in range(1, n)]
    edges += [[*rng.sample(range(n), 2), rng.randint(1, 9)] for _ in range(n // 2)]
    return build(variant, edges, [rng.sample(range(n), 3) for _ in range(q)])


@pytest.mark.parametrize("variant", VARIANTS)
def test_any_prices_give_true_bounds_and_drop_no_good_candidate(variant):
    dropped = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        problem = Problem.of(numbered(random_instance(variant, seed, max_nodes=6, max_sets=3, min_nodes=4)))
        graph, options = problem.graph, Options.of(problem.demands, problem.graph.n)
        options = options.join(0, 0) if seed % 2 and options.allowed[0, 0] else options.bar(1, 0)
        labellings = [
            labels
            for labels in map(np.array, product(*map(np.flatnonzero, options.allowed.T)))
            if all(part in labels[members] for part, members in enumerate(options.sets))
        ]
        if not labellings:
            continue
        least = min(map(graph.weight, labellings))
        pricing = Pricing(graph, options, rng.normal(size=graph.n) / 30, least + 1, lambda: None)
        assert pricing.bound <= least
        for part, dear in pricing.too_dear(least + 1):
            dropped += 1
            assert all(
                graph.weight(labels) > least for labels in labellings if labels[dear.candidate] == part
            )
    assert dropped


@pytest.mark.parametrize("variant", VARIANTS)
def test_agrees_with_brute_and_proves_it(variant, alone, monkeypatch, tmp_path):
    for seed in range(60):
        monkeypatch.setattr(chooser, "_PATIENCE_AT_ROOT", [400, 10][seed % 2])
        monkeypatch.setattr(tree, "SPREAD_AFTER", [10**6, 0][seed % 3 == 0])
        instance = random_instance(variant, seed, weights=WEIGHTS[seed % len(WEIGHTS)], min_nodes=5)
        result = repcut.solve(instance, certificate=tmp_path / "proof")
        assert result.basis == "checked certificate"
        assert result.weight == result.lower_bound == repcut.solve(instance).weight == optimum(instance)


@pytest.mark.parametrize("variant", VARIANTS)
def test_agrees_with_the_ilp_on_many_sets(variant, alone, tmp_path):
    for seed, (n, q) in enumerate([(20, 5), (40, 7), (60, 12) if variant == "single-to-all" else (24, 8)]):
        instance = sparse(variant, seed, n, q)
        result = repcut.solve(instance, certificate=tmp_path / "proof")
        assert result.basis == "checked certificate"
        assert result.weight == repcut.solve(instance, method="ilp").weight
