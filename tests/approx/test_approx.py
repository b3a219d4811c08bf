"""Every approximation method against brute force, and the edges of what each accepts."""

import os
import random
import subprocess
import sys
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import repcut
from repcut import InputError, approx
from repcut.approx import methods
from repcut.approx.common import allowance
from repcut.approx.rounding.spanning_tree_lp import Lengths
from repcut.checks import families
from repcut.graph.graph import Graph
from repcut.runtime.run import Run, execute
from support import build, random_instance

SPLITTING = ("steiner-multicut", "some-to-some", "fixed-to-single")
APPLIES = {
    "approx": repcut.VARIANTS,
    "local-search": repcut.VARIANTS,
    "isolating-cuts": ("all-to-all", "single-to-all"),
    "gomory-hu": ("single-to-single",),
    "guess-and-cut": ("fixed-to-single",),
    "lp-rounding": tuple(v for v in repcut.VARIANTS if v != "fixed-to-single"),
    "tree-embedding": SPLITTING,
}
PAIRS = [(method, variant) for method, variants in APPLIES.items() for variant in variants]
WEIGHTS = [
    (0, 1, 1, 2, 3, 5, 8),
    (1,),
    (1, 10**19, 10**19 + 1, 3 * 10**19),
    (1e-9, 0.5, 1, 1e9),
    (0, "1/3", 1, 10**400),
]
ALPHA = Fraction("1.2965")


def promised(method, instance):
    q = len(instance.sets)
    classic = 2 if instance.variant == "single-to-all" else max(1, 2 - Fraction(2, q))
    return {"isolating-cuts": classic, "gomory-hu": classic, "guess-and-cut": 1, "lp-rounding": ALPHA}.get(
        method
    )


def torus(variant, q, size, side=12, seed=0):
    rng, graph = random.Random(seed), nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side, True))
    nx.set_edge_attributes(graph, {edge: rng.randint(5, 9) for edge in graph.edges}, "weight")
    s, *nodes = rng.sample(list(graph), q * size + 1)
    fixed = s if variant == "fixed-to-single" else None
    return repcut.Instance(graph, variant, [nodes[i::q] for i in range(q)], fixed=fixed)


@pytest.mark.parametrize(("method", "variant"), PAIRS)
def test_the_bound_and_the_guarantee_are_true(method, variant):
    for seed in range(30):
        instance = random_instance(variant, seed, weights=WEIGHTS[seed % 5], min_nodes=2 + seed % 2 * 4)
        best, result = repcut.solve(instance, method="brute").weight, repcut.solve(instance, method=method)
        if best is None:
            assert result.status == "infeasible"
            continue
        assert result.lower_bound <= best <= result.weight
        if method == "local-search":
            assert result.guarantee is None
        else:
            assert result.weight <= result.guarantee * result.lower_bound
            assert promised(method, instance) in (None, result.guarantee)


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_approx_finds_the_optimum_of_small_instances(variant):
    instances = [random_instance(variant, seed, min_nodes=7) for seed in range(100, 115)]
    found = [approx.approximate(instance).weight for instance in instances]
    assert found == [repcut.solve(instance, method="brute").weight for instance in instances]


@pytest.mark.parametrize("scale", [1, 10**19 + 1, Fraction(1, 10**9)])
def test_an_lp_gap_is_never_called_optimal(scale):
    gap = families.freund_karloff(4)
    edges = [[u, v, str(w * scale)] for u, v, w in gap.edges] + [["x", "y", str(Fraction(scale, 10**18))]]
    result = approx.lp_rounding(build("all-to-all", edges, gap.sets))
    assert result.status == "feasible" and result.guarantee == ALPHA
    assert Fraction("65.999") * scale <= result.lower_bound <= 66 * scale
    assert 72 * scale <= result.weight <= ALPHA * 66 * scale


def test_a_mixture_with_a_false_claim_ends_without_a_guarantee():
    boast = approx.Mixture((1, "kleinberg-tardos"), ratio=1)
    result = approx.lp_rounding(families.freund_karloff(4), mixture=boast)
    assert (result.weight, result.lower_bound, result.guarantee) == (72, 66, None) and result.notes


@pytest.mark.parametrize("method", [approx.isolating_cuts, approx.gomory_hu])
def test_a_named_method_returns_its_own_cut(method):
    variant = "all-to-all" if method is approx.isolating_cuts else "single-to-single"
    instance = families.pendant_cycle(6, variant=variant)
    assert method(instance).weight == 5 * Fraction("1.99")
    assert approx.approximate(instance).weight == 6


@pytest.mark.parametrize("variant", ["single-to-single", "some-to-single", "some-to-all", "steiner-multicut"])
def test_local_search_leaves_a_start_with_the_wrong_representatives(variant):
    ring = [["a", "b", 9], ["b", "c", 9], ["c", "d", 9], ["d", "a", 9], ["a", "x", 1], ["c", "y", 1]]
    instance = build(variant, ring, [["a", "b", "x"], ["c", "d", "y"]])
    result = approx.local_search(instance, start=[edge[:2] for edge in ring[:4]])
    assert result.weight == repcut.solve(instance, method="brute").weight <= 2


