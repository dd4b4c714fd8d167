"""Other aircraft as one aircraft meets them: straight legs, clipped to the times when they are within 1,000 ft.

After that clip the problem is two-dimensional. Times count from the moment at which the aircraft is planned.
"""

import math
from typing import NamedTuple

from sspp._jit import inlined
from sspp.geometry.legs import piece, piece_count
from sspp.geometry.turns import T, leg_of
from sspp.model.arrays import Floats
from sspp.model.limits import TOLERANCE, VERTICAL_SEPARATION_LEVELS

X, Y, VX, VY, FROM_S, UNTIL_S, RADIUS, START_S, OWNER = range(9)
"""The rows of `Traffic.legs`. X and Y are the leg propagated back to time 0; START_S is its owner's start."""
FIELDS = 9
LEVEL = 1
"""The second column of a level profile; the first is time."""


class Traffic(NamedTuple):
    """A leg to a column, so that loops over them vectorise. A `count` past their room means that some were lost."""

    legs: Floats
    count: int  # type: ignore[assignment]


class Meeting(NamedTuple):
    """The terms on which one other aircraft is avoided."""

    owner: int
    radius_nmi: float
    epoch_s: float
    horizon_s: float
    level_lag_s: float
    """How far from its plan a level change may run."""
    curvature: float


@inlined
def add_aircraft(traffic: Traffic, route: Floats, levels: Floats, own_levels: Floats, meeting: Meeting) -> Traffic:
    legs, count = traffic.legs, traffic.count
    # Half the tolerance here, and all of it in the final check, so that rounding never sets them against each other.
    band = VERTICAL_SEPARATION_LEVELS - TOLERANCE / 2
    t, end_s = max(route[0, T], meeting.epoch_s), min(route[-1, T], meeting.epoch_s + meeting.horizon_s)
    while t < end_s:
        knot_s = min(next_knot(levels, t), next_knot(own_levels, t), end_s)
        above, above_then = level_at(levels, t) - level_at(own_levels, t), level_at(levels, knot_s)
        from_s, until_s = span_between(t, above, knot_s, above_then - level_at(own_levels, knot_s), -band, band)
        t = knot_s
        if from_s >= until_s:
            continue
        for i in range(len(route) - 1):
            leg = leg_of(route, i)
            pieces = piece_count(meeting.curvature, leg)
            for k in range(pieces):
                x0, y0, t0, x1, y1, t1 = piece(meeting.curvature, leg, k, pieces)
                first_s = max(t0, from_s - meeting.level_lag_s) - meeting.epoch_s + TOLERANCE / 8
                last_s = min(t1, until_s + meeting.level_lag_s) - meeting.epoch_s - TOLERANCE / 8
                if first_s < last_s:
                    if count < legs.shape[1]:
                        vx, vy = (x1 - x0) / (t1 - t0), (y1 - y0) / (t1 - t0)
                        legs[X, count] = x0 - vx * (t0 - meeting.epoch_s)
                        legs[Y, count] = y0 - vy * (t0 - meeting.epoch_s)
                        legs[VX, count], legs[VY, count] = vx, vy
                        legs[FROM_S, count], legs[UNTIL_S, count] = first_s, last_s
                        legs[RADIUS, count], legs[OWNER, count] = meeting.radius_nmi, meeting.owner
                        legs[START_S, count] = route[0, T] - meeting.epoch_s
                    count += 1
    return Traffic(legs, count)


@inlined
def level_at(levels: Floats, t: float) -> float:
    level: float = levels[0, LEVEL]
    for i in range(1, len(levels)):
        if t >= levels[i, T]:
            level = levels[i, LEVEL]
        elif t > levels[i - 1, T]:
            level += (levels[i, LEVEL] - level) * (t - levels[i - 1, T]) / (levels[i, T] - levels[i - 1, T])
    return level


@inlined
def next_knot(levels: Floats, t: float) -> float:
    """The first time after `t` at which a level change begins or ends."""
    if len(levels) > 1:
        for i in range(len(levels)):
            if levels[i, T] > t:
                return float(levels[i, T])
    return math.inf


@inlined
def span_between(t0: float, z0: float, t1: float, z1: float, low: float, high: float) -> tuple[float, float]:
    """When a value that runs from `z0` to `z1` is from `low` to `high`. The span is reversed or empty if never."""
    if z0 == z1:
        return (t0, t1) if low <= z0 <= high else (t1, t0)
    at_low, at_high = t0 + (low - z0) / (z1 - z0) * (t1 - t0), t0 + (high - z0) / (z1 - z0) * (t1 - t0)
    return max(min(at_low, at_high), t0), min(max(at_low, at_high), t1)
