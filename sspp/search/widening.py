"""Search a narrow delay ellipse first, and widen it only on failure.

A* closes nodes in order of delay, so the cells beyond the ellipse of the best route never play a part in it.
A scout guesses that ellipse for the vertex search, and the vertex search's route gives it for the edge search.
"""

import math
from typing import Any

from sspp._jit import inlined, whole_doubles
from sspp.geometry.legs import length_error
from sspp.search.astar import EXHAUSTED, NEEDS_ROOM, Method, search
from sspp.search.scouting import scout
from sspp.search.tree import EXIT, FIRST_CELL, START, Tree, list_flagged
from sspp.space.airspace import Airspace, is_permanent
from sspp.space.flown import Flown
from sspp.space.narrowing import narrowed
from sspp.space.problem import OFF_GRID, Problem, Room, Stance, caution_nmi, prepare
from sspp.space.solution import flight_time_s, time_to_exit_s

_FIRST_DELAY_S, _GROWTH, _MOST_FIRST_DELAY_S, _SPARE_S = 16.0, 4.0, 160.0, 1e-6


@inlined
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
    scouts, by_edge = narrows, method.by_edge and not narrows
    direct_s, delay_s = root.g_s + time_to_exit_s(problem, root.x, root.y), _FIRST_DELAY_S
    spare_s = _spare_s(problem, root, airspace)
    while True:
        is_widest = not narrows or direct_s + delay_s >= problem.flight.latest_s
        latest_s = problem.flight.latest_s if is_widest else direct_s + delay_s
        part = narrowed(problem, detector, root, latest_s, room) if narrows else problem
        _list_places(part, root, airspace, tree)
        if scouts:
            arrival_s = scout(part, root, min(caution_nmi(detector), airspace.cell_nmi) / 2, tree)
            scouts = arrival_s == math.inf and not is_widest and delay_s < _MOST_FIRST_DELAY_S
            delay_s = min(_GROWTH * delay_s if scouts else arrival_s - direct_s + spare_s, _MOST_FIRST_DELAY_S)
            continue
        if not prepare(detector, part):
            return NEEDS_ROOM, part
        this_pass = Method(by_edge, method.objective, method.max_nodes, method.prunes, is_widest)
        node = search(part, detector, flown, root, this_pass, ceiling, tree)
        if by_edge != method.by_edge and (node >= 0 or (node == EXHAUSTED and is_widest)):
            by_edge, delay_s = True, tree.nodes[node]["g_s"] - direct_s + spare_s if node >= 0 else _FIRST_DELAY_S
        elif node != EXHAUSTED or is_widest:
            return node, part
        else:
            delay_s = 2 * delay_s + 2


@inlined
def _spare_s(problem: Problem, root: Stance, airspace: Airspace) -> float:
    """On the Earth a detour can come out a little shorter than the direct leg, which its ellipse must still hold."""
    x, y, radius_nmi = problem.flight.exit_x, problem.flight.exit_y, airspace.radius_nmi
    radius2 = max(radius_nmi * radius_nmi, max(root.x * root.x + root.y * root.y, x * x + y * y))
    return _SPARE_S + 2 * length_error(problem.limits.curvature, radius2) * problem.flight.latest_s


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
    places = tree.places
    for cell in range(len(airspace.x)):
        tree.flags[cell] = tree.through_s[cell] <= problem.flight.latest_s + _SPARE_S
    count = FIRST_CELL + list_flagged(tree, len(airspace.x))
    for place in range(FIRST_CELL, count):
        cell = places.notes[place]["cell"] = tree.listed[place - FIRST_CELL]
        places.x[place], places.y[place] = airspace.x[cell], airspace.y[cell]
    places.x[START], places.y[START], places.notes[START]["cell"] = root.x, root.y, OFF_GRID
    places.x[EXIT], places.y[EXIT], places.notes[EXIT]["cell"] = problem.flight.exit_x, problem.flight.exit_y, OFF_GRID
    for place in range(whole_doubles(count)):
        places.h_s[place] = time_to_exit_s(problem, places.x[place], places.y[place])
    tree.tally[0]["places"] = count
