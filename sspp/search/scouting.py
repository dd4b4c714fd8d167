"""A quick guess at the best route's delay: that of the best route through one waypoint.

It only chooses how wide an ellipse to search first, so it need not be exact.
"""

import math

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.legs import Leg, direction
from sspp.model.arrays import Floats
from sspp.space.airspace import Airspace, closure_entered
from sspp.space.distance import motion_of, too_close
from sspp.space.problem import NOBODY, Problem, Stance
from sspp.space.solution import leg_to, time_to_goal_s, too_sharp

_RINGS_S = (12.0, 36.0, 90.0, 200.0)


@jitable
def scout(problem: Problem, root: Stance, airspace: Airspace, through_s: Floats) -> float:
    """The delay, or infinity. `through_s` is the arrival by way of each cell."""
    task, direct_s = problem.task, root.g_s + time_to_goal_s(problem, root.x, root.y)
    tried_s, blocker_out, blocker_back = -math.inf, 0, 0
    for ring_s in _RINGS_S:
        best_s = direct_s + ring_s
        for cell in range(len(through_s)):
            if (through_s[cell] >= best_s) | (through_s[cell] < tried_s):
                continue
            spend(5)
            out = leg_to(problem, root, airspace.x[cell], airspace.y[cell])
            back = Leg(out.x1, out.y1, out.t1, task.goal_x, task.goal_y, through_s[cell])
            is_clear, blocker_out = _is_clear(problem, out, blocker_out)
            if is_clear:
                is_clear, blocker_back = _is_clear(problem, back, blocker_back)
            if is_clear and _keeps_limits(problem, root, back):
                best_s = through_s[cell]
        if best_s < direct_s + ring_s:
            return best_s - direct_s
        tried_s = best_s
    return math.inf


@inlined
def _is_clear(problem: Problem, leg: Leg, suspect: int) -> tuple[bool, int]:
    """(whether it is, the traffic leg to try first next time)."""
    own, count = motion_of(leg), len(problem.traffic)
    for k in range(suspect - count, suspect):
        if too_close(problem.traffic[k], own):
            return False, k + count if k < 0 else k
    return closure_entered(problem.closures, problem.zone_walls, leg) == NOBODY, suspect


@inlined
def _keeps_limits(problem: Problem, root: Stance, back: Leg) -> bool:
    ux, uy, out_nmi = direction(root.x, root.y, back.x0, back.y0)
    vx, vy, back_nmi = direction(back.x0, back.y0, back.x1, back.y1)
    is_sharp = too_sharp(problem, root.ux, root.uy, ux, uy) or too_sharp(problem, ux, uy, vx, vy)
    return not is_sharp and min(out_nmi, back_nmi) >= problem.task.min_leg_nmi
