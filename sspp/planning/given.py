"""The aircraft as planning takes them up, and as the kernels' arrays."""

import math
import struct
from itertools import pairwise

import numpy as np
from msgspec import Struct

from sspp._jit import Records
from sspp.geometry.legs import curvature_at, position_error_nmi, stretch
from sspp.geometry.projection import Centre, plane_direction, sector_radius_nmi
from sspp.geometry.trajectory import filed, first_heading_deg, split, state_at
from sspp.model import Aircraft, RoutePoint, Scenario, Sector, Settings, Trajectory
from sspp.model.limits import TOLERANCE
from sspp.space.fleet import FLIGHT, RESULT, Fleet

# Packing bytes is several times quicker than letting numpy read tuples.
_pack_flight = struct.Struct("4q5d2?6x").pack
_pack_point = struct.Struct("4d").pack
_pack_level = struct.Struct("2d").pack
_ROOM_FOR_A_LEVEL_CHANGE = _pack_level(0, 0) * 2


class Given(Struct, gc=False):
    """An aircraft before planning."""

    trajectory: Trajectory
    ahead: tuple[RoutePoint, ...]
    """Its route from where planning takes it up."""
    heading_deg: float | None
    """There, before any turn; None if it is that of its first leg."""
    due_s: float
    """The arrival of its filed route."""


def given_at(centre: Centre, aircraft: Aircraft, cleared: Trajectory | None, at_s: float) -> Given:
    as_filed = filed(aircraft)
    if cleared is None and at_s <= aircraft.start_s:
        return Given(as_filed, as_filed.route, aircraft.heading_deg, as_filed.route[-1].t)
    trajectory = cleared or as_filed
    heading_deg = state_at(centre, aircraft, at_s, trajectory).heading_deg
    return Given(trajectory, split(centre, trajectory, at_s)[1], heading_deg, as_filed.route[-1].t)


def fleet_of(scenario: Scenario, settings: Settings, aircraft: list[Given]) -> Fleet:
    flights, points, levels = bytearray(), bytearray(), bytearray()
    centre, may_turn, last_point, next_level = scenario.sector.centre, "heading" in settings.layers, 0, 0
    for given in aircraft:
        ahead, knots, first_point, first_level = given.ahead, given.trajectory.levels, last_point, next_level
        for point in ahead:
            points += _pack_point(point.t, point.x, point.y, point.speed_kt / 3600)
        for knot in knots:
            levels += _pack_level(knot.t, knot.level)
        levels += _ROOM_FOR_A_LEVEL_CHANGE
        last_point, next_level = first_point + len(ahead), first_level + len(knots) + 2
        ux, uy = _direction(centre, ahead, given.heading_deg)
        flights += _pack_flight(
            first_point, last_point, first_level, next_level - 2, ux, uy, given.due_s, 0.0, 0.0, True, may_turn
        )
    count = len(aircraft)
    return Fleet(
        np.ndarray(count, FLIGHT, flights),
        np.ndarray((last_point, 4), float, points),
        np.ndarray((next_level, 2), float, levels),
        np.zeros(count, RESULT),
        np.empty((count, scenario.rules.max_waypoints + 2, 4)),
    )


def _direction(centre: Centre, ahead: tuple[RoutePoint, ...], heading_deg: float | None) -> tuple[float, float]:
    if heading_deg is None and centre is None and len(ahead) > 1:
        dx, dy = ahead[1].x - ahead[0].x, ahead[1].y - ahead[0].y
        if (length := math.hypot(dx, dy)) > TOLERANCE:
            return dx / length, dy / length
    return plane_direction(centre, ahead[0], first_heading_deg(ahead) if heading_deg is None else heading_deg)


def allow_for_the_earth(sector: Sector, aircraft: list[Given], flights: Records) -> float:
    """Note the plane's errors as far out as each flies. Returns the farthest, in nmi from the centre."""
    curvature, errors, farthest_nmi = curvature_at(sector.centre), [], 0.0
    sector_nmi = sector_radius_nmi(sector)
    for given in aircraft:
        far_nmi = max(sector_nmi, *(math.hypot(point.x, point.y) for point in given.ahead))
        passes_nmi = (
            abs(a.x * b.y - a.y * b.x) / max(math.hypot(b.x - a.x, b.y - a.y), 1e-9) for a, b in pairwise(given.ahead)
        )
        error_nmi = position_error_nmi(curvature, max(sector_nmi, 0.0, *passes_nmi), far_nmi)
        errors.append(
            (given.due_s - error_nmi / given.ahead[0].speed_kt * 3600, error_nmi, stretch(curvature, far_nmi))
        )
        farthest_nmi = max(farthest_nmi, far_nmi)
    flights["due_s"], flights["error_nmi"], flights["stretch"] = np.reshape(errors, (-1, 3)).T
    return farthest_nmi
