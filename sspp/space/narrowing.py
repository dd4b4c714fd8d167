"""Drop the traffic and the walls that cannot matter to any route with at most a given delay."""

import math
from typing import Any, NamedTuple

from sspp._jit import inlined, jitable
from sspp.space.distance import Motion, gap_to
from sspp.space.problem import Flight, Problem, Room, Stance, caution_nmi
from sspp.space.traffic import FIELDS, RADIUS, Traffic


class Ellipse(NamedTuple):
    """The routes from a root that arrive by some time, against the direct flight along (ux, uy)."""

    ux: float
    uy: float
    direct_nmi: float
    slack_nmi: float
    """At any moment the aircraft is at most this far behind the direct flight."""
    aside_nmi: float
    """And at most this far beside it."""
    stray_nmi: float
    """And so at most this far from it."""


@inlined
def ellipse_of(problem: Problem, root: Stance, latest_s: float) -> Ellipse:
    speed, exit_x, exit_y, _, _ = problem.flight
    direct_nmi = max(math.sqrt((exit_x - root.x) ** 2 + (exit_y - root.y) ** 2), 1e-9)
    ux, uy, reach_nmi = (exit_x - root.x) / direct_nmi, (exit_y - root.y) / direct_nmi, (latest_s - root.g_s) * speed
    # No such route gets farther from the centre, and there the plane overstates lengths by less than this.
    far_nmi = (math.sqrt(root.x**2 + root.y**2) + math.sqrt(exit_x**2 + exit_y**2) + reach_nmi) / 2
    earth_nmi = problem.limits.curvature * far_nmi**2 / 3 * reach_nmi + 1e-3
    slack_nmi = abs(reach_nmi - direct_nmi) + earth_nmi
    aside_nmi = math.sqrt(slack_nmi * (slack_nmi + 2 * direct_nmi)) / 2
    return Ellipse(ux, uy, direct_nmi, slack_nmi, aside_nmi, math.sqrt(aside_nmi**2 + slack_nmi**2))


@jitable
def narrowed(problem: Problem, detector: Any, root: Stance, latest_s: float, room: Room) -> Problem:
    """The problem for routes from `root` that arrive by `latest_s`. It refuses the same legs of theirs."""
    speed, exit_x, exit_y, exit_crossings, _ = problem.flight
    ux, uy, direct_nmi, slack_nmi, aside_nmi, stray_nmi = ellipse_of(problem, root, latest_s)
    stray_nmi += caution_nmi(detector)
    vx, vy = ux * speed, uy * speed
    direct = Motion(root.x - vx * root.g_s, root.y - vy * root.g_s, vx, vy, root.g_s, latest_s)
    legs, near = problem.traffic.legs, 0
    for i in range(problem.traffic.count):
        if gap_to(legs, i, direct)[0] <= (legs[RADIUS, i] + stray_nmi) ** 2:
            for field in range(FIELDS):
                room.near_legs[field, near] = legs[field, i]
            near += 1

    boundary, walls = problem.boundary, 0
    for i in range(problem.boundary_walls):
        ax, ay = boundary[0, i] - root.x, boundary[1, i] - root.y
        bx, by = boundary[2, i] - root.x, boundary[3, i] - root.y
        along_a, along_b, left_a, left_b = ax * ux + ay * uy, bx * ux + by * uy, ay * ux - ax * uy, by * ux - bx * uy
        apart = (max(along_a, along_b) < -slack_nmi) | (min(along_a, along_b) > direct_nmi + slack_nmi)
        if not (apart | (max(left_a, left_b) < -aside_nmi) | (min(left_a, left_b) > aside_nmi)):
            for field in range(4):
                room.near_walls[field, walls] = boundary[field, i]
            walls += 1

    flight = Flight(speed, exit_x, exit_y, exit_crossings, latest_s)
    return Problem(problem.limits, flight, Traffic(room.near_legs, near), problem.no_fly, room.near_walls, walls)
