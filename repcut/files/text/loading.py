"""The one place where a file becomes text."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from repcut.files.text import limits
from repcut.files.text.archives import bounded, unpack
from repcut.files.text.encodings import decode
from repcut.files.text.source import Source
from repcut.files.text.workbook import IsHeader, is_workbook, sheet_as_csv
from repcut.problem.errors import InputError, show
from repcut.runtime.collector import collector_paused
from repcut.runtime.output import PathLike

_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook, or one with a password; save it as .xlsx or CSV",
    rb"(?s:.{257})ustar[\0 ]": "a tar archive; unpack it, and name the graph's file",
    rb"\x93NUMPY": "a numpy array; pass numpy.load's result to repcut.Instance, or write it with savetxt",
    rb"\x80[\x02-\x05]": "a pickle, which repcut never runs; write the graph as GraphML or CSV",
    rb"PAR1\x15": "a Parquet table; write it as CSV",
    rb"MATLAB \d\.\d MAT": "a MATLAB file; write the matrix with scipy.io.mmwrite, or as CSV",
}
_GAPS = bytes(
    ord(" ") if byte in b" \t\n\r\v\f\x1c\x1d\x1e\x1f\x85\xa0,;|<" else ord("x") for byte in range(256)
)


def load(
    path: PathLike, encoding: str | None = None, select: str | None = None, is_header: IsHeader | None = None
) -> Source:
    """Read a file, or standard input for "-". Of several sheets, the one with a known header is meant."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {show(path)}")
    source = Source("standard input" if path == "-" else os.fspath(path), selection=select)
    with reading(source):
        source.text = _text(source, unpack(source, _bytes(source, path)), encoding, is_header)
        if sys.getsizeof(source.text) > 2 * limits.MAX_BYTES + 100:
            source.within(None, len(source.text), limits.MAX_BYTES // 2, "characters, emoji among them,")
        if "\r" in source.text:
            source.text = source.text.replace("\r\n", "\n")
            source.text = source.text.replace("\r", "\n")
        source.text = source.text.lstrip("\ufeff")
        source.text = source.text.replace("\n\ufeff", "\n")
        source.text = source.text.rstrip("\x1a")
    if "\0" in source.text:
        raise source.error(None, "it is not text; unpack an archive, or save a spreadsheet as CSV")
    if not source.text or source.text.isspace():
        raise source.error(None, "it is empty")
    return source


@contextmanager
def reading(source: Source) -> Iterator[None]:
    """The collector would double the time of reading."""
    try:
        with collector_paused():
            yield
    except MemoryError as error:
        error.__traceback__ = None  # which holds on to all that was read
        source.release()
        raise source.error(None, "there is not enough memory to read it") from None


def _bytes(source: Source, path: PathLike) -> bytes:
    try:
        if path == "-":
            return bounded(source, sys.stdin.buffer)
        with open(path, "rb") as file:
            source.require_size(os.fstat(file.fileno()).st_size)
            return bounded(source, file)
    except OSError as error:
        raise source.error(None, f"cannot read it: {error.strerror or error}") from None


def _text(source: Source, data: bytes, encoding: str | None, is_header: IsHeader | None) -> str:
    if is_workbook(data):
        return sheet_as_csv(source, data, is_header)
    for magic, kind in _BINARY.items():
        if re.match(magic, data):
            raise source.error(None, f"it is not text but {kind}")
    source.within(None, max(data.count(b"\n"), data.count(b"\r")), limits.MAX_VALUES, "lines")
    words = 0
    for start in range(0, len(data), 2**22) if len(data) > limits.MAX_VALUES else ():
        words += data[start : start + 2**22].translate(_GAPS, b"\0").count(b" x")
        source.within(None, words, limits.MAX_VALUES, "words or cells")
    return decode(source, data, encoding)
