"""What the vertex search remembers: the places that it may still improve, and what last blocked a leg to each.

Nodes lie close together, so the traffic or the wall that blocks one node's leg to a place mostly blocks the next
node's too. Vector loops try that for all places, and leave few legs to judge. They work in single floats, and only
choose the legs to try, so they err toward trying.
"""

import math
from typing import NamedTuple

import numpy as np

from sspp._jit import fused, inlined, single, whole_singles
from sspp.geometry.approach import surely_within
from sspp.search.objective import Objective, cost_of
from sspp.search.screening import traffic_in_the_way, wall_in_the_way
from sspp.search.tree import EXIT, Tree, list_flagged
from sspp.space.distance import traffic_motion
from sspp.space.problem import Problem, Stance
from sspp.space.traffic import RADIUS

_X, _Y, _H_S, _TO_BEAT = range(4)
_OTHER_X, _OTHER_Y, _OTHER_VX, _OTHER_VY, _FROM_S, _UNTIL_S, _RADIUS = range(4, 11)
_AX, _AY, _BX, _BY = range(11, 15)
"""The rows of `Tree.targets`: the place, a traffic leg and a wall."""
_ROUNDING = 2e-6
_ZERO, _TINY = single(0), single(1e-20)


class _Doubt(NamedTuple):
    """How wrong a straight leg from a stance can be, from rounding and from the Earth's curve."""

    least_share: float
    """Of its length on the plane, that it truly has."""
    rounding_nmi: float
    stray_nmi: float


@inlined
def open_targets(is_settled: bool, tree: Tree) -> None:
    """After the start's offers. No way to a place is quicker than the direct one, so at weight 0 that is settled."""
    places, targets, count = tree.places, tree.targets, np.uint64(0)
    for place in range(EXIT, tree.tally[0]["places"]):
        targets[_X, count], targets[_Y, count] = places.x[place], places.y[place]
        targets[_H_S, count] = places.h_s[place]
        places.notes[place]["target"], tree.target_places[count] = count, place
        count += np.uint64((places.notes[place]["best_node"] < 0) | (not is_settled) | (place == EXIT))
    tree.tally[0]["targets"], tree.tally[0]["remembers_walls"] = count, False
    for k in range(whole_singles(tree.tally[0]["targets"])):
        targets[_TO_BEAT, k], targets[_RADIUS, k] = math.inf, 0.0


@inlined
def recall_targets(problem: Problem, stance: Stance, objective: Objective, tree: Tree) -> int:
    """List the places worth trying."""
    count = tree.tally[0]["targets"] if stance.depth < problem.limits.max_waypoints else 1
    doubt = _doubt(problem, stance)
    _flag_targets(problem, stance, objective, doubt, count, tree)
    if tree.tally[0]["remembers_walls"]:
        _unflag_behind_walls(stance, doubt, count, tree)
    tree.tally[0]["work"] += count
    count = list_flagged(tree, count)
    for k in range(count):
        tree.promising[k]["place"] = tree.target_places[tree.listed[k]]
    return count


@inlined
def remember_targets(problem: Problem, count: int, keeps_blockers: bool, tree: Tree) -> None:
    targets, notes = tree.targets, tree.places.notes
    for k in range(count):
        place = np.uint64(tree.promising[k]["place"])
        at, threat, wall = np.uint64(notes[place]["target"]), traffic_in_the_way(tree, k), wall_in_the_way(tree, k)
        if keeps_blockers and threat >= 0:
            _remember_traffic(problem, threat, at, tree)
        elif keeps_blockers and wall >= 0:
            _remember_wall(problem, wall, at, tree)
        elif tree.target_places[at] == tree.promising[k]["place"]:
            targets[_TO_BEAT, at] = tree.places.best_cost[place] * (1 + _ROUNDING)


@inlined
def _remember_traffic(problem: Problem, threat: int, at: np.uint64, tree: Tree) -> None:
    targets, radius_nmi, latest_s = tree.targets, problem.traffic.legs[RADIUS, threat], problem.flight.latest_s
    x, y, vx, vy, from_s, until_s = traffic_motion(problem.traffic.legs, threat)
    targets[_OTHER_X, at], targets[_OTHER_Y, at], targets[_OTHER_VX, at], targets[_OTHER_VY, at] = x, y, vx, vy
    targets[_FROM_S, at], targets[_UNTIL_S, at] = from_s + _ROUNDING * latest_s, until_s - _ROUNDING * latest_s
    targets[_RADIUS, at] = radius_nmi - _ROUNDING * (abs(x) + abs(y) + (abs(vx) + abs(vy)) * latest_s + radius_nmi)


