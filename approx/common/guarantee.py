"""The one way in which a randomised method earns its guarantee."""

from repcut.problem.weights import Weight, simplest
from repcut.runtime.run import Run


def claim(run: Run, ratio: Weight) -> bool:
    """Record a guarantee if the cut is within it of the proven lower bound, and say whether it is."""
    earned = run.upper is not None and run.upper <= ratio * run.lower
    if earned and (run.guarantee is None or ratio < run.guarantee):
        run.guarantee = simplest(ratio)
    return earned
