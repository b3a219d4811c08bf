"""One run of one method: its clock, the best cut and bound so far, and the checked result at the end.

A method is a function of a `Run`. It reports cuts with `offer` and bounds with `prove` as it finds them,
and calls `check` often. So a time limit or Ctrl-C can end it anywhere and lose nothing.
"""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from repcut.problem.errors import InputError, is_real, is_whole, show
from repcut.problem.instance import Instance, numbered
from repcut.problem.result import EXACT_ARITHMETIC, FLOATING_POINT, Result
from repcut.problem.verify import verify, why_infeasible
from repcut.problem.weights import Weight, simplest
from repcut.runtime.signals import noting_interrupts

VERSION = "0.1.0"

_VERIFYING = 1e-6  # seconds an edge, kept back from a time limit for checking the answer

Progress = Callable[[float, Weight | None, Weight], object]
"""Called with the seconds so far, the best weight (None before the first cut) and the lower bound."""


class Stop(Exception):
    """The time is up, or the user pressed Ctrl-C."""


class Run:
    """Weights here are integers, in multiples of `form.unit`. The instance is known to be feasible."""

    def __init__(
        self,
        instance: Instance,
        time_limit: float | None = None,
        seed: int = 0,
        progress: Progress | None = None,
    ) -> None:
        if time_limit is not None and not (is_real(time_limit) and time_limit >= 0):
            raise InputError(f"the time limit must be a number of seconds from 0 up, not {show(time_limit)}")
        if not is_whole(seed) or seed < 0:
            raise InputError(f"the seed must be an integer from 0 up, not {show(seed)}")
        self.instance, self.form, self.seed = instance, numbered(instance), int(seed)
        self.started = time.monotonic()
        limit = math.inf if time_limit is None else float(min(time_limit, 1e18))
        self.deadline = self.started + limit - min(limit / 2, _VERIFYING * len(self.form.tails))
        self.interrupted = False
        self.labels: list[int] | None = None
        self.upper: int | None = None
        self.lower = 0
        self.basis = EXACT_ARITHMETIC
        self.guarantee: Weight | None = None
        """Set by a method only once its cut has earned it."""
        self.solvers = {"repcut": VERSION}
        self.notes: list[str] = []
        self.afterwards: list[Callable[[], None]] = []
        """What is to be done once the result stands."""
        self._progress, self._reported = progress, self.started

    @property
    def remaining(self) -> float:
        """Seconds left; infinite without a time limit."""
        return max(0.0, self.deadline - time.monotonic())

    def interrupt(self) -> None:
        """End the run at its next `check`. Safe in a signal handler, and from any thread."""
        self.interrupted = True

    def check(self) -> None:
        """Raise `Stop` when the method must end."""
        now = time.monotonic()
        if self._progress is not None and now - self._reported > 0.2:
            self._reported = now
            best = None if self.upper is None else self._weight(self.upper)
            self._progress(now - self.started, best, self._weight(self.lower))
        if self.interrupted or now >= self.deadline:
            raise Stop

    def offer(self, labels: Sequence[int] | Any, weight: int | None = None) -> None:
        """Keep a feasible partition, given as a label per node (a list or an array), if it is the best."""
        if weight is not None and self.upper is not None and weight >= self.upper:
            return
        kept: list[int] = labels.tolist() if hasattr(labels, "tolist") else list(labels)
        if weight is None:
            form = self.form
            weight = sum(
                w for u, v, w in zip(form.tails, form.heads, form.units, strict=True) if kept[u] != kept[v]
            )
        if self.upper is None or weight < self.upper:
            self.labels, self.upper = kept, weight

    def prove(self, bound: Weight, basis: str = EXACT_ARITHMETIC) -> None:
        """Record that no feasible cut weighs less. A fraction is rounded up, as cuts weigh whole units."""
        bound = int(-(-bound // 1))  # `math.ceil` would take a numpy integer through a float
        if bound > self.lower or (bound == self.lower and basis != FLOATING_POINT):
            self.lower, self.basis = bound, basis

    def _weight(self, units: int) -> Weight:
        return simplest(units * self.form.unit)

    def cut(self) -> tuple[tuple[Any, Any], ...]:
        """The best cut so far, in the user's names. Before the first, each candidate is cut off alone."""
        form, name = self.form, self.instance.nodes
        if self.labels is None:
            alone = {v for members in form.sets for v in members} | {form.fixed}
            self.offer([v if v in alone else -1 for v in range(form.n)])
        label = self.labels
        assert label is not None
        return tuple(
            (name[u], name[v]) for u, v in zip(form.tails, form.heads, strict=True) if label[u] != label[v]
        )

    def result(self, method: str, stopped: str | None) -> Result:
        """The answer, with its feasibility and weight recomputed from the instance."""
        form, cut = self.form, self.cut()
        assert self.upper is not None
        verdict = verify(self.instance, cut)
        if not verdict.feasible or verdict.weight != self._weight(self.upper) or self.lower > self.upper:
            fault = verdict.reason or "its weight or lower bound is wrong"
            raise RuntimeError(f"a bug in repcut: the answer of {method} failed its own check: {fault}")
        return Result(
            status="optimal" if self.lower == self.upper else "feasible",
            variant=form.variant,
            weight=verdict.weight,
            lower_bound=self._weight(self.lower),
            guarantee=self.guarantee,
            cut=cut,
            parts=verdict.parts,
            representatives=verdict.representatives,
            set_names=self.instance.set_names,
            method=method,
            basis=self.basis,
            solvers=self.solvers,
            stopped=stopped,
            notes=tuple(self.notes),
            seconds=round(time.monotonic() - self.started, 6),
        )


def execute(run: Run, name: str, method: Callable[[Run], None]) -> Result:
    """Run a method to its end, its time limit or Ctrl-C, and return the checked result."""
    if (reason := why_infeasible(run.instance)) is not None:
        return Result(
            status="infeasible",
            variant=run.form.variant,
            set_names=run.instance.set_names,
            method=name,
            basis=EXACT_ARITHMETIC,
            solvers=run.solvers,
            notes=(reason,),
            seconds=round(time.monotonic() - run.started, 6),
        )
    stopped = None
    with noting_interrupts(run.interrupt):
        with _under_way(run):
            try:
                method(run)
            except Stop:
                stopped = "time limit"
        result = run.result(name, stopped)
        while run.afterwards:
            run.afterwards.pop()()
    return replace(result, stopped="interrupted") if run.interrupted else result


_runs: list[tuple[int, Run]] = []
"""The runs under way, each with the thread that executes it."""
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_runs.clear)


@contextmanager
def _under_way(run: Run) -> Iterator[None]:
    entry = (threading.get_ident(), run)
    _runs.append(entry)
    try:
        yield
    finally:
        with suppress(ValueError):
            _runs.remove(entry)


def runs_of(thread: int) -> list[Run]:
    return [run for owner, run in _runs.copy() if owner == thread]


def seconds_left() -> Callable[[], float]:
    """A clock for code that is handed no run: the time that this thread's work still has, 0 if interrupted.

    A thread without a run may be helping any other, and so has time while one of them has.
    """
    own = runs_of(threading.get_ident())
    runs, choose = (own, min) if own else ([run for _, run in _runs.copy()], max)
    return lambda: choose((0.0 if run.interrupted else run.remaining for run in runs), default=math.inf)
