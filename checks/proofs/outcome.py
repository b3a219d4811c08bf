"""What a proof returns."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Outcome:
    """`refuted` and `unknown` are both failures.

    Attributes:
        size: for `proved up to size`, the largest instances covered.
        detail: one line on the method, the counterexample, or why the proof gave up.
        counterexample: for `refuted`, plain JSON data.
        queries: how many questions were put to z3, or cases enumerated.
    """

    verdict: Literal["proved", "proved up to size", "refuted", "unknown"]
    size: str | None = None
    detail: str = ""
    counterexample: dict[str, Any] | None = None
    queries: int = 0


class Refuted(Exception):
    def __init__(self, detail: str, **counterexample: Any) -> None:
        super().__init__(detail)
        self.counterexample = counterexample


class Unknown(Exception):
    """The proof can neither go on nor give a counterexample."""
