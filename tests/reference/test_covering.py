"""The covering search: each rule against enumeration, the whole against `brute`, `ilp` and the checker."""

import random
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import repcut
from repcut.graph.demands import Demands
from repcut.graph.graph import Graph
from repcut.graph.paths import subtrees
from repcut.problem.instance import numbered
from repcut.reference import engine
from repcut.reference.engine import tree
from repcut.reference.engine.covering import program, route, search
from repcut.reference.engine.covering.dominance import undominated
from repcut.reference.engine.covering.log import Log
from repcut.reference.engine.covering.parity import zero_half_cuts
from repcut.reference.engine.covering.prices import Costs
from repcut.reference.engine.covering.program import Program
from repcut.reference.engine.covering.rows import Rows
from repcut.reference.engine.covering.separation import Round, Separator
from repcut.reference.engine.covering.simplex import OPTIMAL, Basis
from repcut.runtime.highs import LinearProgram
from support import WEIGHTS, build, optimum, random_instance

CHOICES = [variant for variant in repcut.VARIANTS if variant not in ("all-to-all", "lifted-cut")]
POINTS = np.array(list(product([False, True], repeat=7)))
UNLIMITED = 10**40


def nothing():
    pass


@pytest.fixture
def alone(monkeypatch):
    """No other route runs."""
    monkeypatch.setattr(engine, "ROUTES", [route.HITTING_SET, route.COVERING])
    monkeypatch.setattr(route, "MANY_SETS", 3)


def counting(monkeypatch, owner, name):
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(1) or function(*arguments))
    return calls


def certified(instance, tmp_path):
    result = repcut.solve(instance, certificate=tmp_path / "proof.jsonl")
    assert result.basis == "checked certificate"
    return result.weight


def random_rows(rng, count, columns, size):
    chosen = [np.array(rng.sample(range(columns), size)) for _ in range(count)]
    entries = [np.array([rng.choice([1, 1, 1, 1, 2, -1]) for _ in row]) for row in chosen]
    return Rows.of(chosen, [1] * count, [None] * count, entries)


def satisfying(rows, points):
    return points[[(rows.sums(point) >= rows.least).all() for point in points]]


def unfixed(rows, weights):
    low, high = np.zeros(len(weights), bool), np.ones(len(weights), bool)
    return Program(rows, low, high, Costs.of(weights, low, high))


def test_the_simplex_method_agrees_with_highs_as_rows_come_and_columns_are_fixed():
    rng, compared = random.Random(0), 0
    for _ in range(8):
        lp = unfixed(random_rows(rng, 15, 25, 5), np.array([rng.randint(0, 9) for _ in range(25)]))
        for step in range(6):
            lp, solution = lp.solved(UNLIMITED, nothing)
            other = LinearProgram()
            other.add_columns(lp.costs.rough, lp.low, lp.high)
            other.add_rows(lp.rows.least, np.inf, lp.rows.start, lp.rows.columns, lp.rows.entries)
            expected = other.solve()
            assert lp.bound(solution.duals).is_infinite() == (expected.status == "infeasible")
            if solution.status != OPTIMAL:
                break
            assert solution.objective == pytest.approx(expected.objective, abs=1e-6)
            compared += 1
            zero, one = rng.sample(np.flatnonzero(lp.free).tolist(), 2)
            lp = lp.fixed([zero], [one]).extended(random_rows(rng, 4, 25, 5))
            if step == 2:
                lp = lp._replace(basis=Basis(lp.basis.basic, lp.basis.tight))
            if step == 4:
                lp = lp._replace(basis=lp.basis._replace(inverse=lp.basis.inverse + 0.01))
    assert compared > 30


@pytest.mark.parametrize("scale", [1, 10**19])
def test_bounds_and_fixings_hold_for_every_point_at_any_prices(scale):
    rng, fixed = random.Random(0), 0
    for seed in range(40):
        weights = np.array([rng.randint(1, 9) * scale + rng.randint(0, 1) for _ in range(7)], object)
        lp = unfixed(random_rows(rng, 5, 7, 4), weights.astype(int) if scale == 1 else weights)
        lp, solution = lp.fixed([0], [1][: seed % 2]).solved(UNLIMITED, nothing)
        points = satisfying(lp.rows, POINTS[(lp.low <= POINTS).all(1) & (lp.high >= POINTS).all(1)])
        wild = np.array([rng.choice([0, 0.3, -1, 1e300, np.nan]) for _ in range(5)])
        honest = lp.bound(solution.duals)
        for bound in honest, lp.bound(wild), lp.refined(honest, weights):
            assert not (len(points) and bound.is_infinite())
            for point in points:
                moved = lp.free & (point == (bound.reduced > 0))
                rise = int(abs(bound.reduced[moved]).max(initial=0))
                assert weights[point].sum() >= bound.costs.weight(bound.value + rise)
                assert not bound.closes(weights[point].sum() + 1)
                fixed += rise > 0
    assert fixed > 100


