"""Rounding schemes: each turns points of the simplex into labels.

`points` has a row for each node and a column for each label, and the result holds a column number for each
row. A coordinate below 1e-9 counts as 0 and no threshold is ever 0, so a node never gets a label where its
coordinate is 0. The one exception is the label that a threshold scheme gives to the nodes left over: that
is the last, which Condition B of Lifted Cut allows everywhere but at the terminals.

The distance between two points is half their L1 distance.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from repcut.problem.errors import InputError, is_whole, show
from repcut.runtime.jit import Array

from .mixture_algorithm_7 import SHARMA_VONDRAK, Density, Mixture

NOISE = 1e-9


def as_points(points: ArrayLike) -> Array:
    """The rows as floats, once they are known to lie in the simplex but for a solver's tolerance."""
    try:
        x = np.asarray(points, float)
    except (TypeError, ValueError):
        raise InputError("the points must be a table of numbers, with a row for each node") from None
    if x.ndim != 2 or x.shape[1] == 0:
        raise InputError(f"the points need a row for each node and a column for each label, not {x.shape}")
    if len(x) and not (x.min() >= -1e-5 and np.abs(x.sum(axis=1) - 1).max() <= 1e-5):
        raise InputError("each point's coordinates must be from 0 up and sum to 1")
    return x


def _clean(points: ArrayLike) -> Array:
    x = as_points(points)
    x = np.where(x < NOISE, 0.0, x)
    return np.asarray(x / x.sum(axis=1, keepdims=True))


def _thresholds(rng: Generator, density: Density, count: int) -> Array:
    return np.array([max(NOISE, density.quantile(p)) for p in rng.random(count).tolist()])


def sweep(x: Array, order: Array, thresholds: Array | float, rest: int) -> Array:
    """Give each node the first label in `order` whose threshold it reaches, or else `rest`."""
    reached = np.ones((len(x), len(order) + 1), bool)
    reached[:, :-1] = (x >= thresholds)[:, order]
    return np.asarray(np.append(order, rest)[reached.argmax(axis=1)])


def claim_in_rounds(x: Array, rng: Generator, least: float) -> Array:
    """Algorithm 1, with no threshold below `least`."""
    labels, waiting = np.empty(len(x), np.int64), np.arange(len(x))
    k = x.shape[1]
    while len(waiting):
        drawn, thresholds = rng.integers(k, size=2 * k), np.maximum(least, rng.random(2 * k))
        reached = x[waiting][:, drawn] >= thresholds
        labels[waiting] = drawn[reached.argmax(axis=1)]
        waiting = waiting[~reached.any(axis=1)]
    return labels


def kleinberg_tardos(points: ArrayLike, rng: Generator) -> Array:
    """Algorithm 1: a random label claims the waiting nodes above a uniform threshold, until none wait.

    Two points are parted with probability at most twice their distance.
    """
    return claim_in_rounds(_clean(points), rng, NOISE)


def exponential_clocks(points: ArrayLike, rng: Generator) -> Array:
    """Section 2.1 (Buchbinder, Naor and Schwartz): a node takes the label i with the least Z_i / x_i.

    The Z_i are independent and exponential. The bounds are those of `kleinberg_tardos`.
    """
    x = _clean(points)
    return np.asarray((x / np.maximum(1e-300, rng.exponential(size=x.shape[1]))).argmax(axis=1))


def single_threshold(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 4, repaired: all labels, the last too, claim nodes in random order above one threshold.

    Lemma B.2 bounds its cut density.
    """
    x = _clean(points)
    k = x.shape[1]
    threshold = _thresholds(rng, density, 1)
    return sweep(x, rng.permutation(k), threshold, k - 1)


def descending_thresholds(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 5, repaired: each label, the last too, draws a threshold, and the highest claims first.

    Lemma B.3 bounds its cut density.
    """
    x = _clean(points)
    k = x.shape[1]
    thresholds = _thresholds(rng, density, k)
    return sweep(x, np.argsort(-thresholds, kind="stable"), thresholds, k - 1)


def independent_thresholds(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 6, repaired: each label, the last too, draws a threshold, and they claim in random order.

    Lemma B.1 bounds its cut density. It fails for the printed form, where the last label has no threshold.
    """
    x = _clean(points)
    k = x.shape[1]
    thresholds = _thresholds(rng, density, k)
    return sweep(x, rng.permutation(k), thresholds, k - 1)


def calinescu_karloff_rabani(points: ArrayLike, rng: Generator, *, last: int = -1) -> Array:
    """Section 2.1, repaired: one uniform threshold, and the labels but `last` in rising or falling order.

    The label `last` takes the nodes left over. Two points are parted with probability at most 3/2 times
    their distance. When `last` has the largest share of CKR-LP's value (`Relaxation.shares`), the expected
    cut is within 3/2 - 1/k of that value.
    """
    x = _clean(points)
    k = x.shape[1]
    if not is_whole(last) or not -k <= last < k:
        raise InputError(f"last must be one of the {k} columns, not {show(last)}")
    threshold = max(NOISE, rng.random())
    order = np.delete(np.arange(k), last)
    return sweep(x, order if rng.random() < 0.5 else order[::-1], threshold, last % k)


Schemes = Mapping[str, Callable[..., Array]]

_SCHEMES: Schemes = {
    "kleinberg-tardos": kleinberg_tardos,
    "exponential-clocks": exponential_clocks,
    "single-threshold": single_threshold,
    "descending-thresholds": descending_thresholds,
    "independent-thresholds": independent_thresholds,
}


def round_by_one_of(schemes: Schemes, points: ArrayLike, rng: Generator, mixture: Mixture) -> Array:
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
