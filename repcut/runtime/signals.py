"""Ctrl-C and requests to terminate. Every handler that is installed here is removed again.

Python runs handlers on the main thread alone, so on any other these blocks do nothing.
"""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

TERMINATING = tuple(
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
)

_ECHO_SECONDS = 1.0
"""`timeout` signals a process and then its group. A repeat within this time is the same request."""

_listeners: list[Callable[[], None]] = []


class Terminated(KeyboardInterrupt):
    """A request to terminate. Whatever cleans up after Ctrl-C cleans up after this."""


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextmanager
def termination_as_interrupt() -> Iterator[list[int]]:
    """Treat a signal that would kill the process as Ctrl-C. Yields the list of those received."""
    received: list[int] = []
    first_at = 0.0

    def handle(number: int, _frame: FrameType | None) -> None:
        nonlocal first_at
        received.append(number)
        if len(received) == 1:
            first_at = time.monotonic()
            if _listeners:
                return _tell_listeners()
        elif time.monotonic() < first_at + _ECHO_SECONDS:
            return None
        raise Terminated

    taken = [n for n in TERMINATING if _on_main_thread() and signal.getsignal(n) is signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, handle)
        yield received
    finally:
        for number in taken:
            if signal.getsignal(number) is handle:
                signal.signal(number, signal.SIG_DFL)


@contextmanager
def noting_interrupts(note: Callable[[], None]) -> Iterator[None]:
    """Turn the first Ctrl-C into a call of `note`, so that it cannot strike in the middle of an update.

    A second one raises KeyboardInterrupt as usual. An event loop's handler still gets the signal, which it
    could not act on before the block ends. Any other handler that the caller installed is left alone.
    """
    if not _on_main_thread():
        yield
        return
    before = signal.getsignal(signal.SIGINT)
    usual = before is signal.default_int_handler

    def handle(number: int, frame: FrameType | None) -> None:
        signal.signal(signal.SIGINT, before)
        _tell_listeners()
        if not usual and callable(before):
            before(number, frame)

    _listeners.append(note)
    try:
        if usual or (callable(before) and _in_event_loop(before)):
            signal.signal(signal.SIGINT, handle)
        yield
    finally:
        _listeners.remove(note)
        if signal.getsignal(signal.SIGINT) is handle:
            signal.signal(signal.SIGINT, before)


def _tell_listeners() -> None:
    for note in _listeners:
        note()


def _in_event_loop(handler: object) -> bool:
    with suppress(KeyError, AttributeError, RuntimeError):
        return sys.modules["asyncio"].get_running_loop() is not None
    return str(getattr(handler, "__module__", "")).startswith("trio.")
