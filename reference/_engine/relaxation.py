"""The LP bound of a state: found in floating point, proved in integers.

Take one flow per label, each within half of every edge's weight. The boundary of a label weighs at least
twice what its flow carries across, which is the net outflow of its nodes. Every cut edge lies on two
boundaries. So a labelling costs at least the sum over the nodes of the outflow under their label, and so at
least the sum of each node's least outflow among the labels it may take. Any flows will do, so the LP solver
only has to suggest a price per node; maximum flows then meet the prices as far as the weights allow.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import repeat

import numpy as np

from repcut._graph.expansion import expand
from repcut._graph.flow import Check, min_cut, push
from repcut._graph.graph import INT64_ROOM, Graph
from repcut._graph.jit import Array
from repcut.reference._engine.isolation import Cuts
from repcut.reference._engine.primal_dual import PrimalDual
from repcut.reference._engine.reductions import followers, merge
from repcut.reference._engine.state import State

FINENESS = 4096
"""Flows and prices are whole multiples of one weight unit over this, where int64 has room."""
_PATIENCE = 20_000  # iterations
_LARGEST = 40_000_000  # edges times labels; the LP holds about 30 bytes for each


class Relaxation:
    """The cheapest labelling that respects a state, whatever the demands say.

    Attributes:
        bound: what has been proved so far.
        flows: with `lift`, the flows on the whole graph that prove it, one for each of the state's labels.
        scale: the flows keep within this many times the weights, and count 1 / (2 * scale) each.
        doubt: after a failure, how far the LP is from giving each node one label.
    """

    def __init__(self, graph: Graph, state: State, cuts: Cuts, check: Check, *, lift: bool = False) -> None:
        self.whole, self.check, self.lift = graph, check, lift
        self.whole_allowed, self.parts = state.allowed(graph.n), len(state.members)
        # A part that bars nobody can take in the nodes from elsewhere for free, so it stands in for that label.
        unbarred = [i for i, nodes in enumerate(state.barred) if not len(nodes)]
        self.stand_in = max(unbarred, key=lambda i: (cut := cuts[i]) and cut.value or 0, default=self.parts)
        if unbarred:
            self.whole_allowed = self.whole_allowed[:-1]
        self.graph, self.allowed = graph, self.whole_allowed.copy()
        self.image = self.origin = np.arange(graph.n, dtype=np.int32)
        self.bound, self.flows, self.doubt = 0, list[Array](), np.zeros(graph.n)
        self.scale = max(min(FINENESS, INT64_ROOM // 4 // max(graph.total, 1)), 1)
        self._absorb_sides()
        self._merge(followers(self.graph, self.allowed.all(0), check))

    def _absorb_sides(self) -> None:
        """Give each label the whole side of its isolating cut (Dahlhaus et al.).

        Let X be that side and V the label's nodes. Relabelling X adds at most w(boundary of X) and saves at
        least w(boundary of X ∩ V), which is no less because X ∩ V isolates the label too.
        """
        leader = np.arange(self.graph.n, dtype=np.int32)
        settled = self.allowed.sum(0) == 1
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
        labels = np.where(labels < len(self.allowed), labels, self.stand_in)[self.origin]
        labels = np.where(self.allowed[labels, np.arange(self.graph.n)], labels, self.allowed.argmax(0))
        return np.asarray(expand(self.graph, labels, self.allowed, self.check)[self.image])

    def solve(self, labels: Array, target: int) -> Iterator[Array]:
        """Raise `bound` to `target`, or give up. Yields each labelling found that is cheaper than the target,
        which then becomes the target: the caller may stop there."""
        graph = self.graph
        size = graph.m * len(self.allowed)
        if not 0 < size <= _LARGEST:
            return
        lp = PrimalDual(graph, self.allowed, labels[self.origin])
        one = 1 / lp.unit
        proved_at, rounded_at = 0, 32
        while lp.iterations < _PATIENCE:
            self.check()
            lp.advance(12 if size < 2_000_000 else 4)
            goal = (target - 1) / lp.unit
            reached = lp.below > goal + one / 100 and lp.iterations > 1.2 * proved_at
            if reached or (lp.below > (1 - CLOSE) * goal and lp.iterations >= 2 * proved_at):
                proved_at = lp.iterations
                self._prove(lp, target)
                if self.bound >= target:
                    return
            gap = lp.above - lp.below
            hopeless = (lp.above < goal and gap < 0.2 * (goal - lp.below)) or gap < 1e-13 * lp.above
            if hopeless or lp.iterations >= 2 * rounded_at:
                rounded_at = lp.iterations
                rounded = expand(graph, lp.x.argmax(0), self.allowed, self.check)
                if (weight := graph.weight(rounded)) < target:
                    target = weight
                    yield rounded[self.image]
                elif hopeless:
                    break
        self._prove(lp, target)
        self.doubt[self.origin] = (1 - lp.x.max(0) + 1e-6) * lp.degrees * (self.allowed.sum(0) > 1)

    def _prove(self, lp: PrimalDual, target: int) -> None:
        shares = np.clip(lp.prices(), -lp.degrees, lp.degrees)
        prices = _to_integers(shares, lp.unit * self.scale, self.graph)
        guesses = (_to_integers(flow, lp.unit * self.scale, self.graph) for flow in lp.flow)
        bound, _ = self._flows_at(self.graph, self.allowed, prices, guesses)
        if self.lift:
            if bound < target:
                return
            lifted = self.whole.zeros()
            lifted[self.origin] = prices
            nothing = repeat(self.whole.zeros(self.whole.m))
            bound, flows = self._flows_at(self.whole, self.whole_allowed, lifted, nothing)
            self.flows = [*flows[: self.parts], flows[self.stand_in]]
        self.bound = max(self.bound, bound)

    def _flows_at(
        self, graph: Graph, allowed: Array, prices: Array, guesses: Iterable[Array]
    ) -> tuple[int, list[Array]]:
        """For each label, a flow that sends each node's price out of it as far as it can; and their bound."""
        room = graph.weights * self.scale
        endless = 2 * graph.total * self.scale + 1
        settled = allowed.sum(0) == 1
        least = np.full(graph.n, endless, graph.weights.dtype)
        flows = []
        for may, guess in zip(allowed, guesses, strict=False):
            self.check()
            flow = np.clip(guess, -room, room)
            residual = room[graph.edge]
            residual[graph.forward] -= flow
            residual[graph.rev[graph.forward]] += flow
            excess = prices - _outflow(graph, flow)
            excess[settled] = endless
            excess[~may] = -endless
            push(graph, residual, excess, check=self.check)
            flow = np.clip(room - residual[graph.forward], -room, room)
            least = np.where(may, np.minimum(least, _outflow(graph, flow)), least)
            flows.append(flow)
        return -(-int(least.sum()) // (2 * self.scale)), flows


import os

CLOSE = float(os.environ.get("CLOSE", 2e-3))


def _to_integers(shares: Array, factor: int, graph: Graph) -> Array:
    """Roughly `shares * factor`, in the graph's type of integer."""
    if not graph.weights.dtype.hasobject:
        return np.rint(shares * factor).astype(np.int64)
    return np.array([int(share) * factor >> 60 for share in np.ldexp(shares, 60).tolist()], object)


def _outflow(graph: Graph, flow: Array) -> Array:
    net = graph.zeros()
    np.add.at(net, graph.tails, flow)
    np.subtract.at(net, graph.heads, flow)
    return net
