"""Search a narrow delay ellipse first, and widen it only on failure.

A* closes nodes in order of delay, so the cells beyond the ellipse of the best route never play a part in it.
"""

import math

import numpy as np

from sspp._compiler import absorbed, inlined, jitable, spend
from sspp.model.arrays import Records
from sspp.search.astar import search
from sspp.search.exact import tighten_deadlines
from sspp.search.method import EXACT, VERTEX, Method
from sspp.search.objective import SAME_COST
from sspp.search.tree import FIRST_CELL, GOAL, NONE, ROOT, Tree
from sspp.space.airspace import Airspace, is_permanent
from sspp.space.narrowing import doubt_s, narrowed
from sspp.space.problem import NOBODY, OFF_GRID, Detector, Problem, Room, Stance
from sspp.space.reasons import CONFLICT, NO_FLY, OUT_OF_SECTOR, SAFE
from sspp.space.solution import flight_time_s, prepare, time_to_goal_s

_FIRST_DELAY_S, _GROWTH = 12.0, 2.5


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
    tally, is_found = tree.tally[0], False
    _time_cells(problem, root, method.side, airspace, tree)
    for stage in range(0 if method.search == EXACT else 1, 2):
        this = Method(
            method.search if stage else VERTEX,
            method.objective,
            method.max_nodes,
            method.side,
            method.prunes or not stage,
            False,
        )
        _widen(problem, detector, root, this, ceiling, airspace, room, tree)
        if tally["best"] != NONE:
            node, is_found, ceiling = tree.nodes[tally["best"]], True, tally["to_beat"] + 2 * SAME_COST
            tally["waypoints"] = node["depth"] - 1
            for k in range(node["depth"] - 2, -1, -1):
                node = tree.nodes[node["parent"]]
                tree.waypoints[k, 0], tree.waypoints[k, 1] = (
                    tree.places[node["place"]]["x"],
                    tree.places[node["place"]]["y"],
                )
    return is_found


@absorbed
def _widen(
    problem: Problem,
    detector: Detector,
    root: Stance,
    method: Method,
    ceiling: float,
    airspace: Airspace,
    room: Room,
    tree: Tree,
) -> None:
    tally, objective, direct_s = tree.tally[0], method.objective, root.g_s + time_to_goal_s(problem, root.x, root.y)
    # Separation is measured to all traffic, and a weighted search does not close nodes in order of delay.
    narrows, delay_s = method.prunes and objective.separation_weight == 0, _FIRST_DELAY_S
    last_s = min(problem.task.latest_s, ceiling / objective.time_weight)
    tally["at_least"] = objective.time_weight * direct_s
    while True:
        latest_s = min(direct_s + delay_s, last_s) if narrows else last_s
        part = narrowed(problem, detector, root, latest_s, room) if narrows else problem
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
        tally["at_least"], delay_s = latest_s, delay_s * _GROWTH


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
