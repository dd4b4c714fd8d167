"""Thin out a node's legs in vector loops, before they are judged one by one.

Nodes lie close together, so what has refused one leg refuses most of those that follow. After the root only that is
tried, and only a leg that is sure to be refused is dropped. So the screen changes no result.
"""

import math
from typing import NamedTuple

import numpy as np

from sspp._compiler import inlined, spend
from sspp.geometry.legs import Leg, bow_squared
from sspp.geometry.segments import crosses
from sspp.model.arrays import Floats, Ints
from sspp.space.airspace import is_permanent
from sspp.space.distance import Motion, conflict_spans_s, gap_between, motion_of, traffic_motion
from sspp.space.problem import NOBODY, Problem, Stance

LANES = 4


@inlined
def in_whole_vectors(count: int) -> int:
    """A loop runs on over spare elements, as the few that are left over would each cost as much as a vector."""
    return (count + LANES - 1) // LANES * LANES


class Batch(NamedTuple):
    """Legs from one stance, as columns."""

    slot: Ints
    x: Floats
    y: Floats
    arrival_s: Floats
    vx: Floats
    vy: Floats
    is_in_doubt: Ints
    """It is one of the batch, nothing has refused it yet, and the Earth bows it too little to matter."""
    threat: Ints
    """The traffic leg that it comes too close to, or NOBODY."""
    is_shut: Ints
    """It enters a zone that never opens."""
    passed: Ints
    """The legs that are left, by their places in the other columns."""

    @classmethod
    def sized(cls, legs: int) -> "Batch":
        slot, is_in_doubt, threat, is_shut, passed = np.zeros((5, legs), np.int64)
        x, y, arrival_s, vx, vy = np.zeros((5, legs))
        return cls(slot, x, y, arrival_s, vx, vy, is_in_doubt, threat, is_shut, passed)


@inlined
def screen(problem: Problem, stance: Stance, batch: Batch, count: int, tries_all: bool) -> int:
    """Fill in the rest of the first `count` legs, from their ends and arrivals. Returns how many have passed."""
    lanes = in_whole_vectors(count)
    for k in range(lanes):
        leg = Leg(stance.x, stance.y, stance.g_s, batch.x[k], batch.y[k], batch.arrival_s[k])
        batch.vx[k], batch.vy[k] = motion_of(leg).vx, motion_of(leg).vy
        batch.is_in_doubt[k] = (bow_squared(problem.limits.curvature, leg) <= 1) & (k < count)
    for k in range(lanes):
        batch.threat[k], batch.is_shut[k] = NOBODY, False
    for zone in problem.closures:
        if is_permanent(zone) and (zone["refusals"] or tries_all):
            zone["refusals"] += _screen_walls(
                problem.zone_walls[zone["first_wall"] : zone["last_wall"]], stance, batch, lanes
            )
    for i in range(len(problem.traffic)):
        other, radius_nmi, refusals = traffic_motion(problem.traffic[i]), problem.traffic[i]["radius_nmi"], 0
        if (problem.traffic[i]["refusals"] or tries_all) and other.t1 >= stance.g_s:
            spend(count)
            for k in range(lanes):
                is_near = gap_between(_motion_in(batch, k, stance), other)[0] < radius_nmi * radius_nmi
                is_refused = is_near & batch.is_in_doubt[k]
                batch.is_in_doubt[k] -= is_refused
                batch.threat[k] += (i - NOBODY) & -is_refused  # a store that is conditional takes twice as long
                refusals += is_refused
            problem.traffic[i]["refusals"] += refusals
    passed = 0
    for k in range(count):
        batch.passed[passed] = k
        passed += (batch.threat[k] == NOBODY) & (batch.is_shut[k] == 0)
    return passed


@inlined
def _screen_walls(walls: Floats, stance: Stance, batch: Batch, lanes: int) -> int:
    refusals = 0
    for wall in range(len(walls)):
        ax, ay, bx, by = walls[wall, 0], walls[wall, 1], walls[wall, 2], walls[wall, 3]
        # Outlines run anticlockwise, and a leg from outside can only enter by a wall that faces it.
        if (bx - ax) * (stance.y - ay) <= (by - ay) * (stance.x - ax):
            spend(lanes)
            for k in range(lanes):
                enters = crosses(stance.x, stance.y, batch.x[k], batch.y[k], ax, ay, bx, by) & batch.is_in_doubt[k]
                batch.is_in_doubt[k] -= enters
                batch.is_shut[k] += enters
                refusals += enters
    return refusals


@inlined
def screened_for_s(problem: Problem, stance: Stance, batch: Batch, k: int) -> float:
    """The screen would drop the leg too if it were flown up to this much later."""
    if batch.is_shut[k] or batch.threat[k] == NOBODY:
        return math.inf if batch.is_shut[k] else 0.0
    return conflict_spans_s(problem.traffic[batch.threat[k]], _motion_in(batch, k, stance))[1]


@inlined
def _motion_in(batch: Batch, k: int, stance: Stance) -> Motion:
    vx, vy = batch.vx[k], batch.vy[k]
    return Motion(stance.x - vx * stance.g_s, stance.y - vy * stance.g_s, vx, vy, stance.g_s, batch.arrival_s[k])
