"""The aircraft as planning takes them up, and as the numbers that `space.intake` reads."""

import math
import struct
from array import array
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from msgspec import Struct

from sspp.geometry.legs import curvature_at, position_error_nmi, stretch
from sspp.geometry.projection import Centre, plane_direction, sector_radius_nmi
from sspp.geometry.trajectory import filed, split, start_heading_deg, state_at
from sspp.model import Air, Aircraft, RoutePoint, Scenario, Sector, Trajectory
from sspp.model.arrays import Records

_pack_direct = struct.Struct("10d").pack


class Given(Struct, gc=False):
    """An aircraft before planning."""

    trajectory: Trajectory
    ahead: tuple[RoutePoint, ...]
    """Its route from where planning takes it up."""
    heading_deg: float
    """There, before any turn."""
    due_s: float
    """The arrival of its filed route."""


def given_at(centre: Centre, aircraft: Aircraft, cleared: Trajectory | None, at_s: float) -> Given:
    as_filed = filed(Air(centre), aircraft)
    if cleared is None and at_s <= aircraft.start_s:
        return Given(as_filed, as_filed.route, start_heading_deg(aircraft), as_filed.route[-1].t)
    trajectory = cleared or as_filed
    heading_deg = state_at(Air(centre), aircraft, at_s, trajectory).heading_deg
    return Given(trajectory, split(centre, trajectory, at_s)[1], heading_deg, as_filed.route[-1].t)


def numbers_of(scenario: Scenario, at_s: float, timed: dict[int, Given]) -> bytes:
    """A plain aircraft is yet to start on a plane, and flies level as it filed. The others are added to `timed`."""
    rows: list[bytes] = []
    centre = scenario.sector.centre
    for one in scenario.aircraft:
        is_level = one.cleared is None and one.to_level is None
        if not (is_level and centre is None and one.heading_deg is None and at_s <= one.start_s):
            given = timed[len(rows)] = given_at(centre, one, one.cleared, at_s)
            rows.append(_timed_row(centre, one, given))
        elif len(one.route) == 2:  # as most are
            a, b = one.route
            rows.append(_pack_direct(2, 0, one.locked, one.start_s, one.speed_kt, one.level, a.x, a.y, b.x, b.y))
        else:
            places = [number for place in one.route for number in (place.x, place.y)]
            rows.append(_pack(len(one.route), 0, one.locked, one.start_s, one.speed_kt, one.level, *places))
    return b"".join(rows)


def _timed_row(centre: Centre, one: Aircraft, given: Given) -> bytes:
    numbers = [len(given.ahead), len(given.trajectory.levels), one.locked, one.start_s]
    numbers += *plane_direction(centre, given.ahead[0], given.heading_deg), given.due_s
    for point in given.ahead:
        numbers += point.t, point.x, point.y, point.speed_kt
    for knot in given.trajectory.levels:
        numbers += knot.t, knot.level
    return _pack(*numbers)


def _pack(*numbers: float) -> bytes:
    return array("d", numbers).tobytes()


def allow_for_the_earth(sector: Sector, aircraft: Iterable[Given], flights: Records) -> float:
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
