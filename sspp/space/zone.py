"""Conflict detection by conflict zones: the paper's Algorithm 4.

From a stance, each traffic leg has a zone: the places where an aircraft that holds a heading would be too close to
it. The zones' front curves are mapped to the grid as obstacles, and one shadowcast finds the cells in reach.

In the paper a conflict can slip between two sampled headings. Here a sample stands for every heading within half
a step: the disc of separation grows with the distance flown, by as much as those headings can stray. A leg must
end short of every front on its own sample, which also covers fronts in the stance's own cell or off the grid.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sspp._jit import inlined, jitable
from sspp._pinning import Pinned
from sspp.geometry.grid import Grid
from sspp.geometry.legs import Leg
from sspp.geometry.shadowcasting import View, shadowcast
from sspp.model.arrays import Flags, Floats, Ints
from sspp.space import problem as detector
from sspp.space.problem import FAR_NMI, OFF_GRID, Problem, Stance
from sspp.space.traffic import FROM_S, RADIUS, UNTIL_S, VX, VY, X, Y

_SIN, _COS, FRONT_S = range(3)


@dataclass(frozen=True, eq=False)
class ZoneDetector(Pinned):
    west_nmi: float
    south_nmi: float
    cell_nmi: float
    row: Ints
    column: Ints
    headings: Floats
    """For each sampled heading, its sine, its cosine and how long it can be held."""
    front_leg: Ints
    """For each sampled heading, the traffic leg whose front comes first, or -1."""
    blocked: Flags
    visible: Flags
    slopes: Floats

    @classmethod
    def over(cls, grid: Grid, heading_step_deg: float) -> "ZoneDetector":
        angles = np.linspace(0, 2 * math.pi, math.ceil(360 / heading_step_deg - 1e-9), endpoint=False)
        headings = np.array([np.sin(angles), np.cos(angles), np.zeros_like(angles)])
        blocked, visible = np.zeros((2, grid.rows, grid.columns), np.bool_)
        slopes = np.empty((2, 2 * max(grid.rows, grid.columns) + 4, 2))
        place = grid.west_nmi, grid.south_nmi, grid.cell_nmi, grid.row, grid.column
        return cls(*place, headings, np.empty(len(angles), np.int64), blocked, visible, slopes)


class Intruder(NamedTuple):
    """A traffic leg seen from a stance: propagated back or on to the stance's time, which is 0 here."""

    x: float
    y: float
    vx: float
    vy: float
    from_s: float
    until_s: float
    radius_nmi: float


@inlined
def intruder_from(legs: Floats, i: int, x: float, y: float, t: float, horizon_s: float) -> Intruder:
    px, py = legs[X, i] + legs[VX, i] * t - x, legs[Y, i] + legs[VY, i] * t - y
    from_s, until_s = max(legs[FROM_S, i] - t, 0.0), min(legs[UNTIL_S, i] - t, horizon_s)
    return Intruder(px, py, legs[VX, i], legs[VY, i], from_s, until_s, legs[RADIUS, i])


@inlined
def conflict_duration(other: Intruder, vx: float, vy: float, growth: float) -> tuple[float, float]:
    """When an aircraft with this velocity is within radius + growth * t of the intruder. Reversed if never."""
    wx, wy = other.vx - vx, other.vy - vy
    a = wx * wx + wy * wy - growth * growth
    a = a if abs(a) > 1e-15 else -1e-15
    b = other.x * wx + other.y * wy - other.radius_nmi * growth
    c = other.x * other.x + other.y * other.y - other.radius_nmi * other.radius_nmi
    discriminant = b * b - a * c
    root, per_a = math.sqrt(max(discriminant, 0.0)), 1 / a
    # A disc that grows faster than the two move apart never lets go once it has caught up.
    first_s, last_s = (-b - root) * per_a, (-b + root) * per_a
    first_s, last_s = first_s if (discriminant >= 0) | (a < 0) else math.inf, last_s if a > 0 else math.inf
    first_s = -math.inf if c < 0 else first_s
    return max(first_s, other.from_s), min(last_s, other.until_s)


