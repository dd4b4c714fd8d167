"""One aircraft's problem, as the kernels see it. Times count from the moment at which it is planned."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sspp._jit import by_type, inlined
from sspp._pinning import Pinned
from sspp.geometry.legs import Leg
from sspp.geometry.turns import Approach
from sspp.model.arrays import Floats, Records
from sspp.space.airspace import NoFly
from sspp.space.traffic import Traffic

FAR_NMI = 1e9
"""The separation from no traffic at all."""
OFF_GRID = -1
"""In place of a cell's number: the exit, or any other point that is not a cell's centre."""


class Limits(NamedTuple):
    """The rules, with the buffer, the tolerance and the plane's errors already in them."""

    separation_nmi: float
    max_delay_s: float
    cos_max_turn: float
    min_leg_nmi: float
    max_waypoints: int
    curvature: float


class Flight(NamedTuple):
    speed: float
    """In nmi a second."""
    exit_x: float
    exit_y: float
    exit_crossings: int
    """Of the sector's outlines, on the way out to the exit."""
    latest_s: float
    """The last allowed arrival."""


class Stance(NamedTuple):
    """An aircraft at its start or a waypoint, before it turns there. (ux, uy) is its heading on the plane."""

    x: float
    y: float
    ux: float
    uy: float
    g_s: float
    depth: int
    """Waypoints so far, this one included."""
    separation_nmi: float
    """The least on the way here."""
    crossings: int
    """Of the sector's outlines, on the way in from here."""
    approach: Approach
    """With real turns. It is kept up only for flyable plans."""


STANCE = np.dtype(
    [(name, np.float64) for name in ("x", "y", "ux", "uy", "g_s")]
    + [("depth", np.int64), ("separation_nmi", np.float64), ("crossings", np.int64), ("approach", np.float64, 6)],
    align=True,
)


class Problem(NamedTuple):
    limits: Limits
    flight: Flight
    traffic: Traffic
    no_fly: NoFly
    boundary: Floats
    boundary_walls: int


@dataclass(frozen=True, eq=False)
class Room(Pinned):
    """The buffers that a problem is built in."""

    legs: Floats
    closures: Records
    near_legs: Floats
    near_walls: Floats


@inlined
def read_approach(row: Floats) -> Approach:
    return Approach(row[0], row[1], row[2], row[3], row[4], row[5])


@inlined
def write_approach(row: Floats, approach: Approach) -> None:
    row[0], row[1], row[2], row[3], row[4], row[5] = approach


@inlined
def read_stance(record: np.void) -> Stance:
    place = record["x"], record["y"], record["ux"], record["uy"], record["g_s"]
    return Stance(
        *place, record["depth"], record["separation_nmi"], record["crossings"], read_approach(record["approach"])
    )


@inlined
def write_stance(record: np.void, stance: Stance) -> None:
    record["x"], record["y"], record["ux"], record["uy"] = stance.x, stance.y, stance.ux, stance.uy
    record["g_s"], record["depth"], record["crossings"] = stance.g_s, stance.depth, stance.crossings
    record["separation_nmi"] = stance.separation_nmi
    write_approach(record["approach"], stance.approach)


# A detector is a NamedTuple of its own buffers, with its variants of these functions.


@by_type
def caution_nmi(detector: Any) -> float:
    """How far beyond the separation an aircraft can still make the detector refuse a leg."""
    return 0.0


@by_type
def prepare(detector: Any, problem: Problem) -> bool:
    """Once for each set of traffic. False if the detector's buffers are too small."""
    return True


@by_type
def look(detector: Any, problem: Problem, stance: Stance) -> None:
    """Once for each stance, before any leg from it to a cell."""


@by_type
def conflict(detector: Any, problem: Problem, leg: Leg, cell: int) -> tuple[int, float]:
    """(the traffic leg that refuses this straight leg or -1, for how many seconds of delay it is sure to)."""
    raise NotImplementedError
