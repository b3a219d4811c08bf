"""CKR-LP, LIFT-LP and UML-LP, which are one program on different lists, and rounding within a ratio."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from repcut.graph.expansion import expand
from repcut.graph.graph import Graph
from repcut.problem.weights import Weight
from repcut.runtime.jit import Array

from .._highs import PRECISION, Program, in_integers, scale_for, scaled
from ..common.allowance import CALL, Work, flow_cost
from .points import NOISE

Rounding = Callable[[Array, Generator], Array]

_FEWEST_TRIALS, _MOST_TRIALS = 20, 20_000


class Optimum(NamedTuple):
    points: Array
    bound: Fraction
    """At most the program's value, whatever the solver's errors."""


def _pivot_cost(graph: Graph, k: int) -> int:
    return CALL // 2 + k * graph.n // 2 + k * graph.m // 8


def program_cost(graph: Graph, k: int) -> int:
    """The work that `relax` is likely to take: about a pivot for each row."""
    return 50 * CALL + k * graph.n * _pivot_cost(graph, k)


def relax(graph: Graph, allowed: Array, work: Work) -> Optimum:
    """Minimise the weighted sum of half L1 distances, with node v on the face of the labels `allowed[:, v]`.

    The solver is given the dual, which has fewer rows: a flow for each label within half of each edge's
    weight, and for each node a gain that is at most its net outflow in every label that it may take.

    An expansion's weight is between the program's value and four times that. It sets the scale, and edges
    over a thousand times heavier are capped, so no spread of weights can drown the value in rounding error.
    """
    (k, n), m = allowed.shape, graph.m
    work.spend(3 * k * flow_cost(graph))
    labels = expand(graph, allowed.argmax(axis=0), allowed, work.check)
    points, ceiling = np.eye(k)[labels], graph.weight(labels)
    if ceiling == 0 or allowed.sum() == n:
        return Optimum(points, Fraction(ceiling))
    scale = scale_for(ceiling)
    weights = np.minimum(graph.weights.astype(object), 1024 * scale)
    half = np.tile(scaled(weights, scale) / 2, k)
    program = Program(
        np.concatenate([np.zeros(k * m), -np.ones(n)]),
        np.concatenate([-half, np.full(n, -np.inf)]),
        np.concatenate([half, np.full(n, np.inf)]),
    )
    row = np.where(allowed, np.cumsum(allowed).reshape(k, n) - 1, -1)
    rows = np.concatenate([row[:, graph.tails].ravel(), row[:, graph.heads].ravel(), row.ravel()])
    columns = np.concatenate([np.tile(np.arange(k * m), 2), np.tile(k * m + np.arange(n), k)])
    signs = np.concatenate([np.ones(k * m), -np.ones(k * m + k * n)])
    program.add_rows(np.zeros(allowed.sum()), rows[rows >= 0], columns[rows >= 0], signs[rows >= 0])
    values, duals = program.solve(work, _pivot_cost(graph, k))
    found = np.zeros((k, n))
    found[allowed] = np.where(duals < NOISE, 0, duals)
    sums = found.sum(axis=0)
    points[sums > 0] = (found[:, sums > 0] / sums[sums > 0]).T
    flows = in_integers(np.clip(values[: k * m], -half, half).reshape(k, m))
    gain = proved_by(graph, allowed, flows, weights * PRECISION // (2 * scale))
    return Optimum(points, Fraction(max(0, gain) * scale, PRECISION))


def proved_by(graph: Graph, allowed: Array, flows: Array, limits: Array) -> int:
    """The sum over nodes of the least net outflow among their labels, with flows clipped to half the weights.

    In any labelling, each node's outflow in its own label cancels along the edges that are not cut and
    sums to at most the weight of those that are. The same holds for fractional points, by linearity.
    """
    least = np.full(graph.n, 2 * sum(limits.tolist()) + 1, object)
    for may, flow in zip(allowed, flows, strict=True):
        flow, outflow = np.minimum(np.maximum(flow, -limits), limits), np.zeros(graph.n, object)
        np.add.at(outflow, graph.tails, flow)
        np.subtract.at(outflow, graph.heads, flow)
        least[may] = np.minimum(least[may], outflow[may])
    return int(sum(least.tolist()))


def round_within(
    graph: Graph, optimum: Optimum, rounding: Rounding, ratio: Weight, rng: Generator, work: Work
) -> Array:
    """The best of some roundings, repeated until it is within `ratio` of the bound.

    The trials are limited, in case a mixture's claim is false; the caller checks what was reached.
    """
    bound, integral = math.ceil(optimum.bound), optimum.points.max(axis=1).min() == 1
    best, least = optimum.points.argmax(axis=1), graph.total + 1
    for trial in range(1, _MOST_TRIALS):
        work.spend(4 * CALL + graph.m + optimum.points.size)
        labels = rounding(optimum.points, rng)
        if (weight := graph.weight(labels)) < least:
            best, least = labels, weight
        if integral or least == bound or (trial >= _FEWEST_TRIALS and least <= ratio * bound):
            break
    return np.asarray(best)
