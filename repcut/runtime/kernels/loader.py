"""Linking a kernel's machine code into this process, with llvmlite and numba's two C libraries alone.

The code is what numba would keep in its own cache: an object file with a function that Python can call.
Whatever fails here leaves the kernel to numba itself (see `specialisation`).
"""

from __future__ import annotations

import ctypes
import functools
import importlib.machinery
import importlib.util
import itertools
import sys
from collections.abc import Callable
from typing import Any

from repcut.runtime.kernels.identity import numba_folder

_TAKES_KEYWORDS = 0x3  # METH_VARARGS | METH_KEYWORDS
_serial = itertools.count()


def pack(entry_point: str, environment: str, object_file: bytes) -> bytes:
    return b"\n".join([entry_point.encode(), environment.encode(), object_file])


class _Method(ctypes.Structure):
    """CPython's PyMethodDef."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("address", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


def load(code: bytes) -> Callable[..., Any]:
    """For one thread at a time."""
    import llvmlite.binding as llvm

    entry_point, environment, object_file = code.split(b"\n", 2)
    builder = llvm.JITLibraryBuilder().add_object_img(object_file).add_current_process()
    for name, address in _helpers().items():
        builder.import_symbol(name, address)
    builder.export_symbol(entry_point.decode()).export_symbol(environment.decode())
    library = _kept_for_ever(builder.link(_linker(), f"kernel{next(_serial)}"))
    # The entry point insists on an environment, though a kernel that returns numbers never looks into it.
    ctypes.c_void_p.from_address(library[environment.decode()]).value = id(None)
    method = _kept_for_ever(_Method(b"kernel", library[entry_point.decode()], _TAKES_KEYWORDS, None))
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
    new_function = prototype(("PyCFunction_NewEx", ctypes.pythonapi))
    function: Callable[..., Any] = new_function(ctypes.addressof(method), None, None)
    return function


def _kept_for_ever(value: Any) -> Any:
    """A thread may still be inside a kernel while Python shuts down."""
    ctypes.PYFUNCTYPE(None, ctypes.py_object)(("Py_IncRef", ctypes.pythonapi))(value)
    return value


@functools.cache
def _linker() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return _kept_for_ever(llvm.create_lljit_compiler(suppress_errors=True))


@functools.cache
def _helpers() -> dict[str, int]:
    """The addresses of the C functions that numba's code calls, such as its allocator."""
    addresses = {"_Py_NoneStruct": id(None)}
    for name, address in _extension("numba._helperlib").c_helpers.items():
        addresses["numba_" + name] = address
    for name, address in _extension("numba.core.runtime._nrt_python").c_helpers.items():
        addresses[name if name.startswith("_") else "NRT_" + name] = address
    return addresses


def _extension(name: str) -> Any:
    """One of numba's C modules, without importing the packages around it."""
    if name in sys.modules:
        return sys.modules[name]
    folder = numba_folder().joinpath(*name.split(".")[1:-1])
    spec = importlib.machinery.PathFinder.find_spec(name, [str(folder)])
    if spec is None or spec.loader is None:
        raise ImportError(f"numba has no module {name}")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    if "numba" not in sys.modules:
        sys.modules.pop(name, None)  # a later `import numba` must find nothing half done
    return _kept_for_ever(module)
