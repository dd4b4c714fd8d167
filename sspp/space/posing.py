"""From a fleet to one aircraft's problem, and from a stretch of its route to the task of finding a detour."""

import math

import numpy as np

from sspp._compiler import inlined, jitable
from sspp.geometry.legs import Leg, along, direction
from sspp.geometry.trajectory import ROUNDING_S
from sspp.geometry.turns import at_start
from sspp.geometry.wind import Flow
from sspp.model.arrays import Records
from sspp.model.limits import TOLERANCE
from sspp.space.airspace import Airspace, close_zones, outlines_around
from sspp.space.fleet import REROUTED, Fleet, airspeed_on, as_given, as_planned, flow_of, leg_of, may_meet
from sspp.space.flown import CRABBING_ERROR_NMI, LEVEL_LAG_S, TRACKING_ERROR_NMI, fly_along, fly_route
from sspp.space.problem import FAR_NMI, Limits, Problem, Room, Stance, Task
from sspp.space.solution import SHORTEST_LEG_NMI
from sspp.space.traffic import Meeting, add_leg

_EMPTY = 0
_NO_TASK = Task(1.0, Flow(0.0, 0.0, 0.0), 0.0, 0.0, 0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@jitable
def pose(fleet: Fleet, i: int, airspace: Airspace, limits: Limits, room: Room, status: int) -> Problem:
    """What aircraft `i` must avoid: the zones, and the aircraft whose turn comes before its own.

    `status` is KEPT to judge the route that it has, and REROUTED to judge a new one.
    """
    own, epoch_s, own_levels = fleet.flights[i], fleet.given[i]["now_s"], as_given(fleet, i).levels
    drawn = flown = _EMPTY
    for j in fleet.by_start[own["first_near"] :]:
        given = fleet.given[j]
        if given["now_s"] >= own["until_s"]:
            break
        if fleet.flights[j]["turn"] >= own["turn"] or not may_meet(fleet, i, j, limits):
            continue
        route, levels, error_nmi = (
            as_planned(fleet, j).route,
            as_given(fleet, j).levels,
            own["error_nmi"] + fleet.flights[j]["error_nmi"],
        )
        if (given["is_recorded"] and status == REROUTED) or (
            fleet.given[i]["is_recorded"] and fleet.flights[j]["status"] == REROUTED
        ):
            error_nmi += limits.recording_error_nmi
        meeting = Meeting(j, error_nmi, given["now_s"], epoch_s, own["until_s"], 0.0)
        for k in range(len(route) - 1):
            drawn = add_leg(room.traffic, drawn, leg_of(route, k, 0.0), levels, own_levels, limits, meeting)
        if limits.is_flyable:
            wind_kt = math.sqrt(given["wind_east"] * given["wind_east"] + given["wind_north"] * given["wind_north"])
            error_nmi += TRACKING_ERROR_NMI + CRABBING_ERROR_NMI * wind_kt / max(route[0]["speed_kt"], wind_kt)
            meeting = Meeting(j, error_nmi, given["now_s"], epoch_s, own["until_s"], LEVEL_LAG_S)
            track, rows = room.track, fly_route(route, given, limits, math.inf, room.track)
            for k in range(1, rows):
                t0, x0, y0, t1, x1, y1 = (
                    track[k - 1, 0],
                    track[k - 1, 1],
                    track[k - 1, 2],
                    track[k, 0],
                    track[k, 1],
                    track[k, 2],
                )
                # A slow aircraft is still there after it should have left.
                on = limits.speed_error * max(t1 - given["now_s"], 0.0) / (t1 - t0) if k == rows - 1 else 0.0
                leg = Leg(x0, y0, t0, x1 + (x1 - x0) * on, y1 + (y1 - y0) * on, t1 + (t1 - t0) * on)
                flown = add_leg(room.flown, flown, leg, levels, own_levels, limits, meeting)
    closures = room.closures[: close_zones(airspace.zones, own_levels, epoch_s, own["until_s"], room.closures)]
    return Problem(
        limits, _NO_TASK, room.traffic[:drawn], room.flown[:flown], closures, airspace.zone_walls, airspace.boundary
    )


@inlined
def leg_ahead(route: Records, k: int, epoch_s: float, curvature: float) -> Leg:
    """The leg from point `k`, less what has been flown of it."""
    leg = leg_of(route, k, epoch_s)
    if leg.t0 >= -ROUNDING_S:
        return leg
    x, y, _ = along(curvature, leg, -leg.t0 / (leg.t1 - leg.t0))
    return Leg(x, y, 0.0, leg.x1, leg.y1, leg.t1)


@jitable
def pose_detour(
    problem: Problem,
    outer_walls: int,
    given: np.void,
    here: int,
    flight: np.void,
    route: Records,
    leave: int,
    goal: int,
) -> tuple[Problem, Stance]:
    """(the problem of a detour between these points of the route, its root). It begins no earlier than now."""
    limits, epoch_s, flow, last = problem.limits, given["now_s"], flow_of(given, problem.limits), len(route) - 1
    first, end = leg_ahead(route, leave, epoch_s, limits.curvature), route[goal]
    ux, uy, approach = given["ux"], given["uy"], at_start(given["ux"], given["uy"], route[0]["t"] - epoch_s)
    for k in range(leave + 1):
        leg = leg_of(route, k, epoch_s)
        leg = Leg(leg.x0, leg.y0, leg.t0, first.x0, first.y0, first.t0) if k == leave else leg
        if leg.t1 > leg.t0:
            ux, uy, _ = direction(leg.x0, leg.y0, route[k + 1]["x"], route[k + 1]["y"])
            approach = fly_along(route, k, leg, approach, given, limits)[1] if limits.is_flyable else approach
    if leave == here:
        approach = at_start(approach.ux, approach.uy, approach.eta_s)
    depth = flight["fixed"] if leave == here + flight["fixed"] else 0
    crossings = outlines_around(problem.boundary, outer_walls, first.x0, first.y0)
    root = Stance(first.x0, first.y0, ux, uy, first.t0, depth, FAR_NMI, crossings, approach)

    airspeed, excess = airspeed_on(route, leave, flow), 0.0
    for k in range(leave + 1, goal):
        excess += (airspeed_on(route, k, flow) - airspeed) * (route[k + 1]["t"] - route[k]["t"])
    airspeed += excess / max(end["t"] - epoch_s - first.t0, 1e-9)
    after = min(goal + 1, last)
    while after < last and route[after]["t"] <= end["t"]:
        after += 1
    due_s = given["due_s"] - flight["error_nmi"] / airspeed - (route[last]["t"] - end["t"]) - epoch_s
    min_leg_nmi = max(limits.min_leg_nmi + flight["error_nmi"], SHORTEST_LEG_NMI)
    task = Task(
        airspeed,
        flow,
        end["x"],
        end["y"],
        outlines_around(problem.boundary, outer_walls, end["x"], end["y"]),
        route[after]["x"] - end["x"],
        route[after]["y"] - end["y"],
        due_s + limits.max_delay_s,
        math.cos(max(limits.max_turn - flight["turn_error"], 0.0)) if limits.max_turn < math.pi - TOLERANCE else -2.0,
        min_leg_nmi,
        SHORTEST_LEG_NMI if leave == here and goal == last else min_leg_nmi,
    )
    return Problem(
        limits, task, problem.traffic, problem.flown, problem.closures, problem.zone_walls, problem.boundary
    ), root
