"""A* through solution spaces: the paper's Algorithm 5 over vertices, and Algorithms 6 and 7 over edges.

A vertex search keeps the best way to each place, so all nodes share one list of slots. An edge search keeps the best
way to each place from each other place, so each place has a list of its own. Costs never fall along a route, so
nothing can improve on a closed node. The exact search is the same loop, with no slot ever filled: see `exact`.
"""

import math

import numpy as np

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.legs import Leg, piece_count
from sspp.search.method import EDGE, EXACT, VERTEX, Method
from sspp.search.objective import SAME_COST, cost_of
from sspp.search.tree import FIRST_CELL, GOAL, NONE, ROOT, Tree, add_node, close, take_next
from sspp.space.distance import closest, conflict_spans_s, motion_of, too_close
from sspp.space.problem import NOBODY, Detector, NoRoomError, Problem, Stance
from sspp.space.reasons import OUT_OF_SECTOR, SAFE
from sspp.space.solution import leg_to, limit_broken, look, refusal, stance_after, too_sharp

SLOTS_PER_NODE, WORK_PER_NODE = 4, 2_000
"""Work counts the legs looked at. It bounds a search over a fine grid that generates few nodes."""
_DEEPER_FIRST = 1e6


@jitable
def search(problem: Problem, detector: Detector, root: Stance, method: Method, tree: Tree) -> None:
    """Leave in the tally's `best` the goal's node on the cheapest route from `root`, if one is under `to_beat`."""
    tally, first_work = tree.tally[0], tree.tally[0]["work"]
    tally["slots"] = tally["nodes"] = tally["open"] = tally["steps"] = tally["out_of_sector"] = 0
    tally["best"] = NONE
    cost = cost_of(method.objective, root.g_s + tree.places[ROOT]["h_s"], root.separation_nmi)
    add_node(tree, ROOT, NONE, NONE, root.g_s, root.separation_nmi, cost, cost)
    while True:
        number = take_next(tree)
        if number == NONE:
            break
        node = tree.nodes[number]
        if node["cost"] >= tally["to_beat"] - SAME_COST and node["place"] != GOAL:
            continue
        effort = max(tally["nodes"], tally["slots"] // SLOTS_PER_NODE, (tally["work"] - first_work) // WORK_PER_NODE)
        tally["gave_up"] = node["place"] != GOAL and effort >= method.max_nodes
        close(tree, number)
        if tally["gave_up"]:  # it may hold a route that it has not proved the best, which is better than none
            if tally["best"] != NONE and method.search != EXACT:
                close(tree, tally["best"])
            break
        if node["place"] != GOAL:
            _expand(problem, detector, _stance_at(problem, root, tree, number), method, tree, number)
        elif method.search != EXACT:
            break


@inlined
def _expand(problem: Problem, detector: Detector, stance: Stance, method: Method, tree: Tree, number: int) -> None:
    """Offer a way through the node to the goal, and to each cell of its solution space."""
    tally, node, objective = tree.tally[0], tree.nodes[number], method.objective
    by_time, has_looked, settled = objective.separation_weight == 0, False, 0
    origin = tree.places[node["place"] if method.search == EDGE else ROOT]
    if origin["first_slot"] == NONE:
        _open_slots(problem, stance, by_time and method.search == EDGE, tree, origin)
    first = origin["first_slot"]
    last = origin["last_slot"] if stance.depth < problem.limits.max_waypoints else first + 1
    tally["work"] += last - first
    spend(5 + last - first)
    for slot in tree.slots[first:last]:
        if slot["wake_s"] > stance.g_s or slot["cost"] <= node["cost"]:
            settled += slot["wake_s"] == math.inf or slot["cost"] <= node["cost"]
            continue
        place, to_goal = tree.places[slot["place"]], slot["place"] == GOAL
        if too_sharp(problem, stance.ux, stance.uy, place["x"] - stance.x, place["y"] - stance.y):
            continue
        leg = leg_to(problem, stance, place["x"], place["y"])
        if leg.t1 > place["latest_s"]:
            slot["wake_s"] = math.inf if by_time and method.search == EDGE else 0.0  # later nodes are later still
            continue
        f_s, separation_nmi = leg.t1 + place["h_s"], stance.separation_nmi
        to_beat = min(slot["cost"], tally["to_beat"] if method.prunes or to_goal else math.inf) - SAME_COST
        if cost_of(objective, f_s, separation_nmi) >= to_beat:
            continue
        if limit_broken(problem, stance, leg, place["h_s"], to_goal) != SAFE or _is_blocked_again(
            problem, slot, leg, method
        ):
            continue
        if (
            method.side != 0
            and number == 0
            and method.side * (stance.ux * (leg.y1 - leg.y0) - stance.uy * (leg.x1 - leg.x0)) <= 0
        ):
            continue

        if not (to_goal or has_looked):
            look(problem, detector, stance)
            has_looked = True
        refused = refusal(problem, detector, stance, leg, place["cell"], to_goal)
        tally["work"] += 4 + len(problem.traffic)
        if refused.reason != SAFE:
            slot["threat"] = refused.threat
            slot["wake_s"] = stance.g_s + refused.lasts_s if by_time and method.search == EDGE else 0.0
            tally["out_of_sector"] += refused.reason == OUT_OF_SECTOR
            continue
        if not by_time:
            separation_nmi = min(separation_nmi, closest(problem.traffic, problem.limits.curvature, leg, NOBODY)[0])
        cost = max(cost_of(objective, f_s, separation_nmi), node["cost"])
        if cost >= to_beat:
            continue

        key = cost - _DEEPER_FIRST * (stance.depth + 1) if method.search == EXACT else cost
        replaces = tally["best"] if to_goal else slot["node"]
        child = add_node(tree, slot["place"], number, replaces, leg.t1, separation_nmi, cost, key)
        if to_goal:
            tally["best"], tally["to_beat"] = child, cost
        elif method.search != EXACT:
            slot["node"], slot["cost"] = child, cost
            # No way to a place is quicker than the direct one, and none along an edge is earlier than the first.
            if by_time and (number == 0 or method.search != VERTEX):
                slot["wake_s"] = math.inf
    if 4 * settled > last - first or number == 0:
        _drop_settled(tree, origin, node["cost"])


@inlined
def _is_blocked_again(problem: Problem, slot: np.void, leg: Leg, method: Method) -> bool:
    """Nodes lie close together, so what refused the last leg to a place mostly refuses this one too."""
    if slot["threat"] == NOBODY or piece_count(problem.limits.curvature, leg) > 1:
        return False
    other, own = problem.traffic[slot["threat"]], motion_of(leg)
    if not too_close(other, own):
        return False
    other["refusals"] += 1
    if method.search == EDGE and method.objective.separation_weight == 0:
        slot["wake_s"] = leg.t0 + conflict_spans_s(other, own)[1]
    return True


@inlined
def _open_slots(problem: Problem, stance: Stance, only_in_time: bool, tree: Tree, origin: np.void) -> None:
    """One for the goal, and one for each cell."""
    tally = tree.tally[0]
    count = origin["first_slot"] = tally["slots"]
    if count + tally["places"] > len(tree.slots):
        raise NoRoomError("slots")
    tally["work"] += tally["places"]
    spend(tally["places"])
    for number in range(GOAL, tally["places"]):
        place = tree.places[number]
        latest_s = leg_to(problem, stance, place["x"], place["y"]).t1 if only_in_time else place["earliest_s"]
        if number < FIRST_CELL or latest_s <= place["latest_s"]:
            slot = tree.slots[count]
            slot["cost"], slot["wake_s"], slot["place"], slot["node"], slot["threat"] = (
                math.inf,
                0.0,
                number,
                NONE,
                NOBODY,
            )
            count += 1
    origin["last_slot"] = tally["slots"] = count


@inlined
def _drop_settled(tree: Tree, origin: np.void, closed_cost: float) -> None:
    """The goal's slot stays first, and the others keep their order, which decides between routes of equal cost."""
    kept = origin["first_slot"] + 1
    for k in range(kept, origin["last_slot"]):
        if tree.slots[k]["wake_s"] < math.inf and tree.slots[k]["cost"] > closed_cost:
            tree.slots[kept] = tree.slots[k]
            kept += 1
    origin["last_slot"] = kept


@inlined
def _stance_at(problem: Problem, root: Stance, tree: Tree, number: int) -> Stance:
    """Real turns depend on the whole route so far, so it is flown again from the root."""
    stance = root
    for depth in range(1, tree.nodes[number]["depth"] + 1):
        node = tree.nodes[number]
        while node["depth"] > depth:
            node = tree.nodes[node["parent"]]
        place = tree.places[node["place"]]
        leg = Leg(stance.x, stance.y, stance.g_s, place["x"], place["y"], node["g_s"])
        stance = stance_after(problem, stance, leg, node["separation_nmi"])
    return stance