@jitable
def heading_ranges(other: Intruder, speed: float, growth: float) -> tuple[float, float, float, float]:
    """The headings in the velocity obstacle, as two (first, last) pairs of radians. An unused pair is reversed."""
    radius, range2 = other.radius_nmi + growth * other.until_s, other.x * other.x + other.y * other.y
    if range2 <= radius * radius:
        return 0.0, 2 * math.pi, 1.0, 0.0
    # The obstacle is a wedge, and each side of it leaves an arc of the velocity circle. Both arcs must hold.
    bearing, half_angle = math.atan2(other.x, other.y), math.asin(radius / math.sqrt(range2))
    middle, half = _arc_inside(other, speed, bearing - half_angle + math.pi / 2)
    other_middle, other_half = _arc_inside(other, speed, bearing + half_angle - math.pi / 2)
    other_middle = middle + (other_middle - middle) % (2 * math.pi)
    first, last = middle - half, middle + half
    wrapped = other_middle - 2 * math.pi
    return (
        max(first, other_middle - other_half),
        min(last, other_middle + other_half),
        max(first, wrapped - other_half),
        min(last, wrapped + other_half),
    )


@inlined
def _arc_inside(other: Intruder, speed: float, normal: float) -> tuple[float, float]:
    """(middle, half width) of the headings whose velocity relative to the intruder has a part along `normal`."""
    share = (other.vx * math.sin(normal) + other.vy * math.cos(normal)) / speed
    return normal, (math.acos(max(share, -1.0)) if share <= 1 else -1.0)


@inlined
def _step(zones: ZoneDetector) -> float:
    return 2 * math.pi / len(zones.front_leg)


@inlined
def _sample_of(zones: ZoneDetector, leg: Leg) -> int:
    return math.floor(math.atan2(leg.x1 - leg.x0, leg.y1 - leg.y0) / _step(zones) + 0.5) % len(zones.front_leg)


@inlined
def view_of(zones: ZoneDetector, problem: Problem, stance: Stance) -> View:
    x, y = (stance.x - zones.west_nmi) / zones.cell_nmi, (stance.y - zones.south_nmi) / zones.cell_nmi
    return View(x, y, math.atan2(stance.ux, stance.uy), math.acos(max(problem.limits.cos_max_turn, -1.0)) + 1e-7)


@inlined
def _shadow_step_s(zones: ZoneDetector, problem: Problem) -> float:
    return zones.cell_nmi / 2 / problem.flight.speed


@inlined
def _shadow_time_s(zones: ZoneDetector, problem: Problem, g_s: float) -> float:
    """Shadows are only as fine as a cell, so they are drawn anew for each half of a cell flown."""
    return math.floor(g_s / _shadow_step_s(zones, problem) + 0.5) * _shadow_step_s(zones, problem)


@detector.caution_nmi.register(ZoneDetector)
def _unbounded(zones: ZoneDetector) -> float:
    """A far front can hide another, and so change what is drawn near."""
    return FAR_NMI


@detector.look.register(ZoneDetector)
def _look(zones: ZoneDetector, problem: Problem, stance: Stance) -> None:
    view, step = view_of(zones, problem, stance), _step(zones)
    first, last = (
        math.floor((view.heading - view.half_angle) / step),
        math.ceil((view.heading + view.half_angle) / step),
    )
    last = min(last, first + len(zones.front_leg) - 1)
    _find_fronts(zones, problem, stance, first, last)
    _map_fronts(zones, view, problem.flight.speed / zones.cell_nmi, first, last)
    shadowcast(zones.blocked, view, zones.visible, zones.slopes)


@jitable
def _find_fronts(zones: ZoneDetector, problem: Problem, stance: Stance, first: int, last: int) -> None:
    """For samples `first` to `last`, the nearest front. A front behind it casts no shadow that matters."""
    count, step, speed = len(zones.front_leg), _step(zones), problem.flight.speed
    growth, t = speed * step / 2, _shadow_time_s(zones, problem, stance.g_s)
    horizon_s = _across_s(zones, view_of(zones, problem, stance), speed)
    for k in range(count):
        zones.headings[FRONT_S, k], zones.front_leg[k] = FAR_NMI, -1
    for i in range(problem.traffic.count):
        other = intruder_from(problem.traffic.legs, i, stance.x, stance.y, t, horizon_s)
        if other.from_s > other.until_s:
            continue
        ranges = heading_ranges(other, speed, growth)
        for pair in range(2):
            low, high = math.ceil(ranges[2 * pair] / step - 1e-6), math.floor(ranges[2 * pair + 1] / step + 1e-6)
            turns = (last - low) // count * count
            for shift in (turns, turns - count):
                _sweep(zones, other, i, speed, growth, max(low + shift, first), min(high + shift, last))


