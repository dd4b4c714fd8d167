"""What the edge search remembers: for each place that it has expanded, the fan of edges out of it.

Memory so follows the edges that the search comes to, and not the square of the grid. At weight 0 a place is
expanded again at ever later times. An edge that has been taken is then settled, and one that is blocked can sleep
until its conflict has passed, so most expansions find little left to try.
"""

import math

import numpy as np

from sspp._jit import inlined, jitable, whole_singles
from sspp.search.objective import Objective
from sspp.search.screening import is_promising
from sspp.search.tree import EXIT, Tree, list_flagged
from sspp.space.problem import Problem, Stance
from sspp.space.solution import leg_to

_UX, _UY, _WAKE_S, _DEADLINE_S = range(4)
"""The rows of `Tree.fans`. They are single floats, and only choose the edges to try, so they err toward trying."""
_PLACE, _NODE = range(2)
_ROUNDING = 1e-6


@inlined
def recall_edges(problem: Problem, stance: Stance, origin: int, objective: Objective, tree: Tree) -> int:
    """List the edges worth trying, and make each one's node the best so far at its place."""
    places, fans, is_settled = tree.places, tree.fans, objective.separation_weight == 0
    if places.notes[origin]["fan_first"] < 0:
        _open_fan(problem, stance, origin, stance.g_s if is_settled else 0.0, tree)
    first, size = np.uint64(places.notes[origin]["fan_first"]), places.notes[origin]["fan_size"]
    ux, uy, g_s = np.float32(stance.ux), np.float32(stance.uy), np.float32(stance.g_s)
    least_cos, wanted, spent = np.float32(problem.limits.cos_max_turn - 10 * _ROUNDING), 0, 0
    for k in range(whole_singles(size)):
        at = first + np.uint64(k)
        in_time = g_s <= fans[_DEADLINE_S, at]
        tries = in_time & (fans[_WAKE_S, at] <= g_s) & (fans[_UX, at] * ux + fans[_UY, at] * uy >= least_cos)
        tree.flags[k] = tries
        wanted, spent = wanted + tries, spent + (not in_time)
    tree.tally[0]["work"] += size
    places.notes[origin]["fan_spent"], count = spent, 0
    for k in range(list_flagged(tree, size if wanted else 0)):
        edge = tree.promising[count]["edge"] = places.notes[origin]["fan_first"] + tree.listed[k]
        place, node = tree.fan_ends[_PLACE, edge], tree.fan_ends[_NODE, edge]
        tree.promising[count]["place"], cost = place, tree.nodes[node]["cost"] if node >= 0 else math.inf
        if place != EXIT:
            places.notes[place]["best_node"], places.best_cost[place] = node, cost
        if node < 0 or place == EXIT:
            count += 1
        else:
            leg = leg_to(problem, stance, places.x[place], places.y[place])
            count += is_promising(problem, stance, objective, leg, places.h_s[place], cost)
    return count


@inlined
def remember_edges(stance: Stance, origin: int, count: int, is_settled: bool, tree: Tree) -> None:
    places = tree.places
    for k in range(count):
        at, node = tree.promising[k]["edge"], places.notes[tree.promising[k]["place"]]["best_node"]
        tree.fan_ends[_NODE, at] = node
        if is_settled:
            tree.fans[_WAKE_S, at] = (stance.g_s + tree.promising[k]["lasts_s"]) * (1 - _ROUNDING)
            if node >= 0 or tree.promising[k]["lasts_s"] == math.inf:
                tree.fans[_DEADLINE_S, at] = -1.0
    if is_settled and places.notes[origin]["fan_spent"] > 16 + places.notes[origin]["fan_size"] // 3:
        _drop_spent(origin, stance.g_s, tree)


@jitable
def _open_fan(problem: Problem, stance: Stance, origin: int, earliest_s: float, tree: Tree) -> None:
    places, fans, tally = tree.places, tree.fans, tree.tally[0]
    for place in range(whole_singles(tally["places"])):
        leg = leg_to(problem, stance, places.x[place], places.y[place])
        is_long = (leg.t1 - leg.t0) * problem.flight.speed >= problem.limits.min_leg_nmi - _ROUNDING
        deadline_s = (problem.flight.latest_s - places.h_s[place] - (leg.t1 - leg.t0)) * (1 + _ROUNDING) + _ROUNDING
        places.arrival_s[place] = deadline_s if is_long | (place == EXIT) else -1.0
    at = places.notes[origin]["fan_first"] = tally["edges"]
    for place in range(EXIT, tally["places"]):
        if places.arrival_s[place] >= earliest_s:
            dx, dy = places.x[place] - stance.x, places.y[place] - stance.y
            per_nmi = 1 / max(math.sqrt(dx * dx + dy * dy), 1e-12)
            fans[_UX, at], fans[_UY, at] = dx * per_nmi, dy * per_nmi
            fans[_WAKE_S, at], fans[_DEADLINE_S, at] = 0.0, places.arrival_s[place]
            tree.fan_ends[_PLACE, at], tree.fan_ends[_NODE, at] = place, -1
            at += 1
    tally["edges"] = _end_fan(origin, at, tree)
    tally["work"] += tally["places"]


@jitable
def _drop_spent(origin: int, g_s: float, tree: Tree) -> None:
    """Keep the order, which decides between routes of equal cost."""
    first = kept = tree.places.notes[origin]["fan_first"]
    for at in range(first, first + tree.places.notes[origin]["fan_size"]):
        if tree.fans[_DEADLINE_S, at] >= g_s:
            for row in range(4):
                tree.fans[row, kept] = tree.fans[row, at]
            tree.fan_ends[_PLACE, kept], tree.fan_ends[_NODE, kept] = tree.fan_ends[_PLACE, at], -1
            kept += 1
    _end_fan(origin, kept, tree)


@inlined
def _end_fan(origin: int, end: int, tree: Tree) -> int:
    """Pad it to whole vectors with edges that are never tried, and return where that ends."""
    first = tree.places.notes[origin]["fan_first"]
    tree.places.notes[origin]["fan_size"], padded = end - first, first + whole_singles(end - first)
    for at in range(end, padded):
        tree.fans[_UX, at] = tree.fans[_UY, at] = tree.fans[_WAKE_S, at] = tree.fans[_DEADLINE_S, at] = -1.0
    return int(padded)
