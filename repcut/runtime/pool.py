"""Run a function over many tasks: here, on every core, or on a dask cluster. Results come in task order."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from repcut.problem.arguments import require_whole
from repcut.problem.errors import InputError, show
from repcut.runtime.signals import TERMINATING

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

T = TypeVar("T")
R = TypeVar("R")

Submit = Callable[[Callable[[Any], Any], Any], Callable[[], Any]]
"""Starts a function on a task, and returns a function that waits for the result."""

_AHEAD = 2048
"""The most tasks under way or waiting for their turn to be yielded."""
_CONNECT_SECONDS = 10
_UNWINDING_SECONDS = 1.0
"""What a cancelled task gets to end the processes that it started."""
_SIGNALS = (signal.SIGINT, *TERMINATING)


class WorkersLost(InputError):
    """The workers can no longer finish the tasks."""


def in_order(
    function: Callable[[T], R],
    tasks: Sequence[T],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    unit: str = "task",
) -> Generator[R, None, None]:
    """Yield `function(task)` for each task. A task's exception is raised at its turn.

    Closing the generator, or Ctrl-C inside it, ends the work. A terminal shows the progress.

    Args:
        function: importable by name, so that a worker can find it.
        jobs: the number of processes; 0 is one a core, and 1 is this process.
        scheduler: the address of a dask scheduler whose workers have repcut installed.
    """
    require_workers(jobs, scheduler)
    processes = min(jobs or cores(), len(tasks))
    workers: AbstractContextManager[Submit]
    if scheduler is not None:
        workers = cluster(scheduler)
    else:
        workers = _pool(processes) if processes > 1 else nullcontext(partial)
    with workers as submit, _progress(len(tasks), unit) as advance:
        started = (submit(function, task) for task in tasks)
        waiting = deque(islice(started, _AHEAD))
        while waiting:
            result = waiting.popleft()()
            waiting.extend(islice(started, 1))
            advance()
            yield result


def require_workers(jobs: int, scheduler: str | None) -> None:
    require_whole(jobs, "jobs", 0)
    if scheduler is not None and not isinstance(scheduler, str):
        raise InputError(f"the scheduler must be an address, not {show(scheduler)}")
    if scheduler is not None and jobs != 1:
        raise InputError("give a number of jobs or a scheduler, not both")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _progress(total: int, unit: str) -> Iterator[Callable[[], object]]:
    if total < 2 or not sys.stderr.isatty():
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=unit, leave=False, smoothing=0) as bar:
        yield bar.update


@contextmanager
def _pool(processes: int) -> Iterator[Submit]:
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    context = multiprocessing.get_context("spawn")
    far_end, lifeline = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(processes, context, _serve_while_open, (far_end,))

    def submit(function: Callable[[Any], Any], task: Any) -> Callable[[], Any]:
        with _interrupts_held():
            return pool.submit(_in_pool, function, task).result

    try:
        yield submit
    except BrokenProcessPool:
        raise WorkersLost("a worker process died; if memory ran out, use fewer jobs") from None
    finally:
        lifeline.close()
        pool.shutdown()
        far_end.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Delay Ctrl-C and the like. A process started meanwhile inherits that, and so loads undisturbed."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve_while_open(lifeline: Connection[Any, Any]) -> None:
    """Leave signals to the parent. When it closes the lifeline or dies, let the task clean up, and exit."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        _WORKER.cancel(_UNWINDING_SECONDS)
        os._exit(0)

    for number in _SIGNALS:
        signal.signal(number, _WORKER.hear)  # a process that a task starts would inherit SIG_IGN
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _SIGNALS)
    threading.Thread(target=watch, daemon=True).start()


class _PoolWorker:
    """Runs tasks on a worker's main thread, where a signal can wake one that sleeps or waits."""

    def __init__(self) -> None:
        self._busy = threading.Lock()
        self._cancelled = self._struck = False

    def run(self, function: Callable[[T], R], task: T) -> R:
        try:
            with self._busy:
                if self._cancelled:
                    raise KeyboardInterrupt
                return function(task)
        finally:
            if self._cancelled:
                os._exit(0)

    def hear(self, *_: object) -> None:
        if self._cancelled and self._busy.locked() and not self._struck:
            self._struck = True
            raise KeyboardInterrupt

    def cancel(self, patience: float) -> None:
        self._cancelled = True
        if hasattr(signal, "pthread_kill"):
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        else:
            signal.raise_signal(signal.SIGINT)
        self._busy.acquire(timeout=patience)


_WORKER = _PoolWorker()


def _in_pool(function: Callable[[T], R], task: T) -> R:
    return _WORKER.run(function, task)


@contextmanager
def cluster(address: str) -> Iterator[Submit]:
    """The scheduler hands the tasks of a worker that dies to the others."""
    from concurrent.futures import CancelledError, Future

    try:
        import distributed
    except ImportError:
        raise InputError('a scheduler needs dask: run pip install ".[cluster]" in a checkout') from None
    from repcut.runtime.dask_worker import run_alone

    if not address.strip():
        raise InputError("the scheduler's address is empty")
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {show(address)}: {error}") from None

    def submit(function: Callable[[Any], Any], task: Any) -> Callable[[], Any]:
        """Once the scheduler is lost, a new task fails as those under way do: when it is waited for."""
        try:
            future: Future[Any] = client.submit(run_alone, partial(function, task), pure=False)
        except Exception:
            if client.status == "running":
                raise
            future = Future()
            future.cancel()
        return future.result

    try:
        yield submit
    except distributed.KilledWorker:
        raise WorkersLost("a task killed every worker that tried it") from None
    except CancelledError:
        raise WorkersLost(f"lost the connection to the scheduler {show(address)}") from None
    finally:
        client.close()
