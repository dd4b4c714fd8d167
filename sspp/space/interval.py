"""Conflict detection by time intervals: the paper's Algorithm 3.

Each traffic leg is mapped once to the times at which its disc of separation touches each cell. A leg is refused
if it is in a cell at such a time. That is cautious by up to a cell's diagonal.
"""

import math
from dataclasses import dataclass

import numpy as np

from sspp._jit import inlined, jitable
from sspp._pinning import Pinned
from sspp.geometry.grid import Grid
from sspp.geometry.legs import Leg
from sspp.model.arrays import Floats, Ints, Records
from sspp.space import problem as detector
from sspp.space.distance import gap_to, motion_of
from sspp.space.problem import Problem
from sspp.space.traffic import FROM_S, RADIUS, UNTIL_S, VX, VY, X, Y

OCCUPATION = np.dtype([("from_s", np.float64), ("until_s", np.float64), ("leg", np.int32), ("next", np.int32)])
_DIAGONAL = 1.42
_RIM_CELLS = 3
"""The map runs this far past the grid, since real starts and exits lie a little outside the sector."""


@dataclass(frozen=True, eq=False)
class IntervalDetector(Pinned):
    west_nmi: float
    south_nmi: float
    cell_nmi: float
    first: Ints
    """[row, column]: the head of each cell's chain of occupations, or -1."""
    occupations: Records

    @classmethod
    def over(cls, grid: Grid, room: int) -> "IntervalDetector":
        rim_nmi = _RIM_CELLS * grid.cell_nmi
        first = np.empty((grid.rows + 2 * _RIM_CELLS, grid.columns + 2 * _RIM_CELLS), np.int64)
        return cls(grid.west_nmi - rim_nmi, grid.south_nmi - rim_nmi, grid.cell_nmi, first, np.empty(room, OCCUPATION))


@detector.caution_nmi.register(IntervalDetector)
def _diagonal(grid: IntervalDetector) -> float:
    return _DIAGONAL * grid.cell_nmi


@detector.prepare.register(IntervalDetector)
def _map_traffic(grid: IntervalDetector, problem: Problem) -> bool:
    for row in range(grid.first.shape[0]):
        for column in range(grid.first.shape[1]):
            grid.first[row, column] = -1
    count = 0
    for i in range(problem.traffic.count):
        count = _map_to_grid(grid, problem.traffic.legs, i, count)
    return count <= len(grid.occupations)


@jitable
def _map_to_grid(grid: IntervalDetector, legs: Floats, i: int, count: int) -> int:
    """Add traffic leg `i` to the cells that its disc sweeps. From here on, lengths are in cells."""
    x, y = (legs[X, i] - grid.west_nmi) / grid.cell_nmi, (legs[Y, i] - grid.south_nmi) / grid.cell_nmi
    vx, vy, radius = legs[VX, i] / grid.cell_nmi, legs[VY, i] / grid.cell_nmi, legs[RADIUS, i] / grid.cell_nmi
    from_s, until_s = legs[FROM_S, i], legs[UNTIL_S, i]
    first_row, last_row = _swept(y + vy * from_s, y + vy * until_s, radius, grid.first.shape[0])
    for row in range(first_row, last_row + 1):
        t0, t1 = _while_between(y, vy, row - radius, row + 1 + radius)
        t0, t1 = max(t0, from_s), min(t1, until_s)
        if t0 > t1:
            continue
        first_column, last_column = _swept(x + vx * t0, x + vx * t1, radius, grid.first.shape[1])
        for column in range(first_column, last_column + 1):
            touches_s, leaves_s = occupied_times(x - column, y - row, vx, vy, radius)
            touches_s, leaves_s = max(touches_s, from_s), min(leaves_s, until_s)
            if touches_s <= leaves_s:
                if count < len(grid.occupations):
                    occupation = grid.occupations[count]
                    occupation["from_s"], occupation["until_s"], occupation["leg"] = touches_s, leaves_s, i
                    occupation["next"], grid.first[row, column] = grid.first[row, column], count
                count += 1
    return count


@inlined
def _swept(a: float, b: float, radius: float, size: int) -> tuple[int, int]:
    return max(math.floor(min(a, b) - radius), 0), min(math.floor(max(a, b) + radius), size - 1)


@inlined
def _while_between(p: float, v: float, low: float, high: float) -> tuple[float, float]:
    if abs(v) < 1e-15:
        return (-math.inf, math.inf) if low <= p <= high else (math.inf, -math.inf)
    return min((low - p) / v, (high - p) / v), max((low - p) / v, (high - p) / v)


