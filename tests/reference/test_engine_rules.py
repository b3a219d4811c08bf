"""Each contraction and each bound of `exact`, alone, against enumeration. Each must also bite somewhere."""

import random
from itertools import combinations, product

import numpy as np
import pytest

import repcut
from repcut.graph.flow import min_cut
from repcut.problem.instance import numbered
from repcut.reference.engine import corridors
from repcut.reference.engine.bounds import isolation
from repcut.reference.engine.bounds.charges import Charges, fewest_edges
from repcut.reference.engine.bounds.dual import flows_at_prices
from repcut.reference.engine.bounds.escapes import escape_charges
from repcut.reference.engine.bounds.labelling import Relaxation
from repcut.reference.engine.problem import Problem, TooNarrow
from repcut.reference.engine.shrinking.contractions import followers, spare_leaves
from repcut.reference.engine.shrinking.probes import inseparable
from repcut.runtime.run import Run
from support import WEIGHTS, build, optimum, random_instance

FREE = [v for v in repcut.VARIANTS if v not in ("all-to-all", "lifted-cut")]


def nothing(*_):
    pass


def partitions(n):
    found = [[]]
    for _ in range(n):
        found = [[*p, part] for p in found for part in range(max(p, default=-1) + 2)]
    return np.array(found)


PARTITIONS = {n: partitions(n) for n in range(1, 9)}


def weights_of(graph, labellings):
    return (labellings[:, graph.tails] != labellings[:, graph.heads]) @ graph.weights


def cheapest(problem, among=None):
    """The least weight of a feasible partition, by enumeration."""
    among = PARTITIONS[problem.graph.n] if among is None else among
    weights = weights_of(problem.graph, among)
    return next((weights[i] for i in np.argsort(weights) if problem.demands.hold(among[i])), None)


def feasible_problems(variant, count, make=random_instance, **shape):
    for seed in range(count):
        instance = make(variant, seed, **shape)
        if (best := optimum(instance)) is not None:
            yield random.Random(seed), Problem.of(numbered(instance)), best // numbered(instance).unit


def leafy(variant, seed):
    """A small core with many leaves, and large sets that overlap."""
    rng = random.Random(seed)
    edges = [[u, v, rng.randint(1, 6)] for u, v in combinations(range(3), 2) if rng.random() < 0.8]
    edges += [[rng.randrange(3), leaf, rng.randint(1, 4)] for leaf in range(3, 8)]
    sets = [[v for v in range(8) if v == i or rng.random() < 0.8] for i in range(rng.randint(2, 4))]
    return build(
        variant, edges, sets, nodes=list(range(8)), fixed=7 if variant == "fixed-to-single" else None
    )


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_followers_keep_the_optimum(variant):
    merged = 0
    for _, problem, best in feasible_problems(variant, 60):
        free = ~np.isin(np.arange(problem.graph.n), problem.demands.candidates)
        smaller = problem.merged(followers(problem.graph, free))
        assert cheapest(smaller) == best
        merged += smaller.graph.n < problem.graph.n
    assert merged > 5


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_corridors_are_relaxations_whose_cuts_stay_feasible(variant, monkeypatch):
    for name, value in {"SMALLEST": 0, "NARROWEST": 0, "WIDEST": 1}.items():
        monkeypatch.setattr(corridors, name, value)
    outcomes = set()
    for seed in range(60):
        instance = random_instance(variant, seed, min_nodes=7, max_nodes=8, max_sets=3)
        if (best := optimum(instance)) is None:
            continue
        for corridor in corridors.widening(Problem.of(numbered(instance)), nothing):
            run, weight, among = Run(instance), cheapest(corridor), PARTITIONS[corridor.graph.n]
            assert weight * run.form.unit <= best
            tied = among[weights_of(corridor.graph, among) == weight]
            try:
                corridor.offer(run, next(filter(corridor.demands.hold, tied)), weight)
            except TooNarrow:
                assert run.upper > weight
            else:
                assert run.result("test", None).weight == best
            outcomes.add(run.result("test", None).weight == weight * run.form.unit)
    assert outcomes == {True, False}


@pytest.mark.parametrize("variant", FREE)
def test_spare_leaves_keep_the_optimum(variant):
    merged = 0
    for _, problem, best in feasible_problems(variant, 80, leafy):
        smaller = problem.merged(spare_leaves(problem.graph, problem.demands))
        assert cheapest(smaller) == best
        merged += smaller.graph.n < problem.graph.n
    assert merged > 3


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_inseparable_nodes_keep_every_cut_below_the_limit(variant):
    merged = 0
    for rng, problem, best in feasible_problems(variant, 40):
        graph, limit = problem.graph, best + rng.randint(1, 3)
        leader = inseparable(graph, limit)
        for u, v in combinations(range(graph.n), 2):
            assert (leader[u] == leader[v]) == (min_cut(graph, [u], [v]).value >= limit)
        assert cheapest(problem.merged(leader)) == best
        assert cheapest(problem.reduced(limit, nothing)) == best
        merged += len(set(leader)) < graph.n
    assert merged > 5


