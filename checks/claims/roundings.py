"""The roundings: per-edge bounds by exact probabilities, and the shipped samplers against those."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations
from random import Random
from typing import Any, NamedTuple

import numpy as np

from repcut import approx

from ..research.separation import Point, distance, parted, parted_by
from .betting import FALSE_ALARM
from .lemmas import DENSITIES, STEP, random_edge, random_point
from .running.cases import independent
from .running.claim import TRIVIAL, Seen, Violation, ratio_within, require, sampled, within

ALPHA = Fraction("1.2965")
_MIXTURES = {"SHARMA_VONDRAK": ALPHA, "FOUR_THIRDS": Fraction(4, 3), "GOLDEN": Fraction("1.30902")}
_SOURCES = {
    "SHARMA_VONDRAK": "Theorem 3.1, repaired",
    "FOUR_THIRDS": "Buchbinder, Naor and Schwartz",
    "GOLDEN": "Sharma and Vondrák",
}

_DRAWS = 1500


class Pair(NamedTuple):
    x: tuple[Fraction, ...]
    y: tuple[Fraction, ...]


class Cloud(NamedTuple):
    """Points to round together, and the seed to round them with."""

    points: tuple[tuple[Fraction, ...], ...]
    seed: int


class Threshold(NamedTuple):
    density: str
    chance: float


class Scheme(NamedTuple):
    name: str
    sample: Callable[[Any, Any], Any]
    probability: Callable[[Point, Point], Fraction]
    has_leftovers: bool


class ZeroThresholds:
    """A random generator whose every threshold comes out as 0."""

    def __init__(self, seed: int) -> None:
        self._rng = np.random.default_rng(seed)

    def random(self, size: int | None = None) -> Any:
        return 0.0 if size is None else np.zeros(size)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._rng, name)


def schemes(printed: bool) -> Iterator[Scheme]:
    """Each sampler of `repcut.approx`, or of its printed forms, with the law that it should follow."""
    module = approx.printed if printed else approx
    densities = {
        "kleinberg-tardos": None,
        **({} if printed else {"exponential-clocks": None}),
        "single-threshold": DENSITIES["Sharma-Vondrak"],
        "descending-thresholds": DENSITIES["uniform on [0, 6/11]"],
        "independent-thresholds": DENSITIES["uniform on [0, 6/11]"],
        "calinescu-karloff-rabani": None,
    }
    for name, density in densities.items():
        sampler = getattr(module, name.replace("-", "_"))
        yield Scheme(
            name,
            sampler if density is None else partial(sampler, density=density),
            partial(parted, name, density=density, printed=printed),
            name not in ("kleinberg-tardos", "exponential-clocks"),
        )
    yield Scheme("mixed", module.mixed, partial(parted_by, approx.SHARMA_VONDRAK, printed=printed), True)


def forbidding(cloud: Cloud, printed: bool, noise: float = 0) -> list[str]:
    """The schemes that, with thresholds of 0, give a point a label that its list may lack."""
    exact = np.array(cloud.points, float)
    found = []
    for scheme in schemes(printed):
        labels = scheme.sample(exact + noise, ZeroThresholds(cloud.seed))
        for point, label in zip(cloud.points, labels, strict=True):
            left_over = scheme.has_leftovers and label == len(point) - 1 and 1 not in point
            if not point[label] and not left_over:
                found.append(scheme.name)
                break
    return found


def _keeps_lists(cloud: Cloud) -> Seen:
    culprits = forbidding(cloud, printed=False) + forbidding(cloud, printed=False, noise=1e-12)
    require(not culprits, f"{', '.join(dict.fromkeys(culprits))} gave a label whose coordinate is 0")
    return Seen(any(0 in point for point in cloud.points))


def _follows_law(printed: bool, cloud: Cloud) -> Seen:
    """By Chernoff's bound, a frequency strays this far with probability below `FALSE_ALARM` in all."""
    rng, x = np.random.default_rng(cloud.seed), np.array(cloud.points, float)
    tested, pairs = list(schemes(printed)), list(combinations(range(len(x)), 2))
    limit = math.log(2 * len(pairs) * len(tested) / FALSE_ALARM) / _DRAWS
    for scheme in tested:
        labels = np.array([scheme.sample(x, rng) for _ in range(_DRAWS)])
        for u, v in pairs:
            seen = float(np.mean(labels[:, u] != labels[:, v]))
            law = float(scheme.probability(cloud.points[u], cloud.points[v]))
            if _divergence(seen, law) > limit:
                raise Violation(
                    f"{scheme.name} parted points {u + 1} and {v + 1} in {seen:.3f} of {_DRAWS} draws, "
                    f"but the probability is {law:.3f}"
                )
    return Seen(len(set(cloud.points)) > 1)


