"""Judge many legs at once, for the display and the debugger."""

import math
from typing import Any

import numpy as np

from sspp._jit import inlined, kernel
from sspp.model.arrays import Floats, Ints, Records
from sspp.space.airspace import Airspace
from sspp.space.distance import closest
from sspp.space.fleet import bound_flights, fleet_in, pose
from sspp.space.flown import Flown
from sspp.space.problem import FAR_NMI, OFF_GRID, Limits, Problem, Room, Stance, look, prepare, read_stance
from sspp.space.reasons import CONFLICT, SAFE
from sspp.space.solution import leg_to, limit_broken, obstruction, refusal, stance_after, time_to_exit_s

TARGET = np.dtype([("x", np.float64), ("y", np.float64), ("cell", np.int64), ("kind", np.int64)])
WAYPOINT, EXIT, HEADING = range(3)
"""Kinds of target. For a HEADING only the traffic and the no-fly zones count."""
LEG = np.dtype([("reason", np.int32), ("culprit", np.int32), ("separation_nmi", np.float64), ("t", np.float64)])
NO_ROOM_FOR_TRAFFIC, NO_ROOM_IN_DETECTOR = -1, -2


@kernel
def survey(
    store: Floats,
    i: int,
    avoid: Ints,
    airspace: Airspace,
    limits: Limits,
    detector: Any,
    flown: Flown | None,
    room: Room,
    stances: Records,
    targets: Records,
    legs: Records,
) -> int:
    """Fill `legs[stance, target, 0]`, and `legs[stance, target, 1]` from there to the exit if it has that column.

    Returns how many traffic legs are in `room`, unless a buffer was too small.
    """
    fleet = fleet_in(store)
    bound_flights(fleet, limits.max_delay_s)
    problem, start, had_room = pose(fleet, i, avoid, airspace, limits, flown, room)
    if not had_room:
        return NO_ROOM_FOR_TRAFFIC
    if not prepare(detector, problem):
        return NO_ROOM_IN_DETECTOR
    for s in range(len(stances)):
        origin = start if stances[s]["depth"] == 0 else read_stance(stances[s])
        look(detector, problem, origin)
        for k in range(len(targets)):
            stance, x, y, cell, kind = origin, targets[k]["x"], targets[k]["y"], targets[k]["cell"], targets[k]["kind"]
            for onward in range(legs.shape[2]):
                verdict = legs[s, k, onward]
                _judge(problem, detector, flown, stance, x, y, cell, kind, verdict)
                verdict["t"] += fleet.results[i]["start_s"]
                if verdict["reason"] != SAFE:
                    break
                stance = stance_after(problem, flown, stance, leg_to(problem, stance, x, y), FAR_NMI)
                x, y, cell, kind = problem.flight.exit_x, problem.flight.exit_y, OFF_GRID, EXIT
    return problem.traffic.count


@inlined
def _judge(
    problem: Problem,
    detector: Any,
    flown: Flown | None,
    stance: Stance,
    x: float,
    y: float,
    cell: int,
    kind: int,
    verdict: np.void,
) -> None:
    leg, culprit = leg_to(problem, stance, x, y), -1
    if kind == HEADING:
        reason, culprit, _, _ = obstruction(problem, detector, leg, OFF_GRID, -1)
    else:
        reason = limit_broken(problem, stance, leg, time_to_exit_s(problem, x, y), kind == EXIT)
        if reason == SAFE:
            reason, culprit, _, _ = refusal(problem, detector, flown, stance, leg, cell, kind == EXIT)
    verdict["reason"], verdict["culprit"], verdict["separation_nmi"], verdict["t"] = reason, culprit, FAR_NMI, math.nan
    if reason in (SAFE, CONFLICT):
        verdict["separation_nmi"], verdict["t"], _ = closest(problem.traffic, problem.limits.curvature, leg, culprit)
