"""The placing search with a step of the proof for every step: depth-first, on the user's own graph."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Iterator

import numpy as np

from repcut.graph.demands import Demands
from repcut.graph.flow import Cut
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..bounds.dual import SCALE
from ..bounds.labelling import Relaxation
from ..problem import Problem
from ..proof import Case, arcs_of
from ..shrinking.probes import inseparable
from ..state import State
from .branching import Brancher, Node, Split

SLOTS = 256
"""The isolating flows that the checker is asked to keep, beyond one a label."""
_FLOW_BYTES = 300_000_000


def close(run: Run, problem: Problem, case: Case) -> Iterator[int]:
    """Close the first case of a proof that no feasible cut is lighter than `run.upper`, which is true."""
    target = run.upper
    assert target is not None
    brancher, flows = Brancher(run, problem, target), _Flows(problem.graph)
    if case.parts == 0:
        case.open(brancher.start.members[0][0])
    node = brancher.root()
    for v in _tied_to_home(problem, node.state, target):
        if node.bound >= target:
            break
        split = brancher.split(node, v, only=0)
        case, apart = case.split(v, 0)
        flows.close(apart, split.rest, target, reuse=False)  # in the file, it comes after the whole search
        if (joined := split.joins[0]) is None:
            close_as_failing(case, problem.demands, node.state.join(v, 0), problem.graph.n)
            return
        node = joined
    todo, reported = [(node, case)], 0
    while todo:
        node, case = todo.pop()
        outcome = brancher.expand(node) if node.bound < target else None
        if isinstance(outcome, Split):
            todo += reversed(list(_children(problem, node.state, outcome, case)))
        elif isinstance(outcome, Relaxation):
            flows.close_by_lp(case, outcome)
        else:
            flows.close(case, node, target)
        yield brancher.work - reported
        reported = brancher.work


def close_as_failing(case: Case, demands: Demands, state: State, n: int) -> None:
    """Close a case that fails a demand even with each undecided node alone."""
    conflict = next(demands.conflicts(demands.met(state.finest(n))))
    case.fails(sorted({*conflict.whole, *conflict.partial}))


def _children(problem: Problem, state: State, split: Split, case: Case) -> Iterator[tuple[Node, Case]]:
    """The open cases of a split, in the order of the file."""
    for part, child in split.joins.items():
        joined, case = case.split(split.v, part)
        if child is None:
            close_as_failing(joined, problem.demands, state.join(split.v, part), problem.graph.n)
        else:
            yield child, joined
    if split.opens:
        case.open(split.v)
    yield split.rest, case


def _tied_to_home(problem: Problem, state: State, target: int) -> list[int]:
    """The candidates that no cut below the target separates from part 0. Deciding them first, and so only
    once, does for a certificate what contraction does for the search."""
    if len(state.members) > 1 or len(state.barred[0]):
        return []
    leader, candidates = inseparable(problem.graph, target), problem.demands.candidates
    tied = candidates[leader[candidates] == leader[state.members[0][0]]]
    return list(np.setdiff1d(tied, state.members[0]).tolist())[::-1]


class _Flows:
    """Writes the flows that close cases, and remembers which of them the checker still holds."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.capacity = max(min(SLOTS, _FLOW_BYTES // (16 * graph.m + graph.n)), 1)
        self.held: OrderedDict[int, tuple[Cut, int]] = OrderedDict()
        """By the identity of a cut: the cut, and its slot. Slots above `SLOTS` are for use once."""

    def close(self, case: Case, node: Node, target: int, *, reuse: bool = True) -> None:
        """One isolating flow proves its value, if the other labels take it backwards."""
        values = [0 if cut is None else cut.value for cut in node.cuts]
        best = values.index(max(values))
        alone = values[best] >= target
        reuse = reuse and len(values) <= self.capacity
        slots = [0] * len(values)
        for label in [best] if alone else range(len(values)):
            if (cut := node.cuts[label]) is None:
                continue
            if reuse and id(cut) in self.held:
                self.held.move_to_end(id(cut))
                slots[label] = self.held[id(cut)][1]
                continue
            slots[label] = self._hold(cut) if reuse else SLOTS + 1 + label
            self._write(case, slots[label], 1, self.graph.weights - cut.residual[self.graph.forward])
        if alone:
            slots = [slots[best] if label == best else -slots[best] for label in range(len(values))]
        case.bound(slots)

    def _hold(self, cut: Cut) -> int:
        slot = len(self.held) + 1 if len(self.held) < self.capacity else self.held.popitem(last=False)[1][1]
        self.held[id(cut)] = cut, slot
        return slot

    def close_by_lp(self, case: Case, relaxation: Relaxation) -> None:
        slots: dict[int, int] = {}
        for flow in relaxation.flows:
            if id(flow) not in slots:
                slots[id(flow)] = SLOTS + 1 + len(slots)
                self._write(case, slots[id(flow)], SCALE, flow)
        case.bound([slots[id(flow)] for flow in relaxation.flows])

    def _write(self, case: Case, slot: int, scale: int, flow: Array) -> None:
        case.flow(slot, scale, arcs_of(self.graph.tails, self.graph.heads, flow))
