"""Thin out a node's solution space with vector loops, before its legs are judged one by one.

Only what is sure to be refused, or to improve nothing, is dropped, and only traffic that is sure to be too far away
is passed over. So the screen changes no result.
"""

import math
from typing import Any

import numpy as np

from sspp._jit import inlined, whole_doubles
from sspp.geometry.approach import closest_approach
from sspp.geometry.legs import Leg, bow_nmi
from sspp.geometry.segments import crosses
from sspp.model.arrays import Floats, Ints
from sspp.search.objective import SAME_COST, Objective, cost_of
from sspp.search.tree import EXIT, Tree
from sspp.space.airspace import is_permanent
from sspp.space.distance import conflict_lasts_s, motion_of
from sspp.space.problem import FAR_NMI, Problem, Stance, caution_nmi
from sspp.space.reasons import SAFE
from sspp.space.solution import leg_to, limit_broken
from sspp.space.traffic import FROM_S, RADIUS, UNTIL_S, VX, VY, Traffic, X, Y

_X, _Y, H_S, _TO_BEAT, _ARRIVAL_S, _VX, _VY, BOW_NMI, GAP2 = range(9)
"""The rows of `Tree.batch`. GAP2 is the least squared distance to traffic, or negative once the leg is ruled out."""
_PER_ZONE, _UNPROMISING = 1 << 32, -1e18
"""Traffic leg i leaves a GAP2 of -1 - i, and wall i of zone z leaves -(z + 1) * _PER_ZONE - i."""
_FAR2 = FAR_NMI * FAR_NMI
_FEW_WALLS = 32


@inlined
def screen(problem: Problem, stance: Stance, objective: Objective, count: int, tree: Tree) -> None:
    """Fill `tree.batch` for the first `count` of `tree.promising`."""
    places, batch, lanes = tree.places, tree.batch, whole_doubles(count)
    tree.tally[0]["work"] += count * (4 + problem.traffic.count)
    for k in range(count):
        place = np.uint64(tree.promising[k]["place"])
        batch[_X, k], batch[_Y, k] = places.x[place], places.y[place]
        batch[H_S, k], batch[_TO_BEAT, k] = places.h_s[place], places.best_cost[place]
    for k in range(lanes):
        leg = leg_to(problem, stance, batch[_X, k], batch[_Y, k])
        own, bow = motion_of(leg), bow_nmi(problem.limits.curvature, leg)
        promises = is_promising(problem, stance, objective, leg, batch[H_S, k], batch[_TO_BEAT, k])
        batch[_ARRIVAL_S, k], batch[_VX, k], batch[_VY, k], batch[BOW_NMI, k] = leg.t1, own.vx, own.vy, bow
        batch[GAP2, k] = _FAR2 if promises else _UNPROMISING
    if tree.promising[0]["place"] == EXIT:  # its limits are looser, and it always comes first
        leg, h_s = leg_in(batch, 0, stance), batch[H_S, 0]
        batch[GAP2, 0] = _FAR2 if limit_broken(problem, stance, leg, h_s, True) == SAFE else _UNPROMISING
    _rule_out_by_zones(problem, stance, tree.zone_blame, batch, lanes)
    for i in range(problem.traffic.count):
        if problem.traffic.legs[UNTIL_S, i] >= stance.g_s:
            _rule_out_by_traffic(problem.traffic.legs, i, stance, batch, lanes)


@inlined
def is_promising(problem: Problem, stance: Stance, objective: Objective, leg: Leg, h_s: float, to_beat: float) -> bool:
    """Whether a leg to a cell keeps the stance's limits, and would be the best way there so far."""
    cheaper = cost_of(objective, leg.t1 + h_s, stance.separation_nmi) < to_beat - SAME_COST
    return cheaper & (limit_broken(problem, stance, leg, h_s, False) == SAFE)


@inlined
def leg_in(batch: Floats, k: int, stance: Stance) -> Leg:
    return Leg(stance.x, stance.y, stance.g_s, batch[_X, k], batch[_Y, k], batch[_ARRIVAL_S, k])


@inlined
def at_most_nmi(tree: Tree, k: int) -> float:
    """No less than the separation on a leg that passed the screen."""
    return math.sqrt(tree.batch[GAP2, k]) + float(tree.batch[BOW_NMI, k])


@inlined
def detector_reach_nmi(problem: Problem, detector: Any) -> float:
    """The detector refuses no leg that keeps farther than this from all traffic."""
    radius_nmi = 0.0
    for i in range(problem.traffic.count):
        radius_nmi = max(radius_nmi, problem.traffic.legs[RADIUS, i])
    return radius_nmi + float(caution_nmi(detector)) + 1e-6


