"""`guess-and-cut`: Fixed-to-Single, optimally, for small q (Proposition 6.4).

Guess a representative for one set at a time, and cut the guesses off from the fixed node. A guess is skipped
when its cut already costs as much as the best, since more representatives cost no less. A set that the
largest minimum cut hits needs no guess yet. A member that has had its turn stays with the fixed node in the
later turns, so no choice is met twice.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from repcut.graph.flow import Cut, min_cut
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..common.allowance import Exhausted, Work, flow_cost

_MOST_GUESSES = 10**30


class _Guess(NamedTuple):
    chosen: list[int]
    kept: list[int]
    """The fixed node, and the members that stay with it."""
    cut: Cut
    """The largest minimum cut between those two."""


def cut_best_guess(run: Run, graph: Graph, work: Work) -> None:
    """Search the guesses depth first. Raises `Exhausted` when too many remain."""
    search = _Search(run, graph, work)
    stack = [search.extensions(search.guess([], [search.fixed]))]
    while stack:
        if (guess := next(stack[-1], None)) is None:
            stack.pop()
        else:
            stack.append(search.extensions(guess))
    assert run.upper is not None
    run.prove(run.upper)
    run.guarantee = 1


class _Search:
    def __init__(self, run: Run, graph: Graph, work: Work) -> None:
        assert run.form.fixed is not None
        self.run, self.graph, self.work, self.fixed = run, graph, work, run.form.fixed
        distinct = map(np.array, dict.fromkeys(run.form.sets))
        self.sets: list[Array] = [members[members != self.fixed] for members in distinct]
        candidates = np.unique(np.concatenate(self.sets))
        if min(math.prod(map(len, self.sets)), 2 ** len(candidates)) > _MOST_GUESSES:
            raise Exhausted
        self.alone = self._costs_alone()

    def _costs_alone(self) -> Array:
        """What each candidate costs to cut off by itself. A set's cheapest is a lower bound."""
        alone, priced = self.graph.zeros(), np.zeros(self.graph.n, bool)
        for members in self.sets:
            for member in members[~priced[members]].tolist():
                self.work.spend(flow_cost(self.graph))
                alone[member] = min_cut(self.graph, [member], [self.fixed], check=self.run.check).value
            priced[members] = True
            self.run.prove(int(alone[members].min()))
        return alone

    def guess(self, chosen: list[int], kept: list[int], start: Cut | None = None) -> _Guess:
        self.work.spend(2 * flow_cost(self.graph))
        cut = min_cut(self.graph, chosen, kept, side="largest", start=start, check=self.run.check)
        return _Guess(chosen, kept, cut)

    def extensions(self, guess: _Guess) -> Iterator[_Guess]:
        """The ways to go on, through the set that is not hit yet and has the fewest members left."""
        run, alone = self.run, self.alone
        chosen, kept, cut = guess
        self.work.spend(len(self.sets) * 200)
        affordable = alone < (math.inf if run.upper is None else run.upper)
        affordable[kept] = False
        missed = [members[affordable[members]] for members in self.sets if not cut.side[members].any()]
        if not missed:
            run.offer(cut.side.astype(np.int32), cut.value)
            return
        options: Array = min(missed, key=lambda members: (len(members), -min(alone[members], default=0)))
        for member in options[np.argsort(alone[options], kind="stable")].tolist():
            if run.upper is not None and max(cut.value, run.lower) >= run.upper:
                return
            extended = self.guess([*chosen, member], kept, cut)
            if run.upper is None or extended.cut.value < run.upper:
                yield extended
            kept = [*kept, member]
