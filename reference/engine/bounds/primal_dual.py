"""The labelling LP of Călinescu, Karloff and Rabani, solved roughly by a first-order method.

The method is the primal-dual hybrid gradient with Halpern's anchor, reflection and restarts. Nothing here
is trusted: it only suggests labels and node prices, which `dual` turns into exact bounds.
"""

from __future__ import annotations

import math

import numpy as np

from repcut.graph.graph import Graph
from repcut.runtime.jit import Array, inner, kernel

_TINY = 1e-20  # small enough to change nothing, and large enough that no step outweighs a penalty


class PrimalDual:
    """`x[:, v]` is a point of the simplex, and `flow[i, e]` lies between minus and plus the edge's weight.

    Weights are divided by `unit`, the heaviest. `outflow[i, v]` is the net flow of label i out of v.
    """

    def __init__(
        self, graph: Graph, allowed: Array, labels: Array, flow: Array | None = None, reach: float = 1.0
    ) -> None:
        self.graph, self.unit = graph, int(graph.weights.max())
        self.weights = np.maximum(np.asarray(graph.weights / self.unit, float), _TINY)
        self._ends = graph.tails.view(np.uint32), graph.heads.view(np.uint32)  # unsigned indexing is faster
        self._penalty = np.where(allowed, 0.0, 1e30)
        self._scratch = np.empty(allowed.shape), np.empty((3, graph.n))
        self.iterations = 0
        self.below = self.above = 0.0
        """Estimates of the LP's optimum from either side, in multiples of `unit`."""
        self.flow, self.reach = np.zeros((len(allowed), graph.m)) if flow is None else flow.copy(), reach
        self.start_from(labels)

    def refine(self, flow: Array, reach: float) -> None:
        """Go on from flows that need changes of only about `reach`. Heavier edges then take smaller steps,
        which matters when the weights span many orders of magnitude."""
        graph = self.graph
        self.flow, self.reach, self._balance, self._since = flow, reach, 1.5, self.iterations
        self.outflow = np.array(
            [np.bincount(graph.tails, f, graph.n) - np.bincount(graph.heads, f, graph.n) for f in flow]
        )
        self._strides = np.minimum(self.weights, max(reach, _TINY))
        self.degrees = np.bincount(graph.to, self._strides[graph.edge], graph.n) + _TINY
        self._restart()

    def start_from(self, labels: Array) -> None:
        """Keep the flows, but move x to a labelling."""
        self.x = np.asarray(np.arange(len(self.flow))[:, None] == labels, float)
        self.refine(self.flow, self.reach)

    def _restart(self) -> None:
        self._anchor = self.x.copy(), self.flow.copy()
        self._current = self.x.copy(), self.flow.copy(), self.outflow.copy()
        self._age, self._first_residual, self._last_residual = 0, math.inf, math.inf

    def advance(self, steps: int) -> None:
        problem = *self._ends, self.weights, self._strides, self.degrees, self._penalty, self._balance
        _iterate(*problem, self._age, steps - 1, *self._anchor, *self._current, *self._scratch)
        residual, moved_x, moved_flow, self.below, self.above = _measure(
            *problem, *self._anchor, *self._current, self.x, self.flow, self.outflow, *self._scratch
        )
        if self._age == 0:
            self._first_residual = residual
        self._age += steps - 1
        self.iterations += steps
        stalled = self._last_residual < residual < 0.8 * self._first_residual
        self._last_residual = residual
        if (
            residual < 0.2 * self._first_residual
            or stalled
            or self._age >= 0.36 * (self.iterations - self._since)
        ):
            if min(moved_x, moved_flow) > 1e-9:  # step sizes follow the distances travelled
                self._balance = min(max(math.sqrt(self._balance * moved_flow / moved_x), 0.01), 100.0)
            self._restart()

    def prices(self) -> Array:
        """Each node's outflow under the labels that it takes."""
        return np.asarray((self.x * self.outflow).sum(0))


