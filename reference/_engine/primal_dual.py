"""The labelling LP of Călinescu, Karloff and Rabani, solved roughly by a first-order method.

The method is the primal-dual hybrid gradient with Halpern's anchor, reflection and restarts. Nothing here
is trusted: it only suggests labels and node prices, which `relaxation` turns into exact bounds.
"""

from __future__ import annotations

import numpy as np

from repcut._graph.graph import Graph
from repcut._graph.jit import Array, kernel


class PrimalDual:
    """`x[v]` is a point of the simplex, and `flow[e, i]` lies between minus and plus the edge's weight.

    Weights are scaled so that the heaviest is 1; `unit` undoes that.
    """

    def __init__(self, graph: Graph, allowed: Array, labels: Array, balance: float = 1.0) -> None:
        self.graph, self.unit = graph, int(graph.weights.max())
        self.weights = np.asarray(graph.weights / self.unit, float)
        self.allowed = np.ascontiguousarray(allowed.T)
        degrees = np.bincount(graph.tails, self.weights, graph.n) + np.bincount(graph.heads, self.weights, graph.n)
        self.degrees = np.maximum(degrees, 1e-200)
        self.x = np.zeros(self.allowed.shape)
        self.x[np.arange(graph.n), labels] = 1
        self.flow = np.zeros((graph.m, len(allowed)))
        self.outflow = np.zeros_like(self.x)
        self.balance = balance
        self.iterations = 0
        self._restart()

    def _restart(self) -> None:
        self._anchor = self.x.copy(), self.flow.copy()
        self._current = self.x.copy(), self.flow.copy(), self.outflow.copy()
        self._age, self._first_residual, self._last_residual = 0, np.inf, np.inf

    def advance(self, steps: int) -> None:
        graph = self.graph
        dx, df = _iterate(
            graph.tails, graph.heads, self.weights, self.degrees, self.allowed, self.balance, self._age, steps,
            *self._anchor, *self._current, self.x, self.flow, self.outflow, np.empty_like(self.x),
        )
        self._age += steps
        self.iterations += steps
        residual = np.sqrt(dx * self.balance + df / self.balance)
        if self._age == steps:
            self._first_residual = residual
        stalled = self._last_residual < residual < 0.8 * self._first_residual
        if residual < 0.2 * self._first_residual or stalled or self._age >= 0.36 * self.iterations:
            self._rebalance()
            self._restart()
        else:
            self._last_residual = residual

    def _rebalance(self) -> None:
        """Move the ratio of the step sizes towards that of the distances travelled."""
        dx = float((np.square(self.x - self._anchor[0]).sum(1) * self.degrees).sum())
        df = float((np.square(self.flow - self._anchor[1]).sum(1) * 2 / np.maximum(self.weights, 1e-200)).sum())
        if dx > 1e-18 and df > 1e-18:
            self.balance = min(max(np.sqrt(self.balance * np.sqrt(df / dx)), 1e-3), CAP)

    def values(self) -> tuple[float, float]:
        """Estimates of the LP's optimum from below and from above, in multiples of `unit`."""
        return _values(self.graph.tails, self.graph.heads, self.weights, self.allowed, self.x, self.outflow)

    def prices(self) -> Array:
        """Each node's outflow under the labels that it takes."""
        return np.asarray((self.x * self.outflow).sum(1))

CAP = 1e3

@kernel
def _iterate(
    tails: Array, heads: Array, weights: Array, degrees: Array, allowed: Array, balance: float, age: int, steps: int,
    anchor_x: Array, anchor_flow: Array, x: Array, flow: Array, outflow: Array,
    next_x: Array, next_flow: Array, next_outflow: Array, ahead: Array,
) -> tuple[float, float]:
    """Take steps from (x, flow). The last plain step lands in `next_*`; returns its two squared lengths."""
    n, k = x.shape
    dx, df = 0.0, 0.0
    for step in range(steps):
        keep = (age + step + 1) / (age + step + 2)
        pull = 1 - keep
        last = step == steps - 1
        for v in range(n):
            rate = 1 / (balance * degrees[v])
            total, count = 0.0, 0
            for i in range(k):
                y = x[v, i] - rate * outflow[v, i] if allowed[v, i] else -1e300
                ahead[v, i] = y
                total += y if allowed[v, i] else 0.0
                count += 1 if allowed[v, i] else 0
            level = (total - 1) / count
            while True:  # Michelot's projection on the simplex
                total, above = 0.0, 0
                for i in range(k):
                    total += ahead[v, i] if ahead[v, i] > level else 0.0
                    above += 1 if ahead[v, i] > level else 0
                if above >= count or above == 0:
                    break
                level, count = (total - 1) / above, above
            for i in range(k):
                y = max(ahead[v, i] - level, 0.0)
                if last:
                    next_x[v, i], next_outflow[v, i] = y, 0.0
                    dx += degrees[v] * (y - x[v, i]) * (y - x[v, i])
                ahead[v, i] = 2 * y - x[v, i]
                x[v, i] = keep * ahead[v, i] + pull * anchor_x[v, i]
                outflow[v, i] = 0.0
        for e in range(len(tails)):
            u, v, w = tails[e], heads[e], weights[e]
            rate = 0.5 * balance * w
            if last:
                for i in range(k):
                    f = min(max(flow[e, i] + rate * (ahead[u, i] - ahead[v, i]), -w), w)
                    next_flow[e, i] = f
                    next_outflow[u, i] += f
                    next_outflow[v, i] -= f
                    df += 2 * (f - flow[e, i]) * (f - flow[e, i]) / max(w, 1e-200)
            for i in range(k):
                f = min(max(flow[e, i] + rate * (ahead[u, i] - ahead[v, i]), -w), w)
                f = keep * (2 * f - flow[e, i]) + pull * anchor_flow[e, i]
                flow[e, i] = f
                outflow[u, i] += f
                outflow[v, i] -= f
    return dx, df


@kernel
def _values(tails: Array, heads: Array, weights: Array, allowed: Array, x: Array, outflow: Array) -> tuple[float, float]:
    n, k = x.shape
    below, above = 0.0, 0.0
    for v in range(n):
        least = 1e300
        for i in range(k):
            if allowed[v, i]:
                least = min(least, outflow[v, i])
        below += least
    for e in range(len(tails)):
        for i in range(k):
            above += weights[e] * abs(x[tails[e], i] - x[heads[e], i])
    return below / 2, above / 2
