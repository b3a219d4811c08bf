"""Algorithms 4, 5 and 6 (Appendix B), repaired: the last label has a threshold like any other."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from repcut.runtime.jit import Array

from .densities import Density
from .points import NOISE, without_noise


def single_threshold(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 4, repaired: all labels, the last too, claim nodes in random order above one threshold.

    Lemma B.2 bounds its cut density.
    """
    x = without_noise(points)
    k = x.shape[1]
    threshold = _thresholds(rng, density, 1)
    return sweep(x, rng.permutation(k), threshold, rest=k - 1)


def descending_thresholds(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 5, repaired: each label, the last too, draws a threshold, and the highest claims first.

    Lemma B.3 bounds its cut density.
    """
    x = without_noise(points)
    k = x.shape[1]
    thresholds = _thresholds(rng, density, k)
    return sweep(x, np.argsort(-thresholds, kind="stable"), thresholds, rest=k - 1)


def independent_thresholds(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 6, repaired: each label, the last too, draws a threshold, and they claim in random order.

    Lemma B.1 bounds its cut density. It fails for the printed form, where the last label has no threshold.
    """
    x = without_noise(points)
    k = x.shape[1]
    thresholds = _thresholds(rng, density, k)
    return sweep(x, rng.permutation(k), thresholds, rest=k - 1)


def _thresholds(rng: Generator, density: Density, count: int) -> Array:
    return np.array([max(NOISE, density.quantile(p)) for p in rng.random(count).tolist()])


def sweep(x: Array, order: Array, thresholds: Array | float, rest: int) -> Array:
    """Give each node the first label in `order` whose threshold it reaches, or else `rest`."""
    reached = np.ones((len(x), len(order) + 1), bool)
    reached[:, :-1] = (x >= thresholds)[:, order]
    return np.asarray(np.append(order, rest)[reached.argmax(axis=1)])
