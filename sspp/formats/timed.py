"""Make an aircraft from a route whose times and levels are known."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from sspp.formats.limits import require_at_most
from sspp.geometry.projection import course
from sspp.geometry.trajectory import level_change
from sspp.model import Aircraft, InputError, LevelPoint, Point, RoutePoint, Trajectory, limits
from sspp.model.errors import require_range

_STRAIGHT_DEG, _SAME_SPEED, _SAME_LEVEL = 1e-4, 1e-6, 1e-6


class Mark(NamedTuple):
    """Between marks an aircraft flies straight, at one speed and one rate of climb."""

    t: float
    point: Point
    level: float


def timed_aircraft(
    callsign: str, marks: Sequence[Mark], heading_deg: float | None = None, locked: bool = False
) -> Aircraft:
    """What a filed flight cannot say, a change of speed or a later change of level, becomes its clearance."""
    require_at_most(len(marks), 10 * limits.MAX_ROUTE_POINTS, "route points")
    for mark in marks:
        require_range("a time", mark.t, 0, limits.MAX_TIME_S)
        require_range("a level", mark.level, 0, limits.MAX_LEVEL)
    marks = [marks[0], *(b for a, b in pairwise(marks) if b != a)] if marks else []
    if len(marks) < 2 or any(b.t <= a.t for a, b in pairwise(marks)):
        raise InputError(f"the route of {callsign} needs at least 2 points, each later than the one before")
    turns = _route_marks(marks)
    speeds = [_speed_kt(a, b) for a, b in pairwise(turns)]
    for speed_kt in speeds:
        require_range(f"the speed of {callsign} in knots", speed_kt, limits.MIN_SPEED_KT, limits.MAX_SPEED_KT)
    first, last, levels = marks[0], marks[-1], _level_points(marks)
    # The mean speed keeps the time of arrival, against which delay is measured.
    mean_kt = sum(speed * (b.t - a.t) for speed, (a, b) in zip(speeds, pairwise(turns), strict=True)) / (
        last.t - first.t
    )
    route = tuple(mark.point for mark in turns)
    aircraft = Aircraft(callsign, route, float(first.level), round(mean_kt, 7), float(first.t), heading_deg, locked)
    if len(levels) == 2 and 1 <= (rate_fpm := abs(last.level - first.level) * 6000 / (levels[1].t - first.t)) <= 50_000:
        aircraft = replace(aircraft, to_level=float(last.level), rate_fpm=round(rate_fpm, 7))
    filed_levels = level_change(first.t, first.level, aircraft.to_level, aircraft.rate_fpm)
    if len(filed_levels) == len(levels) and math.isclose(min(speeds), max(speeds), rel_tol=_SAME_SPEED):
        return aircraft
    require_at_most(len(levels), limits.MAX_ROUTE_POINTS, "changes of level")
    timed = (
        RoutePoint(float(t), point.x, point.y, speed_kt, point.lat, point.lon)
        for (t, point, _), speed_kt in zip(turns, speeds + speeds[-1:], strict=True)
    )
    return replace(aircraft, cleared=Trajectory(tuple(timed), levels))


def is_turn(before: Point, here: Point, after: Point) -> bool:
    return abs((course(here, after)[0] - course(here, before)[0]) % 360 - 180) > _STRAIGHT_DEG


def _speed_kt(a: Mark, b: Mark) -> float:
    return course(a.point, b.point)[1] / (b.t - a.t) * 3600


def _route_marks(marks: Sequence[Mark]) -> list[Mark]:
    """Without those at which only the rate of climb changes."""
    kept = [marks[0]]
    for here, after in pairwise(marks[1:]):
        is_same_speed = math.isclose(_speed_kt(kept[-1], here), _speed_kt(here, after), rel_tol=_SAME_SPEED)
        if here.point.name or is_turn(kept[-1].point, here.point, after.point) or not is_same_speed:
            kept.append(here)
    return [*kept, marks[-1]]


def _level_points(marks: Sequence[Mark]) -> tuple[LevelPoint, ...]:
    """Without those that the others imply."""
    points = [LevelPoint(float(marks[0].t), float(marks[0].level))]
    for here, after in pairwise(marks[1:]):
        share = (here.t - points[-1].t) / (after.t - points[-1].t)
        if abs(points[-1].level + (after.level - points[-1].level) * share - here.level) > _SAME_LEVEL:
            points.append(LevelPoint(float(here.t), float(here.level)))
    if marks[-1].level != points[-1].level:
        points.append(LevelPoint(float(marks[-1].t), float(marks[-1].level)))
    return tuple(points)
