"""Placing nodes so that distances on the page follow distances in the graph.

networkx's layout of this kind needs scipy, and heaps the components of a disconnected graph together.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]


def layout(n: int, edges: Iterable[tuple[int, int, float]]) -> Points:
    """A point for each of the nodes 0..n-1, given edges with lengths. Components stand in rows."""
    distance = np.full((n, n), np.inf)
    np.fill_diagonal(distance, 0)
    for u, v, length in edges:
        distance[u, v] = distance[v, u] = length
    for via in range(n):
        np.minimum(distance, distance[:, via, None] + distance[via], out=distance)
    leader = np.isfinite(distance).argmax(axis=1)
    components = [np.flatnonzero(leader == first) for first in np.unique(leader)]
    blocks = [(nodes, _unfold(distance[np.ix_(nodes, nodes)])) for nodes in components]
    blocks.sort(key=lambda block: -block[1][:, 1].max())

    gap = 1.5
    width = np.sqrt(1.6 * sum(np.prod(block.max(axis=0) + gap) for _, block in blocks))
    points, x, y, row_height = np.zeros((n, 2)), 0.0, 0.0, 0.0
    for nodes, block in blocks:
        across, up = block.max(axis=0)
        if x and x + across > width:
            x, y, row_height = 0, y - row_height - gap, 0
        points[nodes] = block + np.array([x, y - up])
        x, row_height = x + across + gap, max(row_height, up)
    return points


def _unfold(distance: Points) -> Points:
    """Classical scaling, then stress majorisation. The result lies wide, with its corner at the origin."""
    n = len(distance)
    if n == 1:
        return np.zeros((1, 2))
    centring = np.eye(n) - 1 / n
    values, vectors = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    points = vectors[:, -2:] * np.sqrt(values[-2:].clip(0))
    points += np.random.default_rng(0).normal(0, 0.05, (n, 2))  # parts twins, which start at one point
    weight = (1 - np.eye(n)) / (distance + np.eye(n)) ** 2
    inverse = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + 1 / n)
    z, wanted = points[:, 0] + 1j * points[:, 1], weight * distance
    for _ in range(100):
        apart = z[:, None] - z
        pull = wanted / np.abs(apart).clip(1e-9)
        z = (inverse * (pull * apart).sum(axis=1)).sum(axis=1)
    z *= np.exp(-0.5j * np.angle((z**2).sum()))
    points = np.column_stack([z.real, z.imag]) * np.where([z[0].real > 0, z[0].imag < 0], -1, 1)
    return np.asarray(points - points.min(axis=0))
