"""Read a scenario's traffic and rules."""

import math
from functools import lru_cache
from typing import Any, TypeVar, cast

from sspp.formats.limits import MAX_WIND_LEVELS, require_at_most
from sspp.formats.messages import Place, brief
from sspp.formats.native import VERSION
from sspp.formats.native.airspace import Plane, label, read_zones
from sspp.formats.native.schema import AircraftTable, ScenarioTable, checked
from sspp.formats.native.trajectories import read_recorded, read_trajectory
from sspp.formats.outlines import require_unswapped
from sspp.formats.wind.text import parse_wind
from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.model import Aircraft, Flights, InputError, Notice, Rules, Scenario, Sector, Wind, limits
from sspp.model.errors import require_range

_Value = TypeVar("_Value", Sector, Rules)
_LATEST_UNIX_S = 1e10


def read_table(document: dict[str, Any]) -> ScenarioTable:
    """The version comes first: a later one may have keys that mean nothing here."""
    version = document.get("version", VERSION)
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(f"it is a version {brief(version)} file, from a later sspp; this one reads up to {VERSION}")
    if version not in (1, VERSION) or version is True:
        raise InputError(f"version must be the number 1 or {VERSION}, not {brief(repr(version))}")
    if "conflicts" in document and "settings" in document:
        raise InputError("it is a report from --json, not a scenario; save a plan with -o to open it again")
    if "boundary" in document:
        return ScenarioTable(sector={key: value for key, value in document.items() if key != "version"})
    table = checked(document, ScenarioTable)
    require_at_most(len(table.aircraft), limits.MAX_AIRCRAFT, "aircraft")
    return table


def read_scenario(table: ScenarioTable, sector: Sector, name: str) -> Scenario:
    plane = Plane(sector.centre, sector.fixes)
    with Place("rules"):
        # Tools that have one kind of number write a count as 3.0.
        count = table.rules.get("max_waypoints")
        whole = {"max_waypoints": int(count)} if isinstance(count, float) and count.is_integer() else {}
        rules = checked(table.rules | whole, Rules)
    with Place("notices"):
        notices = tuple(checked(notice, Notice) for notice in table.notices)
    if table.recorded_at_s is not None:
        require_range("recorded_at_s", table.recorded_at_s, 0, _LATEST_UNIX_S)
    zones = read_zones(table.no_fly, plane)
    for zone in (*sector.no_fly, *zones):
        with Place(f"no-fly zone {zone.name}"):
            require_unswapped(sector, zone.boundary)
    aircraft = []
    for number, value in enumerate(table.aircraft, 1):
        with Place(label("aircraft", number, value, "callsign")):
            aircraft.append(_aircraft(checked(value, AircraftTable), plane))
            require_unswapped(sector, aircraft[-1].route)
    name = name if table.name is None else table.name
    return Scenario(
        _shared(sector),
        tuple(aircraft),
        _shared(rules),
        zones,
        name,
        notices,
        table.recorded_at_s,
        read_wind(table.wind),
        cast("Flights | None", table.flights and table.flights.strip().lower()),  # the scenario checks it
    )


def read_wind(value: list[Any] | dict[str, Any] | str) -> tuple[Wind, ...]:
    if isinstance(value, str):
        with Place("wind"):
            return parse_wind(value)
    entries = value if isinstance(value, list) else [value]
    require_at_most(len(entries), MAX_WIND_LEVELS, "winds")
    wind = []
    for number, entry in enumerate(entries, 1):
        with Place(f"wind {number}"):
            wind.append(checked(entry, Wind))
    return tuple(wind)


@lru_cache(maxsize=16)
def _shared(value: _Value) -> _Value:
    """Files with equal sectors or rules get one object, which saves memory and is found at once in the caches."""
    return value


def _aircraft(table: AircraftTable, plane: Plane) -> Aircraft:
    require_at_most(len(table.route), limits.MAX_ROUTE_POINTS, "route points")
    if table.level > limits.MAX_LEVEL and math.isfinite(table.level):
        raise InputError(f"level is a flight level, in hundreds of feet: {table.level / 100:g}, not {table.level:g}")
    route = plane.points(table.route, "route point")
    recorded = cleared = None
    if table.recorded is not None:
        with Place("recorded"):
            recorded = read_recorded(table.recorded, route, plane)
    if table.cleared is not None:
        with Place("cleared"):
            cleared = read_trajectory(table.cleared, plane, is_recorded=recorded is not None)
    return Aircraft(
        table.callsign,
        route,
        table.level,
        _speed_kt(table),
        table.start_s,
        table.heading_deg,
        table.locked,
        table.to_level,
        table.rate_fpm,
        table.mach,
        cleared,
        table.airspeed_kt,
        recorded,
    )


def _speed_kt(table: AircraftTable) -> float:
    """An airspeed may stand beside a Mach number that says the same."""
    speeds_kt = [speed_kt for speed_kt in (table.speed_kt, table.airspeed_kt) if speed_kt is not None]
    if table.mach is not None:
        require_range("mach", table.mach, 0.02, 4)
        speeds_kt.append(table.mach * speed_of_sound_kt(max(table.level, 0)))
    if len(speeds_kt) != 1 and not (speeds_kt and table.speed_kt is None and math.isclose(*speeds_kt)):
        raise InputError("give either speed_kt or mach, or else airspeed_kt")
    return speeds_kt[0]
