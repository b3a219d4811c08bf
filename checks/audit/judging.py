"""Auditing another solver: feed it instances, judge each answer, and shrink the first wrong one."""

from __future__ import annotations

import json
import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from repcut.problem.arguments import require_variant, require_whole
from repcut.problem.errors import InputError, is_real, show
from repcut.problem.instance import Instance, collection, numbered
from repcut.problem.result import Result
from repcut.problem.text import number, printable
from repcut.problem.verify import verify
from repcut.problem.weights import Weight, exact
from repcut.runtime.output import PathLike, require_writable, write_text

from ..generating.edits import counted, shrunk
from ..generating.oracle import best, finished
from ..generating.small import EXTREME_WEIGHTS, SMALL_WEIGHTS, stream
from .calling import Call, Fault, call_function

Ratio = float | Fraction | str | Callable[[Instance], float | Fraction]

_EXAMPLES = 400
_SEARCH_SECONDS = 30
_SHRINK_SECONDS = 15


class SolverFailure(AssertionError):
    """A solver's wrong answer, on an instance made as small as it would go.

    Attributes:
        kind: `crash`, `hang`, `garbage`, `infeasible cut`, `wrong status`, `wrong weight`, `wrong bound`,
            `not optimal` or `missed ratio`.
        detail: what was wrong, in one line.
        instance: where it was wrong.
        expected: a right answer.
    """

    def __init__(self, kind: str, detail: str, instance: Instance, expected: Result) -> None:
        super().__init__(kind, detail, instance, expected)
        self.kind, self.detail, self.instance, self.expected = kind, detail, instance, expected

    def __str__(self) -> str:
        right = self.expected
        answer = f"weight {number(right.weight)}, by the cut {[list(edge) for edge in right.cut]}"
        lines = [
            f"{self.kind}: {self.detail}",
            f"instance: {_written(self.instance)}",
            f"right answer: {'infeasible' if right.weight is None else answer}",
        ]
        return "\n".join(map(printable, lines))

    def to_dict(self) -> dict[str, Any]:
        """The instance's JSON form, with the fields "fault" and "expected" added."""
        right = self.expected.to_dict()
        expected = {name: right[name] for name in ("status", "weight", "cut")}
        return self.instance.to_dict() | {"fault": f"{self.kind}: {self.detail}", "expected": expected}


@dataclass(frozen=True)
class Audit:
    """What a solver passed.

    Attributes:
        examples: the instances that it answered.
        nontrivial: those of them with an optimum above 0.
        infeasible: those with no feasible cut.
        worst_ratio: the highest weight of its cut over the optimum.
    """

    examples: int
    nontrivial: int
    infeasible: int
    worst_ratio: Weight


def check_solver(
    function: Callable[[Instance], object],
    variant: str,
    *,
    ratio: Ratio = 1,
    examples: int | None = None,
    max_nodes: int = 8,
    max_sets: int = 4,
    extreme_weights: bool = False,
    seed: int = 0,
    timeout: float = 5,
    instances: Iterable[Instance] | None = None,
    save: PathLike | None = None,
) -> Audit:
    """Test a solver against the optimum. Any feasible cut within `ratio` passes, however ties fall.

    Args:
        function: takes an `Instance` on the nodes 0..n-1 and returns a cut as pairs of nodes, or None when
            there is none. It may instead return a `Result`, or a mapping with "cut" or "status"; a "weight"
            or "lower_bound" in those is checked too.
        ratio: how far above the optimum a cut may be; a number, or a function of the instance.
        examples: how many instances to try. The default is 400, or as many as fit in 30 seconds.
        extreme_weights: use fractions and huge neighbouring weights, not only small integers.
        timeout: the seconds allowed for one answer.
        instances: try these instead of generated ones.
        save: a file to write a failure to, as `SolverFailure.to_dict`.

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
        cases = generated(variant, examples, max_nodes, max_sets, extreme_weights, seed)
    else:
        cases = given(variant, instances)
    try:
        return audit(partial(call_function, function), cases, ratio, timeout)
    except SolverFailure as failure:
        name = getattr(function, "__name__", "")
        replay = f"{name if name.isidentifier() else 'solver'}(repcut.Instance.from_dict({{}}))"
        failure.add_note("replay: " + replay.format(_written(failure.instance)))
        if save is not None:
            write_text(save, json.dumps(failure.to_dict()) + "\n")
            failure.add_note(f"saved: {save}")
        raise failure.with_traceback(None) from failure.__cause__


def generated(
    variant: str, examples: int | None, max_nodes: int, max_sets: int, extreme_weights: bool, seed: int
) -> Iterable[Instance]:
    require_variant(variant)
    require_whole(max_nodes, "max_nodes", 2)
    require_whole(max_sets, "max_sets", 1)
    require_whole(seed, "the seed", 0)
    cases = stream(variant, seed, max_nodes, max_sets, EXTREME_WEIGHTS if extreme_weights else SMALL_WEIGHTS)
    if examples is not None:
        require_whole(examples, "examples", 1)
        return (case for _, case in zip(range(examples), cases, strict=False))
    deadline = time.monotonic() + _SEARCH_SECONDS
    return (case for case in islice(cases, _EXAMPLES) if time.monotonic() < deadline)


def given(variant: str, instances: Iterable[Instance]) -> list[Instance]:
    require_variant(variant)
    cases = collection(instances, "instances")
    if not cases:
        raise InputError("there are no instances to try")
    for case in cases:
        if numbered(case).variant != variant:
            raise InputError(f"the solver is for {variant}, but an instance is {case.variant}")
    return cases


def audit(call: Call, cases: Iterable[Instance], ratio: Ratio, timeout: float) -> Audit:
    """Judge a solver's answer to each case, and raise `SolverFailure` at the first wrong one."""
    if not (is_real(timeout) and 0 < timeout <= 86_400):
        raise InputError(f"the timeout must be above 0 and at most a day, in seconds, not {show(timeout)}")
    if not callable(ratio) and _exact_ratio(ratio) < 1:
        raise InputError(f"the ratio must be at least 1, not {show(ratio)}")

    def trial(instance: Instance, seconds: float) -> Fault | Weight:
        allowed = max(1, _exact_ratio(ratio(instance) if callable(ratio) else ratio))
        try:
            return _judge(instance, call(instance, seconds), allowed)
        except Fault as fault:
            return fault

    optima: list[Weight | None] = []
    worst: Weight = 1
    slowest = 0.0
    for instance in cases:
        optima.append(best(instance).weight)
        started = time.monotonic()
        outcome = trial(instance, float(timeout))
        if isinstance(outcome, Fault):
            instance, fault = _smallest(instance, outcome, trial, float(timeout), slowest)
            raise SolverFailure(fault.kind, fault.detail, instance, best(instance)) from fault.__cause__
        worst, slowest = max(worst, outcome), max(slowest, time.monotonic() - started)
    return Audit(len(optima), sum(map(bool, optima)), optima.count(None), worst)


