"""Orders for machine code, and the threads that pass them to worker processes."""

from __future__ import annotations

import atexit
import io
import os
import pickle
import subprocess
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from repcut.runtime import child
from repcut.runtime.kernels import cache
from repcut.runtime.kernels.identity import Kinds
from repcut.runtime.pool import cores

_IDLE_SECONDS = 3.0
"""After this long without an order a worker ends, which gives its memory back."""


class Order:
    def __init__(self, function: Callable[..., Any], signature: Kinds, name: str) -> None:
        self.name = name
        self.request = (function.__module__, function.__qualname__, signature, name)
        self.done = threading.Event()
        self.code: bytes | None = None
        """Once done, None if the worker failed."""


class Compiler:
    def __init__(self) -> None:
        self.most_workers = min(cores(), 2)
        self.orders: dict[str, Order] = {}
        self._waiting: deque[Order] = deque()
        self._changed = threading.Condition()
        self._threads = self._idle = 0
        self._workers: set[subprocess.Popen[bytes]] = set()

    @property
    def running(self) -> bool:
        return self._threads > 0

    def order(
        self, function: Callable[..., Any], signature: Kinds, name: str, *, urgent: bool, spare_a_core: bool
    ) -> Order:
        """Ask for a kernel, unless that has been done. An urgent order goes to the head of the line."""
        most = min(self.most_workers, max(cores() - spare_a_core, 1))
        with self._changed:
            order = self.orders.get(name)
            if order is None:
                order = self.orders[name] = Order(function, signature, name)
                self._waiting.append(order)
            if urgent and order in self._waiting:
                self._waiting.remove(order)
                self._waiting.appendleft(order)
            if len(self._waiting) > self._idle and self._threads < most:
                threading.Thread(target=self._serve, name="repcut compiler", daemon=True).start()
                self._threads += 1
                self._idle += 1
            self._changed.notify()
            return order

    def _next(self) -> Order | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting, _IDLE_SECONDS)
            self._idle -= 1
            if self._waiting:
                return self._waiting.popleft()
            self._threads -= 1
            return None

    def _serve(self) -> None:
        worker = None
        while (order := self._next()) is not None:
            try:
                if worker is None:
                    worker = child.start("repcut.runtime.kernels.worker")
                    self._workers.add(worker)
                order.code = _ask(worker, order)
            except Exception:
                self._dismiss(worker)
                worker = None
            if order.code is not None:
                cache.write(order.name, order.code)
            with self._changed:
                self._idle += 1
            order.done.set()
        self._dismiss(worker)

    def _dismiss(self, worker: subprocess.Popen[bytes] | None) -> None:
        if worker is not None:
            with suppress(OSError), worker:  # which closes its pipes and waits for it
                worker.kill()
            self._workers.discard(worker)

    def kill_workers(self) -> None:
        with self._changed:
            self._waiting.clear()
        for worker in list(self._workers):
            worker.kill()

    def disown(self) -> None:
        """A forked child has none of the threads, and must not keep its parent's workers alive."""
        for worker in self._workers:
            assert worker.stdin is not None
            worker.stdin.close()
            worker.returncode = 0
        vars(self).update(vars(Compiler()))


def _ask(worker: subprocess.Popen[bytes], order: Order) -> bytes | None:
    assert worker.stdin is not None and isinstance(worker.stdout, io.RawIOBase)
    worker.stdin.write(pickle.dumps(order.request))
    with open(worker.stdout.fileno(), "rb", closefd=False) as replies:
        code: bytes | None = pickle.load(replies)
    return code


compiler = Compiler()
atexit.register(compiler.kill_workers)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=compiler.disown)
