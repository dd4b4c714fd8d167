"""Thin out a node's legs in vector loops, before they are judged one by one.

Nodes lie close together, so what has refused one leg refuses most of those that follow. Only that is tried here, and
only a leg that is sure to be refused is dropped. So the screen changes no result.
"""

from typing import NamedTuple

import numpy as np

from sspp._compiler import inlined, spend
from sspp.geometry.legs import Leg
from sspp.geometry.segments import crosses
from sspp.model.arrays import Floats, Ints
from sspp.space.airspace import is_permanent
from sspp.space.distance import Motion, gap_between, motion_of, traffic_motion
from sspp.space.problem import NOBODY, Problem, Stance


class Batch(NamedTuple):
    """Legs from one stance, as columns."""

    slot: Ints
    x: Floats
    y: Floats
    arrival_s: Floats
    vx: Floats
    vy: Floats
    threat: Ints
    """The traffic leg that it comes too close to, or NOBODY."""
    closure: Ints
    """The closed zone that it enters, or NOBODY."""

    @classmethod
    def sized(cls, legs: int) -> "Batch":
        slot, threat, closure = np.empty((3, legs), np.int64)
        x, y, arrival_s, vx, vy = np.empty((5, legs))
        return cls(slot, x, y, arrival_s, vx, vy, threat, closure)


@inlined
def motion_in(batch: Batch, k: int, stance: Stance) -> Motion:
    vx, vy = batch.vx[k], batch.vy[k]
    return Motion(stance.x - vx * stance.g_s, stance.y - vy * stance.g_s, vx, vy, stance.g_s, batch.arrival_s[k])


@inlined
def screen(problem: Problem, stance: Stance, batch: Batch, count: int) -> None:
    """Fill in the rest of the first `count` legs, from their ends and arrivals. Each is taken to be straight."""
    for k in range(count):
        own = motion_of(Leg(stance.x, stance.y, stance.g_s, batch.x[k], batch.y[k], batch.arrival_s[k]))
        batch.vx[k], batch.vy[k] = own.vx, own.vy
    for k in range(count):
        batch.threat[k] = batch.closure[k] = NOBODY
    for i in range(len(problem.closures)):
        zone = problem.closures[i]
        for wall in range(zone["first_wall"], zone["last_wall"] if zone["refusals"] and is_permanent(zone) else 0):
            walls = problem.zone_walls
            ax, ay, bx, by = walls[wall, 0], walls[wall, 1], walls[wall, 2], walls[wall, 3]
            # Outlines run anticlockwise, and a leg from outside can only enter by a wall that faces it.
            if (bx - ax) * (stance.y - ay) <= (by - ay) * (stance.x - ax):
                spend(count)
                for k in range(count):
                    enters = crosses(stance.x, stance.y, batch.x[k], batch.y[k], ax, ay, bx, by)
                    batch.closure[k] = max(batch.closure[k], i if enters else NOBODY)
    for i in range(len(problem.traffic)):
        other, radius_nmi = traffic_motion(problem.traffic[i]), problem.traffic[i]["radius_nmi"]
        if problem.traffic[i]["refusals"] and other.t1 >= stance.g_s:
            spend(count)
            for k in range(count):
                is_near = gap_between(motion_in(batch, k, stance), other)[0] < radius_nmi * radius_nmi
                batch.threat[k] = max(batch.threat[k], i if is_near else NOBODY)
