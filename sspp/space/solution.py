"""The solution space: the paper's Algorithm 1, one leg at a time.

The search, the display and the debugger all ask these functions, so they cannot disagree.
"""

import math
from typing import NamedTuple

from sspp._compiler import inlined, jitable
from sspp.geometry.legs import Leg, direction, length_nmi, piece, piece_count
from sspp.geometry.segments import crossings
from sspp.geometry.turns import fly_leg
from sspp.geometry.wind import ground_speed
from sspp.model.arrays import Floats
from sspp.space.airspace import closure_entered, is_permanent
from sspp.space.distance import first_conflict, motion_of
from sspp.space.flown import flown_refusal
from sspp.space.interval import interval_conflict, map_traffic
from sspp.space.problem import INTERVAL, NOBODY, OFF_GRID, ZONE, Detector, Problem, Stance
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
from sspp.space.zone import cast_shadows, zone_conflict

NO_CROSSINGS = 0
SHORTEST_LEG_NMI = 1e-6
"""Whatever the rules allow, a leg needs a track."""


class Refusal(NamedTuple):
    reason: int
    culprit: int
    """The aircraft or the zone, or NOBODY."""
    threat: int
    """The traffic leg that it truly comes too close to, or NOBODY."""
    lasts_s: float
    """The leg is refused too if it is flown up to this much later."""


@inlined
def flight_time_s(problem: Problem, x0: float, y0: float, x1: float, y1: float) -> float:
    speed = ground_speed(problem.task.flow, problem.task.airspeed, x0, y0, x1, y1)
    return length_nmi(problem.limits.curvature, x0, y0, x1, y1) * (1 / speed)


@inlined
def flight_times_s(problem: Problem, x: float, y: float, xs: Floats, ys: Floats, times_s: Floats) -> None:
    """From one point to many. Still air has a loop of its own, as a vector loop would work out the wind regardless."""
    if problem.task.flow.east == 0 and problem.task.flow.north == 0:
        for k in range(len(xs)):
            times_s[k] = length_nmi(problem.limits.curvature, x, y, xs[k], ys[k]) * (1 / problem.task.airspeed)
    else:
        for k in range(len(xs)):
            times_s[k] = flight_time_s(problem, x, y, xs[k], ys[k])


@inlined
def time_to_goal_s(problem: Problem, x: float, y: float) -> float:
    """The paper's h."""
    return flight_time_s(problem, x, y, problem.task.goal_x, problem.task.goal_y)


@inlined
def leg_to(problem: Problem, stance: Stance, x: float, y: float) -> Leg:
    return Leg(stance.x, stance.y, stance.g_s, x, y, stance.g_s + flight_time_s(problem, stance.x, stance.y, x, y))


@inlined
def too_sharp(problem: Problem, ux: float, uy: float, dx: float, dy: float) -> bool:
    """The turn from a unit vector to any other. Signed squares compare the cosines without a root."""
    ahead, least_cos = dx * ux + dy * uy, problem.task.cos_max_turn
    return ahead * abs(ahead) < least_cos * abs(least_cos) * (dx * dx + dy * dy)


@inlined
def limit_broken(problem: Problem, stance: Stance, leg: Leg, h_s: float, to_goal: bool) -> int:
    """Lines 3 to 8: the count of waypoints, the near circle, the angle of view and the delay ellipse."""
    task, dx, dy = problem.task, leg.x1 - leg.x0, leg.y1 - leg.y0
    if stance.depth - to_goal >= problem.limits.max_waypoints:
        return TOO_MANY_WAYPOINTS
    shortest_nmi = task.min_direct_nmi if to_goal and stance.depth == 0 else task.min_leg_nmi
    if length_nmi(problem.limits.curvature, leg.x0, leg.y0, leg.x1, leg.y1) < shortest_nmi:
        return TOO_NEAR
    if too_sharp(problem, stance.ux, stance.uy, dx, dy) or (to_goal and rejoins_too_sharply(problem, leg)):
        return TOO_SHARP
    return TOO_LATE if leg.t1 + h_s > task.latest_s else SAFE


@inlined
def rejoins_too_sharply(problem: Problem, leg: Leg) -> bool:
    ux, uy, _ = direction(leg.x0, leg.y0, leg.x1, leg.y1)
    return too_sharp(problem, ux, uy, problem.task.onward_x, problem.task.onward_y)


