"""Lines of cells, as spreadsheets and people write them."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain

from repcut.files.text.source import Source

Row = tuple[int, list[str]]
"""A line's number and its cells."""

DELIMITERS = ("\t", ";", "|", ",", " ")
"""In order of preference. A space stands for any run of white space."""

_WORD = re.compile(r"""\s*(?:"((?:[^"]|"")*)"(?!\S)|'([^']*)'(?!\S)|(#\s.*)|(\S+))""")


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%"))


def heading(cell: str) -> str:
    """A column's name without its letter case and punctuation."""
    return re.sub(r"[\W_]+", "", cell.casefold())


def split(line: str, delimiter: str) -> list[str]:
    """One line's cells, unquoted and trimmed, up to the last that is not empty."""
    if '"' not in line and delimiter != " ":
        return _trimmed(line.split(delimiter))
    if delimiter != " ":
        try:
            return _trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
        except csv.Error:
            return [line]
    if '"' not in line and "'" not in line and "#" not in line:
        return line.split()
    words = _WORD.findall(line.rstrip())
    return [
        double.replace('""', '"') or single or bare for double, single, remark, bare in words if not remark
    ]


def rows(source: Source, delimiter: str, lines: Sequence[str] | None = None) -> Iterator[Row]:
    """The rows that are neither empty nor comments."""
    lines = list(source.lines if lines is None else lines)
    first = next((i for i, line in enumerate(lines) if line.strip() and not is_comment(line)), 0)
    for i in [i for i, line in enumerate(lines) if ("#" in line or "%" in line) and is_comment(line)]:
        if i > first and re.match(r"\s*[#%]\w", lines[i]):
            source.note("lines that start with # or % are comments; put quotes round such a name")
        lines[i] = ""
    if delimiter != " ":
        return _delimited(source, delimiter, lines)
    return ((number, cells) for number, line in enumerate(lines, 1) if (cells := split(line, " ")))


def _delimited(source: Source, delimiter: str, lines: list[str]) -> Iterator[Row]:
    """A quoted cell may run over several lines, but one left open must not swallow the rows below it."""
    reader = csv.reader(chain(lines, [""]), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:
                whole = [line + "\n" for line in lines[number - 1 : reader.line_num]]
                cells = next(csv.reader(whole, reader.dialect, strict=True))
            if cells := _trimmed(cells):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise source.error(number, "a quotation mark is never closed, or a cell is very long") from None


def _trimmed(cells: list[str]) -> list[str]:
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells
