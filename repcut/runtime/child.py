"""Starting a module of repcut as a helper process, which talks in pickles on its standard streams.

It is a plain subprocess: `multiprocessing` would need a `__main__` guard in the user's script, and cannot
start from a daemonic process. A helper ends when its input does, so it never outlives its parent for long.
"""

from __future__ import annotations

import os
import subprocess
import sys
from typing import BinaryIO


def start(module: str) -> subprocess.Popen[bytes]:
    """Raises OSError where no process can be started."""
    if not sys.executable or getattr(sys, "frozen", False):
        raise OSError("this program has no Python interpreter to start")
    path = os.pathsep.join(entry for entry in sys.path if entry and isinstance(entry, str))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": path, "OMP_NUM_THREADS": "1"},
        # Ctrl-C is for the parent to act on. Windows heeds the second of these, and others the first.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def streams() -> tuple[BinaryIO, BinaryIO]:
    """In the helper: its requests and replies, moved from the standard streams, which libraries use."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return requests, replies
