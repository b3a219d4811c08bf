"""Linear programs that change a little between solves, on HiGHS's simplex method.

Everything here is floating point: a caller may take suggestions from it, and must prove them in integers.
A program belongs to one thread at a time. Different programs solve side by side, as HiGHS frees the GIL.
"""

from __future__ import annotations

import ctypes
import weakref
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from repcut.runtime._libhighs import CALLBACK, library
from repcut.runtime.jit import Array

Status = Literal["optimal", "infeasible", "unbounded", "iteration limit", "objective bound", "failed"]

_STATUSES: dict[int, Status] = {
    6: "optimal",  # a program without columns
    7: "optimal",
    8: "infeasible",
    10: "unbounded",
    11: "objective bound",
    14: "iteration limit",
}
_ERROR = -1
_AT_EACH_PIVOT = 1
_NO_LIMIT = 2**31 - 1
_OPTIONS = {"output_flag": False, "solver": "simplex", "presolve": "off", "threads": 1}

AT_LOWER, BASIC, AT_UPPER = 0, 1, 2
"""The states of a column or row in a `Basis`."""


class Basis(NamedTuple):
    columns: Array
    rows: Array


class Solution(NamedTuple):
    """Where the simplex method ended. The arrays are finite whatever the status, and the caller's to keep."""

    status: Status
    values: Array
    duals: Array
    """By row: from 0 up at a row's lower bound, and from 0 down at its upper bound."""
    objective: float
    iterations: int


def version() -> str:
    return str(library().Highs_version().decode())


