"""A* through solution spaces: the paper's Algorithm 5 over vertices, and Algorithms 6 and 7 over edges.

The two differ in one line. A vertex search keeps the best way to each place; an edge search keeps the best way to
each place from each other place. Costs never fall along a route, so nothing can improve on a closed node.
"""

import math
from typing import Any, NamedTuple

from sspp._jit import inlined, spliced
from sspp.geometry.legs import Leg, piece_count
from sspp.search.objective import SAME_COST, Objective, cost_of
from sspp.search.tree import EXIT, FIRST_CELL, START, Tree, add_node, close, close_cheapest, recall_edges
from sspp.space.distance import closest, gap_to, motion_of
from sspp.space.flown import Flown
from sspp.space.problem import Problem, Stance, look, read_approach, write_approach
from sspp.space.reasons import CONFLICT, NO_FLY, OUT_OF_SECTOR, SAFE
from sspp.space.solution import leg_to, limit_broken, refusal, stance_after
from sspp.space.traffic import RADIUS

EXHAUSTED, GAVE_UP, NEEDS_ROOM = -1, -2, -3
"""Returned in place of the exit's node."""
_WORK_PER_NODE, _WORK_PER_LEG = 2_000, 20
"""Work counts the cells looked at. It bounds a search over a fine grid that generates few nodes."""


class Method(NamedTuple):
    by_edge: bool
    objective: Objective
    max_nodes: int
    prunes: bool
    """Skip what cannot lead to the best route. It changes the effort, and never the route."""


@spliced
def search(
    problem: Problem, detector: Any, flown: Flown | None, root: Stance, method: Method, ceiling: float, tree: Tree
) -> int:
    """The exit's node on the cheapest route from `root`, if it costs less than `ceiling`."""
    tally, places = tree.tally[0], tree.places
    tally["nodes"] = tally["open"] = tally["steps"] = tally["work"] = 0
    places.best_cost[EXIT] = ceiling
    cost = cost_of(method.objective, root.g_s + places.h_s[START], root.separation_nmi)
    add_node(tree, START, -1, root.depth, root.g_s, root.separation_nmi, cost)
    while True:
        node = close_cheapest(tree)
        if node < 0:
            return EXHAUSTED
        place = tree.nodes[node]["place"]
        if place == EXIT:
            return node
        if tally["nodes"] >= method.max_nodes or tally["work"] >= method.max_nodes * _WORK_PER_NODE:
            return GAVE_UP
        if tally["nodes"] + tally["places"] > len(tree.nodes):
            return NEEDS_ROOM
        if method.by_edge:
            recall_edges(tree, place)
        _expand(problem, detector, flown, _stance_at(problem, flown, root, tree, node), method, tree, node)
        if places.best_node[EXIT] >= 0 and places.best_cost[EXIT] <= tree.nodes[node]["cost"] + SAME_COST:
            close(tree, places.best_node[EXIT])  # no open node is cheaper
            return int(places.best_node[EXIT])


@spliced
def _expand(
    problem: Problem, detector: Any, flown: Flown | None, stance: Stance, method: Method, tree: Tree, node: int
) -> None:
    """Offer each place in the node's solution space a way through it. The exit comes first."""
    places, objective, curvature = tree.places, method.objective, problem.limits.curvature
    has_looked = False
    for k in range(_find_promising(problem, stance, method, tree)):
        place = places.promising[k]
        leg = Leg(stance.x, stance.y, stance.g_s, places.x[place], places.y[place], places.arrival_s[place])
        f_s, to_beat = leg.t1 + places.h_s[place], _cost_to_beat(method, tree, place)
        at_most_nmi = min(stance.separation_nmi, _gap_to_suspect(problem, leg, tree, place))
        if at_most_nmi < 0 or cost_of(objective, f_s, at_most_nmi) >= to_beat:
            continue
        if place != EXIT and not has_looked:
            look(detector, problem, stance)
            has_looked = True
        ends_outside = (place == EXIT) & problem.flight.exit_outside
        reason, culprit, threat = refusal(problem, detector, flown, stance, leg, places.cell[place], ends_outside)
        if reason != SAFE:
            _blame(tree, place, reason, culprit, threat)
            continue
        separation_nmi = stance.separation_nmi
        if objective.separation_weight > 0:
            gap_nmi, _, places.suspect[place] = closest(problem.traffic, curvature, leg, -1)
            separation_nmi = min(separation_nmi, gap_nmi)
        cost = max(cost_of(objective, f_s, separation_nmi), tree.nodes[node]["cost"])
        if cost < to_beat:
            add_node(tree, place, node, stance.depth + 1, leg.t1, separation_nmi, cost)


