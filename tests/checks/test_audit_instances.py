"""The audit's instances: their optima are right, they keep their bounds, and they are hard."""

from collections import Counter
from itertools import islice
from random import Random

import pytest

import repcut
from repcut.approx import relaxation
from repcut.checks.audit.plan import generated
from repcut.checks.generating.cases import solved
from repcut.checks.generating.disguises import magnified, named, untidy, widened
from repcut.checks.generating.growing import grown
from repcut.checks.generating.hard import hard_draft
from repcut.checks.generating.posed import PROBLEMS, posed
from repcut.checks.generating.small import stream


def cases(problem, count, **options):
    return list(islice(generated(problem, **options).cases, count))


def reread(case):
    return repcut.Instance.from_dict(case.instance.to_dict())


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_the_table_of_cuts_agrees_with_brute_force(variant):
    for instance in islice(stream(variant, 1, 6, 5), 25):
        assert solved(posed(variant, instance)).optimum == repcut.solve(instance, method="brute").weight


@pytest.mark.parametrize("problem", PROBLEMS)
def test_default_instances_keep_their_bounds(problem):
    for case in cases(problem, 26):
        data = case.instance.to_dict()
        assert data["nodes"] == list(range(len(data["nodes"]))) and len(data["nodes"]) <= 8
        assert len(data["sets"]) <= 4 and not case.instance.is_degenerate
        assert len({frozenset(edge[:2]) for edge in data["edges"] if edge[0] != edge[1]}) == len(
            data["edges"]
        )
        assert all(type(w) is int for _, _, w in data["edges"]) and sum(e[2] for e in data["edges"]) < 2**15


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_constructed_optimum_is_the_engines(problem):
    rng = Random(problem)
    for n in (10, 18):
        case = grown(rng, problem, n, 7)
        assert len(case.instance.nodes) == n and len(case.instance.sets) <= 7
        case = untidy(rng, named(rng, magnified(rng, case, 16)))
        assert (
            case.optimum == repcut.solve(reread(case)).weight == repcut.verify(reread(case), case.cut).weight
        )


@pytest.mark.parametrize("bits", [16, 53, 64])
def test_wide_weights_have_exact_optima(bits):
    rng = Random(bits)
    wide = [widened(rng, hard_draft(rng, "multicut", 6, 3, margin=0), bits) for _ in range(6)]
    assert all(case.optimum == repcut.solve(reread(case), method="brute").weight for case in wide)
    assert any(case.optimum > 2 ** (bits - 1) for case in wide)


def test_the_traits_in_the_report_are_common_and_true():
    tried = cases("multiway-cut", 100)
    traits = Counter(trait for case in tried for trait in case.traits)
    assert traits["unique optimum"] > 50 and traits["runner-up within 1"] > 30
    assert traits["optimum that isolating cuts miss"] > 15 and traits["gap of the LP"] > 2
    for case in tried:
        if "gap of the LP" in case.traits:
            assert relaxation(case.instance).value < case.optimum


@pytest.mark.parametrize("problem", ["multiway-cut", "k-cut", "multicut", "hitting-set", "some-to-all"])
@pytest.mark.parametrize(("max_nodes", "max_sets"), [(2, 2), (9, 3)])
def test_tight_bounds_hold_when_thorough(problem, max_nodes, max_sets):
    options = {"max_nodes": max_nodes, "max_sets": max_sets, "max_total_weight": 2**31}
    for case in cases(problem, 28, thorough=True, **options):
        assert len(case.instance.nodes) <= max_nodes and len(case.instance.sets) <= max_sets
        assert sum(w for _, _, w in case.instance.edges) <= 2**31


def test_a_seed_fixes_the_instances():
    def written(seed):
        return [case.instance.to_dict() for case in cases("multicut", 12, thorough=True, seed=seed)]

    assert written(3) == written(3) != written(4)
