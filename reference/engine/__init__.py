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
from .greedy import repaired
from .kcut.route import KCUT
from .placing.route import PLACING
from .problem import Problem, TooNarrow
from .proof import Proof
from .routes import Attempt, begin, first_case, take_turns
from .terminals.route import TERMINALS
from .workers import Workers, hired

ROUTES = [
    TERMINALS,
    HITTING_SET,
    KCUT,
    PLACING,
    CHOOSING,
    COVERING,
]
"""Among routes that have worked equally long, the first goes next. `PLACING` suits every problem."""


def solve(run: Run, jobs: int | None = 1, scheduler: str | None = None) -> None:
    with hired(run.check, jobs, scheduler) as workers:
        optimise(run, workers)


def optimise(run: Run, workers: Workers, *, logging: bool = False) -> list[Attempt]:
    """Find a cheapest cut and prove it so. Returns the attempts that have logged, finished or not."""
    problem = Problem.of(run.form)
    labels = repaired(problem, np.zeros(problem.graph.n, np.int32), run.check)
    run.offer(labels, problem.graph.weight(labels))
    if problem.graph.total.bit_length() > long_weights.LONG:
        long_weights.search_rounded(run, problem.graph, lambda rounded: optimise(rounded, workers))
    if run.lower == run.upper:
        run.guarantee = 1
        return []
    for corridor in widening(problem, run.check):
        with suppress(TooNarrow):
            attempts = _close_gap(run, corridor, workers, logging=False)
            break
    else:
        attempts = _close_gap(run, problem, workers, logging=logging)
    assert run.upper is not None
    run.prove(run.upper)
    run.guarantee = 1
    return [attempt for attempt in attempts if attempt.proof is not None]


def _close_gap(run: Run, problem: Problem, workers: Workers, *, logging: bool) -> list[Attempt]:
    attempts = [
        begin(route, run, problem, workers, logging=logging and route.logs_as_it_goes)
        for route in ROUTES
        if route.suits(problem)
    ]
    winner = take_turns(attempts, settled=lambda: run.lower == run.upper)
    return attempts if winner is None else [winner, *attempts]


def prove(run: Run, target: int, workers: Workers, under_way: list[Attempt]) -> Proof:
    """A proof that no feasible cut is lighter than `target`, which must be true.

    Args:
        under_way: what `optimise` returned, if the target is the optimum. Other routes search again.

    Raises:
        OutOfReach: when every route's proof would be too long.
    """
    for attempt in under_way:
        if attempt.proof is not None and not attempt.proof.open_cases:
            return attempt.proof
    problem, begun = Problem.of(run.form), {attempt.route: attempt for attempt in under_way}
    if target <= 0:
        case = first_case(run, problem)
        case.bound([0] * (case.parts + 1))
        return case.proof
    aiming = copy.copy(run)
    aiming.lower, aiming.upper = 0, target
    aiming.check = run.check  # type: ignore[method-assign]  # the clock and Ctrl-C stay with the run itself
    attempts = [
        begun.get(route) or begin(route, aiming, problem, workers, logging=True)
        for route in ROUTES
        if route.suits(problem)
    ]
    winner = take_turns(attempts, settled=lambda: False)
    assert winner is not None and winner.proof is not None
    return winner.proof
