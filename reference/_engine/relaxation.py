"""The LP bound of a state: found in floating point, proved in integers.

Take one flow per label, each within half of every edge's weight. The boundary of a label weighs at least
twice what its flow carries across, which is the net outflow of its nodes. Every cut edge lies on two
boundaries. So a labelling costs at least the sum over the nodes of the outflow under their label, and so at
least the sum of each node's least outflow among the labels it may take. Any flows will do, so the LP solver
only has to suggest a price per node; maximum flows then meet the prices as far as the weights allow.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from repcut._graph.expansion import expand
from repcut._graph.flow import Check, min_cut, push
from repcut._graph.graph import INT64_ROOM, Graph
from repcut._graph.jit import Array
from repcut.reference._engine.primal_dual import PrimalDual
from repcut.reference._engine.reductions import followers, merge

FINENESS = 4096
"""Flows and prices are whole multiples of one weight unit over this, where int64 has room."""


class Prices(NamedTuple):
    values: Array
    scale: int


class Relaxation:
    """The cheapest labelling in which node v takes a label i with `allowed[i, v]`, ignoring all demands."""

    def __init__(self, graph: Graph, allowed: Array, check: Check) -> None:
        self.whole, self.check = graph, check
        self.graph, self.allowed = graph, allowed
        self.image = self.origin = np.arange(graph.n, dtype=np.int32)
        self.bound = 0
        self.prices: Prices | None = None
        """The prices, on the nodes of the whole graph, that prove `bound`."""
        self.doubt: Array | None = None
        """For each node of the whole graph, how far the LP is from giving it one label."""
        self._absorb_sides()
        self._merge(followers(self.graph, self.allowed.all(0), check))

    def _absorb_sides(self) -> None:
        """Give each label the whole side of its isolating cut (Dahlhaus et al.).

        Let X be that side and V the label's nodes. Relabelling X adds at most w(boundary of X) and saves at
        least w(boundary of X ∩ V), which is no less because X ∩ V isolates the label too.
        """
        leader = np.arange(self.graph.n, dtype=np.int32)
        settled = self.allowed.sum(0) == 1
        self.allowed = self.allowed.copy()
        for i, may in enumerate(self.allowed):
            sources = np.flatnonzero(may & settled)
            if len(sources):
                self.check()
                side = min_cut(self.graph, sources, ~may, side="largest", check=self.check).side
                leader[side] = sources[0]
                self.allowed[:, side] = False
                self.allowed[i, side] = True
        self._merge(leader)

    def _merge(self, leader: Array) -> None:
        leads = leader == np.arange(self.graph.n)
        self.graph, image = merge(self.graph, leader)
        self.allowed, self.image, self.origin = self.allowed[:, leads], image[self.image], self.origin[leads]

    def improved(self, labels: Array) -> Array:
        """A labelling of the whole graph that is at least as cheap, by alpha-expansion."""
        labels = labels[self.origin]
        labels = np.where(self.allowed[labels, np.arange(self.graph.n)], labels, self.allowed.argmax(0))
        return np.asarray(expand(self.graph, labels, self.allowed, self.check)[self.image])

    def solve(self, labels: Array, target: int, patience: int) -> Iterator[Array]:
        """Raise `bound` to `target`, or give up. Yields each labelling found that is cheaper than the target,
        which then becomes the target: the caller may stop there."""
        graph = self.graph
        if graph.m == 0:
            return
        lp = PrimalDual(graph, self.allowed, labels[self.origin])
        next_proof, next_rounding = 0, 48
        while lp.iterations < patience:
            self.check()
            lp.advance(STEPS if graph.m * len(self.allowed) < 2_000_000 else 4)
            below, above = lp.values()
            goal = (target - 1) / lp.unit
            close = below > goal - 2e-3 * abs(goal) if goal > 500 / lp.unit else False
            if below > goal + 0.01 / lp.unit and lp.iterations >= next_proof // 2 or close and lp.iterations >= next_proof:
                next_proof = 2 * lp.iterations
                self._prove(lp)
                if self.bound >= target:
                    return
            hopeless = above < goal and above - below < max(0.05 * (goal - below), 1e-9 * goal)
            if lp.iterations >= next_rounding or hopeless:
                next_rounding = 2 * lp.iterations
                rounded = expand(graph, lp.x.argmax(1), self.allowed, self.check)
                if (weight := graph.weight(rounded)) < target:
                    target = weight
                    yield rounded[self.image]
                elif hopeless or above - below < 1e-12 * above:
                    break
        self._prove(lp)
        self.doubt = np.zeros(self.whole.n)
        self.doubt[self.origin] = (1 - lp.x.max(1) + 1e-6) * lp.degrees * (self.allowed.sum(0) > 1)

    def _prove(self, lp: PrimalDual) -> None:
        total = max(self.whole.total, 1)
        scale = max(min(FINENESS, INT64_ROOM // 4 // total), 1)
        shares = np.clip(lp.prices(), -lp.degrees, lp.degrees)
        values = _to_integers(shares, lp.unit * scale, self.graph)
        bound, _ = flows_at_prices(self.graph, self.allowed, Prices(values, scale), self.check, lp)
        if bound > self.bound:
            lifted = self.whole.zeros()
            lifted[self.origin] = values
            self.bound, self.prices = bound, Prices(lifted, scale)


STEPS = 16


def _to_integers(shares: Array, factor: int, graph: Graph) -> Array:
    """Roughly `shares * factor`, in the graph's type of integer."""
    if not graph.weights.dtype.hasobject:
        return np.rint(shares * factor).astype(np.int64)
    return np.array([int(share) * factor >> 60 for share in np.ldexp(shares, 60).tolist()], object)


def flows_at_prices(
    graph: Graph, allowed: Array, prices: Prices, check: Check, start: PrimalDual | None = None
) -> tuple[int, list[Array]]:
    """For each label, a flow within `scale` times the weights that sends each node's price out of it as far
    as possible; and the bound that these flows prove once they are divided by twice the scale."""
    room = graph.weights * prices.scale
    endless = 2 * graph.total * prices.scale + 1
    settled = allowed.sum(0) == 1
    least = np.full(graph.n, endless, graph.weights.dtype)
    flows = []
    for i, may in enumerate(allowed):
        check()
        flow = graph.zeros(graph.m)
        if start is not None:
            flow = np.clip(_to_integers(start.flow[:, i], start.unit * prices.scale, graph), -room, room)
        residual = room[graph.edge]
        residual[graph.forward] -= flow
        residual[graph.rev[graph.forward]] += flow
        excess = prices.values - _outflow(graph, flow)
        excess[settled] = endless
        excess[~may] = -endless
        push(graph, residual, excess, check=check)
        flow = room - residual[graph.forward]
        assert (abs(flow) <= room).all()
        least = np.where(may, np.minimum(least, _outflow(graph, flow)), least)
        flows.append(flow)
    return -(-int(least.sum()) // (2 * prices.scale)), flows


def _outflow(graph: Graph, flow: Array) -> Array:
    net = graph.zeros()
    np.add.at(net, graph.tails, flow)
    np.subtract.at(net, graph.heads, flow)
    return net
