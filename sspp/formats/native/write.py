"""Write a scenario so that it reopens equal, and stays easy to edit."""

import json
import re
from typing import Any

import msgspec
from msgspec.structs import asdict

from sspp.formats import bundled
from sspp.formats.export import flown, zone_timing
from sspp.formats.native import VERSION
from sspp.formats.native.airspace import Plane
from sspp.formats.native.trajectories import implied_speeds_kt
from sspp.formats.opening import load_sector
from sspp.formats.outlines import centre_of
from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.geometry.projection import from_lat_lon
from sspp.model import Aircraft, NoFlyZone, Plan, Point, Rules, Scenario, Sector, Trajectory

_WIDTH = 100
_TABLES = ("sector", "rules", "no_fly", "aircraft", "recorded", "cleared", "notices")
"""Written under a header in TOML. All else is inline."""
_UNSEEN = re.compile("[\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2066-\u2069\ufeff]")


def to_json(what: Scenario | Plan) -> str:
    """A recording has many flights, so each gets one line."""
    document = _document(what)
    if not any("recorded" in aircraft for aircraft in document.get("aircraft", ())):
        return json.dumps(document, indent=2) + "\n"
    lines = ",\n".join(f"    {json.dumps(aircraft)}" for aircraft in document.pop("aircraft"))
    return json.dumps(document, indent=2).removesuffix("\n}") + f',\n  "aircraft": [\n{lines}\n  ]\n}}\n'


def to_toml(what: Scenario | Plan) -> str:
    """Laid out here, since TOML libraries give every number of a point a line of its own."""
    return "\n".join(_toml_table(_document(what), "")) + "\n"


def _document(what: Scenario | Plan) -> Any:
    scenario = flown(what)
    plane = Plane(scenario.sector.centre, scenario.sector.fixes)
    document = _given(
        version=VERSION if _needs_version_2(scenario) else 1,
        name=scenario.name,
        recorded_at_s=scenario.recorded_at_s,
        flights=scenario.flights,
        wind=[_given(level=one.level, from_deg=one.from_deg, speed_kt=one.speed_kt) for one in scenario.wind],
        sector=_sector(scenario.sector, plane),
        rules=_rules(scenario.rules),
        no_fly=[_area(zone, plane) for zone in scenario.no_fly],
        aircraft=[_aircraft(one, plane, in_wind=bool(scenario.wind)) for one in scenario.aircraft],
        notices=[_given(**asdict(one) | {"zones_left_out": one.zones_left_out or None}) for one in scenario.notices],
    )
    return msgspec.to_builtins(document, enc_hook=lambda number: number.item())  # the hook is for numpy's numbers


def _needs_version_2(scenario: Scenario) -> bool:
    return bool(
        scenario.wind
        or scenario.flights
        or "vertical_ft" in _rules(scenario.rules)
        or any(map(zone_timing, scenario.zones))
        or any(notice.zones_left_out for notice in scenario.notices)
        or any(one.airspeed_kt or one.recorded for one in scenario.aircraft)
        or any(point.sudden for one in scenario.aircraft if one.cleared for point in one.cleared.route)
    )


def _rules(rules: Rules) -> dict[str, Any]:
    table = asdict(rules)
    if rules.vertical_ft == Rules().vertical_ft:
        del table["vertical_ft"]
    return table


def _given(**values: Any) -> dict[str, Any]:
    return {
        key: value for key, value in values.items() if value is not None and not (isinstance(value, list) and not value)
    }


def _point(point: Point, plane: Plane, *, by_name: bool = True) -> object:
    if by_name and point.name and plane.fixes.find(point.name) == point:
        return point.name
    if point.lat is None or point.lon is None:
        return [point.x, point.y] if point.name is None else {"name": point.name, "x": point.x, "y": point.y}
    table = _given(name=point.name, lat=point.lat, lon=point.lon)
    if from_lat_lon(plane.centre, point.lat, point.lon, point.name) != point:
        table |= {"x": point.x, "y": point.y}
    return table


