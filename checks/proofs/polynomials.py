"""Proving that a polynomial in two variables is at most 0 on a convex polygon, in exact arithmetic.

On the unit square a polynomial lies between its least and greatest Bernstein coefficients, and at the
corners it equals them. So halve the square until each piece is settled, or a corner is positive.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise, product

from .outcome import Unknown

Point = tuple[Fraction, Fraction]
Grid = list[list[int]]

_MOST_SQUARES = 5000


class Polynomial:
    """`terms[i, j]` is the coefficient of x^i y^j."""

    def __init__(self, terms: dict[tuple[int, int], Fraction]) -> None:
        self.terms = terms

    @staticmethod
    def of(value: Polynomial | Fraction | int) -> Polynomial:
        return value if isinstance(value, Polynomial) else Polynomial({(0, 0): Fraction(value)})

    def __add__(self, other: Polynomial | Fraction | int) -> Polynomial:
        added = Polynomial.of(other).terms
        return Polynomial(self.terms | {power: a + self.terms.get(power, 0) for power, a in added.items()})

    def __mul__(self, other: Polynomial | Fraction | int) -> Polynomial:
        terms: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
        for ((i, j), a), ((k, m), b) in product(self.terms.items(), Polynomial.of(other).terms.items()):
            terms[i + k, j + m] += a * b
        return Polynomial(dict(terms))

    def __truediv__(self, other: Fraction | int) -> Polynomial:
        return self * (1 / Fraction(other))

    def __neg__(self) -> Polynomial:
        return self * -1

    def __sub__(self, other: Polynomial | Fraction | int) -> Polynomial:
        return self + -other

    def __rsub__(self, other: Fraction | int) -> Polynomial:
        return -self + other

    def into(self, coefficients: Sequence[Fraction]) -> Polynomial:
        """The polynomial with these coefficients, constant first, at this one."""
        total = Polynomial.of(0)
        for coefficient in reversed(coefficients):
            total = total * self + coefficient
        return total

    def bernstein(self) -> Grid:
        """A positive multiple of the Bernstein coefficients."""
        span = range(max(map(max, self.terms)) + 1)
        scaled = {
            (i, j): a / (math.comb(span[-1], i) * math.comb(span[-1], j)) for (i, j), a in self.terms.items()
        }
        common = math.lcm(*(a.denominator for a in scaled.values()))
        grid = [[int(scaled.get((i, j), 0) * common) for j in span] for i in span]
        for _ in "xy":
            grid = [[sum(math.comb(k, j) * a for j, a in enumerate(row)) for row in grid] for k in span]
        return grid


def clip(polygon: list[Point], excess: Callable[[Fraction, Fraction], Fraction]) -> list[Point]:
    """The part of a convex polygon where an affine function is at most 0."""
    kept = []
    for start, end in pairwise([*polygon, *polygon[:1]]):
        here, there = excess(*start), excess(*end)
        if here <= 0:
            kept.append(start)
        if here * there < 0:
            t = here / (here - there)
            kept.append((start[0] + t * (end[0] - start[0]), start[1] + t * (end[1] - start[1])))
    return kept


def positive_point(
    function: Callable[[Polynomial, Polynomial], Polynomial], polygon: list[Point]
) -> tuple[Point | None, int]:
    """A point of the polygon where the function is positive, if any, and the number of pieces examined."""
    pieces = 0
    for b, c in pairwise(polygon[1:]):
        # (x, y) -> a + x (b - a) + x y (c - b) maps the unit square onto the triangle a, b, c.
        u, v = (
            Polynomial({(0, 0): a_k, (1, 0): b_k - a_k, (1, 1): c_k - b_k})
            for a_k, b_k, c_k in zip(polygon[0], b, c, strict=True)
        )
        corner, examined = _positive_corner(function(u, v).bernstein())
        pieces += examined
        if corner is not None:
            x, y = corner
            at = [sum((a * x**i * y**j for (i, j), a in w.terms.items()), Fraction(0)) for w in (u, v)]
            return (at[0], at[1]), pieces
    return None, pieces


def _positive_corner(whole: Grid) -> tuple[Point | None, int]:
    squares = [(whole, Fraction(0), Fraction(0), Fraction(1))]
    for grid, x, y, side in squares:
        for i, j in product((0, 1), repeat=2):
            if grid[-i][-j] > 0:
                return (x + i * side, y + j * side), len(squares)
        if max(map(max, grid)) > 0:
            if len(squares) > _MOST_SQUARES:
                raise Unknown("the inequality is too tight to settle by halving")
            for j, half in enumerate(_halves(grid)):
                for i, quarter in enumerate(_halves(half)):
                    squares.append((quarter, x + i * side / 2, y + j * side / 2, side / 2))
    return None, len(squares)


def _halves(grid: Grid) -> tuple[Grid, Grid]:
    """Split each row by de Casteljau's rule, scaled to stay in integers. The halves come transposed."""
    level, low, high = [list(column) for column in zip(*grid, strict=True)], [], []
    while level:
        low.append([a << len(level) - 1 for a in level[0]])
        high.append([a << len(level) - 1 for a in level[-1]])
        level = [[a + b for a, b in zip(first, second, strict=True)] for first, second in pairwise(level)]
    return low, high[::-1]
