"""Machine code on disk. A cache may cost time, and never an answer: a file at fault counts as missing."""

from __future__ import annotations

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

from repcut.problem.errors import InputError
from repcut.runtime.output import replacing

_DIGEST_SIZE = 32


def folder() -> Path:
    if chosen := os.environ.get("REPCUT_CACHE_DIR"):
        return Path(os.path.expanduser(chosen))
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen, "repcut")
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or os.path.expanduser("~"), "repcut", "Cache")
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual), "repcut")


def _digest(name: str, code: bytes) -> bytes:
    """It covers the name too, so that a sound file under another's name is refused."""
    return hashlib.sha256(name.encode() + code).digest()


def read(name: str) -> bytes | None:
    with suppress(OSError):
        content = (folder() / f"{name}.kernel").read_bytes()
        digest, code = content[:_DIGEST_SIZE], content[_DIGEST_SIZE:]
        if digest == _digest(name, code):
            return code
    return None


def keep_only(names: set[str]) -> None:
    for path in folder().glob("*.kernel"):
        if path.stem not in names:
            path.unlink(missing_ok=True)


def write(name: str, code: bytes) -> None:
    with suppress(OSError, InputError):
        folder().mkdir(mode=0o755, parents=True, exist_ok=True)
        with replacing(folder() / f"{name}.kernel") as scratch:
            scratch.write_bytes(_digest(name, code) + code)
