"""Guarantees: a ratio that two theorems share, and the one way in which a randomised method earns its own."""

from fractions import Fraction

from repcut.problem.weights import Weight, simplest
from repcut.runtime.run import Run


def two_less_two_over(q: int) -> Weight:
    """2 - 2/q. One set needs no cut, so its ratio is 1."""
    return simplest(max(Fraction(1), 2 - Fraction(2, q)))


def claim(run: Run, ratio: Weight) -> bool:
    """Record a guarantee if the cut is within it of the proven lower bound, and say whether it is."""
    earned = run.upper is not None and run.upper <= ratio * run.lower
    if earned and (run.guarantee is None or ratio < run.guarantee):
        run.guarantee = simplest(ratio)
    return earned
