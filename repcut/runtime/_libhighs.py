"""HiGHS's C interface, from the library that highspy ships."""

from __future__ import annotations

import ctypes
import functools
from ctypes import c_char_p, c_double, c_int, c_void_p
from typing import Any

CALLBACK = ctypes.CFUNCTYPE(None, c_int, c_void_p, c_void_p, ctypes.POINTER(c_int), c_void_p)
"""The fourth argument points to a structure that begins with the flag that interrupts a solve."""

_ARRAY = c_void_p
_MATRIX = (c_int, _ARRAY, _ARRAY, _ARRAY)
_METHODS: dict[str, tuple[Any, ...]] = {  # the arguments that follow the model's address
    "addCols": (c_int, _ARRAY, _ARRAY, _ARRAY, *_MATRIX),
    "addRows": (c_int, _ARRAY, _ARRAY, *_MATRIX),
    "changeColsBoundsBySet": (c_int, _ARRAY, _ARRAY, _ARRAY),
    "changeColsCostBySet": (c_int, _ARRAY, _ARRAY),
    "changeRowsBoundsBySet": (c_int, _ARRAY, _ARRAY, _ARRAY),
    "clearSolver": (),
    "deleteColsBySet": (c_int, _ARRAY),
    "deleteRowsBySet": (c_int, _ARRAY),
    "destroy": (),
    "getBasis": (_ARRAY, _ARRAY),
    "getIntInfoValue": (c_char_p, c_void_p),
    "getModelStatus": (),
    "getNumNz": (),
    "getObjectiveValue": (),
    "getSolution": (_ARRAY, _ARRAY, _ARRAY, _ARRAY),
    "run": (),
    "setBasis": (_ARRAY, _ARRAY),
    "setBoolOptionValue": (c_char_p, c_int),
    "setCallback": (CALLBACK, c_void_p),
    "setDoubleOptionValue": (c_char_p, c_double),
    "setIntOptionValue": (c_char_p, c_int),
    "setStringOptionValue": (c_char_p, c_char_p),
    "startCallback": (c_int,),
    "stopCallback": (c_int,),
}


@functools.cache
def library() -> Any:
    import highspy._core

    highs = ctypes.CDLL(highspy._core.__file__)
    for name, arguments in _METHODS.items():
        getattr(highs, "Highs_" + name).argtypes = (c_void_p, *arguments)
    highs.Highs_create.restype = c_void_p
    highs.Highs_destroy.restype = None
    highs.Highs_getObjectiveValue.restype = c_double
    highs.Highs_version.restype = c_char_p
    return highs
