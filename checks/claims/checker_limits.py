"""The checker's limits on size are those of docs/certificates.md: a file at one passes, and no larger one."""

from __future__ import annotations

import json
from collections.abc import Callable
from unittest import mock

from .. import certificate_checker as checker
from .checker_format import refusal, text
from .forgeries import CHEAPEST, HEADER, NODES, PATH, PROVE_1, A, B, C, Steps
from .running.claim import Seen, listed, require

_HEAVY = PATH | {"edges": [[A, B, 1], [B, C, 2**40]]}
_N, _M, _Q, _BITS = len(NODES), 2, 2, 41
_ONE_FLOW = 10_000 + 2 * len(json.dumps(list(NODES))) + 12 * (_N + _Q) + (50 + _BITS // 3) * _M


def _with_limit(owner: type, name: str, stated: int, lowered: int, steps: Steps) -> str:
    """A file at the stated limit would take seconds, so the limit comes down to the file."""
    require(getattr(owner, name) == stated, f"{name} is not {stated}")
    with mock.patch.object(owner, name, lowered):
        return refusal(checker, PATH, CHEAPEST, text([*steps, *PROVE_1]))


def _facts(excess: int) -> str:
    """Each fact has four terms. One of the five ends with its case."""
    path, absurd = ["path", [A, B, C]], ["assume", 1, [A, B, 0], [B, 0, 0], [A, B, 0, 0]]
    steps = [path, path, absurd, ["sum", [3, 1], []], path]
    return _with_limit(checker.Case, "MOST_TERMS", 10**7, 4 * 4 - excess, steps)


def _outflows(excess: int) -> str:
    """Each flow has two outflows that are not 0. A slot that is filled again gives its room back."""
    steps = [["flow", slot, 1, [A, B, 1, B, C, 1]] for slot in (*range(1, 41), 7, 7)]
    return _with_limit(checker.Proof, "SPARE_OUTFLOWS", 10**6, 2 * 40 - 4 * _N * (_Q + 1) - excess, steps)


def _line(version: int, number: int, too_long: int) -> Callable[[int], str]:
    def padded(excess: int) -> str:
        lines = text(PROVE_1, HEADER | {"version": version}).splitlines(keepends=True)
        lines[number] = lines[number].rjust(too_long - 1 + excess)
        return refusal(checker, _HEAVY, CHEAPEST, "".join(lines))

    return padded


_LIMITS = {
    "facts": _facts,
    "outflows": _outflows,
    "the header": _line(2, 0, _ONE_FLOW),
    "a line of version 1": _line(1, 1, _ONE_FLOW),
    "a line of version 2": _line(2, 1, (_Q + 2) * _ONE_FLOW + 10**7),
}
"""Each gives the checker's refusal of a true proof that is so far beyond the limit."""


def _is_sharp(limit: str) -> Seen:
    require(not (said := _LIMITS[limit](0)), f"a file at the limit on {limit} is refused: {said}")
    require(" too " in _LIMITS[limit](1), f"a file beyond the limit on {limit} is not refused as too large")
    return Seen(True)


CLAIMS = [
    listed(
        "certificates-limits",
        "repcut",
        "the checker takes a file at each of its stated limits, and refuses one that is a unit larger",
        lambda: _LIMITS,
        _is_sharp,
    )
]
