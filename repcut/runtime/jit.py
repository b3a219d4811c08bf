"""One source, two speeds: a kernel runs compiled by numba, or as plain Python.

Plain Python serves weights too large for int64 (arrays of objects, where nothing wraps), and small graphs
until they have cost more time than loading numba would. Both ways give the same answers.
"""

from __future__ import annotations

import functools
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
P = ParamSpec("P")
R = TypeVar("R")

_LARGE = 3000  # array entries from which a kernel is compiled at once
_PATIENCE = 0.5  # seconds spent in plain Python before loading compiled code
_COLD_PATIENCE = 5.0  # the same, when it has never been compiled


class _State:
    plain_seconds = 0.0
    compiling = False
    forced: bool | None = None
    """Tests set this to True or False to choose the path."""


state = _State()
_unregistered: list[Callable[..., Any]] = []


def integers(n: int) -> Any:
    """Scratch space for a kernel: n zeros that can hold node and arc numbers."""
    return [0] * n


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels of the same file call (numba's cache watches only that file)."""
    _unregistered.append(function)
    return function


@functools.cache
def _numba() -> Any:
    import numba

    def typed_integers(n):  # type: ignore[no-untyped-def]  # numba wants both signatures alike
        return lambda n: np.zeros(n, np.int32)

    numba.extending.overload(integers)(typed_integers)
    return numba


@functools.cache
def _patience() -> float:
    return _PATIENCE if any(Path(__file__).parent.glob("__pycache__/*.nbi")) else _COLD_PATIENCE


def _compile(function: Callable[..., Any]) -> Any:
    numba = _numba()
    while _unregistered:
        numba.extending.register_jitable(_unregistered.pop())
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # nowhere to keep a cache
        return numba.njit(nogil=True)(function)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that only indexes its array arguments and returns numbers. Pass them by position."""
    compiled: Any = None

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        nonlocal compiled
        size = 0
        for arg in args:
            if type(arg) is np.ndarray:
                if arg.dtype.hasobject:
                    return _plain(function, args)
                size = max(size, arg.size)
        if not state.compiling:
            state.compiling = size >= _LARGE or state.plain_seconds > _patience()
        if not (state.compiling if state.forced is None else state.forced):
            return _plain(function, args)
        if compiled is None:
            compiled = _compile(function)
        return compiled(*args)

    return call  # type: ignore[return-value]


def _plain(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    """Run uncompiled. Memory views yield Python's own numbers, and faster than arrays do."""
    started = time.perf_counter()
    value = function(*[a.data if type(a) is np.ndarray and not a.dtype.hasobject else a for a in args])
    state.plain_seconds += time.perf_counter() - started
    return value
