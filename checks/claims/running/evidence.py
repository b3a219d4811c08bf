"""What trying a claim has shown so far. Batches add up in order, so any split of the work gives one sum."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

PROVED = "proved"
PROVED_UP_TO = "proved up to size"
TESTED = "tested"
REFUTED = "refuted"
UNKNOWN = "unknown"
ERROR = "error"
NOT_RUN = "not run"


@dataclass(frozen=True)
class Evidence:
    """`worst` is the highest ratio seen, beside its bound; `size` is how far a bounded proof reaches."""

    verdict: str = TESTED
    examples: int = 0
    nontrivial: int = 0
    worst: tuple[float, float] | None = None
    size: str | None = None
    detail: str | None = None
    counterexample: dict[str, Any] | None = None

    @property
    def failed(self) -> bool:
        return self.verdict in (REFUTED, UNKNOWN, ERROR)

    def __add__(self, later: Evidence) -> Evidence:
        """The first failure stands, with its own ratio."""
        standing = self if self.failed else later
        highest = max(filter(None, (self.worst, later.worst)), default=None)
        return replace(
            standing,
            examples=self.examples + later.examples,
            nontrivial=self.nontrivial + later.nontrivial,
            worst=standing.worst if standing.failed else highest,
        )
