"""The solves by which `repcut warm` reaches the kernels: every variant, on every kind of graph."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import suppress

from repcut.checks.generating.seeded import random_instance
from repcut.front_door import solve
from repcut.problem.errors import InputError
from repcut.problem.instance import VARIANTS, Instance
from repcut.runtime.jit import state
from repcut.runtime.run import Stop

_SECONDS = 0.3
"""Of work on one instance, not counting the wait for the compiler, or plain Python that stands in for it."""


def rehearse() -> None:
    """Small instances go first: they are quick in plain Python, and so give the compilers work at once."""
    for instance in _instances(nodes=24, sets=3):
        for method in ("exact", "approx"):
            _solve_briefly(instance, method)
    for instance in _instances(nodes=150, sets=10):
        _solve_briefly(instance, "exact")


def _instances(nodes: int, sets: int) -> Iterator[Instance]:
    for variant in VARIANTS:
        for graph in ("random", "tree"):
            yield random_instance(graph, variant, 0, nodes=nodes, sets=sets)


def _solve_briefly(instance: Instance, method: str) -> None:
    def worked() -> float:
        return time.process_time() - state.plain_seconds

    def stop_in_time(*_: object) -> None:
        if worked() > end:
            raise Stop

    end = worked() + _SECONDS
    with suppress(InputError):  # not every method takes every variant
        if solve(instance, method=method, progress=stop_in_time).stopped == "interrupted":
            raise KeyboardInterrupt