@inlined
def _find_promising(problem: Problem, stance: Stance, method: Method, tree: Tree) -> int:
    """List the places within the stance's limits that it might improve. Only their legs need checking."""
    places, tally = tree.places, tree.tally[0]
    last = tally["places"] if stance.depth < problem.limits.max_waypoints else FIRST_CELL
    for place in range(EXIT, last):
        leg, h_s = leg_to(problem, stance, places.x[place], places.y[place]), places.h_s[place]
        allowed = limit_broken(problem, stance, leg, h_s, place == EXIT) == SAFE
        cheaper = cost_of(method.objective, leg.t1 + h_s, stance.separation_nmi) < places.best_cost[place] - SAME_COST
        places.arrival_s[place] = leg.t1 if allowed & cheaper else -1.0
    count = 0
    for place in range(EXIT, last):
        places.promising[count] = place
        count += places.arrival_s[place] >= 0
    tally["work"] += last + count * _WORK_PER_LEG
    return count


@inlined
def _cost_to_beat(method: Method, tree: Tree, place: int) -> float:
    best_cost = tree.places.best_cost
    return float(min(best_cost[place], best_cost[EXIT]) if method.prunes else best_cost[place]) - SAME_COST


@inlined
def _gap_to_suspect(problem: Problem, leg: Leg, tree: Tree, place: int) -> float:
    """No less than the leg's separation, from one look at the traffic, or -1 if that shows a conflict."""
    suspect = tree.places.suspect[place]
    if suspect < 0 or piece_count(problem.limits.curvature, leg) > 1:
        return math.inf
    gap2 = gap_to(problem.traffic.legs, suspect, motion_of(leg))[0]
    if gap2 < problem.traffic.legs[RADIUS, suspect] ** 2:
        tree.traffic_blame[suspect] += 1
        return -1.0
    return math.sqrt(gap2)


@inlined
def _blame(tree: Tree, place: int, reason: int, culprit: int, threat: int) -> None:
    if reason == CONFLICT and threat >= 0:
        tree.places.suspect[place] = threat
        tree.traffic_blame[threat] += 1
    elif reason == NO_FLY:
        tree.zone_blame[culprit] += 1
    elif reason == OUT_OF_SECTOR:
        tree.tally[0]["out_of_sector"] += 1


@inlined
def _stance_at(problem: Problem, flown: Flown | None, root: Stance, tree: Tree, number: int) -> Stance:
    node, places, stance = tree.nodes[number], tree.places, root
    if node["parent"] >= 0:
        parent, place = tree.nodes[node["parent"]], node["place"]
        x, y = places.x[parent["place"]], places.y[parent["place"]]
        approach = read_approach(tree.approaches[0 if flown is None else node["parent"]])
        before = Stance(x, y, 0.0, 0.0, parent["g_s"], parent["depth"], 0.0, False, approach)
        leg = Leg(x, y, parent["g_s"], places.x[place], places.y[place], node["g_s"])
        stance = stance_after(problem, flown, before, leg, node["separation_nmi"])
    if flown is not None:
        write_approach(tree.approaches[number], stance.approach)
    return stance