def test_local_search_keeps_its_start_when_it_has_no_time():
    instance = torus("some-to-all", 3, 2)
    start = approx.lp_rounding(torus("all-to-all", 3, 2))
    assert approx.local_search(instance, start=start.cut, time_limit=0).weight == start.weight
    with pytest.raises(InputError, match="the start is not feasible"):
        approx.local_search(instance, start=[])


def test_approx_finds_a_planted_hitting_set():
    rng = random.Random(1)
    sets = [[i % 12, *rng.sample(range(12, 200), 3)] for i in range(120)]
    sets += [[i, 200 + i] for i in range(12)]  # twelve disjoint sets, so twelve is optimal
    result = approx.approximate(repcut.hitting_set(sets))
    assert (result.weight, result.status) == (12, "optimal")


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_a_method_that_does_not_apply_lists_those_that_do(variant):
    triangle = [[u, v] for u, v in combinations(range(3), 2)]
    instance = build(variant, triangle, [[0], [1]], **({"fixed": 2} if variant == "fixed-to-single" else {}))
    for method in ["tree-greedy", *(method for method in APPLIES if variant not in APPLIES[method])]:
        with pytest.raises(InputError, match=f"{method} does not apply") as error:
            repcut.solve(instance, method=method)
        listed = str(error.value).split("one of ")[1].split(", ")
        assert set(listed) == {other for other in APPLIES if variant in APPLIES[other]}


@pytest.mark.parametrize(
    ("method", "variant", "q", "size", "instead"),
    [
        ("lp-rounding", "single-to-single", 20, 6, "gomory-hu"),
        ("lp-rounding", "some-to-all", 5, 4, "approx"),
        ("guess-and-cut", "fixed-to-single", 70, 5, "tree-embedding"),
    ],
)
def test_too_many_guesses_are_refused(method, variant, q, size, instead, monkeypatch):
    monkeypatch.setattr(methods, "SECOND", allowance.SECOND // 100)
    with pytest.raises(InputError, match=f"too many guesses.*{instead}"):
        repcut.solve(torus(variant, q, size, side=20), method=method)


@pytest.mark.parametrize(
    ("variant", "ratio"),
    [("single-to-all", 2), ("single-to-single", Fraction(19, 10)), ("some-to-all", None)],
)
def test_approx_falls_back_on_the_next_guarantee(variant, ratio, monkeypatch):
    monkeypatch.setattr(methods, "SECOND", allowance.SECOND // 100)
    assert approx.approximate(torus(variant, 20, 6)).guarantee == ratio


@pytest.mark.parametrize(("method", "variant"), [pair for pair in PAIRS if pair[1] != "lifted-cut"])
def test_a_method_stopped_anywhere_leaves_a_true_answer(method, variant):
    class Interrupted(Run):
        def check(self):
            self.checks_left -= 1
            self.interrupted = self.checks_left < 0
            super().check()

    instance = torus(variant, 3, 2, side=3, seed=1)
    best = repcut.solve(instance, method="brute").weight
    for checks in (0, 2, 9, 40, 150, 600):
        run = Interrupted(instance)
        run.checks_left = checks
        result = execute(run, method, methods.method_for(method, instance))
        assert result.lower_bound <= best <= result.weight <= (result.guarantee or 10**6) * best
        assert (result.stopped == "interrupted") == (run.checks_left < 0)


def test_results_do_not_depend_on_the_hash_seed_and_nothing_is_logged():
    script = """if True:
        import repcut
        sets, edges = [list("abc"), list("cde"), list("efa")], [[u, v] for u in "abc" for v in "def"]
        instance = repcut.Instance.from_dict({"variant": "some-to-some", "edges": edges, "sets": sets})
        methods = "approx", "lp-rounding", "tree-embedding"
        print([repcut.solve(instance, method=method, seed=3).cut for method in methods])
    """
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1 and outputs.pop().count(b"\n") == 1


def test_the_embedding_resumes_a_program_that_its_allowance_cut_short():
    run = Run(torus("steiner-multicut", 4, 3, side=5))
    graph, bounds = Graph.of(run.form), []
    for effort in (10**12, 1):
        run.lower, lengths = 0, Lengths(run, graph, run.form.sets)
        while not lengths.converged:
            lengths.refine(allowance.Work(limit=(effort := effort + 20_000)))
        bounds.append(run.lower)
    assert bounds[0] == bounds[1] > 0


@pytest.mark.parametrize("variant", ["some-to-single", "some-to-some"])
def test_many_sets_share_a_cheap_member(variant):
    edges = [["hub", v, 5] for v in range(27)] + [["hub", "cheap", 1]]
    sets = [[2 * i, 2 * i + 1, "cheap"] for i in range(13)] + [[26]]
    assert approx.local_search(build(variant, edges, sets)).weight == 1
