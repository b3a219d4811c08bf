"""The algorithms against slow, literal statements of them.

A ratio leaves room for many errors. Here each bound must be just the one that its theorem gives.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import product
from random import Random
from typing import NamedTuple
from unittest import mock

import networkx as nx
import numpy as np

from repcut import approx
from repcut.approx.common.allowance import Work
from repcut.approx.common.guarantee import claim
from repcut.approx.common.label_lists import Lists
from repcut.approx.guaranteed.isolating_cuts_theorem_4_3 import isolate_labels, isolate_representatives
from repcut.approx.guaranteed.tree_embedding_theorem_6_2 import embed_and_round
from repcut.approx.rounding.simplex_lp import Optimum, relax, round_within
from repcut.graph.demands import Demands
from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, from_edges, numbered
from repcut.problem.verify import why_infeasible
from repcut.runtime.run import Run

from ..generating.oracle import finished
from .engine.enumeration import Partitions, enumerated, labellings_of, least, weights_of
from .engine.instances import LONG, SHORT, WIDE, WITH_TERMINALS, frustrated, shaped, sparse, tangled
from .running.cases import independent, varied
from .running.claim import TRIVIAL, Seen, chance, require, sampled, within


class _Sides:
    """Every set of nodes, and the weight that leaves it."""

    def __init__(self, graph: Graph) -> None:
        self._inside = labellings_of(np.ones((2, graph.n), bool)) == 1
        self._weights = weights_of(graph, self._inside)

    def least(self, holding: Iterable[int], lacking: Iterable[int]) -> int:
        fits = self._inside[:, list(holding)].all(1) & ~self._inside[:, list(lacking)].any(1)
        return least(self._weights[fits])


def _isolating_cuts(instance: Instance) -> Seen:
    form = numbered(instance)
    graph, sets, q = Graph.of(form), form.sets, len(form.sets)
    sides, run = _Sides(graph), Run(instance)
    others = [{v for j in range(q) if j != i for v in sets[j]} for i in range(q)]
    if why_infeasible(instance) is not None:
        return TRIVIAL
    if form.variant == "all-to-all":
        cuts = [sides.least(sets[i], others[i]) for i in range(q)]
        most, ratio = sum(cuts) - max(cuts), max(Fraction(1), 2 - Fraction(2, q))
    elif form.variant == "single-to-all":
        cuts = [min(sides.least([v], others[i]) for v in sets[i]) for i in range(q)]
        most, ratio = sum(cuts), Fraction(2)
    else:
        cuts = [sides.least(sets[i], others[i] | {*form.barred[i]}) for i in range(q)]
        most, ratio = sum(cuts), Fraction(2)
        outcasts = set.intersection(*map(set, form.barred)).difference(*sets)
        cuts.append(sides.least(outcasts, set().union(*sets)))
    (isolate_representatives if form.variant == "single-to-all" else isolate_labels)(run, graph)
    result, bound = run.result("isolating-cuts", None), max(-(-sum(cuts) // 2), *cuts)
    require(run.lower == bound, f"the isolating cuts {cuts} prove {bound}, not {run.lower}")
    require(result.guarantee == ratio, f"the guarantee is {result.guarantee}, not {ratio}")
    within(run.upper or 0, most, f"the weight of a union of the isolating cuts {cuts}")
    return Seen(bound > 0)


def _most_represented(sets: Iterable[Collection[int]], part: dict[int, int]) -> int:
    """How many of the sets can each have a part of its own."""
    choices = [{part[v] for v in members} for members in sets]
    return max(len(set(chosen)) for chosen in product(*choices))


def _gomory_hu(instance: Instance) -> Seen:
    """Whatever the cut tree, its edges up to a weight part the nodes that a cut up to that weight can part.

    So the j-th edge of the greedy basis has the least weight at which those classes represent j + 1 sets.
    """
    result, form = finished(approx.gomory_hu(instance)), numbered(instance)
    if result.weight is None:
        return TRIVIAL
    sides, candidates = _Sides(Graph.of(form)), sorted(set[int]().union(*form.sets))
    between = {(u, v): sides.least([u], [v]) for u, v in product(candidates, repeat=2)}
    basis: list[int] = []
    for weight in sorted({between[u, v] for u, v in between if u != v}):
        part = {v: next(u for u in candidates if between[u, v] > weight) for v in candidates}
        basis += [weight] * (_most_represented(form.sets, part) - 1 - len(basis))
    bound = -(-(sum(basis) + max(basis, default=0)) // 2) * form.unit
    require(result.lower_bound == bound, f"the basis {basis} proves {bound}, not {result.lower_bound}")
    within(result.weight, sum(basis) * form.unit, f"the weight of the cut of the basis {basis}")
    return Seen(bound > 0)


def _relaxation(table: Partitions, rng: Random) -> Seen:
    """The bound is what the solver's flows prove once they are within half of each weight, to the digit."""
    graph, allowed = table.problem.graph, Lists.of(table.form).table()
    optimum = relax(graph, allowed, Work())
    require(optimum.bound <= table.optimum, f"the bound {optimum.bound} is above the optimum")
    require(not optimum.points[~allowed.T].any(), "a point is not on the face of its node's labels")
    value = sum(
        min(weight, 1000 * table.optimum) * Fraction(abs(optimum.points[u] - optimum.points[v]).sum()) / 2
        for u, v, weight in zip(graph.tails, graph.heads, graph.weights.tolist(), strict=True)
    )
    require(10**4 * abs(value - optimum.bound) <= table.optimum, f"the point costs {value}, not its bound")
    if optimum.flows is None:
        return TRIVIAL
    halves = np.array([Fraction(weight, 2) // optimum.flow_unit for weight in graph.weights.tolist()], object)
    outflows = np.array([graph.outflow(np.clip(flow, -halves, halves)) for flow in optimum.flows])
    proved = max(0, sum(min(outflows[allowed[:, v], v]) for v in range(graph.n))) * optimum.flow_unit
    require(optimum.bound <= proved, f"the bound is {optimum.bound}, but its flows prove {proved}")
    return Seen(True)


def _one_trial(instance: Instance) -> Seen:
    """The instance lends its graph and sets. The same draws go to the shipped trial and to this one."""
    rng, form = chance(instance), numbered(instance)
    graph, demands, seed = Graph.of(form), Demands.of(form), rng.getrandbits(32)
    lengths = [rng.choice((0, 1, 1, 1, 1, 1)) * 2 ** -rng.uniform(0, 9) for _ in range(graph.m)]
    metric: nx.Graph[int] = nx.empty_graph(graph.n)
    metric.add_weighted_edges_from(zip(form.tails, form.heads, lengths, strict=True))
    distance = dict(nx.all_pairs_dijkstra_path_length(metric))

    draws, nodes = np.random.default_rng(seed), range(graph.n)
    radius, order = 2 ** draws.random(), draws.permutation(demands.candidates).tolist()
    cluster: list[tuple[int, ...]] = [() for _ in nodes]
    hangs_from = list(cluster)
    for _ in range(3 - math.floor(math.log2(min([1, *filter(None, lengths)])))):
        radius /= 2
        for v in nodes:
            cluster[v] += (next((c for c in order if distance[c].get(v, 2) <= radius), graph.n),)
        survival = (4 * len(form.sets)) ** (-4 * radius)
        deleted = [one for one in sorted(set(cluster)) if draws.random() >= survival]
        hangs_from = [cluster[v] if cluster[v] in deleted else hangs_from[v] for v in nodes]

    labels = embed_and_round(graph, np.array(lengths, float), demands, np.random.default_rng(seed), Work())
    for u, v in metric.edges:
        parted = hangs_from[u] != hangs_from[v]
        require(
            parted == (labels[u] != labels[v]), f"the trial is wrong on {u} - {v}, at the lengths {lengths}"
        )
    return Seen(0 < labels.max() < graph.n - 1)


class _Trials(NamedTuple):
    """The weights of the cuts that a rounding draws in turn, the last for ever, and a bound on them all."""

    weights: list[int]
    bound: int
    ratio: Fraction


def _trials(rng: Random) -> _Trials:
    bound, ratio = rng.randint(2, 9), Fraction(rng.randint(4, 8), 4)
    good, dear = int(ratio * bound), int(ratio * bound) + 1
    early = [rng.randint(rng.choice((bound, *[dear] * 30)), dear + 3) for _ in range(rng.randrange(40))]
    return _Trials([*early, good], bound, ratio)


def _earns_its_ratio(trials: _Trials) -> Seen:
    """On a path, each draw cuts one edge. The best is kept, and the ratio claimed just when it holds."""
    weights, bound, ratio = trials
    edges = [(v, v + 1, weight) for v, weight in enumerate([*weights, 1])]
    run = Run(from_edges(edges, "all-to-all", [[0], [len(edges)]], nodes=range(len(edges) + 1)))
    graph = Graph.of(run.form)
    cuts = [1 * (np.arange(graph.n) > edge) for edge in range(len(weights))]
    rounding = mock.Mock(side_effect=cuts + cuts[-1:] * 100)
    points = np.full((graph.n, 2), 0.5)
    points[0] = 1, 0
    optimum = Optimum(points, bound - Fraction(1, 2))
    found = graph.weight(round_within(graph, optimum, rounding, ratio, np.random.default_rng(0), Work()))
    require(found == min(weights[: rounding.call_count]), f"the cut of weight {found} is not the best drawn")
    within(found, ratio * bound, "the weight of the cut")

    run.prove(bound)
    run.offer(cuts[0])
    earned = []
    for asked in ratio + 1, ratio, Fraction(weights[0], bound), ratio + 2:
        earned += [asked] * (is_within := weights[0] <= asked * bound)
        right = claim(run, asked) == is_within and run.guarantee == min(earned, default=None)
        require(right, f"asked for {asked} on {weights[0]} over {bound}, the guarantee is {run.guarantee}")
    return Seen(rounding.call_count > 1)


CLAIMS = [
    sampled(
        "stated-isolating-cuts",
        "Section 1.1 and Theorem 4.3",
        "isolating-cuts pays at most its cuts, proves half their sum, and states its theorem's ratio.",
        shaped(tangled, (*WITH_TERMINALS, "single-to-all"), (3, 7), (1, 4)),
        _isolating_cuts,
        300,
    ),
    sampled(
        "stated-gomory-hu",
        "Theorem 5.6",
        "gomory-hu pays at most its greedy basis, and proves half of that with the heaviest edge doubled.",
        varied("single-to-single", min_nodes=3, max_nodes=6, max_sets=4),
        _gomory_hu,
        150,
    ),
    enumerated(
        "stated-relaxation",
        "At any weights, the LP's bound is no more than its flows prove, and all but meets its point.",
        shaped(tangled, WITH_TERMINALS, (4, 7), (2, 4), SHORT + LONG + WIDE)
        | shaped(frustrated, WITH_TERMINALS, (6, 7), (3, 4), SHORT + LONG + WIDE),
        _relaxation,
        150,
        source="Section 2.1",
    ),
    sampled(
        "stated-tree-embedding",
        "Section 1.1",
        "A trial cuts the edges that the tree of Fakcharoenphol, Rao and Talwar parts, on the same draws.",
        shaped(sparse, ("steiner-multicut",), (5, 9), (1, 3), SHORT),
        _one_trial,
        300,
    ),
    sampled(
        "stated-guarantees",
        "Theorem 3.1",
        "Rounding goes on until it is within its ratio of the bound, and only such a cut earns a guarantee.",
        independent(_trials),
        _earns_its_ratio,
        150,
    ),
]
