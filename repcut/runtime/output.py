"""Writing files whole or not at all, and never over an input."""

import gzip
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from repcut.problem.errors import InputError

PathLike = str | os.PathLike[str]


def same_place(a: PathLike, b: PathLike) -> bool:
    if os.path.exists(a) and os.path.exists(b):
        return os.path.samefile(a, b)
    return os.path.realpath(a) == os.path.realpath(b)


def require_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is one of the inputs."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a folder")
    if not target.resolve().parent.is_dir():
        raise InputError(f"cannot write {target}: its folder does not exist")
    for source in inputs:
        if same_place(target, source):
            raise InputError(f"will not write over the input {target}; choose another name")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch path with the same suffix, which replaces `path` if the block ends without an error."""
    require_writable(path)
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must not be replaced
        yield Path(path)
        return
    target = Path(path).resolve()
    scratch = target.with_name(f".{os.urandom(6).hex()}{Path(path).suffix}")
    try:
        yield scratch
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str | Iterable[str]) -> None:
    """Write UTF-8 text, gzipped when the name ends in .gz."""
    with replacing(path) as scratch, open(scratch, "wb") as raw:
        packed = os.fspath(path).endswith(".gz")
        with gzip.GzipFile("", "wb", 3, raw, mtime=0) if packed else raw as file:
            for piece in [text] if isinstance(text, str) else text:
                file.write(piece.encode())
