"""Algorithm 1, and the exponential clocks that have the same bounds (Section 2.1)."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from repcut.runtime.jit import Array

from .points import NOISE, without_noise


def kleinberg_tardos(points: ArrayLike, rng: Generator) -> Array:
    """Algorithm 1: a random label claims the waiting nodes above a uniform threshold, until none wait.

    Two points are parted with probability at most twice their distance.
    """
    return claim_in_rounds(without_noise(points), rng, NOISE)


def claim_in_rounds(x: Array, rng: Generator, lowest_threshold: float) -> Array:
    """The loop of Algorithm 1, with a batch of rounds drawn at a time."""
    n, k = x.shape
    labels, waiting = np.empty(n, np.int64), np.arange(n)
    while len(waiting):
        drawn = rng.integers(k, size=2 * k)
        thresholds = np.maximum(lowest_threshold, rng.random(2 * k))
        reached = x[waiting][:, drawn] >= thresholds
        labels[waiting] = drawn[reached.argmax(axis=1)]
        waiting = waiting[~reached.any(axis=1)]
    return labels


def exponential_clocks(points: ArrayLike, rng: Generator) -> Array:
    """Section 2.1 (Buchbinder, Naor and Schwartz): a node takes the label i with the least Z_i / x_i.

    The Z_i are independent and exponential. The bounds are those of `kleinberg_tardos`.
    """
    x = without_noise(points)
    clocks = np.maximum(1e-300, rng.exponential(size=x.shape[1]))
    return np.asarray((x / clocks).argmax(axis=1))
