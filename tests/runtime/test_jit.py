"""Kernels: the same answers by every route, and a cache that may cost time but never an answer."""

import importlib
import itertools
import sys
import threading
import time
from typing import NamedTuple

import numpy as np
import pytest

from repcut.runtime import jit
from repcut.runtime.kernels import cache, compiler, identity, loader, specialisation, stand_in
from repcut.runtime.run import Run, execute
from support import build

HELPER = """
from repcut.runtime.jit import inner
STEP = {step}
@inner
def stepped(x):
    return x + STEP
"""
KERNEL = """
from repcut.runtime.jit import integers, kernel
{imports}
@kernel
def advance(values, turns=1):
    scratch = integers(1)
    for _ in range(turns):
        for i in range(len(values)):
            values[i] = {call}(values[i])
    return values[0] // len(scratch), 1 // turns
"""
_serial = itertools.count()


@pytest.fixture(scope="module")
def kernels(tmp_path_factory):
    """Writes a kernel that calls a function of another file. One compiler serves all these tests."""
    folder = tmp_path_factory.mktemp("kernels")

    def write(step=1, through_module=False):
        name = f"sample{next(_serial)}"
        imports = (
            f"import {name}_helper as helper" if through_module else f"from {name}_helper import stepped"
        )
        (folder / f"{name}_helper.py").write_text(HELPER.format(step=step))
        call = "helper.stepped" if through_module else "stepped"
        (folder / f"{name}.py").write_text(KERNEL.format(imports=imports, call=call))
        importlib.invalidate_caches()
        return importlib.import_module(name)

    own = compiler.Compiler()
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setenv("REPCUT_CACHE_DIR", str(folder / "cache"))
        patch.setattr(compiler, "compiler", own)
        yield write
    own.kill_workers()


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(jit.state, "forced", True)


def name(module):
    return identity.name_of(
        module.advance.__wrapped__, identity.signature_of(identity.kinds_of((three(), 1)))
    )


def three():
    return np.arange(3)


def test_threads_share_one_compilation_and_the_next_process_needs_none(kernels, compiled, monkeypatch):
    module, found = kernels(), []
    threads = [threading.Thread(target=lambda: found.append(module.advance(three()))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == [(1, 1)] * 4
    assert cache.read(name(module)) is not None
    monkeypatch.setattr(compiler, "compiler", None)
    again = kernels().advance
    assert again(three(), np.int32(5)) == (5, 0)
    with pytest.raises(ZeroDivisionError):
        again(three(), 0)


def test_a_change_in_another_file_is_compiled_anew(kernels, compiled):
    assert kernels(step=1).advance(three()) == (1, 1)
    assert kernels(step=7).advance(three()) == (7, 1)


def test_a_function_reached_through_its_module_is_part_of_the_name(kernels):
    module = kernels(through_module=True)
    before = name(module)
    module.helper.STEP = 2
    assert name(module) != before


@pytest.mark.parametrize("damage", [lambda _: b"", lambda good: good[:-9], lambda good: good[:-1] + b"?"])
def test_a_damaged_entry_is_replaced(kernels, compiled, damage):
    kernels().advance(three())
    module = kernels()
    path = cache.folder() / f"{name(module)}.kernel"
    good = path.read_bytes()
    path.write_bytes(damage(good))
    assert cache.read(name(module)) is None
    compiler.compiler.orders.clear()
    assert module.advance(three()) == (1, 1)
    assert cache.read(name(module)) is not None


def test_a_cache_that_cannot_be_written_costs_no_answer(kernels, compiled, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("REPCUT_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert kernels().advance(three()) == (1, 1)


def test_without_a_process_or_a_linker_numba_compiles_here(kernels, compiled, monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    monkeypatch.setattr(compiler, "compiler", compiler.Compiler())
    monkeypatch.setattr(loader, "load", None)
    assert kernels(step=3).advance(three()) == (3, 1)


def test_a_long_call_in_plain_python_is_undone_and_begun_again_compiled(kernels):
    values = three()
    assert kernels().advance(values, 10**9) == (10**9, 0)
    assert values.tolist() == [10**9, 10**9 + 1, 10**9 + 2]


@pytest.mark.parametrize("time_limit", [0.3, None])
def test_a_run_ends_though_the_compiler_never_answers(kernels, monkeypatch, time_limit):
    monkeypatch.setattr(compiler.Compiler, "_serve", lambda _: None)
    monkeypatch.setattr(compiler, "compiler", compiler.Compiler())
    advance, values = kernels(step=11).advance, np.zeros(3000, np.int64)
    run = Run(build("all-to-all", [[0, 1]], [[0], [1]]), time_limit)
    if time_limit is None:
        threading.Timer(0.2, run.interrupt).start()
    result = execute(run, "waiting", lambda _: advance(values, 10**9))
    assert result.stopped == ("time limit" if time_limit else "interrupted")
    assert not values.any()


@pytest.mark.parametrize(("time_limit", "compilers"), [(5, 1), (500, 2)])
def test_a_run_that_cannot_wait_keeps_a_core(kernels, monkeypatch, time_limit, compilers):
    monkeypatch.setattr(compiler, "cores", lambda: 2)
    monkeypatch.setattr(compiler.Compiler, "_serve", lambda _: None)
    monkeypatch.setattr(compiler, "compiler", compiler.Compiler())
    monkeypatch.setattr(jit.state, "plain_seconds", -1e9)
    monkeypatch.setitem(specialisation._BEFORE_COMPILING, "large", 0)
    modules = [kernels(step=time_limit + step) for step in range(3)]

    def method(run):
        for module in modules:
            module.advance(np.zeros(3000, np.int64))
        run.interrupt()

    execute(Run(build("all-to-all", [[0, 1]], [[0], [1]]), time_limit), "three kernels", method)
    assert compiler.compiler._threads == compilers


def test_a_run_that_ends_before_its_kernel_is_compiled_still_fills_the_cache(kernels, monkeypatch):
    monkeypatch.setattr(jit.state, "plain_seconds", -1e9)  # a head start that never ends
    monkeypatch.setitem(specialisation._BEFORE_COMPILING, "large", 0)
    module, values = kernels(step=13), np.zeros(3000, np.int64)
    execute(Run(build("all-to-all", [[0, 1]], [[0], [1]])), "short", lambda _: module.advance(values))
    assert set(values) == {13} and cache.read(name(module)) is not None


class Pair(NamedTuple):
    values: np.ndarray
    step: int


def test_arrays_inside_tuples_are_restored_too():
    def endless(pair):
        while True:
            pair.values[0] += pair.step

    pair, end = Pair(three(), 1), time.monotonic() + 0.02
    with pytest.raises(stand_in.Abandoned):
        stand_in.attempt(endless, (pair,), lambda: time.monotonic() > end)
    assert pair.values.tolist() == [0, 1, 2]


def test_the_kinds_of_arguments_are_numbas_own():
    import numba

    frozen, square = three(), np.zeros((2, 2), np.float32)
    frozen.flags.writeable = False
    args = (
        three(),
        three()[::2],
        frozen,
        square,
        square.T,
        three() > 0,
        1,
        0.5,
        True,
        None,
        Pair(frozen, 2),
        (1, 2),
    )
    types = identity.numba_types(identity.signature_of(identity.kinds_of(args)))
    assert types == tuple(map(numba.typeof, args))
