"""The paper's search as it is printed, compiled but not tuned: Algorithms 1, 2, 5 and 6.

It shares no code with the planner. It serves a planar sector and one flight level, with everybody starting at 0 s.
Its kernel calls nothing in another file, so numba's own cache notices every edit to it.
Where the paper casts shadows over cells, it tests polygons' edges, so that its routes can be held against ours.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from sspp._compiler import jitable, kernel
from sspp.geometry.grid import shape_of
from sspp.model import BOUNDARY_SLACK_NMI, Aircraft, RoutePoint, Scenario
from sspp.model.arrays import Floats, Ints, Records

_NODE = np.dtype(
    [("g_s", np.float64), ("f_s", np.float64)] + [(name, np.int64) for name in ("point", "parent", "depth", "rank")]
)
_NONE, _CLOSED = -1, -2


class Problem(NamedTuple):
    points: Floats
    """The cells' centres, then the exit, then the start."""
    outside: Ints
    """1 for a point outside the sector, whose leg may cross the boundary once."""
    boundary: Floats
    walls: Floats
    """The edges of the sector and of its no-fly zones: x1, y1, x2, y2."""
    traffic: Floats
    """Other aircraft's legs: start time, end time, x, y, vx, vy."""
    speed_nmi_s: float
    separation_nmi: float
    max_delay_s: float
    min_turn_cosine: float
    min_leg_nmi: float
    max_waypoints: int


class Room(NamedTuple):
    """What a search works in, as a kernel cannot allocate."""

    node_of: Ints
    """By point, or for the edge search by pair of points."""
    nodes: Records
    heap: Ints
    """The open nodes, by f and then by age. Each knows its `rank` in it."""
    found: Ints


class Airspace:
    """A scenario's grid and edges, which every search in it shares."""

    def __init__(self, scenario: Scenario, cell_nmi: float) -> None:
        area = shape_of(scenario.sector)
        closed = shapely.union_all([shape_of(zone) for zone in scenario.zones])
        west, south, east, north = shapely.bounds(area).tolist()
        x, y = np.meshgrid(*(np.arange(a + cell_nmi / 2, b, cell_nmi) for a, b in ((west, east), (south, north))))
        usable = shapely.contains_xy(area, x, y) & ~shapely.contains_xy(closed, x, y)
        self._cells = np.column_stack([x[usable], y[usable]])
        self._area = shapely.buffer(area, BOUNDARY_SLACK_NMI, join_style="mitre")
        self._boundary, self._walls = _edges(self._area), _edges(closed)
        self._rules = scenario.rules

    def room(self, by_edge: bool) -> Room:
        points = len(self._cells) + 2
        most = points * points if by_edge else points
        return Room(
            np.empty(most, np.int32), np.empty(most, _NODE), np.empty(most, np.int64), np.empty(points, np.int64)
        )

    def problem(self, aircraft: Aircraft, others: Iterable[Sequence[RoutePoint]]) -> Problem:
        ends = np.array([(point.x, point.y) for point in (aircraft.route[-1], aircraft.route[0])])
        outside = np.zeros(len(self._cells) + 2, np.int64)
        outside[-2:] = ~shapely.contains_xy(self._area, ends[:, 0], ends[:, 1])
        legs = [
            (a.t, b.t, a.x, a.y, (b.x - a.x) / (b.t - a.t), (b.y - a.y) / (b.t - a.t))
            for route in others
            for a, b in pairwise(route)
        ]
        rules = self._rules
        return Problem(
            np.vstack([self._cells, ends]),
            outside,
            self._boundary,
            self._walls,
            np.array(legs, np.float64).reshape(-1, 6),
            aircraft.speed_kt / 3600,
            float(rules.separation_nmi),
            float(rules.max_delay_s),
            math.cos(math.radians(rules.max_turn_deg)),
            float(rules.min_leg_nmi),
            rules.max_waypoints,
        )


def _edges(area: shapely.Geometry) -> Floats:
    outlines = shapely.get_rings(shapely.get_parts(area))
    return np.array([(*a, *b) for outline in outlines for a, b in pairwise(outline.coords)], np.float64).reshape(-1, 4)


@jitable
def _distance_nmi(points: Floats, a: int, b: int) -> float:
    return math.sqrt((points[b, 0] - points[a, 0]) ** 2 + (points[b, 1] - points[a, 1]) ** 2)


@jitable
def _crossings(edges: Floats, x: float, y: float, dx: float, dy: float) -> int:
    crossed = 0
    for i in range(len(edges)):
        ax, ay, bx, by = edges[i, 0] - x, edges[i, 1] - y, edges[i, 2] - x, edges[i, 3] - y
        if (dx * ay - dy * ax > 0) != (dx * by - dy * bx > 0):
            from_start = ax * by - ay * bx
            from_end = (ax - dx) * (by - dy) - (ay - dy) * (bx - dx)
            crossed += (from_start > 0) != (from_end > 0)
    return crossed


