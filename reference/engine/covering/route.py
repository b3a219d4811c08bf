"""When the covering search joins in."""

from __future__ import annotations

from collections.abc import Iterator

from repcut.runtime.run import Run

from ..problem import Problem
from ..proof import Case
from ..routes import GiveUp, Route
from ..workers import Workers

MANY_SETS = 8
"""From this many sets to split, the covering search joins in."""
HEAD_START = 20_000
"""On a graph with cycles, the other routes get this much work to finish alone."""


def _suits(problem: Problem) -> bool:
    demands = problem.demands
    return demands.variant in ("fixed-to-single", "steiner-multicut") and len(demands.groups) >= MANY_SETS


def _search(run: Run, problem: Problem, case: Case | None, workers: Workers) -> Iterator[int]:
    if case is not None:
        raise GiveUp("the covering search writes no certificate")
    if not problem.graph.is_forest:
        yield HEAD_START
    from .search import Covering  # HiGHS takes a while to load

    assert run.upper is not None
    smaller = problem.reduced(run.upper, run.check)
    if smaller is None:
        return
    covering, reported = Covering(run, smaller), 0
    while covering.step():
        work = covering.work // 300
        yield work - reported
        reported = work


COVERING = Route(_suits, _search)
