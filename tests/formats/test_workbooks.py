"""xlsx and ods, as other libraries write them."""

import csv
import io
import sys
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from sspp import load
from tests.formats.support import SAMPLES, said, sample

HEADER = ["callsign", "entry", "exit", "level", "speed", "start"]
ROWS = [HEADER, ["KLM1", "REDFA", "SONSA", 350, 0.78, 0], [4711, "52.1 2.6", "SONSA", 36000.0, 461.5, 90]]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(rows, ending='<table:table-cell table:number-columns-repeated="16384"/>'):
    """As LibreOffice does, it ends with a million rows that are alike."""

    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    body += f'<table:table-row table:number-rows-repeated="1048000">{ending}</table:table-row>'
    content = f'<office:document-content><table:table table:name="A">{body}</table:table></office:document-content>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest:manifest/>", "content.xml": content})


@pytest.mark.parametrize("content", [xlsx(Flights=ROWS), ods(ROWS)], ids=["xlsx", "ods"])
def test_a_sheet_reads_as_its_csv_does(content, opened):
    text = "callsign,entry,exit,level,speed,start\nKLM1,REDFA,SONSA,350,.78,0\n4711,52.1 2.6,SONSA,36000,461.5,90"
    assert opened(content, sector="delta") == opened(text, sector="delta")


@pytest.mark.parametrize(
    "starts",
    [
        (time(10), time(10, 2)),
        (timedelta(0), timedelta(minutes=2)),
        (datetime(2024, 2, 1, 23, 59), datetime(2024, 2, 2, 0, 1)),
        (datetime(2024, 2, 1), datetime(2024, 2, 1, 0, 2)),
    ],
)
def test_cells_that_are_times(starts, opened):
    rows = [HEADER, *([*row[:-1], start] for row, start in zip(ROWS[1:], starts, strict=True))]
    assert [one.start_s for one in opened(xlsx(Flights=rows), sector="delta").aircraft] == [0, 120]


def test_the_table_is_found_among_the_sheets_and_the_rest_are_named(opened):
    book = xlsx(Hidden=ROWS[:2], About=[["Monday's exercise"]], Flights=[["Title"], [], *([None, *r] for r in ROWS)])
    scenario = opened(book, sector="delta")
    assert len(scenario.aircraft) == 2
    assert "only the sheet Flights was read, and not About" in said(scenario)


def test_a_fault_is_placed_by_its_row(refusal):
    rows = [[], ["Title"], HEADER, ["KLM1", "REDFA", "SONSO", 350, 450]]
    assert "line 4: exit: unknown fix 'SONSO'" in refusal(xlsx(Flights=rows), sector="delta")


def test_a_cell_with_an_error_is_named(opened):
    assert "read as empty: F2" in said(opened(xlsx(Flights=[HEADER, [*ROWS[1][:-1], "#REF!"]]), sector="delta"))


def test_fixes_and_recordings_may_be_workbooks(write):
    def as_workbook(name):
        return write(xlsx(Sheet1=list(csv.reader(sample(name).splitlines()))), f"{name}.xlsx")

    assert load(as_workbook("traffic.csv")).aircraft == load(SAMPLES / "traffic.csv").aircraft
    fixes = [load("delta-rush", fixes=file).sector.fixes for file in (as_workbook("fixes.csv"), SAMPLES / "fixes.csv")]
    assert fixes[0] == fixes[1]


FULL = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16384"/>'


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: xlsx(Flights=[*ROWS, *[[]] * 1000, {"XFD": 1}]), "cells is past the limit of 10,000,000"),
        (lambda: ods(ROWS, FULL), "cells is past the limit of 10,000,000"),
        (lambda: zipped({"xl/workbook.xml": bytes(256_000_001)}), "unpacked, the workbook is larger than the limit"),
        (lambda: xlsx(Flights=ROWS)[:2000], "cut off, damaged or locked"),
        (lambda: xlsx(Flights=ROWS)[:-4] + b"\x59\0\0\0", "cut off, damaged or locked"),
        (lambda: zipped({"xl/workbook.xml": "<"}), "cut off, damaged or locked"),
        (lambda: zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "a document of another kind"),
        (xlsx, "the workbook is empty"),
    ],
)
def test_what_is_refused(make, message, refusal):
    assert message in refusal(make())


def test_a_missing_extra_is_named_with_its_install_command(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert 'needs python-calamine: pip install "sspp[sheets]"' in refusal(xlsx(Flights=ROWS))