@inlined
def _across_s(zones: ZoneDetector, view: View, speed: float) -> float:
    """The time to fly to the grid's farthest corner."""
    rows, columns = zones.blocked.shape
    return math.sqrt(max(view.x, columns - view.x) ** 2 + max(view.y, rows - view.y) ** 2) * zones.cell_nmi / speed


@inlined
def _sweep(zones: ZoneDetector, other: Intruder, leg: int, speed: float, growth: float, first: int, last: int) -> None:
    count = len(zones.front_leg)
    while first <= last:
        # In runs that do not pass north, so that the loop vectorises.
        start = first % count
        run = min(last - first + 1, count - start)
        for offset in range(run):
            k = np.uint64(start + offset)
            vx, vy = speed * zones.headings[_SIN, k], speed * zones.headings[_COS, k]
            first_s, last_s = conflict_duration(other, vx, vy, growth)
            first_s, front_s = first_s if first_s <= last_s else math.inf, zones.headings[FRONT_S, k]
            zones.front_leg[k] += (leg - zones.front_leg[k]) * (first_s < front_s)
            zones.headings[FRONT_S, k] = min(front_s, first_s)
        first += run


@jitable
def _map_fronts(zones: ZoneDetector, view: View, cells_per_s: float, first: int, last: int) -> None:
    """Block the cells under each front curve, drawing a line between the samples of one zone."""
    rows, columns = zones.blocked.shape
    for row in range(rows):
        for column in range(columns):
            zones.blocked[row, column] = False
    last_x, last_y, last_leg = 0.0, 0.0, -1
    k = first % len(zones.front_leg)
    for _ in range(first, last + 1):
        leg = zones.front_leg[k]
        if leg >= 0:
            reach = zones.headings[FRONT_S, k] * cells_per_s
            x, y = view.x + zones.headings[_SIN, k] * reach, view.y + zones.headings[_COS, k] * reach
            points = int(max(abs(x - last_x), abs(y - last_y))) + 1 if leg == last_leg else 1
            dx, dy = ((last_x - x) / points, (last_y - y) / points) if points > 1 else (0.0, 0.0)
            for back in range(points):
                at_x, at_y = x + dx * back, y + dy * back
                if 0 <= at_x < columns and 0 <= at_y < rows:
                    zones.blocked[int(at_y), int(at_x)] = True
            last_x, last_y = x, y
        last_leg = leg
        k = k + 1 if k + 1 < len(zones.front_leg) else 0


@detector.conflict.register(ZoneDetector)
def _conflict(zones: ZoneDetector, problem: Problem, leg: Leg, cell: int) -> tuple[int, float]:
    sample = _sample_of(zones, leg)
    if cell != OFF_GRID and not zones.visible[zones.row[cell], zones.column[cell]]:
        caster = _shadow_caster(zones, problem, leg, sample)
        if caster >= 0:
            return caster, (_shadow_time_s(zones, problem, leg.t0) + _shadow_step_s(zones, problem) / 2 - leg.t0)
    return _front_on(zones, problem, leg, sample), 0.0


@jitable
def _front_on(zones: ZoneDetector, problem: Problem, leg: Leg, sample: int) -> int:
    """The first traffic leg whose zone the leg reaches on its own sampled heading."""
    duration_s = max(leg.t1 - leg.t0, 1e-12)
    speed = math.sqrt((leg.x1 - leg.x0) ** 2 + (leg.y1 - leg.y0) ** 2) / duration_s
    vx, vy = speed * zones.headings[_SIN, sample], speed * zones.headings[_COS, sample]
    count, growth = problem.traffic.count, speed * _step(zones) / 2
    first = count
    for i in range(count):  # with no early exit, so that it vectorises
        other = intruder_from(problem.traffic.legs, i, leg.x0, leg.y0, leg.t0, duration_s)
        first_s, last_s = conflict_duration(other, vx, vy, growth)
        first = min(first, i if first_s <= last_s else count)
    return first if first < count else -1


@jitable
def _shadow_caster(zones: ZoneDetector, problem: Problem, leg: Leg, sample: int) -> int:
    """The leg passes through a cell that a front touches: blame the nearest front on either side of it."""
    count = len(zones.front_leg)
    within_s = leg.t1 - leg.t0 + zones.cell_nmi / problem.flight.speed
    left = right = sample
    for _ in range(count // 2 + 1):
        for k in (left, right):
            if zones.headings[FRONT_S, k] <= within_s:
                return int(zones.front_leg[k])
        left, right = (left - 1 if left else count - 1), (right + 1 if right + 1 < count else 0)
    return -1
