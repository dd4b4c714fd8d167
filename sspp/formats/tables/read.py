"""Read a table of flights, of timed route points, or of fixes."""

import re
from collections.abc import Callable
from itertools import islice, pairwise
from typing import TypeVar

from sspp.formats.contents import ANYWHERE, Area, Contents, Fixes, Flight, on_earth
from sspp.formats.coordinates import parse_lat_lon
from sspp.formats.limits import MAX_FIXES
from sspp.formats.messages import Notes, Place
from sspp.formats.navigation import Fix, code_columns, named_points
from sspp.formats.tables.cruising import with_changes
from sspp.formats.tables.route import Cruise, Filed, RouteReader
from sspp.formats.tables.sheet import Row, Sheet
from sspp.formats.tables.vetting import settle_units, vet_columns
from sspp.formats.tables.write import FORMULA
from sspp.formats.timed import Mark, timed_aircraft
from sspp.formats.times import StartTimes, dated_s
from sspp.formats.values import FPM_PER_UNIT, Speed, parse_flag, parse_level, parse_number, parse_speed
from sspp.geometry.projection import course, travel
from sspp.model import Aircraft, InputError, Point
from sspp.model.errors import require_range
from sspp.model.limits import MAX_AIRCRAFT

Value = TypeVar("Value")
_AHEAD_S = 1200.0
_USUAL_RATE_FPM, _STEEPEST_FPM = 1000.0, 6000.0
_AIRSPEED = re.compile(r"(?i)(?<![a-z])k?[tic]as(?![a-z])|air.?speed|^[nk]\d{4}$")


def read_table(sheet: Sheet, fixes: Fixes, is_planar: bool, file_name: str, notes: Notes) -> Contents:
    """`is_planar` says that the sector is, so that a pair of numbers is x and y."""
    if not sheet.has("callsign") and sheet.has("name", "level"):
        sheet.columns["callsign"] = sheet.columns.pop("name")
    table = _Table(sheet, fixes, is_planar, notes)
    if not sheet.columns.keys() & {"callsign", "level", "speed", "entry", "exit"}:
        return table.places(file_name)
    if not sheet.has("callsign"):
        raise sheet.missing("callsign")
    has_ends = any(meaning.startswith(("entry", "exit")) for meaning in sheet.columns) or sheet.has("via")
    return table.flights() if has_ends or sheet.has("heading") or not sheet.has("time") else table.timed_routes()


