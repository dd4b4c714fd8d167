"""Read a table of flights, of timed route points, or of fixes."""

import re
from collections.abc import Callable
from itertools import islice
from typing import TypeVar

from sspp.formats.contents import ANYWHERE, Area, Contents, Fixes, Flight, on_earth
from sspp.formats.coordinates import parse_lat_lon, parse_place
from sspp.formats.limits import MAX_FIXES
from sspp.formats.messages import Notes, Place, listing
from sspp.formats.navigation import Fix, code_columns, named_points
from sspp.formats.tables.sheet import Row, Sheet
from sspp.formats.tables.write import FORMULA
from sspp.formats.timed import Mark, timed_aircraft
from sspp.formats.times import StartTimes
from sspp.formats.values import FPM_PER_UNIT, parse_flag, parse_level, parse_number, parse_speed
from sspp.geometry.projection import travel
from sspp.model import Aircraft, InputError, Point
from sspp.model.errors import require_range
from sspp.model.limits import MAX_AIRCRAFT

Value = TypeVar("Value")
_AHEAD_S = 1200.0


def read_table(sheet: Sheet, fixes: Fixes, is_planar: bool, file_name: str, notes: Notes) -> Contents:
    """`is_planar` says that the sector is, so that a pair of numbers is x and y."""
    if not sheet.has("callsign") and sheet.has("name", "level"):
        sheet.columns["callsign"] = sheet.columns.pop("name")
    table = _Table(sheet, fixes, is_planar, notes)
    if not sheet.columns.keys() & {"callsign", "level", "speed", "entry", "exit"}:
        return table.places(file_name)
    sheet.require_no_slips()
    if sheet.unknown:
        notes.say(f"columns not used: {listing(sheet.unknown)} (line {sheet.header_line})")
    for meaning in ("callsign", "level"):
        if not sheet.has(meaning):
            raise sheet.missing(meaning)
    has_ends = any(meaning.startswith(("entry", "exit")) for meaning in sheet.columns) or sheet.has("via")
    return table.flights() if has_ends or sheet.has("heading") or not sheet.has("time") else table.timed_routes()


