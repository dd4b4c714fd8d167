"""Find the table in a text: its separator, its header row, and what each column means."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

from sspp.formats.messages import brief
from sspp.formats.source import UNKNOWN
from sspp.formats.values import tidy, unit_named
from sspp.model import InputError
from sspp.model.errors import suggestion

_ENDS = {"entry": "entry from start origin", "exit": "exit to end destination"}
_AXES = {"lat": "lat latitude", "lon": "lon long lng longitude", "x": "x", "y": "y"}
_SPELLINGS = {
    "callsign": "callsign acid flight aircraft flightid flightnumber cs",
    "icao24": "icao24 hex icao modes",
    "name": "name ident identifier fix waypoint designator id",
    "kind": "kind",
    **_AXES,
    **{end: " ".join(f"{word} {word}fix {word}point" for word in words.split()) for end, words in _ENDS.items()},
    **{
        f"{end} {axis}": " ".join(f"{a}{b} {b}{a}" for a in ends.split() for b in axes.split())
        for end, ends in _ENDS.items()
        for axis, axes in _AXES.items()
    },
    "via": "via route waypoints",
    "level": "level fl flightlevel entrylevel cfl rfl baroaltitude altbaro altitude alt",
    "to_level": "tolevel exitlevel xfl navaltitudemcp selectedaltitude",
    "speed": "speed groundspeed gs velocity tas spd ias cas",
    "mach": "mach",
    "heading": "track truetrack heading hdg course",
    "rate": "rate verticalrate vertrate barorate rocd",
    "geometric_rate": "geomrate",
    "time": "start starttime entrytime time timestamp t datetime eto",
    "position_time": "lastposupdate timeposition lastposition",
    "age": "seenpos",
    "on_ground": "onground",
    "locked": "locked",
    "outcome": "status delay",
}
_MEANINGS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_IMPLIED_UNITS = {"fl": "fl", "flightlevel": "fl", "mach": "mach", "ias": "cas", "cas": "cas"}
_HEADER_LINES = 50
Row = tuple[int, list[str]]
"""A line number and the cells."""


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    spelling: str
    unit: str | None


def columns_of(titles: Iterable[str]) -> tuple[dict[str, Column], list[str]]:
    """The columns by meaning, and the titles that mean nothing. Of two for one meaning, the usual name wins."""
    found: dict[str, list[Column]] = {}
    unknown = []
    for index, title in enumerate(titles):
        words = re.findall(r"[a-z0-9°]+(?:[/:][a-z]+)*", tidy(title))
        spelling, unit = "".join(words), None
        if spelling not in _MEANINGS and len(words) > 1 and (unit := unit_named(words[-1])):
            spelling = "".join(words[:-1]).removesuffix("in" if words[-2] == "in" else "")
        if spelling in _MEANINGS:
            column = Column(index, title.strip(), spelling, unit or _IMPLIED_UNITS.get(spelling))
            found.setdefault(_MEANINGS[spelling], []).append(column)
        elif title.strip():
            unknown.append(title.strip())
    columns = {}
    for meaning, rivals in found.items():
        rivals.sort(key=lambda column: _SPELLINGS[meaning].split().index(column.spelling))
        columns[meaning] = rivals[0]
        unknown += [rival.title for rival in rivals[1:]]
    return columns, unknown


class Sheet:
    """Rows are read as they are asked for, so that a long recording is never held as cells."""

    def __init__(self, text: str) -> None:
        self._text = text
        best = (0, 0, ",")
        for number, line in enumerate(islice(self._lines(), _HEADER_LINES)):
            for separator in ",;\t|":
                titles = next(csv.reader([line[:20_000].replace("\0", "")], delimiter=separator), [])
                best = max(best, (len(columns_of(titles)[0]), -number, separator), key=lambda score: score[:2])
        if best[0] < 3:
            raise InputError(f"{UNKNOWN} with a header such as callsign, entry, exit, level, speed")
        self._title_lines, self._separator = -best[1], best[2]
        self.thousands = "." if self._separator == ";" else ","
        self.header_line, self._titles = next(self._all_rows(), (0, []))
        self.columns, self.unknown = columns_of(self._titles)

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
        width = len(self._titles)
        for line, cells in self._all_rows():
            if cells == self._titles or not "".join(cells).strip():
                continue
            if cells[0].startswith("#") and (len(cells) < width or cells[0][1:2].isspace()):
                continue
            if len(cells) > width and "".join(cells[width:]).strip():
                hint = "; put quotes around a value with a comma in it" * (self._separator == ",")
                raise InputError(f"line {line}: it has {len(cells)} cells, and the header has {width}{hint}")
            yield line, cells if len(cells) == width else (cells + [""] * width)[:width]

    def cell(self, cells: list[str], meaning: str) -> str:
        column = self.columns.get(meaning)
        return cells[column.index].strip() if column else ""

    def unit(self, meaning: str) -> str | None:
        column = self.columns.get(meaning)
        return column.unit if column else None

    def has(self, *meanings: str) -> bool:
        return all(meaning in self.columns for meaning in meanings)

    @property
    def is_recording(self) -> bool:
        is_anonymous = self.has("icao24") or not self.has("callsign")
        is_tracked = self.has("time", "heading") and not self.columns["time"].spelling.startswith(("start", "entry"))
        return self.has("lat", "lon") and (is_tracked or (is_anonymous and self.has("time", "level")))

    def require_no_slips(self) -> None:
        """A column that is repeated, or misspelt, would otherwise be passed over."""
        used = {column.title.casefold() for column in self.columns.values()}
        absent = [word for word, meaning in _MEANINGS.items() if meaning not in self.columns and meaning != "outcome"]
        for title in self.unknown:
            if title.casefold() in used:
                raise InputError(f"line {self.header_line}: the column {brief(title)!r} is there twice")
            word = re.sub(r"[\W_]", "", title[:40].casefold())
            if near := get_close_matches(word, [other for other in absent if other[0] == word[:1]], 1, 0.8):
                raise InputError(f"line {self.header_line}: unknown column {brief(title)!r}; did you mean {near[0]}?")

    def missing(self, meaning: str) -> InputError:
        near = next((title for title in self.unknown if suggestion(title[:40], _SPELLINGS[meaning].split())), None)
        hint = f"; is {brief(near)!r} meant for it?" if near else ""
        return InputError(f"line {self.header_line}: the header has no {meaning} column{hint}")
