"""Checking a certificate from Python."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from repcut.problem.errors import InputError
from repcut.problem.instance import Instance, from_edges, json_names, locate, numbered, positions
from repcut.problem.result import Result
from repcut.problem.verify import verify
from repcut.problem.weights import Weight, exact, to_json
from repcut.runtime.output import PathLike

from . import certificate_checker as checker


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


def require_accepted(instance: Instance, claim: Result, path: PathLike, tick: Callable[[], object]) -> None:
    """Judge a certificate that repcut has just written."""
    from repcut.reference.engine.proof import OutOfReach

    try:
        _check(_as_json(instance), _claim(instance, claim), path, tick)
    except checker.TooLarge as error:
        raise OutOfReach(str(error)) from None
    except checker.Rejected as error:
        raise RuntimeError(f"a bug in repcut: its own certificate was rejected: {error}") from None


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


def _claim(instance: Instance, result: Result) -> dict[str, Any]:
    """What the checker reads of a result."""
    names, index = json_names(instance), positions(instance)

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
