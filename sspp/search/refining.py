"""Move a route's waypoints off the grid, and drop those it does not need, by a pattern search.

Off the grid only exact geometry has a meaning, so the distance detector judges every move.
"""

import math

from sspp._jit import inlined, jitable, kernel
from sspp.geometry.turns import T, X, Y
from sspp.model.arrays import Floats, Ints
from sspp.search.keeping import route_cost
from sspp.search.objective import Objective, cost_of
from sspp.space.airspace import Airspace
from sspp.space.distance import DistanceDetector, closest
from sspp.space.fleet import bound_flights, fleet_in, pose, write_route
from sspp.space.flown import Flown
from sspp.space.problem import OFF_GRID, Limits, Problem, Room, Stance
from sspp.space.reasons import SAFE
from sspp.space.solution import leg_to, limit_broken, refusal, stance_after, time_to_exit_s

_FIRST_STEP_NMI, _LAST_STEP_NMI, _MOST_ROUNDS = 8.0, 0.01, 400
_DIRECTIONS = 12
_WORTH_S = 1e-4
"""A move must save this much. A waypoint goes unless it saves more."""


@kernel
def refine(
    store: Floats,
    i: int,
    fixed: int,
    avoid: Ints,
    airspace: Airspace,
    limits: Limits,
    objective: Objective,
    flown: Flown | None,
    room: Room,
    trial: Floats,
) -> float:
    """Improve the found route beyond its first `fixed` points. Returns the saving, or -1 for want of room."""
    fleet = fleet_in(store)
    bound_flights(fleet, limits.max_delay_s)
    problem, start, had_room = pose(fleet, i, avoid, airspace, limits, flown, room)
    if not had_room:
        return -1.0
    result, route = fleet.results[i], fleet.found[i]
    first_cost = cost = route_cost(problem, objective, route[: result["points"]])
    step_nmi = _FIRST_STEP_NMI
    for round_number in range(_MOST_ROUNDS):
        improved = False
        for move in range((result["points"] - 1 - fixed) * (_DIRECTIONS + 1)):
            point, direction = fixed + move // (_DIRECTIONS + 1), move % (_DIRECTIONS + 1)
            if point >= result["points"] - 1:
                break
            drops = direction == _DIRECTIONS
            dx, dy = _direction(route, point, direction, round_number)
            count = _copy_moved(route, result["points"], point, drops, dx * step_nmi, dy * step_nmi, trial)
            to_beat = cost + _WORTH_S if drops else cost - _WORTH_S
            trial_cost = _cost_if_safe(problem, flown, objective, start, trial[:count], to_beat)
            if trial_cost < to_beat:
                cost, result["points"], improved = trial_cost, count, True
                for k in range(count):
                    write_route(route, k, trial[k, T], trial[k, X], trial[k, Y], problem.flight.speed)
        step_nmi = step_nmi if improved else step_nmi / 2
        if step_nmi < _LAST_STEP_NMI:
            break
    result["cost"] -= first_cost - cost
    return max(first_cost - cost, 0.0)


@inlined
def _direction(route: Floats, point: int, direction: int, round_number: int) -> tuple[float, float]:
    """Along either leg, which keeps that leg's heading clear; then round a compass that turns a little each round."""
    if direction < 4:
        neighbour = point - 1 if direction < 2 else point + 1
        dx, dy = route[neighbour, X] - route[point, X], route[neighbour, Y] - route[point, Y]
        length = max(math.sqrt(dx * dx + dy * dy), 1e-9) * (1 if direction % 2 == 0 else -1)
        return dx / length, dy / length
    angle = direction * 2 * math.pi / (_DIRECTIONS - 4) + round_number * 0.3
    return math.sin(angle), math.cos(angle)


@inlined
def _copy_moved(route: Floats, count: int, point: int, drops: bool, dx: float, dy: float, trial: Floats) -> int:
    for k in range(count - drops):
        source = k + (drops and k >= point)
        trial[k, T], trial[k, X], trial[k, Y] = route[source, T], route[source, X], route[source, Y]
    if not drops:
        trial[point, X] += dx
        trial[point, Y] += dy
    return count - drops


@jitable
def _cost_if_safe(
    problem: Problem, flown: Flown | None, objective: Objective, stance: Stance, route: Floats, to_beat: float
) -> float:
    """Time the route and give its cost. It is infinite if a rule is broken, or as soon as it reaches `to_beat`."""
    cost = math.inf
    for k in range(1, len(route)):
        leg, to_exit = leg_to(problem, stance, route[k, X], route[k, Y]), k == len(route) - 1
        h_s, separation_nmi = time_to_exit_s(problem, leg.x1, leg.y1), stance.separation_nmi
        if objective.separation_weight > 0:
            separation_nmi = min(separation_nmi, closest(problem.traffic, problem.limits.curvature, leg, -1)[0])
        cost = cost_of(objective, leg.t1 + h_s, separation_nmi)
        if cost >= to_beat or limit_broken(problem, stance, leg, h_s, to_exit) != SAFE:
            return math.inf
        if refusal(problem, DistanceDetector(0), flown, stance, leg, OFF_GRID, to_exit).reason != SAFE:
            return math.inf
        stance, route[k, T] = stance_after(problem, flown, stance, leg, separation_nmi), route[0, T] + leg.t1
    return cost
