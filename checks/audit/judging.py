"""Auditing another solver: feed it instances, judge each answer, and shrink the first wrong one."""

from __future__ import annotations

import json
import math
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from repcut.problem.errors import InputError, is_real, show
from repcut.problem.instance import VARIANTS, Instance
from repcut.problem.result import EXACT_ARITHMETIC, Result
from repcut.problem.verify import verify
from repcut.problem.weights import Weight, exact
from repcut.runtime.output import PathLike, require_writable, write_text

from ..generating.cases import Case, solved
from ..generating.edits import shrunk
from ..generating.oracle import best
from ..generating.partitions import TABLED
from ..generating.posed import Posed
from .answers import judge
from .calling import Call, Fault, call_function
from .plan import PROVING_SECONDS, Plan, generated, given
from .report import Audit, SolverFailure, Tally, written

Ratio = float | Fraction | str | Callable[[Instance], float | Fraction]
Trial = Callable[[Case, float], Fault | Weight]

_SHRINK_SECONDS = 15
_SHRINK_SECONDS_LARGE = 45
_LATE_ANSWERS = 3
"""After so many answers that came too late, instances as large as all of those are skipped."""


def check_solver(
    function: Callable[[Any], object],
    variant: str,
    *,
    ratio: Ratio = 1,
    thorough: bool = False,
    examples: int | None = None,
    max_nodes: int | None = None,
    max_sets: int | None = None,
    max_total_weight: int | None = None,
    extreme_weights: bool = False,
    seed: int = 0,
    timeout: float = 5,
    instances: Iterable[Instance | Mapping[str, Any]] | None = None,
    save: PathLike | None = None,
) -> Audit:
    """Test a solver against the optimum. Any feasible cut within `ratio` passes, however ties fall.

    Args:
        function: takes an `Instance` and returns a cut as pairs of nodes, or None when there is none. It
            may instead return a `Result`, or a mapping with "cut" or "status"; a "weight" or "lower_bound"
            in those is checked too.
        variant: one of `VARIANTS`, or `multiway-cut`, `k-cut`, `multicut` or `hitting-set`. For those the
            instance also has `terminals`, `k`, `pairs` or `weights`, and a hitting set is given as elements.
        ratio: how far above the optimum a cut may be; a number, or a function of the instance.
        thorough: go beyond tidy instances on 0..n-1, to large ones, huge weights, any names and any order.
            The instance's `edges` and `to_dict()` may then list parallel edges and loops.
        examples: how many instances to try. The default is 1,500 or 40 seconds of them, and with
            `thorough` 4,000 or 4 minutes.
        max_nodes: the default is 8, and with `thorough` 300.
        max_sets: the default is 4, and with `thorough` 12.
        max_total_weight: leave out instances whose edges weigh more than this together.
        extreme_weights: use fractions and huge neighbouring weights, not only small integers.
        timeout: the seconds allowed for one answer.
        instances: try these, or their JSON forms, instead of generated ones.
        save: a file to write a failure to, as `SolverFailure.to_dict`.

    Warns:
        UserWarning: when the solver was too slow for the whole audit, as `Audit.cut_short` says too.

    Raises:
        SolverFailure: an AssertionError with a shrunken instance, a right answer and a line to replay it.
        InputError: when an argument is wrong.
    """
    __tracebackhide__ = True
    if not callable(function):
        raise InputError(f"the solver must be a function of an instance, not {show(function)}")
    if save is not None:
        require_writable(save)
    if instances is None:
        plan = generated(
            variant,
            examples=examples,
            max_nodes=max_nodes,
            max_sets=max_sets,
            max_total_weight=max_total_weight,
            extreme_weights=extreme_weights,
            thorough=thorough,
            seed=seed,
        )
    else:
        plan = given(variant, instances)
    try:
        passed = audit(partial(call_function, function), plan, ratio, timeout)
    except SolverFailure as failure:
        failure.add_note(f"replay: {_replay(function, variant, failure.instance)}")
        if save is not None:
            write_text(save, json.dumps(failure.to_dict()) + "\n")
            failure.add_note(f"saved: {save}")
        raise failure.with_traceback(None) from failure.__cause__
    if passed.cut_short:
        warnings.warn(f"the audit is incomplete: {passed.cut_short}", stacklevel=2)
    return passed


def _replay(function: object, problem: str, instance: Instance) -> str:
    name = getattr(function, "__name__", "")
    name = name if name.isidentifier() else "solver"
    if problem in VARIANTS and not (isinstance(instance, Posed) and instance.as_listed):
        return f"{name}(repcut.Instance.from_dict({written(instance)}))"
    return f'repcut.checks.check_solver({name}, "{problem}", instances=[{written(instance)}])'