@inner
def _descend(
    degrees: Array, penalty: Array, balance: float, x: Array, outflow: Array, ahead: Array, work: Array
) -> None:
    """Step each node against its outflows and project it on the simplex (Michelot), into `ahead`.

    Every loop runs along the nodes, which lets the compiler use vector instructions.
    """
    k, n = x.shape
    for v in range(n):
        work[0, v], work[1, v] = -1e30, 1 / (balance * degrees[v])
    for i in range(k):
        for v in range(n):
            ahead[i, v] = x[i, v] - work[1, v] * outflow[i, v] - penalty[i, v]
            work[0, v] = max(work[0, v], ahead[i, v] - 1)
    for _ in range(min(k, 3 + k // 4)):  # nearly always enough, and an error here costs only time
        for v in range(n):
            work[1, v], work[2, v] = -1.0, 0.0
        for i in range(k):
            for v in range(n):
                above = 1.0 if ahead[i, v] > work[0, v] else 0.0
                work[1, v] += above * ahead[i, v]
                work[2, v] += above
        for v in range(n):
            work[0, v] = work[1, v] / max(work[2, v], 1.0)
    for i in range(k):
        for v in range(n):
            ahead[i, v] = max(ahead[i, v] - work[0, v], 0.0)


@kernel
def _iterate(
    tails: Array,
    heads: Array,
    weights: Array,
    strides: Array,
    degrees: Array,
    penalty: Array,
    balance: float,
    age: int,
    steps: int,
    anchor_x: Array,
    anchor_flow: Array,
    x: Array,
    flow: Array,
    outflow: Array,
    ahead: Array,
    work: Array,
) -> None:
    """Take reflected steps from (x, flow), each pulled back towards the anchor."""
    k, n = x.shape
    for step in range(age, age + steps):
        pull = 1 / (step + 2)
        keep, half = 1 - pull, balance / 2
        _descend(degrees, penalty, balance, x, outflow, ahead, work)
        for i in range(k):
            for v in range(n):
                ahead[i, v] = 2 * ahead[i, v] - x[i, v]
                x[i, v] = keep * ahead[i, v] + pull * anchor_x[i, v]
                outflow[i, v] = 0.0
            for e in range(len(tails)):
                u, t, w = tails[e], heads[e], weights[e]
                f = min(max(flow[i, e] + half * strides[e] * (ahead[i, u] - ahead[i, t]), -w), w)
                f = keep * (2 * f - flow[i, e]) + pull * anchor_flow[i, e]
                flow[i, e] = f
                outflow[i, u] += f
                outflow[i, t] -= f


@kernel
def _measure(
    tails: Array,
    heads: Array,
    weights: Array,
    strides: Array,
    degrees: Array,
    penalty: Array,
    balance: float,
    anchor_x: Array,
    anchor_flow: Array,
    x: Array,
    flow: Array,
    outflow: Array,
    next_x: Array,
    next_flow: Array,
    next_outflow: Array,
    ahead: Array,
    work: Array,
) -> tuple[float, float, float, float, float]:
    """Take one plain step into `next_*`.

    Returns its length, how far x and the flows are from the anchor, and the dual and primal values.
    """
    k, n = x.shape
    step_x = step_flow = moved_x = moved_flow = dual = primal = 0.0
    _descend(degrees, penalty, balance, x, outflow, next_x, work)
    for v in range(n):
        work[0, v] = 1e30
    for i in range(k):
        for v in range(n):
            d, far = next_x[i, v] - x[i, v], next_x[i, v] - anchor_x[i, v]
            step_x += degrees[v] * d * d
            moved_x += degrees[v] * far * far
            ahead[i, v], next_outflow[i, v] = next_x[i, v] + d, 0.0
        for e in range(len(tails)):
            u, t, w = tails[e], heads[e], weights[e]
            f = min(max(flow[i, e] + balance / 2 * strides[e] * (ahead[i, u] - ahead[i, t]), -w), w)
            next_flow[i, e] = f
            next_outflow[i, u] += f
            next_outflow[i, t] -= f
            d, far, inverse = f - flow[i, e], f - anchor_flow[i, e], 2 / strides[e]
            step_flow += d * d * inverse
            moved_flow += far * far * inverse
            primal += w * abs(next_x[i, u] - next_x[i, t])
        for v in range(n):
            work[0, v] = min(work[0, v], next_outflow[i, v] + penalty[i, v])
    for v in range(n):
        dual += work[0, v]
    length = math.sqrt(step_x * balance + step_flow / balance)
    return length, math.sqrt(moved_x), math.sqrt(moved_flow), dual / 2, primal / 2
