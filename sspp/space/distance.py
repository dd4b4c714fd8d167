"""Conflict detection by separation distance: the paper's Algorithm 2. It is exact."""

import math
from typing import NamedTuple

import numpy as np

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.approach import closest_approach
from sspp.geometry.legs import Leg, piece, piece_count
from sspp.model.arrays import Records
from sspp.space.problem import FAR_NMI, NOBODY


class Motion(NamedTuple):
    """A leg propagated back to time 0, as the traffic's are."""

    x: float
    y: float
    vx: float
    vy: float
    t0: float
    t1: float


@inlined
def motion_of(leg: Leg) -> Motion:
    per_s = 1 / max(leg.t1 - leg.t0, 1e-12)
    vx, vy = (leg.x1 - leg.x0) * per_s, (leg.y1 - leg.y0) * per_s
    return Motion(leg.x0 - vx * leg.t0, leg.y0 - vy * leg.t0, vx, vy, leg.t0, leg.t1)


@inlined
def traffic_motion(other: np.void) -> Motion:
    return Motion(other["x"], other["y"], other["vx"], other["vy"], other["from_s"], other["until_s"])


@inlined
def gap_between(own: Motion, other: Motion) -> tuple[float, float]:
    """(squared distance, time) at the closest approach while both are flown."""
    t0, t1 = max(own.t0, other.t0), min(own.t1, other.t1)
    gap2, t = closest_approach(own.x - other.x, own.y - other.y, own.vx - other.vx, own.vy - other.vy, t0, t1)
    return (gap2 if t0 <= t1 else FAR_NMI * FAR_NMI), t


@inlined
def gap_to(other: np.void, own: Motion) -> tuple[float, float]:
    return gap_between(own, traffic_motion(other))


@inlined
def too_close(other: np.void, own: Motion) -> bool:
    return bool(gap_to(other, own)[0] < other["radius_nmi"] * other["radius_nmi"])


@inlined
def first_conflict(traffic: Records, own: Motion) -> int:
    """A traffic leg that comes too close, or NOBODY."""
    spend(len(traffic))
    for i in range(len(traffic)):
        if too_close(traffic[i], own):
            return i
    return NOBODY


@inlined
def conflict_spans_s(other: np.void, own: Motion) -> tuple[float, float]:
    """For a leg that is too close: it is too close as well if it is flown this much (earlier, later).

    For that long the other aircraft covers the place at which the leg comes closest.
    """
    gap2, t = gap_to(other, own)
    vx, vy = other["vx"], other["vy"]
    parting = (other["x"] - own.x + (vx - own.vx) * t) * vx + (other["y"] - own.y + (vy - own.vy) * t) * vy
    speed2, depth2 = vx * vx + vy * vy + 1e-30, max(other["radius_nmi"] * other["radius_nmi"] - gap2, 0.0)
    root = math.sqrt(parting * parting + speed2 * depth2)
    return min((root + parting) / speed2, t - other["from_s"]), min((root - parting) / speed2, other["until_s"] - t)


@jitable
def closest(traffic: Records, curvature: float, leg: Leg, owner: int) -> tuple[float, float]:
    """(nmi, time) at the leg's closest approach to one aircraft, or to any if `owner` is NOBODY."""
    least2, when_s, pieces = FAR_NMI * FAR_NMI, math.nan, piece_count(curvature, leg)
    spend(pieces * len(traffic))
    for k in range(pieces):
        own = motion_of(piece(curvature, leg, k, pieces))
        for other in traffic:
            gap2, t = gap_to(other, own)
            if gap2 < least2 and (owner == NOBODY or other["owner"] == owner):
                least2, when_s = gap2, t
    return math.sqrt(least2), when_s
