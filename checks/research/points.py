"""Fractional points to try: a row of the simplex for each node, within the node's list."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from repcut.graph.paths import Reach
from repcut.runtime.jit import Array

from .labelling import Labelling

_FINEST = 12
"""The most steps along a side of the simplex in a point that is drawn at random."""


def natural_points(problem: Labelling) -> Iterator[Array]:
    """The graph's own shape in the simplex, ever finer. On a triangular grid the last is the grid itself."""
    nearness, span = _nearness(problem, np.ones(problem.graph.m))
    for steps in range(2, max(2, round(span)) + 1):
        yield _on_grid(problem, nearness, steps)


def random_point(problem: Labelling) -> Array:
    """The graph's shape under random edge lengths, regions between terminals, or pure chance."""
    rng = problem.rng
    kind = rng.random()
    if kind < 0.4 and problem.lists.k >= 3:
        return _on_grid(problem, _regions_between_pairs(problem), 2)
    if kind < 0.6:
        return _on_grid(problem, rng.random(problem.allowed.T.shape), int(rng.choice([2, 2, 3])))
    nearness, span = _nearness(problem, rng.lognormal(0, rng.choice([0.1, 0.3, 1]), problem.graph.m))
    return _on_grid(problem, nearness, int(rng.integers(2, min(_FINEST, 2 + round(span)) + 1)))


def neighbour(problem: Labelling, point: Array) -> Array:
    """The point with a few nodes moved, each by one step towards another label."""
    rng, moved = problem.rng, point.copy()
    step = min(1 / 2, point[point > 0].min())
    for node in rng.choice(problem.free, size=min(rng.geometric(0.5), len(problem.free)), replace=False):
        giver = rng.choice(np.flatnonzero(moved[node]))
        options = np.flatnonzero(problem.allowed[:, node])
        taker = rng.choice(options[options != giver])
        amount = min(step, moved[node, giver])
        moved[node, giver] -= amount
        moved[node, taker] += amount
    moved[moved < 1e-9] = 0
    return moved.round(12)


def _nearness(problem: Labelling, lengths: Array) -> tuple[Array, float]:
    """How near each node is to each label, from 1 at its terminals to 0 where it is first barred.

    The second value is the longest such way. A label without a terminal takes what the others leave.
    """
    nearness, span = np.zeros(problem.allowed.T.shape), 1.0
    for label, allowed in enumerate(problem.allowed):
        reach = Reach(problem.graph, lengths, np.inf)
        reach.add(np.flatnonzero(problem.lists.pinned == label))
        barred_at = reach.distance[~allowed].min(initial=np.inf)
        if barred_at < np.inf:
            nearness[:, label] = np.maximum(0, 1 - reach.distance / barred_at)
            span = max(span, barred_at)
    if problem.lists.lifted:
        nearness[:, -1] = np.maximum(nearness[:, -1], 1 - nearness[:, :-1].sum(axis=1))
    return nearness, span


def _regions_between_pairs(problem: Labelling) -> Array:
    """For every two of some labels, a region that joins their terminals and lies halfway between them.

    The smallest instances with a gap have a node for each pair. This finds them as minors of a larger graph.
    """
    graph, rng, pinned = problem.graph, problem.rng, problem.lists.pinned
    lengths = rng.lognormal(0, rng.choice([0.1, 1]), graph.m)
    shares = np.zeros(problem.allowed.T.shape)
    labels = rng.permutation(problem.lists.k)[: 2 + rng.geometric(0.6)]
    for one, other in combinations(labels.tolist(), 2):
        unclaimed = (pinned < 0) & ~shares.any(axis=1)
        usable = unclaimed | (pinned == one) | (pinned == other)
        passable = (
            usable[graph.tails] & usable[graph.heads] & (unclaimed[graph.tails] | unclaimed[graph.heads])
        )
        reach = Reach(graph, np.where(passable, lengths, np.inf), np.inf)
        reach.add(np.flatnonzero(pinned == one))
        node = np.where(pinned == other, reach.distance, np.inf).argmin()
        while pinned[node] != one and reach.last_arc[node] >= 0:
            shares[node, [one, other]] = unclaimed[node]
            node = graph.to[graph.rev[reach.last_arc[node]]]
    between_free_nodes = (pinned[graph.tails] < 0) & (pinned[graph.heads] < 0)
    regions = Reach(graph, np.where(between_free_nodes, lengths, np.inf), np.inf)
    regions.add(np.flatnonzero(shares.any(axis=1)))
    return np.where(regions.source[:, None] >= 0, shares[regions.source], 0)


def _on_grid(problem: Labelling, shares: Array, steps: int) -> Array:
    """Each row made to sum to 1, in multiples of 1/steps. The largest remainders are rounded up."""
    shares = (shares + 1e-12) * problem.allowed.T
    wanted = steps * shares / shares.sum(axis=1, keepdims=True)
    given = np.floor(wanted + 1e-6)
    remainders = np.where(problem.allowed.T, (wanted - given).round(6), -1)
    rank = np.argsort(np.argsort(-remainders, axis=1, kind="stable"), axis=1)
    given += rank < steps - given.sum(axis=1, keepdims=True)
    return np.asarray(given / steps).round(12)
