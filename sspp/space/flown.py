"""The check that makes a plan flyable: legs as really flown, against the other aircraft as really flown."""

import math

import numpy as np

from sspp._compiler import inlined, jitable, kernel, spend
from sspp.geometry.legs import Leg, along, direction, piece, piece_count
from sspp.geometry.turns import Approach, Turn, at_start, chord_count, fly_leg, on_arc
from sspp.model.arrays import Floats, Ints, Records
from sspp.space.airspace import closure_entered
from sspp.space.distance import Motion, gap_to, motion_of
from sspp.space.fleet import ADDED, Fleet, airspeed_on, as_planned, flow_of, leg_of
from sspp.space.problem import NOBODY, Limits, NoRoomError, Problem
from sspp.space.reasons import CONFLICT, NO_FLY, SAFE

TRACKING_ERROR_NMI = 0.1
"""For chords in place of arcs, and for an autopilot that rolls a moment late."""
CRABBING_ERROR_NMI = 0.5
"""More, times the wind's share of the airspeed: in wind a turn over the ground is not quite an arc."""
LEVEL_LAG_S = 15.0


@jitable
def fly_along(
    route: Records, k: int, leg: Leg, approach: Approach, given: np.void, limits: Limits
) -> tuple[Turn, Approach]:
    """As `fly_leg`, for the leg from a route's point `k`, or a first part of it."""
    spend(10)
    filed = route[k]["filed"]
    was_flown = given["is_recorded"] and filed != ADDED and route[k + 1]["filed"] == filed + 1
    if leg.t1 <= leg.t0 or (was_flown and (k == 0 or route[k - 1]["filed"] == filed - 1)):
        # A recording has its real turns in it already.
        ux, uy, nmi = direction(leg.x0, leg.y0, leg.x1, leg.y1)
        onward = Approach(ux, uy, approach.eta_s + leg.t1 - leg.t0, nmi, ux, uy) if leg.t1 > leg.t0 else approach
        return Turn(leg.x0, leg.y0, approach.eta_s, ux, uy, 0.0, 0.0, 0.0, True), onward
    if route[k]["is_sudden"]:
        approach = at_start(approach.ux, approach.uy, approach.eta_s)
    flow = flow_of(given, limits)
    return fly_leg(approach, leg, airspeed_on(route, k, flow), flow, limits.acceleration, limits.curvature)


@jitable
def fly_route(route: Records, given: np.void, limits: Limits, longest_nmi: float, track: Floats) -> int:
    """Write the track really flown along a route, as rows of t, x and y. Returns how many there are."""
    approach, last = at_start(given["ux"], given["uy"], route[0]["t"]), route[len(route) - 1]
    count = _fly_to(track, 0, route[0]["x"], route[0]["y"], route[0]["t"], limits.curvature, longest_nmi)
    for k in range(len(route) - 1):
        leg = leg_of(route, k, 0.0)
        turn, approach = fly_along(route, k, leg, approach, given, limits)
        chords = chord_count(turn)
        for chord in range(chords + 1 if leg.t1 > leg.t0 else 0):
            count = _fly_to(track, count, *on_arc(turn, chord / max(chords, 1)), limits.curvature, longest_nmi)
    return _fly_to(track, count, last["x"], last["y"], approach.eta_s, limits.curvature, longest_nmi)


@jitable
def _fly_to(track: Floats, count: int, x: float, y: float, t: float, curvature: float, longest_nmi: float) -> int:
    if count and t <= track[count - 1, 0]:
        return count
    leg = (
        Leg(track[count - 1, 1], track[count - 1, 2], track[count - 1, 0], x, y, t) if count else Leg(x, y, t, x, y, t)
    )
    parts = int(direction(leg.x0, leg.y0, x, y)[2] / longest_nmi) + 1
    if count + parts > len(track):
        raise NoRoomError("track")
    for k in range(parts):
        place = along(curvature, leg, (k + 1) / parts) if k + 1 < parts else (x, y, t)
        track[count + k, 1], track[count + k, 2], track[count + k, 0] = place
    return count + parts


@kernel
def fly_fleet(fleet: Fleet, limits: Limits, longest_nmi: float, tracks: Floats, first: Ints) -> None:
    """Every aircraft's track with real turns, end to end; aircraft `i`'s begins at `first[i]`."""
    for i in range(len(fleet.flights)):
        rows = fly_route(as_planned(fleet, i).route, fleet.given[i], limits, longest_nmi, tracks[first[i] :])
        first[i + 1] = first[i] + rows


@jitable
def flown_refusal(problem: Problem, turn: Turn, leg: Leg, arrival_s: float) -> tuple[int, int]:
    """(reason, culprit) for the turn onto a leg and the straight that follows it."""
    chords, curvature = chord_count(turn), problem.limits.curvature
    x0, y0, t0 = turn.x, turn.y, turn.t
    for k in range(chords + 1):
        x1, y1, t1 = on_arc(turn, (k + 1) / chords) if k < chords else (leg.x1, leg.y1, arrival_s)
        chord = Leg(x0, y0, t0, x1, y1, t1)
        pieces = piece_count(curvature, chord)
        for part in range(pieces):
            spend(len(problem.flown))
            straight = piece(curvature, chord, part, pieces)
            closure = closure_entered(problem.closures, problem.zone_walls, straight)
            if closure != NOBODY:
                return NO_FLY, problem.closures[closure]["number"]
            own = motion_of(straight)
            for other in problem.flown:
                if _within_errors(other, own, problem.limits.speed_error):
                    return CONFLICT, other["owner"]
        x0, y0, t0 = x1, y1, t1
    return SAFE, NOBODY


@inlined
def _within_errors(other: np.void, planned: Motion, speed_error: float) -> bool:
    """Whether speed errors could bring the pair too close.

    An error moves an aircraft along its track, so only its part along the line between the two needs a margin:
    almost none for a pair that passes head-on, and all of it for one in trail.
    """
    # A slow aircraft is still on its leg, or in the sector, after it should have left.
    own = Motion(planned.x, planned.y, planned.vx, planned.vy, planned.t0, planned.t1 * (1 + speed_error))
    (gap2, t), vx, vy, start_s = gap_to(other, own), other["vx"], other["vy"], other["start_s"]
    end_s = min(own.t1, other["until_s"])
    widest_nmi = other["radius_nmi"] + speed_error * (
        (abs(own.vx) + abs(own.vy)) * end_s + (abs(vx) + abs(vy)) * (end_s - start_s)
    )
    if gap2 >= widest_nmi * widest_nmi:
        return False
    wx, wy, gap_nmi = own.vx - vx, own.vy - vy, max(math.sqrt(gap2), 1e-9)
    nx, ny = (own.x - other["x"] + wx * t) / gap_nmi, (own.y - other["y"] + wy * t) / gap_nmi
    parted_s = min(t + widest_nmi / max(math.sqrt(wx * wx + wy * wy), 1e-9), end_s)
    drift_nmi = abs(own.vx * nx + own.vy * ny) * parted_s + abs(vx * nx + vy * ny) * (parted_s - start_s)
    return bool(gap_nmi < other["radius_nmi"] + speed_error * drift_nmi)
