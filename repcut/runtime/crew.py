"""Helper processes that call functions on tasks, beside something large that the tasks share.

Run as a module, this is such a helper.
"""

from __future__ import annotations

import io
import os
import pickle
import queue
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from repcut.runtime import child

_KEPT = 4
"""A helper keeps this many shared things."""


class Crew:
    """Starts the helpers in the background. Any number of threads may `call`."""

    def __init__(self, size: int) -> None:
        self._helpers: list[_Helper] = []
        self._idle: queue.SimpleQueue[_Helper] = queue.SimpleQueue()
        self.ready = False
        """Whether some helper has finished loading."""
        with suppress(OSError):
            for _ in range(size):
                self._helpers.append(helper := _Helper(child.start(__name__)))
                threading.Thread(target=self._enlist, args=[helper], daemon=True).start()

    def _enlist(self, helper: _Helper) -> None:
        with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
            pickle.load(helper.replies)
            self._idle.put(helper)
            self.ready = True

    def call(self, function: Callable[..., Any], shared: bytes, task: Any) -> Any:
        """`function(shared, task)` in the next idle helper, with `shared` unpickled. Raises if that fails."""
        helper = self._idle.get()
        try:
            return helper.call(function, shared, task)
        finally:
            self._idle.put(helper)

    def dismiss(self) -> None:
        for helper in self._helpers:
            helper.process.kill()
        for helper in self._helpers:
            helper.process.wait()
            for stream in (helper.requests, helper.replies):
                with suppress(OSError):
                    stream.close()


class _Helper:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self.process = process
        pipes: Any = process
        self.requests, self.replies = io.BufferedWriter(pipes.stdin), io.BufferedReader(pipes.stdout)
        self._kept: list[bytes] = []

    def call(self, function: Callable[..., Any], shared: bytes, task: Any) -> Any:
        news = None
        if shared not in self._kept:
            self._kept, news = [shared, *self._kept[: _KEPT - 1]], shared
        try:
            self.requests.write(pickle.dumps((function, news, self._kept.index(shared), task), -1))
            self.requests.flush()
            return pickle.load(self.replies)
        except BaseException:
            self.process.kill()  # it is out of step
            raise


def _serve() -> None:
    """A task that raises ends the helper, and so does the end of its input, even during a task."""
    requests, replies = child.streams()
    orders: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                orders.put(pickle.load(requests))
        finally:
            os._exit(0)

    import numpy  # noqa: F401  # the slowest part of loading, which should precede the word "ready"

    threading.Thread(target=listen, daemon=True).start()
    kept: list[Any] = []
    reply: Any = "ready"
    while True:
        replies.write(pickle.dumps(reply, -1))
        replies.flush()
        function, news, position, task = orders.get()
        if news is not None:
            kept = [pickle.loads(news), *kept[: _KEPT - 1]]
        reply = function(kept[position], task)


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(0)  # the listener holds the input's lock, on which an orderly exit would wait
