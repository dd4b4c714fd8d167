"""One aircraft's route: a detour round each trouble in turn, that drops as few filed waypoints as it can."""

import math

import numpy as np

from sspp._compiler import absorbed, inlined, jitable
from sspp.model.arrays import Records
from sspp.model.limits import TOLERANCE
from sspp.search.method import EITHER, EXACT, Method
from sspp.search.routes import first_trouble, is_as_given, nearest_leg, route_cost, splice
from sspp.search.tree import NONE, Tree
from sspp.search.widening import find_detour
from sspp.space.airspace import Airspace
from sspp.space.distance import Motion, first_conflict
from sspp.space.fleet import ADDED, KEPT, MOST_NAMED, NO_ROUTE, REROUTED, Fleet, as_given, point_now
from sspp.space.posing import leg_ahead, pose, pose_detour
from sspp.space.problem import DISTANCE, NOBODY, Detector, Limits, Problem, Room, Stance
from sspp.space.reasons import SAFE
from sspp.space.solution import prepare

_WORTH_A_CHANGE = 1e-4
"""A clear route stays unless another costs this much less."""
_EACH_UP_TO = 4
"""Past this many, waypoints are dropped only in powers of two, as a recorded flight has many."""


@absorbed
def plan_one(
    fleet: Fleet, i: int, airspace: Airspace, limits: Limits, method: Method, detector: Detector, room: Room, tree: Tree
) -> tuple[int, Records]:
    """(the aircraft's status, its route). The rest of what was found is noted in its flight."""
    given, flight, route = fleet.given[i], fleet.flights[i], as_given(fleet, i).route
    objective, now_s, here = method.objective, given["now_s"], flight["here"]
    problem = pose(fleet, i, airspace, limits, room, KEPT)
    _forget(flight, len(route) - 1, method.retraces)
    # A cautious detector would refuse a route that has since been refined, or that has only been flown on a little.
    is_cautious, status, clear_to, ceiling = detector.kind != DISTANCE and not given["is_cleared"], KEPT, here, math.inf
    while True:
        prepare(problem, detector)
        trouble = first_trouble(problem, detector, is_cautious, given, flight, route, clear_to)
        if status == KEPT and trouble != NONE:
            flight["trouble_nmi"] = nearest_leg(problem, route, trouble, trouble + 1, now_s)[0]
        if status == KEPT and not flight["may_keep"]:
            trouble = here + flight["fixed"] if flight["fixed"] or trouble == NONE else trouble
        elif status == KEPT and trouble == NONE and flight["may_turn"] and here < len(route) - 1:
            if objective.separation_weight > 0 and not given["is_cleared"]:
                trouble = nearest_leg(problem, route, here, len(route) - 1, now_s)[1]
                ceiling = route_cost(problem, objective, route, here, now_s) - _WORTH_A_CHANGE
            elif method.retraces:  # a trace of a direct route that is clear still shows the start's solution space
                trouble = here
        if trouble == NONE:
            break
        is_optional = status == KEPT and ceiling < math.inf
        detoured = route[:0]
        if flight["may_turn"]:
            if status == KEPT and limits.recording_error_nmi > 0:
                problem = pose(fleet, i, airspace, limits, room, REROUTED)
            this = Method(
                method.search,
                objective,
                method.max_nodes,
                method.side * (status == KEPT),
                method.prunes,
                method.retraces,
            )
            bound = ceiling if is_optional else math.inf
            detoured, clear_to = _pass_trouble(
                fleet, i, problem, detector, this, route, trouble, bound, airspace, room, tree
            )
        if method.retraces:
            return KEPT, route
        if len(detoured) == 0:
            status, route = KEPT if ceiling < math.inf else NO_ROUTE, as_given(fleet, i).route
            break
        status, route = REROUTED, detoured

    cost = route_cost(problem, objective, route, point_now(flight, route, now_s), now_s)
    # The search times a leg a little differently, and so can offer the very route that the aircraft has.
    is_no_change = status == REROUTED and flight["may_keep"] and is_as_given(route, as_given(fleet, i).route, now_s)
    if cost >= ceiling or (is_no_change and (ceiling < math.inf or not limits.is_flyable)):
        status, route = KEPT, as_given(fleet, i).route
        cost = route_cost(problem, objective, route, here, now_s)
    flight["cost"] = cost - objective.time_weight * (given["due_s"] - now_s)
    flight["search"], flight["cell_nmi"] = method.search, detector.cell_nmi
    is_whole = _anchor(as_given(fleet, i).route, here, here, 1, limits) == len(as_given(fleet, i).route) - 1
    is_searched = method.search == EXACT and detector.kind == DISTANCE and method.side == EITHER and is_whole
    is_plain = status == KEPT and objective.separation_weight == 0
    flight["is_proved"] = is_plain or (is_searched and flight["may_turn"] and not flight["gave_up"])
    if status == NO_ROUTE:
        start = leg_ahead(route, here, now_s, limits.curvature)
        near = first_conflict(problem.traffic, Motion(start.x0, start.y0, 0.0, 0.0, 0.0, TOLERANCE))
        flight["starts_near"] = problem.traffic[near]["owner"] if near != NOBODY else NOBODY
    return status, route


