"""The counterexample to Theorem 3.1 as printed, in exact arithmetic and without an LP solver.

`families.ladder(n)` has a node for each triple that sums to n. The triples over n are an optimum of LIFT-LP,
as flows of equal value show. They are its only optimum. On an edge along which a coordinate stays the same,
that label's flow is strictly within its limit, so in every optimum the coordinate stays the same there too.
Each coordinate is then a function of the triple's own; the three sum to 1, so they rise in equal steps; and
each starts from 0, by the lists or at the terminals.
"""

from __future__ import annotations

from fractions import Fraction
from functools import partial

import numpy as np

from repcut import approx
from repcut.approx.common.label_lists import Lists
from repcut.approx.rounding.simplex_lp import proved_by
from repcut.graph.expansion import expand
from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, Node, numbered
from repcut.problem.verify import verify
from repcut.runtime.jit import Array

from .. import families
from ..research.roundings import ByProbability
from ..research.separation import parted_by

_HEAVY = 20_000


def printed_ratio(side: int) -> Fraction:
    """Algorithm 7's expected cut at the LP's only optimum, over a feasible cut: at most its true ratio."""
    instance = families.ladder(side)
    triple_of: dict[Node, tuple[int, ...]] = {
        node: triple for triple, node in families._triangle(side).items()
    }
    triples = np.array([triple_of[node] for node in instance.nodes])
    graph, allowed = Graph.of(numbered(instance)), Lists.of(numbered(instance)).table()
    if not _is_only_optimum(graph, allowed, triples, side):
        raise ArithmeticError("the flows do not prove that the ladder's triples are the LP's only optimum")
    points = tuple(tuple(Fraction(x, side) for x in triple) for triple in triples.tolist())
    as_printed = ByProbability(partial(parted_by, approx.SHARMA_VONDRAK, printed=True))
    expected = as_printed.expected_cut(instance, points).mean
    return expected / _weight_of_a_cut(instance, expand(graph, allowed.argmax(axis=0), allowed))


def _is_only_optimum(graph: Graph, allowed: Array, triples: Array, side: int) -> bool:
    """Flows are counted in quarters, so an edge's limit is twice its weight. Each edge has length 1/side."""
    tails, heads = triples[graph.tails].T, triples[graph.heads].T
    limits, stays = 2 * graph.weights, tails == heads
    flows = np.where(stays, _flows_along_lines(graph, tails, heads, side), limits * np.sign(tails - heads))
    on_their_faces = not triples[~allowed.T].any()
    strict = bool((np.abs(flows) < limits)[stays].all())
    value = Fraction(proved_by(graph, allowed, flows.astype(object), limits.astype(object)), 4)
    return on_their_faces and strict and value == Fraction(graph.total, side)


def _flows_along_lines(graph: Graph, tails: Array, heads: Array, side: int) -> Array:
    """For each edge, the flow from tail to head of the label whose coordinate stays the same.

    It runs up the rungs, in from the ends of the upper rail to the rungs, and out from the rungs to the
    terminals. The light grid sends a little more to the terminals from each node between them.
    """
    heavy = 2 * _HEAVY * (graph.weights // _HEAVY)
    upwards = heads[2] - tails[2]
    towards_first = heads[0] - tails[0]
    off_centre = (tails[0] - tails[1] + heads[0] - heads[1]) // 2
    beyond_rungs = np.minimum(tails[:2], heads[:2]).min(axis=0) < 7 * side // 33
    outwards = heavy * beyond_rungs * np.sign(off_centre)
    level = towards_first * np.where(tails[2] == 0, outwards + 3 * off_centre, -outwards)
    return np.asarray(np.where(upwards == 0, level, heavy * upwards))


def _weight_of_a_cut(instance: Instance, labels: Array) -> Fraction:
    label = dict(zip(instance.nodes, labels.tolist(), strict=True))
    verdict = verify(instance, [(u, v) for u, v, _ in instance.edges if label[u] != label[v]])
    if not verdict:
        raise ArithmeticError(f"the cut to compare with is not feasible: {verdict.reason}")
    return Fraction(verdict.weight)
