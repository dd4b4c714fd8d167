"""Real turns: arcs at a fixed bank, begun ahead of each waypoint.

The aircraft turns until it points at its next waypoint, then flies straight. It begins a turn at radius * tan(half
the angle) before the waypoint, taking the angle from the bearing at which it first aimed there, as BlueSky does.
At its start it has no warning, so it swings wide. In wind it times the turn by its airspeed, and the arc over the
ground is that of its mean ground speed.
"""

import math
from typing import NamedTuple

from sspp._compiler import inlined, jitable
from sspp.geometry.legs import Leg, direction, length_nmi
from sspp.geometry.wind import Flow, ground_speed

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


def lateral_acceleration(bank_deg: float) -> float:
    """In nmi per second squared."""
    return _GRAVITY_NMI_S2 * math.tan(math.radians(bank_deg))


@inlined
def at_start(ux: float, uy: float, t: float) -> Approach:
    return Approach(ux, uy, t, 0.0, 0.0, 0.0)


@jitable
def fly_leg(
    approach: Approach, leg: Leg, airspeed: float, flow: Flow, acceleration: float, curvature: float
) -> tuple[Turn, Approach]:
    """The turn at the leg's start, and the approach to its end. The leg's own times are not used."""
    ux, uy = approach.ux, approach.uy
    speed_in = ground_speed(flow, airspeed, leg.x0 - ux, leg.y0 - uy, leg.x0, leg.y0)
    speed = (speed_in + ground_speed(flow, airspeed, leg.x0, leg.y0, leg.x1, leg.y1)) / 2
    radius, lead = speed * speed / acceleration, 0.0
    if approach.aim_x != 0 or approach.aim_y != 0:
        lead = _tan_of_half(approach.aim_x, approach.aim_y, leg.x1 - leg.x0, leg.y1 - leg.y0)
        lead *= airspeed * airspeed / acceleration
    fits = lead <= approach.straight_nmi
    lead = min(lead, approach.straight_nmi)
    x, y, t = leg.x0 - ux * lead, leg.y0 - uy * lead, approach.eta_s - lead / speed_in

    ahead, left = (leg.x1 - x) * ux + (leg.y1 - y) * uy, (leg.y1 - y) * ux - (leg.x1 - x) * uy
    tangent2 = ahead * ahead + left * left - 2 * radius * abs(left)
    if tangent2 <= 0:
        fits, radius, tangent2 = False, 0.0, ahead * ahead + left * left
    inward, tangent = abs(left) - radius, math.sqrt(tangent2)
    angle = math.atan2(inward * tangent + ahead * radius, ahead * tangent - inward * radius)
    angle = angle + 2 * math.pi if angle < -1e-6 else max(angle, 0.0)
    turn = Turn(x, y, t, ux, uy, radius, angle if left >= 0 else -angle, radius * angle / speed, fits)

    end_x, end_y, end_t = on_arc(turn, 1.0)
    dx, dy, straight = direction(end_x, end_y, leg.x1, leg.y1)
    speed_out = ground_speed(flow, airspeed, end_x, end_y, leg.x1, leg.y1)
    eta_s = end_t + length_nmi(curvature, end_x, end_y, leg.x1, leg.y1) / speed_out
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