def _smallest(
    instance: Instance,
    fault: Fault,
    trial: Callable[[Instance, float], Fault | Weight],
    timeout: float,
    slowest: float,
) -> tuple[Instance, Fault]:
    """Shrink for a bounded time. Hangs are cut short meanwhile, so one is confirmed at the full timeout."""
    deadline = time.monotonic() + _SHRINK_SECONDS
    patience = min(timeout, 0.2 + 4 * (slowest or 0.2)) if fault.kind == "hang" else timeout
    faults = {instance: fault}

    def fails(candidate: Instance, seconds: float = patience) -> bool:
        outcome = trial(candidate, seconds)
        if isinstance(outcome, Fault) and outcome.kind == fault.kind:
            faults[candidate] = outcome
            return True
        return False

    small = shrunk(instance, fails, until=lambda: time.monotonic() > deadline)
    if small != instance and patience < timeout and not fails(small, timeout):
        small = instance
    return small, faults[small]


def _judge(instance: Instance, answer: object, ratio: Weight) -> Weight:
    """The weight of a right answer over the optimum."""
    optimum = best(instance).weight
    said = _read(answer)
    if said.get("status") == "infeasible":
        if optimum is not None:
            raise Fault("wrong status", "the solver says infeasible, but there is a feasible cut")
        return 1
    try:
        verdict = verify(instance, said["cut"])
        weight, bound = (
            None if said.get(key) is None else exact(said[key]) for key in ("weight", "lower_bound")
        )
    except InputError as error:
        raise Fault("garbage", str(error)) from None
    if not verdict.feasible or optimum is None:
        raise Fault("infeasible cut", str(verdict.reason))
    weighs = f"the cut weighs {number(verdict.weight)}"
    if weight not in (None, verdict.weight):
        raise Fault("wrong weight", f"{weighs}, but the solver says {number(weight)}")
    if bound is not None and bound > optimum:
        raise Fault("wrong bound", f"the lower bound {number(bound)} is above the optimum {number(optimum)}")
    if verdict.weight > optimum and (ratio == 1 or said.get("status") == "optimal"):
        raise Fault("not optimal", f"{weighs}, but the optimum is {number(optimum)}")
    if verdict.weight > ratio * optimum:
        raise Fault("missed ratio", f"{weighs}, over {number(ratio)} times the optimum {number(optimum)}")
    return Fraction(verdict.weight, optimum) if optimum else 1


def _read(answer: object) -> Mapping[str, Any]:
    if answer is None:
        return {"status": "infeasible"}
    if isinstance(answer, Result):
        return vars(finished(answer))
    if not isinstance(answer, Mapping):
        return {"cut": answer}
    if answer.get("status") not in (None, "optimal", "feasible", "infeasible"):
        raise Fault(
            "garbage", f"status must be optimal, feasible or infeasible, not {show(answer['status'])}"
        )
    if answer.get("status") != "infeasible" and (
        answer.get("cut") is None or isinstance(answer["cut"], Mapping)
    ):
        raise Fault("garbage", f'the answer needs a list "cut", or "status": "infeasible": {show(answer)}')
    return answer


def _exact_ratio(ratio: object) -> Weight:
    """A float such as 2 - 2/3 means the simple fraction that it rounds."""
    if isinstance(ratio, float) and math.isfinite(ratio):
        simple = Fraction(ratio).limit_denominator(10**6)
        ratio = simple if math.isclose(simple, ratio, rel_tol=1e-14) else ratio
    try:
        return exact(ratio)
    except InputError:
        raise InputError(f"the ratio must be a number from 1 up, not {show(ratio)}") from None


def _written(instance: Instance) -> str:
    try:
        return json.dumps(instance.to_dict())
    except InputError:  # a user's own instance, whose nodes JSON cannot hold
        return _written(counted(instance))