def states(problem, rng):
    """A random path down the search, each state with the partitions that it stands for."""
    n, state = problem.graph.n, problem.root if problem.root.members else problem.root.open(0)
    for _ in range(6):
        every, anchors = PARTITIONS[n], [nodes[0] for nodes in state.members]
        fits = np.ones(len(every), bool)
        for i, anchor in enumerate(anchors):
            together = every == every[:, [anchor]]
            apart = [*state.barred[i], *anchors[:i]]
            fits &= together[:, state.members[i]].all(1) & ~together[:, apart].any(1)
        yield state, every[fits]
        v, i = rng.randrange(n), rng.randrange(len(anchors))
        if state.parts(n)[v] < 0 and v not in state.barred[i]:
            state = rng.choice([state.join(v, i), state.bar(v, i), state.open(v)])


@pytest.mark.parametrize("variant", repcut.VARIANTS)
def test_isolating_cuts_and_charges_are_lower_bounds(variant):
    tight = raised = 0
    for rng, problem, _ in feasible_problems(variant, 70, min_nodes=4, max_nodes=7):
        graph, cuts, charges = problem.graph, (), None
        for state, among in states(problem, rng):
            charges = charges or Charges(problem, int(state.members[0][0]), nothing)
            cuts = isolation.isolate(graph, state, cuts, 10**9)
            bound, relaxed = isolation.bound(cuts), weights_of(graph, among).min()
            assert bound == isolation.bound(isolation.isolate(graph, state, (), 10**9)) <= relaxed
            assert state.allowed(graph.n)[isolation.completion(graph.n, cuts), range(graph.n)].all()
            tight += bound == relaxed > 0
            if (best := cheapest(problem, among)) is not None:
                charged = charges.bound(state, cuts, int(best) + rng.randint(1, 5))
                assert charged <= best
                raised += charged > bound
            assert (best is not None) <= problem.demands.hold(state.finest(graph.n))
    assert tight > 20 and (raised > 10 or variant not in FREE)


def test_escape_charges_add_up_on_every_set_of_nodes():
    charged = 0
    for rng, problem, _ in feasible_problems("steiner-multicut", 120, min_nodes=5, max_nodes=7):
        graph = problem.graph
        residual = np.array([rng.randint(0, 6) for _ in graph.to], np.int64)
        groups = [np.array(rng.sample(range(1, graph.n), rng.randint(1, 3)), np.int32) for _ in range(3)]
        charges, *_ = escape_charges(
            graph, residual, np.array([0]), groups, rng.randint(1, 9), rng.choice([9, 999])
        )
        for rest in product([False, True], repeat=graph.n - 1):
            inside = np.array([True, *rest])
            leaving = residual[inside[graph.to[graph.rev]] & ~inside[graph.to]].sum()
            assert leaving >= sum(
                c for c, group in zip(charges, groups, strict=True) if not inside[group].all()
            )
        charged += sum(c > 0 for c in charges) > 1
    assert charged > 10


@pytest.mark.parametrize("variant", ["single-to-single", "single-to-all"])
def test_fewest_edges_is_a_lower_bound(variant):
    pairs = [
        (fewest_edges(problem), best) for _, problem, best in feasible_problems(variant, 120, weights=(1, 2))
    ]
    assert all(bound <= best for bound, best in pairs) and any(bound == best > 0 for bound, best in pairs)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_relaxation_keeps_its_optimum_and_never_proves_more(weights):
    closed = 0
    for rng, problem, _ in feasible_problems("single-to-single", 40, min_nodes=6, weights=weights):
        graph = problem.graph
        for state, among in states(problem, rng):
            best, cuts = weights_of(graph, among).min(), isolation.isolate(graph, state, (), 10**60)
            relaxation = Relaxation(graph, state, cuts, nothing, lift=rng.random() < 0.5)
            labellings = np.array(list(product(*(np.flatnonzero(may) for may in relaxation.allowed.T))))
            assert relaxation.certain + int(weights_of(relaxation.graph, labellings).min()) == best
            labels = relaxation.improved(isolation.completion(graph.n, cuts))
            for found in relaxation.solve(labels, graph.weight(labels), nothing):
                assert state.allowed(graph.n)[found, range(graph.n)].all()
            assert relaxation.bound <= best
            closed += isolation.bound(cuts) < relaxation.bound
    assert closed > 0 or max(map(repcut.problem.weights.exact, weights)) > 10**8


def test_any_prices_give_a_true_bound():
    positive = 0
    for rng, problem, best in feasible_problems("lifted-cut", 150):
        graph = problem.graph
        prices = np.array([rng.randint(-8, 8) for _ in range(graph.n)])
        guesses = [
            np.array([rng.randint(-40_000, 40_000) for _ in range(graph.m)], np.int64) for _ in range(9)
        ]
        allowed = problem.root.allowed(graph.n)
        bound, _ = flows_at_prices(graph, allowed, prices * 1000, nothing, guesses, rng.choice([None, 1]))
        assert bound <= best
        positive += bound > 0
    assert positive > 20
