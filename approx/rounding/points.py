"""Points of the simplex, as a linear program's solver or a user gives them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from repcut.problem.errors import InputError
from repcut.runtime.jit import Array

NOISE = 1e-9
"""A coordinate below this counts as 0, and no threshold is lower."""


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


def without_noise(points: ArrayLike) -> Array:
    """The points with their tiny coordinates set to 0, and each sum made 1 again."""
    x = as_points(points)
    x = np.where(x < NOISE, 0.0, x)
    return np.asarray(x / x.sum(axis=1, keepdims=True))
