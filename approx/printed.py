"""The paper's constructions exactly as printed, kept so that the errata can be reproduced.

Do not solve with them: each has a repaired form of the same name in `repcut.approx`, and no method uses
these. In all the roundings a threshold may be 0 and noise is taken at face value, so a node can get a label
that its list forbids.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from repcut.problem.instance import Instance, Node
from repcut.runtime.jit import Array

from .reductions.reduction import Reduction
from .reductions.some_to_all_theorem_6_8 import Representatives, lift_guess
from .rounding.densities import Density
from .rounding.kleinberg_tardos_algorithm_1 import claim_in_rounds, exponential_clocks
from .rounding.mixture_algorithm_7 import SHARMA_VONDRAK, Mixture, round_by_one_of
from .rounding.points import as_points
from .rounding.thresholds_algorithms_4_to_6 import sweep

__all__ = [
    "calinescu_karloff_rabani",
    "descending_thresholds",
    "independent_thresholds",
    "kleinberg_tardos",
    "mixed",
    "single_threshold",
    "some_to_all_to_lifted_cut",
]


def _thresholds(rng: Generator, density: Density, count: int) -> Array:
    return np.array([density.quantile(p) for p in rng.random(count).tolist()])


def kleinberg_tardos(points: ArrayLike, rng: Generator) -> Array:
    """Algorithm 1 as printed. It differs only for a threshold of 0, which has probability 0."""
    return claim_in_rounds(as_points(points), rng, 0.0)


def single_threshold(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 4 as printed: the last label has no threshold. It breaks Lemma B.2."""
    x = as_points(points)[:, :-1]
    k = x.shape[1]
    threshold = _thresholds(rng, density, 1)
    return sweep(x, rng.permutation(k), threshold, k)


def descending_thresholds(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 5 as printed: the last label has no threshold. It breaks Lemma B.3."""
    x = as_points(points)[:, :-1]
    k = x.shape[1]
    thresholds = _thresholds(rng, density, k)
    return sweep(x, np.argsort(-thresholds, kind="stable"), thresholds, k)


def independent_thresholds(points: ArrayLike, rng: Generator, density: Density) -> Array:
    """Algorithm 6 as printed: the last label has no threshold. It breaks Lemma B.1."""
    x = as_points(points)[:, :-1]
    k = x.shape[1]
    thresholds = _thresholds(rng, density, k)
    return sweep(x, rng.permutation(k), thresholds, k)


def mixed(points: ArrayLike, rng: Generator, mixture: Mixture = SHARMA_VONDRAK) -> Array:
    """Algorithm 7 as printed. It parts some points with nearly twice their distance."""
    schemes = {
        "kleinberg-tardos": kleinberg_tardos,
        "exponential-clocks": exponential_clocks,
        "single-threshold": single_threshold,
        "descending-thresholds": descending_thresholds,
        "independent-thresholds": independent_thresholds,
    }
    return round_by_one_of(schemes, points, rng, mixture)  # type: ignore[arg-type]


def calinescu_karloff_rabani(points: ArrayLike, rng: Generator) -> Array:
    """Section 2.1 as printed: a threshold for each terminal. Its density is 2 near the last corner."""
    x = as_points(points)[:, :-1]
    k = x.shape[1]
    thresholds, order = 1 - rng.random(k), np.arange(k)
    return sweep(x, order if rng.random() < 0.5 else order[::-1], thresholds, k)


def some_to_all_to_lifted_cut(
    instance: Instance, representatives: Representatives, classes: Iterable[Iterable[Node]]
) -> Reduction | None:
    """Theorem 6.8 as printed. When sets overlap, it accepts guesses whose cuts are infeasible.

    A guess is dropped (None) only when t_i^j shares its class with a representative of set j.
    """
    return lift_guess(instance, representatives, classes, printed=True)
