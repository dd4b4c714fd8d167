"""Lists of fixes: X-Plane's and BlueSky's fix.dat, nav.dat, apt.dat and airports.dat, and the names of one fix."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from sspp.formats.contents import Contents, on_earth
from sspp.formats.limits import MAX_FIXES, require_at_most
from sspp.formats.messages import Notes
from sspp.model import Point

_NAVAID_KINDS = (2, 3, 12, 13)
"""NDB, VOR and two kinds of DME. The others are parts of landing systems."""
_NAVAID_SUFFIX = re.compile(r"\s(?:NDB|LOM|VOR|DME|TACAN)\S*$")
_FRAME = re.compile(r"[IA]|99|\d+\s+(?:Version|Generated)\b.*|#.*|", re.IGNORECASE)
_CODE_TITLE = re.compile(r"(?:icao|iata|gps)(?:code|id)?|ident(?:ifier)?|code|designator|fix|waypoint")
_AIRPORT_OR_RUNWAY = re.compile(r"^100[ \t].*|^1[67]?(?:[ \t]+-?\d+){3}[ \t].*", re.MULTILINE)


class Fix(NamedTuple):
    point: Point
    codes: tuple[str, ...]
    name: str = ""

    @classmethod
    def of(cls, point: Point, codes: Iterable[str], name: str = "") -> "Fix | None":
        """None if nothing names it."""
        fix = cls(point, tuple(filter(None, map(str.strip, codes))), " ".join(name.split()))
        return fix if fix.codes or fix.name else None


def read_navigation(text: str, notes: Notes) -> Contents:
    if re.search(r"^100[ \t]", text, re.MULTILINE):
        return Contents(fixes=named_points(list(_airports_by_runway(text, notes))))
    require_at_most(text.count("\n"), MAX_FIXES, "lines of fixes")
    fixes = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            fixes.append(fix_on(line))
        except ValueError:
            notes.tally("line", "skipped, not a fix with a position", where=f"line {number}")
    return Contents(fixes=named_points([fix for fix in fixes if fix]))


def named_points(fixes: Sequence[Fix]) -> list[Point]:
    """A point for each name of each fix, its codes first. A name never hides another fix's code."""
    codes = {code.casefold() for fix in fixes for code in fix.codes}
    names = ((fix, name) for fix in fixes for name in (*fix.codes, "" if fix.name.casefold() in codes else fix.name))
    return list(dict.fromkeys(replace(fix.point, name=name) for fix, name in names if name))


def code_columns(titles: Iterable[str]) -> list[int]:
    """Those of a table of fixes that hold a code, such as OurAirports' `ident` and `iata_code`."""
    return [k for k, title in enumerate(titles) if _CODE_TITLE.fullmatch(re.sub(r"[\W_]", "", title.casefold()))]


def fix_on(line: str) -> Fix | None:
    """None for a line that is meant to hold none, and ValueError for one that is damaged."""
    if _FRAME.fullmatch(line := line.strip()):
        return None
    try:
        return _waypoint(line.split()) if line[0] in "+-0123456789" and "," not in line[:30] else _airport(line)
    except (IndexError, csv.Error):
        raise ValueError(line) from None


def _place(lat: str, lon: str) -> Point:
    if not abs(float(lon)) <= 180:
        raise ValueError(lon)
    return on_earth(float(lat), float(lon))


def _waypoint(fields: list[str]) -> Fix | None:
    if "." in fields[0] or len(fields) < 7:
        return Fix(_place(fields[0], fields[1]), (fields[2],))
    if int(fields[0]) not in _NAVAID_KINDS:
        return None
    # Since X-Plane 11, the terminal area and the region stand between the code and the name.
    has_region = len(fields) > 10 and len(fields[8]) == 4 and len(fields[9]) == 2
    name = _NAVAID_SUFFIX.sub("", " ".join(fields[10 if has_region else 8 :])[:200])
    return Fix(_place(fields[1], fields[2]), (fields[7],), name)


def _airport(line: str) -> Fix | None:
    """BlueSky's `code, name, lat, lon, class`, or the row of OpenFlights' file of the same name."""
    cells = [cell.strip() for cell in next(csv.reader([line], skipinitialspace=True))]
    if len(cells) > 10 and cells[0].isdigit():
        return Fix.of(_place(cells[6], cells[7]), (code for code in (cells[5], cells[4]) if code != "\\N"), cells[1])
    return None if cells[4:5] == ["Closed"] else Fix.of(_place(cells[2], cells[3]), cells[:1], cells[1])


def _airports_by_runway(text: str, notes: Notes) -> Iterator[Fix]:
    """apt.dat need not give an airport a position, so it is put at the first end of its first runway."""
    airport: list[str] = []
    for count, row in enumerate(_AIRPORT_OR_RUNWAY.finditer(text)):
        require_at_most(count, MAX_FIXES, "airports and runways")
        fields = row[0].split()
        if fields[0] == "100" and airport:
            try:
                yield Fix(_place(fields[9], fields[10]), (airport[4],), " ".join(airport[5:]))
            except (ValueError, IndexError):
                notes.tally("airport", "skipped, with no position", "".join(airport[4:5]))
        airport = fields if fields[0] == "1" else []