@inlined
def _remember_wall(problem: Problem, wall: int, at: np.uint64, tree: Tree) -> None:
    for field in range(4):
        for k in range(0 if tree.tally[0]["remembers_walls"] else tree.tally[0]["targets"]):
            tree.targets[_AX + field, k] = 0.0
        tree.targets[_AX + field, at] = problem.no_fly.walls[field, wall]
    tree.tally[0]["remembers_walls"] = True


@fused
def _flag_targets(
    problem: Problem, stance: Stance, objective: Objective, doubt: _Doubt, count: int, tree: Tree
) -> None:
    targets, slack_nmi, stray_nmi = tree.targets, single(doubt.rounding_nmi), single(doubt.stray_nmi)
    x, y, ux, uy, g_s = single(stance.x), single(stance.y), single(stance.ux), single(stance.uy), single(stance.g_s)
    speed, latest_s = single(problem.flight.speed), single(problem.flight.latest_s)
    flat_s_per_nmi, s_per_nmi, slack_s = single(1) / speed, single(doubt.least_share) / speed, slack_nmi / speed
    least_cos, shortest_nmi = single(problem.limits.cos_max_turn), single(problem.limits.min_leg_nmi) - slack_nmi
    time_weight, base_cost = single(objective.time_weight), single(cost_of(objective, 0.0, stance.separation_nmi))
    for k in range(whole_singles(count)):
        dx, dy = targets[_X, k] - x, targets[_Y, k] - y
        length = np.sqrt(dx * dx + dy * dy + _TINY)
        leg_s = length * s_per_nmi - slack_s
        f_s = g_s + leg_s + targets[_H_S, k]
        tries = (f_s <= latest_s) & (time_weight * f_s + base_cost < targets[_TO_BEAT, k])
        tries &= (length >= shortest_nmi) & (dx * ux + dy * uy + slack_nmi >= least_cos * length)

        vx, vy = targets[_OTHER_VX, k], targets[_OTHER_VY, k]
        px, py = x - targets[_OTHER_X, k] - vx * g_s, y - targets[_OTHER_Y, k] - vy * g_s
        radius_nmi, flight_s = max(targets[_RADIUS, k] - stray_nmi, _ZERO), length * flat_s_per_nmi
        span_s = max(targets[_FROM_S, k] - g_s, _ZERO), min(targets[_UNTIL_S, k] - g_s, leg_s)
        moves = dx - vx * flight_s, dy - vy * flight_s
        tree.flags[k] = tries & (not surely_within(px, py, *moves, flight_s, *span_s, radius_nmi))


@fused
def _unflag_behind_walls(stance: Stance, doubt: _Doubt, count: int, tree: Tree) -> None:
    """Outlines run anticlockwise, so a wall that faces the stance runs from its left to its right."""
    targets, x, y, stray_nmi = tree.targets, single(stance.x), single(stance.y), single(doubt.stray_nmi)
    for k in range(whole_singles(count)):
        dx, dy = targets[_X, k] - x, targets[_Y, k] - y
        ax, ay, bx, by = targets[_AX, k] - x, targets[_AY, k] - y, targets[_BX, k] - x, targets[_BY, k] - y
        left, right, faces = dx * ay - dy * ax, bx * dy - by * dx, bx * ay - by * ax
        size_nmi = abs(dx) + abs(dy) + abs(ax) + abs(ay) + abs(bx) + abs(by)
        depth = min(min(left, right), min(faces, left + right - faces))
        tree.flags[k] &= depth <= size_nmi * (stray_nmi + single(_ROUNDING) * size_nmi)


@inlined
def _doubt(problem: Problem, stance: Stance) -> _Doubt:
    curvature, reach_nmi = problem.limits.curvature, problem.flight.latest_s * problem.flight.speed
    rounding_nmi = _ROUNDING * (abs(stance.x) + abs(stance.y) + 2 * abs(reach_nmi))
    if curvature == 0:
        return _Doubt(1.0, rounding_nmi, rounding_nmi)
    # A leg passes the centre no farther off than it starts, and that bounds both `length_nmi` and `bow_nmi`.
    off_nmi = math.sqrt(stance.x * stance.x + stance.y * stance.y)
    left_nmi = reach_nmi - stance.g_s * problem.flight.speed
    far_nmi = off_nmi + 2 * left_nmi
    least_share = math.sqrt(1 - min(curvature * off_nmi * off_nmi * (1 + curvature * far_nmi * far_nmi) / 3, 0.75))
    longest_nmi = left_nmi / least_share
    bow_nmi = curvature / 12 * off_nmi * longest_nmi * longest_nmi
    return _Doubt(least_share, rounding_nmi, rounding_nmi + longest_nmi * (1 - least_share) + 2 * bow_nmi)
