"""An instance's gap or expected ratio, in exact arithmetic. Floats only suggest the LP's solution."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from repcut.approx.common.allowance import Work
from repcut.approx.common.label_lists import Lists
from repcut.approx.rounding.simplex_lp import Optimum, proved_by, relax
from repcut.front_door import solve
from repcut.graph.flow import Check
from repcut.graph.graph import Graph
from repcut.problem.instance import Instance, numbered
from repcut.problem.result import Result
from repcut.problem.weights import Weight, simplest
from repcut.runtime.jit import Array
from repcut.runtime.run import Run, Stop

from ..generating.oracle import finished
from .roundings import Rounding
from .separation import Points, distance, simple_fractions

_RESOLUTION = 10**6


class Confirmed(NamedTuple):
    instance: Instance
    ratio: Weight
    solution: Result
    lp_value: Weight
    points: Points


def whole_numbers(weights: Array) -> list[int]:
    """Integers in the same proportions: exactly, if those are simple fractions, and otherwise nearly."""
    values = (weights / (weights.max() or 1)).tolist()
    fractions = [Fraction(value).limit_denominator(_RESOLUTION // 10) for value in values]
    multiple = math.lcm(*(fraction.denominator for fraction in fractions))
    return [round(value * min(multiple, _RESOLUTION)) for value in values]


def optimum_of(instance: Instance, run: Run) -> Result:
    """A cut that `exact` has proved optimal, within the run's time."""
    result = finished(solve(instance, time_limit=None if run.remaining == math.inf else run.remaining))
    if result.status != "optimal":
        raise Stop
    return result


def confirm(
    instance: Instance, solution: Result, check: Check | None = None, rounding: Rounding | None = None
) -> Confirmed | None:
    """The gap, or the rounding's expected cut over the optimum; None if it cannot be had exactly."""
    if not solution.weight or (lp := exact_relaxation(instance, check)) is None:
        return None
    points, value = lp
    if rounding is None:
        ratio = Fraction(solution.weight, value)
    else:
        ratio = Fraction(rounding.expected_cut(instance, points).mean, solution.weight)
    return Confirmed(instance, simplest(ratio), solution, value, points)


def exact_relaxation(instance: Instance, check: Check | None = None) -> tuple[Points, Weight] | None:
    """The point of `approx.relaxation` in fractions, and its value, if a dual of equal value proves it."""
    form = numbered(instance)
    graph, allowed = Graph.of(form), Lists.of(form).table()
    optimum = relax(graph, allowed, Work(check))
    points = tuple(map(simple_fractions, optimum.points.tolist()))
    if any(sum(point) != 1 for point in points) or optimum.points[~allowed.T].any():
        return None
    edges = zip(form.tails, form.heads, form.units, strict=True)
    value = sum((weight * distance(points[u], points[v]) for u, v, weight in edges if weight), Fraction(0))
    return (points, simplest(value * form.unit)) if _dual_value(graph, allowed, optimum) == value else None


def _dual_value(graph: Graph, allowed: Array, optimum: Optimum) -> Fraction:
    """The bound that the solver's flows prove, once each is taken for the simple fraction nearest to it."""
    if optimum.flows is None:
        return optimum.bound
    flows = simple_fractions(flow * optimum.flow_unit for flow in optimum.flows.ravel().tolist())
    multiple = math.lcm(*{flow.denominator for flow in flows})
    whole = np.array([int(2 * multiple * flow) for flow in flows], object).reshape(optimum.flows.shape)
    return Fraction(proved_by(graph, allowed, whole, graph.weights.astype(object) * multiple), 2 * multiple)
