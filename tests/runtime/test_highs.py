"""The incremental linear program, on a triangle whose edges must be covered by its corners."""

import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest

from repcut.runtime import _libhighs
from repcut.runtime.highs import BASIC, LinearProgram, version
from repcut.runtime.run import Stop


@pytest.fixture
def triangle():
    program = LinearProgram()
    program.add_columns([2, 2, 2], 0, 1)
    program.add_rows(1, np.inf, [0, 2, 4, 6], [0, 1, 1, 2, 0, 2])
    return program


def test_values_and_duals(triangle):
    found = triangle.solve()
    assert (found.status, found.objective) == ("optimal", 3)
    assert found.values.tolist() == [0.5] * 3
    assert found.duals.tolist() == [1] * 3


def test_each_change_is_seen(triangle):
    triangle.solve()
    triangle.add_columns([2.5], starts=[0, 3], rows=[0, 1, 2])
    assert triangle.solve().values.tolist() == [0, 0, 0, 1]
    triangle.delete_columns([3])
    triangle.set_column_bounds([0], 0, 0)
    assert triangle.solve().objective == 4
    triangle.set_costs([2, 1], [5, 1])
    assert triangle.solve().objective == 6
    triangle.set_row_bounds([0], 2, np.inf)
    assert triangle.solve().status == "infeasible"
    triangle.delete_rows([2, 0])
    triangle.delete_rows([])
    assert triangle.solve().objective == 1
    assert (triangle.row_count, triangle.column_count, triangle.entry_count) == (1, 3, 2)


def test_a_saved_basis_needs_no_pivot(triangle):
    assert triangle.basis() is None
    assert triangle.solve().iterations > 0
    basis = triangle.basis()
    assert basis.columns.tolist() == [BASIC] * 3
    triangle.set_basis(None)
    assert triangle.solve(iteration_limit=1).status == "iteration limit"
    triangle.set_costs([0], 2)
    assert triangle.basis() is not None
    triangle.set_basis(basis)
    found = triangle.solve()
    assert (found.status, found.iterations) == ("optimal", 0)


def test_a_check_ends_the_solve_and_the_next_one_goes_on(triangle):
    def stop():
        raise Stop

    with pytest.raises(Stop):
        triangle.solve(stop)
    calls = []
    assert triangle.solve(lambda: calls.append(1)).objective == 3
    assert calls


def test_arrays_of_the_wrong_length_never_reach_the_library(triangle):
    with pytest.raises(ValueError, match="starts"):
        triangle.add_rows(1, 2, [0, 3], [0, 1])
    with pytest.raises(ValueError, match="broadcast"):
        triangle.set_costs([0, 1, 2], [1, 1])
    with pytest.raises(RuntimeError, match="addRows"):
        triangle.add_rows(1, 2, [0, 1], [7])


@pytest.mark.skipif(sys.platform != "linux", reason="asks the dynamic linker for a library by name")
def test_the_users_own_highs_is_untouched():
    """OR-Tools asks for a library named libhighs.so.1, and would be handed ours if it were loaded so."""
    script = """
        import ctypes, os
        from repcut.runtime.highs import LinearProgram

        def ours():
            program = LinearProgram()
            program.add_columns([1, 2], 0, 1)
            program.add_rows(1, 2, [0, 2], [0, 1])
            print(program.solve().objective)

        ours()
        try:
            ctypes.CDLL("libhighs.so.1", os.RTLD_NOLOAD)
        except OSError:
            print("name free")
        import highspy
        theirs = highspy.Highs()
        theirs.silent()
        theirs.setOptionValue("threads", 2)
        print(theirs.minimize(theirs.addVariable(3, 4)).name)
        ours()
    """
    output = subprocess.check_output([sys.executable, "-c", textwrap.dedent(script)], text=True)
    assert output.splitlines() == ["1.0", "name free", "kOk", "1.0"]


def test_without_files_in_memory_the_copy_is_kept_in_the_cache(monkeypatch, tmp_path):
    monkeypatch.delattr(os, "memfd_create", raising=False)
    monkeypatch.setenv("REPCUT_CACHE_DIR", str(tmp_path))
    assert _libhighs.library.__wrapped__().Highs_version().decode() == version()
    assert len(list(tmp_path.iterdir())) == 1