@inlined
def obstruction(problem: Problem, leg: Leg, boundary_crossings: int) -> Refusal:
    """Lines 7 and 9, exactly: the zones, the sector's boundary and the traffic."""
    curvature = problem.limits.curvature
    pieces, crossed = piece_count(curvature, leg), 0
    for k in range(pieces):
        straight = piece(curvature, leg, k, pieces)
        entered = closure_entered(problem.closures, problem.zone_walls, straight)
        if entered != NOBODY:
            closure = problem.closures[entered]
            closure["refusals"] += 1
            return Refusal(NO_FLY, closure["number"], NOBODY, math.inf if is_permanent(closure) else 0.0)
        crossed += crossings(problem.boundary, straight.x0, straight.y0, straight.x1, straight.y1)
    if crossed != boundary_crossings:
        return Refusal(OUT_OF_SECTOR, NOBODY, NOBODY, math.inf)
    for k in range(pieces):
        threat = first_conflict(problem.traffic, motion_of(piece(curvature, leg, k, pieces)))
        if threat != NOBODY:
            problem.traffic[threat]["refusals"] += 1
            return Refusal(CONFLICT, problem.traffic[threat]["owner"], threat, 0.0)
    return Refusal(SAFE, NOBODY, NOBODY, 0.0)


@jitable
def caution(problem: Problem, detector: Detector, leg: Leg, cell: int) -> Refusal:
    """What the interval or the zone detector refuses of a leg that is truly clear."""
    pieces = piece_count(problem.limits.curvature, leg)
    for k in range(pieces):
        straight = piece(problem.limits.curvature, leg, k, pieces)
        if detector.kind == INTERVAL:
            blamed, lasts_s = interval_conflict(detector, problem.traffic, straight)
        else:
            blamed, lasts_s = zone_conflict(detector, problem, straight, cell != OFF_GRID and pieces == 1)
        if blamed != NOBODY:
            problem.traffic[blamed]["refusals"] += 1
            return Refusal(CONFLICT, problem.traffic[blamed]["owner"], NOBODY, lasts_s)
    return Refusal(SAFE, NOBODY, NOBODY, 0.0)


@inlined
def refusal(problem: Problem, detector: Detector, stance: Stance, leg: Leg, cell: int, to_goal: bool) -> Refusal:
    """For a leg that keeps the limits. It may cross the boundary only to come in from the root or out to the goal."""
    task, limits = problem.task, problem.limits
    refused = obstruction(problem, leg, stance.crossings + to_goal * task.goal_crossings)
    if refused.reason == SAFE and detector.kind in (INTERVAL, ZONE):
        refused = caution(problem, detector, leg, cell)
    if refused.reason == SAFE and limits.is_flyable:
        turn, arrival = fly_leg(stance.approach, leg, task.airspeed, task.flow, limits.acceleration, limits.curvature)
        reason, culprit = flown_refusal(problem, turn, leg, arrival.eta_s) if turn.fits else (TOO_SHARP, NOBODY)
        return Refusal(reason, culprit, NOBODY, 0.0)
    return refused


@inlined
def unbounded(problem: Problem) -> Problem:
    """For legs that may go anywhere, as filed ones may."""
    limits, task, traffic, flown, closures, zone_walls, boundary = problem
    return Problem(limits, task, traffic, flown, closures, zone_walls, boundary[:0])


@inlined
def prepare(problem: Problem, detector: Detector) -> None:
    """Once for each set of traffic."""
    if detector.kind == INTERVAL:
        map_traffic(detector, problem.traffic)


@inlined
def look(problem: Problem, detector: Detector, stance: Stance) -> None:
    """Once for each stance, before any leg from it to a cell."""
    if detector.kind == ZONE:
        cast_shadows(detector, problem, stance)


@inlined
def stance_after(problem: Problem, stance: Stance, leg: Leg, separation_nmi: float) -> Stance:
    (ux, uy, _), task, limits = direction(leg.x0, leg.y0, leg.x1, leg.y1), problem.task, problem.limits
    approach = stance.approach
    if limits.is_flyable:
        approach = fly_leg(approach, leg, task.airspeed, task.flow, limits.acceleration, limits.curvature)[1]
    return Stance(leg.x1, leg.y1, ux, uy, leg.t1, stance.depth + 1, separation_nmi, 0, approach)