class LinearProgram:
    """Minimise costs . x, with each column and each row's sum between its bounds. A bound may be infinite.

    Costs, bounds and entries are arrays, or single numbers that stand for all. Deleting rows or columns
    renumbers the rest in order. Each solve starts from the basis that the last one left.
    """

    def __init__(self, **options: bool | int | float | str) -> None:
        self._library = library()
        self._address = self._library.Highs_create()
        weakref.finalize(self, self._library.Highs_destroy, self._address).atexit = False
        self.column_count = self.row_count = 0
        self._iteration_limit = _NO_LIMIT
        self._has_basis = False
        self._watch = _Watch()
        self._call("setCallback", self._watch.callback, None)
        for name, value in (_OPTIONS | options).items():
            self.set_option(name, value)

    def _call(self, name: str, *arguments: Any) -> None:
        plain = [a.ctypes.data if type(a) is np.ndarray else a for a in arguments]
        if getattr(self._library, "Highs_" + name)(self._address, *plain) == _ERROR:
            raise RuntimeError(f"a bug in repcut: HiGHS refused a call of {name}")

    def set_option(self, name: str, value: object) -> None:
        """Set one of HiGHS's options, such as `simplex_strategy` (1 is dual, 4 is primal)."""
        kind = {bool: "Bool", int: "Int", float: "Double", str: "String"}[type(value)]
        self._call(f"set{kind}OptionValue", name.encode(), value.encode() if type(value) is str else value)

    @property
    def entry_count(self) -> int:
        return int(self._library.Highs_getNumNz(self._address))

    def add_columns(
        self,
        costs: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        starts: ArrayLike | None = None,
        rows: ArrayLike = (),
        entries: ArrayLike = 1.0,
    ) -> None:
        """Add a column for each cost. New column j has entries in `rows[starts[j]:starts[j + 1]]`."""
        count = np.size(costs)
        matrix = _matrix(count, np.zeros(count + 1) if starts is None else starts, rows, entries)
        self._call(
            "addCols", count, _reals(costs, count), _reals(lower, count), _reals(upper, count), *matrix
        )
        self.column_count += count

    def add_rows(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        starts: ArrayLike,
        columns: ArrayLike,
        entries: ArrayLike = 1.0,
    ) -> None:
        """Add `len(starts) - 1` rows. New row i has entries in `columns[starts[i]:starts[i + 1]]`."""
        count = np.size(starts) - 1
        matrix = _matrix(count, starts, columns, entries)
        self._call("addRows", count, _reals(lower, count), _reals(upper, count), *matrix)
        self.row_count += count

    def delete_columns(self, columns: ArrayLike) -> None:
        ordered = _ordered(columns)
        self._call("deleteColsBySet", len(ordered), ordered)
        self.column_count -= len(ordered)
        self._has_basis = False

    def delete_rows(self, rows: ArrayLike) -> None:
        ordered = _ordered(rows)
        self._call("deleteRowsBySet", len(ordered), ordered)
        self.row_count -= len(ordered)
        self._has_basis = False

    def set_costs(self, columns: ArrayLike, costs: ArrayLike) -> None:
        self._change("changeColsCostBySet", columns, costs)

    def set_column_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        self._change("changeColsBoundsBySet", columns, lower, upper)

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        self._change("changeRowsBoundsBySet", rows, lower, upper)

    def _change(self, name: str, places: ArrayLike, *values: ArrayLike) -> None:
        indices = _indices(places)
        if count := len(indices):
            self._call(name, count, indices, *(_reals(value, count) for value in values))

    def basis(self) -> Basis | None:
        """None before the first solve, and between a deletion and the next solve."""
        if not self._has_basis:
            return None
        basis = Basis(np.zeros(self.column_count, np.int32), np.zeros(self.row_count, np.int32))
        self._call("getBasis", *basis)
        return basis

    def set_basis(self, basis: Basis | None) -> None:
        """Start the next solve there, or from nothing. HiGHS repairs a basis that is singular."""
        if basis is None:
            self._call("clearSolver")
        elif (len(basis.columns), len(basis.rows)) != (self.column_count, self.row_count):
            raise ValueError("the basis is that of a program of another size")
        else:
            self._call("setBasis", _indices(basis.columns), _indices(basis.rows))
        self._has_basis = basis is not None

    def solve(
        self, check: Callable[[], object] | None = None, iteration_limit: int | None = None
    ) -> Solution:
        """Run the simplex method. `check` is called at each pivot, and what it raises is raised from here."""
        limit = _NO_LIMIT if iteration_limit is None else min(int(iteration_limit), _NO_LIMIT)
        if limit != self._iteration_limit:
            self.set_option("simplex_iteration_limit", limit)
            self._iteration_limit = limit
        highs, address, watch = self._library, self._address, self._watch
        self._call("stopCallback" if check is None else "startCallback", _AT_EACH_PIVOT)
        watch.check = check
        highs.Highs_run(address)
        self._has_basis = bool(self._info(b"basis_validity"))
        watch.finish()
        numbers = np.zeros(self.column_count + self.row_count)
        values, duals = numbers[: self.column_count], numbers[self.column_count :]
        self._call("getSolution", values, None, None, duals)
        if not np.isfinite(numbers).all():
            np.nan_to_num(numbers, copy=False)
        status = _STATUSES.get(highs.Highs_getModelStatus(address), "failed")
        iterations = max(self._info(b"simplex_iteration_count"), 0)
        return Solution(status, values, duals, highs.Highs_getObjectiveValue(address), iterations)

    def _info(self, name: bytes) -> int:
        value = ctypes.c_int(0)
        self._library.Highs_getIntInfoValue(self._address, name, ctypes.byref(value))
        return value.value


class _Watch:
    """Calls a check from inside HiGHS, and carries its exception round the C++ frames."""

    def __init__(self) -> None:
        self.check: Callable[[], object] | None = None
        self._raised: BaseException | None = None
        self.callback = CALLBACK(self._at_pivot)

    def _at_pivot(self, _kind: int, _message: int, _state: int, interrupt: Any, _data: int) -> None:
        try:
            if self._raised is None and self.check is not None:
                self.check()
        except BaseException as raised:
            self._raised = raised
        interrupt[0] = self._raised is not None  # the flag would otherwise outlive this solve

    def finish(self) -> None:
        raised, self._raised, self.check = self._raised, None, None
        if raised is not None:
            raise raised


def _indices(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, np.int32)


def _ordered(values: ArrayLike) -> Array:
    return _indices(sorted(set(_indices(values).tolist())))


def _reals(values: ArrayLike, count: int) -> Array:
    reals = np.empty(count)
    reals[:] = values
    return reals


def _matrix(count: int, starts: ArrayLike, places: ArrayLike, entries: ArrayLike) -> tuple[Any, ...]:
    """A compressed matrix as HiGHS takes it. HiGHS cannot see the lengths, so they are checked here."""
    starts, places = _indices(starts), _indices(places)
    if len(starts) != count + 1 or starts[-1] != len(places):
        raise ValueError("`starts` needs an item for each new row or column, and then the number of entries")
    return len(places), starts, places, _reals(entries, len(places))