def _inverts(threshold: Threshold) -> Seen:
    """Sampling can tell only large errors in a density, so its quantiles are read against the exact law."""
    density = DENSITIES[threshold.density]
    reached = density.cdf(Fraction(density.quantile(threshold.chance)))
    within(abs(reached - threshold.chance), 1e-12, "the error in the chance of a lower threshold")
    u, step = Fraction(threshold.chance), Fraction(1, 10**30)
    slope = (density.cdf(u + step) - density.cdf(u)) / step
    within(abs(slope - density.pdf(u)), 1e-12, "the error in the density")
    return Seen(True)


def _threshold(rng: Random) -> Threshold:
    return Threshold(rng.choice(list(DENSITIES)), rng.choice((0.0, rng.random(), rng.random(), rng.random())))


def _divergence(p: float, q: float) -> float:
    return sum(a * math.log(a / b) if b else math.inf for a, b in ((p, q), (1 - p, 1 - q)) if a)


def mixture_keeps(name: str, pair: Pair, printed: bool = False) -> Seen:
    mixture, bound = getattr(approx, name), _MIXTURES[name]
    require(mixture.ratio == bound, f"the mixture states the ratio {float(mixture.ratio)}")
    if pair.x == pair.y:
        return TRIVIAL
    ratio = parted_by(mixture, *pair, printed) / distance(*pair)
    return ratio_within(ratio, bound, "the probability over the distance")


def ckr_keeps(pair: Pair, printed: bool = False) -> Seen:
    """Summed over the edges, with the largest share of the LP last, the allowance is 3/2 - 1/k of the LP."""
    if pair.x == pair.y:
        return TRIVIAL
    ratio = parted("calinescu-karloff-rabani", *pair, printed=printed) / distance(*pair)
    bound = Fraction(3, 2) - abs(pair.x[-1] - pair.y[-1]) / 2 / distance(*pair)
    return ratio_within(ratio, bound, "the probability over the distance")


def _pair(rng: Random) -> Pair:
    """Mostly the ends of a short edge, where the bounds are tight."""
    edge = random_edge(rng)
    return Pair(edge.point, edge.shifted(STEP) if rng.random() < 0.8 else random_point(rng, len(edge.point)))


def _cloud(rng: Random) -> Cloud:
    """Corners, points near the last corner, where the printed forms go wrong, and points anywhere."""
    labels = rng.randint(3, 5)
    corners = [tuple(Fraction(i == j) for j in range(labels)) for i in range(labels)]
    near = [
        tuple((a + 3 * b) / 4 for a, b in zip(corner, corners[-1], strict=True)) for corner in corners[:2]
    ]
    anywhere = [random_point(rng, labels) for _ in range(8)]
    return Cloud((corners[0], corners[-1], *near, *anywhere), rng.getrandbits(32))


CLAIMS = [
    *(
        sampled(
            f"mixture-{name.lower().replace('_', '-')}",
            _SOURCES[name],
            f"The mixture parts two points with probability at most {float(bound):.6g} times their distance.",
            independent(_pair),
            partial(mixture_keeps, name),
            200,
        )
        for name, bound in _MIXTURES.items()
    ),
    sampled(
        "rounding-ckr",
        "Section 2.1, repaired",
        "One threshold for all terminals keeps the per-edge bound that sums to 3/2 - 1/k.",
        independent(_pair),
        ckr_keeps,
        200,
    ),
    sampled(
        "rounding-quantiles",
        "Algorithms 4-6",
        "A threshold is drawn by inverting its density's exact distribution.",
        independent(_threshold),
        _inverts,
        200,
    ),
    sampled(
        "rounding-lists",
        "Theorem 3.1, repaired",
        "No rounding gives a forbidden label, even with thresholds of 0 and noise in the LP point.",
        independent(_cloud),
        _keeps_lists,
        30,
    ),
    *(
        sampled(
            "rounding-law" + "-printed" * printed,
            "Algorithms 1 and 4-7, " + ("as printed" if printed else "repaired"),
            f"The samplers match the exact probabilities ({_DRAWS} draws; error rate {FALSE_ALARM:g}).",
            independent(_cloud),
            partial(_follows_law, printed),
            2 if printed else 3,
        )
        for printed in (False, True)
    ),
]
