"""An xlsx or ods workbook as CSV text, so that whatever reads a table reads a sheet. A line is a row."""

import csv
import io
import re
import zipfile
import zlib
from datetime import timedelta
from itertools import islice
from typing import Any

from sspp.formats.columns import columns_of
from sspp.formats.extras import optional
from sspp.formats.limits import MAX_FILE_BYTES, MAX_WORKBOOK_CELLS, require_at_most, require_size
from sspp.formats.messages import Notes, brief, listing
from sspp.model import InputError

_HEADER_ROWS = 50
_DAMAGED = "the workbook is cut off, damaged or locked"
_XLSX_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,12})["']""")
_XLSX_ERROR = re.compile(rb"""<(?:\w+:)?c\s(?=[^<>]*\bt=["']e["'])[^<>]*\br=["'](\w+)""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*)?/?>")
_ODS_REPEATS = re.compile(rb"""-repeated\s*=\s*["']\+?(\d{1,18})""")


def workbook_text(data: bytes, notes: Notes) -> str:
    """The sheet whose header has the most titles that mean something; of equals, the first."""
    calamine = optional("python_calamine", "sheets", "a workbook")
    _require_in_limits(data, notes)
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [one.name for one in book.sheets_metadata if _is_shown(one, calamine)]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in shown}
    except (calamine.CalamineError, OSError, ValueError, OverflowError):
        raise InputError(_DAMAGED) from None
    if not (filled := [name for name, rows in sheets.items() if rows]):
        raise InputError("the workbook is empty")
    chosen = max(filled, key=lambda name: _known_titles(sheets[name]))
    if others := [name for name in filled if name != chosen]:
        notes.say(f"only the sheet {brief(chosen)} was read, and not {listing(others)}")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in sheets[chosen]:
        writer.writerow(map(cell_text, row))
        require_size(text.tell(), MAX_FILE_BYTES, "as text, the sheet")
    return text.getvalue()


def _is_shown(sheet: Any, calamine: Any) -> bool:
    return bool(sheet.visible == calamine.SheetVisibleEnum.Visible and sheet.typ == calamine.SheetTypeEnum.WorkSheet)


def _known_titles(rows: list[list[object]]) -> int:
    return max(len(columns_of(map(cell_text, row))[0]) for row in islice(rows, _HEADER_ROWS))


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"  # as many digits as a spreadsheet keeps
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return " ".join(str(cell).splitlines())


def _require_in_limits(data: bytes, notes: Notes) -> None:
    """The library makes room for every cell up to the last that is filled, so that is found first, in the XML."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_size(sum(part.file_size for part in archive.infolist()), MAX_FILE_BYTES, "unpacked, the workbook")
            if not {"content.xml", "xl/workbook.xml"} & set(archive.namelist()):
                raise InputError("it is a document of another kind; save the table as xlsx, ods or CSV")
            cells = 0
            for part in archive.infolist():
                xml = archive.read(part)  # it refuses a part that is not of the size stated
                if part.filename == "content.xml":
                    cells += _ods_cells(xml)
                elif b"sheetData" in xml:
                    cells += _xlsx_cells(xml)
                    if errors := [place.decode() for place in _XLSX_ERROR.findall(xml)]:
                        notes.say(f"cells that hold an error were read as empty: {listing(errors)}")
                require_at_most(cells, MAX_WORKBOOK_CELLS, "cells")
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(_DAMAGED) from None


def _xlsx_cells(xml: bytes) -> int:
    """A cell that closes itself has a style and no value, and takes no room."""
    rows, last_column = 0, b""
    for place in _XLSX_PLACE.finditer(xml):
        if place[1] and xml[xml.find(b">", place.end(), place.end() + 200) - 1] != ord("/"):
            rows = max(rows, int(place[2]))
            if len(place[1]) >= len(last_column):
                last_column = max(last_column, place[1].upper(), key=lambda letters: (len(letters), letters))
    return rows * sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last_column)))


def _ods_cells(xml: bytes) -> int:
    cells = row = column = rows = columns = 0
    for tag in _ODS_TAG.finditer(xml):
        attributes = tag[2] or b""
        count = int(repeats[1]) if (repeats := _ODS_REPEATS.search(attributes)) else 1
        if tag[1] == b"table":
            cells, row, rows, columns = cells + rows * columns, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in attributes or b"formula" in attributes:
                rows, columns = row, max(columns, column)
    return cells + rows * columns
