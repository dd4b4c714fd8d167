"""Other aircraft as one aircraft meets them: straight legs, clipped to the times when they are near in level.

After that clip the problem is two-dimensional. A level profile is rows of time and separating level.
"""

import math
from typing import NamedTuple

import numpy as np

from sspp._compiler import inlined, spend
from sspp.geometry.legs import Leg, piece, piece_count, stretch
from sspp.model.arrays import Floats, Records
from sspp.model.limits import TOLERANCE
from sspp.space.problem import Limits, NoRoomError

TRAFFIC_LEG = np.dtype(
    [(name, np.float64) for name in ("x", "y", "vx", "vy", "from_s", "until_s", "radius_nmi", "start_s")]
    + [("owner", np.int64), ("refusals", np.int64)]
)
"""x and y are the leg propagated back to time 0. `start_s` is its owner's; `refusals` counts what it has blocked."""
_LONGEST_PIECE_NMI = 250.0
"""Each piece has the margin for the plane's stretch at its far end, so a far exit costs nothing in the sector."""


class Meeting(NamedTuple):
    """The terms on which one other aircraft is avoided."""

    owner: int
    margin_nmi: float
    start_s: float
    epoch_s: float
    until_s: float
    level_lag_s: float
    """How far from its plan a level change may run."""


@inlined
def add_leg(
    traffic: Records, count: int, leg: Leg, levels: Floats, own_levels: Floats, limits: Limits, meeting: Meeting
) -> int:
    """Add the parts of another aircraft's leg that are near in level, after `count` others. Returns the new count."""
    spend(5)
    lag_s, band, curvature = meeting.level_lag_s, limits.vertical_levels, limits.curvature
    t, end_s = max(leg.t0 - lag_s, meeting.epoch_s), min(leg.t1 + lag_s, meeting.until_s)
    pieces = piece_count(curvature, leg)
    if curvature != 0:
        pieces = max(pieces, int(max(abs(leg.x1 - leg.x0), abs(leg.y1 - leg.y0)) / _LONGEST_PIECE_NMI) + 1)
    while t < end_s:
        knot_s = min(next_knot(levels, t), next_knot(own_levels, t), end_s)
        above, above_then = level_at(levels, t) - level_at(own_levels, t), level_at(levels, knot_s)
        from_s, until_s = span_between(t, above, knot_s, above_then - level_at(own_levels, knot_s), -band, band)
        t = knot_s
        for k in range(pieces if from_s < until_s else 0):
            x0, y0, t0, x1, y1, t1 = piece(curvature, leg, k, pieces)
            first_s = max(t0, from_s - lag_s) - meeting.epoch_s + TOLERANCE / 8
            last_s = min(t1, until_s + lag_s) - meeting.epoch_s - TOLERANCE / 8
            if first_s < last_s:
                if count == len(traffic):
                    raise NoRoomError("traffic")
                added, vx, vy = traffic[count], (x1 - x0) / (t1 - t0), (y1 - y0) / (t1 - t0)
                added["x"], added["y"] = x0 - vx * (t0 - meeting.epoch_s), y0 - vy * (t0 - meeting.epoch_s)
                added["vx"], added["vy"], added["from_s"], added["until_s"] = vx, vy, first_s, last_s
                stretched = 1 + stretch(curvature, max(x0 * x0 + y0 * y0, x1 * x1 + y1 * y1))
                added["radius_nmi"] = limits.separation_nmi * stretched + meeting.margin_nmi
                added["start_s"], added["owner"], added["refusals"] = (
                    meeting.start_s - meeting.epoch_s,
                    meeting.owner,
                    0,
                )
                count += 1
    return count


@inlined
def level_at(levels: Floats, t: float) -> float:
    for i in range(1, len(levels)):
        if t < levels[i, 0]:
            done = max(t - levels[i - 1, 0], 0.0) / max(levels[i, 0] - levels[i - 1, 0], 1e-12)
            return float(levels[i - 1, 1] + (levels[i, 1] - levels[i - 1, 1]) * done)
    return float(levels[len(levels) - 1, 1])


@inlined
def next_knot(levels: Floats, t: float) -> float:
    """The first time after `t` at which a level change begins or ends."""
    for i in range(len(levels) if len(levels) > 1 else 0):
        if levels[i, 0] > t:
            return float(levels[i, 0])
    return math.inf


@inlined
def span_between(t0: float, z0: float, t1: float, z1: float, low: float, high: float) -> tuple[float, float]:
    """When a value that runs from `z0` to `z1` is from `low` to `high`. The span is reversed or empty if never."""
    if z0 == z1:
        return (t0, t1) if low <= z0 <= high else (t1, t0)
    at_low, at_high = t0 + (low - z0) / (z1 - z0) * (t1 - t0), t0 + (high - z0) / (z1 - z0) * (t1 - t0)
    return max(min(at_low, at_high), t0), min(max(at_low, at_high), t1)