@inlined
def still_to_judge(problem: Problem, reach_nmi: float, tree: Tree, k: int) -> Problem:
    """Without the traffic, if the screen found leg `k` out of its reach."""
    limits, flight, traffic, no_fly, boundary, walls = problem
    is_near = (tree.batch[GAP2, k] <= reach_nmi * reach_nmi) | (tree.batch[BOW_NMI, k] > 0)
    return Problem(limits, flight, Traffic(traffic.legs, traffic.count * is_near), no_fly, boundary, walls)


@inlined
def traffic_in_the_way(tree: Tree, k: int) -> int:
    """The traffic leg that ruled out leg `k`, or -1."""
    code = tree.batch[GAP2, k]
    return int(-code) - 1 if -_PER_ZONE < code < 0 else -1


@inlined
def wall_in_the_way(tree: Tree, k: int) -> int:
    code = tree.batch[GAP2, k]
    return int(-code) % _PER_ZONE if _UNPROMISING < code <= -_PER_ZONE else -1


@inlined
def account_for_screened(problem: Problem, stance: Stance, count: int, sleeps: bool, tree: Tree) -> None:
    """Blame whatever ruled a leg out, and if it `sleeps`, note for how long."""
    for k in range(count):
        threat, lasts_s = traffic_in_the_way(tree, k), 0.0
        if threat >= 0:
            tree.traffic_blame[threat] += 1
            if sleeps and tree.batch[BOW_NMI, k] == 0:
                lasts_s = conflict_lasts_s(problem.traffic.legs, threat, leg_in(tree.batch, k, stance))
        elif wall_in_the_way(tree, k) >= 0:
            tree.zone_blame[int(-tree.batch[GAP2, k]) // _PER_ZONE - 1] += 1
            lasts_s = math.inf
        tree.promising[k]["lasts_s"] = lasts_s


@inlined
def _rule_out_by_traffic(legs: Floats, i: int, stance: Stance, batch: Floats, lanes: int) -> None:
    """Every detector refuses a leg that truly comes too close."""
    vx, vy, radius_nmi, now_s = legs[VX, i], legs[VY, i], legs[RADIUS, i] - 1e-9, stance.g_s
    px, py = stance.x - legs[X, i] - vx * now_s, stance.y - legs[Y, i] - vy * now_s
    t0, until_s = max(legs[FROM_S, i] - now_s, 0.0), legs[UNTIL_S, i]
    for k in range(lanes):
        t1, sure_nmi = min(batch[_ARRIVAL_S, k], until_s) - now_s, max(radius_nmi - batch[BOW_NMI, k], 0.0)
        gap2 = closest_approach(px, py, batch[_VX, k] - vx, batch[_VY, k] - vy, t0, t1)[0]
        gap2 = -1.0 - i if gap2 < sure_nmi * sure_nmi else gap2
        batch[GAP2, k] = _lowered(batch[GAP2, k], gap2 if t0 <= t1 else _FAR2)


@inlined
def _lowered(value: float, limit: float) -> float:
    """The sum makes the store unconditional. A masked one would stall the next load."""
    return min(value, limit) + 0.0


@inlined
def _rule_out_by_zones(problem: Problem, stance: Stance, zone_blame: Ints, batch: Floats, lanes: int) -> None:
    """Where there are many walls, only zones that have already refused a leg are worth the time."""
    walls = problem.no_fly.walls
    for c in range(len(problem.no_fly.closures)):
        number = problem.no_fly.closures[c]["zone"]
        if (zone_blame[number] or walls.shape[1] <= _FEW_WALLS) and is_permanent(problem.no_fly.closures[c]):
            for i in range(problem.no_fly.zones[number]["first_wall"], problem.no_fly.zones[number]["last_wall"]):
                ax, ay, bx, by = walls[0, i], walls[1, i], walls[2, i], walls[3, i]
                # Outlines run anticlockwise, and a leg from outside can only enter by a wall that faces it.
                if (bx - ax) * (stance.y - ay) > (by - ay) * (stance.x - ax):
                    continue
                code = -float((number + 1) * _PER_ZONE + i)
                for k in range(lanes):
                    enters = crosses(stance.x, stance.y, batch[_X, k], batch[_Y, k], ax, ay, bx, by)
                    batch[GAP2, k] = _lowered(batch[GAP2, k], code if enters & (batch[BOW_NMI, k] == 0) else _FAR2)
