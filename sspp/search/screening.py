"""Thin out a node's solution space with vector loops, before its legs are judged one by one.

Only what is sure to be refused, or to improve nothing, is dropped. So the screen changes no result.
"""

import math

import numpy as np

from sspp._jit import Floats, Ints, Records, inlined
from sspp.geometry.approach import closest_approach
from sspp.geometry.legs import Leg, bow_nmi
from sspp.geometry.segments import crosses
from sspp.search.objective import SAME_COST, Objective, cost_of
from sspp.search.tree import EXIT, START, Tree, whole_vectors
from sspp.space.airspace import is_permanent
from sspp.space.distance import conflict_lasts_s, motion_of
from sspp.space.problem import FAR_NMI, Problem, Stance
from sspp.space.reasons import SAFE
from sspp.space.solution import leg_to, limit_broken
from sspp.space.traffic import FROM_S, RADIUS, UNTIL_S, VX, VY, X, Y

PLACE_X, PLACE_Y, ARRIVAL_S, OWN_VX, OWN_VY, BOW_NMI, GAP2 = range(7)
"""The rows of `Tree.batch`. GAP2 is the least squared distance to traffic, or negative once the leg is ruled out."""
_FIRST_ZONE = 1 << 40
"""A leg ruled out by traffic leg i has a GAP2 of -1 - i, and one ruled out by zone i has -_FIRST_ZONE - i."""


@inlined
def screen(problem: Problem, stance: Stance, count: int, discards: bool, tree: Tree) -> int:
    """Fill `tree.batch` for the first `count` of `tree.promising`, and return how many are still listed.

    If it `discards`, those that a zone rules out leave the list, and nobody is blamed for them.
    """
    places, batch, curvature = tree.places, tree.batch, problem.limits.curvature
    tree.tally[0]["work"] += count * (4 + problem.traffic.count)
    for k in range(count):
        place = np.uint64(tree.promising[k]["place"])
        batch[PLACE_X, k], batch[PLACE_Y, k], batch[ARRIVAL_S, k] = (
            places.x[place],
            places.y[place],
            places.arrival_s[place],
        )
        batch[GAP2, k] = FAR_NMI**2
    if _rule_out_by_zones(problem, stance, tree.zone_blame, batch, whole_vectors(count)) and discards:
        count = _discard(count, tree.promising, batch)
    lanes = whole_vectors(count)
    for k in range(lanes):
        leg = _leg_in(batch, k, stance)
        own = motion_of(leg)
        batch[OWN_VX, k], batch[OWN_VY, k], batch[BOW_NMI, k] = own.vx, own.vy, bow_nmi(curvature, leg)
    for i in range(problem.traffic.count if count else 0):
        if problem.traffic.legs[UNTIL_S, i] >= stance.g_s:
            _rule_out_by_traffic(problem.traffic.legs, i, stance, batch, lanes)
    return count


@inlined
def _leg_in(batch: Floats, k: int, stance: Stance) -> Leg:
    return Leg(stance.x, stance.y, stance.g_s, batch[PLACE_X, k], batch[PLACE_Y, k], batch[ARRIVAL_S, k])


@inlined
def _discard(count: int, promising: Records, batch: Floats) -> int:
    kept = np.uint64(0)
    for k in range(count):
        is_open, promising[kept]["place"] = batch[GAP2, k] >= 0, promising[k]["place"]
        batch[PLACE_X, kept], batch[PLACE_Y, kept] = batch[PLACE_X, k], batch[PLACE_Y, k]
        batch[ARRIVAL_S, kept], batch[GAP2, kept] = batch[ARRIVAL_S, k], FAR_NMI**2
        kept += np.uint64(is_open)
    return int(np.int64(kept))


@inlined
def at_most_nmi(tree: Tree, k: int) -> float:
    """No less than the separation on a leg that passed the screen."""
    return math.sqrt(tree.batch[GAP2, k]) + float(tree.batch[BOW_NMI, k])


@inlined
def promising_places(problem: Problem, stance: Stance, objective: Objective, tree: Tree) -> int:
    """List the places within the stance's limits to which it would be the best way so far."""
    places, last = tree.places, tree.tally[0]["places"]
    for place in range(whole_vectors(last)):
        places.arrival_s[place] = arrival_if_promising(problem, stance, objective, tree, place)
    count, places.arrival_s[START] = 0, -1.0
    for place in range(last):
        tree.promising[np.uint64(count)]["place"] = place
        count += places.arrival_s[place] >= 0
    tree.tally[0]["work"] += last
    return count


