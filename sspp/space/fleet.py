"""A fleet as flat arrays, and the problem that it sets one of its aircraft."""

from typing import Any, NamedTuple

import numpy as np

from sspp._jit import inlined, jitable
from sspp.geometry.turns import SPEED, T, X, Y, at_start, fly_route
from sspp.model.arrays import Floats, Ints, Records
from sspp.model.limits import VERTICAL_SEPARATION_LEVELS
from sspp.space.airspace import Airspace, close_zones, outlines_around
from sspp.space.flown import LEVEL_LAG_S, TRACKING_ERROR_NMI, Flown
from sspp.space.problem import FAR_NMI, Flight, Limits, Problem, Room, Stance
from sspp.space.traffic import LEVEL, Meeting, Traffic, add_aircraft

FLIGHT = np.dtype(
    [(name, np.int64) for name in ("first_point", "last_point", "first_level", "last_level")]
    + [(name, np.float64) for name in ("ux", "uy", "due_s", "error_nmi", "stretch", "filed_start_s", "speed_kt")]
    + [(name, np.bool_) for name in ("is_locked", "may_keep", "may_turn")],
    align=True,
)
"""What is given. `due_s` is the filed arrival; `error_nmi` and `stretch` bound the plane's errors on its route.

Only a plain aircraft has `speed_kt`.
"""

MOST_NAMED = 8
RESULT = np.dtype(
    [(name, np.float64) for name in ("start_s", "until_s", "low_level", "high_level", "cost")]
    + [(name, np.float64) for name in ("x", "y", "vx", "vy", "stray_nmi", "reach_nmi")]
    + [(name, np.int32) for name in ("status", "points", "expanded", "generated")]
    + [("in_the_way", np.int32, MOST_NAMED), ("zone_in_the_way", np.int32), ("closed_in", np.int32)]
    + [("closed_in_by", np.int32), ("starts_near", np.int32)]
    + [("gave_up", np.bool_), ("is_current", np.bool_)],
    align=True,
)
"""What planning found. The first four bound when and at which levels the aircraft can fly, whatever its route.

From `x` to `reach_nmi` is its corridor: see `search.corridors`.
"""
KEPT, REROUTED, NO_ROUTE = range(3)


class Fleet(NamedTuple):
    flights: Records
    points: Floats
    """The given routes, end to end."""
    levels: Floats
    results: Records
    found: Floats
    """[aircraft, point]: the routes that were found."""
    order: Ints
    """The aircraft in the order of planning."""


_COUNT, _POINTS, _ROUTE_ROOM, _HEADER = range(4)
_FLIGHT_WORDS, _RESULT_WORDS = FLIGHT.itemsize // 8, RESULT.itemsize // 8


def store_for(numbers: int, count: int, max_waypoints: int) -> Floats:
    """One array for a whole fleet: numpy takes as long to make an array as a kernel takes to keep a route."""
    return np.zeros(_HEADER + 3 * numbers + count * (_FLIGHT_WORDS + _RESULT_WORDS + 4 * max_waypoints + 9))


@inlined
def lay_out_store(store: Floats, numbers: int, count: int, max_waypoints: int) -> None:
    """Points, and knots with their room, each take two or more of the numbers that the fleet is read from."""
    store[_COUNT], store[_POINTS], store[_ROUTE_ROOM] = count, numbers // 2, max_waypoints + 2


@inlined
def fleet_in(store: Floats) -> Fleet:
    count, points, room = int(store[_COUNT]), int(store[_POINTS]), int(store[_ROUTE_ROOM])
    flights_end = _HEADER + count * _FLIGHT_WORDS
    results_end = flights_end + count * _RESULT_WORDS
    points_end = results_end + 4 * points
    levels_end = points_end + 2 * points
    found_end = levels_end + 4 * room * count
    return Fleet(
        store[_HEADER:flights_end].view(FLIGHT),
        store[results_end:points_end].reshape(points, 4),
        store[points_end:levels_end].reshape(points, 2),
        store[flights_end:results_end].view(RESULT),
        store[levels_end:found_end].reshape(count, room, 4),
        store[found_end : found_end + count].view(np.int64),
    )


class Path(NamedTuple):
    route: Floats
    levels: Floats


@inlined
def as_given(fleet: Fleet, i: int) -> Path:
    flight = fleet.flights[i]
    route = fleet.points[flight["first_point"] : flight["last_point"]]
    return Path(route, fleet.levels[flight["first_level"] : flight["last_level"]])


@inlined
def as_planned(fleet: Fleet, i: int) -> Path:
    result, given = fleet.results[i], as_given(fleet, i)
    return Path(fleet.found[i][: result["points"]], given.levels) if result["status"] == REROUTED else given


@jitable
def bound_flights(fleet: Fleet, max_delay_s: float) -> None:
    for i in range(len(fleet.flights)):
        result, (route, levels) = fleet.results[i], as_given(fleet, i)
        result["start_s"] = route[0, T]
        # Real turns can make an aircraft late, by less than this.
        result["until_s"] = max(route[-1, T], fleet.flights[i]["due_s"] + max_delay_s) + 300
        result["low_level"] = result["high_level"] = levels[0, LEVEL]
        for k in range(1, len(levels)):
            result["low_level"] = min(result["low_level"], levels[k, LEVEL])
            result["high_level"] = max(result["high_level"], levels[k, LEVEL])