class _Table:
    def __init__(self, sheet: Sheet, fixes: Fixes, is_planar: bool, notes: Notes) -> None:
        self._sheet, self._fixes, self._is_planar, self._notes = sheet, fixes, is_planar, notes

    def _rows(self, limit: int, what: str) -> list[Row]:
        rows = list(islice(self._sheet.rows(), limit + 1))
        if len(rows) > limit:
            raise InputError(f"it has more than the limit of {limit:,} {what}")
        return rows

    def _value(self, cells: list[str], meaning: str, parse: Callable[[str], Value]) -> Value:
        with Place(self._sheet.columns[meaning].title):
            if not (text := self._sheet.cell(cells, meaning)):
                raise InputError("it is empty")
            return parse(text)

    def _optional(self, cells: list[str], meaning: str, parse: Callable[[str], Value]) -> Value | None:
        return self._value(cells, meaning, parse) if self._sheet.cell(cells, meaning) else None

    def _callsign(self, cells: list[str]) -> str:
        """Without the quote that keeps a spreadsheet from taking it for a formula."""
        text = self._value(cells, "callsign", str)
        return text[1:] if text[0] == "'" and FORMULA.match(text, 1) else text

    def _level(self, cells: list[str], meaning: str, line: int) -> float:
        column = self._sheet.columns[meaning]
        level = self._value(cells, meaning, lambda text: parse_level(text, column.unit))
        text = self._sheet.cell(cells, meaning)
        if column.unit is None and not re.search("[a-zA-Z']", text):
            in_feet = level != parse_number(text)
            if in_feet != ("alt" in column.spelling):
                unit = "feet" if in_feet else "flight levels"
                self._notes.tally("level", f"with no unit read as {unit}", where=f"line {line}")
        return level

    def _coordinates(self, cells: list[str], prefix: str, name: str | None = None) -> Point | None:
        lat, lon, x, y = (self._sheet.cell(cells, prefix + axis) for axis in ("lat", "lon", "x", "y"))
        if (lat or lon) and not (self._is_planar and x):
            return on_earth(*parse_lat_lon(lat, lon), name)
        return Point(parse_number(x), parse_number(y), name=name) if x or y else None

    def _route(self, cells: list[str]) -> list[Point]:
        route: list[Point] = []
        for part in ("entry", "via", "exit"):
            text = self._sheet.cell(cells, part)
            with Place(part):
                point = self._coordinates(cells, f"{part} ", text or None)
                point = point or (self._coordinates(cells, "") if part == "entry" else None)
                words = [text] if part != "via" else [w for w in _waypoints(text) if w.upper() != "DCT"]
                for word in [] if point else filter(None, words):
                    route.append(
                        parse_place(word, self._fixes, is_planar=self._is_planar, near=route[-1] if route else None)
                    )
                route += [point] if point else []
                if not (point or text) and part != "via" and not self._may_lack(cells, part):
                    raise InputError("it is empty")
        return [b for a, b in zip([None, *route], route, strict=False) if a != b or len(route) == 2]

    def _may_lack(self, cells: list[str], end: str) -> bool:
        has_column = any(meaning.startswith(end) for meaning in self._sheet.columns)
        return bool(self._sheet.cell(cells, "via") and not has_column) or (
            end == "exit" and bool(self._sheet.cell(cells, "heading"))
        )

    def _start_times(self, rows: list[Row]) -> StartTimes:
        return StartTimes(
            (self._sheet.cell(cells, "time") for _, cells in rows),
            self._sheet.unit("time"),
            self._sheet.thousands,
            self._notes,
        )

    def flights(self) -> Contents:
        sheet = self._sheet
        for meaning, others in (("speed", ["mach"]), ("entry", ["via", "lat", "x"]), ("exit", ["via", "heading"])):
            if not any(name.startswith(meaning) or name in others for name in sheet.columns):
                raise sheet.missing(meaning)
        rows = self._rows(MAX_AIRCRAFT, "aircraft")
        times = self._start_times(rows)
        flights = []
        for line, cells in rows:
            with Place(f"line {line}"):
                flights.append(self._flight(cells, line, times))
        return Contents(flights=flights)

    def _flight(self, cells: list[str], line: int, times: StartTimes) -> Flight:
        sheet = self._sheet
        callsign, route, level = self._callsign(cells), self._route(cells), self._level(cells, "level", line)
        meaning = "speed" if sheet.cell(cells, "speed") or not sheet.has("mach") else "mach"
        speed = self._value(cells, meaning, lambda text: parse_speed(text, level, sheet.unit(meaning)))
        heading_deg = self._optional(cells, "heading", lambda text: parse_number(text.rstrip("°")))
        if flies_on := len(route) == 1 and heading_deg is not None:
            require_range("heading", heading_deg, 0, 360)
            centre = None if route[0].lat is None else ANYWHERE
            route.append(travel(centre, route[0], heading_deg or 0.0, speed.speed_kt * _AHEAD_S / 3600))
        with Place(sheet.columns["time"].title if sheet.has("time") else "start"):
            start_s = times.seconds(sheet.cell(cells, "time"))
        rate = self._optional(cells, "rate", lambda text: parse_number(text, grouped=sheet.unit("rate") != "m/s"))
        to_level = self._level(cells, "to_level", line) if sheet.cell(cells, "to_level") else None
        if rate and to_level is None:
            raise InputError("a rate of climb needs a to_level")
        rate_fpm = rate * FPM_PER_UNIT.get(sheet.unit("rate") or "fpm", 1) if rate else 1000.0
        locked = bool(self._optional(cells, "locked", parse_flag))
        values = level, speed.speed_kt, start_s, heading_deg, locked, to_level, rate_fpm, speed.mach
        return Flight(Aircraft(callsign, tuple(route), *values), f"line {line}", flies_on)

    def timed_routes(self) -> Contents:
        rows = self._rows(MAX_AIRCRAFT * 10, "route points")
        times = self._start_times(rows)
        marks: dict[str, list[Mark]] = {}
        firsts: dict[str, tuple[str, bool]] = {}
        for line, cells in rows:
            with Place(f"line {line}"):
                point = self._coordinates(cells, "") or self._fixes.require(self._sheet.cell(cells, "name"))
                mark = Mark(self._value(cells, "time", times.seconds), point, self._level(cells, "level", line))
                marks.setdefault(callsign := self._callsign(cells), []).append(mark)
                firsts.setdefault(callsign, (f"line {line}", bool(self._optional(cells, "locked", parse_flag))))
        flights = []
        for callsign, (where, locked) in firsts.items():
            with Place(where):
                route = sorted(marks[callsign], key=lambda mark: mark.t)
                flights.append(Flight(timed_aircraft(callsign, route, locked=locked), where))
        return Contents(flights=flights)

    def places(self, file_name: str) -> Contents:
        """Fixes, and the corners of one area if a `kind` column says `corner`."""
        codes = code_columns(self._sheet.titles)
        if not (codes or self._sheet.has("name")):
            raise self._sheet.missing("name")
        fixes, corners = [], []
        for line, cells in self._rows(MAX_FIXES, "fixes"):
            with Place(f"line {line}"):
                name = self._sheet.cell(cells, "name")
                point = self._coordinates(cells, "")
            is_corner = self._sheet.cell(cells, "kind").lower() == "corner"
            if is_corner and point and point.lat is not None and point.lon is not None:
                corners.append((point.lat, point.lon))
            elif point and (fix := Fix.of(point, (cells[k] for k in codes), name)):
                fixes.append(fix)
            else:
                self._notes.tally("row", "skipped, with no name or no position", where=f"line {line}")
        return Contents([Area(name=file_name, polygons=[[corners]])] if corners else [], named_points(fixes))


def _waypoints(text: str) -> list[str]:
    """Split at `>`, `|` or `;` if there is one, so that a point may have a space in it."""
    if re.search(r"[>|;]", text):
        return [word.strip() for word in re.split(r"-?>|[|;]", text)]
    return re.split(r"[\s,]*\s[\s,]*|(?<=[a-zA-Z]{2})[,-](?=[a-zA-Z])", text[:20_000])
