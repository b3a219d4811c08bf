"""A test of an expectation from a few draws, that a true claim all but never fails."""

from __future__ import annotations

from collections.abc import Callable

from .running.claim import Violation

FALSE_ALARM = 1e-12
_MOST_DRAWS = 2000


def require_mean_within(draw: Callable[[], float], bound: float, what: str) -> None:
    """Bet half of a capital on each draw, at odds that are fair at a mean of `bound`. Draws are from 0 up.

    If the mean is at most that, then by Ville's inequality the capital reaches 1 / `FALSE_ALARM` with
    probability at most `FALSE_ALARM`. The test ends once half of the capital is lost, which is usually soon.
    """
    capital, total = 1.0, 0.0
    for count in range(1, _MOST_DRAWS + 1):
        value = draw()
        total += value
        capital *= (1 + value / bound) / 2
        if capital >= 1 / FALSE_ALARM:
            raise Violation(f"{what} is {total / count:.6g} over {count} draws, above {bound:.6g}")
        if capital <= 1 / 2:
            return
