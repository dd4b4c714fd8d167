"""A quick guess at the best route's arrival: the best one through a single waypoint.

It only chooses how wide an ellipse to search first, so it need not be exact.
"""

import math

from sspp._jit import inlined, jitable
from sspp.geometry.legs import Leg
from sspp.geometry.segments import crosses
from sspp.search.tree import FIRST_CELL, Tree, whole_vectors
from sspp.space.airspace import is_permanent
from sspp.space.distance import Motion, gap_between, motion_of, traffic_motion
from sspp.space.problem import Problem, Stance
from sspp.space.reasons import SAFE
from sspp.space.solution import leg_to, limit_broken
from sspp.space.traffic import RADIUS

_OUT_VX, _OUT_VY, _BACK_VX, _BACK_VY, _TURN_S, _ARRIVAL_S = range(6)
_MOST_WALLS = 200


@jitable
def scout(problem: Problem, root: Stance, caution_nmi: float, tree: Tree) -> float:
    """The arrival, or infinity."""
    places, batch, count = tree.places, tree.batch, tree.tally[0]["places"]
    exit_x, exit_y, lanes = problem.flight.exit_x, problem.flight.exit_y, whole_vectors(count)
    for k in range(lanes):
        leg, h_s = leg_to(problem, root, places.x[k], places.y[k]), places.h_s[k]
        out, back = motion_of(leg), motion_of(Leg(leg.x1, leg.y1, leg.t1, exit_x, exit_y, leg.t1 + h_s))
        allowed = limit_broken(problem, root, leg, h_s, False) == SAFE
        allowed &= h_s * problem.flight.speed >= problem.limits.min_leg_nmi
        allowed &= out.vx * back.vx + out.vy * back.vy >= problem.limits.cos_max_turn * problem.flight.speed**2
        batch[_OUT_VX, k], batch[_OUT_VY, k], batch[_BACK_VX, k], batch[_BACK_VY, k] = out.vx, out.vy, back.vx, back.vy
        batch[_TURN_S, k], batch[_ARRIVAL_S, k] = leg.t1, back.t1 if allowed else math.inf
    for i in range(problem.traffic.count):
        other, radius2 = traffic_motion(problem.traffic.legs, i), (problem.traffic.legs[RADIUS, i] + caution_nmi) ** 2
        for k in range(lanes):
            turn_s, arrival_s = batch[_TURN_S, k], batch[_ARRIVAL_S, k]
            out = _through(places.x[k], places.y[k], turn_s, batch[_OUT_VX, k], batch[_OUT_VY, k], root.g_s, turn_s)
            back = _through(places.x[k], places.y[k], turn_s, batch[_BACK_VX, k], batch[_BACK_VY, k], turn_s, arrival_s)
            is_clear = min(gap_between(out, other)[0], gap_between(back, other)[0]) >= radius2
            batch[_ARRIVAL_S, k] = arrival_s if is_clear else math.inf
    _rule_out_zones(problem, root, tree, lanes)
    earliest_s = math.inf
    for k in range(FIRST_CELL, count):
        earliest_s = min(earliest_s, batch[_ARRIVAL_S, k])
    return earliest_s


@inlined
def _through(x: float, y: float, t: float, vx: float, vy: float, t0: float, t1: float) -> Motion:
    return Motion(x - vx * t, y - vy * t, vx, vy, t0, t1)


@inlined
def _rule_out_zones(problem: Problem, root: Stance, tree: Tree, lanes: int) -> None:
    walls, places, exit_x, exit_y = problem.no_fly.walls, tree.places, problem.flight.exit_x, problem.flight.exit_y
    for c in range(len(problem.no_fly.closures) if walls.shape[1] <= _MOST_WALLS else 0):
        if is_permanent(problem.no_fly.closures[c]):
            zone = problem.no_fly.zones[problem.no_fly.closures[c]["zone"]]
            for i in range(zone["first_wall"], zone["last_wall"]):
                ax, ay, bx, by = walls[0, i], walls[1, i], walls[2, i], walls[3, i]
                for k in range(lanes):
                    enters = crosses(root.x, root.y, places.x[k], places.y[k], ax, ay, bx, by)
                    enters |= crosses(places.x[k], places.y[k], exit_x, exit_y, ax, ay, bx, by)
                    tree.batch[_ARRIVAL_S, k] = math.inf if enters else tree.batch[_ARRIVAL_S, k]
