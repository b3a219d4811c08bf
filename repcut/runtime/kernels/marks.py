"""What a kernel may call, and how numba is told of it."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

inner_functions: list[Callable[..., Any]] = []
"""Those marked with `inner` that numba does not know yet."""


def integers(n: int) -> Any:
    """Scratch space for a kernel: n zeros that can hold node and arc numbers."""
    return [0] * n


def dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    """numba's dispatcher for a kernel. This imports numba, and is for one thread at a time."""
    numba = _numba()
    while inner_functions:
        numba.extending.register_jitable(no_cfunc_wrapper=True)(inner_functions.pop())
    return numba.njit(nogil=True, no_cfunc_wrapper=True, **options)(function)


@functools.cache
def _numba() -> Any:
    import numba

    def typed_integers(n):  # type: ignore[no-untyped-def]  # numba wants both signatures alike
        return lambda n: np.zeros(n, np.int32)

    numba.extending.overload(integers)(typed_integers)
    return numba
