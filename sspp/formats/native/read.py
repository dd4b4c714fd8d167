"""Read a scenario's traffic and rules."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeVar

from sspp.formats.limits import require_at_most
from sspp.formats.messages import Place, brief
from sspp.formats.native import VERSION
from sspp.formats.native.airspace import Plane, label, read_zones
from sspp.formats.native.schema import AircraftTable, ClearedTable, RoutePointTable, ScenarioTable, checked
from sspp.formats.outlines import require_unswapped
from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.geometry.projection import course
from sspp.model import Aircraft, InputError, LevelPoint, Notice, RoutePoint, Rules, Scenario, Sector, Trajectory, limits
from sspp.model.errors import require_range

_Value = TypeVar("_Value", Sector, Rules)
_LATEST_UNIX_S = 1e10
_END_NMI = 1e-3


def read_table(document: dict[str, Any]) -> ScenarioTable:
    """The version comes first: a later one may have keys that mean nothing here."""
    version = document.get("version", VERSION)
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(f"it is a version {brief(version)} file, from a later sspp; this one reads version {VERSION}")
    if version != VERSION or version is True:
        raise InputError(f"version must be the number {VERSION}, not {brief(repr(version))}")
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
        rules = checked(table.rules, Rules)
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
    return Scenario(_shared(sector), tuple(aircraft), _shared(rules), zones, name, notices, table.recorded_at_s)


@lru_cache(maxsize=16)
def _shared(value: _Value) -> _Value:
    """Files with equal sectors or rules get one object, which saves memory and is found at once in the caches."""
    return value


def _aircraft(table: AircraftTable, plane: Plane) -> Aircraft:
    require_at_most(len(table.route), limits.MAX_ROUTE_POINTS, "route points")
    if table.level > limits.MAX_LEVEL and math.isfinite(table.level):
        raise InputError(f"level is a flight level, in hundreds of feet: {table.level / 100:g}, not {table.level:g}")
    if table.mach is not None and table.speed_kt is None:
        require_range("mach", table.mach, 0.02, 4)
        speed_kt = table.mach * speed_of_sound_kt(max(table.level, 0))
    elif table.speed_kt is not None and table.mach is None:
        speed_kt = table.speed_kt
    else:
        raise InputError("give either speed_kt or mach")
    route = plane.points(table.route, "route point")
    with Place("cleared"):
        cleared = None if table.cleared is None else _cleared(checked(table.cleared, ClearedTable), plane)
    return Aircraft(
        table.callsign,
        route,
        table.level,
        speed_kt,
        table.start_s,
        table.heading_deg,
        table.locked,
        table.to_level,
        table.rate_fpm,
        table.mach,
        cleared,
    )


def _cleared(table: ClearedTable, plane: Plane) -> Trajectory:
    require_at_most(max(len(table.route), len(table.levels)), 2 * limits.MAX_ROUTE_POINTS, "points")
    if len(table.route) < 2 or not table.levels:
        raise InputError("it needs at least 2 points in route and 1 in levels")
    route = []
    for number, value in enumerate(table.route, 1):
        with Place(f"route point {number}"):
            timed = checked(value, RoutePointTable)
            require_range("t", timed.t, 0, 10 * limits.MAX_TIME_S)
            require_range("speed_kt", timed.speed_kt, limits.MIN_SPEED_KT / 2, limits.MAX_SPEED_KT * 2)
            point = plane.from_table(timed)
            route.append(RoutePoint(timed.t, point.x, point.y, timed.speed_kt, point.lat, point.lon))
    for number, (a, b) in enumerate(pairwise(route), 1):
        flown_nmi = (b.t - a.t) * a.speed_kt / 3600
        if b.t < a.t or not math.isclose(flown_nmi, course(a, b)[1], rel_tol=1e-3, abs_tol=_END_NMI):
            raise InputError(f"the times of leg {number} do not match its length and speed")
    with Place("levels"):
        levels = tuple(checked(value, LevelPoint) for value in table.levels)
        for level in levels:
            require_range("t", level.t, 0, 10 * limits.MAX_TIME_S)
            require_range("level", level.level, 0, limits.MAX_LEVEL)
        if any(b.t <= a.t and b != a for a, b in pairwise(levels)):
            raise InputError("each time must be later than the one before")
    return Trajectory(tuple(route), levels)
