"""Which encoding a file has."""

import codecs
import re

from repcut.files.text.source import Source
from repcut.problem.errors import show

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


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


def decode(source: Source, data: bytes, encoding: str | None) -> str:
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
