"""Plan a fleet in one compiled call: each aircraft in its turn, avoiding those before it."""

import math
from typing import Any

import numpy as np

from sspp._jit import inlined, jitable, kernel
from sspp.geometry.turns import T
from sspp.model.arrays import Floats, Records
from sspp.model.limits import TOLERANCE
from sspp.search.astar import NEEDS_ROOM, Method
from sspp.search.corridors import note_corridor, outdate
from sspp.search.keeping import is_clear, route_cost
from sspp.search.tree import Tree
from sspp.search.widening import search_widening
from sspp.space.airspace import Airspace
from sspp.space.distance import Motion, too_close
from sspp.space.fleet import (
    KEPT,
    MOST_NAMED,
    NO_ROUTE,
    REROUTED,
    Fleet,
    as_given,
    bound_flights,
    fleet_in,
    pose,
    write_route,
)
from sspp.space.flown import Flown
from sspp.space.narrowing import narrowed
from sspp.space.problem import Limits, Problem, Room, Stance, caution_nmi, prepare, read_stance
from sspp.space.reasons import CONFLICT, NO_FLY, OUT_OF_SECTOR, SAFE
from sspp.space.traffic import OWNER

FAILURE_COST = 1e9
"""More than any delay, so that a plan with fewer failures always costs less."""
DONE, PAUSED, HALTED, TRAFFIC_FULL, DETECTOR_FULL, TREE_FULL = range(6)
_WORK_BETWEEN_PAUSES = 30_000_000
_WORTH_A_CHANGE = 1e-6
"""A clear route stays unless another costs this much less."""


@kernel
def plan_in_order(
    store: Floats,
    first_turn: int,
    last_turn: int,
    budget: float,
    halts_on_failure: bool,
    root: Records,
    airspace: Airspace,
    limits: Limits,
    method: Method,
    detector: Any,
    flown: Flown | None,
    room: Room,
    tree: Tree,
) -> tuple[int, int, int, float]:
    """Plan those whose results are not current. Returns why it stopped, the turn reached, the work and the cost.

    It halts once the aircraft so far cost more than `budget`, and pauses now and then, so that Python can show
    progress and hear Ctrl-C. `root` is empty, or one stance to search from in place of the start.
    """
    fleet = fleet_in(store)
    bound_flights(fleet, limits.max_delay_s)
    order, spent, work = fleet.order, 0.0, 0
    for turn in range(last_turn):
        result = fleet.results[order[turn]]
        if turn >= first_turn and not result["is_current"]:
            if work > _WORK_BETWEEN_PAUSES:
                return PAUSED, turn, work, spent
            tree.tally[0]["work"] = tree.tally[0]["steps"] = tree.tally[0]["nodes"] = tree.tally[0]["gave_up"] = 0
            strayed_nmi = result["stray_nmi"]
            stop, changed = _plan_one(fleet, root, turn, airspace, limits, method, detector, flown, room, tree)
            if stop != DONE:
                return stop, turn, work, spent
            result["expanded"], result["generated"] = tree.tally[0]["steps"], tree.tally[0]["nodes"]
            result["gave_up"], result["is_current"] = tree.tally[0]["gave_up"] != 0, True
            work += tree.tally[0]["work"] + 10 * turn
            if changed:
                outdate(fleet, order[turn], max(strayed_nmi, result["stray_nmi"]), turn + 1, len(order))
        spent += result["cost"]
        if spent > budget or (halts_on_failure and turn >= first_turn and result["status"] == NO_ROUTE):
            return HALTED, turn, work, spent
    return DONE, last_turn, work, spent


