"""Lines of cells, as spreadsheets and people write them."""

import csv
import re
from collections.abc import Iterator, Sequence

from repcut._files.source import Source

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
    """The rows that are neither empty nor comments. A quoted cell may run over several lines."""
    numbered = enumerate(source.lines if lines is None else lines, 1)
    started = False
    for number, line in numbered:
        if ("#" in line or "%" in line) and is_comment(line):
            if started and re.match(r"\s*[#%]\w", line):
                source.note("lines that start with # or % are comments; put quotes round such a name")
            continue
        if '"' in line and delimiter != " " and line.count('"') % 2:
            line = _completed(source, number, line, delimiter, numbered)
        if cells := split(line, delimiter):
            started = True
            yield number, cells


def _completed(
    source: Source, number: int, line: str, delimiter: str, rest: Iterator[tuple[int, str]]
) -> str:
    """A line with those that follow it, as far as the end of a quoted cell that it leaves open."""
    taken = [line]

    def feed() -> Iterator[str]:
        yield line
        for _, more in rest:
            taken.append(more)
            yield more

    try:
        next(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise source.error(number, "a quotation mark is never closed") from None
    return "\n".join(taken)


def _trimmed(cells: list[str]) -> list[str]:
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells
