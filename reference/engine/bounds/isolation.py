"""The bound from isolating cuts, and the labelling that they suggest."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from repcut.graph.flow import Check, Cut, min_cut
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array

from ..state import NOBODY, State

Cuts = tuple[Cut | None, ...]
"""For each of a state's k + 1 labels, a cheapest cut between the nodes that must take it and those that
cannot. None stands for a cut of weight 0 that says nothing."""


def isolate(graph: Graph, state: State, earlier: Cuts, enough: int, check: Check | None = None) -> Cuts:
    """The isolating cuts of a state, reusing those of an ancestor. Stops early once `bound` is `enough`.

    A part only ever gains sources and sinks, so an ancestor's flow stays valid, and its cut stays cheapest
    while it still separates them.
    """
    k = len(state.members)
    cuts: list[Cut | None] = [*earlier[:-1], *[None] * (k + 1 - max(len(earlier) - 1, 0))]
    decided = np.concatenate(state.members)
    first = 0
    for i, sources in enumerate(state.members):
        sinks = np.concatenate([decided[:first], decided[first + len(sources) :], state.barred[i]])
        first += len(sources)
        cuts[i] = _updated(graph, sources, sinks, cuts[i], check)
        if bound(cuts) >= enough:
            return tuple(cuts)
    if k > 1 and len(outcasts := _barred_from_all(state)):
        cuts[k] = _updated(graph, outcasts, decided, earlier[k] if len(earlier) == k + 1 else None, check)
    return tuple(cuts)


def after_deciding(
    graph: Graph, state: State, earlier: Cuts, v: int, part: int, enough: int, check: Check
) -> Cuts:
    """`isolate`, where `earlier` are the cuts of the same state before v joined one of its parts.

    Only the cuts that have v on the wrong side need another look.
    """
    cuts = list(earlier)
    for label, cut in enumerate(earlier):
        if cut is None and label == len(state.members):
            continue
        if cut is not None and cut.side[v] == (label == part):
            continue
        if cut is None or label == len(state.members):
            return isolate(graph, state, tuple(cuts), enough, check)
        sinks = np.concatenate([*state.members[:label], *state.members[label + 1 :], state.barred[label]])
        check()
        cuts[label] = min_cut(graph, state.members[label], sinks, start=cut, check=check)
        if bound(cuts) >= enough:
            break
    return tuple(cuts)


def _updated(graph: Graph, sources: Array, sinks: Array, cut: Cut | None, check: Check | None) -> Cut | None:
    if not len(sinks):
        return None
    if cut is not None and not np.count_nonzero(cut.side[sinks]) and cut.side[sources].all():
        return cut
    if check is not None:
        check()
    return min_cut(graph, sources, sinks, start=cut, check=check)


def _barred_from_all(state: State) -> Array:
    if not all(map(len, state.barred)):
        return NOBODY
    return np.array(sorted(set.intersection(*(set(nodes.tolist()) for nodes in state.barred))), np.int32)


def bound(cuts: Sequence[Cut | None]) -> int:
    """No partition of the state is cheaper.

    The boundary of each label weighs at least its isolating cut. A partition cuts all of any one boundary,
    and each edge that it cuts lies on exactly two.
    """
    values = [cut.value for cut in cuts if cut is not None]
    return max([(sum(values) + 1) // 2, *values])


def completion(n: int, cuts: Cuts) -> Array:
    """A labelling that respects the state: each label takes its side, the cheaper cuts overruling the dearer.

    What is left takes label k, from which nobody is barred. A lone part that bars nobody has no cut, and
    takes every node.
    """
    k = len(cuts) - 1
    if k == 1 and cuts[0] is None:
        return np.zeros(n, np.int32)
    labels = np.full(n, k, np.int32)
    for _, i, side in sorted((-cut.value, i, cut.side) for i, cut in enumerate(cuts) if cut is not None):
        labels[side] = i
    return labels
