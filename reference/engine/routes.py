"""Routes are complete searches. Those that suit a problem take turns, and share their cuts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from repcut.runtime.run import Run

from .problem import Problem
from .proof import Case, OutOfReach, Proof
from .workers import Workers

TRIAL = 400_000
"""The work that each route does on equal terms."""
_HANDICAP = 8
_SECOND_SEARCH = 3
"""In a proof, the route that found the optimum may first work this many times as long again."""

Search = Callable[[Run, Problem, Case | None, Workers], Iterator[int]]
"""A generator that yields the work done since it last did, in counted microseconds, and never reads a clock.

It returns once no feasible cut is lighter than `run.upper`. Yielding more than it has done gives the other
routes a longer turn; before it starts, that gives them a head start.

Given a case, the problem is the user's own, uncontracted, and the search closes that case by the rules of a
certificate. It may not rely on `run.lower` then, which other routes raise. A case that was closed against
an earlier, heavier cut stays closed.
"""


class GiveUp(Exception):
    """A route cannot finish this problem, and leaves it to the others."""


class Route(NamedTuple):
    suits: Callable[[Problem], bool]
    search: Search
    logs_as_it_goes: bool = False
    """Whether logging slows it so little that, for a certificate, it logs from the start. Any other route
    first finds the optimum, and then searches again."""
    alone: bool = False
    """Whether the routes listed after it are needless on the problems that it suits, unless it gives up."""
    assists: bool = False
    """Whether it only looks for cuts. It then sets its own pace, and has no part in a proof."""


@dataclass
class Attempt:
    route: Route
    steps: Iterator[int]
    proof: Proof | None
    work: int = 0


def first_case(run: Run, problem: Problem) -> Case:
    """The checker starts with the terminals of `all-to-all` and `lifted-cut` placed, and no one else."""
    return Case(parts=len(problem.root.members) if run.form.fixed is None else 0)


class Race:
    """The routes that suit a problem. Whichever has worked least goes next.

    Attributes:
        leader: the route that last raised the lower bound, or that finished. The work of the others counts
            several times, once they have had their trial.
    """

    def __init__(self, routes: list[Route], run: Run, problem: Problem, workers: Workers) -> None:
        self.run, self.problem, self.workers = run, problem, workers
        self.routes = [route for route in routes if route.suits(problem)]
        self.attempts: dict[Route, Attempt] = {}
        self.leader: Route | None = None

    def optimise(self, *, logging: bool) -> None:
        """Return once no feasible cut is lighter than the run's best."""
        for route in self.routes:
            self._begin(route, logging=logging and route.logs_as_it_goes)
        while self.run.lower != self.run.upper:
            attempt, lower = self._next(), self.run.lower
            try:
                if not self._advance(attempt):
                    return
            except GiveUp:
                del self.attempts[attempt.route]
            except OutOfReach:
                self._begin(attempt.route, logging=False)
            if self.run.lower > lower:
                self.leader = attempt.route

    def prove(self, earlier: Race | None) -> Proof:
        """A proof that no feasible cut is lighter than the run's best, which must be true.

        What an earlier race for the same bound has logged is carried on, and its leader leads.

        Raises:
            OutOfReach: when every route gives up, or outgrows its proof.
        """
        for route in (route for route in self.routes if not route.assists):
            begun = None if earlier is None else earlier.attempts.get(route)
            if begun is None or begun.proof is None:
                self._begin(route, logging=True)
            elif begun.proof.open_cases:
                self.attempts[route] = replace(begun, work=0)
            else:
                return begun.proof
        self.leader = None if earlier is None else earlier.leader
        if earlier is not None and self.leader in earlier.attempts:
            for attempt in self.attempts.values():
                if attempt.route != self.leader:
                    attempt.work += _SECOND_SEARCH * earlier.attempts[self.leader].work
        while True:
            attempt = self._next()
            try:
                if not self._advance(attempt):
                    assert attempt.proof is not None
                    return attempt.proof
            except (GiveUp, OutOfReach) as reason:
                del self.attempts[attempt.route]
                if not self.attempts:
                    raise OutOfReach(str(reason)) from None

    def _begin(self, route: Route, *, logging: bool) -> None:
        case = first_case(self.run, self.problem) if logging else None
        steps = route.search(self.run, self.problem, case, self.workers)
        self.attempts[route] = Attempt(route, steps, None if case is None else case.proof)

    def _next(self) -> Attempt:
        running = []
        for attempt in self.attempts.values():
            running.append(attempt)
            if attempt.route.alone:
                break
        return min(running, key=lambda attempt: attempt.work)

    def _advance(self, attempt: Attempt) -> bool:
        """One step. False if the route has finished."""
        work = next(attempt.steps, None)
        if work is None:
            self.leader = attempt.route
            return False
        attempt.work += work * (_HANDICAP if self._trails(attempt) else 1)
        return True

    def _trails(self, attempt: Attempt) -> bool:
        another_leads = self.leader in self.attempts and self.leader != attempt.route
        return another_leads and attempt.work > TRIAL and not attempt.route.assists
