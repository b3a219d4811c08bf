"""Alpha-expansion (Boykov, Veksler and Zabih): let one label at a time take over whatever pays."""

from __future__ import annotations

import numpy as np

from repcut.graph.flow import Check, push
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array, kernel


def expand(
    graph: Graph, labels: Array, allowed: Array, check: Check | None = None, costs: Array | None = None
) -> Array:
    """Improve a labelling until no expansion helps.

    Node v moves to label i only if `allowed[i, v]`. Given `costs`, it pays `costs[i, v]` for it.
    """
    labels = labels.astype(np.int32)
    in_use = np.flatnonzero(allowed.any(1)).tolist()
    turn = unchanged = 0
    while unchanged < len(in_use):
        label = in_use[turn % len(in_use)]
        savings = None if costs is None else costs[labels, np.arange(graph.n)] - costs[label]
        gain, moved = expansion_move(graph, labels, label, allowed[label], check, savings)
        if gain > 0:
            labels[moved] = label
        unchanged = 1 if gain > 0 else unchanged + 1
        turn += 1
    return labels


def expansion_move(
    graph: Graph,
    labels: Array,
    label: int,
    allowed: Array,
    check: Check | None = None,
    savings: Array | None = None,
) -> tuple[int, Array]:
    """The most that is gained when allowed nodes switch to `label`, and a mask of nodes that does it.

    The gain is the fall of the cut, plus the `savings` of the nodes that switch.
    """
    if check is not None:
        check()
    excess = graph.zeros() if savings is None else savings.copy()
    residual = np.zeros(2 * graph.m, excess.dtype)
    _network(graph.start, graph.to, graph.capacity, np.asarray(labels, np.int32), label, residual, excess)
    excess[~allowed] = -2 * graph.total - 1
    offered = int(excess[excess > 0].sum())
    pushed, moved = push(graph, residual, excess, side="smallest", check=check)
    return offered - pushed, moved


@kernel
def _network(
    start: Array, to: Array, capacity: Array, labels: Array, label: int, residual: Array, excess: Array
) -> None:
    """A node's excess is what switching saves; an arc is paid when its tail switches and its head stays."""
    for u in range(len(labels)):
        if labels[u] == label:
            continue
        for a in range(start[u], start[u + 1]):
            other = labels[to[a]]
            if other == label:
                excess[u] += capacity[a]
            elif other == labels[u]:
                residual[a] = capacity[a]
            elif other < labels[u]:
                excess[u] += capacity[a]
                residual[a] = capacity[a]
