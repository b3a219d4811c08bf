"""Routes are complete searches. Those that suit a problem take turns, and share their cuts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from repcut.runtime.run import Run

from .problem import Problem
from .proof import Case, OutOfReach, Proof
from .workers import Workers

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


@dataclass
class Attempt:
    route: Route
    steps: Iterator[int]
    proof: Proof | None
    work: int = 0


def first_case(run: Run, problem: Problem) -> Case:
    """The checker starts with the terminals of `all-to-all` and `lifted-cut` placed, and no one else."""
    return Case(parts=len(problem.root.members) if run.form.fixed is None else 0)


def begin(route: Route, run: Run, problem: Problem, workers: Workers, *, logging: bool) -> Attempt:
    case = first_case(run, problem) if logging else None
    return Attempt(route, route.search(run, problem, case, workers), None if case is None else case.proof)


def take_turns(attempts: list[Attempt], settled: Callable[[], bool]) -> Attempt | None:
    """Advance whichever has worked least. Returns the first to finish, or None once all is `settled`.

    Attempts that end leave the list.

    Raises:
        OutOfReach: when the last one has given up, or has outgrown its proof.
    """
    while not settled():
        last = next((i for i, attempt in enumerate(attempts) if attempt.route.alone), len(attempts))
        attempt = min(attempts[: last + 1], key=lambda attempt: attempt.work)
        try:
            attempt.work += next(attempt.steps)
        except StopIteration:
            attempts.remove(attempt)
            return attempt
        except (GiveUp, OutOfReach) as reason:
            attempts.remove(attempt)
            if not attempts:
                raise OutOfReach(str(reason)) from None
    return None