@inlined
def _forget(flight: np.void, last: int, keeps_span: bool) -> None:
    flight["zone_in_the_way"], flight["closed_in"], flight["starts_near"] = NOBODY, SAFE, NOBODY
    flight["expanded"], flight["generated"], flight["gave_up"] = 0, 0, False
    flight["gap"], flight["trouble_nmi"] = 0.0, math.inf
    for k in range(MOST_NAMED):
        flight["in_the_way"][k] = NOBODY
    if not keeps_span:
        flight["leave"] = flight["goal"] = last


@absorbed
def _pass_trouble(
    fleet: Fleet,
    i: int,
    problem: Problem,
    detector: Detector,
    method: Method,
    route: Records,
    trouble: int,
    ceiling: float,
    airspace: Airspace,
    room: Room,
    tree: Tree,
) -> tuple[Records, int]:
    """(the cheapest route with a detour round a troubled leg, or an empty one; the point at which that rejoins)."""
    given, flight, limits, tally = fleet.given[i], fleet.flights[i], problem.limits, tree.tally[0]
    now_s, last, objective = given["now_s"], len(route) - 1, method.objective
    here = point_now(flight, route, now_s)
    first = here + flight["fixed"]
    leave, goal = (
        _anchor(route, first, trouble + 1, -1, limits),
        _anchor(route, first, trouble, 1, limits),
    )
    while goal < last and ceiling == math.inf and _is_troubled_at(problem, route[goal], now_s):
        goal = _anchor(route, first, goal, 1, limits)
    most_back, most_on = _count_anchors(route, first, leave, limits), _count_anchors(route, goal, last, limits)
    best, rejoins = route[:0], last
    for dropped in range(1 if ceiling < math.inf or method.retraces else most_back + most_on + 1):
        first_leave = flight["leave"]
        for back in range(max(dropped - most_on, 0), min(dropped, most_back) + 1):
            if not (_is_tried(back, most_back) and _is_tried(dropped - back, most_on)):
                continue
            a, b = _anchor(route, first, leave, -back, limits), _anchor(route, first, goal, dropped - back, limits)
            a, b = (flight["leave"], flight["goal"]) if method.retraces else (a, b)
            detour, root = pose_detour(problem, airspace.outer_walls, given, here, flight, route, a, b)
            if objective.separation_weight > 0:
                x, y, ux, uy, g_s, depth, _, crossings, approach = root
                root = Stance(
                    x, y, ux, uy, g_s, depth, nearest_leg(problem, route, here, a, now_s)[0], crossings, approach
                )
            to_beat = (
                ceiling - objective.time_weight * (route[last]["t"] - route[b]["t"]) if method.prunes else math.inf
            )
            is_found = find_detour(detour, detector, root, method, to_beat, airspace, room, tree)
            flight["gave_up"] |= tally["gave_up"]
            flight["expanded"] += tally["steps"]
            flight["generated"] += tally["nodes"]
            flight["closed_in"], flight["closed_in_by"] = tally["closed_in"], tally["closed_in_by"]
            if is_found:
                new, at = splice(fleet, detour, root, route, a, b, tree.waypoints[: tally["waypoints"]], now_s)
                cost = route_cost(problem, objective, new, here, now_s)
                is_found = len(best) == 0 or cost < route_cost(problem, objective, best, here, now_s)
                if is_found:
                    fleet.counts[0]["points"] += len(new)
                    best, rejoins = new, at
                    flight["gap"] = min(tally["to_beat"], cost) - tally["at_least"] if tally["gave_up"] else 0.0
            if (is_found or len(best) == 0) and a <= first_leave + here - flight["here"] and not method.retraces:
                flight["leave"], flight["goal"] = a - (here - flight["here"]), route[b]["given"]
        if len(best) or flight["gave_up"]:
            break
    return best, rejoins


@inlined
def _is_troubled_at(problem: Problem, point: np.void, now_s: float) -> bool:
    """Whether the aircraft would be in conflict as it passes the point."""
    t = point["t"] - now_s
    return first_conflict(problem.traffic, Motion(point["x"], point["y"], 0.0, 0.0, t, t)) != NOBODY


@jitable
def _anchor(route: Records, first: int, k: int, steps: int, limits: Limits) -> int:
    """So many anchors on from point `k`, or back. A detour can begin or end at `first`, a filed point or the exit."""
    for _ in range(abs(steps)):
        k += 1 if steps > 0 else -1
        while first < k < len(route) - 1 and not (limits.rejoins and route[k]["filed"] != ADDED):
            k += 1 if steps > 0 else -1
    return min(max(k, first), len(route) - 1)


@inlined
def _count_anchors(route: Records, first: int, last: int, limits: Limits) -> int:
    count, k = 0, first
    while k < last:
        count, k = count + 1, _anchor(route, first, k, 1, limits)
    return count


@inlined
def _is_tried(dropped: int, most: int) -> bool:
    return dropped <= _EACH_UP_TO or dropped == most or dropped & (dropped - 1) == 0
