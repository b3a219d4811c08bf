"""Calling someone else's program, which may crash, hang, print anything, and start programs of its own."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import IO

from repcut.problem.errors import InputError, show
from repcut.problem.instance import Instance
from repcut.runtime.signals import TERMINATING

from .calling import Fault, Overdue, hang, in_thread

_MAX_OUTPUT = 1 << 20
_KEPT_ERRORS = 2000
_GRACE_SECONDS = 1
"""How long a program's pipes may stay open after it has ended."""


class Program:
    """A `Call` that writes an instance to a program's standard input and reads one JSON object back.

    The program is started for each instance, or with `keep_alive` once, and then answers a line with a
    line. It is started anew after a crash, a hang or garbage. Use it in a `with` block: however that ends,
    the program's whole process group is killed.
    """

    def __init__(self, command: Sequence[str], *, keep_alive: bool = False) -> None:
        self.command, self.keep_alive = command, keep_alive
        self._child: _Child | None = None

    def __enter__(self) -> Program:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        with _signals_held():
            if self._child is not None:
                self._child.end()
                self._child = None

    def __call__(self, instance: Instance, seconds: float) -> object:
        question = (json.dumps(instance.to_dict()) + "\n").encode()
        try:
            return _parsed((self._ask if self.keep_alive else self._run)(question, seconds))
        except BaseException:
            self.stop()
            raise

    def _start(self, stdin: IO[bytes] | int) -> _Child:
        with _signals_held():
            self._child = _Child(self.command, stdin)
        return self._child

    def _run(self, question: bytes, seconds: float) -> bytes:
        with tempfile.TemporaryFile() as given:
            given.write(question)
            given.seek(0)
            child = self._start(given)
        reader = threading.Thread(target=child.read, daemon=True)
        reader.start()
        try:
            code = in_thread(child.process.wait, seconds)
        except Overdue:
            raise hang(seconds) from None
        child.kill()
        reader.join(_GRACE_SECONDS)
        self.stop()
        if code != 0 and len(child.output) <= _MAX_OUTPUT:
            raise child.crash()
        return bytes(child.output)

    def _ask(self, question: bytes, seconds: float) -> bytes:
        child = self._child or self._start(subprocess.PIPE)

        def exchange() -> None:
            child.write(question)
            if not child.read(one_line=True):
                child.process.wait()

        try:
            in_thread(exchange, seconds)
        except Overdue:
            raise hang(seconds, "; a program that stays alive must end its line and flush it") from None
        line, newline, rest = child.output.lstrip().partition(b"\n")
        if not newline and len(child.output) <= _MAX_OUTPUT:
            self.stop()
            raise child.crash()
        if rest.strip():
            raise Fault("garbage", f"the answer is more than one line: {_shown(child.output)}")
        child.output = bytearray()
        return bytes(line)


class _Child:
    """A running program, in a process group of its own."""

    def __init__(self, command: Sequence[str], stdin: IO[bytes] | int) -> None:
        pipe = subprocess.PIPE
        try:
            self.process = subprocess.Popen(
                command, bufsize=0, stdin=stdin, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot run {show(command[0])}: {error.strerror or error}") from None
        self.output, self._errors = bytearray(), b""
        self._listener = threading.Thread(target=self._keep_last_errors, daemon=True)
        self._listener.start()

    def write(self, text: bytes) -> None:
        assert self.process.stdin is not None
        with suppress(OSError, ValueError):  # it has ended, which reading will show
            while text:
                text = text[self.process.stdin.write(text) :]

    def read(self, *, one_line: bool = False) -> bool:
        """Add to `output`, up to its end or the end of a line. Says whether there may be more."""
        for chunk in _chunks(self.process.stdout):
            self.output += chunk
            if len(self.output) > _MAX_OUTPUT:
                self.kill()
                break
            if one_line and b"\n" in self.output.lstrip():
                return True
        return False

    def _keep_last_errors(self) -> None:
        for chunk in _chunks(self.process.stderr):
            self._errors = (self._errors + chunk)[-_KEPT_ERRORS:]

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL) if hasattr(os, "killpg") else self.process.kill()

    def end(self) -> None:
        self.kill()
        self.process.wait()
        self._listener.join(_GRACE_SECONDS)
        for pipe in (self.process.stdin, self.process.stdout, self.process.stderr):
            if pipe is not None:
                pipe.close()

    def crash(self) -> Fault:
        """How it ended, with its last words."""
        code = self.process.returncode
        ending = f"killed by signal {-code}" if code < 0 else f"exit code {code}"
        if code == 0:
            ending = "it ended without an answer, though it was to stay alive"
        last_words = self._errors.decode(errors="replace").strip().splitlines()[-1:]
        return Fault("crash", ": ".join([ending, *last_words]))


def _chunks(pipe: IO[bytes] | None) -> Iterator[bytes]:
    with suppress(OSError, ValueError):  # another thread has closed it
        while pipe is not None and (chunk := pipe.read(1 << 16)):
            yield chunk


def _parsed(output: bytes) -> object:
    if len(output) > _MAX_OUTPUT:
        raise Fault("garbage", "the output is over a megabyte long")
    try:
        answer = json.loads(output, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        raise Fault("garbage", f"the output is not one JSON object: {_shown(output)}")
    return answer


def _shown(output: bytes | bytearray) -> str:
    return show(output.decode(errors="replace"))


@contextmanager
def _signals_held() -> Iterator[None]:
    """Put off Ctrl-C and SIGTERM, which must not come between starting a process and noting it down."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    handlers = {
        number: signal.signal(number, lambda received, _: held.append(received))
        for number in (signal.SIGINT, *TERMINATING)
        if callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for received in held[:1]:
            signal.raise_signal(received)
