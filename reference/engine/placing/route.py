"""The placing search, started again whenever a better cut lets the problem shrink."""

from __future__ import annotations

from collections.abc import Iterator

from repcut.runtime.run import Run

from ..bounds.charges import fewest_edges
from ..problem import Problem
from ..proof import Case
from ..routes import Route
from ..workers import Workers
from .logged import close
from .search import Search

POLISH_AFTER = 4000
"""Once the search has bounded this many states, local search gets a turn to find a better cut."""


def _search(run: Run, problem: Problem, case: Case | None, workers: Workers) -> Iterator[int]:
    if case is not None:
        yield from close(run, problem, case)
        return
    search: Search | None = None
    limit, next_review, polish_at = None, 0, POLISH_AFTER
    while True:
        assert run.upper is not None
        if search is None or (run.upper != limit and search.steps >= next_review):
            limit = run.upper
            smaller = problem.reduced(limit, run.check)
            if smaller is None:
                return
            run.prove(min(fewest_edges(smaller), limit))
            if search is None or _much_smaller(smaller, problem):
                problem, search = smaller, Search(run, smaller)
            next_review = 2 * search.steps + 4
        before = search.brancher.work
        if search.brancher.evaluated >= polish_at:
            from repcut.approx.heuristics.local_search import improve

            improve(run, problem.whole, 8 * search.brancher.work)
            polish_at *= 8
        elif not search.step():
            return
        yield search.brancher.work - before


def _much_smaller(new: Problem, old: Problem) -> bool:
    """Whether starting again is worth the loss of the search so far."""
    return len(new.demands.candidates) < 0.8 * len(old.demands.candidates) or new.graph.m < 0.6 * old.graph.m


PLACING = Route(lambda _: True, _search)
