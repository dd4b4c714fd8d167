"""Drop the traffic and the walls that cannot matter to any route with at most a given delay."""

import math

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.legs import SERIES_ERROR, direction
from sspp.space.distance import Motion, gap_to
from sspp.space.interval import DIAGONAL
from sspp.space.problem import FAR_NMI, INTERVAL, ZONE, Detector, Problem, Room, Stance
from sspp.space.solution import time_to_goal_s


@inlined
def doubt_s(problem: Problem, root: Stance, latest_s: float) -> float:
    """On the Earth a detour can come out a little quicker than the direct leg, by less than this.

    Lengths are a series, and the wind turns with the meridians.
    """
    task, flight_s = problem.task, max(latest_s - root.g_s, 0.0)
    reach_nmi, wind = task.airspeed * flight_s, abs(task.flow.east) + abs(task.flow.north)
    far_nmi = max(abs(root.x) + abs(root.y), abs(task.goal_x) + abs(task.goal_y)) + reach_nmi / 2
    angle2, delay_s = (
        problem.limits.curvature * far_nmi * far_nmi,
        abs(flight_s - time_to_goal_s(problem, root.x, root.y)),
    )
    aside_nmi = task.airspeed * math.sqrt(delay_s * flight_s / 2)
    veer = min(abs(task.flow.convergence) * aside_nmi, 1.0)
    return 1e-6 + flight_s * (2 * SERIES_ERROR * angle2 * angle2 * angle2 + veer * wind / task.airspeed)


@jitable
def narrowed(problem: Problem, detector: Detector, root: Stance, latest_s: float, room: Room) -> Problem:
    """The problem for routes from `root` that arrive by `latest_s`. It refuses the same legs of theirs.

    In the frame of the air such a route stays within an ellipse, and so never far from the direct flight.
    """
    spend(len(problem.traffic) + len(problem.boundary))
    task, direct_s = problem.task, max(time_to_goal_s(problem, root.x, root.y), 1e-9)
    reach_nmi = (latest_s - root.g_s) * task.airspeed
    far_nmi = (abs(root.x) + abs(root.y) + abs(task.goal_x) + abs(task.goal_y) + reach_nmi) / 2
    # That far from its centre, the plane overstates lengths by less than this.
    earth_nmi = problem.limits.curvature * far_nmi * far_nmi / 3 * reach_nmi + 1e-3
    behind_nmi = (abs(latest_s - root.g_s - direct_s) + doubt_s(problem, root, latest_s)) * task.airspeed + earth_nmi
    stray_nmi = math.sqrt(behind_nmi * (behind_nmi + 2 * direct_s * task.airspeed) / 4 + behind_nmi * behind_nmi)

    # For the zone detector a far front can hide another, and so change what is drawn near.
    caution_nmi = FAR_NMI if detector.kind == ZONE else DIAGONAL * detector.cell_nmi * (detector.kind == INTERVAL)
    vx, vy = (task.goal_x - root.x) / direct_s, (task.goal_y - root.y) / direct_s
    direct, near = Motion(root.x - vx * root.g_s, root.y - vy * root.g_s, vx, vy, root.g_s, latest_s), 0
    for other in problem.traffic:
        if math.sqrt(gap_to(other, direct)[0]) <= other["radius_nmi"] + stray_nmi + caution_nmi:
            room.near_traffic[near] = other
            near += 1

    (ux, uy, direct_nmi), walls = direction(root.x, root.y, task.goal_x, task.goal_y), 0
    end_nmi = direct_nmi * max((latest_s - root.g_s) / direct_s, 1.0) + stray_nmi
    for wall in problem.boundary:
        ax, ay, bx, by = wall[0] - root.x, wall[1] - root.y, wall[2] - root.x, wall[3] - root.y
        along_a, along_b, left_a, left_b = ax * ux + ay * uy, bx * ux + by * uy, ay * ux - ax * uy, by * ux - bx * uy
        is_abreast = max(along_a, along_b) >= -stray_nmi and min(along_a, along_b) <= end_nmi
        if is_abreast and max(left_a, left_b) >= -stray_nmi and min(left_a, left_b) <= stray_nmi:
            for end in range(4):
                room.near_walls[walls, end] = wall[end]
            walls += 1

    traffic, boundary = room.near_traffic[:near], room.near_walls[:walls]
    return Problem(problem.limits, task, traffic, problem.flown, problem.closures, problem.zone_walls, boundary)
