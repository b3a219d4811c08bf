"""The exact probability that a rounding scheme gives two points different labels.

It is derived from the algorithms' text and shares no code with `repcut.approx`, whose samplers are tested
against it. In the threshold schemes, the first label to claim either point decides: the points are parted
when it claims only one, unless it is the last label and the other point is left over to it as well.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import prod

from repcut.approx import Density, Mixture

Point = Sequence[Fraction]
Points = tuple[tuple[Fraction, ...], ...]
Levels = list[tuple[Fraction, Fraction]]
"""For each label with a threshold, the probability that it would claim the one point, and the other."""

_ZERO, _ONE = Fraction(0), Fraction(1)


def simple_fractions(values: Iterable[float | Fraction]) -> tuple[Fraction, ...]:
    """The fractions that a solver's numbers most likely stand for."""
    return tuple(map(_simple_fraction, values))


@lru_cache(maxsize=4096)
def _simple_fraction(value: float | Fraction) -> Fraction:
    return Fraction(value).limit_denominator(2000)


def distance(x: Point, y: Point) -> Fraction:
    return sum((abs(a - b) for a, b in zip(x, y, strict=True)), _ZERO) / 2


def parted(
    scheme: str, x: Point, y: Point, density: Density | None = None, printed: bool = False
) -> Fraction:
    """With `printed`, the last label has no threshold, as in the paper."""
    if density is None:
        pairs = list(zip(x, y, strict=True))
        if scheme == "calinescu-karloff-rabani":
            return _one_threshold_each(pairs[:-1]) if printed else _one_threshold_for_all(pairs[:-1])
        return {"kleinberg-tardos": _kleinberg_tardos, "exponential-clocks": _clocks}[scheme](pairs)
    levels = [(_level(density, a), _level(density, b)) for a, b in zip(x, y, strict=True)]
    if printed:
        levels[-1] = (_ZERO, _ZERO)
    one_way = _THRESHOLDS[scheme]
    return one_way(levels) + one_way([(b, a) for a, b in levels])


def parted_by(mixture: Mixture, x: Point, y: Point, printed: bool = False) -> Fraction:
    return sum((p * parted(scheme, x, y, density, printed) for p, scheme, density in mixture.shares), _ZERO)


@lru_cache(maxsize=1024)
def _level(density: Density, u: Fraction) -> Fraction:
    return Fraction(density.cdf(u))


def _kleinberg_tardos(pairs: Levels) -> Fraction:
    """The first round to claim a point claims both, or claims one and the other takes that label later."""
    return 1 - sum(min(a, b) * (1 + abs(a - b)) for a, b in pairs) / sum(map(max, pairs), _ZERO)


def _clocks(pairs: Levels) -> Fraction:
    rates = [sum((max(c / a, d / b) for c, d in pairs), _ZERO) for a, b in pairs if a and b]
    return 1 - sum((1 / rate for rate in rates), _ZERO)


def _one_threshold_each(pairs: Levels) -> Fraction:
    total = _ZERO
    for order in (pairs, pairs[::-1]):
        for place, (a, b) in enumerate(order):
            total += abs(a - b) * prod((1 - max(c, d) for c, d in order[:place]), start=_ONE)
    return total / 2


def _one_threshold_for_all(pairs: Levels) -> Fraction:
    total = _ZERO
    for order in (pairs, pairs[::-1]):
        claimed = _ZERO
        for a, b in order:
            total += max(_ZERO, max(a, b) - max(min(a, b), claimed))
            claimed = max(claimed, a, b)
    return total / 2


def _single(levels: Levels) -> Fraction:
    """The probability that a label claims the first point, while the second waits for another."""
    total = _ZERO
    for low, high in pairwise(sorted({_ZERO, *(level for pair in levels for level in pair)})):
        alone = sum(a >= high > b for a, b in levels)
        left_over = levels[-1][0] >= high and all(b < high for _, b in levels)
        claiming = sum(a >= high or b >= high for a, b in levels)
        total += (high - low) * Fraction(alone - left_over, claiming)
    return total


def _independent(levels: Levels) -> Fraction:
    """A random order is a uniform time t for each label."""
    total = _ZERO
    for i, (a, b) in enumerate(levels):
        if a > b:
            others = levels[:i] + levels[i + 1 :]
            total += (a - b) * _integral(lambda t, c, d: 1 - t * max(c, d), others, (_ZERO, _ONE))
            if i == len(levels) - 1:
                total -= (a - b) * _integral(
                    lambda t, c, d: 1 - d - t * max(_ZERO, c - d), others, (_ZERO, _ONE)
                )
    return total


def _descending(levels: Levels) -> Fraction:
    """A label whose threshold is at level s comes after those whose thresholds are higher."""
    total = _ZERO
    for i, (a, b) in enumerate(levels):
        if a > b:
            others = levels[:i] + levels[i + 1 :]
            knots = sorted({level for pair in levels for level in pair if b <= level <= a})
            total += _integral(lambda s, c, d: 1 - max(_ZERO, max(c, d) - s), others, knots)
            if i == len(levels) - 1:
                total -= _integral(lambda s, c, d: 1 - d - max(_ZERO, c - max(s, d)), others, knots)
    return total


def _integral(
    factor: Callable[[Fraction, Fraction, Fraction], Fraction], others: Levels, knots: Iterable[Fraction]
) -> Fraction:
    """The integral of a product with a factor for each other label, each linear between two knots."""
    total = _ZERO
    for low, high in pairwise(knots):
        product = [_ONE]
        for c, d in others:
            start = factor(low, c, d)
            rise = factor(high, c, d) - start
            product = [
                p * start + q * rise for p, q in zip([*product, _ZERO], [_ZERO, *product], strict=True)
            ]
        total += (high - low) * sum((c / power for power, c in enumerate(product, 1)), _ZERO)
    return total


_THRESHOLDS = {
    "single-threshold": _single,
    "independent-thresholds": _independent,
    "descending-thresholds": _descending,
}
