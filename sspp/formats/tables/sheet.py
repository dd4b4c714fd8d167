"""Find the table in a text: its separator, its header row, and what each column means."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from sspp.formats.columns import SPELLINGS, are_reports, columns_of
from sspp.formats.messages import brief
from sspp.formats.source import UNKNOWN
from sspp.formats.values import tidy, unit_named
from sspp.model import InputError
from sspp.model.errors import suggestion

_HEADER_LINES = 50
_NOTHING = frozenset({"NaN", "nan", "NaT", "NA", "<NA>", "N/A", "n/a", "null", "NULL", "None", "-"})
Row = tuple[int, list[str]]
"""A line number and the cells."""


class Sheet:
    """Rows are read as they are asked for, so that a long recording is never held as cells."""

    def __init__(self, text: str) -> None:
        self._text = text
        best = (0, 0, ",")
        for number, line in enumerate(islice(self._lines(), _HEADER_LINES)):
            for separator in ",;\t|":
                titles = next(csv.reader([line[:20_000].replace("\0", "")], delimiter=separator), [])
                known = columns_of(titles)[0].keys()
                count = len(known) + (known >= {"callsign", "via"})  # a flight plan holds its level and speed
                best = max(best, (count, -number, separator), key=lambda score: score[:2])
        if best[0] < 3:
            raise InputError(f"{UNKNOWN} with a header such as callsign, entry, exit, level, speed")
        self._title_lines, self._separator = -best[1], best[2]
        self.thousands = "." if self._separator == ";" else ","
        self.header_line, self.titles = next(self._all_rows(), (0, []))
        self.columns, self.unknown = columns_of(self.titles)
        self._units = self._row_of_units()

    def _row_of_units(self) -> list[str] | None:
        """A row just below the header may hold nothing but its units, which then count as part of it."""
        _, cells = next(islice(self._all_rows(), 1, None), (0, []))
        units = [tidy(cell).strip("()[]-") for cell in cells]
        if not any(map(unit_named, units)) or any(re.search(r"\d", unit) for unit in units):
            return None
        if self.has("callsign") and "".join(units[self.columns["callsign"].index :][:1]):
            return None
        for meaning, column in self.columns.items():
            if column.index < len(units) and column.unit is None:
                self.columns[meaning] = replace(column, unit=unit_named(units[column.index]))
        return cells

    def _lines(self) -> Iterator[str]:
        return (line[0] for line in re.finditer(r".*\n|.+", self._text))

    def _all_rows(self) -> Iterator[Row]:
        lines = islice(self._lines(), self._title_lines, None)
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True)
        line = self._title_lines + 1
        try:
            for cells in reader:
                if reader.line_num + self._title_lines > line and self._separator in "".join(cells):
                    raise InputError(f"line {line}: a quotation mark is never closed")
                yield line, cells
                line = self._title_lines + reader.line_num + 1
        except csv.Error:
            raise InputError(f"line {line}: a cell is too long, or a quotation mark is never closed") from None

    def rows(self) -> Iterator[Row]:
        """Each row with as many cells as the header. Empty rows, comments and a repeated header are passed over."""
        width = len(self.titles)
        for line, cells in self._all_rows():
            if cells in (self.titles, self._units) or not "".join(cells).strip():
                continue
            if len(cells) == 1 and cells[0].startswith("```"):
                continue
            if cells[0].startswith("#") and (len(cells) < width or cells[0][1:2].isspace()):
                continue
            if len(cells) > width and "".join(cells[width:]).strip():
                hint = "; put quotes around a value with a comma in it" * (self._separator == ",")
                raise InputError(f"line {line}: it has {len(cells)} cells, and the header has {width}{hint}")
            yield line, cells if len(cells) == width else (cells + [""] * width)[:width]

    def cell(self, cells: list[str], meaning: str) -> str:
        column = self.columns.get(meaning)
        text = cells[column.index].strip() if column else ""
        return "" if text in _NOTHING and meaning not in ("callsign", "name") else text

    def unit(self, meaning: str) -> str | None:
        column = self.columns.get(meaning)
        return column.unit if column else None

    def has(self, *meanings: str) -> bool:
        return all(meaning in self.columns for meaning in meanings)

    @property
    def is_recording(self) -> bool:
        return are_reports(self.columns)

    def missing(self, meaning: str) -> InputError:
        near = next((title for title in self.unknown if suggestion(title[:40], SPELLINGS[meaning].split())), None)
        hint = f"; is {brief(near)!r} meant for it?" if near else ""
        return InputError(f"line {self.header_line}: the header has no {meaning} column{hint}")
