"""Search a narrow delay ellipse first, and widen it only on failure.

A* closes nodes in order of delay, so the cells beyond the ellipse of the best route never play a part in it.
"""

import math
from typing import Any

from sspp._jit import inlined, spliced
from sspp.search.astar import EXHAUSTED, NEEDS_ROOM, Method, search
from sspp.search.tree import EXIT, FIRST_CELL, START, Tree, add_place
from sspp.space.airspace import Airspace, is_permanent
from sspp.space.flown import Flown
from sspp.space.narrowing import narrowed
from sspp.space.problem import OFF_GRID, Problem, Room, Stance, prepare
from sspp.space.solution import flight_time_s, time_to_exit_s

_FIRST_DELAY_S, _GROWTH = 4.0, 3.0


@spliced
def search_widening(
    problem: Problem,
    detector: Any,
    flown: Flown | None,
    root: Stance,
    method: Method,
    ceiling: float,
    airspace: Airspace,
    room: Room,
    tree: Tree,
) -> tuple[int, Problem]:
    """(what `search` returns, the problem of its last pass)."""
    _time_cells(problem, root, airspace, tree)
    # Separation is measured to all traffic, and a weighted search does not close nodes in order of delay.
    narrows = method.prunes and method.objective.separation_weight == 0
    direct_s, delay_s = root.g_s + time_to_exit_s(problem, root.x, root.y), _FIRST_DELAY_S
    while True:
        is_last = not narrows or direct_s + 1.5 * delay_s >= problem.flight.latest_s
        latest_s = problem.flight.latest_s if is_last else direct_s + delay_s
        part = narrowed(problem, detector, root, latest_s, room) if narrows else problem
        if not prepare(detector, part):
            return NEEDS_ROOM, part
        _list_places(part, root, airspace, tree)
        node = search(part, detector, flown, root, method, ceiling, tree)
        if node != EXHAUSTED or is_last:
            return node, part
        delay_s *= _GROWTH


@inlined
def _time_cells(problem: Problem, root: Stance, airspace: Airspace, tree: Tree) -> None:
    for cell in range(len(airspace.x)):
        x, y = airspace.x[cell], airspace.y[cell]
        tree.through_s[cell] = root.g_s + flight_time_s(problem, root.x, root.y, x, y) + time_to_exit_s(problem, x, y)
    for k in range(len(problem.no_fly.closures)):
        if is_permanent(problem.no_fly.closures[k]):
            zone = airspace.zones[problem.no_fly.closures[k]["zone"]]
            for i in range(zone["first_cell"], zone["last_cell"]):
                tree.through_s[airspace.zone_cells[i]] = math.inf


@inlined
def _list_places(problem: Problem, root: Stance, airspace: Airspace, tree: Tree) -> None:
    add_place(tree.places, START, root.x, root.y, time_to_exit_s(problem, root.x, root.y), OFF_GRID)
    add_place(tree.places, EXIT, problem.flight.exit_x, problem.flight.exit_y, 0.0, OFF_GRID)
    count = FIRST_CELL
    for cell in range(len(airspace.x)):
        if tree.through_s[cell] <= problem.flight.latest_s + 1e-6:
            x, y = airspace.x[cell], airspace.y[cell]
            add_place(tree.places, count, x, y, time_to_exit_s(problem, x, y), cell)
            count += 1
    tree.tally[0]["places"], tree.tally[0]["out_of_sector"] = count, 0
    for i in range(problem.traffic.count):
        tree.traffic_blame[i] = 0
    for i in range(len(tree.zone_blame)):
        tree.zone_blame[i] = 0
