"""What an audit ends with: what a solver passed, or where it failed."""

from __future__ import annotations

import json
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from repcut.problem.errors import InputError
from repcut.problem.instance import Instance
from repcut.problem.result import Result
from repcut.problem.text import number, printable
from repcut.problem.verify import verify
from repcut.problem.weights import Weight

from ..generating.cases import Case
from ..generating.edits import counted
from ..generating.posed import Posed

_BEYOND_THE_DEFAULT = (
    "over 8 nodes",
    "over 100 nodes",
    "over 4 sets",
    "total weight over 2^15",
    "total weight over 2^31",
    "total weight over 2^53",
    "total weight over 2^63",
    "parallel edges",
    "loops",
    "string names",
)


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
        right, elements = self.expected, self._elements()
        how = (
            f"the cut {[list(edge) for edge in right.cut]}"
            if elements is None
            else f"the elements {elements}"
        )
        lines = [
            f"{self.kind}: {self.detail}",
            f"instance: {written(self.instance)}",
            "right answer: "
            + ("infeasible" if right.weight is None else f"weight {number(right.weight)}, by {how}"),
        ]
        return "\n".join(map(printable, lines))

    def to_dict(self) -> dict[str, Any]:
        """The instance's JSON form, with the fields "fault" and "expected" added."""
        right = self.expected.to_dict()
        expected = {name: right[name] for name in ("status", "weight", "cut")}
        if (elements := self._elements()) is not None:
            expected["elements"] = elements
        return self.instance.to_dict() | {"fault": f"{self.kind}: {self.detail}", "expected": expected}

    def _elements(self) -> list[Any] | None:
        if isinstance(self.instance, Posed) and self.instance.problem == "hitting-set":
            return [v for edge in self.expected.cut for v in edge if v != self.instance.fixed]
        return None


def written(instance: Instance) -> str:
    try:
        return json.dumps(instance.to_dict())
    except InputError:  # a user's own instance, whose nodes JSON cannot hold
        return written(counted(instance))


@dataclass(frozen=True)
class Audit:
    """What a solver passed. `str` gives it as a report.

    Attributes:
        examples: the instances that it answered.
        nontrivial: those of them with an optimum above 0.
        infeasible: those with no feasible cut.
        worst_ratio: the highest weight of its cut over the optimum.
        covered: how many of them had each trait, such as "unique optimum" or "parallel edges".
        cut_short: why it answered fewer instances than were planned, or None when it answered them all.
    """

    examples: int
    nontrivial: int
    infeasible: int
    worst_ratio: Weight
    covered: Mapping[str, int] = field(default_factory=dict, compare=False)
    cut_short: str | None = None

    def __str__(self) -> str:
        return described(self)


def described(audit: Audit, problem: str | None = None, ratio: str | None = None) -> str:
    opening = "incomplete: no fault in" if audit.cut_short else "passed:"
    tried = f"{audit.examples} instances" + (f" of {problem}" if problem else "")
    counts = f"{audit.nontrivial} with an optimum above 0 and {audit.infeasible} infeasible"
    worst = f"worst ratio {float(audit.worst_ratio):.5g}" + (f", allowed {ratio}" if ratio else "")
    covered = ", ".join(f"{trait} ({count})" for trait, count in audit.covered.items())
    missing = ", ".join(trait for trait in _BEYOND_THE_DEFAULT if trait not in audit.covered)
    lines = [f"{opening} {tried}, {counts}; {worst}"]
    for heading, text in (("cut short", audit.cut_short), ("covered", covered), ("not tried", missing)):
        lines += textwrap.wrap(f"{heading}: {text}", 110, subsequent_indent="  ") if text else []
    return "\n".join(lines)


class Tally:
    """The right answers so far."""

    def __init__(self) -> None:
        self.optima: list[Weight | None] = []
        self.worst_ratio: Weight = 1
        self.traits: Counter[str] = Counter()

    def add(self, case: Case, ratio: Weight) -> None:
        self.optima.append(case.optimum)
        self.worst_ratio = max(self.worst_ratio, ratio)
        self.traits.update([*sorted(case.traits), *_traits(case.instance)])

    def audit(self, cut_short: str | None) -> Audit:
        optima, covered = self.optima, dict(self.traits.most_common())
        return Audit(
            len(optima), sum(map(bool, optima)), optima.count(None), self.worst_ratio, covered, cut_short
        )


def _traits(instance: Posed) -> Iterator[str]:
    nodes, edges, sets = instance.nodes, instance.edges, instance.sets
    candidates = {v for members in sets for v in members}
    loops = sum(u == v for u, v, _ in edges)
    total = sum(weight for _, _, weight in edges)
    holds = {
        "nodes outside the sets": len(candidates | {instance.fixed} - {None}) < len(nodes),
        "overlapping sets": instance.problem != "k-cut" and len(candidates) < sum(map(len, sets)),
        "disconnected": len(verify(instance, []).parts) > 1,
        "zero weights": any(weight == 0 for _, _, weight in edges),
        "fractions": any(weight.denominator > 1 for _, _, weight in edges),
        "over 8 nodes": len(nodes) > 8,
        "over 100 nodes": len(nodes) > 100,
        "over 4 sets": len(sets) > 4,
        **{f"total weight over 2^{bits}": total > 2**bits for bits in (15, 31, 53, 63)},
        "parallel edges": len(edges) - loops > len(instance.tidy.edges),
        "loops": loops > 0,
        "string names": any(isinstance(v, str) for v in nodes),
    }
    return (trait for trait, is_so in holds.items() if is_so)
