"""The one place where a file becomes text: unpacking, decoding and the limits on size."""

import codecs
import gc
import importlib
import io
import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO

from repcut.problem.errors import InputError, show
from repcut.runtime.output import PathLike

MAX_BYTES = 512 * 2**20
MAX_NODES = 10_000_000
MAX_DEPTH = 100
TOO_DEEP = f"nested more than {MAX_DEPTH} deep"

_PACKERS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


@dataclass
class Source:
    """A file's text, with "\\n" line ends, and what the user should be told about how it was read."""

    name: str
    text: str = ""
    notes: list[str] = field(default_factory=list)

    @cached_property
    def lines(self) -> list[str]:
        return self.text.removesuffix("\n").split("\n")

    def release(self) -> None:
        """Free the text, once no error can point into it."""
        self.text, self.lines = "", []

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def words(self, comments: str | tuple[str, ...] = ()) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that is neither blank nor a comment."""
        for number, line in enumerate(self.lines, 1):
            if (words := line.split()) and not words[0].startswith(comments):
                yield number, words

    def error(self, line: int | None, message: object) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}" if line else f"{self.name}: {message}")

    def note(self, message: str) -> None:
        if (note := f"{self.name}: {message}") not in self.notes:
            self.notes.append(note)

    def note_lookalikes(self, names: Iterable[object], what: str) -> None:
        """Names that differ only in letter case, spacing or the like stay apart, and may be a slip."""
        seen: dict[str, str] = {}
        for name in names:
            if isinstance(name, str):
                key = "".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".0")
                if (other := seen.setdefault(key.rstrip("."), name)) != name:
                    return self.note(f"{show(other)} and {show(name)} look alike, but are different {what}")

    def whole(self, line: int, word: str, what: str) -> int:
        if not (word.isascii() and word.isdigit() and len(word) <= 100):
            raise self.error(line, f"{what} must be a whole number, not {show(word)}")
        return int(word)

    def node_count(self, line: int, word: str) -> int:
        if (count := self.whole(line, word, "the number of nodes")) > MAX_NODES:
            raise self.error(line, f"it declares {count:,} nodes, and the limit is {MAX_NODES:,}")
        return count

    def node(self, line: int, word: str, count: int) -> int:
        """A node in a format that numbers them from 1."""
        if word.isdecimal() and len(word) < 20 and 1 <= (node := int(word)) <= count:
            return node
        raise self.error(line, f"there is no node {show(word)}: they run from 1 to {count}")

    def require_count(self, line: int, declared: int, found: int, what: str) -> None:
        if declared != found:
            raise self.error(line, f"it declares {declared} {what}, but the file holds {found}")


def load(path: PathLike, encoding: str | None = None) -> Source:
    """Read a file, or standard input for "-"."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file's path, not {show(path)}")
    source = Source("standard input" if path == "-" else os.fspath(path))
    try:
        if path == "-":
            data = _bounded(source, sys.stdin.buffer)
        else:
            with open(path, "rb") as file:
                _require_size(source, os.fstat(file.fileno()).st_size)
                data = _bounded(source, file)
    except OSError as error:
        raise source.error(None, f"cannot read it: {error.strerror or error}") from None
    text = _decode(source, _unpack(source, data), encoding)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    source.text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a")
    if "\0" in source.text:
        raise source.error(None, "it is not text; unpack an archive, or save a spreadsheet as CSV")
    if not source.text or source.text.isspace():
        raise source.error(None, "it is empty")
    return source


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of containers and no cycles: looking for them would double its time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            if gc.get_count()[0] > 100_000 and not gc.get_freeze_count():
                gc.freeze()  # with the next line, files the new objects as old without a look at them
                gc.unfreeze()
            gc.enable()


def _require_size(source: Source, size: int) -> None:
    if size > MAX_BYTES:
        raise source.error(None, f"it is larger than the limit of {MAX_BYTES >> 20} MiB, unpacked")


def _bounded(source: Source, stream: IO[bytes]) -> bytes:
    data = io.BytesIO()
    while piece := stream.read(2**20):
        data.write(piece)
        _require_size(source, data.tell())
    return data.getvalue()


def _unpack(source: Source, data: bytes) -> bytes:
    for name, magic in _PACKERS.items():
        if re.match(magic, data):
            packer = importlib.import_module(name)
            try:
                with packer.open(io.BytesIO(data)) as stream:
                    return _bounded(source, stream)
            except (OSError, EOFError, zlib.error, getattr(packer, "LZMAError", OSError)) as error:
                raise source.error(None, f"its compression is damaged or cut short: {error}") from None
    return data


def _marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16 text without one."""
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, name in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if high.count(0) > len(high) / 3 and low.count(0) <= len(low) / 20:
            return name
    return None


def _decode(source: Source, data: bytes, encoding: str | None) -> str:
    advice = "save it as UTF-8, or name the encoding of a graph or sets file with --encoding"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']((?!(?i:utf))[\w.-]+)""", data)
    encoding = _marked_encoding(data) or encoding or (declared[1].decode() if declared else None)
    if encoding is None:
        try:
            return data.decode()
        except UnicodeDecodeError:
            loose = data.decode(errors="replace")
            beyond_ascii = len(loose) - len(loose.encode("ascii", "ignore"))
            if loose.count("\ufffd") < 0.8 * beyond_ascii:
                encoding = "UTF-8"  # with stray bytes, which the error below points to
            else:
                source.note(f"it is not UTF-8, so it was read as Windows-1252; if that is wrong, {advice}")
    try:
        return data.decode(encoding or "cp1252")
    except LookupError:
        raise source.error(None, f"unknown encoding {show(encoding)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        tried = encoding or "UTF-8 or Windows-1252"
        raise source.error(line, f"it is not {tried} text; {advice}") from None
