"""The process in which numba compiles. It answers each request with machine code, or with None."""

import contextlib
import gc
import importlib
import os
import pickle
import queue
import threading
from typing import Any, BinaryIO

from repcut.runtime import child
from repcut.runtime.kernels import cache, loader
from repcut.runtime.kernels.identity import Kinds, name_of, numba_types
from repcut.runtime.kernels.marks import dispatcher


def compile_kernel(module: str, attribute: str, signature: Kinds, name: str) -> bytes:
    function = getattr(importlib.import_module(module), attribute).__wrapped__
    if name_of(function, signature) != name:
        raise ValueError("the source on disk is not the one that the parent runs")
    compiled, types = dispatcher(function), numba_types(signature)
    compiled.compile(types)
    result = compiled.overloads[types]
    if result.environment.consts or result.library.has_dynamic_globals:
        raise ValueError("the code refers to objects of this process")
    _, _, (object_file, _) = result.library.serialize_using_object_code()
    code = loader.pack(result.fndesc.llvm_cpython_wrapper_name, result.fndesc.env_name, object_file)
    loader.load(code)  # if linking can crash on this platform, it does so here
    return code


def _listen(stream: BinaryIO, requests: "queue.SimpleQueue[Any]") -> None:
    with contextlib.suppress(Exception):
        while True:
            requests.put(pickle.load(stream))
    os._exit(0)


def main() -> None:
    stream, replies = child.streams()
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[stream, requests], daemon=True).start()
    gc.disable()  # numba makes millions of objects and keeps most
    while True:
        module, attribute, signature, name = requests.get()
        code = cache.read(name)  # another process may have been quicker
        if code is None:
            with contextlib.suppress(Exception):
                code = compile_kernel(module, attribute, signature, name)
        pickle.dump(code, replies)
        replies.flush()
        gc.collect(0)


if __name__ == "__main__":
    main()
