"""The wind triangle. An aircraft holds its true airspeed, and crabs to hold its track.

A leg has one ground speed: that of its track at its middle. Speeds may be in any one unit.
"""

import math
from typing import NamedTuple

from sspp._compiler import inlined
from sspp.model import Air
from sspp.model.wind import on_plane

inlined(on_plane)


class Flow(NamedTuple):
    """The wind that one aircraft meets."""

    east: float
    north: float
    convergence: float

    @classmethod
    def of(cls, air: Air, level: float) -> "Flow":
        """In knots."""
        return cls(*air.velocity_kt(level), air.convergence)


@inlined
def wind_on_leg(flow: Flow, x0: float, y0: float, x1: float, y1: float) -> tuple[float, float]:
    """Its parts along the leg and toward the leg's left."""
    wx, wy = on_plane(flow.east, flow.north, flow.convergence, (x0 + x1) / 2, (y0 + y1) / 2)
    dx, dy = x1 - x0, y1 - y0
    per_nmi = 1 / math.sqrt(dx * dx + dy * dy + 1e-300)
    return (wx * dx + wy * dy) * per_nmi, (wy * dx - wx * dy) * per_nmi


@inlined
def ground_speed(flow: Flow, airspeed: float, x0: float, y0: float, x1: float, y1: float) -> float:
    if flow.east == 0 and flow.north == 0:
        return airspeed
    behind, across = wind_on_leg(flow, x0, y0, x1, y1)
    return max(behind + math.sqrt(max(airspeed * airspeed - across * across, 0.0)), 1e-6 * airspeed)


@inlined
def airspeed_for(flow: Flow, speed: float, x0: float, y0: float, x1: float, y1: float) -> float:
    """The true airspeed that gives this ground speed."""
    if flow.east == 0 and flow.north == 0:
        return speed
    behind, across = wind_on_leg(flow, x0, y0, x1, y1)
    return math.sqrt((speed - behind) * (speed - behind) + across * across)
