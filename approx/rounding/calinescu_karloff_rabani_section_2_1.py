"""The first rounding of CKR-LP, within 3/2 - 1/k."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from repcut.problem.errors import InputError, is_whole, show
from repcut.runtime.jit import Array

from .points import NOISE, without_noise
from .thresholds_algorithms_4_to_6 import sweep


def calinescu_karloff_rabani(points: ArrayLike, rng: Generator, *, last: int = -1) -> Array:
    """Section 2.1, repaired: one uniform threshold, and the labels but `last` in rising or falling order.

    The label `last` takes the nodes left over. Two points are parted with probability at most 3/2 times
    their distance. When `last` has the largest share of CKR-LP's value (`Relaxation.shares`), the expected
    cut is within 3/2 - 1/k of that value.
    """
    x = without_noise(points)
    k = x.shape[1]
    if not is_whole(last) or not -k <= last < k:
        raise InputError(f"last must be one of the {k} columns, not {show(last)}")
    threshold = max(NOISE, rng.random())
    order = np.delete(np.arange(k), last)
    if rng.random() >= 0.5:
        order = order[::-1]
    return sweep(x, order, threshold, rest=last % k)
