"""The densities from which Algorithms 4 to 6 draw their thresholds, as exact data."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from repcut.problem.errors import InputError, show


def exact_number(value: object) -> Fraction:
    """The exact number that an int, a Fraction, a string or a float's shortest decimal means."""
    try:
        return Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{show(value)} is not a number") from None


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple)


def _evaluate(coefficients: Sequence[Any], u: Any) -> Any:
    """A polynomial at u, by Horner's rule."""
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
        return (-_evaluate([0, *raised], self.start), *raised)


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
        if not all(is_list(piece) and len(piece) == 2 and is_list(piece[1]) for piece in pieces):
            raise InputError("each piece of a density must be (end, coefficients)")
        ends = [exact_number(end) for end, _ in pieces]
        built = tuple(
            Piece(start, end, tuple(map(exact_number, coefficients)))
            for start, end, (_, coefficients) in zip([Fraction(0), *ends], ends, pieces, strict=False)
        )
        if not built or ends[-1] > 1 or any(piece.start >= piece.end for piece in built):
            raise InputError("the ends of a density's pieces must rise from above 0 to at most 1")
        for start, end, coefficients in built:
            if any(_evaluate(coefficients, start + (end - start) * step / 32) < 0 for step in range(33)):
                raise InputError(f"the density is negative between {start} and {end}")
        total = sum(_evaluate(piece.antiderivative(), piece.end) for piece in built)
        if total <= 0:
            raise InputError("a density must be positive somewhere")
        vars(self).update(pieces=built, total=total)

    def __hash__(self) -> int:
        return hash(self.total)  # far quicker than all the pieces, and densities key a busy cache

    def pdf(self, u: Any) -> Any:
        """The density at u: exact for a Fraction."""
        piece = next((piece for piece in self.pieces if 0 <= u <= piece.end), None)
        return Fraction(0) if piece is None else _evaluate(piece.coefficients, u) / self.total

    def cdf(self, u: Any) -> Any:
        """The probability of a threshold up to u: exact for a Fraction."""
        begun = [piece for piece in self.pieces if piece.start < u]
        return sum(_evaluate(piece.antiderivative(), min(u, piece.end)) for piece in begun) / self.total

    @cached_property
    def _in_floats(self) -> tuple[list[float], list[tuple[float, float, list[float]]]]:
        """The probability up to each piece's start, and each piece with its share of the distribution."""
        masses = [_evaluate(piece.antiderivative(), piece.end) / self.total for piece in self.pieces]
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
        low, high, share = shares[index]
        wanted = p - below[index]
        if len(share) == 2 and share[1] > 0:  # a uniform piece
            return min(high, low + wanted / share[1])
        for _ in range(48):
            middle = (low + high) / 2
            if _evaluate(share, middle) < wanted:
                low = middle
            else:
                high = middle
        return high
