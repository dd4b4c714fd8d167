"""A fleet as flat arrays. Its times are the scenario's own."""

import math
from typing import NamedTuple

import numpy as np

from sspp._compiler import inlined, kernel, spend
from sspp.geometry.legs import Leg, direction, position_error_nmi
from sspp.geometry.trajectory import ROUNDING_S
from sspp.geometry.wind import Flow, airspeed_for
from sspp.model.arrays import Floats, Ints, Records
from sspp.space.problem import Limits

POINT = np.dtype(
    [(name, np.float64) for name in ("t", "x", "y", "speed_kt")]
    + [("filed", np.int32), ("given", np.int32), ("is_sudden", np.bool_)],
    align=True,
)
"""`speed_kt` is over the ground. `filed` and `given` are the point's places in those two routes, or ADDED."""
ADDED = -1

MOST_NAMED = 8
KEPT, REROUTED, NO_ROUTE = range(3)
GIVEN = np.dtype(
    [(name, np.int64) for name in ("first_point", "last_point", "first_level", "last_level")]
    + [(name, np.float64) for name in ("now_s", "due_s", "ux", "uy", "wind_east", "wind_north")]
    + [(name, np.bool_) for name in ("is_recorded", "is_cleared")],
    align=True,
)
"""What an aircraft flies before planning. `due_s` is its filed arrival, and (ux, uy) its first track if it has one."""
FLIGHT = np.dtype(
    [(name, np.int64) for name in ("turn", "here", "fixed", "first_near")]
    + [(name, np.float64) for name in ("until_s", "low_level", "high_level", "error_nmi", "turn_error")]
    + [(name, np.bool_) for name in ("may_keep", "may_turn", "is_current", "gave_up", "is_proved")]
    + [(name, np.int64) for name in ("status", "first_point", "last_point", "leave", "goal", "expanded", "generated")]
    + [(name, np.int64) for name in ("zone_in_the_way", "closed_in", "closed_in_by", "starts_near", "search")]
    + [
        ("in_the_way", np.int32, MOST_NAMED),
        ("cost", np.float64),
        ("gap", np.float64),
        ("cell_nmi", np.float64),
        ("trouble_nmi", np.float64),
    ],
    align=True,
)
"""How planning stands for an aircraft. It avoids those with an earlier `turn`.

It is now on the leg from point `here`, and the `fixed` waypoints after that were chosen by hand. Its first detour runs
from point `leave` of its given route to point `goal`. `gap` is how far `cost` may be above the least.
`trouble_nmi` is the least separation on the first troubled leg of the given route.
"""
COUNTS = np.dtype([("points", np.int64), ("work", np.int64)])
_REAL_TURNS_S = 300.0
"""Real turns can make an aircraft late, by less than this."""


class Fleet(NamedTuple):
    given: Records
    flights: Records
    points: Records
    """Routes, end to end. They are only ever added, so a copy of `flights` keeps a whole plan."""
    levels: Floats
    by_start: Ints
    counts: Records


@kernel
def take_up(
    fleet: Fleet, chosen: Ints, curvature: float, radius_nmi: float, max_delay_s: float, may_turn: bool
) -> None:
    """Set these aircraft to fly as given. They are listed by start."""
    first_near = 0
    for i in chosen:
        given, flight, route, levels = (
            fleet.given[i],
            fleet.flights[i],
            as_given(fleet, i).route,
            as_given(fleet, i).levels,
        )
        spend(5 * len(route))
        flight["first_point"], flight["last_point"] = given["first_point"], given["last_point"]
        flight["status"], flight["may_keep"], flight["may_turn"], flight["is_current"] = KEPT, True, may_turn, False
        flight["here"] = flight["fixed"] = 0
        near_nmi = far_nmi = radius_nmi
        for k in range(len(route)):
            x, y = route[k]["x"], route[k]["y"]
            far_nmi = max(far_nmi, math.sqrt(x * x + y * y))
            if k > 0:
                ux, uy, nmi = direction(route[k - 1]["x"], route[k - 1]["y"], x, y)
                near_nmi = max(near_nmi, abs(x * uy - y * ux))
                flight["here"] += route[k]["t"] <= given["now_s"] + ROUNDING_S and route[0]["t"] < given["now_s"]
                if given["ux"] == 0 == given["uy"] and nmi > 1e-7:
                    given["ux"], given["uy"] = ux, uy
        flight["error_nmi"] = position_error_nmi(curvature, near_nmi, far_nmi)
        # The plane bends angles, and a geodesic leaves at an angle to the plane's straight line.
        flight["turn_error"] = curvature * radius_nmi * far_nmi
        flight["until_s"] = max(route[len(route) - 1]["t"], given["due_s"] + max_delay_s) + _REAL_TURNS_S
        flight["low_level"] = flight["high_level"] = levels[0, 1]
        for k in range(1, len(levels)):
            flight["low_level"] = min(flight["low_level"], levels[k, 1])
            flight["high_level"] = max(flight["high_level"], levels[k, 1])
        while (
            fleet.by_start[first_near] != i and fleet.flights[fleet.by_start[first_near]]["until_s"] <= given["now_s"]
        ):
            first_near += 1
        flight["first_near"] = first_near


class Path(NamedTuple):
    route: Records
    levels: Floats


@inlined
def as_given(fleet: Fleet, i: int) -> Path:
    given = fleet.given[i]
    return Path(
        fleet.points[given["first_point"] : given["last_point"]],
        fleet.levels[given["first_level"] : given["last_level"]],
    )


@inlined
def as_planned(fleet: Fleet, i: int) -> Path:
    flight = fleet.flights[i]
    return Path(fleet.points[flight["first_point"] : flight["last_point"]], as_given(fleet, i).levels)


@inlined
def point_now(flight: np.void, route: Records, now_s: float) -> int:
    """As `here`, in a route to which a detour may have added a point where the aircraft is."""
    after = route[min(flight["here"] + 1, len(route) - 1)]
    return int(flight["here"]) + int(after["given"] == ADDED and after["t"] <= now_s)


@inlined
def flow_of(given: np.void, limits: Limits) -> Flow:
    return Flow(given["wind_east"] / 3600, given["wind_north"] / 3600, limits.convergence)


@inlined
def leg_of(route: Records, k: int, epoch_s: float) -> Leg:
    a, b = route[k], route[k + 1]
    return Leg(a["x"], a["y"], a["t"] - epoch_s, b["x"], b["y"], b["t"] - epoch_s)


@inlined
def airspeed_on(route: Records, k: int, flow: Flow) -> float:
    a, b = route[k], route[k + 1]
    return airspeed_for(flow, a["speed_kt"] / 3600, a["x"], a["y"], b["x"], b["y"])


@inlined
def may_meet(fleet: Fleet, i: int, other: int, limits: Limits) -> bool:
    """Whatever their routes."""
    a, b = fleet.flights[i], fleet.flights[other]
    levels_apart = max(a["low_level"] - b["high_level"], b["low_level"] - a["high_level"])
    together = fleet.given[i]["now_s"] < b["until_s"] and fleet.given[other]["now_s"] < a["until_s"]
    return bool(together and levels_apart <= limits.vertical_levels)
