"""A whole fleet to arrays, and its new routes back, with one call to the projection each way."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from sspp.geometry.projection import Centre, courses, lats_and_lons, plane_directions
from sspp.geometry.trajectory import split
from sspp.model import Aircraft, RoutePoint, Scenario, Trajectory
from sspp.model.levels import separating_knots
from sspp.model.limits import SAME_PLACE_NMI
from sspp.space.fleet import ADDED, COUNTS, FLIGHT, GIVEN, POINT, Fleet

_Row = tuple[float, float, float, float, int, int, bool]
"""As `space.fleet.POINT`."""
_SPARE_POINTS, _ROUNDING_KT = 256, 1e-9


def fleet_of(
    scenario: Scenario, filed: Sequence[Trajectory], headings_deg: Sequence[float], by_start: Sequence[int], at_s: float
) -> Fleet:
    # The others start along the first leg that they fly.
    headed = [i for i, one in enumerate(scenario.aircraft) if one.heading_deg is not None or one.cleared]
    starts, air = [filed[i].route[0] for i in headed], scenario.air
    directions = iter(plane_directions(air.centre, starts, [headings_deg[i] for i in headed]))
    rows: list[_Row] = []
    knots: list[float] = []
    given = []
    for one, as_filed in zip(scenario.aircraft, filed, strict=True):
        first_point, first_level = len(rows), len(knots) // 2
        rows += _rows(one, one.cleared or as_filed, is_filed=one.cleared is None)
        knots += separating_knots((one.cleared or as_filed).levels)
        times_s = max(at_s, one.start_s), as_filed.route[-1].t
        track = next(directions) if one.heading_deg is not None or one.cleared else (0.0, 0.0)
        wind_kt = air.velocity_kt(one.level) if air.wind else (0.0, 0.0)
        kind = one.recorded is not None, one.cleared is not None
        given.append((first_point, len(rows), first_level, len(knots) // 2, *times_s, *track, *wind_kt, *kind))
    points, counts = np.empty(3 * len(rows) + _SPARE_POINTS, POINT), np.array([(len(rows), 0)], COUNTS)
    points[: len(rows)] = rows
    levels = np.array(knots, float).reshape(-1, 2)
    return Fleet(
        np.array(given, GIVEN), np.zeros(len(given), FLIGHT), points, levels, np.array(by_start, np.int64), counts
    )


def with_given(fleet: Fleet, i: int, aircraft: Aircraft, trajectory: Trajectory) -> Fleet:
    """Give one aircraft another trajectory to start from."""
    rows, knots = _rows(aircraft, trajectory, is_filed=False), np.reshape(separating_knots(trajectory.levels), (-1, 2))
    given, first = fleet.given[i], int(fleet.counts[0]["points"])
    while first + len(rows) > len(fleet.points):
        fleet = with_more_room(fleet)
    fleet.points[first : first + len(rows)] = rows
    given["first_point"] = first
    given["last_point"] = fleet.counts[0]["points"] = first + len(rows)
    given["first_level"], given["last_level"] = len(fleet.levels), len(fleet.levels) + len(knots)
    return fleet._replace(levels=np.concatenate([fleet.levels, knots]))


def with_more_room(fleet: Fleet) -> Fleet:
    points = np.empty(4 * len(fleet.points), POINT)
    points[: len(fleet.points)] = fleet.points
    return fleet._replace(points=points)


def _rows(aircraft: Aircraft, trajectory: Trajectory, *, is_filed: bool) -> list[_Row]:
    route = trajectory.route
    numbers = range(len(route)) if is_filed else filed_numbers(aircraft, route)
    return [(p.t, p.x, p.y, p.speed_kt, numbers[k], k, p.sudden) for k, p in enumerate(route)]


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
    """Of these rerouted aircraft. The kernels' lengths are a series, so new legs are timed again on the ellipsoid."""
    if not given:
        return {}
    first, last = fleet.flights["first_point"].tolist(), fleet.flights["last_point"].tolist()
    rows: list[list[_Row]] = [fleet.points[first[i] : last[i]].tolist() for i in given]
    added = [row for route in rows for row in route if row[5] == ADDED and row[0] != at_s]
    places = iter(lats_and_lons(centre, [row[1] for row in added], [row[2] for row in added]))
    untimed: list[list[RoutePoint]] = [[] for _ in rows]
    for route, before, points in zip(rows, given.values(), untimed, strict=True):
        for t, x, y, _, _, k, _ in route:
            if k != ADDED:
                points.append(before.route[k])
            else:
                points.append(split(centre, before, t)[1][0] if t == at_s else RoutePoint(t, x, y, 0.0, *next(places)))
    lengths = iter(courses([leg for points in untimed for leg in pairwise(points)])[1])
    routes = (_timed(route, points, lengths, at_s) for route, points in zip(rows, untimed, strict=True))
    return {i: Trajectory(route, before.levels) for (i, before), route in zip(given.items(), routes, strict=True)}


def _timed(rows: list[_Row], points: list[RoutePoint], lengths: Iterator[float], at_s: float) -> tuple[RoutePoint, ...]:
    """A leg that was there before keeps its duration, and a speed that only rounding changed stays as it was."""
    route, t, speed_kt = [], points[0].t, 0.0
    for k in range(len(rows) - 1):
        (_, _, _, new_kt, _, number, sudden), a, b, length_nmi = rows[k], points[k], points[k + 1], next(lengths)
        speed_kt = a.speed_kt or speed_kt
        speed_kt = speed_kt if abs(new_kt - speed_kt) < _ROUNDING_KT else new_kt
        route.append(RoutePoint(t, a.x, a.y, speed_kt, a.lat, a.lon, sudden))
        is_given = number != ADDED and (rows[k + 1][5] == number + 1 or rows[k + 1][0] <= at_s)
        t = b.t + (t - a.t) if is_given else t + length_nmi / speed_kt * 3600
    return (*route, RoutePoint(t, b.x, b.y, speed_kt, b.lat, b.lon))
