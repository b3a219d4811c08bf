import os
import signal
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
import z3

import repcut
from repcut.reference.smt import to_smtlib
from support import build, random_instance

AWKWARD = (10**19, 10**19 + 1, 10**19 - 1, "1/3", 1e-9, 10**9, 0)


def exported_optimum(instance):
    optimizer = z3.Optimize(ctx=z3.Context())
    optimizer.from_string(to_smtlib(instance))
    if optimizer.check() == z3.unsat:
        return None
    return Fraction(optimizer.model().eval(optimizer.objectives()[0]).as_string())


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_agrees_with_enumeration(variant):
    for seed in range(20):
        instance = random_instance(variant, seed, 7, **({"weights": AWKWARD} if seed % 2 else {}))
        result, truth = repcut.solve(instance, method="smt"), repcut.solve(instance, method="brute")
        assert (result.status, result.weight) == (truth.status, truth.weight)
        if result.status == "optimal":
            assert (result.guarantee, result.solvers["z3"]) == (1, z3.get_version_string())


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_the_export_has_the_same_optimum_in_the_users_weights(variant):
    for seed in range(6):
        instance = random_instance(variant, seed, 6, weights=(0, 2, 6, "1/3", 10**19 + 1))
        assert exported_optimum(instance) == repcut.solve(instance, method="brute").weight


def test_four_sets_can_need_six_parts():
    instance = build(
        "some-to-all", list(combinations("abcdef", 2)), [list(s) for s in ("abcf", "acdf", "aef", "cef")]
    )
    assert repcut.solve(instance, method="smt").weight == 15


def test_names_stay_text_in_the_export():
    names = ["a\n(assert false)", '|"\\\r)', "é\u2028\x00"]
    instance = build("all-to-all", [[names[0], names[1], 2], [names[1], names[2], 3]], [names[:1], names[2:]])
    assert to_smtlib(instance).isascii()
    assert exported_optimum(instance) == 2


def test_a_time_limit_leaves_a_cut_and_a_valid_bound():
    result = repcut.solve(repcut.k_cut(nx.complete_graph(25), 6), method="smt", time_limit=0.3)
    assert (result.status, result.stopped, result.guarantee) == ("feasible", "time limit", None)
    assert result.lower_bound <= 24 + 23 + 22 + 21 + 20 <= result.weight


def test_ctrl_c_is_told_apart_from_a_time_limit():
    def press(*_):
        os.kill(os.getpid(), signal.SIGINT)

    result = repcut.solve(repcut.k_cut(nx.complete_graph(25), 6), method="smt", progress=press)
    assert (result.status, result.stopped) == ("feasible", "interrupted")
