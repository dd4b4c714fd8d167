"""A* through solution spaces: the paper's Algorithm 5 over vertices, and Algorithms 6 and 7 over edges.

A vertex search keeps the best way to each place; an edge search keeps the best way to each place from each other
place. Costs never fall along a route, so nothing can improve on a closed node.
"""

import math
from typing import Any, NamedTuple

from sspp._jit import inlined
from sspp.geometry.legs import Leg
from sspp.search.edges import recall_edges, remember_edges
from sspp.search.objective import SAME_COST, Objective, cost_of
from sspp.search.screening import (
    BOW_NMI,
    GAP2,
    H_S,
    account_for_screened,
    at_most_nmi,
    detector_reach_nmi,
    leg_in,
    screen,
    still_to_judge,
)
from sspp.search.targets import open_targets, recall_targets, remember_targets
from sspp.search.tree import EXIT, START, Tree, add_node, clear, close, close_cheapest
from sspp.space.distance import closest
from sspp.space.flown import Flown
from sspp.space.problem import Problem, Stance, look, read_approach, write_approach
from sspp.space.reasons import NO_FLY, OUT_OF_SECTOR, SAFE
from sspp.space.solution import Refusal, refusal, stance_after

EXHAUSTED, GAVE_UP, NEEDS_ROOM = -1, -2, -3
"""Returned in place of the exit's node."""
EDGES_PER_NODE = 4
_WORK_PER_NODE = 4_000
"""Work counts the cells looked at. It bounds a search over a fine grid that generates few nodes."""


class Method(NamedTuple):
    by_edge: bool
    objective: Objective
    max_nodes: int
    prunes: bool
    """Skip what cannot lead to the best route. It changes the effort, and never the route."""
    explains: bool = True
    """Count who refuses each leg, to say what closed a failed search in."""


