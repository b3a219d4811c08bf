"""Rounded weights steer the search, and the exact ones decide."""

import random

import pytest

import repcut
from repcut.reference import engine
from repcut.reference.engine import long_weights
from repcut.runtime.run import Run
from support import build, optimum, random_instance


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_coarse_rounding_never_proves_too_much(variant, monkeypatch):
    """With 6 bits kept, the rounded optimum is often wrong, and sometimes proves the true one."""
    monkeypatch.setattr(long_weights, "KEPT", 6)
    closed = set()
    for seed in range(20):
        instance = random_instance(variant, seed, weights=range(100, 200), min_nodes=5, max_nodes=7)
        if best := optimum(instance):
            run = Run(instance)
            run.offer(range(run.form.n))
            long_weights.search_rounded(run, engine.Problem.of(run.form).graph, engine.solve)
            assert run.lower * run.form.unit <= best <= run.result("test", None).weight
            closed.add(run.lower == run.upper)
    assert closed == {True, False}


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_random_floats_never_reach_the_searches(variant, monkeypatch):
    totals, race = [], engine.Race

    def noting(routes, run, *more):
        totals.append(sum(run.form.units))
        return race(routes, run, *more)

    monkeypatch.setattr(engine, "Race", noting)
    floats = [random.Random(seed).random() ** 3 for seed in range(1000)]
    for seed in range(6):
        instance = random_instance(variant, seed, weights=floats, min_nodes=7)
        assert repcut.solve(instance).weight == optimum(instance)
    assert max(totals).bit_length() <= long_weights.LONG


def test_a_near_tie_is_decided_by_the_last_digit():
    heavy = 10**30
    edges = [[0, 1, heavy + 2], [1, 2, heavy + 1], [2, 3, heavy + 3], [3, 4, heavy + 2]]
    result = repcut.solve(build("all-to-all", edges, [[0], [4]]))
    assert (result.status, result.cut) == ("optimal", ((1, 2),))