@inlined
def may_meet(a: np.void, b: np.void | Records) -> Any:
    """For two results, or for one and an array of them."""
    together = (a["start_s"] < b["until_s"]) & (b["start_s"] < a["until_s"])
    together &= a["low_level"] - b["high_level"] < VERTICAL_SEPARATION_LEVELS
    return together & (b["low_level"] - a["high_level"] < VERTICAL_SEPARATION_LEVELS)


@inlined
def flight_of(fleet: Fleet, i: int, limits: Limits, exit_crossings: int) -> Flight:
    route = as_given(fleet, i).route
    latest_s = fleet.flights[i]["due_s"] + limits.max_delay_s - route[0, T]
    return Flight(route[0, SPEED], route[-1, X], route[-1, Y], exit_crossings, latest_s)


@inlined
def start_of(fleet: Fleet, i: int, crossings: int) -> Stance:
    route, ux, uy = as_given(fleet, i).route, fleet.flights[i]["ux"], fleet.flights[i]["uy"]
    return Stance(route[0, X], route[0, Y], ux, uy, 0.0, 0, FAR_NMI, crossings, at_start(ux, uy, 0.0))


@jitable
def pose(
    fleet: Fleet, i: int, avoid: Ints, airspace: Airspace, limits: Limits, flown: Flown | None, room: Room
) -> tuple[Problem, Stance, bool]:
    """(aircraft `i`'s problem, its start, whether the traffic had room)."""
    own, (route, levels) = fleet.results[i], as_given(fleet, i)
    epoch_s, horizon_s = own["start_s"], own["until_s"] - own["start_s"]
    traffic, flown_legs = Traffic(room.legs, 0), 0
    for k in range(len(avoid)):
        other = avoid[k]
        if other != i and may_meet(own, fleet.results[other]):
            a, b = fleet.flights[i], fleet.flights[other]
            radius_nmi = limits.separation_nmi * (1 + min(a["stretch"], b["stretch"])) + a["error_nmi"] + b["error_nmi"]
            meeting = Meeting(other, radius_nmi, epoch_s, horizon_s, 0.0, limits.curvature)
            path = as_planned(fleet, other)
            traffic = add_aircraft(traffic, path.route, path.levels, levels, meeting)
            flown_legs = _add_as_flown(flown, flown_legs, fleet, levels, meeting)
    had_room = _finish_flown(flown, flown_legs) & (traffic.count <= room.legs.shape[1])

    flight = flight_of(fleet, i, limits, outlines_around(airspace, route[-1, X], route[-1, Y]))
    start = start_of(fleet, i, outlines_around(airspace, route[0, X], route[0, Y]))
    no_fly = close_zones(airspace, levels, epoch_s, horizon_s, room.closures)
    return Problem(limits, flight, traffic, no_fly, airspace.boundary, airspace.boundary.shape[1]), start, had_room


@inlined
def _add_as_flown(flown: Flown | None, count: int, fleet: Fleet, own_levels: Floats, meeting: Meeting) -> int:
    if flown is None:
        return 0
    other, radius_nmi, epoch_s, horizon_s, _, curvature = meeting
    flight, path = fleet.flights[other], as_planned(fleet, other)
    points = fly_route(path.route, flight["ux"], flight["uy"], flown.acceleration, curvature, flown.track)
    wider = Meeting(other, radius_nmi + TRACKING_ERROR_NMI, epoch_s, horizon_s, LEVEL_LAG_S, curvature)
    traffic, last, before = Traffic(flown.legs, count), flown.track[points - 1], flown.track[max(points - 2, 0)]
    # A slow aircraft is still there after it should have left.
    share = flown.speed_error * (last[T] - flown.track[0, T]) / max(last[T] - before[T], 1e-9)
    for column in (T, X, Y):
        last[column] += (last[column] - before[column]) * share
    return add_aircraft(traffic, flown.track[:points], path.levels, own_levels, wider).count


@inlined
def _finish_flown(flown: Flown | None, count: int) -> bool:
    if flown is None:
        return True
    flown.leg_count[0] = count
    return bool(count <= flown.legs.shape[1])


@inlined
def write_route(route: Floats, point: int, t: float, x: float, y: float, speed: float) -> bool:
    """Set one point of a route, and return whether that changed it."""
    changed = route[point, T] != t or route[point, X] != x or route[point, Y] != y
    route[point, T], route[point, X], route[point, Y], route[point, SPEED] = t, x, y, speed
    return bool(changed)


@inlined
def fly_fleet(store: Floats, acceleration: float, curvature: float, tracks: Floats, first: Ints) -> int:
    """Every aircraft's track with real turns, end to end; aircraft `i`'s begins at `first[i]`. Returns their rows."""
    fleet, first[0] = fleet_in(store), 0
    for i in range(len(fleet.flights)):
        route, ux, uy = as_planned(fleet, i).route, fleet.flights[i]["ux"], fleet.flights[i]["uy"]
        first[i + 1] = first[i] + fly_route(route, ux, uy, acceleration, curvature, tracks[first[i] :])
    return int(first[len(fleet.flights)])
