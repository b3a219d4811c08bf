"""A task as it runs on a dask worker, which by itself would carry cancelled work to its end."""

from __future__ import annotations

import ctypes
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from repcut.runtime.run import runs_of

R = TypeVar("R")

_POLL_SECONDS = 0.1
_GENTLE_SECONDS = 1.0
"""How long a cancelled task has to end by its runs' own checks."""
_ONE_AT_A_TIME = threading.Lock()


class Cancelled(Exception):
    """Nobody waits for the task any more. Should somebody, after all, this is what they get."""


def run_alone(call: Callable[[], R]) -> R:
    """A dask worker may have many threads, but z3 and the MIP solvers are not safe in more than one."""
    watch = _Watch(_cancellation())
    with _ONE_AT_A_TIME:
        if watch.is_cancelled():
            raise Cancelled
        try:
            try:
                threading.Thread(target=watch.watch, daemon=True).start()
                result = call()
            finally:
                watch.end()
        except KeyboardInterrupt:  # dask would take it for the end of the worker
            raise Cancelled from None
    if watch.struck:
        raise Cancelled
    return result


def _cancellation() -> Callable[[], bool]:
    """Whether this thread's task has been cancelled, as it is when its client closes or dies."""
    import distributed

    with suppress(AttributeError, KeyError, ValueError):
        worker: Any = distributed.get_worker()
        task = worker.state.tasks[worker.get_current_task()]
        return lambda: bool(task.state == "cancelled")
    return lambda: False


class _Watch:
    """Does to a cancelled task what a first and then a second Ctrl-C would."""

    def __init__(self, is_cancelled: Callable[[], bool]) -> None:
        self.is_cancelled, self.struck = is_cancelled, False
        self._thread = threading.get_ident()
        self._ended = threading.Event()
        self._lock = threading.Lock()

    def watch(self) -> None:
        while not self.is_cancelled():
            if self._ended.wait(_POLL_SECONDS):
                return
        patience = time.monotonic() + _GENTLE_SECONDS
        while not self._ended.wait(_POLL_SECONDS):
            with self._lock:
                if self._ended.is_set():
                    return
                self.struck = True
                for run in runs_of(self._thread):
                    run.interrupt()
                if time.monotonic() > patience:
                    thread, exception = ctypes.c_ulong(self._thread), ctypes.py_object(KeyboardInterrupt)
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, exception)
                    return

    def end(self) -> None:
        with self._lock:
            self._ended.set()
