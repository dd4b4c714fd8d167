"""Search a narrow delay ellipse first, and widen it only on failure.

A* closes nodes in order of delay, so the cells beyond the ellipse of the best route never play a part in it.
A scout guesses that ellipse for the vertex search, and the vertex search's route gives it for the other two.
"""

import math

import numpy as np

from sspp._compiler import absorbed, inlined, jitable, spend
from sspp.model.arrays import Records
from sspp.search.astar import search
from sspp.search.exact import tighten_deadlines
from sspp.search.method import EDGE, EXACT, VERTEX, Method
from sspp.search.objective import SAME_COST
from sspp.search.scouting import scout
from sspp.search.tree import FIRST_CELL, GOAL, NONE, ROOT, Tree
from sspp.space.airspace import Airspace, is_permanent
from sspp.space.narrowing import doubt_s, narrowed
from sspp.space.problem import NOBODY, OFF_GRID, Detector, Problem, Room, Stance
from sspp.space.reasons import CONFLICT, NO_FLY, OUT_OF_SECTOR, SAFE
from sspp.space.solution import flight_time_s, prepare, time_to_goal_s

_FIRST_DELAY_S, _GROWTH, _SPARE_S = 12.0, 2.5, 1e-6


@absorbed
def find_detour(
    problem: Problem,
    detector: Detector,
    root: Stance,
    method: Method,
    ceiling: float,
    airspace: Airspace,
    room: Room,
    tree: Tree,
) -> bool:
    """Whether a route costs less than `ceiling`. If so, the best one's waypoints are in the tree.

    The exact search starts from the vertex search's route, and keeps that if it runs out of effort.
    """
    tally, is_found, direct_s = tree.tally[0], False, root.g_s + time_to_goal_s(problem, root.x, root.y)
    _time_cells(problem, root, method.side, airspace, tree)
    delay_s = scout(problem, root, airspace, tree.through_s) + _SPARE_S if _narrows(method) else math.inf
    delay_s = delay_s if delay_s < math.inf else _FIRST_DELAY_S * _GROWTH
    begins_by_vertex = method.search == EXACT or (method.search == EDGE and _narrows(method))
    for is_last in range(0 if begins_by_vertex else 1, 2):
        kind, prunes = (method.search, method.prunes) if is_last else (VERTEX, True)
        this = Method(kind, method.objective, method.max_nodes, method.side, prunes, False)
        _widen(problem, detector, root, this, delay_s, ceiling, airspace, room, tree)
        if tally["best"] == NONE:
            continue
        node = tree.nodes[tally["best"]]
        delay_s = node["g_s"] - direct_s + _SPARE_S
        if is_last or method.search == EXACT:
            is_found, ceiling, tally["waypoints"] = True, tally["to_beat"] + 2 * SAME_COST, node["depth"] - 1
            for k in range(node["depth"] - 2, -1, -1):
                node = tree.nodes[node["parent"]]
                place = tree.places[node["place"]]
                tree.waypoints[k, 0], tree.waypoints[k, 1] = place["x"], place["y"]
        if method.search == EXACT:  # its bound is strongest in a narrow ellipse
            delay_s = min(delay_s, _FIRST_DELAY_S)
    return is_found


@inlined
def _narrows(method: Method) -> bool:
    """Separation is measured to all traffic, and a weighted search does not close nodes in order of delay."""
    return method.prunes and method.objective.separation_weight == 0


@absorbed
def _widen(
    problem: Problem,
    detector: Detector,
    root: Stance,
    method: Method,
    delay_s: float,
    ceiling: float,
    airspace: Airspace,
    room: Room,
    tree: Tree,
) -> None:
    tally, objective, direct_s = tree.tally[0], method.objective, root.g_s + time_to_goal_s(problem, root.x, root.y)
    last_s = min(problem.task.latest_s, ceiling / objective.time_weight)
    tally["at_least"] = objective.time_weight * direct_s
    while True:
        latest_s = min(direct_s + delay_s, last_s) if _narrows(method) else last_s
        part = narrowed(problem, detector, root, latest_s, room) if _narrows(method) else problem
        _list_places(problem, root, latest_s, airspace, tree)
        if method.search == EXACT:
            tighten_deadlines(part, tree)
        _clear_refusals(part.traffic)
        _clear_refusals(part.closures)
        prepare(part, detector)
        tally["to_beat"] = ceiling
        search(part, detector, root, method, tree)
        if tally["best"] != NONE or tally["gave_up"] or latest_s >= last_s:
            _note_what_closed_in(part, tally)
            return
        tally["at_least"], delay_s = latest_s, max(delay_s * _GROWTH, _FIRST_DELAY_S)


@inlined
def _time_cells(problem: Problem, root: Stance, side: int, airspace: Airspace, tree: Tree) -> None:
    spend(3 * len(airspace.x))
    tree.tally[0]["work"] += len(airspace.x)
    for cell in range(len(airspace.x)):
        x, y = airspace.x[cell], airspace.y[cell]
        tree.through_s[cell] = root.g_s + flight_time_s(problem, root.x, root.y, x, y) + time_to_goal_s(problem, x, y)
    for cell in range(len(airspace.x) if side else 0):
        dx, dy = airspace.x[cell] - root.x, airspace.y[cell] - root.y
        if side * ((problem.task.goal_x - root.x) * dy - (problem.task.goal_y - root.y) * dx) <= 0:
            tree.through_s[cell] = math.inf
    for closure in problem.closures:
        if is_permanent(closure):
            for cell in airspace.zone_cells[closure["first_cell"] : closure["last_cell"]]:
                tree.through_s[cell] = math.inf


@inlined
def _list_places(problem: Problem, root: Stance, latest_s: float, airspace: Airspace, tree: Tree) -> None:
    """The root, the goal, and the cells within the delay ellipse."""
    places, count, spare_s = tree.places, FIRST_CELL, doubt_s(problem, root, latest_s)
    places[ROOT]["x"], places[ROOT]["y"], places[ROOT]["cell"] = root.x, root.y, OFF_GRID
    places[GOAL]["x"], places[GOAL]["y"], places[GOAL]["cell"] = problem.task.goal_x, problem.task.goal_y, OFF_GRID
    for cell in range(len(airspace.x)):
        if tree.through_s[cell] <= latest_s + spare_s:
            places[count]["x"], places[count]["y"], places[count]["cell"] = airspace.x[cell], airspace.y[cell], cell
            count += 1
    for place in places[:count]:
        place["h_s"], place["first_slot"] = time_to_goal_s(problem, place["x"], place["y"]), NONE
        place["earliest_s"] = root.g_s + flight_time_s(problem, root.x, root.y, place["x"], place["y"]) - spare_s
        place["latest_s"] = latest_s - place["h_s"]
    tree.tally[0]["places"] = count


@inlined
def _clear_refusals(records: Records) -> None:
    for record in records:
        record["refusals"] = 0


@jitable
def _note_what_closed_in(problem: Problem, tally: np.void) -> None:
    """The aircraft or zone that refused the most legs, or the boundary if nothing else refused any."""
    tally["closed_in"], tally["closed_in_by"] = OUT_OF_SECTOR if tally["out_of_sector"] else SAFE, NOBODY
    most, run, owner = 0, 0, NOBODY
    for other in problem.traffic:
        run, owner = other["refusals"] + (run if other["owner"] == owner else 0), other["owner"]
        if run > most:
            tally["closed_in"], tally["closed_in_by"], most = CONFLICT, owner, run
    for closure in problem.closures:
        if closure["refusals"] > most:
            tally["closed_in"], tally["closed_in_by"], most = NO_FLY, closure["number"], closure["refusals"]
