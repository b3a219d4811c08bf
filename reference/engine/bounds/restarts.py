"""When a first-order method with Halpern's anchor starts afresh. All the labelling LPs go by these rules."""

from __future__ import annotations

import math

_SUFFICIENT = 0.2
"""An epoch ends once its steps have shrunk to this share of its first,"""
_NECESSARY = 0.8
"""or to this share, if they are growing again,"""
_LONGEST = 0.36
"""or once it has taken this share of all iterations."""
_STILL = 1e-9


class Epoch:
    """The steps since the anchor was last set. `age` counts those that were pulled towards it."""

    def __init__(self) -> None:
        self.age = 0
        self._first_length = self._last_length = math.inf

    def ends_after(self, steps: int, length: float, iterations: int) -> bool:
        """Count more steps, after which a plain one has this length. Returns whether to restart."""
        if self.age == 0:
            self._first_length = length
        self.age += steps
        stalled = self._last_length < length < _NECESSARY * self._first_length
        self._last_length = length
        return length < _SUFFICIENT * self._first_length or stalled or self.age >= _LONGEST * iterations


def rebalanced(balance: float, primal_moved: float, dual_moved: float, least: float, most: float) -> float:
    """The next epoch's ratio of dual to primal step sizes. It follows the distances travelled in this one."""
    if min(primal_moved, dual_moved) > _STILL:
        return min(max(math.sqrt(balance * dual_moved / primal_moved), least), most)
    return balance
