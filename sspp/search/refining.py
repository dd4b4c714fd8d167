"""Move a route's new waypoints off the grid, and drop those it does not need, by a pattern search.

Off the grid only exact geometry has a meaning, so the distance detector judges every move.
"""

import math

from sspp._compiler import absorbed, inlined, kernel, spend
from sspp.geometry.legs import direction
from sspp.model.arrays import Floats, Records
from sspp.search.in_order import adopt
from sspp.search.objective import Objective, cost_of
from sspp.search.routes import first_trouble, is_as_given, route_cost, splice
from sspp.search.tree import NONE
from sspp.space.airspace import Airspace
from sspp.space.distance import closest
from sspp.space.fleet import ADDED, KEPT, REROUTED, Fleet, as_given, as_planned, point_now
from sspp.space.posing import pose, pose_detour
from sspp.space.problem import DISTANCE, NOBODY, OFF_GRID, Detector, Limits, Problem, Room, Stance
from sspp.space.reasons import SAFE
from sspp.space.solution import leg_to, limit_broken, refusal, stance_after, time_to_goal_s

_FIRST_STEP_NMI, _LAST_STEP_NMI, _MOST_ROUNDS = 8.0, 0.01, 400
_DIRECTIONS = 12
_WORTH_S = 1e-4
"""A move must save this much. A waypoint goes unless it saves more."""


@kernel
def refine(
    fleet: Fleet,
    i: int,
    airspace: Airspace,
    limits: Limits,
    objective: Objective,
    exact: Detector,
    room: Room,
    trial: Floats,
) -> float:
    """Improve each new detour of the aircraft's route, and return the saving."""
    given, flight, route, first_free = (
        fleet.given[i],
        fleet.flights[i],
        as_planned(fleet, i).route,
        fleet.counts[0]["points"],
    )
    problem, now_s = pose(fleet, i, airspace, limits, room, REROUTED), given["now_s"]
    here = point_now(flight, route, now_s)
    first_cost, leave = route_cost(problem, objective, route, here, now_s), here
    while leave < len(route) - 1:
        goal = leave + 1
        while route[goal]["given"] == ADDED:
            goal += 1
        if goal > leave + 1:
            detour, root = pose_detour(problem, airspace.outer_walls, given, here, flight, route, leave, goal)
            route, goal = _refine_detour(fleet, i, detour, root, objective, exact, route, here, leave, goal, trial)
        leave = goal
    saving = first_cost - route_cost(problem, objective, route, here, now_s)
    flight["status"] = (
        KEPT if flight["may_keep"] and is_as_given(route, as_given(fleet, i).route, now_s) else flight["status"]
    )
    adopt(fleet, i, route, first_free)
    flight["cost"] -= saving
    return max(saving, 0.0)


@absorbed
def _refine_detour(
    fleet: Fleet,
    i: int,
    problem: Problem,
    root: Stance,
    objective: Objective,
    exact: Detector,
    route: Records,
    here: int,
    leave: int,
    goal: int,
    trial: Floats,
) -> tuple[Records, int]:
    """(the route, the point at which the detour now rejoins)."""
    given, flight, now_s = fleet.given[i], fleet.flights[i], fleet.given[i]["now_s"]
    cost, step_nmi = route_cost(problem, objective, route, here, now_s), _FIRST_STEP_NMI
    tail_cost = objective.time_weight * (route[len(route) - 1]["t"] - route[goal]["t"])
    for round_number in range(_MOST_ROUNDS):
        improved = False
        for move in range((goal - leave - 1) * (_DIRECTIONS + 1)):
            point, way = leave + 1 + move // (_DIRECTIONS + 1), move % (_DIRECTIONS + 1)
            if point >= goal:
                break
            drops, (dx, dy) = way == _DIRECTIONS, _direction(route, point, way, round_number)
            waypoints = trial[: goal - leave - 1 - drops]
            for k in range(len(waypoints)):
                source = leave + 1 + k + (drops and leave + 1 + k >= point)
                moves_nmi = step_nmi * (source == point)
                waypoints[k, 0], waypoints[k, 1] = (
                    route[source]["x"] + dx * moves_nmi,
                    route[source]["y"] + dy * moves_nmi,
                )
            to_beat = cost + _WORTH_S if drops else cost - _WORTH_S
            if not _is_safe_and_cheap(problem, exact, objective, root, waypoints, to_beat - tail_cost):
                continue
            new, at = splice(fleet, problem, root, route, leave, goal, waypoints, now_s)
            new_cost = route_cost(problem, objective, new, here, now_s)
            if (
                new_cost < to_beat
                and first_trouble(problem, exact, exact.kind != DISTANCE, given, flight, new, at) == NONE
            ):
                fleet.counts[0]["points"] += len(new)
                route, goal, cost, improved = new, at, new_cost, True
        step_nmi = step_nmi if improved else step_nmi / 2
        if step_nmi < _LAST_STEP_NMI:
            break
    return route, goal


@inlined
def _direction(route: Records, point: int, way: int, round_number: int) -> tuple[float, float]:
    """Along either leg, which keeps that leg's track clear; then round a compass that turns a little each round."""
    if way < 4:
        neighbour, sign = route[point - 1 if way < 2 else point + 1], 1 if way % 2 == 0 else -1
        ux, uy, _ = direction(route[point]["x"], route[point]["y"], neighbour["x"], neighbour["y"])
        return ux * sign, uy * sign
    angle = way * 2 * math.pi / (_DIRECTIONS - 4) + round_number * 0.3
    return math.sin(angle), math.cos(angle)


@inlined
def _is_safe_and_cheap(
    problem: Problem, exact: Detector, objective: Objective, stance: Stance, waypoints: Floats, to_beat: float
) -> bool:
    for k in range(len(waypoints) + 1):
        spend(5)
        to_goal = k == len(waypoints)
        x, y = (problem.task.goal_x, problem.task.goal_y) if to_goal else (waypoints[k, 0], waypoints[k, 1])
        leg, h_s, nmi = leg_to(problem, stance, x, y), time_to_goal_s(problem, x, y), stance.separation_nmi
        if objective.separation_weight > 0:
            nmi = min(nmi, closest(problem.traffic, problem.limits.curvature, leg, NOBODY)[0])
        if cost_of(objective, leg.t1 + h_s, nmi) >= to_beat or limit_broken(problem, stance, leg, h_s, to_goal) != SAFE:
            return False
        if refusal(problem, exact, stance, leg, OFF_GRID, to_goal).reason != SAFE:
            return False
        stance = stance_after(problem, stance, leg, nmi)
    return True
