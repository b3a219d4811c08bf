"""Algorithm 7: a random choice among rounding schemes. A mixture is exact data."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from numpy.random import Generator
from numpy.typing import ArrayLike

from repcut.problem.errors import InputError, show
from repcut.runtime.jit import Array

from .densities import Density, exact_number, is_list
from .kleinberg_tardos_algorithm_1 import exponential_clocks, kleinberg_tardos
from .thresholds_algorithms_4_to_6 import descending_thresholds, independent_thresholds, single_threshold

CLOCK_SCHEMES = ("kleinberg-tardos", "exponential-clocks")
THRESHOLD_SCHEMES = ("single-threshold", "descending-thresholds", "independent-thresholds")


class Share(NamedTuple):
    """One scheme of a mixture."""

    probability: Fraction
    scheme: str
    density: Density | None = None


@dataclass(frozen=True, init=False)
class Mixture:
    """A random choice among rounding schemes.

    Args:
        shares: each is `(probability, scheme)` for `kleinberg-tardos` or `exponential-clocks`, or
            `(probability, scheme, density)` for `single-threshold`, `descending-thresholds` or
            `independent-thresholds`. The probabilities sum to exactly 1.
        ratio: the claim that two points are parted with probability at most this times their distance.
    """

    shares: tuple[Share, ...]
    ratio: Fraction

    def __init__(self, *shares: tuple[Any, ...], ratio: object) -> None:
        if not all(is_list(share) and len(share) in (2, 3) for share in shares):
            raise InputError("each share of a mixture must be (probability, scheme), with any density after")
        built = tuple(Share(exact_number(probability), *rest) for probability, *rest in shares)
        for _, scheme, density in built:
            if scheme not in CLOCK_SCHEMES + THRESHOLD_SCHEMES:
                known = ", ".join(CLOCK_SCHEMES + THRESHOLD_SCHEMES)
                raise InputError(f"unknown rounding scheme {show(scheme)}; the schemes are {known}")
            if scheme in THRESHOLD_SCHEMES and not isinstance(density, Density):
                raise InputError(f"{scheme} needs a Density")
            if scheme in CLOCK_SCHEMES and density is not None:
                raise InputError(f"{scheme} takes no density")
        if sum(share.probability for share in built) != 1 or any(share.probability < 0 for share in built):
            raise InputError("a mixture's probabilities must be from 0 up and sum to 1")
        if exact_number(ratio) < 1:
            raise InputError(f"a mixture's ratio must be at least 1, not {show(ratio)}")
        vars(self).update(shares=built, ratio=exact_number(ratio))


_UNIFORM = Density(("6/11", [1]))

SHARMA_VONDRAK = Mixture(
    ("0.31052", "kleinberg-tardos"),
    (
        "0.305782",
        "single-threshold",
        Density(
            ("0.23", ["0", "0.14957", "-0.0478", "0.45"]),
            ("6/11", ["-0.00484", "0.1995", "-0.1067", "0.158"]),
            ("0.61", ["0.47639", "0.21685", "-0.02388", "-0.021"]),
            ("0.77", ["0.47368", "0.2816", "-0.18365", "0.079"]),
            ("1", ["0.32195", "0.75", "-0.6476", "0.2239"]),
        ),
    ),
    ("0.015338", "descending-thresholds", _UNIFORM),
    ("0.36836", "independent-thresholds", _UNIFORM),
    ratio="1.2965",
)
"""Sharma and Vondrák's constants for Algorithm 7. The paper omits them; these are from a secondary source."""

FOUR_THIRDS = Mixture(
    ("2/3", "kleinberg-tardos"), ("1/3", "single-threshold", Density((1, [0, 2]))), ratio="4/3"
)
"""The mixture of Buchbinder, Naor and Schwartz."""

_ROOT_5 = Fraction(math.isqrt(5 * 10**24), 10**12)
_CLOCKS, _BREAK = (5 + 3 * _ROOT_5) / 20, _ROOT_5 - 2

GOLDEN = Mixture(
    (_CLOCKS, "kleinberg-tardos"),
    (1 - _CLOCKS, "single-threshold", Density((_BREAK, [0, 1]), (1, [_BREAK / 2, "1/2"]))),
    ratio="1.30902",
)
"""Sharma and Vondrák's (3 + √5)/4 mixture, with √5 to twelve decimals and the ratio rounded up for that."""


Schemes = Mapping[str, Callable[..., Array]]

_SCHEMES: Schemes = {
    "kleinberg-tardos": kleinberg_tardos,
    "exponential-clocks": exponential_clocks,
    "single-threshold": single_threshold,
    "descending-thresholds": descending_thresholds,
    "independent-thresholds": independent_thresholds,
}


def round_by_one_of(schemes: Schemes, points: ArrayLike, rng: Generator, mixture: Mixture) -> Array:
    """Draw one of the mixture's shares, and round by the function that `schemes` has for it."""
    left = rng.random()
    for share in mixture.shares:
        left -= float(share.probability)
        if left < 0:
            break
    scheme = schemes[share.scheme]
    return scheme(points, rng) if share.density is None else scheme(points, rng, share.density)


def mixed(points: ArrayLike, rng: Generator, mixture: Mixture = SHARMA_VONDRAK) -> Array:
    """Algorithm 7, repaired: round by a scheme drawn from a mixture.

    Two points are parted with probability at most `mixture.ratio` times their distance (Theorem 3.1).
    """
    return round_by_one_of(_SCHEMES, points, rng, mixture)
