"""From node prices to a proof in integers.

Take one flow per label, each within half of every edge's weight. The boundary of a label weighs at least
twice what its flow carries across, which is the net outflow of its nodes, and every cut edge lies on two
boundaries. So a labelling costs at least the sum of each node's outflow under its label, and so at least the
sum of each node's least outflow among the labels that it may take. Any flows will do: an LP solver only has
to suggest a price per node, and maximum flows then meet the prices as far as the weights allow.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import repeat

import numpy as np

from repcut.graph.flow import Check, push
from repcut.graph.graph import INT64_ROOM, Graph
from repcut.runtime.jit import Array

SCALE = 4096
"""Flows and prices are integers, in which a weight counts this many times."""


def integer_type(graph: Graph) -> type:
    return np.int64 if 4 * SCALE * graph.total < INT64_ROOM else object


def to_integers(shares: Array, factor: int, graph: Graph) -> Array:
    """Roughly `shares * factor`, in the integers that the graph's flows need."""
    if integer_type(graph) is not object:
        return np.asarray(np.rint(shares * factor), np.int64)
    return np.array([int(share) * factor >> 60 for share in np.ldexp(shares, 60).tolist()], object)


def flows_at_prices(
    graph: Graph,
    allowed: Array,
    prices: Array,
    check: Check,
    guesses: Iterable[Array] | None = None,
    steps: int | None = None,
) -> tuple[int, list[Array]]:
    """A bound on every labelling that `allowed` admits, and the flows along the edges that prove it.

    Each flow starts from its guess, and is improved to the end or for about `steps` steps.
    """
    room: Array = graph.weights.astype(integer_type(graph)) * SCALE
    endless = 2 * graph.total * SCALE + 1
    settled = allowed.sum(0) == 1
    least = np.full(graph.n, endless, room.dtype)
    flows = []
    for may, guess in zip(allowed, guesses or repeat(np.zeros_like(room)), strict=False):
        check()
        flow = np.clip(guess, -room, room)
        residual = room[graph.edge]
        residual[graph.forward] -= flow
        residual[graph.rev[graph.forward]] += flow
        excess = prices - _outflow(graph, flow)
        excess[settled] = endless
        excess[~may] = -endless
        push(graph, residual, excess, check=check, steps=steps)
        flow = np.clip(room - residual[graph.forward], -room, room)
        least = np.where(may, np.minimum(least, _outflow(graph, flow)), least)
        flows.append(flow)
    return -(-int(least.sum()) // (2 * SCALE)), flows


def _outflow(graph: Graph, flow: Array) -> Array:
    net = np.zeros(graph.n, flow.dtype)
    np.add.at(net, graph.tails, flow)
    np.subtract.at(net, graph.heads, flow)
    return net
