"""Counted work, which decides what is affordable. A clock would make results depend on the machine."""

from __future__ import annotations

import math

from repcut.graph.flow import Check
from repcut.graph.graph import Graph

SECOND = 50_000_000
"""Roughly the work that one core does in a second. The unit is a visit to one edge in compiled code."""

CALL = 1500
"""The work of a few calls from Python into numpy or a kernel."""


class Exhausted(Exception):
    """The work allowed has been done."""


def flow_cost(graph: Graph) -> int:
    """The work of a typical maximum flow: a pass over the arrays, and paths through the nearest edges."""
    paths = min(graph.m, 3000) * min(graph.m // graph.n, 4)
    return CALL + (graph.n + graph.m + paths) * (30 if graph.weights.dtype.hasobject else 1) // 2


class Work:
    """An allowance. Spending from it also lets a time limit or Ctrl-C strike."""

    def __init__(self, check: Check | None = None, limit: float = math.inf) -> None:
        self.check: Check = check or (lambda: None)
        self.limit, self.spent = limit, 0

    def spend(self, amount: int) -> None:
        self.check()
        self.spent += amount
        if self.spent > self.limit:
            raise Exhausted

    def require(self, amount: int) -> None:
        """Give up now on work that could not be finished."""
        if self.spent + amount > self.limit:
            raise Exhausted
