"""Lemmas B.1 to B.3: bounds on the cut density of the threshold schemes, against exact probabilities."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise, permutations
from random import Random
from typing import NamedTuple

from repcut import approx

from ..research.separation import parted
from .running.cases import independent
from .running.claim import Seen, ratio_within, sampled

STEP = Fraction(1, 10**15)
"""A density is measured exactly over an edge this short, which `TOLERANCE` allows for."""
TOLERANCE = 1e-9

DENSITIES = {
    "uniform on [0, 6/11]": approx.Density(("6/11", [1])),
    "uniform on [0, 1/3]": approx.Density(("1/3", [1])),
    "uniform on [0, 1]": approx.Density((1, [1])),
    "2u": approx.Density((1, [0, 2])),
    "2 - 2u": approx.Density((1, [2, -2])),
    "Sharma-Vondrak": next(
        d for _, name, d in approx.SHARMA_VONDRAK.shares if d and name == "single-threshold"
    ),
}
UNIFORM = tuple(name for name in DENSITIES if name.startswith("uniform"))


class Edge(NamedTuple):
    """A short edge at a point, along which coordinate i rises and j falls. Both count from 1."""

    point: tuple[Fraction, ...]
    i: int
    j: int
    thresholds: str | None = None

    def shifted(self, length: Fraction) -> tuple[Fraction, ...]:
        return tuple(u + length * ((k == self.i) - (k == self.j)) for k, u in enumerate(self.point, 1))


Cases = Callable[[approx.Density, Fraction, Fraction, Sequence[Fraction]], Iterator[float]]
"""The bounds of the cases of a lemma that apply, given u_i, u_j and the other coordinates it looks at."""


def b1(density: approx.Density, ui: Fraction, uj: Fraction, others: Sequence[Fraction]) -> Iterator[float]:
    b = density.pieces[-1].end
    a, low = float((1 - ui - uj) / b), all(u <= b for u in others)
    if ui <= b and uj <= b and not low:
        yield float(1 / b - (ui + uj) / (6 * b * b))
    elif ui <= b and uj <= b and 1 - ui - uj - sum(others) <= b:
        yield b1_first_case(a, float(b), float(ui + uj), math.exp(-a))
    elif ui <= b < uj and low:
        yield ((a + math.exp(-a) - 1) / a**2 if a else 1 / 2) / float(b)
    elif ui <= b < uj:
        yield float(1 / (3 * b))
    elif ui > b and uj > b:
        yield 0


def b1_first_case(a: float, b: float, both: float, decay: float) -> float:
    if not a:
        return 2 / b - both / (2 * b * b)
    return 2 * (1 - math.exp(-a)) / (a * b) - both * (1 - (1 + a) * decay) / (a * b) ** 2


def b2(density: approx.Density, ui: Fraction, uj: Fraction, others: Sequence[Fraction]) -> Iterator[float]:
    """With Sharma and Vondrák's third case, which is sharper than the printed one."""
    if ui <= uj:
        highest = max(others, default=0)
        yield float(density.pdf(ui) / (2 + (highest > ui)) + density.pdf(uj) / (1 + (highest > uj)))


def b3(density: approx.Density, ui: Fraction, uj: Fraction, others: Sequence[Fraction]) -> Iterator[float]:
    def clear(low: Fraction, high: Fraction) -> Fraction:
        return Fraction(1 - max(0, density.cdf(high) - density.cdf(low)))

    if ui <= uj:
        ul = max(others, default=Fraction(0))
        yield float(clear(ui, uj) * clear(ui, ul) * density.pdf(ui) + clear(uj, ul) * density.pdf(uj))


def lemma_holds(scheme: str, cases: Cases, edge: Edge, printed: bool = False) -> Seen:
    """With `printed`, the last label has no threshold, and the lemma ignores it as another coordinate."""
    thresholds, middle = DENSITIES[str(edge.thresholds)], edge.shifted(STEP / 2)
    others = [u for k, u in enumerate(middle[: len(middle) - printed], 1) if k not in (edge.i, edge.j)]
    ends = permutations((middle[edge.i - 1], middle[edge.j - 1]))
    bound = min((value for ui, uj in ends for value in cases(thresholds, ui, uj, others)), default=math.inf)
    return _measured(parted(scheme, edge.point, edge.shifted(STEP), thresholds, printed), bound)


def _clock_density(edge: Edge) -> Seen:
    bound = float(2 - edge.point[edge.i - 1] - edge.point[edge.j - 1])
    ends = edge.point, edge.shifted(STEP)
    _measured(parted("exponential-clocks", *ends), bound)
    return _measured(parted("kleinberg-tardos", *ends), bound)


def _measured(probability: Fraction, bound: float) -> Seen:
    density = float(probability / STEP)
    seen = ratio_within(density, bound, "the cut density", TOLERANCE)
    return seen if density > TOLERANCE and bound < math.inf else Seen(False)


def random_point(rng: Random, labels: int) -> tuple[Fraction, ...]:
    """A point of a grid on the simplex, often on a face, with ties, or with one large coordinate."""
    parts = rng.choice((11, 12, 60, 100))
    reach = parts // rng.choice((1, 1, 1, 2, 5, 20))
    marks = sorted(rng.randint(0, reach) for _ in range(labels - 1))
    return tuple(rng.sample([Fraction(b - a, parts) for a, b in pairwise([0, *marks, parts])], labels))


def random_edge(rng: Random, thresholds: Sequence[str | None] = (None,)) -> Edge:
    point = random_point(rng, rng.choice((2, 3, 3, 3, 4, 4, 5, 6, 8, 12)))
    j = rng.choice([k for k, u in enumerate(point, 1) if u])
    i = rng.choice([k for k in range(1, len(point) + 1) if k != j])
    return Edge(point, i, j, rng.choice(thresholds))


CLAIMS = [
    sampled(
        "clock-density",
        "Section 2.1",
        "Algorithm 1 and exponential clocks both have cut density at most 2 - u_i - u_j.",
        independent(random_edge),
        _clock_density,
        150,
    ),
    sampled(
        "lemma-b1",
        "Lemma B.1, repaired",
        "Independent thresholds keep the lemma's bounds once the last label has a threshold too.",
        independent(partial(random_edge, thresholds=UNIFORM)),
        partial(lemma_holds, "independent-thresholds", b1),
        300,
    ),
    sampled(
        "lemma-b2",
        "Lemma B.2, repaired",
        "The single threshold keeps the lemma's bounds, with phi(u_i)/3 + phi(u_j)/2 in the third case.",
        independent(partial(random_edge, thresholds=tuple(DENSITIES))),
        partial(lemma_holds, "single-threshold", b2),
        300,
    ),
    sampled(
        "lemma-b3",
        "Lemma B.3, repaired",
        "Descending thresholds keep the lemma's bounds, for any density.",
        independent(partial(random_edge, thresholds=tuple(DENSITIES))),
        partial(lemma_holds, "descending-thresholds", b3),
        300,
    ),
]
