"""Conflict detection by separation distance: the paper's Algorithm 2. It is exact."""

import math
from typing import NamedTuple

from sspp._jit import inlined, jitable, whole_doubles
from sspp.geometry.approach import closest_approach
from sspp.geometry.legs import Leg, piece, piece_count
from sspp.model.arrays import Floats
from sspp.space import problem as detector
from sspp.space.problem import FAR_NMI, Problem
from sspp.space.traffic import FROM_S, OWNER, RADIUS, UNTIL_S, VX, VY, Traffic, X, Y


class DistanceDetector(NamedTuple):
    """It needs no buffers."""

    unused: int = 0


class Motion(NamedTuple):
    """A leg propagated back to time 0, as the traffic's are."""

    x: float
    y: float
    vx: float
    vy: float
    t0: float
    t1: float


@detector.conflict.register(DistanceDetector)
def _conflict(_: DistanceDetector, problem: Problem, leg: Leg, cell: int) -> tuple[int, float]:
    return first_conflict(problem.traffic, leg), 0.0


@inlined
def motion_of(leg: Leg) -> Motion:
    per_s = 1 / max(leg.t1 - leg.t0, 1e-12)
    vx, vy = (leg.x1 - leg.x0) * per_s, (leg.y1 - leg.y0) * per_s
    return Motion(leg.x0 - vx * leg.t0, leg.y0 - vy * leg.t0, vx, vy, leg.t0, leg.t1)


@inlined
def traffic_motion(legs: Floats, i: int) -> Motion:
    return Motion(legs[X, i], legs[Y, i], legs[VX, i], legs[VY, i], legs[FROM_S, i], legs[UNTIL_S, i])


@inlined
def gap_between(own: Motion, other: Motion) -> tuple[float, float]:
    """(squared distance, time) at the closest approach while both are flown."""
    t0, t1 = max(own.t0, other.t0), min(own.t1, other.t1)
    gap2, t = closest_approach(own.x - other.x, own.y - other.y, own.vx - other.vx, own.vy - other.vy, t0, t1)
    return (gap2 if t0 <= t1 else FAR_NMI**2), t


@inlined
def gap_to(legs: Floats, i: int, own: Motion) -> tuple[float, float]:
    return gap_between(own, traffic_motion(legs, i))


@inlined
def conflict_lasts_s(legs: Floats, i: int, leg: Leg) -> float:
    """How long the traffic leg goes on covering the place where this leg, which it refuses, comes closest."""
    own, other = motion_of(leg), traffic_motion(legs, i)
    gap2, t = gap_between(own, other)
    dx, dy = other.x - own.x + (other.vx - own.vx) * t, other.y - own.y + (other.vy - own.vy) * t
    parting = dx * other.vx + dy * other.vy
    speed2, depth2 = other.vx**2 + other.vy**2 + 1e-30, max(float(legs[RADIUS, i]) ** 2 - gap2, 0.0)
    return min((math.sqrt(parting * parting + speed2 * depth2) - parting) / speed2, other.t1 - t)


@inlined
def too_close(legs: Floats, i: int, own: Motion) -> bool:
    return bool(gap_to(legs, i, own)[0] < legs[RADIUS, i] * legs[RADIUS, i])


@inlined
def first_conflict(traffic: Traffic, leg: Leg) -> int:
    """A traffic leg that comes too close, or -1. With no early exit the loop vectorises, which is quicker."""
    own, first = motion_of(leg), traffic.count
    for i in range(whole_doubles(traffic.count)):
        first = min(first, i if too_close(traffic.legs, i, own) else traffic.count)
    return first if first < traffic.count else -1


@jitable
def closest(traffic: Traffic, curvature: float, leg: Leg, owner: int) -> tuple[float, float, int]:
    """(nmi, time, traffic leg) at the leg's closest approach to one aircraft, or to any if `owner` is -1."""
    least2, when_s, nearest = FAR_NMI**2, math.nan, -1
    pieces = piece_count(curvature, leg)
    for k in range(pieces):
        own = motion_of(piece(curvature, leg, k, pieces))
        for i in range(traffic.count):
            gap2, t = gap_to(traffic.legs, i, own)
            if gap2 < least2 and (owner < 0 or traffic.legs[OWNER, i] == owner):
                least2, when_s, nearest = gap2, t, i
    return math.sqrt(least2), when_s, nearest
