"""Unpacking: gzip, bzip2, xz, and a zip of one file."""

import importlib
import io
import lzma
import re
import zipfile
import zlib
from typing import IO

from repcut.files.text.source import Source
from repcut.files.text.workbook import is_workbook
from repcut.problem.errors import show

_PACKERS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_DAMAGE = OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.DS_Store$|\._|Thumbs\.db$|desktop\.ini$)|/$")
_PAPERS = re.compile(r"(^|/)(read_?me|licen[cs]e|copying)[^/]*$", re.I)
_MOST_LAYERS = 3


def unpack(source: Source, data: bytes) -> bytes:
    for _ in range(_MOST_LAYERS):
        packer = next((name for name, magic in _PACKERS.items() if re.match(magic, data)), None)
        try:
            if packer is not None:
                source.wrappers.append("xz" if packer == "lzma" else packer)
                with importlib.import_module(packer).open(io.BytesIO(data)) as stream:
                    data = bounded(source, stream)
            elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_workbook(data):
                data = _member(source, data)
        except _DAMAGE as error:
            raise source.error(
                None, f"it is not text, and its packing is damaged or cut short: {error}"
            ) from None
    return data


def bounded(source: Source, stream: IO[bytes]) -> bytes:
    data = io.BytesIO()
    while piece := stream.read(2**20):
        data.write(piece)
        source.require_size(data.tell())
    return data.getvalue()


def _member(source: Source, data: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            source.member = _choose(
                source, [name for name in archive.namelist() if not _CLUTTER.search(name)]
            )
            source.wrappers.append(f"zip member {show(source.member)}")
            source.require_size(archive.getinfo(source.member).file_size)
            with archive.open(source.member) as stream:
                return bounded(source, stream)
    except (RuntimeError, UnicodeError):
        raise source.error(None, "it needs a password, or is packed in a rare way; unpack it first") from None


def _choose(source: Source, names: list[str]) -> str:
    if "mimetype" in names and "content.xml" in names:
        raise source.error(None, "it is an OpenDocument file; save it as .xlsx or CSV")
    if "format.npy" in names:
        raise source.error(None, "it is a sparse matrix of scipy's; write it with scipy.io.mmwrite")
    if not names:
        raise source.error(None, "the archive is empty")
    if len(names) == 1:
        return names[0]
    contents = [name for name in names if not _PAPERS.search(name)]
    if len(contents) == 1 and source.selection is None:
        source.note(f"{show(contents[0])} was read; --select chooses another file of the archive")
        return contents[0]
    return names[source.select(names, "file")]
