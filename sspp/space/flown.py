"""The check that makes a plan flyable: legs as really flown, against the other aircraft as really flown."""

import math
from dataclasses import dataclass

from sspp._jit import inlined, jitable
from sspp._pinning import Pinned
from sspp.geometry.legs import Leg, piece, piece_count, since
from sspp.geometry.turns import Approach, T, chord_count, fly_leg, fly_route, leg_of, on_arc
from sspp.model.arrays import Floats, Ints
from sspp.space.airspace import zone_entered
from sspp.space.distance import Motion, gap_between, motion_of, traffic_motion
from sspp.space.problem import Problem, Stance
from sspp.space.reasons import CONFLICT, NO_FLY, SAFE, TOO_SHARP
from sspp.space.traffic import OWNER, RADIUS, START_S

TRACKING_ERROR_NMI = 0.1
"""For chords in place of arcs, and for an autopilot that rolls a moment late."""
LEVEL_LAG_S = 15.0


@dataclass(frozen=True, eq=False)
class Flown(Pinned):
    acceleration: float
    """Sideways in a turn, in nmi per second squared."""
    speed_error: float
    """A share of the distance flown."""
    legs: Floats
    leg_count: Ints
    """One number: how many of `legs` the problem in hand has."""
    track: Floats


@inlined
def approach_after(flown: Flown | None, problem: Problem, approach: Approach, leg: Leg) -> Approach:
    if flown is None:
        return approach
    return fly_leg(approach, leg, problem.flight.speed, flown.acceleration, problem.limits.curvature)[1]


@inlined
def turn_refusal(flown: Flown | None, problem: Problem, approach: Approach, leg: Leg) -> tuple[int, int]:
    """(reason, culprit) for the turn onto the leg and the straight that follows it."""
    if flown is None:
        return SAFE, -1
    turn, arrival = fly_leg(approach, leg, problem.flight.speed, flown.acceleration, problem.limits.curvature)
    if not turn.fits:
        return TOO_SHARP, -1
    chords = chord_count(turn)
    x0, y0, t0 = turn.x, turn.y, turn.t
    for k in range(chords + 1):
        x1, y1, t1 = on_arc(turn, (k + 1) / chords) if k < chords else (leg.x1, leg.y1, arrival.eta_s)
        reason, culprit = chord_refusal(flown, problem, Leg(x0, y0, t0, x1, y1, t1))
        if reason != SAFE:
            return reason, culprit
        x0, y0, t0 = x1, y1, t1
    return SAFE, -1


@inlined
def route_refusal(flown: Flown | None, problem: Problem, route: Floats, start: Stance) -> tuple[int, int]:
    """(reason, culprit) for a whole route, however sharp its turns."""
    if flown is None:
        return SAFE, -1
    for i in range(fly_route(route, start.ux, start.uy, flown.acceleration, problem.limits.curvature, flown.track) - 1):
        reason, culprit = chord_refusal(flown, problem, since(route[0, T], leg_of(flown.track, i)))
        if reason != SAFE:
            return reason, culprit
    return SAFE, -1


@jitable
def chord_refusal(flown: Flown, problem: Problem, chord: Leg) -> tuple[int, int]:
    pieces = piece_count(problem.limits.curvature, chord)
    for k in range(pieces):
        straight = piece(problem.limits.curvature, chord, k, pieces)
        zone = zone_entered(problem.no_fly, straight)
        if zone >= 0:
            return NO_FLY, zone
        for i in range(flown.leg_count[0]):
            if _within_errors(flown, i, straight):
                return CONFLICT, int(flown.legs[OWNER, i])
    return SAFE, -1


@inlined
def _lingering(motion: Motion, flown: Flown) -> Motion:
    """A slow aircraft is still on its leg, or in the sector, after it should have left."""
    x, y, vx, vy, t0, t1 = motion
    return Motion(x, y, vx, vy, t0, t1 * (1 + flown.speed_error))


@inlined
def _within_errors(flown: Flown, i: int, leg: Leg) -> bool:
    """Whether speed errors could bring the pair too close.

    An error moves an aircraft along its track, so only its part along the line between the two needs a margin:
    almost none for a pair that passes head-on, and all of it for one in trail.
    """
    legs, start_s = flown.legs, flown.legs[START_S, i]
    own, other = _lingering(motion_of(leg), flown), traffic_motion(legs, i)
    (gap2, t), vx, vy = gap_between(own, other), other.vx, other.vy
    end_s = min(own.t1, other.t1)
    widest_nmi = legs[RADIUS, i] + flown.speed_error * (
        (abs(own.vx) + abs(own.vy)) * end_s + (abs(vx) + abs(vy)) * (end_s - start_s)
    )
    if gap2 >= widest_nmi * widest_nmi:
        return False
    wx, wy, gap_nmi = own.vx - vx, own.vy - vy, max(math.sqrt(gap2), 1e-9)
    nx, ny = (own.x - other.x + wx * t) / gap_nmi, (own.y - other.y + wy * t) / gap_nmi
    parted_s = min(t + widest_nmi / max(math.sqrt(wx * wx + wy * wy), 1e-9), end_s)
    drift_nmi = abs(own.vx * nx + own.vy * ny) * parted_s + abs(vx * nx + vy * ny) * (parted_s - start_s)
    return bool(gap_nmi < legs[RADIUS, i] + flown.speed_error * drift_nmi)
