"""A whole fleet to arrays, and its new routes back, with one call to the projection each way."""

import math
import struct
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from sspp.geometry.legs import BOW_TOLERANCE_NMI
from sspp.geometry.projection import Centre, courses, lats_and_lons, plane_directions
from sspp.geometry.trajectory import split
from sspp.model import Aircraft, RoutePoint, Scenario, Trajectory
from sspp.model.arrays import Ints
from sspp.model.levels import separating_knots
from sspp.model.limits import SAME_PLACE_NMI
from sspp.space.fleet import ADDED, COUNTS, FLIGHT, GIVEN, POINT, Fleet

_Row = tuple[float, float, float, float, int, int, bool]
"""As `space.fleet.POINT`."""
_SPARE_POINTS, _ROUNDING_KT, _TIMED_TO_NMI = 64, 1e-9, 1e-5
# numpy takes many times as long as struct to turn tuples into records, and back.
_POINT, _GIVEN, _COUNTS = (
    struct.Struct("".join(kind[name].char for name in kind.names or ()) + "0d") for kind in (POINT, GIVEN, COUNTS)
)


def fleet_of(
    scenario: Scenario, filed: Sequence[Trajectory], headings_deg: Sequence[float], by_start: Ints, at_s: float
) -> Fleet:
    air, given, turned = scenario.air, bytearray(), _first_tracks(scenario, filed, headings_deg)
    rows: list[bytes] = []
    knots: list[float] = []
    for i, one in enumerate(scenario.aircraft):
        flown, first_point, first_level = one.cleared or filed[i], len(rows), len(knots) // 2
        _add_rows(rows, flown.route, filed_numbers(one, flown.route) if one.cleared else None)
        knots += separating_knots(flown.levels)
        ux, uy = turned.get(i, (0.0, 0.0))
        east_kt, north_kt = air.velocity_kt(one.level) if air.wind else (0.0, 0.0)
        now_s, due_s = at_s if at_s > one.start_s else one.start_s, filed[i].route[-1].t
        spans = first_point, len(rows), first_level, len(knots) // 2
        given += _GIVEN.pack(*spans, now_s, due_s, ux, uy, east_kt, north_kt, one.recorded, one.cleared)
    counts = np.frombuffer(bytearray(_COUNTS.pack(len(rows), 0)), COUNTS)
    rows.append(bytes((3 * len(rows) + _SPARE_POINTS) * POINT.itemsize))
    points, levels = np.frombuffer(bytearray().join(rows), POINT), np.array(knots, float).reshape(-1, 2)
    flights = np.frombuffer(bytearray(len(filed) * FLIGHT.itemsize), FLIGHT)
    return Fleet(np.frombuffer(given, GIVEN), flights, points, levels, by_start, counts)


def _first_tracks(
    scenario: Scenario, filed: Sequence[Trajectory], headings_deg: Sequence[float]
) -> dict[int, tuple[float, float]]:
    """On the plane, of those that may not start along the first leg that they fly."""
    headed = [i for i, one in enumerate(scenario.aircraft) if one.heading_deg is not None or one.cleared]
    if not headed:
        return {}
    starts, centre = [filed[i].route[0] for i in headed], scenario.sector.centre
    return dict(zip(headed, plane_directions(centre, starts, [headings_deg[i] for i in headed]), strict=True))


def with_given(fleet: Fleet, i: int, aircraft: Aircraft, trajectory: Trajectory) -> Fleet:
    """Give one aircraft another trajectory to start from."""
    rows, knots = list[bytes](), np.reshape(separating_knots(trajectory.levels), (-1, 2))
    _add_rows(rows, trajectory.route, filed_numbers(aircraft, trajectory.route))
    given, first = fleet.given[i], int(fleet.counts[0]["points"])
    while first + len(rows) > len(fleet.points):
        fleet = with_more_room(fleet)
    fleet.points[first : first + len(rows)] = np.frombuffer(b"".join(rows), POINT)
    given["first_point"] = first
    given["last_point"] = fleet.counts[0]["points"] = first + len(rows)
    given["first_level"], given["last_level"] = len(fleet.levels), len(fleet.levels) + len(knots)
    return fleet._replace(levels=np.concatenate([fleet.levels, knots]))


def with_more_room(fleet: Fleet) -> Fleet:
    points = np.empty(4 * len(fleet.points), POINT)
    points[: len(fleet.points)] = fleet.points
    return fleet._replace(points=points)


def _add_rows(rows: list[bytes], route: Sequence[RoutePoint], numbers: Sequence[int] | None) -> None:
    """With no `numbers`, it is the filed route."""
    for k, point in enumerate(route):
        rows.append(
            _POINT.pack(point.t, point.x, point.y, point.speed_kt, numbers[k] if numbers else k, k, point.sudden)
        )


def filed_numbers(aircraft: Aircraft, route: Sequence[RoutePoint]) -> list[int]:
    """Each point's place in the filed route, or ADDED."""
    numbers, filed, first = [], aircraft.route, 0
    for point in route:
        rest = range(first, len(filed))
        number = next(
            (k for k in rest if math.hypot(filed[k].x - point.x, filed[k].y - point.y) <= SAME_PLACE_NMI), ADDED
        )
        numbers.append(number)
        first = max(first, number + 1)
    return numbers


def new_trajectories(
    fleet: Fleet, given: Mapping[int, Trajectory], centre: Centre, at_s: float
) -> dict[int, Trajectory]:
    """Of these rerouted aircraft."""
    if not given:
        return {}
    first, last = fleet.flights["first_point"].tolist(), fleet.flights["last_point"].tolist()
    rows: dict[int, list[_Row]] = {
        i: list(_POINT.iter_unpack(fleet.points[first[i] : last[i]].tobytes())) for i in given
    }
    added = [(x, y) for route in rows.values() for t, x, y, _, _, k, _ in route if k == ADDED and t != at_s]
    places, errors_nmi, new = iter(lats_and_lons(centre, added)), fleet.flights["error_nmi"].tolist(), {}
    for i, before in given.items():
        route, speed_kt = list[RoutePoint](), 0.0
        for t, x, y, new_kt, _, k, sudden in rows[i]:
            if k == ADDED and t != at_s:
                lat, lon = next(places)
            else:
                point = before.route[k] if k != ADDED else split(centre, before, t)[1][0]
                x, y, speed_kt, lat, lon = point.x, point.y, point.speed_kt, point.lat, point.lon
            if len(route) == len(rows[i]) - 1:
                speed_kt = route[-1].speed_kt
            elif abs(new_kt - speed_kt) >= _ROUNDING_KT:
                speed_kt = new_kt
            route.append(RoutePoint(t, x, y, speed_kt, lat, lon, sudden))
        is_rough = errors_nmi[i] > BOW_TOLERANCE_NMI + _TIMED_TO_NMI
        new[i] = Trajectory(_timed_anew(rows[i], route, at_s) if is_rough else tuple(route), before.levels)
    return new


def _timed_anew(rows: list[_Row], points: list[RoutePoint], at_s: float) -> tuple[RoutePoint, ...]:
    """The kernels' lengths are a series, which drifts in a large sector. A leg that was there keeps its duration."""
    route, t = [points[0]], points[0].t
    for k, length_nmi in enumerate(courses(list(pairwise(points)))[1]):
        a, b, number = points[k], points[k + 1], rows[k][5]
        is_given = number != ADDED and (rows[k + 1][5] == number + 1 or b.t <= at_s)
        t = t + (b.t - a.t) if is_given else t + length_nmi / a.speed_kt * 3600
        route.append(replace(b, t=b.t if b.t <= at_s else t))
    return tuple(route)
