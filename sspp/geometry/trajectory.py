"""Build trajectories, and ask where they are. Plain Python: the screen uses it before numpy has loaded."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, repeat
from typing import NamedTuple

from msgspec.structs import replace

from sspp.geometry.projection import Centre, Place, course, courses, travel
from sspp.geometry.wind import Flow, airspeed_for, ground_speed
from sspp.model import Air, Aircraft, InputError, LevelPoint, Point, RoutePoint, Scenario, Trajectory, Wind
from sspp.model.limits import SAME_PLACE_NMI, TOLERANCE
from sspp.model.scenario import filed_airspeed_kt

ROUNDING_S = 1e-4
"""A change this soon after a route point is made at that point, so that no leg is too short to have a heading."""


class State(NamedTuple):
    """An aircraft at one moment."""

    t: float
    point: Point
    heading_deg: float
    """Its track over the ground."""
    level: float
    speed_kt: float
    airspeed_kt: float


def timed(places: Sequence[Place], start_s: float, airspeeds_kt: Iterable[float], flow: Flow) -> tuple[RoutePoint, ...]:
    """The route through `places`, with an airspeed for each leg."""
    return _timed(places, start_s, iter(airspeeds_kt), flow, iter(courses(list(pairwise(places)))[1]))


def _timed(
    places: Sequence[Place], t: float, airspeeds_kt: Iterator[float], flow: Flow, lengths_nmi: Iterator[float]
) -> tuple[RoutePoint, ...]:
    route, a, speed_kt = [], places[0], 0.0
    for b in places[1:]:
        speed_kt = ground_speed(flow, next(airspeeds_kt), a.x, a.y, b.x, b.y)
        route.append(RoutePoint(t, a.x, a.y, speed_kt, a.lat, a.lon))
        t, a = t + next(lengths_nmi) / speed_kt * 3600, b
    route.append(RoutePoint(t, a.x, a.y, speed_kt, a.lat, a.lon))
    return tuple(route)


def airspeeds_kt(route: Sequence[RoutePoint], flow: Flow) -> list[float]:
    """On each leg."""
    return [airspeed_for(flow, a.speed_kt, a.x, a.y, b.x, b.y) for a, b in pairwise(route)]


def level_change(t: float, level: float, to_level: float | None, rate_fpm: float) -> tuple[LevelPoint, ...]:
    if to_level is None or to_level == level:
        return (LevelPoint(t, level),)
    return LevelPoint(t, level), LevelPoint(t + abs((to_level - level) * 6000 / rate_fpm), to_level)


def filed(air: Air, aircraft: Aircraft) -> Trajectory:
    return aircraft.recorded or all_filed(air, [aircraft])[0][0]


def all_filed(air: Air, fleet: Sequence[Aircraft]) -> tuple[list[Trajectory], list[float]]:
    """(the trajectories, the headings at their starts). Every leg is measured in one call."""
    legs: list[tuple[Place, Place]] = []
    firsts = []
    for one in fleet:
        firsts.append(len(legs))
        legs += pairwise(one.route[:2] if one.recorded else one.route)
    azimuths_deg, lengths_nmi = courses(legs)
    trajectories, headings_deg, lengths, flow = [], [], iter(lengths_nmi), Flow(0.0, 0.0, 0.0)
    for i, one in enumerate(fleet):
        is_plain = one.heading_deg is None and lengths_nmi[firsts[i]] > TOLERANCE
        headings_deg.append(azimuths_deg[firsts[i]] if is_plain else start_heading_deg(one))
        if one.recorded:
            trajectories.append(one.recorded)
            next(lengths)
            continue
        flow, airspeed_kt = (Flow.of(air, one.level), filed_airspeed_kt(air, one)) if air.wind else (flow, one.speed_kt)
        route = _timed(one.route, one.start_s, repeat(airspeed_kt), flow, lengths)
        trajectories.append(Trajectory(route, level_change(one.start_s, one.level, one.to_level, one.rate_fpm)))
    return trajectories, headings_deg


def current(air: Air, aircraft: Aircraft) -> Trajectory:
    """What the aircraft flies: its clearance if it has one, else what it filed."""
    return aircraft.cleared or filed(air, aircraft)


def state_at(air: Air, aircraft: Aircraft, t: float, trajectory: Trajectory | None = None) -> State:
    """The aircraft at `t`, or at its start or exit if it does not exist then.

    At a waypoint, the start included, it has not turned yet but already has the next leg's speed.
    """
    trajectory = trajectory or current(air, aircraft)
    behind, ahead = split(air.centre, trajectory, t)
    here = ahead[0]
    earlier = next((point for point in reversed(behind) if point.t < here.t), None)
    heading_deg = (course(here, earlier)[0] + 180) % 360 if earlier else start_heading_deg(aircraft)
    point = Point(here.x, here.y, here.lat, here.lon)
    leg = next(((a, b) for a, b in pairwise(trajectory.route) if b.t > here.t), trajectory.route[-2:])
    airspeed_kt = airspeeds_kt(leg, Flow.of(air, aircraft.level))[0]
    return State(here.t, point, heading_deg, trajectory.level_at(here.t), here.speed_kt, airspeed_kt)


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
    index = min(bisect_left(route, t - ROUNDING_S, key=lambda point: point.t), len(route) - 1)
    if route[index].t <= t + ROUNDING_S:
        return route[:index], route[index:]
    a, b = route[index - 1], route[index]
    heading_deg, length_nmi = course(a, b)
    here = travel(centre, a, heading_deg, length_nmi * (t - a.t) / (b.t - a.t))
    return route[:index], (RoutePoint(t, here.x, here.y, a.speed_kt, here.lat, here.lon), *route[index:])


def amend(
    air: Air,
    aircraft: Aircraft,
    at_s: float,
    *,
    via: Sequence[Place] | None = None,
    rejoin: Place | None = None,
    level: float | None = None,
    speed_kt: float | None = None,
    rate_fpm: float = 1000.0,
) -> Trajectory:
    """The aircraft's trajectory with a change that starts at `at_s`. It is not checked.

    `via` replaces the waypoints before `rejoin`, a point of its route that is by default the exit. So an empty one
    means direct to there. `speed_kt` is a true airspeed; later legs change in proportion. What was flown stays, and
    so does whatever is not given.
    """
    trajectory, flow = current(air, aircraft), Flow.of(air, aircraft.level)
    behind, ahead = split(air.centre, trajectory, at_s)
    if len(ahead) < 2:
        raise InputError(f"{aircraft.callsign} has already reached its exit")
    here, route, levels = ahead[0], trajectory.route, trajectory.levels
    if via is not None or speed_kt is not None:
        places: Sequence[Place] = ahead
        speeds_kt = airspeeds_kt(route[-len(ahead) :], flow)
        if speed_kt is not None:
            speeds_kt = [speed_kt * (one / speeds_kt[0]) for one in speeds_kt]
        if via is not None:
            last = _place_in(ahead, rejoin, aircraft.callsign)
            places = here, *via, *ahead[last:]
            speeds_kt[:last] = [_mean_kt(speeds_kt[:last], ahead)] * (len(via) + 1)
        route = behind + timed(places, here.t, speeds_kt, flow)
    if level is not None:
        passed = tuple(point for point in levels if point.t < here.t)
        levels = passed + level_change(here.t, trajectory.level_at(here.t), level, rate_fpm)
    return Trajectory(route, levels)


def _place_in(route: Sequence[RoutePoint], place: Place | None, callsign: str) -> int:
    if place is None or math.hypot(route[-1].x - place.x, route[-1].y - place.y) <= SAME_PLACE_NMI:
        return len(route) - 1
    for k in range(1, len(route)):
        if math.hypot(route[k].x - place.x, route[k].y - place.y) <= SAME_PLACE_NMI:
            return k
    raise InputError(f"{callsign} can rejoin only at a point of its route that is still ahead")


def _mean_kt(speeds_kt: Sequence[float], route: Sequence[RoutePoint]) -> float:
    """By time, over the route's first legs."""
    excess = sum((kt - speeds_kt[0]) * (b.t - a.t) for kt, (a, b) in zip(speeds_kt, pairwise(route), strict=False))
    return speeds_kt[0] + excess / max(route[len(speeds_kt)].t - route[0].t, 1e-9)


def with_wind(scenario: Scenario, wind: Sequence[Wind]) -> Scenario:
    """The scenario in another wind. A cleared route keeps its waypoints and airspeeds, and is timed anew.

    A recorded flight keeps its times, cleared or not: it met the real wind.
    """
    blown, cleared = replace(scenario, wind=tuple(wind)), {}
    for one in scenario.aircraft:
        if one.cleared and one.recorded is None:
            scale = blown.airspeed_kt(one) / scenario.airspeed_kt(one)
            speeds_kt = [kt * scale for kt in airspeeds_kt(one.cleared.route, Flow.of(scenario.air, one.level))]
            route = timed(one.cleared.route, one.cleared.start_s, speeds_kt, Flow.of(blown.air, one.level))
            cleared[one.callsign] = Trajectory(route, one.cleared.levels)
    return blown.with_clearances(cleared)
