"""Judge many legs at once, for the display and the debugger."""

import math

import numpy as np

from sspp._compiler import inlined, kernel, spend
from sspp.geometry.legs import Leg
from sspp.geometry.turns import Approach
from sspp.model.arrays import Floats, Records
from sspp.space.airspace import closure_entered
from sspp.space.distance import closest
from sspp.space.problem import DISTANCE, FAR_NMI, NOBODY, OFF_GRID, Detector, Problem, Stance
from sspp.space.reasons import CONFLICT, NO_FLY, SAFE
from sspp.space.solution import (
    NO_CROSSINGS,
    caution,
    leg_to,
    limit_broken,
    look,
    obstruction,
    prepare,
    refusal,
    stance_after,
    time_to_goal_s,
    unbounded,
)

STANCE = np.dtype(
    [(name, np.float64) for name in ("x", "y", "ux", "uy", "g_s")]
    + [("depth", np.int64), ("separation_nmi", np.float64), ("crossings", np.int64), ("approach", np.float64, 6)]
)
TARGET = np.dtype([("x", np.float64), ("y", np.float64), ("cell", np.int64), ("kind", np.int64)])
WAYPOINT, GOAL, HEADING = range(3)
"""Kinds of target. For a HEADING only the traffic and the no-fly zones count."""
LEG = np.dtype([("reason", np.int32), ("culprit", np.int32), ("separation_nmi", np.float64), ("t", np.float64)])


@kernel
def survey(
    problem: Problem,
    detector: Detector,
    epoch_s: float,
    stances: Records,
    targets: Records,
    legs: Records,
    arrivals_s: Floats,
) -> None:
    """Fill `legs[stance, target, 0]`, and `legs[stance, target, 1]` from there to the goal if it has that column.

    `arrivals_s` are at the goal, from the last stance by way of each target.
    """
    prepare(problem, detector)
    for s in range(len(stances)):
        spend(3 * len(targets))
        row, real = stances[s], stances[s]["approach"]
        approach = Approach(real[0], real[1], real[2], real[3], real[4], real[5])
        origin = Stance(
            row["x"], row["y"], row["ux"], row["uy"], row["g_s"], row["depth"], FAR_NMI, row["crossings"], approach
        )
        look(problem, detector, origin)
        for k in range(len(targets)):
            stance, x, y, cell, kind = origin, targets[k]["x"], targets[k]["y"], targets[k]["cell"], targets[k]["kind"]
            arrivals_s[k] = leg_to(problem, stance, x, y).t1 + time_to_goal_s(problem, x, y)
            for verdict in legs[s, k]:
                leg, culprit = leg_to(problem, stance, x, y), NOBODY
                if kind == HEADING:
                    reason, culprit, _, _ = obstruction(unbounded(problem), leg, NO_CROSSINGS)
                    if reason == SAFE and detector.kind != DISTANCE:
                        reason, culprit, _, _ = caution(problem, detector, leg, cell)
                else:
                    reason = limit_broken(problem, stance, leg, time_to_goal_s(problem, x, y), kind == GOAL)
                    if reason == SAFE:
                        reason, culprit, _, _ = refusal(problem, detector, stance, leg, cell, kind == GOAL)
                gap_nmi, t = FAR_NMI, math.nan
                if reason in (SAFE, CONFLICT):
                    gap_nmi, t = closest(problem.traffic, problem.limits.curvature, leg, culprit)
                elif reason == NO_FLY:
                    t = _entry_s(problem, leg)
                verdict["reason"], verdict["culprit"] = reason, culprit
                verdict["separation_nmi"], verdict["t"] = gap_nmi, t + epoch_s
                if reason != SAFE:
                    break
                stance = stance_after(problem, stance, leg, FAR_NMI)
                x, y, cell, kind = problem.task.goal_x, problem.task.goal_y, OFF_GRID, GOAL


@inlined
def _entry_s(problem: Problem, leg: Leg) -> float:
    """When the leg first meets a zone, to a thousandth of its length."""
    clear, met = 0.0, 1.0
    for _ in range(10):
        done = (clear + met) / 2
        x, y, t = (
            leg.x0 + (leg.x1 - leg.x0) * done,
            leg.y0 + (leg.y1 - leg.y0) * done,
            leg.t0 + (leg.t1 - leg.t0) * done,
        )
        is_clear = closure_entered(problem.closures, problem.zone_walls, Leg(leg.x0, leg.y0, leg.t0, x, y, t)) == NOBODY
        clear, met = (done, met) if is_clear else (clear, done)
    return leg.t0 + (leg.t1 - leg.t0) * met
