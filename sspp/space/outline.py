"""The outlines of Algorithm 4's conflict zones, for the display."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from sspp.model.arrays import Floats
from sspp.space.problem import Stance
from sspp.space.traffic import OWNER, Traffic
from sspp.space.zone import Intruder, conflict_duration, heading_ranges, intruder_from

Outline = list[tuple[float, float]]


def zone_outlines(
    traffic: Traffic, stance: Stance, speed: float, angles: Floats, ranges_nmi: Floats
) -> Iterator[tuple[int, Outline]]:
    """(aircraft, its zone's front curve and then its back) over these headings, each cut off at its range."""
    horizon_s = float(ranges_nmi.max()) / speed
    for i in range(traffic.count):
        other = Intruder(*map(float, intruder_from(traffic.legs, i, stance.x, stance.y, stance.g_s, horizon_s)))
        if other.from_s > other.until_s:
            continue
        low, high, second_low, second_high = heading_ranges(other, speed, 0.0)
        within = ((angles - low) % math.tau <= high - low) | (
            (angles - second_low) % math.tau <= second_high - second_low
        )
        samples: list[tuple[int, tuple[float, float], tuple[float, float]]] = []
        for k in np.flatnonzero(within).tolist():
            vx, vy = speed * math.sin(angles[k]), speed * math.cos(angles[k])
            first_s, last_s = conflict_duration(other, vx, vy, 0.0)
            last_s = min(last_s, float(ranges_nmi[k]) / speed)
            if first_s <= last_s:
                near, far = ((float(stance.x + vx * t), float(stance.y + vy * t)) for t in (first_s, last_s))
                samples.append((k, near, far))
        for _, run in groupby(enumerate(samples), key=lambda numbered: numbered[1][0] - numbered[0]):
            _, front, back = zip(*(sample for _, sample in run), strict=True)
            yield int(traffic.legs[OWNER, i]), [*front, *reversed(back)]
