"""Read what an aircraft was cleared to fly, and what it was recorded flying."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from sspp.formats.limits import require_at_most
from sspp.formats.messages import Place
from sspp.formats.native.airspace import Plane
from sspp.formats.native.schema import RecordedTable, RoutePointTable, TrajectoryTable, checked
from sspp.geometry.projection import course
from sspp.model import InputError, LevelPoint, Point, RoutePoint, Trajectory, limits
from sspp.model.errors import require_range

_END_NMI = 1e-3
_LATEST_S = 10 * limits.MAX_TIME_S
_MOST_POINTS = 2 * limits.MAX_ROUTE_POINTS
_MOST_LEVELS = 20 * limits.MAX_ROUTE_POINTS


def read_trajectory(value: dict[str, Any], plane: Plane, *, is_recorded: bool) -> Trajectory:
    """Points that each have their own place, time and speed."""
    table = checked(value, TrajectoryTable)
    require_at_most(len(table.route), _MOST_POINTS, "points")
    route = []
    for number, entry in enumerate(table.route, 1):
        with Place(f"route point {number}"):
            timed = checked(entry, RoutePointTable)
            point = plane.from_table(timed)
            route.append(RoutePoint(timed.t, point.x, point.y, timed.speed_kt, point.lat, point.lon, timed.sudden))
    with Place("levels"):
        levels = [checked(entry, LevelPoint) for entry in table.levels]
    return _consistent(route, levels, is_recorded)


def read_recorded(value: dict[str, Any], filed: Sequence[Point], plane: Plane) -> Trajectory:
    """Columns beside the filed route, or else points as in a clearance."""
    if "route" in value:
        return read_trajectory(value, plane, is_recorded=True)
    table = checked(value, RecordedTable)
    for key, column in (("times_s", table.times_s), ("speeds_kt", table.speeds_kt)):
        if column is not None and len(column) != len(filed):
            raise InputError(f"{key} has {len(column)} numbers, and the route has {len(filed)} points")
    speeds_kt = table.speeds_kt or implied_speeds_kt(filed, table.times_s)
    route = [
        RoutePoint(t, point.x, point.y, speed_kt, point.lat, point.lon)
        for t, point, speed_kt in zip(table.times_s, filed, speeds_kt, strict=False)
    ]
    return _consistent(route, [LevelPoint(*pair) for pair in table.levels], is_recorded=True)


def implied_speeds_kt(places: Sequence[Point], times_s: Sequence[float]) -> list[float]:
    """Of the leg that starts at each place. The exit has that of the last leg."""
    legs = zip(pairwise(places), pairwise(times_s), strict=True)
    speeds_kt = [course(a, b)[1] / (end_s - t) * 3600 if end_s > t else 0.0 for (a, b), (t, end_s) in legs]
    return speeds_kt + speeds_kt[-1:]


def _consistent(route: list[RoutePoint], levels: list[LevelPoint], is_recorded: bool) -> Trajectory:
    """The speeds of a recorded flight are measured, so they may be of any size and are held to less."""
    if len(route) < 2 or not levels:
        raise InputError("it needs at least 2 points in route and 1 in levels")
    require_at_most(len(levels), _MOST_LEVELS, "levels")
    for number, point in enumerate(route, 1):
        if not 0 <= point.t <= _LATEST_S:
            require_range(f"route point {number}: t", point.t, 0, _LATEST_S)
        if not is_recorded:
            require_range(f"route point {number}: speed_kt", point.speed_kt, 0, 2 * limits.MAX_SPEED_KT)
    for number, (a, b) in enumerate(pairwise(route), 1):
        flown_nmi, share = (b.t - a.t) * a.speed_kt / 3600, 2e-2 if is_recorded else 1e-3
        if b.t < a.t or not math.isclose(flown_nmi, course(a, b)[1], rel_tol=share, abs_tol=_END_NMI):
            raise InputError(f"the times of leg {number} do not match its length and speed")
    with Place("levels"):
        for level in levels:
            require_range("t", level.t, 0, _LATEST_S)
            require_range("level", level.level, -limits.MAX_LEVEL if is_recorded else 0, limits.MAX_LEVEL)
        if any(b.t <= a.t and b != a for a, b in pairwise(levels)):
            raise InputError("each time must be later than the one before")
    return Trajectory(tuple(route), tuple(levels))
