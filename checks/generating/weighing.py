"""Weights that make a small instance hard, found with its table of cuts.

A wrong rule says that some local picture decides an edge. It shows only where the picture is as
persuasive as it can be and every optimum still disagrees. So one cut is made the only optimum, and the
weights are then pushed against it until it is about to lose.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from random import Random

import numpy as np

from repcut.problem.instance import Numbered
from repcut.runtime.jit import Array

from .partitions import Cuts

Score = Callable[[Array, Array], Array]
"""Rates a batch of weight vectors, given their optima."""

_REPAIRS = 60
_TRIED_AT_ONCE = 24


def plant(rng: Random, rows: Array, weights: Array, margin: int) -> bool:
    """Change the weights until each row times the weights reaches the margin, if that is soon."""
    for _ in range(_REPAIRS):
        slack = rows @ weights
        worst = int(slack.argmin())
        if (missing := margin - int(slack[worst])) <= 0:
            return True
        side = rows[worst]
        movable = np.flatnonzero((side > 0) | ((side < 0) & (weights > 2 * missing))).tolist()
        if not movable or missing >= 1 << 15:
            return False
        chosen = rng.sample(movable, min(len(movable), missing, 3))
        for i, edge in enumerate(chosen):
            weights[edge] += side[edge] * ((missing + i) // len(chosen))
    return False


def tighten(rng: Random, rows: Array, weights: Array, target: Array, margin: int, count: int) -> None:
    """Make so many edges as heavy, if the target cuts them, or as light as the rows allow."""
    slack = rows @ weights
    for edge in rng.sample(range(len(weights)), min(count, len(weights))):
        direction = 1 if target[edge] else -1
        losing = rows[:, edge] == -direction
        if losing.any() and weights[edge]:
            room = int(slack[losing].min()) - margin
            step = room if target[edge] else -min(room, int(weights[edge]) - 1)
            weights[edge] += step
            slack += step * rows[:, edge]


def climb(rng: Random, cuts: Cuts, weights: Array, score: Score, rounds: int, heaviest: int) -> Array:
    """Weights from 1 to `heaviest` with a higher score, by keeping the best of many small changes."""
    shape = (rounds, _TRIED_AT_ONCE, len(weights))
    noise = np.random.default_rng(rng.getrandbits(64))
    stride = max(1, heaviest // 5)
    changes = noise.integers(-stride, stride + 1, shape) * (noise.random(shape) * len(weights) < 3)
    changes[:, -1] = 0  # last, so that a change that is no worse is taken
    table = cuts.edges.T.astype(float)
    for change in changes:
        tried = np.minimum(np.maximum(weights + change, 1), heaviest)
        weights = tried[score(tried, (tried @ table).min(axis=1)).argmax()]
    return weights


class Isolation:
    """The isolating cuts of an instance with terminals, for any weights."""

    def __init__(self, form: Numbered) -> None:
        terminals = [members[0] for members in form.sets]
        free = [v for v in range(form.n) if v not in terminals]
        inside = np.zeros((len(terminals), 2 ** len(free), form.n), bool)
        inside[:, :, free] = list(product((False, True), repeat=len(free)))
        inside[range(len(terminals)), :, terminals] = True
        self._edges = inside[:, :, list(form.tails)] != inside[:, :, list(form.heads)]
        self._table = self._edges.transpose(0, 2, 1).astype(float)

    def distance(self, weights: Array, optima: Array) -> Array:
        """A score: how far the optimum is from both the lower and the upper bound of the isolating cuts."""
        values = (weights @ self._table).min(axis=2)
        lower, upper = values.sum(axis=0) / 2, values.sum(axis=0) - values.max(axis=0)
        return np.asarray(np.minimum(optima / lower, upper / optima))

    def excess(self, weights: Array, optima: Array) -> Array:
        """A score: the ratio of the isolating cuts' upper bound to the optimum."""
        values = (weights @ self._table).min(axis=2)
        return np.asarray((values.sum(axis=0) - values.max(axis=0)) / optima)

    def heuristic(self, weights: Array) -> int:
        """The weight of the best union of all isolating cuts but one."""
        cheapest = self._edges[range(len(self._edges)), (self._edges @ weights).argmin(axis=1)]
        return int(((cheapest.sum(axis=0) > cheapest) @ weights).min())


def half_integral_lengths(rng: Random, form: Numbered) -> Array:
    """Twice each edge's length at a point of the simplex LP where each free node is split two ways.

    The first three lie between three terminals, as in the smallest instance with a gap.
    """
    q = len(form.sets)
    pairs = [(0, 1), (1, 2), (0, 2), *(rng.sample(range(q), 2) for _ in range(form.n))]
    halves = np.zeros((form.n, q), np.int64)
    for v in range(form.n):
        for label in (v, v) if v < q else pairs[v - q]:
            halves[v, label] += 1
    return np.asarray(abs(halves[list(form.tails)] - halves[list(form.heads)]).sum(axis=1) // 2)
