"""Each shipped mixture's cut density is at most its ratio, for any number of labels.

An edge of type (i, j) lies at a point with coordinates u <= v in places i and j. Lemmas B.1-B.3 bound its
density under each scheme, by cases on the largest other coordinate. As long as no density is negative,
their bounds are greatest when that coordinate is small, except that Lemma B.1's jumps where it passes b.
So two cases cover all: it is small, or it is just above b, and so above u and v.

Between the densities' break points the mixed bound is a polynomial in u and v, apart from e^-a, which is
replaced by a Taylor polynomial on the safe side.
"""

from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement, pairwise
from math import factorial
from typing import NamedTuple

from repcut import approx

from .outcome import Refuted, Unknown
from .polynomials import Point, Polynomial, clip, positive_point
from .prover import Prover

_DEGREE = 12
"""Even. For a >= 0 the Taylor polynomials of e^-a with even degree lie above it, and the odd ones below."""


class Coordinate(NamedTuple):
    """A variable that stays between two neighbouring break points, the upper of which is `end`."""

    value: Polynomial
    end: Fraction

    def pdf(self, density: approx.Density) -> Polynomial:
        piece = next((piece for piece in density.pieces if self.end <= piece.end), None)
        return Polynomial.of(0) if piece is None else self.value.into(piece.coefficients) / density.total

    def cdf(self, density: approx.Density) -> Polynomial:
        piece = next((piece for piece in density.pieces if self.end <= piece.end), None)
        if piece is None:
            return Polynomial.of(1)
        before: Fraction = density.cdf(piece.start)
        return self.value.into(piece.antiderivative()) / density.total + before


def _cutoff(density: approx.Density) -> Fraction:
    first, *rest = density.pieces
    if rest or any(first.coefficients[1:]) or 2 * first.end < 1:
        raise Unknown("Lemma B.1 is applied only to thresholds uniform on [0, b], with b >= 1/2")
    return first.end


def _independent(xi: approx.Density, u: Coordinate, v: Coordinate, other: Fraction | None) -> Polynomial:
    """Lemma B.1, with its misprints corrected. As b >= 1/2, at most one coordinate exceeds it."""
    b, both = _cutoff(xi), u.value + v.value
    if other is not None:
        return 1 / b - both / (6 * b * b)
    a = (1 - both) / b

    def tail(degree: int, skipped: int) -> Polynomial:
        """The Taylor polynomial of e^-a without its first terms, divided by (-a)^skipped."""
        return (-a).into([Fraction(1, factorial(k)) for k in range(skipped, degree + 1)])

    if v.end > b:
        return tail(_DEGREE, 2) / b  # at least (a + e^-a - 1) / (a² b)
    above = tail(_DEGREE + 1, 1)  # at least (1 - e^-a) / a
    below = 1 - (a + 1) * tail(_DEGREE, 2)  # at most (1 - (1 + a) e^-a) / a²
    return above * 2 / b - both * below / (b * b)


def _single(phi: approx.Density, u: Coordinate, v: Coordinate, other: Fraction | None) -> Polynomial:
    """Lemma B.2, with its third case corrected."""
    return u.pdf(phi) / 2 + v.pdf(phi) if other is None else u.pdf(phi) / 3 + v.pdf(phi) / 2


def _descending(psi: approx.Density, u: Coordinate, v: Coordinate, other: Fraction | None) -> Polynomial:
    """Lemma B.3."""
    at_u, at_v = (1 - v.cdf(psi) + u.cdf(psi)) * u.pdf(psi), v.pdf(psi)
    if other is None:
        return at_u + at_v
    beyond: Fraction = 1 - psi.cdf(other)
    return (u.cdf(psi) + beyond) * at_u + (v.cdf(psi) + beyond) * at_v


_LEMMAS = {
    "independent-thresholds": _independent,
    "single-threshold": _single,
    "descending-thresholds": _descending,
}


def excess(
    mixture: approx.Mixture, ends: Point, other: Fraction | None, u: Polynomial, v: Polynomial
) -> Polynomial:
    """The bound on the density, less the ratio. Another coordinate exceeds `other`, if that is given."""
    total, first, second = Polynomial.of(-mixture.ratio), Coordinate(u, ends[0]), Coordinate(v, ends[1])
    for probability, scheme, density in mixture.shares:
        share = 2 - u - v if density is None else _LEMMAS[scheme](density, first, second, other)
        total += share * probability
    return total


def _deficit(density: approx.Density, end: Fraction, u: Polynomial, _: Polynomial) -> Polynomial:
    return -Coordinate(u, end).pdf(density)


def _region(first: Point, second: Point, room: Fraction) -> list[Point]:
    """The points with u in the first interval, v in the second, u <= v and u + v <= room."""
    (left, right), (bottom, top) = first, second
    box = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return clip(clip(box, lambda u, v: u - v), lambda u, v: u + v - room)


def prove(mixture: approx.Mixture) -> int:
    """Returns the number of pieces examined."""
    densities = [(scheme, density) for _, scheme, density in mixture.shares if density is not None]
    ends = {Fraction(0), Fraction(1), *(piece.end for _, density in densities for piece in density.pieces)}
    cells = list(pairwise(sorted(ends)))
    cutoffs = {_cutoff(density) for scheme, density in densities if scheme == "independent-thresholds"}
    if len(cutoffs) > 1:
        raise Unknown("the independent thresholds differ in b")
    for _, density in densities:
        for cell in cells:
            at, _ = positive_point(partial(_deficit, density, cell[1]), _region(cell, cell, Fraction(2)))
            if at is not None:
                raise Refuted(f"a threshold's density is negative at {float(at[0]):g}", u=str(at[0]))
    pieces = 0
    for first, second in combinations_with_replacement(cells, 2):
        for other in (None, *cutoffs):
            region = _region(first, second, Fraction(1) - (other or 0))
            at, examined = positive_point(partial(excess, mixture, (first[1], second[1]), other), region)
            pieces += examined
            if at is not None:
                where = f"u = {float(at[0]):g}, v = {float(at[1]):g}"
                detail = f"the bound on the density exceeds {float(mixture.ratio):g} near {where}"
                raise Refuted(detail, u=str(at[0]), v=str(at[1]), another_exceeds_b=other is not None)
    return pieces


def prove_shipped(z: Prover, name: str, ratio: str) -> None:
    """The mixture `repcut.approx.<name>` meets both the ratio that it claims and the one stated here."""
    mixture = getattr(approx, name)
    z.queries += prove(approx.Mixture(*mixture.shares, ratio=min(mixture.ratio, Fraction(ratio))))
