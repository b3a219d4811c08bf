"""Solving with a certificate, which is written only once the checker has accepted it."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from repcut.problem.instance import Instance, json_names
from repcut.problem.result import CERTIFICATE, Result
from repcut.problem.weights import simplest, to_json
from repcut.runtime.output import PathLike, require_writable, write_text
from repcut.runtime.run import Run, Stop, execute

from ..engine import solve
from ..engine.problem import Problem
from .steps import header, infeasibility, lower_bound

MAX_LINES = 600_000
MAX_BYTES = 300_000_000
_LINES_AFTER_COVERING = 30_000
"""What the covering search had to settle is rarely within reach of flows, so it gets a short try."""
_SEARCH_SHARE = 0.6
"""The part of a time limit that goes to finding the cut; the rest is for the certificate."""


Judge = Callable[[Instance, Result, PathLike, Callable[[], object]], None]
"""Returns only if the file proves the result. It calls the last argument now and then."""


class OutOfReach(Exception):
    """No certificate of a reasonable size was found."""


def solve_certified(run: Run, path: PathLike, judge: Judge) -> Result:
    """Solve with `exact`, and write a certificate that the checker has accepted, or say why there is none."""
    require_writable(path)
    certifier = _Certifier(run, path, judge)
    result = execute(run, "exact", certifier.solve)
    if result.status == "infeasible":
        certifier.deliver(infeasibility(run.form), result, lambda: None)
        return dataclasses.replace(result, basis=CERTIFICATE)
    return result


class _Certifier:
    def __init__(self, run: Run, path: PathLike, judge: Judge) -> None:
        self.run, self.path, self.judge = run, path, judge

    def solve(self, run: Run) -> None:

        deadline = run.deadline
        try:
            run.deadline = run.started + _SEARCH_SHARE * (deadline - run.started)
            with contextlib.suppress(Stop):
                solve(run)
            run.deadline = deadline
            if run.lower == run.upper:
                self._certify(run.lower)
            else:
                self._certify_what_time_allows()
        except (Stop, OutOfReach) as error:
            cause = "the run was interrupted" if run.interrupted else str(error) or "the time ran out"
            run.notes.append(f"a certificate is out of reach, so the file was left as it was: {cause}")
            if isinstance(error, Stop):
                raise
        else:
            if run.lower != run.upper:
                raise Stop

    def _certify_what_time_allows(self) -> None:
        """Certify ever higher bounds, up to the one that the search found; report the last that worked."""
        run = self.run
        if run.interrupted:
            raise Stop
        found = run.lower
        self._certify(0, patient=True)
        with contextlib.suppress(Stop, OutOfReach):
            for target in sorted({found * share // 16 for share in (4, 8, 11, 13, 14, 15, 16)} - {0}):
                self._certify(target)
        if run.lower < found:
            run.notes.append(
                f"the search proved {to_json(found * run.form.unit)}, but time ran out to certify it"
            )

    def _certify(self, target: int, *, patient: bool = False) -> None:

        run = self.run
        tick: Callable[[], None] = (lambda: None) if patient else run.check
        tick()
        unit = run.form.unit
        if max(sum(run.form.units) * unit.numerator, unit.denominator).bit_length() > 13_000:
            raise OutOfReach("the weights have too many digits")
        result = run.result("exact", None)
        claim = dataclasses.replace(result, status="feasible", lower_bound=simplest(target * run.form.unit))
        self.deliver(lower_bound(run, Problem.of(run.form), target), claim, tick)
        run.lower, run.basis = target, CERTIFICATE

    def deliver(self, steps: Iterable[str], claim: Result, tick: Callable[[], object]) -> None:
        """Write the steps, and move them into place once the checker accepts them."""

        instance = self.run.instance
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, "certificate")
            write_text(draft, itertools.chain([header(json_names(instance))], self._within_limits(steps)))
            self.judge(instance, claim, draft, tick)
            with open(draft, encoding="utf-8") as text:
                write_text(self.path, text)

    def _within_limits(self, steps: Iterable[str]) -> Iterator[str]:
        lines, size = _LINES_AFTER_COVERING if "highs" in self.run.solvers else MAX_LINES, 0
        for count, step in enumerate(steps):
            size += len(step)
            if count > lines:
                raise OutOfReach(f"it needs more than {lines:,} lines")
            if size > MAX_BYTES:
                raise OutOfReach(f"it needs more than {MAX_BYTES // 10**6} MB")
            yield step
