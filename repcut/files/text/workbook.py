"""Excel workbooks, through openpyxl. A sheet becomes CSV, with a line for each row."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from repcut.files.text import limits
from repcut.files.text.source import Source
from repcut.problem.errors import InputError, show

IsHeader = Callable[[list[str]], object]

_NEVER_CALCULATED = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>|</c>)")
_EMPTY_TEXT = re.compile(rb'<c [^<>]*t="str"[^<>]*>\s*<f[^<]*</f>')


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK\x03\x04"):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        return False


def sheet_as_csv(source: Source, data: bytes, is_header: IsHeader | None) -> str:
    try:
        import openpyxl
    except ImportError:
        raise source.error(
            None, "to read .xlsx, pip install 'repcut[xlsx]'; or save the sheet as CSV"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            _check_parts(source, data)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _choose(source, book.worksheets, is_header)
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(_rows(source, sheet))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged workbook
        raise source.error(None, f"the workbook is damaged: {show(error)}") from None
    source.wrappers.append(f"sheet {show(sheet.title)}")
    source.delimiter = ","
    return text.getvalue()


def _check_parts(source: Source, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        source.require_size(sum(part.file_size for part in archive.infolist()))
        for name in archive.namelist():
            part = archive.read(name) if name.startswith("xl/worksheets/") else b""
            if b"</f>" in part and _NEVER_CALCULATED.search(_EMPTY_TEXT.sub(b"", part)):
                raise source.error(None, "its formulas have no values yet; open and save it in a spreadsheet")


def _choose(source: Source, sheets: list[Any], is_header: IsHeader | None) -> Any:
    if source.selection is None:
        shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        tops = [(sheet, list(islice(filter(None, _rows(source, sheet)), 10))) for sheet in shown]
        filled = [sheet for sheet, top in tops if top]
        if len(filled) < 2:
            return (filled or sheets)[0]
        known = [sheet for sheet, top in tops if is_header is not None and any(map(is_header, top))]
        if len(known) == 1:
            source.note(f"the sheet {show(known[0].title)} was read, for its header")
            return known[0]
    return sheets[source.select([sheet.title for sheet in sheets], "sheet")]


def _rows(source: Source, sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs declare a smaller sheet than they write
    count = size = 0
    for values in sheet.iter_rows(values_only=True):
        count = source.within(None, count + max(len(values), 1), limits.MAX_VALUES, "cells")
        cells = list(map(_cell, values))
        size += sum(map(len, cells))  # many cells can share one long string
        source.require_size(size)
        yield cells if any(cells) else []


def _cell(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else repr(value)
    return "" if value is None else " ".join(str(value).splitlines())