def test_zero_half_cuts_spare_every_point_and_cut_off_the_lp():
    rng, found = random.Random(0), 0
    for _ in range(40):
        rows = random_rows(rng, 8, 7, 3)
        _, solution = unfixed(rows, np.ones(7, int)).solved(UNLIMITED, nothing)
        values, points = solution.values.clip(0, 1), satisfying(rows, POINTS)
        for cut in zero_half_cuts(rows, values, 5)[0]:
            assert (points[:, cut.columns] @ cut.entries >= cut.least).all()
            assert values[cut.columns] @ cut.entries < cut.least
            found += 1
    assert found > 20


@pytest.mark.parametrize("variant", CHOICES)
def test_rows_spare_every_feasible_cut_and_one_is_found_for_any_other(variant):
    rng, found = random.Random(0), 0
    for seed in range(12):
        instance = random_instance(variant, seed, min_nodes=6, max_nodes=7)
        graph, demands = Graph.of(numbered(instance)), Demands.of(numbered(instance))
        if not demands.hold(np.arange(graph.n)):
            continue
        labellings = [np.array([rng.randrange(parts) for _ in range(graph.n)]) for parts in [2, 3, 4, 6] * 6]
        cuts = [labels[graph.tails] != labels[graph.heads] for labels in labellings]
        feasible = [cut for cut in cuts if demands.hold(graph.components_without(cut))]
        fractions = [np.array([rng.choice([0, 0, 0.2, 0.5, 1]) for _ in range(graph.m)]) for _ in range(4)]
        for lengths in [*cuts[:6], *fractions]:
            rows = Round(Separator(demands), graph, lengths * 1.0, np.ones(graph.m)).rows(np.arange(graph.m))
            assert (rows.sums(lengths) < rows.least).all()
            assert all((rows.sums(cut) >= rows.least).all() for cut in feasible)
            assert rows.least.any() or demands.hold(graph.components_without(lengths > 0))
            found += rows.size * bool(feasible)
    assert found > 30


def test_subtrees_are_the_unions_of_paths():
    for seed in range(10):
        rng = random.Random(seed)
        edges = [(v, rng.randrange(v)) for v in range(1, 14) if rng.random() < 0.9]
        forest, groups = nx.Graph(edges), [rng.sample(range(14), 3) for _ in range(5)]
        forest.add_nodes_from(range(14))
        found = subtrees(Graph(14, *zip(*edges, strict=True), [1] * len(edges)), list(map(np.array, groups)))
        for (first, *rest), subtree in zip(groups, found, strict=True):
            paths = nx.shortest_path(forest, first)
            if all(v in paths for v in rest):
                nodes = {u for v in rest for u in paths[v]}
                assert sorted(subtree) == [e for e, ends in enumerate(edges) if set(ends) <= nodes]
            else:
                assert subtree is None


def test_dominance_keeps_a_cheapest_cover_and_admits_no_false_one():
    rng, shrunk = random.Random(0), 0
    for _ in range(200):
        costs = np.array([rng.randint(0, 3) for _ in range(7)])
        rows = [np.array(rng.sample(range(7), rng.randint(1, 4))) for _ in range(rng.randint(1, 7))]
        fewer = undominated(rows, costs, nothing)
        before, after = (np.all([POINTS[:, row].any(1) for row in some], 0) for some in (rows, fewer))
        assert (after <= before).all() and (POINTS[after] @ costs).min() == (POINTS[before] @ costs).min()
        shrunk += len(fewer) < len(rows) and after.sum() < before.sum()
    assert shrunk > 50


@pytest.mark.parametrize("variant", CHOICES)
def test_the_search_alone_agrees_with_brute_and_proves_it(variant, alone, monkeypatch, tmp_path):
    for seed in range(20):
        monkeypatch.setattr(program, "LARGEST_DENSE", 2 if seed % 4 == 0 else 100)
        instance = random_instance(
            variant, seed, weights=WEIGHTS[seed % 5], min_nodes=5, max_nodes=6, max_sets=5
        )
        result = repcut.solve(instance)
        assert (result.weight, result.lower_bound) == (optimum(instance),) * 2, seed
        assert certified(instance, tmp_path) == result.weight


