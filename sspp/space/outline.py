"""The outlines of Algorithm 4's conflict zones, for the display."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from sspp.geometry.wind import ground_speed
from sspp.model.arrays import Floats
from sspp.space.problem import Problem, Stance
from sspp.space.zone import Intruder, conflict_duration, intruder_from, track_ranges, wind_at

Outline = list[tuple[float, float]]


def zone_outlines(
    problem: Problem, stance: Stance, angles: Floats, ranges_nmi: Floats
) -> Iterator[tuple[int, Outline]]:
    """(aircraft, its zone's front curve and then its back) over these tracks, each cut off at its range."""
    airspeed, wind = problem.task.airspeed, wind_at(problem, stance)
    speeds = [ground_speed(wind, airspeed, 0.0, 0.0, math.sin(angle), math.cos(angle)) for angle in angles.tolist()]
    horizon_s = float((ranges_nmi / speeds).max())
    for leg in problem.traffic:
        other = Intruder(*map(float, intruder_from(leg, stance.x, stance.y, stance.g_s, horizon_s)))
        if other.from_s > other.until_s:
            continue
        low, high, next_low, next_high = track_ranges(other, airspeed, wind, 0.0)
        within = ((angles - low) % math.tau <= high - low) | ((angles - next_low) % math.tau <= next_high - next_low)
        samples: list[tuple[int, tuple[float, float], tuple[float, float]]] = []
        for k in np.flatnonzero(within).tolist():
            vx, vy = speeds[k] * math.sin(angles[k]), speeds[k] * math.cos(angles[k])
            first_s, last_s = conflict_duration(other, vx, vy, 0.0)
            last_s = min(last_s, float(ranges_nmi[k]) / speeds[k])
            if first_s <= last_s:
                near, far = ((float(stance.x + vx * t), float(stance.y + vy * t)) for t in (first_s, last_s))
                samples.append((k, near, far))
        for _, run in groupby(enumerate(samples), key=lambda numbered: numbered[1][0] - numbered[0]):
            _, front, back = zip(*(sample for _, sample in run), strict=True)
            yield int(leg["owner"]), [*front, *reversed(back)]
