"""`guess-and-cut`: Proposition 6.4."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from repcut.graph.flow import Cut, min_cut
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..common.allowance import Exhausted, Work, flow_cost

_MOST_GUESSES = 10**30


def cut_best_guess(run: Run, graph: Graph, work: Work) -> None:
    """Guess a representative for one set at a time, and cut the guesses off from the fixed node.

    A guess is skipped when its cut already costs as much as the best, since more representatives cost no
    less. A set that the largest minimum cut hits needs no guess yet. A member that has had its turn stays
    with the fixed node in the later turns, so no choice is met twice.

    Raises:
        Exhausted: when too many guesses remain.
    """
    fixed = run.form.fixed
    assert fixed is not None
    sets = [np.array(members) for members in dict.fromkeys(run.form.sets)]
    sets = [members[members != fixed] for members in sets]
    if min(math.prod(map(len, sets)), 2 ** len(np.unique(np.concatenate(sets)))) > _MOST_GUESSES:
        raise Exhausted

    def cut(chosen: list[int], kept: list[int], start: Cut | None = None) -> Cut:
        work.spend(2 * flow_cost(graph))
        return min_cut(graph, chosen, kept, side="largest", start=start, check=run.check)

    alone, live = graph.zeros(), np.zeros(graph.n, bool)
    for members in sets:
        for t in members[~live[members]].tolist():
            work.spend(flow_cost(graph))
            alone[t], live[t] = min_cut(graph, [t], [fixed], check=run.check).value, True
        run.prove(int(alone[members].min()))

    def guesses(
        chosen: list[int], kept: list[int], before: Cut
    ) -> Iterator[tuple[list[int], list[int], Cut]]:
        """The ways to go on, through the set that is not hit yet and has the fewest members left."""
        work.spend(len(sets) * 200)
        left = live & (alone < (math.inf if run.upper is None else run.upper))
        left[kept] = False
        missed = [members[left[members]] for members in sets if not before.side[members].any()]
        if not missed:
            run.offer(before.side.astype(np.int32), before.value)
            return
        options: Array = min(missed, key=lambda members: (len(members), -min(alone[members], default=0)))
        for t in options[np.argsort(alone[options], kind="stable")].tolist():
            if run.upper is not None and max(before.value, run.lower) >= run.upper:
                return
            after = cut([*chosen, t], kept, before)
            if run.upper is None or after.value < run.upper:
                yield [*chosen, t], kept, after
            kept = [*kept, t]

    stack = [guesses([], [fixed], cut([], [fixed]))]
    while stack:
        if (step := next(stack[-1], None)) is None:
            stack.pop()
        else:
            stack.append(guesses(*step))
    assert run.upper is not None
    run.prove(run.upper)
    run.guarantee = 1
