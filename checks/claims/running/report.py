"""The outcome of `check_claims`, as a table, as JSON and as JUnit XML."""

from __future__ import annotations

import json
import textwrap
from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any
from xml.etree import ElementTree

from repcut.problem.text import printable
from repcut.runtime.run import VERSION

from .evidence import NOT_RUN, PROVED, PROVED_UP_TO, REFUTED, TESTED


@dataclass(frozen=True)
class Finding:
    """One claim's row of a report.

    Attributes:
        verdict: `proved`, `proved up to size`, `tested`, `refuted`, `unknown`, `error` or `not run`.
        size: how far a proof up to a size reaches.
        examples: the cases tried; for a proof, the solver's queries.
        nontrivial: the cases that were a real test of the claim.
        worst_ratio: the highest ratio seen, or the one that refutes. `bound` is what that case allowed.
        repair: for an error of the paper, which must be refuted to pass, the claim that replaces it.
    """

    name: str
    source: str
    statement: str
    verdict: str
    size: str | None
    examples: int
    nontrivial: int
    worst_ratio: float | None
    bound: float | None
    repair: str | None
    detail: str | None
    counterexample: dict[str, Any] | None

    @property
    def passed(self) -> bool:
        return self.verdict in ((REFUTED,) if self.repair else (PROVED, PROVED_UP_TO, TESTED))

    @property
    def failed(self) -> bool:
        return not self.passed and self.verdict != NOT_RUN


@dataclass(frozen=True)
class Report:
    """Each claim's finding. True in a condition exactly when the run finished and every claim passed.

    Attributes:
        stopped: why the run was cut short: `interrupted`, or what became of its workers.
    """

    seed: int
    budget: float
    findings: tuple[Finding, ...]
    stopped: str | None = None

    def __bool__(self) -> bool:
        return self.stopped is None and all(finding.passed for finding in self.findings)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form. It holds no times, so one seed and budget always give the same."""
        return {
            "version": 1,
            "repcut": VERSION,
            "seed": self.seed,
            "budget": self.budget,
            "passed": bool(self),
            "stopped": self.stopped,
            "claims": [asdict(finding) | {"passed": finding.passed} for finding in self.findings],
        }

    def to_junit(self) -> str:
        """JUnit XML, with a test case for each claim."""
        root = ElementTree.Element("testsuites")
        counts = {
            "tests": len(self.findings),
            "failures": sum(finding.failed for finding in self.findings),
            "errors": 0,
            "skipped": sum(finding.verdict == NOT_RUN for finding in self.findings),
        }
        attributes = {name: str(count) for name, count in counts.items()}
        suite = ElementTree.SubElement(root, "testsuite", attributes, name="repcut check")
        for finding in self.findings:
            case = ElementTree.SubElement(suite, "testcase", classname="repcut.claims", name=finding.name)
            if not finding.passed:
                tag = "failure" if finding.failed else "skipped"
                ElementTree.SubElement(case, tag, message=_verdict(finding)).text = "\n".join(_notes(finding))
            ElementTree.SubElement(case, "system-out").text = "\n".join(
                [f"{_verdict(finding)}: {finding.statement}", *_notes(finding)]
            )
        ElementTree.indent(root)
        return ElementTree.tostring(root, "unicode", xml_declaration=True) + "\n"

    def __str__(self) -> str:
        rows = [("claim", "verdict", "examples", "not trivial", "worst / bound"), *map(_cells, self.findings)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        header, *body = (
            "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, "<<>><", widths, strict=True))
            for row in rows
        )
        lines = [header.rstrip()]
        for finding, line in zip(self.findings, body, strict=True):
            lines += [line.rstrip(), *_wrapped(f"{finding.source}: {finding.statement}")]
            lines += [f"    {note}" for note in _notes(finding)]
        return "\n".join([*lines, "", *self._totals()])

    def _totals(self) -> list[str]:
        verdicts = Counter(finding.verdict for finding in self.findings)
        tested = [finding for finding in self.findings if finding.verdict not in (PROVED, PROVED_UP_TO)]
        lines = [
            ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
            + f"; {sum(finding.examples for finding in tested):,} examples"
            + f" (seed {self.seed}, budget {self.budget:g})"
        ]
        if failed := [finding.name for finding in self.findings if finding.failed]:
            lines.append(f"FAILED: {', '.join(failed)}")
        if self.stopped:
            lines.append(f"stopped early: {self.stopped}")
        return lines + ["passed"] * bool(self)


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, 110, initial_indent="    ", subsequent_indent="    ")


def _verdict(finding: Finding) -> str:
    if finding.failed:
        return f"FAILED: {'not reproduced' if finding.verdict == TESTED else finding.verdict}"
    if finding.verdict == PROVED_UP_TO:
        return f"proved up to {finding.size}"
    return "refuted, as expected" if finding.verdict == REFUTED else finding.verdict


def _cells(finding: Finding) -> tuple[str, ...]:
    counted = finding.verdict not in (PROVED, PROVED_UP_TO, NOT_RUN)
    return (
        finding.name,
        _verdict(finding),
        f"{finding.examples:,}" if counted else "",
        f"{finding.nontrivial:,}" if counted else "",
        "" if finding.worst_ratio is None else f"{finding.worst_ratio:.6g} / {finding.bound:.6g}",
    )


def _notes(finding: Finding) -> list[str]:
    notes = [finding.detail] if finding.detail and (finding.failed or finding.repair) else []
    if finding.counterexample is not None:
        notes.append(f"counterexample: {json.dumps(finding.counterexample)}")
    if finding.repair is not None:
        notes.append(f"repair: {finding.repair}")
    return [printable(note) for note in notes]
