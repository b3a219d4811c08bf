"""`exact`: contract the instance, then search over the parts of its candidates. All bounds are integers."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from repcut.runtime.run import Run

from .bounds.charges import fewest_edges
from .corridors import widening
from .greedy import repaired
from .placing.search import Search
from .problem import Problem, TooNarrow

if TYPE_CHECKING:
    from .covering.search import Covering

POLISH_AFTER = 4000
"""Once the search has bounded this many states, local search gets a turn to find a better cut."""
COVERING_AFTER = 200
"""On a graph with cycles, the search gets this many states to finish alone."""
MANY_SETS = 8
"""From this many sets to split, the covering search joins in."""


def solve(run: Run) -> None:
    problem = Problem.of(run.form)
    labels = repaired(problem, np.zeros(problem.graph.n, np.int32), run.check)
    run.offer(labels, problem.graph.weight(labels))
    for corridor in widening(problem, run.check):
        with suppress(TooNarrow):
            _close_gap(run, corridor)
            break
    else:
        _close_gap(run, problem)
    assert run.upper is not None
    run.prove(run.upper)
    run.guarantee = 1


def _close_gap(run: Run, problem: Problem) -> None:
    """Return once no feasible cut is cheaper than the run's best.

    Each search is complete alone. Where both apply they take turns by the work done, and share their cuts.
    """
    search: Search | None = None
    covering: Covering | None = None
    limit, next_review, polish_at = None, 0, POLISH_AFTER
    while True:
        assert run.upper is not None
        if run.lower >= run.upper:
            return
        if search is None or (run.upper != limit and search.steps >= next_review):
            limit, smaller = run.upper, problem.reduced(run.upper, run.check)
            if smaller is None:
                return
            run.prove(min(fewest_edges(smaller), limit))
            if search is None or _much_smaller(smaller, problem):
                problem, search, covering = smaller, Search(run, smaller), None
            next_review = 2 * search.steps + 4
        elif search.brancher.evaluated >= polish_at:
            from repcut.approx.heuristics.local_search import improve

            improve(run, problem.whole, search.work // 40)
            polish_at *= 8
        elif _covering_is_due(problem, search, covering):
            covering = covering or _start_covering(run, problem)
            if not covering.step():
                return
        elif not search.step():
            return


def _start_covering(run: Run, problem: Problem) -> Covering:
    from .covering.search import Covering  # HiGHS takes a while to load

    return Covering(run, problem)


def _covering_is_due(problem: Problem, search: Search, covering: Covering | None) -> bool:
    if problem.demands.variant not in ("fixed-to-single", "steiner-multicut"):
        return False
    if len(problem.demands.groups) < MANY_SETS:
        return False
    if problem.graph.is_forest:
        return True
    return search.brancher.evaluated > COVERING_AFTER and (covering is None or covering.work < search.work)


def _much_smaller(new: Problem, old: Problem) -> bool:
    """Whether starting again is worth the loss of the search so far."""
    return len(new.demands.candidates) < 0.8 * len(old.demands.candidates) or new.graph.m < 0.6 * old.graph.m
