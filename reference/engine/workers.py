"""Spreading the tasks of one search over processes or a cluster. The results do not depend on how."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from repcut.graph.flow import Check

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Workers:
    def __init__(self, check: Check) -> None:
        self.check = check

    def map(
        self, function: Callable[[Shared, Task, Check], Outcome], shared: Shared, tasks: Sequence[Task]
    ) -> list[Outcome]:
        """`function(shared, task, check)` for each task, in order.

        The function is importable by name, and its outcome depends on its arguments alone. It changes
        neither `shared`, which each worker is sent once, nor the task. A search should make its rounds the
        same for any number of workers: eight tasks or more, of 20 to 200 ms each by counted work.
        """
        return [function(shared, task, self.check) for task in tasks]
