"""The LP relaxation of the labelling model."""

import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance, Node, numbered


@dataclass(frozen=True)
class Relaxation:
    """An optimal solution of the LP relaxation, in floating point.

    Attributes:
        value: the LP's optimum, or infinity when the LP is infeasible.
        points: each node's share of each label. Empty when the LP is infeasible.
    """

    value: float
    points: Mapping[Node, tuple[float, ...]]


def lp_relaxation(instance: Instance, *, backend: str = "highs") -> Relaxation:
    """Solve the model of the method `ilp` with its variables in [0, 1].

    For `all-to-all` this is the relaxation of Călinescu, Karloff and Rabani, and for `lifted-cut` the
    paper's LIFT-LP. Where representatives are free its value is often near 0, and it can be feasible when
    the instance is not. The value is a solver's word: it does not resolve weights below about 10^-12 of
    the heaviest.

    Args:
        backend: "highs" or "cbc".

    Raises:
        InputError: for an unknown back end, a value beyond the range of floats, or a back end that fails.
    """
    from .ilp.process import Job, submit

    form = numbered(instance)
    if backend not in ("highs", "cbc"):
        raise InputError(f"unknown backend {show(backend)}; the backends are highs and cbc")
    step = max(form.units, default=0) // 10**12 + 1
    heard: dict[str, Any] = {}
    submit(Job(form, [weight // step for weight in form.units], backend, relaxed=True), heard.__setitem__)
    cost, points = heard["relaxation"]
    if cost == math.inf:
        return Relaxation(math.inf, {})
    value = Fraction(max(0.0, cost)) * step * form.unit
    if value > sys.float_info.max:
        raise InputError("the relaxation's value is too large for a float; scale the weights down")
    shares = (tuple(min(1.0, max(0.0, share)) for share in point) for point in points)
    return Relaxation(float(value), dict(zip(instance.nodes, shares, strict=True)))
