"""A cluster while it grows.

A node is UNDECIDED, a SINGLE part by itself, at HOME outside the cluster, or in a *blob*: a part of the
cluster with two nodes or more. The blobs have the labels from FIRST_BLOB up. The *frontier* is the undecided
nodes next to the cluster.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from repcut.runtime.jit import Array, inner, integers

UNDECIDED, SINGLE, HOME, FIRST_BLOB = -1, 0, 1, 2

COMPLETE, HOPELESS = -1, -2
"""In place of the next node to decide: none is needed, or none can help."""


class Arcs(NamedTuple):
    """The arrays of these names in a `Graph`."""

    start: Array
    to: Array
    rev: Array
    capacity: Array


class State(NamedTuple):
    label: Array
    toward: Array
    """`toward[label * n + v]` is the weight between v and the nodes with that label."""
    attached: Array
    """The weight between each node and the whole cluster."""
    touches: Array
    """The number of edges between each node and the cluster."""
    frontier: Array
    """Every node that has been on the frontier on the way here. Some have been decided since."""


@inner
def undecided_state(toward: Array, attached: Array) -> State:
    """The state before any decision. The two arrays are zeros."""
    n = len(attached)
    label = integers(n)
    for v in range(n):
        label[v] = UNDECIDED
    return State(label, toward, attached, integers(n), integers(n))


@inner
def assign(v: int, option: int, reached: int, arcs: Arcs, state: State) -> int:
    """Label v. `reached` is the length of `state.frontier`, and the new length is returned."""
    start, to, _, capacity = arcs
    label, toward, attached, touches, frontier = state
    label[v] = option
    row = option * len(label)
    for arc in range(start[v], start[v + 1]):
        neighbour = to[arc]
        toward[row + neighbour] += capacity[arc]
        if option != HOME:
            attached[neighbour] += capacity[arc]
            touches[neighbour] += 1
            if touches[neighbour] == 1 and label[neighbour] == UNDECIDED:
                frontier[reached] = neighbour
                reached += 1
    return reached


@inner
def retract(v: int, arcs: Arcs, state: State) -> None:
    """Undo `assign`. The caller goes back to the earlier length of the frontier."""
    start, to, _, capacity = arcs
    label, toward, attached, touches, _ = state
    option = label[v]
    label[v] = UNDECIDED
    row = option * len(label)
    for arc in range(start[v], start[v + 1]):
        neighbour = to[arc]
        toward[row + neighbour] -= capacity[arc]
        if option != HOME:
            attached[neighbour] -= capacity[arc]
            touches[neighbour] -= 1


@inner
def newly_cut(v: int, option: int, state: State) -> Any:
    """The weight of the edges to decided nodes that are cut when v takes a label."""
    n = len(state.label)
    decided = state.attached[v] + state.toward[HOME * n + v]
    kept = 0 if option == SINGLE else state.toward[option * n + v]
    return decided - kept
