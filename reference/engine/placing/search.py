"""Best-first search over states, in bounded memory."""

from __future__ import annotations

import heapq
from itertools import count

from repcut.runtime.run import Run

from ..problem import Problem
from .branching import Brancher, Node, Split

FLOW_BYTES = 400_000_000
"""Waiting nodes keep their flows up to about this much; later ones compute theirs again."""
QUEUE_BYTES = 300_000_000
"""Beyond about this much in waiting states, the search goes depth-first."""


class Search:
    def __init__(self, run: Run, problem: Problem) -> None:
        self.run, self.problem = run, problem
        self.brancher = Brancher(run, problem)
        self.steps = 0
        self._queue: list[tuple[int, int, int, Node]] = []
        self._tickets = count(0, -1)  # among equal bounds, the newest first
        self._flow_bytes = 0
        entry = 8 if problem.graph.weights.dtype != object else 48
        self._cut_bytes = 2 * entry * problem.graph.m + 5 * problem.graph.n + 500
        self._room = QUEUE_BYTES // (1000 + 4 * len(problem.demands.candidates))
        self._wait(self.brancher.root(), self._queue)

    def _wait(self, node: Node, line: list[tuple[int, int, int, Node]]) -> None:
        size = len(node.cuts) * self._cut_bytes * (1 if node.relaxation is None else 3)
        if self._flow_bytes + size > FLOW_BYTES and self._queue:
            node, size = Node(node.bound, node.state), 0
        self._flow_bytes += size
        entry = node.bound, next(self._tickets), size, node
        if line is self._queue:
            heapq.heappush(line, entry)
        else:
            line.append(entry)

    def step(self) -> bool:
        """Work on the node with the least bound. False once no cheaper partition is left.

        Now and then a step dives on through the best children, to find good cuts early.
        """
        if not self._queue or self._queue[0][0] >= self.brancher.limit:
            return False
        stack = [heapq.heappop(self._queue)]
        diving = self.steps & (self.steps - 1) == 0 or self.steps % 512 == 0
        self.steps += 1
        while stack:
            *_, size, node = stack.pop()
            self._flow_bytes -= size
            self.brancher.floor = min(
                (entry[0] for entry in stack + self._queue[:1]), default=self.brancher.limit
            )
            self.brancher.report(node.bound)
            outcome = self.brancher.expand(node)
            if isinstance(outcome, Split):
                children = [child for child in outcome.children() if child.bound < self.brancher.limit]
                children.sort(key=lambda child: child.bound)
                for i, child in reversed(list(enumerate(children))):
                    now = len(self._queue) >= self._room or (diving and i == 0)
                    self._wait(child, stack if now else self._queue)
        return True
