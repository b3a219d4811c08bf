"""Writing a certificate: the search again, depth-first on the user's own graph, with a line for every step.

It uses no contraction and no bound that the checker does not know.
"""

from __future__ import annotations

import json
from collections import OrderedDict
from collections.abc import Iterator, Sequence

import numpy as np

from repcut.graph.demands import Demands
from repcut.graph.flow import Cut
from repcut.graph.graph import Graph
from repcut.problem.instance import Numbered
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..engine.bounds.dual import SCALE
from ..engine.bounds.labelling import Relaxation
from ..engine.placing.branching import Brancher, Node, Split
from ..engine.problem import Problem
from ..engine.shrinking.probes import inseparable
from ..engine.state import State

_SLOTS = 256  # isolating flows that the checker is asked to keep, beyond one a label
_FLOW_BYTES = 300_000_000


def line(*step: object) -> str:
    return json.dumps(step, separators=(",", ":")) + "\n"


def header(names: Sequence[object]) -> str:
    return json.dumps({"format": "repcut-certificate", "version": 1, "nodes": names}) + "\n"


def infeasibility(form: Numbered) -> Iterator[str]:
    yield _failure(Demands.of(form), State(), form.n)


def _failure(demands: Demands, state: State, n: int) -> str:
    conflict = next(demands.conflicts(demands.met(state.finest(n))))
    return line("fails", sorted({*conflict.whole, *conflict.partial}))


def lower_bound(run: Run, problem: Problem, target: int) -> Iterator[str]:
    """The steps that prove a bound, which must be true."""
    if target <= 0:
        yield line("bound", [0] * (1 + (len(problem.root.members) if run.form.fixed is None else 0)))
        return
    brancher, flows = Brancher(run, problem, target), _Flows(problem.graph)
    if run.form.fixed is not None or not problem.root.members:
        yield line("open", int(brancher.start.members[0][0]))
    root = brancher.root()
    tied = _tied_to_home(problem, root.state, target)
    todo: list[Node | str | list[str]] = [root]
    while todo:
        item = todo.pop()
        if not isinstance(item, Node):
            yield from [item] if isinstance(item, str) else item
        elif tied and item.bound < target:
            split = brancher.split(item, tied.pop(), only=0)
            assert split.rest.bound >= target
            # The closed case has to wait for the whole search, so it waits as text.
            todo += [flows.close(split.rest, target, reuse=False), *_joins(problem, item.state, split)]
        elif isinstance(outcome := brancher.expand(item) if item.bound < target else None, Split):
            todo += [outcome.rest, *([line("open", outcome.v)] if outcome.opens else [])]
            todo += _joins(problem, item.state, outcome)
        elif isinstance(outcome, Relaxation):
            yield from flows.close_by_lp(outcome)
        else:
            yield from flows.close(item, target)


def _joins(problem: Problem, state: State, split: Split) -> Iterator[Node | str]:
    """The cases where the node joins a part, and the steps that lead to them, last first."""
    for part, child in reversed(split.joins.items()):
        yield child or _failure(problem.demands, state.join(split.v, part), problem.graph.n)
        yield line("split", split.v, part)


def _tied_to_home(problem: Problem, state: State, target: int) -> list[int]:
    """The candidates that no cut below the target separates from part 0. Deciding them first, and so only
    once, does for a certificate what contraction does for the search."""
    if len(state.members) > 1 or len(state.barred[0]):
        return []
    leader, candidates = inseparable(problem.graph, target), problem.demands.candidates
    tied = candidates[leader[candidates] == leader[state.members[0][0]]]
    return list(np.setdiff1d(tied, state.members[0]).tolist())


class _Flows:
    """Writes the flows that close cases, and remembers which of them the checker still holds."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.capacity = max(min(_SLOTS, _FLOW_BYTES // (16 * graph.m + graph.n)), 1)
        self.held: OrderedDict[int, tuple[Cut, int]] = OrderedDict()
        """By the identity of a cut: the cut, and its slot. Slots above `_SLOTS` are for use once."""

    def close(self, node: Node, target: int, *, reuse: bool = True) -> list[str]:
        """One isolating flow proves its value, if the other labels take it backwards."""
        values = [0 if cut is None else cut.value for cut in node.cuts]
        best = values.index(max(values))
        alone = values[best] >= target
        reuse = reuse and len(values) <= self.capacity
        steps, slots = list[str](), [0] * len(values)
        for i in [best] if alone else range(len(values)):
            if (cut := node.cuts[i]) is None:
                continue
            if reuse and id(cut) in self.held:
                self.held.move_to_end(id(cut))
                slots[i] = self.held[id(cut)][1]
                continue
            slots[i] = self._hold(cut) if reuse else _SLOTS + 1 + i
            steps.append(self._step(slots[i], 1, self.graph.weights - cut.residual[self.graph.forward]))
        if alone:
            slots = [slots[best] if i == best else -slots[best] for i in range(len(values))]
        return [*steps, line("bound", slots)]

    def _hold(self, cut: Cut) -> int:
        slot = len(self.held) + 1 if len(self.held) < self.capacity else self.held.popitem(last=False)[1][1]
        self.held[id(cut)] = cut, slot
        return slot

    def close_by_lp(self, relaxation: Relaxation) -> Iterator[str]:
        slots: dict[int, int] = {}
        for flow in relaxation.flows:
            if id(flow) not in slots:
                slots[id(flow)] = _SLOTS + 1 + len(slots)
                yield self._step(slots[id(flow)], SCALE, flow)
        yield line("bound", [slots[id(flow)] for flow in relaxation.flows])

    def _step(self, slot: int, scale: int, flow: Array) -> str:
        used = np.flatnonzero(flow)
        tails, heads, amounts = self.graph.tails[used], self.graph.heads[used], flow[used]
        arcs = np.stack(
            [np.where(amounts > 0, tails, heads), np.where(amounts > 0, heads, tails), abs(amounts)], 1
        )
        return line("flow", slot, scale, arcs.ravel().tolist())
