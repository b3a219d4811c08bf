"""Threshold densities and mixtures of rounding schemes, as exact data."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from repcut.problem.errors import InputError, show

CLOCK_SCHEMES = ("kleinberg-tardos", "exponential-clocks")
THRESHOLD_SCHEMES = ("single-threshold", "descending-thresholds", "independent-thresholds")


def _number(value: object) -> Fraction:
    """The exact number that an int, a Fraction, a string or a float's shortest decimal means."""
    try:
        return Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{show(value)} is not a number") from None


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple)


def _value(coefficients: Sequence[Any], u: Any) -> Any:
    total = 0
    for coefficient in reversed(coefficients):
        total = total * u + coefficient
    return total


class Piece(NamedTuple):
    """The polynomial `coefficients[0] + coefficients[1] * u + ...` on the interval (start, end]."""

    start: Fraction
    end: Fraction
    coefficients: tuple[Fraction, ...]

    def antiderivative(self) -> tuple[Fraction, ...]:
        """The coefficients of the integral from `start` to u."""
        raised = [c / power for power, c in enumerate(self.coefficients, 1)]
        return (-_value([0, *raised], self.start), *raised)


@dataclass(frozen=True, init=False)
class Density:
    """A probability density on [0, 1], proportional to a piecewise polynomial g.

    Each argument is a piece `(end, coefficients)`, with the constant term first. The first piece starts at
    0 and the density is 0 beyond the last, so `Density(("6/11", [1]))` is uniform on [0, 6/11].

    Attributes:
        pieces: g, as `(start, end, coefficients)` in Fractions.
        total: the integral of g. The density is `g / total`.
    """

    pieces: tuple[Piece, ...]
    total: Fraction

    def __init__(self, *pieces: tuple[object, Sequence[object]]) -> None:
        if not all(_is_list(piece) and len(piece) == 2 and _is_list(piece[1]) for piece in pieces):
            raise InputError("each piece of a density must be (end, coefficients)")
        ends = [_number(end) for end, _ in pieces]
        built = tuple(
            Piece(start, end, tuple(map(_number, coefficients)))
            for start, end, (_, coefficients) in zip([Fraction(0), *ends], ends, pieces, strict=False)
        )
        if not built or ends[-1] > 1 or any(piece.start >= piece.end for piece in built):
            raise InputError("the ends of a density's pieces must rise from above 0 to at most 1")
        for start, end, coefficients in built:
            if any(_value(coefficients, start + (end - start) * step / 32) < 0 for step in range(33)):
                raise InputError(f"the density is negative between {start} and {end}")
        total = sum(_value(piece.antiderivative(), piece.end) for piece in built)
        if total <= 0:
            raise InputError("a density must be positive somewhere")
        vars(self).update(pieces=built, total=total)

    def pdf(self, u: Any) -> Any:
        """The density at u: exact for a Fraction."""
        piece = next((piece for piece in self.pieces if 0 <= u <= piece.end), None)
        return Fraction(0) if piece is None else _value(piece.coefficients, u) / self.total

    def cdf(self, u: Any) -> Any:
        """The probability of a threshold up to u: exact for a Fraction."""
        begun = [piece for piece in self.pieces if piece.start < u]
        return sum(_value(piece.antiderivative(), min(u, piece.end)) for piece in begun) / self.total

    @cached_property
    def _in_floats(self) -> tuple[list[float], list[tuple[float, float, list[float]]]]:
        """The probability up to each piece's start, and each piece with its share of the distribution."""
        masses = [_value(piece.antiderivative(), piece.end) / self.total for piece in self.pieces]
        shares = [
            (float(piece.start), float(piece.end), [float(c / self.total) for c in piece.antiderivative()])
            for piece in self.pieces
        ]
        return [0.0, *map(float, accumulate(masses[:-1]))], shares

    def quantile(self, p: float) -> float:
        """The least u with `cdf(u) >= p`, in floating point."""
        if p <= 0:
            return 0.0
        below, shares = self._in_floats
        index = bisect_left(below, p) - 1
        (low, high, share), p = shares[index], p - below[index]
        if len(share) == 2 and share[1] > 0:
            return min(high, low + p / share[1])
        for _ in range(48):
            middle = (low + high) / 2
            low, high = (middle, high) if _value(share, middle) < p else (low, middle)
        return high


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
        if not all(_is_list(share) and len(share) in (2, 3) for share in shares):
            raise InputError("each share of a mixture must be (probability, scheme), with any density after")
        built = tuple(Share(_number(probability), *rest) for probability, *rest in shares)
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
        if _number(ratio) < 1:
            raise InputError(f"a mixture's ratio must be at least 1, not {show(ratio)}")
        vars(self).update(shares=built, ratio=_number(ratio))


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
"""Algorithm 7 with the constants of Sharma and Vondrák."""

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
"""The (3 + √5)/4 mixture, with √5 taken to twelve decimals and the ratio rounded up to cover that."""
