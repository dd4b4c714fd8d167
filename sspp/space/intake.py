"""Take up a fleet from one stream of numbers, since that is the quickest way out of Python.

Each aircraft is its number of points, its number of level knots, whether it is locked and its filed start. Then:

- with no knots, it is plain: its speed in knots and its level, then x and y for each point;
- else (ux, uy) and `due_s`, then t, x, y and knots for each point, then t and the level for each knot.
"""

import math

from sspp._jit import double_at, inlined, kernel
from sspp.geometry.turns import SPEED, T, X, Y
from sspp.model.arrays import Floats, Ints, Records
from sspp.model.limits import TOLERANCE
from sspp.space.fleet import Fleet, fleet_in, lay_out_store
from sspp.space.traffic import LEVEL

_ROOM_FOR_A_LEVEL_CHANGE = 2


@kernel
def take_up(numbers: bytes, count: int, max_waypoints: int, may_turn: bool, store: Floats) -> int:
    """Fill a store of zeros, with the aircraft in arrival order. Returns how many are locked."""
    lay_out_store(store, len(numbers) // 8, count, max_waypoints)
    fleet, at, point, knot, locked = fleet_in(store), 0, 0, 0, 0
    for i in range(count):
        flight, points, knots = fleet.flights[i], int(double_at(numbers, at)), int(double_at(numbers, at + 1))
        flight["first_point"], flight["last_point"] = point, point + points
        flight["first_level"], flight["last_level"] = knot, knot + max(knots, 1)
        flight["is_locked"], flight["filed_start_s"] = double_at(numbers, at + 2) != 0, double_at(numbers, at + 3)
        flight["may_keep"], flight["may_turn"] = True, may_turn
        at = _read_timed(fleet, i, numbers, at + 4) if knots else _read_plain(fleet, i, numbers, at + 4)
        point, knot = flight["last_point"], flight["last_level"] + _ROOM_FOR_A_LEVEL_CHANGE
        fleet.order[i], locked = i, locked + int(flight["is_locked"])
    _sort_by_arrival(fleet.order, fleet.flights)
    return locked


@inlined
def _read_plain(fleet: Fleet, i: int, numbers: bytes, at: int) -> int:
    """Timed exactly as `geometry.trajectory.filed` does it."""
    flight, points, speed_kt = fleet.flights[i], fleet.points, double_at(numbers, at)
    t, first = flight["filed_start_s"], flight["first_point"]
    fleet.levels[flight["first_level"], T], fleet.levels[flight["first_level"], LEVEL] = t, double_at(numbers, at + 1)
    flight["speed_kt"], flight["uy"], has_heading = speed_kt, 1.0, False
    for k in range(first, flight["last_point"]):
        at += 2
        x, y = double_at(numbers, at), double_at(numbers, at + 1)
        if k > first:
            dx, dy = x - points[k - 1, X], y - points[k - 1, Y]
            length_nmi = math.sqrt(dx * dx + dy * dy)
            t += length_nmi / speed_kt * 3600
            if length_nmi > TOLERANCE and not has_heading:
                flight["ux"], flight["uy"], has_heading = dx / length_nmi, dy / length_nmi, True
        points[k, T], points[k, X], points[k, Y], points[k, SPEED] = t, x, y, speed_kt / 3600
    flight["due_s"] = t
    return at + 2


@inlined
def _read_timed(fleet: Fleet, i: int, numbers: bytes, at: int) -> int:
    flight, points, levels = fleet.flights[i], fleet.points, fleet.levels
    flight["ux"], flight["uy"] = double_at(numbers, at), double_at(numbers, at + 1)
    flight["due_s"], at = double_at(numbers, at + 2), at + 3
    for k in range(flight["first_point"], flight["last_point"]):
        points[k, X], points[k, Y] = double_at(numbers, at + 1), double_at(numbers, at + 2)
        points[k, T], points[k, SPEED], at = double_at(numbers, at), double_at(numbers, at + 3) / 3600, at + 4
    for k in range(flight["first_level"], flight["last_level"]):
        levels[k, T], levels[k, LEVEL], at = double_at(numbers, at), double_at(numbers, at + 1), at + 2
    return at


@inlined
def _sort_by_arrival(order: Ints, flights: Records) -> None:
    """Shell's sort, since numba's own would allocate."""
    gap = len(order)
    while gap > 1:
        gap = gap // 3 + 1 if gap > 32 else 1
        for turn in range(gap, len(order)):
            i, hole = order[turn], turn
            while hole >= gap and _arrives_before(flights, i, order[hole - gap]):
                order[hole], hole = order[hole - gap], hole - gap
            order[hole] = i


@inlined
def _arrives_before(flights: Records, a: int, b: int) -> bool:
    """Locked aircraft first, then by start time, then as listed."""
    if flights[a]["is_locked"] != flights[b]["is_locked"]:
        return bool(flights[a]["is_locked"])
    start_s, other_s = flights[a]["filed_start_s"], flights[b]["filed_start_s"]
    return bool(start_s < other_s or (start_s == other_s and a < b))
