"""A kernel in plain Python, which can be abandoned at any point and then leaves its arrays as they were.

Plain kernels index memory views, which yield Python's own numbers, and faster than arrays do. That also gives
a safe way to end one from outside: once a view is released, the kernel's next use of it raises.
"""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

_TICK = 0.01


class Abandoned(Exception):
    """The call was undone."""


def run_plain(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    """Run to the end."""
    return function(*_viewed(args, []))


def attempt(function: Callable[..., Any], args: tuple[Any, ...], give_up: Callable[[], bool]) -> Any:
    """Run until `give_up`, which another thread asks now and then, says so."""
    if give_up():
        raise Abandoned
    call = _Call(give_up)
    viewed = _viewed(args, call.arrays)
    saved = [(array, array.copy()) for array, view in call.arrays if not view.readonly]
    try:
        _watch.add(call)
        return function(*viewed)
    except ValueError:
        if not call.abandoned:
            raise
    finally:
        _watch.calls.discard(call)
    for array, copy in saved:
        array[...] = copy
    raise Abandoned


def _viewed(args: tuple[Any, ...], arrays: list[tuple[Any, memoryview]]) -> list[Any]:
    """The arguments as plain Python takes them. Each array of numbers is added to `arrays` with its view."""
    viewed = []
    for arg in args:
        if type(arg) is np.ndarray:
            if not arg.dtype.hasobject:
                arrays.append((arg, arg.data))
                arg = arrays[-1][1]
        elif isinstance(arg, tuple):
            arg = tuple.__new__(type(arg), _viewed(arg, arrays))
        elif isinstance(arg, np.generic):
            arg = arg.item()
        viewed.append(arg)
    return viewed


class _Call:
    def __init__(self, give_up: Callable[[], bool]) -> None:
        self.give_up = give_up
        self.arrays: list[tuple[Any, memoryview]] = []
        self.abandoned = False

    def abandon(self) -> None:
        self.abandoned = True
        for _, view in self.arrays:
            with suppress(BufferError):
                view.release()


class _Watch:
    """A thread that lives while there are calls to watch."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.calls: set[_Call] = set()
        self._lock = threading.Lock()
        self._awake = False

    def add(self, call: _Call) -> None:
        with self._lock:
            self.calls.add(call)
            if not self._awake:
                with suppress(RuntimeError):  # without a thread, the call runs to its end
                    threading.Thread(target=self._watch, name="repcut watch", daemon=True).start()
                    self._awake = True

    def _watch(self) -> None:
        while True:
            time.sleep(_TICK)
            with self._lock:
                calls = self.calls.copy()
                if not calls:
                    self._awake = False
                    return
            for call in calls:
                if call.give_up():
                    call.abandon()


_watch = _Watch()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_watch.reset)