def audit(
    call: Call, plan: Plan, ratio: Ratio, timeout: float, progress: Callable[[], object] = lambda: None
) -> Audit:
    """Judge a solver's answer to each case, and raise `SolverFailure` at the first wrong one."""
    if not (is_real(timeout) and 0 < timeout <= 86_400):
        raise InputError(f"the timeout must be above 0 and at most a day, in seconds, not {show(timeout)}")
    if not callable(ratio) and _exact_ratio(ratio) < 1:
        raise InputError(f"the ratio must be at least 1, not {show(ratio)}")

    def trial(case: Case, seconds: float) -> Fault | Weight:
        allowed = max(1, _exact_ratio(ratio(case.instance) if callable(ratio) else ratio))
        try:
            return judge(case, call(case.instance, seconds), allowed)
        except Fault as fault:
            return fault

    tally = Tally()
    deadline = time.monotonic() + plan.seconds
    slowest = 0.0
    late_sizes: list[int] = []
    reached = 0
    for reached, case in zip(range(1, plan.examples + 1), plan.cases, strict=False):  # noqa: B007
        size, started = len(case.instance.nodes), time.monotonic()
        if sum(late <= size for late in late_sizes) < _LATE_ANSWERS:
            outcome = trial(case, float(timeout))
            if not isinstance(outcome, Fault):
                tally.add(case, outcome)
                slowest = max(slowest, time.monotonic() - started)
            elif outcome.kind == "hang" and size > plan.prompt_up_to:
                late_sizes.append(size)
            else:
                case, fault = _smallest(case, outcome, trial, float(timeout), slowest)
                raise SolverFailure(
                    fault.kind, fault.detail, case.instance, _expected(case)
                ) from fault.__cause__
        progress()
        if time.monotonic() > deadline:
            break
    reasons = []
    if reached < plan.examples:
        reasons.append(
            f"the {plan.seconds:g} s ran out after {reached} of {plan.examples} instances; "
            f"set examples to {plan.examples} to try them all"
        )
    if late_sizes:
        reasons.append(
            f"{reached - len(tally.optima)} instances of {min(late_sizes)} nodes or more went unanswered, "
            f"as the solver took over {timeout:g} s on {len(late_sizes)} of them; raise the timeout or lower "
            "the most nodes"
        )
    return tally.audit("; and ".join(reasons) or None)


def _smallest(case: Case, fault: Fault, trial: Trial, timeout: float, slowest: float) -> tuple[Case, Fault]:
    """Shrink for a bounded time. Hangs are cut short meanwhile, so one is confirmed at the full timeout."""
    is_large = len(case.instance.nodes) > TABLED
    deadline = time.monotonic() + (_SHRINK_SECONDS_LARGE if is_large else _SHRINK_SECONDS)
    patience = min(timeout, 0.2 + 4 * (slowest or 0.2)) if fault.kind == "hang" else timeout
    smallest = case, fault

    def fails(candidate: Posed, seconds: float = patience) -> bool:
        nonlocal smallest
        if candidate.is_degenerate or (known := solved(candidate, PROVING_SECONDS)) is None:
            return False
        outcome = trial(known, seconds)
        if isinstance(outcome, Fault) and outcome.kind == fault.kind:
            smallest = known, outcome
            return True
        return False

    small = shrunk(case.instance, fails, until=lambda: time.monotonic() > deadline)
    if small is not case.instance and patience < timeout and not fails(small, timeout):
        return case, fault
    return smallest


def _expected(case: Case) -> Result:
    """A right answer. Before a solver is blamed on a small instance, `brute` must agree on the optimum."""
    instance = case.instance.tidy
    if case.optimum is None or len(instance.nodes) <= TABLED:
        if best(instance).weight != case.optimum:
            raise RuntimeError(f"a bug in repcut: the audit has a wrong optimum for {written(instance)}")
        return best(instance)
    verdict = verify(instance, case.cut)
    return Result(
        status="optimal",
        variant=instance.variant,
        weight=verdict.weight,
        lower_bound=case.optimum,
        cut=case.cut,
        parts=verdict.parts,
        representatives=verdict.representatives,
        basis=EXACT_ARITHMETIC,
    )


def _exact_ratio(ratio: object) -> Weight:
    """A float such as 2 - 2/3 means the simple fraction that it rounds."""
    if isinstance(ratio, float) and math.isfinite(ratio):
        simple = Fraction(ratio).limit_denominator(10**6)
        ratio = simple if math.isclose(simple, ratio, rel_tol=1e-14) else ratio
    try:
        return exact(ratio)
    except InputError:
        raise InputError(f"the ratio must be a number from 1 up, not {show(ratio)}") from None
