"""Certificates from Python: writing one beside a result, and checking one."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import tempfile
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from repcut._errors import InputError
from repcut._forms import node_to_json
from repcut._instance import Instance, from_edges, locate, numbered, positions
from repcut._output import PathLike, require_writable, write_text
from repcut._result import CERTIFICATE, Result
from repcut._run import Run, Stop, execute
from repcut._verify import verify
from repcut._weights import Weight, exact, simplest, to_json
from repcut.checks import certificate_checker as checker

MAX_LINES = 600_000
MAX_BYTES = 300_000_000
_LINES_AFTER_COVERING = 30_000
"""What the covering search had to settle is rarely within reach of flows, so it gets a short try."""
_SEARCH_SHARE = 0.6
"""The part of a time limit that goes to finding the cut; the rest is for the certificate."""


@dataclasses.dataclass(frozen=True)
class CertificateVerdict:
    """True in a condition exactly when the result is verified.

    Attributes:
        reason: what was verified, or else the step that fails.
    """

    verified: bool
    reason: str

    def __bool__(self) -> bool:
        return self.verified


def check_certificate(instance: Instance, result: Result, certificate: PathLike) -> CertificateVerdict:
    """Check a result's cut, weight, status and lower bound against the instance and a certificate file.

    The result may come from any solver: a certificate proves a bound, and so serves every optimal cut.

    Raises:
        InputError: when the file cannot be opened.
    """
    if not isinstance(result, Result):
        raise InputError(f"expected a repcut.Result, not {type(result).__name__}")
    try:
        claim = _claim(instance, result)
    except InputError as error:
        return CertificateVerdict(False, f"the result: {error}")
    try:
        return CertificateVerdict(True, _check(_as_json(instance), claim, certificate))
    except checker.Rejected as error:
        return CertificateVerdict(False, str(error))


def _check(instance: Any, claim: Any, path: PathLike, tick: Callable[[], object] = lambda: None) -> str:
    try:
        with open(path, "rb") as file:
            return checker.check(instance, claim, checker.unpacked(file), tick)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def _as_json(instance: Instance) -> dict[str, Any]:
    """The JSON form. Where JSON cannot hold the nodes, their positions stand for them."""
    try:
        return instance.to_dict()
    except InputError:
        form, index, lists = numbered(instance), positions(instance), instance.lists
        return from_edges(
            zip(form.tails, form.heads, form.weights, strict=True),
            form.variant,
            form.sets,
            nodes=range(form.n),
            fixed=form.fixed,
            lists=None if lists is None else {index[node]: labels for node, labels in lists.items()},
        ).to_dict()


def _names(instance: Instance) -> list[Any]:
    try:
        return [node_to_json(node) for node in instance.nodes]
    except InputError:
        return list(range(len(instance.nodes)))


def _claim(instance: Instance, result: Result) -> dict[str, Any]:
    """What the checker reads of a result."""
    names, index = _names(instance), positions(instance)

    def named(nodes: Iterable[Any]) -> list[Any]:
        return [names[locate(index, node, "the cut")] for node in nodes]

    claim: dict[str, Any] = {"status": result.status, "cut": [named(pair) for pair in result.cut]}
    for name in ("weight", "lower_bound"):
        claim[name] = None if getattr(result, name) is None else to_json(_exact(getattr(result, name)))
    if instance.variant == "single-to-single" and result.status != "infeasible":
        chosen = result.representatives or verify(instance, result.cut).representatives
        claim["representatives"] = named(chosen or [members[0] for members in instance.sets])
    return claim


def _exact(value: object) -> Weight:
    return value if isinstance(value, int | Fraction) and value >= 0 else exact(value)


class _OutOfReach(Exception):
    pass


def solve_certified(run: Run, path: PathLike) -> Result:
    """Solve with `exact`, and write a certificate that the checker has accepted, or say why there is none."""
    require_writable(path)
    certifier = _Certifier(run, path)
    result = execute(run, "exact", certifier.solve)
    if result.status == "infeasible":
        from repcut.reference._engine.proof import infeasibility

        certifier.deliver(infeasibility(run.form), result, lambda: None)
        return dataclasses.replace(result, basis=CERTIFICATE)
    return result


class _Certifier:
    def __init__(self, run: Run, path: PathLike) -> None:
        self.run, self.path = run, path

    def solve(self, run: Run) -> None:
        from repcut.reference._engine import solve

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
        except (Stop, _OutOfReach, checker.TooLarge) as error:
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
        with contextlib.suppress(Stop, _OutOfReach, checker.TooLarge):
            for target in sorted({found * share // 16 for share in (4, 8, 11, 13, 14, 15, 16)} - {0}):
                self._certify(target)
        if run.lower < found:
            run.notes.append(
                f"the search proved {to_json(found * run.form.unit)}, but time ran out to certify it"
            )

    def _certify(self, target: int, *, patient: bool = False) -> None:
        from repcut.reference._engine import proof
        from repcut.reference._engine.problem import Problem

        run = self.run
        tick: Callable[[], None] = (lambda: None) if patient else run.check
        tick()
        unit = run.form.unit
        if max(sum(run.form.units) * unit.numerator, unit.denominator).bit_length() > 13_000:
            raise _OutOfReach("the weights have too many digits")
        result = run.result("exact", None)
        claim = dataclasses.replace(result, status="feasible", lower_bound=simplest(target * run.form.unit))
        self.deliver(proof.lower_bound(run, Problem.of(run.form), target), claim, tick)
        run.lower, run.basis = target, CERTIFICATE

    def deliver(self, steps: Iterable[str], claim: Result, tick: Callable[[], object]) -> None:
        """Write the steps, and move them into place once the checker accepts them."""
        from repcut.reference._engine.proof import header

        instance = self.run.instance
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, "certificate")
            write_text(draft, itertools.chain([header(_names(instance))], self._within_limits(steps)))
            try:
                _check(_as_json(instance), _claim(instance, claim), draft, tick)
            except checker.TooLarge:
                raise
            except checker.Rejected as error:
                raise RuntimeError(f"a bug in repcut: its own certificate was rejected: {error}") from None
            with open(draft, encoding="utf-8") as text:
                write_text(self.path, text)

    def _within_limits(self, steps: Iterable[str]) -> Iterator[str]:
        lines, size = _LINES_AFTER_COVERING if "highs" in self.run.solvers else MAX_LINES, 0
        for count, step in enumerate(steps):
            size += len(step)
            if count > lines:
                raise _OutOfReach(f"it needs more than {lines:,} lines")
            if size > MAX_BYTES:
                raise _OutOfReach(f"it needs more than {MAX_BYTES // 10**6} MB")
            yield step
