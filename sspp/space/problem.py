"""One aircraft's problem, as the kernels see it. Times count from the moment at which it is planned."""

from typing import NamedTuple

import numpy as np

from sspp.geometry.turns import Approach
from sspp.geometry.wind import Flow
from sspp.model.arrays import Flags, Floats, Ints, Records

FAR_NMI = 1e9
"""The separation from no traffic at all."""
OFF_GRID = -1
"""In place of a cell's number: the goal, or any other point that is not a cell's centre."""
NOBODY = -1


class NoRoomError(Exception):
    """The buffer that it names is full. The caller makes it larger, and calls the kernel again."""


class Limits(NamedTuple):
    """The rules for a whole fleet, with the buffer and the tolerance already in them."""

    separation_nmi: float
    vertical_levels: float
    max_delay_s: float
    max_turn: float
    """Radians."""
    min_leg_nmi: float
    max_waypoints: int
    rejoins: bool
    curvature: float
    convergence: float
    is_flyable: bool
    acceleration: float
    """Sideways in a real turn, in nmi per second squared."""
    speed_error: float
    """A share of the distance flown."""
    recording_error_nmi: float
    """How far a recorded flight may be from its reports. A new route keeps that much farther from it."""


class Task(NamedTuple):
    """One detour to find. Its goal is the waypoint at which it rejoins, or the exit. Speeds are in nmi a second."""

    airspeed: float
    flow: Flow
    goal_x: float
    goal_y: float
    goal_crossings: int
    """Of the sector's outlines, on the way out to the goal."""
    onward_x: float
    onward_y: float
    """The leg that follows the goal. It has no length at the exit, where any track will do."""
    latest_s: float
    """The last allowed arrival at the goal."""
    cos_max_turn: float
    min_leg_nmi: float
    """These two allow for the plane's errors."""
    min_direct_nmi: float
    """The shortest that the detour may be, if it has no waypoint."""


class Stance(NamedTuple):
    """An aircraft where a detour begins or at a waypoint, before it turns. (ux, uy) is its track on the plane."""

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


class Problem(NamedTuple):
    limits: Limits
    task: Task
    traffic: Records
    flown: Records
    """The same traffic with real turns, for flyable plans."""
    closures: Records
    zone_walls: Floats
    boundary: Floats


DISTANCE, INTERVAL, ZONE = range(3)
OCCUPATION = np.dtype([("from_s", np.float64), ("until_s", np.float64), ("leg", np.int32), ("next", np.int32)])
SAMPLE = np.dtype([(name, np.float64) for name in ("ux", "uy", "speed", "front_s")] + [("front_leg", np.int64)])
"""A sampled track: the ground speed on it, how long it can be held, and the traffic leg that then ends it."""


class Detector(NamedTuple):
    """Which detector is used, and the buffers of the two that work on the grid."""

    kind: int
    west_nmi: float
    south_nmi: float
    cell_nmi: float
    first_occupation: Ints
    """[row, column]: the head of each cell's chain of occupations, or -1."""
    occupations: Records
    samples: Records
    blocked: Flags
    visible: Flags
    slopes: Floats


class Room(NamedTuple):
    """The buffers that a problem is built in."""

    traffic: Records
    flown: Records
    closures: Records
    track: Floats
    near_traffic: Records
    near_walls: Floats