def test_forests_agree_with_brute(alone):
    for seed in range(20):
        rng = random.Random(seed)
        edges = [[v, rng.randrange(v), rng.randint(0, 5)] for v in range(1, 9) if rng.random() < 0.95]
        sets = [rng.sample(range(9), rng.randint(2, 3)) for _ in range(10)]
        instance = build("steiner-multicut", edges, sets, nodes=list(range(9)))
        assert repcut.solve(instance).weight == optimum(instance)


def sparse_instance(variant, seed, sets, nodes=22):
    rng, graph = random.Random(seed), nx.random_regular_graph(3, nodes, seed=seed)
    edges = [[u, v, rng.randint(2, 5)] for u, v in graph.edges]
    more = {"fixed": 0} if variant == "fixed-to-single" else {}
    shuffled = rng.sample(range(1, nodes), nodes - 1)
    return build(variant, edges, [[shuffled[i], rng.choice(shuffled[sets:])] for i in range(sets)], **more)


@pytest.mark.parametrize(
    ("variant", "sets"),
    [("fixed-to-single", 12), ("steiner-multicut", 9), ("some-to-some", 3), ("single-to-all", 5)],
)
def test_the_search_alone_agrees_with_the_ilp(variant, sets, alone):
    instance = sparse_instance(variant, 0, sets)
    assert repcut.solve(instance).weight == repcut.solve(instance, method="ilp").weight


def test_branching_on_pairs_is_certified_in_tasks_too(alone, monkeypatch, tmp_path):
    monkeypatch.setattr(tree, "SPREAD_AFTER", 0)
    monkeypatch.setattr(tree, "TASK_WORK", 2000)
    monkeypatch.setattr(route, "_DIVE_WORK", 1)
    monkeypatch.setattr(search._Step, "_add_cuts", lambda _: False)
    paths = counting(monkeypatch, Round, "_paths_between")
    for variant in "steiner-multicut", "some-to-some", "some-to-all":
        instance = sparse_instance(variant, 1, 7, nodes=16)
        assert certified(instance, tmp_path) == repcut.solve(instance).weight
    assert len(paths) > 5


@pytest.mark.parametrize("scale", [1, 10**30])
def test_a_set_cover_is_certified_with_every_kind_of_lemma(scale, monkeypatch, tmp_path):
    """The lines of the affine plane over three elements need five points; dear decoys come on top."""
    plane = list(product(range(3), repeat=2))
    lines = [set(line) for line in combinations(plane, 3) if not (np.sum(line, axis=0) % 3).any()]
    weights = dict.fromkeys(plane, 10 * scale + 1) | dict.fromkeys(range(60), 35 * scale)
    instance = repcut.hitting_set([line | set(range(i, 60, 12)) for i, line in enumerate(lines)], weights)
    calls = [counting(monkeypatch, Log, step) for step in ("fix", "cut", "narrow", "branch")]
    assert certified(instance, tmp_path) == repcut.solve(instance).weight == 50 * scale + 5
    assert all(calls)


def test_long_weights_cost_no_more_branches(alone, monkeypatch):
    steps, counts = counting(monkeypatch, search.Coverer, "expand"), []
    for digits in 3, 30:
        rng = random.Random(0)
        sets = [rng.sample(range(40), 3) for _ in range(45)]
        weights = {v: int((1 + rng.random()) * 10**digits) + v for v in range(40)}
        repcut.solve(repcut.hitting_set(sets, weights))
        counts.append(len(steps))
    assert counts[1] - counts[0] <= counts[0] + 2


def test_local_search_offers_a_cover(monkeypatch):
    monkeypatch.setattr(route, "LOCAL_SEARCH_AFTER", 1)
    monkeypatch.setattr(route, "_DIVE_WORK", 1)
    monkeypatch.setattr(search._Step, "_round", lambda _: pytest.fail("the bound should have met the cover"))
    monkeypatch.setattr(search._Step, "_go_on", lambda step: step.branch.runs == 1)
    sets = [{("a", i), ("b", j)} for i in range(3) for j in range(3)] + [{("b", 0), "c"}]
    instance = repcut.hitting_set(sets, {v: 1 + (v == "c") for members in sets for v in members})
    assert repcut.solve(instance).weight == 3
