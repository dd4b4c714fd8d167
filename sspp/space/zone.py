"""Conflict detection by conflict zones: the paper's Algorithm 4.

From a stance, each traffic leg has a zone: the places where an aircraft that holds a heading would be too close to
it. The zones' front curves are mapped to the grid as obstacles, and one shadowcast finds the cells in reach.

In the paper a conflict can slip between two sampled headings. Here a sample stands for every heading within half
a step: the disc of separation grows with the distance flown, by as much as those headings can stray. A leg must
end short of every front on its own sample, which also covers fronts in the stance's own cell or off the grid.
"""

import math
from typing import NamedTuple

import numpy as np

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.legs import Leg, direction
from sspp.geometry.shadowcasting import View, shadowcast
from sspp.geometry.wind import Flow, ground_speed
from sspp.model.wind import on_plane
from sspp.space.problem import FAR_NMI, NOBODY, Detector, Problem, Stance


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
def intruder_from(other: np.void, x: float, y: float, t: float, horizon_s: float) -> Intruder:
    px, py = other["x"] + other["vx"] * t - x, other["y"] + other["vy"] * t - y
    from_s, until_s = max(other["from_s"] - t, 0.0), min(other["until_s"] - t, horizon_s)
    return Intruder(px, py, other["vx"], other["vy"], from_s, until_s, other["radius_nmi"])


@inlined
def wind_at(problem: Problem, stance: Stance) -> Flow:
    """On the plane's own axes, halfway to the goal. Zones are drawn as if it were the same everywhere."""
    (east, north, convergence), task = problem.task.flow, problem.task
    return Flow(*on_plane(east, north, convergence, (stance.x + task.goal_x) / 2, (stance.y + task.goal_y) / 2), 0.0)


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
def track_ranges(other: Intruder, airspeed: float, wind: Flow, growth: float) -> tuple[float, float, float, float]:
    """The tracks in the velocity obstacle, as two (first, last) pairs of radians. An unused pair is reversed."""
    radius, range2 = other.radius_nmi + growth * other.until_s, other.x * other.x + other.y * other.y
    if range2 <= radius * radius:
        return 0.0, 2 * math.pi, 1.0, 0.0
    # The obstacle is a wedge, and each side of it leaves an arc of the airspeed's circle. Both arcs must hold.
    bearing, half_angle = math.atan2(other.x, other.y), math.asin(radius / math.sqrt(range2))
    middle, other_middle = bearing - half_angle + math.pi / 2, bearing + half_angle - math.pi / 2
    half, other_half = _half_arc(other, airspeed, wind, middle), _half_arc(other, airspeed, wind, other_middle)
    other_middle = middle + (other_middle - middle) % (2 * math.pi)
    first, last, wrapped = middle - half, middle + half, other_middle - 2 * math.pi
    return (
        _track(max(first, other_middle - other_half), airspeed, wind),
        _track(min(last, other_middle + other_half), airspeed, wind),
        _track(max(first, wrapped - other_half), airspeed, wind),
        _track(min(last, wrapped + other_half), airspeed, wind),
    )


@inlined
def _half_arc(other: Intruder, airspeed: float, wind: Flow, normal: float) -> float:
    """Of the headings about `normal` whose velocity relative to the intruder has a part along it. Negative if none."""
    share = ((other.vx - wind.east) * math.sin(normal) + (other.vy - wind.north) * math.cos(normal)) / airspeed
    return math.acos(max(share, -1.0)) if share <= 1 else -1.0


@inlined
def _track(heading: float, airspeed: float, wind: Flow) -> float:
    if wind.east == 0 and wind.north == 0:
        return heading
    sin, cos = math.sin(heading), math.cos(heading)
    return heading + math.atan2(wind.east * cos - wind.north * sin, airspeed + wind.east * sin + wind.north * cos)


@inlined
def _step(zones: Detector) -> float:
    return 2 * math.pi / len(zones.samples)


@inlined
def _shadow_times_s(zones: Detector, problem: Problem, g_s: float) -> tuple[float, float]:
    """(when they are drawn for, until when). Shadows are as coarse as a cell, so each half cell flown has its own."""
    step_s = zones.cell_nmi / 2 / problem.task.airspeed
    drawn_s = math.floor(g_s / step_s + 0.5) * step_s
    return drawn_s, drawn_s + step_s / 2


@jitable
def cast_shadows(zones: Detector, problem: Problem, stance: Stance) -> None:
    spend(zones.blocked.size + len(zones.samples))
    x, y = (stance.x - zones.west_nmi) / zones.cell_nmi, (stance.y - zones.south_nmi) / zones.cell_nmi
    view = View(x, y, math.atan2(stance.ux, stance.uy), math.acos(max(problem.task.cos_max_turn, -1.0)) + 1e-7)
    first = math.floor((view.heading - view.half_angle) / _step(zones))
    last = min(math.ceil((view.heading + view.half_angle) / _step(zones)), first + len(zones.samples) - 1)
    _find_fronts(zones, problem, stance, view, first, last)
    _map_fronts(zones, view, first, last)
    shadowcast(zones.blocked, view, zones.visible, zones.slopes)


