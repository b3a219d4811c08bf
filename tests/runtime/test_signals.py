"""Signals, closed pipes and full disks: nothing is lost, and only a verdict exits with 1."""

import asyncio
import errno
import json
import os
import select
import signal
import subprocess
import sys
from functools import partial

import networkx as nx
import pytest

import repcut
from repcut._cli import main
from repcut._cli import solve as solve_command
from repcut.runtime import signals
from repcut.runtime.run import Run
from support import EXAMPLES

DEPOTS = str(EXAMPLES / "depots.json")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def petersen():
    return repcut.k_cut(nx.petersen_graph(), 4)


@pytest.fixture
def during_the_solve(monkeypatch):
    """Sends signals from the first check of a run."""

    def arrange(*numbers):
        check, unsent = Run.check, list(numbers)

        def sending(run):
            while unsent:
                signal.raise_signal(unsent.pop())
            check(run)

        monkeypatch.setattr(Run, "check", sending)

    return arrange


@pytest.mark.parametrize(
    ("names", "code"),
    [(["SIGINT"], 130), (["SIGTERM"], 143), (["SIGTERM", "SIGTERM"], 143), (["SIGHUP"], 129)],
)
def test_a_signal_prints_the_best_cut_and_has_its_own_exit_code(names, code, during_the_solve, capsys):
    number = getattr(signal, names[0])
    usual = signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL
    before = signal.signal(number, usual)
    try:
        during_the_solve(*[number] * len(names))
        assert main(["solve", DEPOTS, "--json", "--method", "brute"]) == code
        assert signal.getsignal(number) is usual
    finally:
        signal.signal(number, before)
    result = json.loads(capsys.readouterr().out)
    assert result["stopped"] == "interrupted" and result["weight"] >= 16


def test_outside_a_run_termination_unwinds_as_ctrl_c_does():
    with pytest.raises(KeyboardInterrupt), signals.termination_as_interrupt() as received:
        signal.raise_signal(signal.SIGTERM)
    assert received == [signal.SIGTERM]


@pytest.mark.parametrize(("name", "options"), [("SIGTERM", []), ("SIGHUP", ["--keep-alive"])])
def test_a_terminated_audit_leaves_no_solver_running(name, options, tmp_path):
    """The solver and its child hold a pipe open, which therefore ends only when both have."""
    os.mkfifo(pipe := tmp_path / "pipe")
    solver = ["sh", "-c", 'exec >"$0"; sleep 120 & echo started; wait', pipe]
    arguments = ["check-solver", "--variant", "all-to-all", "--timeout", "120", *options, "--", *solver]
    number = getattr(signal, name)
    usual = partial(signal.signal, number, signal.SIG_DFL)  # nohup would have SIGHUP ignored
    with (
        subprocess.Popen(
            [sys.executable, "-m", "repcut", *arguments], cwd=tmp_path, preexec_fn=usual
        ) as audit,
        open(pipe, "rb", buffering=0) as reader,
    ):
        assert reader.readline() == b"started\n"
        audit.send_signal(number)
        assert audit.wait(60) == 128 + number
        assert select.select([reader], [], [], 60)[0] and reader.read() == b""


def test_ctrl_c_inside_asyncio_ends_the_solve_and_then_the_loop(during_the_solve):
    results = []

    async def work():
        results.append(repcut.solve(petersen(), method="brute"))
        await asyncio.sleep(60)

    during_the_solve(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        asyncio.run(work())
    assert results[0].stopped == "interrupted"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_callers_own_handler_is_left_alone(during_the_solve):
    heard = []
    before = signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    try:
        during_the_solve(signal.SIGINT)
        result = repcut.solve(repcut.k_cut(nx.cycle_graph(5), 3), method="brute")
    finally:
        signal.signal(signal.SIGINT, before)
    assert heard and (result.status, result.stopped) == ("optimal", None)


def test_ctrl_c_while_the_answer_is_checked_keeps_the_answer(monkeypatch):
    result = Run.result
    monkeypatch.setattr(Run, "result", lambda *args: signal.raise_signal(signal.SIGINT) or result(*args))
    found = repcut.solve(repcut.k_cut(nx.cycle_graph(5), 3), method="brute")
    assert (found.weight, found.stopped) == (3, "interrupted")


def command(*arguments, **streams):
    return subprocess.run([sys.executable, "-m", "repcut", *arguments], text=True, **streams)


@pytest.mark.parametrize("arguments", [["solve", DEPOTS], ["--help"]])
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = command(*arguments, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_one_line_and_exit_code_2():
    with open("/dev/full", "wb") as full:
        done = command("solve", DEPOTS, stdout=full, stderr=subprocess.PIPE)
        assert command("solve", "absent.json", stdout=full, stderr=full).returncode == 2
    assert (done.returncode, done.stderr) == (2, "repcut: cannot write the output: No space left on device\n")


def test_streams_that_were_closed_beforehand_are_no_fault():
    script = '"$0" -m repcut solve "$1" <&- >&- 2>&-'
    assert subprocess.run(["sh", "-c", script, sys.executable, DEPOTS]).returncode == 0


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (RuntimeError("odd"), 70, "RuntimeError: odd"),
        (EOFError(), 70, "EOFError"),
        (SystemExit(1), 70, "no verdict"),
        (MemoryError(), 2, "out of memory"),
        (OSError(errno.EMFILE, "Too many open files"), 2, "Too many open files"),
    ],
)
def test_no_failure_passes_for_a_verdict(error, code, message, monkeypatch, capsys):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(solve_command, "solve", fail)
    assert main(["solve", DEPOTS]) == code
    assert message in capsys.readouterr().err