@inlined
def _plan_one(
    fleet: Fleet,
    root: Records,
    turn: int,
    airspace: Airspace,
    limits: Limits,
    method: Method,
    detector: Any,
    flown: Flown | None,
    room: Room,
    tree: Tree,
) -> tuple[int, bool]:
    """(DONE or the buffer that was too small, whether the aircraft's route changed)."""
    i = fleet.order[turn]
    flight, result, route = fleet.flights[i], fleet.results[i], as_given(fleet, i).route
    was_rerouted = result["status"] == REROUTED
    due_cost = method.objective.time_weight * (flight["due_s"] - route[0, T])
    problem, start, had_room = pose(fleet, i, fleet.order[:turn], airspace, limits, flown, room)
    if not had_room:
        return TRAFFIC_FULL, False
    result["zone_in_the_way"] = -1
    for k in range(MOST_NAMED):
        result["in_the_way"][k] = -1

    kept_cost = math.inf
    if flight["may_keep"]:
        narrows = len(route) == 2 and caution_nmi(detector) > 0  # the exact detector has nothing to prepare
        part = narrowed(problem, detector, start, route[-1, T] - route[0, T], room) if narrows else problem
        if not prepare(detector, part):
            return DETECTOR_FULL, False
        if is_clear(part, detector, flown, route, start, result):
            kept_cost = route_cost(problem, method.objective, route)

    node, part = -1, problem
    is_weighted = method.objective.separation_weight > 0
    # A trace of a direct route that is clear still shows the start's solution space.
    if flight["may_turn"] and (kept_cost == math.inf or is_weighted or (len(route) == 2 and not method.prunes)):
        origin, ceiling = read_stance(root[0]) if len(root) else start, kept_cost if method.prunes else math.inf
        node, part = search_widening(problem, detector, flown, origin, method, ceiling, airspace, room, tree)
        if node == NEEDS_ROOM:
            return (TREE_FULL if prepare(detector, part) else DETECTOR_FULL), False
    changed, arrival_s = was_rerouted, route[-1, T] - route[0, T]
    if node >= 0 and tree.nodes[node]["cost"] < kept_cost - _WORTH_A_CHANGE:
        result["status"], result["cost"] = REROUTED, tree.nodes[node]["cost"] - due_cost
        changed = _write_found(fleet, i, tree, node, problem.flight.speed) or not was_rerouted
        arrival_s = tree.nodes[node]["g_s"]
    elif kept_cost < math.inf:
        result["status"], result["cost"] = KEPT, kept_cost - due_cost
    else:
        result["status"], result["cost"] = NO_ROUTE, FAILURE_COST
        result["starts_near"] = _too_close_now(problem, start)
        _note_what_closed_in(result, part, tree)
    heeds_all = is_weighted or flown is not None or tree.tally[0]["gave_up"] != 0
    note_corridor(fleet, i, problem, start, arrival_s, math.inf if heeds_all else caution_nmi(detector))
    return DONE, changed


@inlined
def _write_found(fleet: Fleet, i: int, tree: Tree, number: int, speed: float) -> bool:
    result, count = fleet.results[i], tree.nodes[number]["depth"] - tree.nodes[0]["depth"] + 1
    changed, result["points"] = result["points"] != count, count
    for point in range(count - 1, -1, -1):
        node = tree.nodes[number]
        x, y = tree.places.x[node["place"]], tree.places.y[node["place"]]
        changed |= write_route(fleet.found[i], point, result["start_s"] + node["g_s"], x, y, speed)
        number = node["parent"]
    return bool(changed)


@inlined
def _too_close_now(problem: Problem, start: Stance) -> int:
    standing = Motion(start.x, start.y, 0.0, 0.0, 0.0, TOLERANCE)
    for i in range(problem.traffic.count):
        if too_close(problem.traffic.legs, i, standing):
            return int(problem.traffic.legs[OWNER, i])
    return -1


@jitable
def _note_what_closed_in(result: np.void, problem: Problem, tree: Tree) -> None:
    """The aircraft or zone that refused the most legs, or the boundary if nothing else refused any."""
    tally, legs, most, run = tree.tally[0], problem.traffic.legs, 0, 0
    result["closed_in"] = OUT_OF_SECTOR if tally["steps"] and tally["out_of_sector"] else SAFE
    for i in range(problem.traffic.count if tally["steps"] else 0):
        run = tree.traffic_blame[i] + (run if i and legs[OWNER, i] == legs[OWNER, i - 1] else 0)
        if run > most:
            result["closed_in"], result["closed_in_by"], most = CONFLICT, int(legs[OWNER, i]), run
    for zone in range(len(tree.zone_blame) if tally["steps"] else 0):
        if tree.zone_blame[zone] > most:
            result["closed_in"], result["closed_in_by"], most = NO_FLY, zone, tree.zone_blame[zone]
