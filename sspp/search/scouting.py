"""A quick guess at the best route's arrival: the best one through a single waypoint.

It only chooses how wide an ellipse to search first, so it need not be exact, and works in single floats.
"""

import math

from sspp._jit import inlined, single, whole_singles
from sspp.geometry.approach import closest_approach
from sspp.geometry.legs import Leg
from sspp.geometry.segments import crosses
from sspp.model.arrays import Floats
from sspp.search.tree import EXIT, START, Tree, list_flagged
from sspp.space.airspace import is_permanent
from sspp.space.distance import motion_of, traffic_motion
from sspp.space.problem import Problem, Stance
from sspp.space.reasons import SAFE
from sspp.space.solution import leg_to, limit_broken
from sspp.space.traffic import RADIUS

_X, _Y, _OUT_VX, _OUT_VY, _BACK_VX, _BACK_VY, _TURN_S, _ARRIVAL_S = range(8)
"""Rows of `Tree.targets`, which no search is using yet. Times count from the root's."""
_MOST_WALLS = 200
_TINY = single(1e-20)


@inlined
def scout(problem: Problem, root: Stance, caution_nmi: float, tree: Tree) -> float:
    """The arrival, or infinity."""
    places, routes, count = tree.places, tree.targets, tree.tally[0]["places"]
    for k in range(whole_singles(count)):
        leg, h_s = leg_to(problem, root, places.x[k], places.y[k]), places.h_s[k]
        onward = Leg(leg.x1, leg.y1, leg.t1, problem.flight.exit_x, problem.flight.exit_y, leg.t1 + h_s)
        out, back = motion_of(leg), motion_of(onward)
        allowed = limit_broken(problem, root, leg, h_s, False) == SAFE
        allowed &= h_s * problem.flight.speed >= problem.limits.min_leg_nmi
        allowed &= out.vx * back.vx + out.vy * back.vy >= problem.limits.cos_max_turn * problem.flight.speed**2
        routes[_X, k], routes[_Y, k], routes[_OUT_VX, k], routes[_OUT_VY, k] = leg.x1, leg.y1, out.vx, out.vy
        routes[_BACK_VX, k], routes[_BACK_VY, k], tree.flags[k] = back.vx, back.vy, allowed
        routes[_TURN_S, k], routes[_ARRIVAL_S, k] = leg.t1 - root.g_s, back.t1 - root.g_s
    for i in range(problem.traffic.count):
        _rule_out_by_traffic(problem.traffic.legs, i, root, caution_nmi, tree, whole_singles(count))
    _rule_out_by_zones(problem, root, tree, whole_singles(count))
    tree.flags[START] = tree.flags[EXIT] = False
    best, earliest_s = -1, single(math.inf)
    for k in range(list_flagged(tree, count)):
        arrival_s = routes[_ARRIVAL_S, tree.listed[k]]
        best, earliest_s = int(tree.listed[k]) if arrival_s < earliest_s else best, min(arrival_s, earliest_s)
    return math.inf if best < 0 else leg_to(problem, root, places.x[best], places.y[best]).t1 + places.h_s[best]


@inlined
def _rule_out_by_traffic(legs: Floats, i: int, root: Stance, caution_nmi: float, tree: Tree, lanes: int) -> None:
    other, routes, radius_nmi = traffic_motion(legs, i), tree.targets, single(legs[RADIUS, i] + caution_nmi)
    px, py = single(root.x - other.x - other.vx * root.g_s), single(root.y - other.y - other.vy * root.g_s)
    vx, vy = single(other.vx), single(other.vy)
    from_s, until_s = single(max(other.t0 - root.g_s, 0.0)), single(other.t1 - root.g_s)
    for k in range(lanes):
        turn_s, out_vx, out_vy = routes[_TURN_S, k], routes[_OUT_VX, k], routes[_OUT_VY, k]
        meets = _meets(px, py, out_vx - vx, out_vy - vy, from_s, min(turn_s, until_s), radius_nmi)
        back_vx, back_vy, last_s = routes[_BACK_VX, k], routes[_BACK_VY, k], min(routes[_ARRIVAL_S, k], until_s)
        back_x, back_y = px + (out_vx - back_vx) * turn_s, py + (out_vy - back_vy) * turn_s
        meets |= _meets(back_x, back_y, back_vx - vx, back_vy - vy, max(turn_s, from_s), last_s, radius_nmi)
        tree.flags[k] &= not meets


@inlined
def _meets(px: float, py: float, wx: float, wy: float, t0: float, t1: float, radius_nmi: float) -> bool:
    return (t0 <= t1) & (closest_approach(px, py, wx, wy, t0, t1, _TINY)[0] < radius_nmi * radius_nmi)


@inlined
def _rule_out_by_zones(problem: Problem, root: Stance, tree: Tree, lanes: int) -> None:
    walls, routes, x, y = problem.no_fly.walls, tree.targets, single(root.x), single(root.y)
    exit_x, exit_y = single(problem.flight.exit_x), single(problem.flight.exit_y)
    for c in range(len(problem.no_fly.closures) if walls.shape[1] <= _MOST_WALLS else 0):
        if is_permanent(problem.no_fly.closures[c]):
            zone = problem.no_fly.zones[problem.no_fly.closures[c]["zone"]]
            for i in range(zone["first_wall"], zone["last_wall"]):
                wall = single(walls[0, i]), single(walls[1, i]), single(walls[2, i]), single(walls[3, i])
                for k in range(lanes):
                    enters = crosses(x, y, routes[_X, k], routes[_Y, k], *wall)
                    enters |= crosses(routes[_X, k], routes[_Y, k], exit_x, exit_y, *wall)
                    tree.flags[k] &= not enters