@jitable
def _conflicts(traffic: Floats, x: float, y: float, vx: float, vy: float, t0: float, t1: float, nmi: float) -> bool:
    """Algorithm 2, with equations 1 and 4."""
    for i in range(len(traffic)):
        begin, end = max(t0, traffic[i, 0]), min(t1, traffic[i, 1])
        if begin > end:
            continue
        px = x + vx * (begin - t0) - traffic[i, 2] - traffic[i, 4] * (begin - traffic[i, 0])
        py = y + vy * (begin - t0) - traffic[i, 3] - traffic[i, 5] * (begin - traffic[i, 0])
        wx, wy = vx - traffic[i, 4], vy - traffic[i, 5]
        closing = wx * wx + wy * wy
        t = min(max(-(px * wx + py * wy) / closing, 0.0), end - begin) if closing > 0 else 0.0
        if (px + wx * t) ** 2 + (py + wy * t) ** 2 < nmi * nmi:
            return True
    return False


@jitable
def _solution_space(problem: Problem, here: int, g_s: float, ux: float, uy: float, found: Ints) -> int:
    """Algorithm 1. It fills `found` with the points that can come next, and returns how many."""
    points, speed, outside = problem.points, problem.speed_nmi_s, problem.outside
    goal, start = len(points) - 2, len(points) - 1
    x, y = points[here, 0], points[here, 1]
    remaining_nmi = _distance_nmi(points, start, goal) + (problem.max_delay_s - g_s) * speed
    size = 0
    for there in range(goal + 1):
        dx, dy = points[there, 0] - x, points[there, 1] - y
        leg_nmi = math.sqrt(dx * dx + dy * dy)
        if (
            leg_nmi > 0
            and leg_nmi >= problem.min_leg_nmi - 1e-9
            and dx * ux + dy * uy >= problem.min_turn_cosine * leg_nmi - 1e-9
            and leg_nmi + _distance_nmi(points, there, goal) <= remaining_nmi
            and _crossings(problem.boundary, x, y, dx, dy) <= outside[here] + outside[there]
            and _crossings(problem.walls, x, y, dx, dy) == 0
        ):
            leg_s = leg_nmi / speed
            if not _conflicts(problem.traffic, x, y, dx / leg_s, dy / leg_s, g_s, g_s + leg_s, problem.separation_nmi):
                found[size] = there
                size += 1
    return size


@jitable
def _comes_before(nodes: Records, a: int, b: int) -> bool:
    return bool(nodes[a]["f_s"] < nodes[b]["f_s"] or (nodes[a]["f_s"] == nodes[b]["f_s"] and a < b))


@jitable
def _rise(room: Room, node: int, rank: int) -> None:
    nodes, heap = room.nodes, room.heap
    while rank > 0 and _comes_before(nodes, node, heap[(rank - 1) // 2]):
        heap[rank] = heap[(rank - 1) // 2]
        nodes[heap[rank]]["rank"], rank = rank, (rank - 1) // 2
    heap[rank], nodes[node]["rank"] = node, rank


@jitable
def _close_cheapest(room: Room, left: int) -> int:
    """`left` is how many stay open."""
    nodes, heap = room.nodes, room.heap
    cheapest, rank = int(heap[0]), 0
    while 2 * rank + 1 < left:
        below = 2 * rank + 1
        below += below + 1 < left and _comes_before(nodes, heap[below + 1], heap[below])
        heap[rank] = heap[below]
        nodes[heap[rank]]["rank"], rank = rank, below
    _rise(room, heap[left], rank)
    nodes[cheapest]["rank"] = _CLOSED
    return cheapest


@kernel
def baseline_delay_s(problem: Problem, by_edge: bool, room: Room) -> float:
    """Algorithm 5, or 6 if `by_edge`: the delay of the route that it finds, or infinity."""
    points, speed, nodes = problem.points, problem.speed_nmi_s, room.nodes
    size, goal, start = len(points), len(points) - 2, len(points) - 1
    room.node_of.fill(_NONE)
    direct_s, root = _distance_nmi(points, start, goal) / speed, nodes[0]
    root["point"], root["depth"], root["g_s"], root["f_s"], room.heap[0] = start, 0, 0.0, direct_s, 0
    count = waiting = 1
    while waiting:
        waiting -= 1
        number = _close_cheapest(room, waiting)
        node = nodes[number]
        here = node["point"]
        if here == goal:
            return float(node["g_s"] - direct_s)
        if node["depth"] > problem.max_waypoints:
            continue
        a, b = (nodes[node["parent"]]["point"], here) if number else (start, goal)
        length_nmi = _distance_nmi(points, a, b)
        ux, uy = (points[b, 0] - points[a, 0]) / length_nmi, (points[b, 1] - points[a, 1]) / length_nmi
        for there in room.found[: _solution_space(problem, here, node["g_s"], ux, uy, room.found)]:
            key, g_s = (
                here * size + there if by_edge else there,
                node["g_s"] + _distance_nmi(points, here, there) / speed,
            )
            if room.node_of[key] == _NONE:
                room.node_of[key], new = count, nodes[count]
                new["point"], new["g_s"], new["rank"] = there, math.inf, waiting
                count, waiting = count + 1, waiting + 1
            child = nodes[room.node_of[key]]
            if child["rank"] != _CLOSED and g_s < child["g_s"]:
                child["parent"], child["depth"], child["g_s"] = number, node["depth"] + 1, g_s
                child["f_s"] = g_s + _distance_nmi(points, there, goal) / speed
                _rise(room, room.node_of[key], child["rank"])
    return math.inf
