"""Calling someone else's solver, a function or a program, which may crash, hang or print anything."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from decimal import Decimal
from typing import IO

from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance

Call = Callable[[Instance, float], object]
"""Asks a solver for its answer to an instance, and allows it so many seconds."""

_MAX_OUTPUT = 1 << 20
_KEPT_ERRORS = 2000


class Fault(Exception):
    """What was wrong with one answer. Shrinking keeps the `kind`."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail


class _Overdue(BaseException):
    """Not an Exception, so that a solver's own `except Exception` lets it through."""


def _hang(seconds: float) -> Fault:
    return Fault("hang", f"no answer within {seconds:g} s")


def call_function(function: Callable[[Instance], object], instance: Instance, seconds: float) -> object:
    def answer() -> object:
        try:
            value = function(instance)
            return list(value) if isinstance(value, Iterator) else value
        except (Exception, SystemExit) as error:
            raise Fault("crash", f"{type(error).__name__}: {error}") from error

    alarms = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    try:
        return (_under_alarm if alarms else _in_thread)(answer, seconds)
    except _Overdue:
        raise _hang(seconds) from None


def _under_alarm(work: Callable[[], object], seconds: float) -> object:
    """The alarm repeats, in case the solver swallows it. One that was already set is put back."""
    working, started = True, time.monotonic()

    def ring(*_: object) -> None:
        if working:
            raise _Overdue

    handler = signal.signal(signal.SIGALRM, ring)
    pending, interval = signal.getitimer(signal.ITIMER_REAL)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds, 0.1)
        value = work()
    finally:
        working = False
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        spent = time.monotonic() - started
        if pending:
            signal.setitimer(signal.ITIMER_REAL, max(0.001, pending - spent), interval)
    if spent > seconds:
        raise _Overdue
    return value


def _in_thread(work: Callable[[], object], seconds: float) -> object:
    """Where there are no alarms. A thread cannot be stopped, so one that hangs is abandoned."""
    outcome: Future[object] = Future()

    def settle() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=settle, daemon=True).start()
    if not wait([outcome], seconds).done:
        raise _Overdue
    return outcome.result()


def call_program(command: Sequence[str], instance: Instance, seconds: float) -> object:
    """Write the instance to the program's standard input, and read one JSON object from its output."""
    code, output, errors = _run(command, json.dumps(instance.to_dict()) + "\n", seconds)
    if len(output) > _MAX_OUTPUT:
        raise Fault("garbage", "the output is over a megabyte long")
    if code != 0:
        ending = f"exit code {code}" if code > 0 else f"killed by signal {-code}"
        last_words = errors.decode(errors="replace").strip().splitlines()[-1:]
        raise Fault("crash", ": ".join([ending, *last_words]))
    try:
        answer = json.loads(output, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        raise Fault("garbage", f"the output is not one JSON object: {show(output.decode(errors='replace'))}")
    return answer


def _run(command: Sequence[str], text: str, seconds: float) -> tuple[int, bytes, bytes]:
    """The exit code, the output and the end of the errors. Nothing that the program started outlives it."""
    with tempfile.TemporaryFile() as given:
        given.write(text.encode())
        given.seek(0)
        try:
            process = subprocess.Popen(
                command, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot run {show(command[0])}: {error.strerror or error}") from None
    output, errors = bytearray(), bytearray()

    def kill() -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()

    def read_output(pipe: IO[bytes]) -> None:
        with pipe:
            while len(output) <= _MAX_OUTPUT and (chunk := pipe.read(4096)):
                output.extend(chunk)
        if len(output) > _MAX_OUTPUT:
            kill()

    def read_errors(pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := pipe.read(4096):
                errors[:] = (errors + chunk)[-_KEPT_ERRORS:]

    readers = [
        threading.Thread(target=read_output, args=[process.stdout], daemon=True),
        threading.Thread(target=read_errors, args=[process.stderr], daemon=True),
    ]
    try:
        for reader in readers:
            reader.start()
        code = process.wait(seconds)
    except subprocess.TimeoutExpired:
        raise _hang(seconds) from None
    finally:
        kill()
        process.wait()
    for reader in readers:
        reader.join(seconds)
    return code, bytes(output), bytes(errors)