@inlined
def keep_promising(problem: Problem, stance: Stance, objective: Objective, count: int, tree: Tree) -> int:
    """As `promising_places`, among the first `count` that are already listed."""
    kept = 0
    for k in range(count):
        place = tree.promising[kept]["place"] = tree.promising[k]["place"]
        tree.promising[kept]["edge"] = tree.promising[k]["edge"]
        tree.places.arrival_s[place] = arrival_if_promising(problem, stance, objective, tree, place)
        kept += tree.places.arrival_s[place] >= 0
    return kept


@inlined
def arrival_if_promising(problem: Problem, stance: Stance, objective: Objective, tree: Tree, place: int) -> float:
    places = tree.places
    leg, h_s = leg_to(problem, stance, places.x[place], places.y[place]), places.h_s[place]
    allowed = limit_broken(problem, stance, leg, h_s, place == EXIT) == SAFE
    cheaper = cost_of(objective, leg.t1 + h_s, stance.separation_nmi) < places.best_cost[place] - SAME_COST
    return leg.t1 if allowed & cheaper else -1.0


@inlined
def account_for_screened(problem: Problem, stance: Stance, count: int, sleeps: bool, tree: Tree) -> None:
    """Blame whatever ruled a leg out, and if it `sleeps`, note for how long."""
    batch = tree.batch
    for k in range(count):
        code, lasts_s = batch[GAP2, k], 0.0
        if code <= -_FIRST_ZONE:
            tree.zone_blame[int(-code) - _FIRST_ZONE] += 1
            lasts_s = math.inf
        elif code < 0:
            tree.traffic_blame[int(-code) - 1] += 1
            if sleeps and batch[BOW_NMI, k] == 0:
                lasts_s = conflict_lasts_s(problem.traffic.legs, int(-code) - 1, _leg_in(batch, k, stance))
        tree.promising[k]["lasts_s"] = lasts_s


@inlined
def _rule_out_by_traffic(legs: Floats, i: int, stance: Stance, batch: Floats, lanes: int) -> None:
    """Every detector refuses a leg that truly comes too close."""
    vx, vy, radius_nmi, now_s = legs[VX, i], legs[VY, i], legs[RADIUS, i] - 1e-9, stance.g_s
    px, py = stance.x - legs[X, i] - vx * now_s, stance.y - legs[Y, i] - vy * now_s
    t0, until_s = max(legs[FROM_S, i] - now_s, 0.0), legs[UNTIL_S, i]
    for k in range(lanes):
        t1, sure_nmi = min(batch[ARRIVAL_S, k], until_s) - now_s, max(radius_nmi - batch[BOW_NMI, k], 0.0)
        gap2 = closest_approach(px, py, batch[OWN_VX, k] - vx, batch[OWN_VY, k] - vy, t0, t1)[0]
        gap2 = -1.0 - i if gap2 < sure_nmi * sure_nmi else gap2
        batch[GAP2, k] = min(batch[GAP2, k], gap2 if t0 <= t1 else FAR_NMI**2)


@inlined
def _rule_out_by_zones(problem: Problem, stance: Stance, zone_blame: Ints, batch: Floats, lanes: int) -> bool:
    """Only zones that have already refused a leg are worth the time. Returns whether there were any."""
    walls, any_zone = problem.no_fly.walls, False
    for c in range(len(problem.no_fly.closures)):
        number = problem.no_fly.closures[c]["zone"]
        if zone_blame[number] and is_permanent(problem.no_fly.closures[c]):
            code, any_zone = -float(_FIRST_ZONE + number), True
            for i in range(problem.no_fly.zones[number]["first_wall"], problem.no_fly.zones[number]["last_wall"]):
                ax, ay, bx, by = walls[0, i], walls[1, i], walls[2, i], walls[3, i]
                # Outlines run anticlockwise, and a leg from outside can only enter by a wall that faces it.
                if (bx - ax) * (stance.y - ay) > (by - ay) * (stance.x - ax):
                    continue
                for k in range(lanes):
                    leg = _leg_in(batch, k, stance)
                    enters = crosses(leg.x0, leg.y0, leg.x1, leg.y1, ax, ay, bx, by)
                    enters &= bow_nmi(problem.limits.curvature, leg) == 0
                    batch[GAP2, k] = min(batch[GAP2, k], code if enters else FAR_NMI**2)
    return any_zone
