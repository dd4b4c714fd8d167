"""A* through solution spaces: the paper's Algorithm 5 over vertices, and Algorithms 6 and 7 over edges.

A vertex search keeps the best way to each place; an edge search keeps the best way to each place from each other
place. Each such way has a slot. Costs never fall along a route, so nothing can improve on a closed node.
The exact search is the same loop with no slot ever filled: see `exact`.
"""

import math

from sspp._compiler import absorbed, inlined, jitable
from sspp.geometry.legs import Leg
from sspp.search.method import EXACT, Method
from sspp.search.objective import SAME_COST, cost_of
from sspp.search.screening import screen, screened_for_s
from sspp.search.slots import list_promising, sleeps
from sspp.search.tree import GOAL, NONE, ROOT, Tree, add_node, close, take_next
from sspp.space.distance import closest
from sspp.space.problem import NOBODY, Detector, Problem, Stance
from sspp.space.reasons import OUT_OF_SECTOR, SAFE
from sspp.space.solution import limit_broken, look, refusal, stance_after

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


@absorbed
def _expand(problem: Problem, detector: Detector, stance: Stance, method: Method, tree: Tree, number: int) -> None:
    """Offer a way through the node to the goal, and to each cell of its solution space."""
    tally, node, objective, slots, batch = tree.tally[0], tree.nodes[number], method.objective, tree.slots, tree.batch
    by_time, has_looked = objective.separation_weight == 0, False
    count = list_promising(problem, stance, method, tree, node)
    passed = screen(problem, stance, batch, count, number == 0)
    for k in range(count if sleeps(method) else 0):
        slots.wake_s[batch.slot[k]] = stance.g_s + screened_for_s(problem, stance, batch, k)
    for k in batch.passed[:passed]:
        slot, leg = batch.slot[k], Leg(stance.x, stance.y, stance.g_s, batch.x[k], batch.y[k], batch.arrival_s[k])
        place, to_goal = tree.places[slots.place[slot]], slots.place[slot] == GOAL
        f_s = leg.t1 + place["h_s"]
        to_beat = min(slots.cost[slot], tally["to_beat"] if method.prunes or to_goal else math.inf) - SAME_COST
        turns_left = stance.ux * (leg.y1 - leg.y0) - stance.uy * (leg.x1 - leg.x0)
        if cost_of(objective, f_s, stance.separation_nmi) >= to_beat or (
            number == 0 and method.side != 0 and method.side * turns_left <= 0
        ):
            continue
        if limit_broken(problem, stance, leg, place["h_s"], to_goal) != SAFE:
            continue

        if not (to_goal or has_looked):
            look(problem, detector, stance)
            has_looked = True
        refused = refusal(problem, detector, stance, leg, place["cell"], to_goal)
        tally["work"] += 4 + len(problem.traffic)
        if refused.reason != SAFE:
            slots.wake_s[slot] = stance.g_s + refused.lasts_s if sleeps(method) else 0.0
            tally["out_of_sector"] += refused.reason == OUT_OF_SECTOR
            continue
        nmi = stance.separation_nmi
        if not by_time:
            nmi = min(nmi, closest(problem.traffic, problem.limits.curvature, leg, NOBODY)[0])
        cost = max(cost_of(objective, f_s, nmi), node["cost"])
        if cost >= to_beat:
            continue

        key = cost - _DEEPER_FIRST * (stance.depth + 1) if method.search == EXACT else cost
        replaces = tally["best"] if to_goal else slots.node[slot]
        child = add_node(tree, slots.place[slot], number, replaces, leg.t1, nmi, cost, key)
        if to_goal:
            tally["best"], tally["to_beat"] = child, cost
        elif method.search != EXACT:
            slots.node[slot], slots.cost[slot] = child, cost
            # No way to a place is quicker than the direct one, and none along an edge is earlier than the first.
            slots.wake_s[slot] = math.inf if sleeps(method) or (by_time and number == 0) else 0.0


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