@inlined
def _find_fronts(zones: Detector, problem: Problem, stance: Stance, view: View, first: int, last: int) -> None:
    """For samples `first` to `last`, the nearest front. A front behind it casts no shadow that matters."""
    count, step, airspeed, wind = len(zones.samples), _step(zones), problem.task.airspeed, wind_at(problem, stance)
    growth, t, (rows, columns) = (
        airspeed * step / 2,
        _shadow_times_s(zones, problem, stance.g_s)[0],
        zones.blocked.shape,
    )
    across_cells = direction(0.0, 0.0, max(view.x, columns - view.x), max(view.y, rows - view.y))[2]
    for sample in zones.samples:
        sample["front_s"], sample["front_leg"] = FAR_NMI, NOBODY
        sample["speed"] = ground_speed(wind, airspeed, 0.0, 0.0, sample["ux"], sample["uy"])
    for i in range(len(problem.traffic)):
        other = intruder_from(problem.traffic[i], stance.x, stance.y, t, across_cells * zones.cell_nmi / airspeed)
        if other.from_s > other.until_s:
            continue
        ranges = track_ranges(other, airspeed, wind, growth)
        for pair in range(2):
            low, high = math.ceil(ranges[2 * pair] / step - 1e-6), math.floor(ranges[2 * pair + 1] / step + 1e-6)
            turns = (last - low) // count * count
            for shift in (turns, turns - count):
                for k in range(max(low + shift, first), min(high + shift, last) + 1):
                    sample = zones.samples[k % count]
                    vx, vy = sample["speed"] * sample["ux"], sample["speed"] * sample["uy"]
                    first_s, last_s = conflict_duration(other, vx, vy, growth)
                    if first_s <= last_s and first_s < sample["front_s"]:
                        sample["front_s"], sample["front_leg"] = first_s, i


@inlined
def _map_fronts(zones: Detector, view: View, first: int, last: int) -> None:
    """Block the cells under each front curve, drawing a line between the samples of one zone."""
    rows, columns = zones.blocked.shape
    for row in range(rows):
        for column in range(columns):
            zones.blocked[row, column] = False
    last_x, last_y, last_leg = 0.0, 0.0, NOBODY
    for k in range(first, last + 1):
        sample = zones.samples[k % len(zones.samples)]
        if sample["front_leg"] != NOBODY:
            reach = sample["front_s"] * (sample["speed"] / zones.cell_nmi)
            x, y = view.x + sample["ux"] * reach, view.y + sample["uy"] * reach
            points = int(max(abs(x - last_x), abs(y - last_y))) + 1 if sample["front_leg"] == last_leg else 1
            for back in range(points):
                at_x, at_y = x + (last_x - x) / points * back, y + (last_y - y) / points * back
                if 0 <= at_x < columns and 0 <= at_y < rows:
                    zones.blocked[int(at_y), int(at_x)] = True
            last_x, last_y = x, y
        last_leg = sample["front_leg"]


@jitable
def zone_conflict(zones: Detector, problem: Problem, leg: Leg, ends_at_cell: bool) -> tuple[int, float]:
    """(a traffic leg whose zone refuses this leg or NOBODY, for how many seconds of delay it is sure to)."""
    spend(2 * len(problem.traffic))
    count, (ux, uy, nmi) = len(zones.samples), direction(leg.x0, leg.y0, leg.x1, leg.y1)
    own, duration_s = math.floor(math.atan2(ux, uy) / _step(zones) + 0.5) % count, max(leg.t1 - leg.t0, 1e-12)
    row, column = int((leg.y1 - zones.south_nmi) / zones.cell_nmi), int((leg.x1 - zones.west_nmi) / zones.cell_nmi)
    if ends_at_cell and not zones.visible[row, column]:
        # The leg passes through a cell that a front touches: blame the nearest front on either side of it.
        for aside in range(count // 2 + 1):
            for k in (own - aside, own + aside - count):
                if zones.samples[k]["front_s"] <= duration_s + zones.cell_nmi / problem.task.airspeed:
                    return zones.samples[k]["front_leg"], _shadow_times_s(zones, problem, leg.t0)[1] - leg.t0
    speed = nmi / duration_s
    vx, vy = speed * zones.samples[own]["ux"], speed * zones.samples[own]["uy"]
    for i in range(len(problem.traffic)):
        other = intruder_from(problem.traffic[i], leg.x0, leg.y0, leg.t0, duration_s)
        first_s, last_s = conflict_duration(other, vx, vy, speed * _step(zones) / 2)
        if first_s <= last_s:
            return i, 0.0
    return NOBODY, 0.0
