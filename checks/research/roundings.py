"""A rounding scheme as the search sees it: the probability that it cuts each edge."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, partial
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from repcut import approx
from repcut.approx.common.label_lists import Lists
from repcut.graph.flow import Check
from repcut.problem.errors import InputError, show, suggest
from repcut.problem.instance import Instance, numbered
from repcut.runtime.jit import Array

from .separation import Point, Points, parted, parted_by, simple_fractions

Sampler = Callable[[Array, Generator], Any]
Probability = Callable[[Point, Point], Any]

NAMED: dict[str, Any] = {
    "sharma-vondrak": approx.SHARMA_VONDRAK,
    "golden": approx.GOLDEN,
    "four-thirds": approx.FOUR_THIRDS,
    "kleinberg-tardos": approx.kleinberg_tardos,
    "exponential-clocks": approx.exponential_clocks,
    "calinescu-karloff-rabani": approx.calinescu_karloff_rabani,
    "printed": approx.printed.mixed,
}

_DRAWS_TO_SEARCH, _DRAWS_TO_REPORT = 1000, 20_000
_STANDARD_ERRORS = 4


class Expectation(NamedTuple):
    mean: Fraction
    margin: float | None = None
    """None when the mean is exact."""


class Rounding(ABC):
    @abstractmethod
    def probabilities(self, instance: Instance, point: Array, check: Check) -> Array:
        """The probability that each edge is cut, in floating point."""

    @abstractmethod
    def expected_cut(self, instance: Instance, points: Points) -> Expectation: ...


class ByProbability(Rounding):
    """A scheme whose probability of parting two points is known exactly."""

    def __init__(self, probability: Probability) -> None:
        @lru_cache(maxsize=100_000)
        def checked(x: Point, y: Point) -> Fraction:
            with _blaming("the probability"):
                value = probability(x, y)
            if not isinstance(value, Rational) or not 0 <= Fraction(value) <= 1:
                raise InputError(f"a probability must be an int or a Fraction from 0 to 1, not {show(value)}")
            return Fraction(value)

        self._probability = checked

    def probabilities(self, instance: Instance, point: Array, check: Check) -> Array:
        form, points = numbered(instance), list(map(simple_fractions, point.tolist()))
        found = []
        for u, v in zip(form.tails, form.heads, strict=True):
            check()
            found.append(self._probability(points[u], points[v]))
        return np.array(found, float)

    def expected_cut(self, instance: Instance, points: Points) -> Expectation:
        form = numbered(instance)
        edges = zip(form.tails, form.heads, form.weights, strict=True)
        terms = (weight * self._probability(points[u], points[v]) for u, v, weight in edges if weight)
        return Expectation(sum(terms, Fraction(0)))


class BySampling(Rounding):
    """A scheme that can only be run. Every estimate takes fresh draws."""

    def __init__(self, sampler: Sampler, seed: int) -> None:
        self._sampler, self._rng = sampler, np.random.default_rng([seed, 1])

    def probabilities(self, instance: Instance, point: Array, check: Check) -> Array:
        return np.asarray(self._cuts(instance, point, _DRAWS_TO_SEARCH, check).mean(axis=0))

    def expected_cut(
        self, instance: Instance, points: Points, draws: int = 4 * _DRAWS_TO_SEARCH
    ) -> Expectation:
        cuts = self._cuts(instance, np.array(points, float), draws)
        weights = numbered(instance).weights
        total = sum(weight * times for weight, times in zip(weights, cuts.sum(axis=0).tolist(), strict=True))
        spread = float(np.std(cuts @ np.array(weights, float), ddof=1))
        return Expectation(Fraction(total, draws), _STANDARD_ERRORS * spread / math.sqrt(draws))

    def final_estimate(self, instance: Instance, points: Points) -> Expectation:
        return self.expected_cut(instance, points, _DRAWS_TO_REPORT)

    def _cuts(self, instance: Instance, point: Array, draws: int, check: Check = lambda: None) -> Array:
        """A row for each draw, that marks the edges cut."""
        form = numbered(instance)
        allowed = Lists.of(form).table()
        drawn = []
        for _ in range(draws):
            check()
            with _blaming("the rounding"):
                drawn.append(np.array(self._sampler(point.copy(), self._rng)))
        well_formed = all(each.shape == (form.n,) and each.dtype.kind in "iu" for each in drawn)
        if not well_formed or not np.isin(labels := np.array(drawn), range(len(allowed))).all():
            raise InputError(f"the rounding must give each node an integer from 0 to {len(allowed) - 1}")
        for draw, node in np.argwhere(~allowed[labels, np.arange(form.n)])[:1].tolist():
            raise InputError(
                f"the rounding gave {show(instance.nodes[node])}, at {point[node].tolist()}, the column "
                f"{labels[draw, node]}, which that node may not take"
            )
        return np.asarray(labels[:, form.tails] != labels[:, form.heads])


@contextmanager
def _blaming(what: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise InputError(f"{what} raised {show(error)}") from error


def rounding_for(scheme: object, probability: Probability | None, seed: int) -> Rounding | None:
    """What the arguments of `worst_case` mean. None asks for the integrality gap."""
    if probability is not None:
        if scheme is not None:
            raise InputError("give a rounding or its probability, not both")
        if not callable(probability):
            raise InputError(f"the probability must be a function of two points, not {show(probability)}")
        return ByProbability(probability)
    if scheme is None:
        return None
    if isinstance(scheme, str):
        if scheme not in NAMED:
            hint = suggest(scheme, NAMED) or f"; the roundings are {', '.join(NAMED)}"
            raise InputError(f"unknown rounding {show(scheme)}{hint}")
        scheme = NAMED[scheme]
    if isinstance(scheme, approx.Mixture):
        return ByProbability(partial(parted_by, scheme))
    if not callable(scheme):
        raise InputError(
            f"a rounding is a name, a Mixture or a function of points and rng, not {show(scheme)}"
        )
    known = probability_of_shipped(scheme)
    return BySampling(scheme, seed) if known is None else ByProbability(known)


def probability_of_shipped(sampler: Sampler) -> Probability | None:
    """For a scheme of `repcut.approx` or its printed form, with any density or mixture bound by `partial`."""
    function, options = sampler, {}
    if isinstance(sampler, partial) and not sampler.args:
        function, options = sampler.func, sampler.keywords
    name = getattr(function, "__name__", "")
    printed = function is getattr(approx.printed, name, None) and name in approx.printed.__all__
    if not printed and function is not getattr(approx, name, None):
        return None
    if name == "mixed":
        mixture = options.get("mixture", approx.SHARMA_VONDRAK)
        if not isinstance(mixture, approx.Mixture):
            raise InputError(f"expected a repcut.approx.Mixture, not {show(mixture)}")
        return partial(parted_by, mixture, printed=printed)
    scheme = name.replace("_", "-")
    if "threshold" in scheme:
        if not isinstance(options.get("density"), approx.Density):
            raise InputError(f"{name} needs a Density: pass functools.partial({name}, density=...)")
        return partial(parted, scheme, density=options["density"], printed=printed)
    return partial(parted, scheme, printed=printed) if scheme in NAMED and not options else None