@inlined
def search(
    problem: Problem, detector: Any, flown: Flown | None, root: Stance, method: Method, ceiling: float, tree: Tree
) -> int:
    """The exit's node on the cheapest route from `root`, if it costs less than `ceiling`."""
    tally, places, is_settled = tree.tally[0], tree.places, method.objective.separation_weight == 0
    clear(tree, problem.traffic.count)
    places.best_cost[EXIT], reach_nmi = ceiling, detector_reach_nmi(problem, detector) if method.prunes else math.inf
    cost = cost_of(method.objective, root.g_s + places.h_s[START], root.separation_nmi)
    add_node(tree, START, -1, root.depth, root.g_s, root.separation_nmi, cost)
    while True:
        node = close_cheapest(tree)
        if node < 0:
            return EXHAUSTED
        place = tree.nodes[node]["place"]
        if place == EXIT:
            return node
        if max(tally["nodes"], tally["edges"] // EDGES_PER_NODE, tally["work"] // _WORK_PER_NODE) >= method.max_nodes:
            return _give_up(tree)
        if tally["places"] + 16 > min(len(tree.nodes) - tally["nodes"], tree.fans.shape[1] - tally["edges"]):
            return NEEDS_ROOM
        stance = _stance_at(problem, flown, root, tree, node)
        if method.by_edge:
            count = recall_edges(problem, stance, place, method.objective, tree)
        else:
            count = _list_all(tree) if place == START else recall_targets(problem, stance, method.objective, tree)
        if count == 0:
            continue
        screen(problem, stance, method.objective, count, tree)
        if method.by_edge or method.explains:
            account_for_screened(problem, stance, count, method.by_edge and is_settled, tree)
        _offer(problem, detector, flown, stance, method, reach_nmi, tree, node, count)
        if method.by_edge:
            remember_edges(stance, place, count, is_settled, tree)
        else:
            if place == START:
                open_targets(is_settled, tree)
            remember_targets(problem, count, not method.explains, tree)
        if places.notes[EXIT]["best_node"] >= 0 and places.best_cost[EXIT] <= tree.nodes[node]["cost"] + SAME_COST:
            close(tree, places.notes[EXIT]["best_node"])  # no open node is cheaper
            return int(places.notes[EXIT]["best_node"])


@inlined
def _list_all(tree: Tree) -> int:
    for place in range(EXIT, tree.tally[0]["places"]):
        tree.promising[place - EXIT]["place"] = place
    return int(tree.tally[0]["places"]) - EXIT


@inlined
def _offer(
    problem: Problem,
    detector: Any,
    flown: Flown | None,
    stance: Stance,
    method: Method,
    reach_nmi: float,
    tree: Tree,
    node: int,
    count: int,
) -> None:
    """Offer each promising place a way through the node, if the leg to it is in the solution space."""
    places, objective, has_looked = tree.places, method.objective, False
    for k in range(count):
        if tree.batch[GAP2, k] < 0:
            continue
        place, leg = tree.promising[k]["place"], leg_in(tree.batch, k, stance)
        f_s, to_beat = leg.t1 + tree.batch[H_S, k], _cost_to_beat(method, tree, place)
        separation_nmi = min(stance.separation_nmi, at_most_nmi(tree, k))
        if cost_of(objective, f_s, separation_nmi) >= to_beat:
            continue
        if place != EXIT and not has_looked:
            look(detector, problem, stance)
            has_looked = True
        rest, cell = still_to_judge(problem, reach_nmi, tree, k), places.notes[place]["cell"]
        refused = refusal(rest, detector, flown, stance, leg, cell, place == EXIT)
        if refused.reason != SAFE:
            tree.promising[k]["lasts_s"] = refused.lasts_s
            _blame(tree, refused)
            continue
        if objective.separation_weight > 0 and tree.batch[BOW_NMI, k] > 0:
            separation_nmi = min(stance.separation_nmi, closest(problem.traffic, problem.limits.curvature, leg, -1)[0])
        cost = max(cost_of(objective, f_s, separation_nmi), tree.nodes[node]["cost"])
        if cost < to_beat:
            add_node(tree, place, node, stance.depth + 1, leg.t1, separation_nmi, cost)


@inlined
def _give_up(tree: Tree) -> int:
    """A weighted search may hold a route that it has not proved the best. That is better than none."""
    tree.tally[0]["gave_up"], node = True, int(tree.places.notes[EXIT]["best_node"])
    if node >= 0:
        close(tree, node)
    return node if node >= 0 else GAVE_UP


@inlined
def _cost_to_beat(method: Method, tree: Tree, place: int) -> float:
    best_cost = tree.places.best_cost
    return float(min(best_cost[place], best_cost[EXIT]) if method.prunes else best_cost[place]) - SAME_COST


@inlined
def _blame(tree: Tree, refused: Refusal) -> None:
    if refused.threat >= 0:
        tree.traffic_blame[refused.threat] += 1
    elif refused.reason == NO_FLY:
        tree.zone_blame[refused.culprit] += 1
    elif refused.reason == OUT_OF_SECTOR:
        tree.tally[0]["out_of_sector"] += 1


@inlined
def _stance_at(problem: Problem, flown: Flown | None, root: Stance, tree: Tree, number: int) -> Stance:
    node, places, stance = tree.nodes[number], tree.places, root
    if node["parent"] >= 0:
        parent, place = tree.nodes[node["parent"]], node["place"]
        x, y = places.x[parent["place"]], places.y[parent["place"]]
        approach = read_approach(tree.approaches[0 if flown is None else node["parent"]])
        before = Stance(x, y, 0.0, 0.0, parent["g_s"], parent["depth"], 0.0, 0, approach)
        leg = Leg(x, y, parent["g_s"], places.x[place], places.y[place], node["g_s"])
        stance = stance_after(problem, flown, before, leg, node["separation_nmi"])
    if flown is not None:
        write_approach(tree.approaches[number], stance.approach)
    return stance
