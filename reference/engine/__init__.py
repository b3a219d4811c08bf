"""`exact`: searches that prove their bounds in integers. docs/engine.md describes each route."""

from __future__ import annotations

import copy
from contextlib import suppress

import numpy as np

from repcut.runtime.run import Run

from . import long_weights
from .choosing.route import CHOOSING
from .corridors import widening
from .covering.route import COVERING, HITTING_SET
from .greedy import by_cheapest_sides, repaired
from .improving.route import IMPROVING
from .kcut.route import KCUT
from .placing.route import PLACING
from .problem import Problem, TooNarrow
from .proof import Proof
from .routes import Race, first_case
from .terminals.route import TERMINALS
from .workers import Workers, hired

ROUTES = [
    TERMINALS,
    HITTING_SET,
    KCUT,
    PLACING,
    CHOOSING,
    COVERING,
    IMPROVING,
]
"""Among routes that have worked equally long, the first goes next. `PLACING` suits every problem."""


def solve(run: Run, jobs: int | None = 1, scheduler: str | None = None) -> None:
    with hired(run.check, jobs, scheduler) as workers:
        optimise(run, workers)


def optimise(run: Run, workers: Workers, *, logging: bool = False) -> Race | None:
    """Find a cheapest cut and prove it so. Returns the race that did, if it took one."""
    problem, race = Problem.of(run.form), None
    labels = repaired(problem, np.zeros(problem.graph.n, np.int32), run.check)
    run.offer(labels, problem.graph.weight(labels))
    if problem.graph.total.bit_length() > long_weights.LONG:
        long_weights.search_rounded(run, problem.graph, lambda rounded: optimise(rounded, workers))
    elif (sides := by_cheapest_sides(problem, run.check)) is not None:
        run.offer(sides, problem.graph.weight(sides))
    if run.lower != run.upper:
        race = _close_gap(run, problem, workers, logging=logging)
    assert run.upper is not None
    run.prove(run.upper)
    run.guarantee = 1
    return race


def _close_gap(run: Run, problem: Problem, workers: Workers, *, logging: bool) -> Race:
    for corridor in widening(problem, run.check):
        with suppress(TooNarrow):
            race = Race(ROUTES, run, corridor, workers)
            race.optimise(logging=False)
            return race
    race = Race(ROUTES, run, problem, workers)
    race.optimise(logging=logging)
    return race


def prove(run: Run, target: int, workers: Workers, earlier: Race | None = None) -> Proof:
    """A proof that no feasible cut is lighter than `target`, which must be true.

    Args:
        earlier: what `optimise` returned, if the target is the optimum.

    Raises:
        OutOfReach: when every route's proof would be too long.
    """
    problem = Problem.of(run.form)
    if target <= 0:
        case = first_case(run, problem)
        case.bound([0] * (case.parts + 1))
        return case.proof
    aiming = copy.copy(run)
    aiming.lower, aiming.upper = 0, target
    aiming.check = run.check  # type: ignore[method-assign]  # the clock and Ctrl-C stay with the run itself
    return Race(ROUTES, aiming, problem, workers).prove(earlier)
