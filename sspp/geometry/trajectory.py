"""Build trajectories, and ask where they are. Plain Python: the screen uses it before numba has loaded."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from sspp.geometry.projection import Centre, Place, course, travel
from sspp.model import Aircraft, InputError, LevelPoint, Point, RoutePoint, Trajectory
from sspp.model.limits import TOLERANCE

_ROUNDING_S = 1e-4
"""A change this soon after a route point is made at that point, so that no leg is too short to have a heading."""


class State(NamedTuple):
    """An aircraft at one moment."""

    t: float
    point: Point
    heading_deg: float
    level: float
    speed_kt: float


def timed(places: Sequence[Place], start_s: float, speed_kt: float) -> tuple[RoutePoint, ...]:
    """The route through `places` at one speed."""
    a, t = places[0], start_s
    route = [RoutePoint(t, a.x, a.y, speed_kt, a.lat, a.lon)]
    for b in places[1:]:
        dx, dy = b.x - a.x, b.y - a.y
        t += (math.sqrt(dx * dx + dy * dy) if a.lat is None else course(a, b)[1]) / speed_kt * 3600
        route.append(RoutePoint(t, b.x, b.y, speed_kt, b.lat, b.lon))
        a = b
    return tuple(route)


def level_change(t: float, level: float, to_level: float | None, rate_fpm: float) -> tuple[LevelPoint, ...]:
    if to_level is None or to_level == level:
        return (LevelPoint(t, level),)
    return LevelPoint(t, level), LevelPoint(t + abs((to_level - level) * 6000 / rate_fpm), to_level)


def filed(aircraft: Aircraft) -> Trajectory:
    return Trajectory(
        timed(aircraft.route, aircraft.start_s, aircraft.speed_kt),
        level_change(aircraft.start_s, aircraft.level, aircraft.to_level, aircraft.rate_fpm),
    )


def current(aircraft: Aircraft) -> Trajectory:
    """What the aircraft flies: its clearance if it has one, else what it filed."""
    return aircraft.cleared or filed(aircraft)


def state_at(centre: Centre, aircraft: Aircraft, t: float, trajectory: Trajectory | None = None) -> State:
    """The aircraft at `t`, or at its start or exit if it does not exist then.

    At a waypoint, the start included, it has not turned yet but already has the next leg's speed.
    """
    trajectory = trajectory or current(aircraft)
    behind, ahead = split(centre, trajectory, t)
    here = ahead[0]
    earlier = next((point for point in reversed(behind) if point.t < here.t), None)
    heading_deg = (course(here, earlier)[0] + 180) % 360 if earlier else start_heading_deg(aircraft)
    point = Point(here.x, here.y, here.lat, here.lon)
    return State(here.t, point, heading_deg, trajectory.level_at(here.t), here.speed_kt)


def start_heading_deg(aircraft: Aircraft) -> float:
    return first_heading_deg(aircraft.route) if aircraft.heading_deg is None else aircraft.heading_deg


def first_heading_deg(route: Sequence[Place]) -> float:
    """That of the first leg that has a length."""
    for point in route[1:]:
        heading_deg, length_nmi = course(route[0], point)
        if length_nmi > TOLERANCE:
            return heading_deg
    return 0.0


def split(centre: Centre, trajectory: Trajectory, t: float) -> tuple[tuple[RoutePoint, ...], tuple[RoutePoint, ...]]:
    """(the points passed before `t`, the route from the place at `t` on). Past the exit, the exit alone is ahead."""
    route = trajectory.route
    if t <= route[0].t:
        return (), route
    index = min(bisect_left(route, t - _ROUNDING_S, key=lambda point: point.t), len(route) - 1)
    if route[index].t <= t + _ROUNDING_S:
        return route[:index], route[index:]
    a, b = route[index - 1], route[index]
    heading_deg, length_nmi = course(a, b)
    here = travel(centre, a, heading_deg, length_nmi * (t - a.t) / (b.t - a.t))
    return route[:index], (RoutePoint(t, here.x, here.y, a.speed_kt, here.lat, here.lon), *route[index:])


def amend(
    centre: Centre,
    aircraft: Aircraft,
    at_s: float,
    *,
    via: Sequence[Place] | None = None,
    level: float | None = None,
    speed_kt: float | None = None,
    rate_fpm: float = 1000.0,
) -> Trajectory:
    """The aircraft's trajectory with a change that starts at `at_s`. It is not checked.

    `via` replaces the waypoints still ahead, so an empty one means direct to the exit.
    What was flown stays, and so does whatever is not given.
    """
    trajectory = current(aircraft)
    behind, ahead = split(centre, trajectory, at_s)
    if len(ahead) < 2:
        raise InputError(f"{aircraft.callsign} has already reached its exit")
    here, route, levels = ahead[0], trajectory.route, trajectory.levels
    if via is not None or speed_kt is not None:
        places = ahead if via is None else (here, *via, ahead[-1])
        route = behind + timed(places, here.t, speed_kt or here.speed_kt)
    if level is not None:
        passed = tuple(point for point in levels if point.t < here.t)
        levels = passed + level_change(here.t, trajectory.level_at(here.t), level, rate_fpm)
    return Trajectory(route, levels)
