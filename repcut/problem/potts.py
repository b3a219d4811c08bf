"""What `solve_potts` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from repcut.problem.weights import Weight

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True, eq=False)
class PottsResult:
    """A labelling whose energy was recomputed from the given arrays, and what is proved about it.

    Attributes:
        labels: each node's label, from 0, in the shape of the costs without their last axis.
        energy: the labelling's exact energy, an int or a Fraction.
        bound: no labelling has less energy.
        status: `optimal` when `bound` equals `energy`, and otherwise `feasible`.
        stopped: `time limit` or `interrupted` when the search was cut short.
    """

    labels: NDArray[np.int32]
    energy: Weight
    bound: Weight
    status: Literal["optimal", "feasible"]
    stopped: str | None
    seconds: float
