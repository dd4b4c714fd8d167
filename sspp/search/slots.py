"""Where a search keeps its best way to each place, and which of those a node could improve.

The vertex search has one list of slots, which all nodes share. The edge search has a list for each place that it
expands, so its memory follows the edges that it comes to, and not the square of the grid.
"""

import math

import numpy as np

from sspp._compiler import inlined, spend
from sspp.geometry.legs import length_nmi
from sspp.search.method import EDGE, Method
from sspp.search.objective import SAME_COST, cost_of
from sspp.search.screening import in_whole_vectors
from sspp.search.tree import GOAL, NONE, ROOT, Tree
from sspp.space.problem import NoRoomError, Problem, Stance
from sspp.space.solution import flight_times_s, leg_to, too_sharp


@inlined
def sleeps(method: Method) -> bool:
    """Whether the nodes that share a list come in order of time. A refused edge can then sleep for a while."""
    return method.search == EDGE and method.objective.separation_weight == 0


@inlined
def list_promising(problem: Problem, stance: Stance, method: Method, tree: Tree, node: np.void) -> int:
    """Fill the batch with the legs that are in view and in time, and would improve on their slots. Returns how many."""
    tally, slots, batch, flags, leg_s = tree.tally[0], tree.slots, tree.batch, tree.flags, tree.leg_s
    origin = tree.places[node["place"] if method.search == EDGE else ROOT]
    if origin["first_slot"] == NONE:
        _open(problem, stance, sleeps(method), tree, origin)
    first = origin["first_slot"]
    size = origin["last_slot"] - first if stance.depth < problem.limits.max_waypoints else 1
    last = first + in_whole_vectors(size)
    x, y, h_s, latest_s = slots.x[first:last], slots.y[first:last], slots.h_s[first:last], slots.latest_s[first:last]
    best_cost, wake_s = slots.cost[first:last], slots.wake_s[first:last]
    tally["work"] += size
    spend(5 + size)
    flight_times_s(problem, stance.x, stance.y, x, y, leg_s)
    ceiling = tally["to_beat"] if method.prunes else math.inf
    for k in range(len(x)):
        arrival_s = stance.g_s + leg_s[k]
        cost = cost_of(method.objective, arrival_s + h_s[k], stance.separation_nmi)
        is_better = (cost < min(best_cost[k], ceiling) - SAME_COST) & (arrival_s <= latest_s[k])
        in_view = not too_sharp(problem, stance.ux, stance.uy, x[k] - stance.x, y[k] - stance.y)
        flags[k] = is_better & in_view & (wake_s[k] <= stance.g_s)
    count = 0
    for k in range(size):
        batch.slot[count] = k
        count += flags[k]
    for k in range(count):
        at = batch.slot[k]
        batch.slot[k], batch.x[k], batch.y[k], batch.arrival_s[k] = first + at, x[at], y[at], stance.g_s + leg_s[at]
    return count


@inlined
def _open(problem: Problem, stance: Stance, from_here: bool, tree: Tree, origin: np.void) -> None:
    """One for the goal, and one for each cell that can be of use: if `from_here`, by a leg from this stance."""
    tally, slots = tree.tally[0], tree.slots
    count = origin["first_slot"] = tally["slots"]
    if count + tally["places"] > len(slots.x):
        raise NoRoomError("slots")
    tally["work"] += tally["places"]
    spend(tally["places"])
    for number in range(GOAL, tally["places"]):
        place = tree.places[number]
        is_of_use = place["earliest_s"] <= place["latest_s"]
        if from_here:
            is_of_use = leg_to(problem, stance, place["x"], place["y"]).t1 <= place["latest_s"]
            is_of_use &= (
                length_nmi(problem.limits.curvature, stance.x, stance.y, place["x"], place["y"])
                >= problem.task.min_leg_nmi
            )
        if is_of_use or number == GOAL:
            slots.x[count], slots.y[count] = place["x"], place["y"]
            slots.h_s[count], slots.latest_s[count] = place["h_s"], place["latest_s"]
            slots.cost[count], slots.wake_s[count], slots.place[count], slots.node[count] = math.inf, 0.0, number, NONE
            count += 1
    origin["last_slot"] = tally["slots"] = count
