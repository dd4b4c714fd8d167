"""The solution space: the paper's Algorithm 1, one leg at a time.

The search, the display and the debugger all ask these functions, so they cannot disagree.
"""

import math
from typing import Any, NamedTuple

from sspp._jit import inlined
from sspp.geometry.legs import Leg, length_nmi, piece, piece_count
from sspp.geometry.segments import crossings
from sspp.space.airspace import zone_entered
from sspp.space.flown import Flown, approach_after, turn_refusal
from sspp.space.problem import OFF_GRID, Problem, Stance, conflict
from sspp.space.reasons import (
    CONFLICT,
    NO_FLY,
    OUT_OF_SECTOR,
    SAFE,
    TOO_LATE,
    TOO_MANY_WAYPOINTS,
    TOO_NEAR,
    TOO_SHARP,
)
from sspp.space.traffic import OWNER

SHORTEST_LEG_NMI = 1e-6
"""Whatever the rules allow, a leg needs a heading."""


class Refusal(NamedTuple):
    reason: int
    culprit: int
    """The aircraft or the zone, or -1."""
    threat: int
    """The culprit's traffic leg, or -1."""
    lasts_s: float
    """The leg is refused too if it is flown up to this much later."""


@inlined
def flight_time_s(problem: Problem, x0: float, y0: float, x1: float, y1: float) -> float:
    return length_nmi(problem.limits.curvature, x0, y0, x1, y1) * (1 / problem.flight.speed)


@inlined
def time_to_exit_s(problem: Problem, x: float, y: float) -> float:
    """The paper's h."""
    return flight_time_s(problem, x, y, problem.flight.exit_x, problem.flight.exit_y)


@inlined
def leg_to(problem: Problem, stance: Stance, x: float, y: float) -> Leg:
    return Leg(stance.x, stance.y, stance.g_s, x, y, stance.g_s + flight_time_s(problem, stance.x, stance.y, x, y))


@inlined
def limit_broken(problem: Problem, stance: Stance, leg: Leg, h_s: float, to_exit: bool) -> int:
    """Lines 3 to 8: the delay ellipse, the near circle and the angle of view. It vectorises."""
    limits = problem.limits
    dx, dy = leg.x1 - leg.x0, leg.y1 - leg.y0
    ahead = dx * stance.ux + dy * stance.uy
    shortest_nmi = SHORTEST_LEG_NMI if to_exit & (stance.depth == 0) else max(limits.min_leg_nmi, SHORTEST_LEG_NMI)
    reason = TOO_LATE if leg.t1 + h_s > problem.flight.latest_s else SAFE
    # Signed squares compare the cosines without another root.
    sharp = ahead * abs(ahead) < limits.cos_max_turn * abs(limits.cos_max_turn) * (dx * dx + dy * dy)
    reason = TOO_SHARP if sharp else reason
    reason = TOO_NEAR if (leg.t1 - leg.t0) * problem.flight.speed < shortest_nmi else reason
    return TOO_MANY_WAYPOINTS if stance.depth - to_exit >= limits.max_waypoints else reason


@inlined
def obstruction(problem: Problem, detector: Any, leg: Leg, cell: int, boundary_crossings: int) -> Refusal:
    """Lines 7 and 9: zones, the boundary and traffic. The boundary is ignored if its count is negative."""
    curvature = problem.limits.curvature
    pieces, crossed = piece_count(curvature, leg), 0
    for k in range(pieces):
        straight = piece(curvature, leg, k, pieces)
        zone = zone_entered(problem.no_fly, straight)
        if zone >= 0:
            return Refusal(NO_FLY, zone, -1, 0.0)
        x0, y0, _, x1, y1, _ = straight
        crossed += crossings(problem.boundary, 0, problem.boundary_walls, x0, y0, x1, y1)
    if 0 <= boundary_crossings != crossed:
        return Refusal(OUT_OF_SECTOR, -1, -1, math.inf)
    for k in range(pieces):
        threat, lasts_s = conflict(
            detector, problem, piece(curvature, leg, k, pieces), OFF_GRID if pieces > 1 else cell
        )
        if threat >= 0:
            return Refusal(CONFLICT, int(problem.traffic.legs[OWNER, threat]), threat, lasts_s)
    return Refusal(SAFE, -1, -1, 0.0)


@inlined
def refusal(
    problem: Problem, detector: Any, flown: Flown | None, stance: Stance, leg: Leg, cell: int, to_exit: bool
) -> Refusal:
    """For a leg that keeps the limits. It may cross the boundary only to come in from the start or out to the exit."""
    refused = obstruction(problem, detector, leg, cell, stance.crossings + to_exit * problem.flight.exit_crossings)
    if refused.reason != SAFE:
        return refused
    reason, culprit = turn_refusal(flown, problem, stance.approach, leg)
    return Refusal(reason, culprit, -1, 0.0)


@inlined
def stance_after(problem: Problem, flown: Flown | None, stance: Stance, leg: Leg, separation_nmi: float) -> Stance:
    dx, dy = leg.x1 - leg.x0, leg.y1 - leg.y0
    length = max(math.sqrt(dx * dx + dy * dy), 1e-12)
    approach = approach_after(flown, problem, stance.approach, leg)
    return Stance(leg.x1, leg.y1, dx / length, dy / length, leg.t1, stance.depth + 1, separation_nmi, 0, approach)
