"""Real turns: arcs at a fixed bank, begun ahead of each waypoint.

The aircraft turns until it points at its next waypoint, then flies straight. It begins a turn at radius * tan(half
the angle) before the waypoint, taking the angle from the bearing at which it first aimed there, as BlueSky does.
At its start it has no warning, so it swings wide.
"""

import math
from typing import NamedTuple

from sspp._jit import inlined, jitable
from sspp.geometry.legs import Leg, length_nmi
from sspp.model.arrays import Floats

T, X, Y, SPEED = range(4)
"""The columns of a route or a track. Speed is in nmi a second."""
MOST_CHORDS = 12
_CHORD_ANGLE = math.radians(10)
_GRAVITY_NMI_S2 = 9.80665 / 1852


class Approach(NamedTuple):
    """How an aircraft really comes to a waypoint: along (ux, uy), to reach it at `eta_s` if it did not turn."""

    ux: float
    uy: float
    eta_s: float
    straight_nmi: float
    aim_x: float
    aim_y: float


class Turn(NamedTuple):
    """An arc from (x, y) at `t`, through `angle` radians to the left, or to the right if that is negative."""

    x: float
    y: float
    t: float
    ux: float
    uy: float
    radius_nmi: float
    angle: float
    duration_s: float
    fits: bool
    """False if it would begin before the last turn has ended, or cannot be tight enough."""


@inlined
def lateral_acceleration(bank_deg: float) -> float:
    """In nmi per second squared."""
    return _GRAVITY_NMI_S2 * math.tan(math.radians(bank_deg))


@inlined
def at_start(ux: float, uy: float, t: float) -> Approach:
    return Approach(ux, uy, t, 0.0, 0.0, 0.0)


@jitable
def fly_leg(approach: Approach, leg: Leg, speed: float, acceleration: float, curvature: float) -> tuple[Turn, Approach]:
    """The turn at the leg's start, and the approach to its end. The leg's own times are not used."""
    radius = speed * speed / acceleration
    lead = 0.0
    if approach.aim_x != 0 or approach.aim_y != 0:
        lead = radius * _tan_of_half(approach.aim_x, approach.aim_y, leg.x1 - leg.x0, leg.y1 - leg.y0)
    fits = lead <= approach.straight_nmi
    lead = min(lead, approach.straight_nmi)
    ux, uy = approach.ux, approach.uy
    x, y, t = leg.x0 - ux * lead, leg.y0 - uy * lead, approach.eta_s - lead / speed

    ahead, left = (leg.x1 - x) * ux + (leg.y1 - y) * uy, (leg.y1 - y) * ux - (leg.x1 - x) * uy
    tangent2 = ahead * ahead + left * left - 2 * radius * abs(left)
    if tangent2 <= 0:
        fits, radius, tangent2 = False, 0.0, ahead * ahead + left * left
    inward, tangent = abs(left) - radius, math.sqrt(tangent2)
    angle = math.atan2(inward * tangent + ahead * radius, ahead * tangent - inward * radius)
    angle = angle + 2 * math.pi if angle < -1e-6 else max(angle, 0.0)
    turn = Turn(x, y, t, ux, uy, radius, angle if left >= 0 else -angle, radius * angle / speed, fits)

    end_x, end_y, end_t = on_arc(turn, 1.0)
    straight = max(math.sqrt((leg.x1 - end_x) ** 2 + (leg.y1 - end_y) ** 2), 1e-12)
    eta_s = end_t + length_nmi(curvature, end_x, end_y, leg.x1, leg.y1) / speed
    dx, dy = (leg.x1 - end_x) / straight, (leg.y1 - end_y) / straight
    return turn, Approach(dx, dy, eta_s, straight, leg.x1 - x, leg.y1 - y)


@inlined
def _tan_of_half(ax: float, ay: float, bx: float, by: float) -> float:
    """Of the angle between two vectors."""
    lengths, dot = math.sqrt((ax * ax + ay * ay) * (bx * bx + by * by)), ax * bx + ay * by
    if dot >= 0:
        return abs(ax * by - ay * bx) / max(lengths + dot, 1e-30)
    return (lengths - dot) / max(abs(ax * by - ay * bx), 1e-30)


@inlined
def chord_count(turn: Turn) -> int:
    return min(math.ceil(abs(turn.angle) / _CHORD_ANGLE), MOST_CHORDS) if turn.duration_s > 1e-3 else 0


@jitable
def on_arc(turn: Turn, share: float) -> tuple[float, float, float]:
    """(x, y, t) at this share of the turn."""
    if abs(turn.angle * share) < 1e-12:
        return turn.x, turn.y, turn.t
    ahead = turn.radius_nmi * math.sin(abs(turn.angle) * share)
    left = turn.radius_nmi * (1 - math.cos(turn.angle * share)) * (1 if turn.angle >= 0 else -1)
    x, y = turn.x + turn.ux * ahead - turn.uy * left, turn.y + turn.uy * ahead + turn.ux * left
    return x, y, turn.t + turn.duration_s * share


@jitable
def fly_route(route: Floats, ux: float, uy: float, acceleration: float, curvature: float, track: Floats) -> int:
    """Write the track really flown along a route, and return its length: at most `track_room(len(route))`."""
    approach = at_start(ux, uy, route[0, T])
    track[0, T], track[0, X], track[0, Y] = route[0, T], route[0, X], route[0, Y]
    count = 1
    for i in range(len(route) - 1):
        leg = leg_of(route, i)
        if leg.t1 > leg.t0:
            turn, approach = fly_leg(approach, leg, route[i, SPEED], acceleration, curvature)
            chords = chord_count(turn)
            for k in range(chords + 1):
                x, y, t = on_arc(turn, k / max(chords, 1))
                if t > track[count - 1, T]:
                    track[count, T], track[count, X], track[count, Y] = t, x, y
                    count += 1
    if approach.eta_s > track[count - 1, T]:
        track[count, T], track[count, X], track[count, Y] = approach.eta_s, route[-1, X], route[-1, Y]
        count += 1
    return count


def track_room(route_points: int) -> int:
    return route_points * (MOST_CHORDS + 1)


@inlined
def leg_of(route: Floats, i: int) -> Leg:
    return Leg(route[i, X], route[i, Y], route[i, T], route[i + 1, X], route[i + 1, Y], route[i + 1, T])
