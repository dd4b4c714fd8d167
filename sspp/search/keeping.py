"""Whether the route that an aircraft already has can stay, and if not, who is in its way."""

from typing import Any

import numpy as np

from sspp._jit import inlined, jitable
from sspp.geometry.legs import Leg, length_nmi, piece, piece_count, since
from sspp.geometry.turns import SPEED, T, leg_of
from sspp.model.arrays import Floats
from sspp.search.objective import Objective, cost_of
from sspp.space.distance import closest, motion_of, too_close
from sspp.space.fleet import MOST_NAMED
from sspp.space.flown import Flown, route_refusal
from sspp.space.problem import FAR_NMI, OFF_GRID, Problem, Stance
from sspp.space.reasons import CONFLICT, NO_FLY, SAFE
from sspp.space.solution import obstruction
from sspp.space.traffic import OWNER


@jitable
def is_clear(
    problem: Problem, detector: Any, flown: Flown | None, route: Floats, start: Stance, result: np.void
) -> bool:
    """Its shape and the sector's boundary do not matter. What is in the way is noted in `result`."""
    clear, curvature, legs = True, problem.limits.curvature, problem.traffic.legs
    for i in range(len(route) - 1):
        leg = since(route[0, T], leg_of(route, i))
        if leg.t1 <= leg.t0:
            continue
        reason, culprit, _, _ = obstruction(problem, detector, leg, OFF_GRID, -1)
        if reason == SAFE:
            continue
        clear, pieces = False, piece_count(curvature, leg)
        _note(result, reason, culprit)
        for k in range(pieces):
            own = motion_of(piece(curvature, leg, k, pieces))
            for threat in range(problem.traffic.count):
                if too_close(legs, threat, own):
                    _note(result, CONFLICT, int(legs[OWNER, threat]))
    if clear:
        reason, culprit = route_refusal(flown, problem, route, start)
        _note(result, reason, culprit)
        clear = reason == SAFE
    return clear


@jitable
def _note(result: np.void, reason: int, culprit: int) -> None:
    if reason == NO_FLY:
        result["zone_in_the_way"] = culprit
    elif reason == CONFLICT:
        for k in range(MOST_NAMED):
            if result["in_the_way"][k] < 0 or result["in_the_way"][k] == culprit:
                result["in_the_way"][k] = culprit
                break


@inlined
def route_cost(problem: Problem, objective: Objective, route: Floats) -> float:
    """Timed as the search times its own legs, so that the same route costs the same."""
    f_s, separation_nmi, curvature = 0.0, FAR_NMI, problem.limits.curvature
    for i in range(len(route) - 1):
        x0, y0, _, x1, y1, _ = leg_of(route, i)
        leg = Leg(x0, y0, f_s, x1, y1, f_s + length_nmi(curvature, x0, y0, x1, y1) / route[i, SPEED])
        if objective.separation_weight > 0:
            separation_nmi = min(separation_nmi, closest(problem.traffic, curvature, leg, -1)[0])
        f_s = leg.t1
    return cost_of(objective, f_s, separation_nmi)
