"""The right answer, against which claims and other solvers are measured."""

from functools import lru_cache

from repcut.front_door import solve
from repcut.problem.instance import Instance
from repcut.problem.result import Result

_ENUMERATED = 9


def finished(result: Result) -> Result:
    """Pass on the Ctrl-C that a method absorbed, so that a cut-short answer is never taken for its best."""
    if result.stopped == "interrupted":
        raise KeyboardInterrupt
    return result


@lru_cache(maxsize=64)
def best(instance: Instance) -> Result:
    """An optimal cut, or `infeasible`: by enumeration up to 9 nodes, and by the engine beyond."""
    return finished(solve(instance, method="brute" if len(instance.nodes) <= _ENUMERATED else "exact"))
