"""A kernel for one kind of arguments, on its way from plain Python to machine code.

Each step is taken once plain Python has cost about as much as the step would. The clock decides only how
fast an answer comes, never which.
"""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import FunctionType
from typing import Any

import numpy as np

from repcut.runtime.kernels.identity import Kinds, holds_objects, name_of, numba_types, signature_of
from repcut.runtime.kernels.marks import dispatcher
from repcut.runtime.kernels.stand_in import Abandoned, attempt, run_plain
from repcut.runtime.run import Stop, runs_of, seconds_left

_LARGE = 3000
"""Array entries from which machine code is loaded at once."""
_BEFORE_LOADING = 0.03
"""Seconds in plain Python, over all kernels, before the linker is loaded."""
_BEFORE_COMPILING = {"small": 0.25, "large": 0.02}
"""Seconds in plain Python, for one kernel that the cache lacks, before it is ordered."""
_HEAD_START = 2.0
"""Seconds in plain Python, over all kernels, before a run waits for the compiler."""
_PRESSED = 10.0
"""A run with fewer seconds left does not wait for the compiler."""
_LAST_CALL = 0.1
"""The seconds that a call still gets once its run must end. It may be weighing the best cut."""


class _State:
    def __init__(self) -> None:
        self.plain_seconds = 0.0
        self.loading = False
        self.eager = False
        """Whether every call orders its machine code, as when the cache is being warmed."""
        self.forced: bool | None = None
        """Tests set this to True or False to choose the path."""
        self.renew_lock()

    def renew_lock(self) -> None:
        self.lock = threading.Lock()


state = _State()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=state.renew_lock)


class Specialisation:
    def __init__(self, function: Callable[..., Any], kinds: Kinds) -> None:
        self.function, self.signature = function, signature_of(kinds)
        self.compiled: Callable[..., Any] | None = None
        self._always_plain = holds_objects(self.signature)
        self._plain_seconds = 0.0
        self._awaited = False
        self.name: str | None = None
        """Known once the cache has been asked."""

    def call(self, args: tuple[Any, ...]) -> Any:
        """A call while there is no machine code yet."""
        if self._always_plain or state.forced is False:
            return run_plain(self.function, args)
        large = _is_large(args)
        if not (state.loading or state.eager or state.forced or large):
            with suppress(Abandoned):
                return self._stand_in(args, _after(_BEFORE_LOADING - state.plain_seconds))
        if self.name is None:
            self._look_in_cache()
        if self.compiled is None:
            with suppress(Abandoned):
                return self._until_compiled(args, _BEFORE_COMPILING["large" if large else "small"])
        assert self.compiled is not None
        return self.compiled(*args)

    def _stand_in(self, args: tuple[Any, ...], give_up: Callable[[], bool]) -> Any:
        started = time.monotonic()
        try:
            return attempt(self.function, args, give_up)
        finally:
            seconds = time.monotonic() - started
            self._plain_seconds += seconds
            state.plain_seconds += seconds

    def _look_in_cache(self) -> None:
        from repcut.runtime.kernels import cache, loader

        with state.lock:
            if self.name is not None:
                return
            state.loading, name = True, ""
            with suppress(Exception):
                name = name_of(self.function, self.signature)
                if (code := cache.read(name)) is not None:
                    self.compiled = loader.load(code)
            self.name = name

    def _until_compiled(self, args: tuple[Any, ...], patience: float) -> Any:
        """The call's value from plain Python; or `Abandoned`, once there is machine code."""
        from repcut.runtime.kernels.compiler import compiler

        assert self.name is not None
        works_on = not state.eager and seconds_left()() <= _PRESSED
        ask = partial(compiler.order, self.function, self.signature, self.name, spare_a_core=works_on)
        if compiler.running or state.eager:
            order = ask(urgent=False)
            if order.done.is_set() and order.code is not None:
                patience = 0
        if not state.forced:
            with suppress(Abandoned):
                return self._stand_in(args, _after(patience - self._plain_seconds))
        order = ask(urgent=True)
        with suppress(Abandoned):
            return self._while_compiling(args, order.done)
        if not order.done.is_set():
            raise Stop
        self._adopt(order.code)
        raise Abandoned

    def _while_compiling(self, args: tuple[Any, ...], done: threading.Event) -> Any:
        """Wait for the compiler, but work on at the start and near the end, when a stop must find a cut."""
        left, runs = seconds_left(), runs_of(threading.get_ident())
        overdue = _after(_LAST_CALL)

        def ended() -> bool:
            return left() <= 0 and overdue()

        def wait() -> None:
            while left() > _PRESSED and not done.wait(0.05):
                pass

        if runs and not state.forced:
            if not self._awaited:  # or a run that is short enough would never fill the cache
                self._awaited = True
                runs[0].afterwards.append(wait)
            begun = _after(_HEAD_START - state.plain_seconds)
            with suppress(Abandoned):
                return self._stand_in(
                    args, lambda: done.is_set() or ended() or (begun() and left() > _PRESSED)
                )
        wait()
        return self._stand_in(args, lambda: done.is_set() or ended())

    def _adopt(self, code: bytes | None) -> None:
        from repcut.runtime.kernels import loader

        with state.lock:
            if self.compiled is None and code is not None:
                with suppress(Exception):
                    self.compiled = loader.load(code)
            if self.compiled is None:
                self.compiled = self._compiled_here()

    def _compiled_here(self) -> Callable[..., Any]:
        """The last resort is numba in this process. It also shows what is wrong with a faulty kernel."""
        function, types = self.function, numba_types(self.signature)
        compiled: Any
        with suppress(Exception):
            # numba's own cache goes by the function's name and file, so the name carries all the rest.
            renamed = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
            renamed.__qualname__ = (self.name or "").replace("-", "_")
            compiled = dispatcher(renamed, cache=bool(self.name))
            return compiled.compile(types)  # type: ignore[no-any-return]
        compiled = dispatcher(function)
        if isinstance(compiled, FunctionType):  # NUMBA_DISABLE_JIT is set
            return lambda *args: run_plain(function, args)
        return compiled.compile(types)  # type: ignore[no-any-return]


def _is_large(value: object) -> bool:
    if isinstance(value, tuple):
        return any(map(_is_large, value))
    return type(value) is np.ndarray and value.size >= _LARGE


def _after(seconds: float) -> Callable[[], bool]:
    end = time.monotonic() + seconds
    return lambda: time.monotonic() >= end
