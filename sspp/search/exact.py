"""The bound that makes an exact search quick: for each place, the last time at which it is of any use to be there.

The paper's searches keep only the earliest arrival at a place or along an edge, and so can lose a later one that would
have got through. The exact search keeps every arrival. It is a branch and bound: it goes deepest first, and each route
that it finds lowers the cost to beat. What keeps it small is an easier problem, in which an aircraft may wait at a
waypoint and turn as it likes. There an earlier arrival is never worse, so Dijkstra's algorithm solves it backward from
the goal. A place that is reached too late in that problem is too late in the real one.
"""

import math

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.legs import Leg, length_nmi, piece_count
from sspp.search.tree import FIRST_CELL, GOAL, NONE, Tree
from sspp.space.distance import conflict_spans_s, motion_of
from sspp.space.problem import NOBODY, Problem
from sspp.space.solution import flight_time_s, obstruction, rejoins_too_sharply

_MOST_STEPS_BACK = 12
_ROUNDING_S = 1e-7


@jitable
def tighten_deadlines(problem: Problem, tree: Tree) -> None:
    """Lower each cell's `latest_s`."""
    places, count = tree.places, tree.tally[0]["places"]
    for number in range(FIRST_CELL, count):
        places[number]["latest_s"], places[number]["is_final"] = -math.inf, False
    last = GOAL
    while last != NONE:
        end, to_goal, last = places[last], last == GOAL, NONE
        end["is_final"] = True
        tree.tally[0]["work"] += count
        spend(count)
        for number in range(FIRST_CELL, count):
            place = places[number]
            if place["is_final"]:
                continue
            leaves_s = end["latest_s"] - flight_time_s(problem, place["x"], place["y"], end["x"], end["y"])
            if leaves_s + _ROUNDING_S > max(place["latest_s"], place["earliest_s"]):
                leg = Leg(place["x"], place["y"], leaves_s, end["x"], end["y"], end["latest_s"])
                wanted_s = max(place["latest_s"], place["earliest_s"])
                place["latest_s"] = max(place["latest_s"], _last_start_s(problem, leg, wanted_s, to_goal))
            if place["latest_s"] > (places[last]["latest_s"] if last != NONE else -math.inf):
                last = number


@inlined
def _last_start_s(problem: Problem, leg: Leg, earliest_s: float, to_goal: bool) -> float:
    """The leg is unsafe at any start after this, up to its own. Minus infinity if it is so from `earliest_s` on."""
    x0, y0, t0, x1, y1, t1 = leg
    if length_nmi(problem.limits.curvature, x0, y0, x1, y1) < problem.task.min_leg_nmi:
        return -math.inf
    if to_goal and rejoins_too_sharply(problem, leg):
        return -math.inf
    for _ in range(_MOST_STEPS_BACK):
        refused = obstruction(problem, leg, to_goal * problem.task.goal_crossings)
        if refused.lasts_s == math.inf:
            return -math.inf
        if refused.threat == NOBODY or piece_count(problem.limits.curvature, leg) > 1:
            break
        sooner_s = conflict_spans_s(problem.traffic[refused.threat], motion_of(leg))[0]
        t0, t1 = t0 - sooner_s, t1 - sooner_s
        if t0 + _ROUNDING_S < earliest_s:
            return -math.inf
        if sooner_s < 0.01:
            break
        leg = Leg(x0, y0, t0, x1, y1, t1)
    return t0 + _ROUNDING_S
