"""Conflict detection by time intervals: the paper's Algorithm 3.

Each traffic leg is mapped once to the times at which its disc of separation touches each cell. A leg is refused
if it is in a cell at such a time. That is cautious by up to a cell's diagonal.
"""

import math

import numpy as np

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.legs import Leg
from sspp.model.arrays import Records
from sspp.space.distance import gap_to, motion_of
from sspp.space.problem import NOBODY, Detector, NoRoomError

DIAGONAL = 1.42
RIM_CELLS = 3
"""The map runs this far past the grid, since real starts and exits lie a little outside the sector."""


@jitable
def map_traffic(grid: Detector, traffic: Records) -> None:
    spend(grid.first_occupation.size // 20)
    for row in range(grid.first_occupation.shape[0]):
        for column in range(grid.first_occupation.shape[1]):
            grid.first_occupation[row, column] = -1
    count = 0
    for i in range(len(traffic)):
        count = _map_to_grid(grid, traffic[i], i, count)


@inlined
def _in_cells(grid: Detector, x: float, y: float) -> tuple[float, float]:
    return (x - grid.west_nmi) / grid.cell_nmi + RIM_CELLS, (y - grid.south_nmi) / grid.cell_nmi + RIM_CELLS


@inlined
def _map_to_grid(grid: Detector, other: np.void, i: int, count: int) -> int:
    """Add traffic leg `i` to the cells that its disc sweeps. From here on, lengths are in cells."""
    (x, y), first = _in_cells(grid, other["x"], other["y"]), grid.first_occupation
    vx, vy, radius = other["vx"] / grid.cell_nmi, other["vy"] / grid.cell_nmi, other["radius_nmi"] / grid.cell_nmi
    from_s, until_s = other["from_s"], other["until_s"]
    first_row, last_row = _swept(y + vy * from_s, y + vy * until_s, radius, first.shape[0])
    for row in range(first_row, last_row + 1):
        t0, t1 = _while_between(y, vy, row - radius, row + 1 + radius)
        t0, t1 = max(t0, from_s), min(t1, until_s)
        if t0 > t1:
            continue
        first_column, last_column = _swept(x + vx * t0, x + vx * t1, radius, first.shape[1])
        for column in range(first_column, last_column + 1):
            spend(4)
            touches_s, leaves_s = occupied_times(x - column, y - row, vx, vy, radius)
            touches_s, leaves_s = max(touches_s, from_s), min(leaves_s, until_s)
            if touches_s <= leaves_s:
                if count == len(grid.occupations):
                    raise NoRoomError("occupations")
                occupation = grid.occupations[count]
                occupation["from_s"], occupation["until_s"], occupation["leg"] = touches_s, leaves_s, i
                occupation["next"], first[row, column] = first[row, column], count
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


@jitable
def interval_conflict(grid: Detector, traffic: Records, leg: Leg) -> tuple[int, float]:
    """(a traffic leg that shares a cell with this leg or NOBODY, for how many seconds of delay it is sure to).

    A leg can share a cell with a disc only within a cell's diagonal of it, so only that part is walked.
    """
    own = motion_of(leg)
    for i in range(len(traffic)):
        spend(2)
        near_nmi, (gap2, t) = traffic[i]["radius_nmi"] + DIAGONAL * grid.cell_nmi, gap_to(traffic[i], own)
        if gap2 < near_nmi * near_nmi:
            wx, wy = own.vx - traffic[i]["vx"], own.vy - traffic[i]["vy"]
            half_s = near_nmi / math.sqrt(wx * wx + wy * wy + 1e-30)
            t0, t1 = max(t - half_s, leg.t0), min(t + half_s, leg.t1)
            part = Leg(own.x + own.vx * t0, own.y + own.vy * t0, t0, own.x + own.vx * t1, own.y + own.vy * t1, t1)
            overlap_s = _walk(grid, part, i)
            if overlap_s >= 0:
                return i, overlap_s
    return NOBODY, 0.0


@inlined
def _walk(grid: Detector, leg: Leg, i: int) -> float:
    """Go through the cells under the leg. Returns the longest that traffic leg `i` stays in one they share, or -1."""
    (x0, y0), (x1, y1), first = _in_cells(grid, leg.x0, leg.y0), _in_cells(grid, leg.x1, leg.y1), grid.first_occupation
    column, step_x, next_x_s, every_x_s = _cell_borders(x0, x1, leg)
    row, step_y, next_y_s, every_y_s = _cell_borders(y0, y1, leg)
    enters_s, overlap_s = leg.t0, -1.0
    while enters_s < leg.t1:
        leaves_s = min(next_x_s, next_y_s, leg.t1)
        if 0 <= row < first.shape[0] and 0 <= column < first.shape[1]:
            k = first[row, column]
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