class _Table:
    def __init__(self, sheet: Sheet, fixes: Fixes, is_planar: bool, notes: Notes) -> None:
        self._sheet, self._fixes, self._is_planar, self._notes = sheet, fixes, is_planar, notes
        self._routes = RouteReader(fixes, is_planar, notes)

    def _rows(self, limit: int, what: str) -> list[Row]:
        rows = list(islice(self._sheet.rows(), limit + 1))
        if len(rows) > limit:
            raise InputError(f"it has more than the limit of {limit:,} {what}")
        return rows

    def _value(self, cells: list[str], meaning: str, parse: Callable[[str], Value]) -> Value:
        if not self._sheet.has(meaning):
            raise self._sheet.missing(meaning)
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
        level = self._value(cells, meaning, lambda text: parse_level(text, self._sheet.unit(meaning)))
        column, text = self._sheet.columns[meaning], self._sheet.cell(cells, meaning)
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

    def _route(self, cells: list[str], line: int) -> Filed:
        via = self._sheet.cell(cells, "via")
        ends: list[Point | None] = []
        for end in ("entry", "exit"):
            text = self._sheet.cell(cells, end)
            with Place(end):
                point = self._coordinates(cells, f"{end} ", text or None)
                point = point or (self._coordinates(cells, "") if end == "entry" else None)
                ends.append(point or (self._routes.place(text, ends[0] if ends else None) if text else None))
                if ends[-1] is None and not self._may_lack(cells, end):
                    raise InputError("it is empty")
        with Place(self._sheet.columns["via"].title if via else "via"):
            return self._routes.read(via, ends[0], ends[1], f"line {line}")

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

    def _vet(self, rows: list[Row]) -> None:
        vet_columns(self._sheet, rows, self._routes, self._notes)
        settle_units(self._sheet, rows, self._notes)

    def flights(self) -> Contents:
        sheet = self._sheet
        stand_ins = {"level": [], "speed": ["mach"], "entry": ["lat", "x"], "exit": ["heading"]}
        for meaning, others in () if sheet.has("via") else stand_ins.items():
            if not any(name.startswith(meaning) or name in others for name in sheet.columns):
                raise sheet.missing(meaning)
        self._vet(rows := self._rows(MAX_AIRCRAFT, "aircraft"))
        times = self._start_times(rows)
        flights = []
        for line, cells in rows:
            with Place(f"line {line}"):
                flights.append(self._flight(cells, line, times))
        return Contents(flights=flights)

    def _flight(self, cells: list[str], line: int, times: StartTimes) -> Flight:
        sheet = self._sheet
        callsign, (route, cruises, unknown_ends) = self._callsign(cells), self._route(cells, line)
        cruise = cruises.pop(0, None)
        level = cruise.level if cruise and not sheet.cell(cells, "level") else None
        level = self._level(cells, "level", line) if level is None else level
        speed, is_airspeed = self._speed(cells, level, cruise)
        heading_deg = self._optional(cells, "heading", lambda text: parse_number(text.rstrip("°")))
        if flies_on := len(route) == 1 and heading_deg is not None:
            require_range("heading", heading_deg, 0, 360)
            centre = None if route[0].lat is None else ANYWHERE
            route.append(travel(centre, route[0], heading_deg or 0.0, speed.speed_kt * _AHEAD_S / 3600))
        with Place(sheet.columns["time"].title if sheet.has("time") else "start"):
            start_s = times.seconds(sheet.cell(cells, "time"))
        to_level = self._level(cells, "to_level", line) if sheet.cell(cells, "to_level") else None
        minutes = sum(course(a, b)[1] for a, b in pairwise(route)) / speed.speed_kt * 60
        rate_fpm = self._rate_fpm(cells, line, None if to_level is None else (to_level - level) * 100, minutes)
        locked = bool(self._optional(cells, "locked", parse_flag))
        values = level, speed.speed_kt, start_s, heading_deg, locked, to_level, rate_fpm, speed.mach
        airspeed_kt = speed.speed_kt if is_airspeed and speed.mach is None else None
        aircraft = Aircraft(callsign, tuple(route), *values, airspeed_kt=airspeed_kt)
        aircraft = with_changes(aircraft, cruises) if cruises else aircraft
        return Flight(aircraft, f"line {line}", flies_on, unknown_ends=unknown_ends)

    def _speed(self, cells: list[str], level: float, cruise: Cruise | None) -> tuple[Speed, bool]:
        """And whether it is through the air. A column comes before a flight plan's own speed."""
        sheet = self._sheet
        meaning = "speed" if sheet.cell(cells, "speed") or not sheet.has("mach") else "mach"
        if cruise and not sheet.cell(cells, meaning):
            return parse_speed(cruise.speed, level), True
        speed = self._value(cells, meaning, lambda text: parse_speed(text, level, sheet.unit(meaning)))
        return speed, any(map(_AIRSPEED.search, (sheet.columns[meaning].title, sheet.cell(cells, meaning))))

    def _rate_fpm(self, cells: list[str], line: int, change_ft: float | None, minutes: float) -> float:
        """With none given, an exit level is reached by the exit."""
        sheet = self._sheet
        if rate := self._optional(cells, "rate", lambda text: parse_number(text, grouped=sheet.unit("rate") != "m/s")):
            if change_ft is None:
                raise InputError("a rate of climb needs a to_level")
            return rate * FPM_PER_UNIT.get(sheet.unit("rate") or "fpm", 1)
        is_at_exit = change_ft and sheet.columns["to_level"].spelling.startswith(("exit", "xfl"))
        if change_ft and is_at_exit and 0 < minutes * _USUAL_RATE_FPM < abs(change_ft):
            self._notes.tally("level change", "steepened to end at the exit", where=f"line {line}")
            return min(abs(change_ft) / minutes, _STEEPEST_FPM)
        return _USUAL_RATE_FPM

    def timed_routes(self) -> Contents:
        rows = self._rows(MAX_AIRCRAFT * 10, "route points")
        recorded_at_s = self._recorded_at_s(rows)
        self._vet(rows)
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
        return Contents(flights=flights, recorded_at_s=recorded_at_s)

    def _recorded_at_s(self, rows: list[Row]) -> float | None:
        """An export of a recording has each time twice: in seconds, and in UTC."""
        sheet = self._sheet
        if not rows or "utc" not in sheet.unknown or sheet.columns["time"].title != "t_s":
            return None
        line, cells = rows[0]
        text = cells[[title.strip() for title in sheet.titles].index("utc")]
        if (unix_s := dated_s([text], self._notes).get(text)) is None:
            return None
        sheet.unknown.remove("utc")
        with Place(f"line {line}"):
            return round(unix_s - self._value(cells, "time", parse_number), 2)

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
