"""A whole route: where it meets trouble, what it costs, and how a detour is spliced into it."""

import math

import numpy as np

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.legs import piece, piece_count
from sspp.geometry.turns import at_start
from sspp.geometry.wind import ground_speed
from sspp.model.arrays import Floats, Records
from sspp.search.objective import Objective, cost_of
from sspp.search.tree import NONE
from sspp.space.distance import closest, motion_of, too_close
from sspp.space.fleet import ADDED, MOST_NAMED, Fleet, leg_of
from sspp.space.flown import flown_refusal, fly_along
from sspp.space.posing import leg_ahead
from sspp.space.problem import FAR_NMI, NOBODY, OFF_GRID, Detector, NoRoomError, Problem, Stance
from sspp.space.reasons import CONFLICT, NO_FLY, SAFE
from sspp.space.solution import NO_CROSSINGS, caution, flight_time_s, obstruction, unbounded


@jitable
def first_trouble(
    problem: Problem, detector: Detector, is_cautious: bool, given: np.void, flight: np.void, route: Records, first: int
) -> int:
    """The first leg from point `first` on that is not clear, or NONE. All that is in the way is noted in `flight`.

    The route's shape and the sector's boundary do not matter.
    """
    limits, epoch_s, troubled = problem.limits, given["now_s"], NONE
    approach = at_start(given["ux"], given["uy"], route[0]["t"] - epoch_s)
    for k in range(0 if limits.is_flyable else first, len(route) - 1):
        spend(5)
        leg, reason, culprit = leg_of(route, k, epoch_s), SAFE, NOBODY
        if k >= first and leg.t1 > leg.t0:
            ahead = leg_ahead(route, k, epoch_s, limits.curvature)
            reason, culprit, _, _ = obstruction(unbounded(problem), ahead, NO_CROSSINGS)
            pieces = piece_count(limits.curvature, ahead)
            for part in range(pieces if reason != SAFE else 0):
                own = motion_of(piece(limits.curvature, ahead, part, pieces))
                for other in problem.traffic:
                    if too_close(other, own):
                        _note(flight, CONFLICT, other["owner"])
            if reason == SAFE and is_cautious:
                reason, culprit, _, _ = caution(problem, detector, ahead, OFF_GRID)
        if limits.is_flyable:
            turn, approach = fly_along(route, k, leg, approach, given, limits)
            if k >= first and leg.t1 > leg.t0 and reason == SAFE:
                reason, culprit = flown_refusal(problem, turn, leg, approach.eta_s)
        if reason != SAFE:
            _note(flight, reason, culprit)
            troubled = k if troubled == NONE else troubled
    return troubled


@inlined
def _note(flight: np.void, reason: int, culprit: int) -> None:
    if reason == NO_FLY:
        flight["zone_in_the_way"] = culprit
    for k in range(MOST_NAMED if reason == CONFLICT else 0):
        if flight["in_the_way"][k] in (NOBODY, culprit):
            flight["in_the_way"][k] = culprit
            break


@jitable
def nearest_leg(problem: Problem, route: Records, first: int, last: int, epoch_s: float) -> tuple[float, int]:
    """(the least separation, its leg) from point `first` to point `last`."""
    least_nmi, nearest, curvature = FAR_NMI, first, problem.limits.curvature
    for k in range(first, last):
        nmi = closest(problem.traffic, curvature, leg_ahead(route, k, epoch_s, curvature), NOBODY)[0]
        least_nmi, nearest = (nmi, k) if nmi < least_nmi else (least_nmi, nearest)
    return least_nmi, nearest


@inlined
def route_cost(problem: Problem, objective: Objective, route: Records, here: int, epoch_s: float) -> float:
    nmi = nearest_leg(problem, route, here, len(route) - 1, epoch_s)[0] if objective.separation_weight > 0 else FAR_NMI
    return cost_of(objective, route[len(route) - 1]["t"] - epoch_s, nmi)


@inlined
def is_as_given(route: Records, given: Records, now_s: float) -> bool:
    """But for a point where the aircraft is now."""
    count = 0
    for point in route:
        count += point["given"] != ADDED
        if point["given"] == ADDED and point["t"] > now_s:
            return False
    return count == len(given)


@jitable
def splice(
    fleet: Fleet, problem: Problem, root: Stance, route: Records, leave: int, goal: int, waypoints: Floats, now_s: float
) -> tuple[Records, int]:
    """(the route with a detour between two of its points, where that rejoins). It is written after all other routes."""
    first, task = fleet.counts[0]["points"], problem.task
    if first + len(route) + len(waypoints) + 1 > len(fleet.points):
        raise NoRoomError("points")
    spend(len(route))
    new, count = fleet.points[first:], leave + 1
    for k in range(count):
        new[k] = route[k]
    if root.x != route[leave]["x"] or root.y != route[leave]["y"]:
        _add_point(new[count], root.g_s + now_s, root.x, root.y)
        count += 1
    new[count - 1]["is_sudden"] |= (
        root.approach.aim_x == 0 == root.approach.aim_y and count > 1 and problem.limits.is_flyable
    )
    g_s = root.g_s
    for k in range(len(waypoints) + 1):
        last = new[count - 1]
        x, y = (waypoints[k, 0], waypoints[k, 1]) if k < len(waypoints) else (task.goal_x, task.goal_y)
        last["speed_kt"] = 3600 * ground_speed(task.flow, task.airspeed, last["x"], last["y"], x, y)
        g_s += flight_time_s(problem, last["x"], last["y"], x, y)
        _add_point(new[count], g_s + now_s, x, y)
        count += 1
    for k in range(goal, len(route)):
        new[count - 1 + k - goal] = route[k]
        new[count - 1 + k - goal]["t"] = g_s + now_s + (route[k]["t"] - route[goal]["t"])
    return new[: count - 1 + len(route) - goal], count - 1


@inlined
def _add_point(point: np.void, t: float, x: float, y: float) -> None:
    point["t"], point["x"], point["y"], point["speed_kt"] = t, x, y, math.nan
    point["filed"], point["given"], point["is_sudden"] = ADDED, ADDED, False