@inlined
def occupied_times(x: float, y: float, vx: float, vy: float, radius: float) -> tuple[float, float]:
    """When a disc at (x, y) + v t touches the unit square: from its corners and tangent points, as in Figure 5."""
    first_s, last_s = math.inf, -math.inf
    per_speed2 = 1 / (vx * vx + vy * vy + 1e-30)
    for corner in range(4):
        px, py = x - corner % 2, y - corner // 2
        across = px * vy - py * vx
        half2 = (radius * radius - across * across * per_speed2) * per_speed2
        if half2 >= 0:
            middle_s, half_s = -(px * vx + py * vy) * per_speed2, math.sqrt(half2)
            first_s, last_s = min(first_s, middle_s - half_s), max(last_s, middle_s + half_s)
    for p, v, q, w in ((x, vx, y, vy), (y, vy, x, vx)):
        if abs(v) >= 1e-15:
            for side in (-radius, 1 + radius):
                t = (side - p) / v
                if 0 <= q + w * t <= 1:
                    first_s, last_s = min(first_s, t), max(last_s, t)
    return first_s, last_s


@detector.conflict.register(IntervalDetector)
def _conflict(grid: IntervalDetector, problem: Problem, leg: Leg, cell: int) -> tuple[int, float]:
    """A leg can share a cell with a disc only within a cell's diagonal of it, so only that part is walked."""
    legs, own = problem.traffic.legs, motion_of(leg)
    for i in range(problem.traffic.count):
        near_nmi, (gap2, t) = legs[RADIUS, i] + _DIAGONAL * grid.cell_nmi, gap_to(legs, i, own)
        if gap2 < near_nmi * near_nmi:
            half_s = near_nmi / math.sqrt((own.vx - legs[VX, i]) ** 2 + (own.vy - legs[VY, i]) ** 2 + 1e-30)
            t0, t1 = max(t - half_s, leg.t0), min(t + half_s, leg.t1)
            part = Leg(own.x + own.vx * t0, own.y + own.vy * t0, t0, own.x + own.vx * t1, own.y + own.vy * t1, t1)
            overlap_s = _walk(grid, part, i)
            if overlap_s >= 0 or gap2 < legs[RADIUS, i] ** 2:  # the second covers what lies off the map
                return i, max(overlap_s, 0.0)
    return -1, 0.0


@inlined
def _walk(grid: IntervalDetector, leg: Leg, i: int) -> float:
    """Go through the cells under the leg. Returns the longest that traffic leg `i` stays in one they share, or -1."""
    x0, y0 = (leg.x0 - grid.west_nmi) / grid.cell_nmi, (leg.y0 - grid.south_nmi) / grid.cell_nmi
    x1, y1 = (leg.x1 - grid.west_nmi) / grid.cell_nmi, (leg.y1 - grid.south_nmi) / grid.cell_nmi
    column, step_x, next_x_s, every_x_s = _cell_borders(x0, x1, leg)
    row, step_y, next_y_s, every_y_s = _cell_borders(y0, y1, leg)
    enters_s, overlap_s = leg.t0, -1.0
    while enters_s < leg.t1:
        leaves_s = min(next_x_s, next_y_s, leg.t1)
        if 0 <= row < grid.first.shape[0] and 0 <= column < grid.first.shape[1]:
            k = grid.first[row, column]
            while k >= 0:
                occupation = grid.occupations[k]
                if (occupation["leg"] == i) & (occupation["from_s"] <= leaves_s):
                    overlap_s = max(overlap_s, occupation["until_s"] - enters_s)
                k = occupation["next"]
        # Through a corner, step both ways at once: the cells beside it are only touched.
        if next_x_s <= leaves_s + 1e-9:
            column, next_x_s = column + step_x, next_x_s + every_x_s
        if next_y_s <= leaves_s + 1e-9:
            row, next_y_s = row + step_y, next_y_s + every_y_s
        enters_s = leaves_s
    return overlap_s


@inlined
def _cell_borders(a: float, b: float, leg: Leg) -> tuple[int, int, float, float]:
    """Along one axis: (the first cell, the step to the next, when that comes, and how often after that)."""
    cell = math.floor(a)
    if abs(b - a) < 1e-12:
        return cell, 0, math.inf, math.inf
    every_s = (leg.t1 - leg.t0) / abs(b - a)
    return cell, (1 if b > a else -1), leg.t0 + (cell + 1 - a if b > a else a - cell) * every_s, every_s
