"""HiGHS's C interface, from a private copy of the library that highspy ships.

OR-Tools ships another library under the same name, and a process loads only one for each name. HiGHS also
fixes its number of threads at its first solve. A copy under another name shares neither with the user's.
"""

from __future__ import annotations

import ctypes
import functools
import hashlib
import importlib.util
import os
import sys
from contextlib import suppress
from ctypes import c_char_p, c_double, c_int, c_void_p
from pathlib import Path
from typing import Any

from repcut.problem.errors import InputError
from repcut.runtime.kernels import cache
from repcut.runtime.output import replacing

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
    highs = _load(_original())
    for name, arguments in _METHODS.items():
        getattr(highs, "Highs_" + name).argtypes = (c_void_p, *arguments)
    highs.Highs_create.restype = c_void_p
    highs.Highs_destroy.restype = None
    highs.Highs_getObjectiveValue.restype = c_double
    highs.Highs_version.restype = c_char_p
    return highs


def _original() -> Path:
    """Found without importing highspy, which would load it."""
    package, patterns = (
        "highspy",
        ["libhighs*", "../highspy.libs/libhighs*", ".dylibs/libhighs*", "_core*.so"],
    )
    if sys.platform == "win32":  # there, highspy keeps the C interface to itself
        package, patterns = "highsbox", ["**/highs.dll"]
    spec = importlib.util.find_spec(package)
    for pattern in patterns:
        if spec and spec.origin and (found := sorted(Path(spec.origin).parent.glob(pattern))):
            return found[0]
    raise InputError(f"cannot find the HiGHS library; install it with: pip install {package}")


def _load(original: Path) -> ctypes.CDLL:
    for copy in (_in_memory, _in_cache):
        with suppress(OSError, AttributeError, InputError):
            highs = ctypes.CDLL(copy(_renamed(original.read_bytes()), original.name), _mode())
            if hasattr(highs, "Highs_create"):
                return highs
    return ctypes.CDLL(str(original))


def _renamed(content: bytes) -> bytes:
    """An ELF library carries its name inside, where the new one must be just as long."""
    return content.replace(b"\0libhighs.so", b"\0librcuts.so") if content.startswith(b"\x7fELF") else content


def _mode() -> int:
    """If another HiGHS has been made visible to all, the copy must still call its own functions."""
    if hasattr(os, "RTLD_DEEPBIND") and hasattr(ctypes.CDLL(None), "Highs_create"):
        return os.RTLD_DEEPBIND
    return ctypes.RTLD_LOCAL


def _in_memory(content: bytes, name: str) -> str:
    descriptor = os.memfd_create(name)  # never closed, so that no other library can come by the same path
    with open(descriptor, "wb", closefd=False) as file:
        file.write(content)
    return f"/proc/self/fd/{descriptor}"


def _in_cache(content: bytes, name: str) -> str:
    path = cache.folder() / f"{hashlib.sha256(content).hexdigest()[:16]}-{name}"
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            scratch.write_bytes(content)
    return str(path)