def _area(area: Sector | NoFlyZone, plane: Plane) -> dict[str, Any]:
    return _given(
        name=area.name,
        min_level=area.min_level,
        max_level=area.max_level,
        **(zone_timing(area) if isinstance(area, NoFlyZone) else {}),
        boundary=[_point(point, plane) for point in area.boundary],
        holes=[[_point(point, plane) for point in ring] for ring in area.holes],
    )


def _sector(sector: Sector, plane: Plane) -> object:
    name = sector.name.lower()
    if name in bundled.sectors() and sector == load_sector(bundled.FOLDER / f"{name}.geojson"):
        return name
    corners = [(point.lat or 0.0, point.lon or 0.0) for ring in (sector.boundary, *sector.islands) for point in ring]
    centre = None if sector.centre is None or sector.centre == centre_of(corners) else sector.centre
    return _area(sector, plane) | _given(
        islands=[[_point(point, plane) for point in ring] for ring in sector.islands],
        centre=centre and {"lat": centre[0], "lon": centre[1]},
        credit=sector.credit or None,
        fixes=[_point(fix, plane, by_name=False) for fix in sector.fixes],
        no_fly=[_area(zone, plane) for zone in sector.no_fly],
    )


def _aircraft(aircraft: Aircraft, plane: Plane, *, in_wind: bool) -> dict[str, Any]:
    by_mach = aircraft.mach is not None and aircraft.mach * speed_of_sound_kt(aircraft.level) == aircraft.speed_kt
    by_airspeed = aircraft.airspeed_kt is not None or (in_wind and aircraft.files_airspeed and not by_mach)
    return _given(
        callsign=aircraft.callsign,
        route=[_point(point, plane) for point in aircraft.route],
        level=aircraft.level,
        mach=aircraft.mach if by_mach else None,
        airspeed_kt=aircraft.speed_kt if by_airspeed else None,
        speed_kt=None if by_mach or by_airspeed else aircraft.speed_kt,
        start_s=aircraft.start_s or None,
        heading_deg=aircraft.heading_deg,
        locked=bool(aircraft.locked) or None,
        to_level=aircraft.to_level,
        rate_fpm=None if aircraft.rate_fpm == 1000 else aircraft.rate_fpm,
        recorded=aircraft.recorded and _recorded(aircraft.recorded, aircraft.route),
        cleared=aircraft.cleared and asdict(aircraft.cleared),
    )


def _recorded(recorded: Trajectory, filed: tuple[Point, ...]) -> dict[str, Any]:
    """Without the places and speeds that the filed route implies."""
    if [(p.x, p.y, p.lat, p.lon) for p in recorded.route] != [(p.x, p.y, p.lat, p.lon) for p in filed]:
        return asdict(recorded)
    times_s, speeds_kt = [point.t for point in recorded.route], [point.speed_kt for point in recorded.route]
    return _given(
        times_s=times_s,
        speeds_kt=None if speeds_kt == implied_speeds_kt(filed, times_s) else speeds_kt,
        levels=[[point.t, point.level] for point in recorded.levels],
    )


def _toml_table(table: dict[str, Any], prefix: str) -> list[str]:
    nested = {key: value for key, value in table.items() if key in _TABLES and not isinstance(value, str)}
    lines = []
    for key, value in table.items():
        if key not in nested:
            line = f"{key} = {_toml_value(value)}"
            if len(line) > _WIDTH and isinstance(value, list | tuple):
                line = "\n".join([f"{key} = [", *(f"    {_toml_value(item)}," for item in value), "]"])
            lines.append(line)
    for key, value in nested.items():
        header = f"[{prefix}{key}]" if isinstance(value, dict) else f"[[{prefix}{key}]]"
        for member in [value] if isinstance(value, dict) else value:
            lines += ["", header, *_toml_table(member, f"{prefix}{key}.")]
    return lines


def _toml_value(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    if isinstance(value, float) and repr(value) != "-0.0":  # the sign of a zero longitude shows in the last digit of x
        return repr(value).removesuffix(".0")
    # JSON's numbers, booleans and string escapes are all TOML's too.
    return _UNSEEN.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(value, ensure_ascii=False))
