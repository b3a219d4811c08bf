"""`tree-embedding` within O(log k log q), step by step.

On a small graph every cut is within that ratio. So these claims watch the method, and test what its proof
needs: the lengths are a relaxation, a trial splits every set with probability 3/4, and a trial's expected
cost is within the bound that the proof gives for these very lengths, before it is loosened to
(16 / ln 2) H_k ln 4q times their cost. For the last, the edges are divided so that the tree has many levels.
"""

from __future__ import annotations

import math
from itertools import combinations
from unittest import mock

import networkx as nx
import numpy as np

from repcut.approx.common.allowance import Work
from repcut.approx.guaranteed import tree_embedding_theorem_6_2 as shipped
from repcut.graph.demands import Demands
from repcut.graph.graph import Graph
from repcut.graph.paths import Reach
from repcut.problem.instance import Instance, numbered
from repcut.runtime.jit import Array

from ..generating.oracle import best
from .betting import require_mean_within
from .ratios import keeps, steered
from .running.cases import varied
from .running.claim import Claim, Seen, chance, require, sampled, within

_HALVINGS = 30
_CONVERGED = 1.002
"""The method takes lengths that cost a thousandth more than the program's optimum."""


def _expected_ratio(nodes: int, sets: int) -> float:
    return 16 / math.log(2) * math.fsum(1 / i for i in range(1, nodes + 1)) * math.log(4 * sets)


def _guarantee(instance: Instance) -> int:
    """Twice a trial's expected cost. For `some-to-some`, any two sets are one set to split."""
    sets = {frozenset({instance.fixed, *members} - {None}) for members in instance.sets}
    if instance.variant == "some-to-some":
        sets = {frozenset(one + other) for one, other in combinations(instance.sets, 2)}
    return math.ceil(2 * _expected_ratio(len(frozenset().union(*sets)), len(sets))) if sets else 1


def _keeps_each_step(instance: Instance) -> Seen:
    with mock.patch.object(shipped, "embed_and_round", wraps=shipped.embed_and_round) as watched:
        seen = keeps("tree-embedding", _guarantee, instance)
    if not seen.nontrivial:
        return seen
    graph, lengths, demands = watched.call_args.args[:3]
    require_relaxation(graph, lengths, demands, (best(instance).weight or 0) // numbered(instance).unit)
    cost = float(graph.weights.astype(float) @ lengths)

    rng = np.random.default_rng(chance(instance).getrandbits(32))
    fine, fine_lengths = _subdivided(graph, lengths)
    bound = _expected_cost_bound(fine, fine_lengths, demands) / cost
    within(bound, _expected_ratio(len(demands.candidates), len(demands.groups)), "the proof's bound", 1e-6)

    def failure() -> float:
        return not demands.hold(shipped.embed_and_round(graph, lengths, demands, rng, Work()))

    def ratio() -> float:
        return fine.weight(shipped.embed_and_round(fine, fine_lengths, demands, rng, Work())) / cost

    require_mean_within(failure, 1 / 4, "the share of trials that leave a set whole")
    require_mean_within(ratio, bound, "a trial's mean cost over that of the lengths")
    return seen


def require_relaxation(graph: Graph, lengths: Array, demands: Demands, bound: int) -> None:
    """The lengths give each set a spanning tree of 1, and cost no more than a bound on the optimum."""
    cost = float(graph.weights.astype(float) @ lengths)
    within(cost, _CONVERGED * bound, "the cost of the lengths")
    shortest = _shortest_spanning_tree(graph, lengths, demands)
    require(shortest >= 1 - 1e-6, f"a set has a spanning tree of length {shortest:.6g}, below 1")


def _shortest_spanning_tree(graph: Graph, lengths: Array, demands: Demands) -> float:
    """The least, over the sets, of the minimum spanning tree under shortest paths. By networkx."""
    metric: nx.Graph[int] = nx.empty_graph(graph.n)
    metric.add_weighted_edges_from(
        zip(graph.tails.tolist(), graph.heads.tolist(), lengths.tolist(), strict=True)
    )
    between = dict(nx.all_pairs_dijkstra_path_length(metric))

    def spanning(members: list[int]) -> float:
        closure: nx.Graph[int] = nx.Graph()
        closure.add_weighted_edges_from((u, v, between[u].get(v, 1)) for u, v in combinations(members, 2))
        return float(nx.minimum_spanning_tree(closure).size("weight"))

    return min(spanning(members.tolist()) for members in demands.groups)


def _expected_cost_bound(graph: Graph, lengths: Array, demands: Demands) -> float:
    """The analysis of Fakcharoenphol, Rao and Talwar, edge by edge.

    The radii have density 1 / (r ln 2) below 1. One that lies between the distances from a centre to the two
    ends parts them in the tree only if that centre comes first: for the j-th nearest, with probability 1/j.
    The ends are then at most 8r apart in the tree, which is cut at the rate 2 ln 4q.
    """
    slope = 8 * 2 * math.log(4 * len(demands.groups))

    def integral(radius: Array) -> Array:
        """Of min(1, slope * r) / (r ln 2), from 0 to the radius."""
        scaled = slope * radius
        return np.asarray((np.minimum(scaled, 1) + np.log(np.maximum(scaled, 1))) / math.log(2))

    distances = np.zeros((len(demands.candidates), graph.n))
    for row, centre in enumerate(demands.candidates):
        reach = Reach(graph, lengths, 1.0)
        reach.add(np.array([centre]))
        distances[row] = reach.distance
    near, far = np.sort([distances[:, graph.tails], distances[:, graph.heads]], axis=0)
    rank = 1 + near.argsort(axis=0).argsort(axis=0)
    return float(((integral(far) - integral(near)) / rank).sum(axis=0) @ graph.weights.astype(float))


def _subdivided(graph: Graph, lengths: Array) -> tuple[Graph, Array]:
    """Each edge as a path of pieces of its whole weight, ever shorter towards its ends."""
    rising = [2.0**-_HALVINGS, *(2.0**-power for power in range(_HALVINGS, 1, -1))]
    shares = np.array(rising + rising[::-1])
    inner = graph.n + np.arange(graph.m * (len(shares) - 1)).reshape(graph.m, -1)
    paths = np.column_stack([graph.tails, inner, graph.heads])
    weights = np.repeat(graph.weights, len(shares))
    fine = Graph(graph.n + inner.size, paths[:, :-1].ravel(), paths[:, 1:].ravel(), weights)
    return fine, np.outer(lengths, shares).ravel()


def _claim(variant: str, source: str) -> Claim:
    return sampled(
        f"ratio-tree-embedding-{variant}",
        source,
        f"tree-embedding is within O(log k log q) for {variant}: its lengths are a relaxation, and a trial "
        "is feasible with probability 3/4 at an expected cost within (16 / ln 2) H_k ln 4q of theirs.",
        varied(variant, min_nodes=4, max_sets=4, hard=0.2),
        _keeps_each_step,
        30,
        steered(variant),
    )


CLAIMS = [
    _claim("steiner-multicut", "Section 1.1"),
    _claim("some-to-some", "Theorem 6.2"),
    _claim("fixed-to-single", "Not in the paper"),
]
