"""Spreading the tasks of one search over processes or a cluster. The results do not depend on how."""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from repcut.graph.flow import Check
from repcut.runtime.pool import Submit, cluster, cores

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

    from repcut.runtime.crew import Crew

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

ALONE_SECONDS = 0.3
"""Processes are started once tasks have taken this long without them."""
_UNASKED = 4
"""The most processes that a search starts when the user has named no number."""
_POLL_SECONDS = 0.05


class Workers:
    def __init__(self, check: Check, processes: int = 1, submit: Submit | None = None) -> None:
        self.check, self._processes, self._submit = check, processes, submit
        self.resources = ExitStack()
        self._crew: Crew | None = None
        self._seconds_alone = 0.0
        self._pickles: list[tuple[object, bytes]] = []

    def map(
        self, function: Callable[[Shared, Task, Check], Outcome], shared: Shared, tasks: Sequence[Task]
    ) -> list[Outcome]:
        """`function(shared, task, check)` for each task, in order.

        The function is importable by name, and its outcome depends on its arguments alone. It changes
        neither `shared`, which each worker is sent once, nor the task. A search should make its rounds the
        same for any number of workers: eight tasks or more, of 20 to 200 ms each by counted work.
        """
        outcomes: list[Outcome] = []
        while len(outcomes) < len(tasks) and not (self._has_help() and len(tasks) > 1):
            started = time.monotonic()
            outcomes.append(function(shared, tasks[len(outcomes)], self.check))
            self._seconds_alone += time.monotonic() - started
        rest = tasks[len(outcomes) :]
        futures = [self._threads.submit(self._errand(function, shared, task)) for task in rest]
        for task, future in zip(rest, futures, strict=True):
            while not future.done():
                self.check()
                try:
                    future.exception(_POLL_SECONDS)
                except TimeoutError:
                    continue
            # Done here, a task that lost its worker costs only time, and a faulty one shows its error.
            outcomes.append(function(shared, task, self.check) if future.exception() else future.result())
        return outcomes

    def _has_help(self) -> bool:
        if self._crew is None and self._processes > 1 and self._seconds_alone >= ALONE_SECONDS:
            from repcut.runtime.crew import Crew

            self._crew = Crew(self._processes)
            self.resources.callback(self._crew.dismiss)
        return self._submit is not None or (self._crew is not None and self._crew.ready)

    @cached_property
    def _threads(self) -> ThreadPoolExecutor:
        """They only wait for answers, so that this thread can go on calling `check`."""
        from concurrent.futures import ThreadPoolExecutor

        threads = ThreadPoolExecutor(self._processes)
        self.resources.callback(threads.shutdown, wait=False, cancel_futures=True)
        return threads

    def _errand(self, function: Callable[..., Any], shared: object, task: object) -> Callable[[], Any]:
        unchecked = partial(_unchecked, function)
        if self._crew is not None:
            return partial(self._crew.call, unchecked, self._pickled(shared), task)
        assert self._submit is not None
        return self._submit(partial(_unpacking, unchecked, self._pickled(shared)), task)

    def _pickled(self, shared: object) -> bytes:
        for earlier, packed in self._pickles:
            if earlier is shared:
                return packed
        self._pickles = [(shared, pickle.dumps(shared, -1)), *self._pickles[:3]]
        return self._pickles[0][1]


@contextmanager
def hired(check: Check, jobs: int | None, scheduler: str | None) -> Iterator[Workers]:
    """Workers for one run, with the meaning that `repcut.solve` gives these options."""
    with ExitStack() as stack:
        if scheduler is not None:
            workers = Workers(check, submit=stack.enter_context(cluster(scheduler)))
        else:
            workers = Workers(check, min(cores(), _UNASKED) if jobs is None else jobs or cores())
        with workers.resources:
            yield workers


def _unchecked(function: Callable[..., Any], shared: object, task: object) -> Any:
    """A worker watches no clock: when the run ends, so does the worker."""
    return function(shared, task, lambda: None)


def _unpacking(function: Callable[..., Any], shared: bytes, task: object) -> Any:
    return function(pickle.loads(shared), task)
