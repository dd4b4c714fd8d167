"""The wind: uniform over the sector, and varying by level."""

import math
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

from sspp.model.errors import InputError, hold_plain_numbers, require_range
from sspp.model.limits import MAX_LEVEL, MAX_WIND_KT

_EARTH_RADIUS_NMI = 3_440.0


class Wind(Struct, frozen=True):
    """It blows from `from_deg` true at `level`, or at every level if it has none."""

    from_deg: float
    speed_kt: float
    level: float | None = None

    def __post_init__(self) -> None:
        hold_plain_numbers(self)
        require_range("the wind's from_deg", self.from_deg, 0, 360)
        require_range("the wind's speed_kt", self.speed_kt, 0, MAX_WIND_KT)
        if self.level is not None:
            require_range("the wind's level", self.level, 0, MAX_LEVEL)

    @classmethod
    def of(cls, east_kt: float, north_kt: float, level: float | None = None) -> "Wind":
        """From the parts of its velocity."""
        return cls(math.degrees(math.atan2(-east_kt, -north_kt)) % 360, math.hypot(east_kt, north_kt), level)

    @property
    def velocity_kt(self) -> tuple[float, float]:
        """(east, north)."""
        angle = math.radians(self.from_deg)
        return -self.speed_kt * math.sin(angle), -self.speed_kt * math.cos(angle)


class Air(NamedTuple):
    """What timing a route takes: the centre of the sector's plane, and the wind by level, lowest first."""

    centre: tuple[float, float] | None
    wind: tuple[Wind, ...] = ()

    def velocity_kt(self, level: float) -> tuple[float, float]:
        """(east, north): linear between the levels given, and constant outside them."""
        for below, above in pairwise(self.wind):
            low, high = below.level or 0, above.level or 0
            if level < high:
                share = max(level - low, 0) / (high - low)
                (east, north), (east_above, north_above) = below.velocity_kt, above.velocity_kt
                return east + (east_above - east) * share, north + (north_above - north) * share
        return self.wind[-1].velocity_kt if self.wind else (0.0, 0.0)

    @property
    def convergence(self) -> float:
        """One over the distance, in nmi north of the centre, at which the meridians meet on the plane."""
        return 0.0 if self.centre is None else math.tan(math.radians(self.centre[0])) / _EARTH_RADIUS_NMI


def on_plane(east: float, north: float, convergence: float, x: float, y: float) -> tuple[float, float]:
    """A velocity at (x, y), turned from true north to the plane's axes."""
    north_x, north_y = -x * convergence, 1 - y * convergence
    scale = 1 / math.sqrt(north_x * north_x + north_y * north_y + 1e-300)
    return (east * north_y + north * north_x) * scale, (north * north_y - east * north_x) * scale


def by_level(wind: tuple[Wind, ...]) -> tuple[Wind, ...]:
    levels = [one.level for one in wind]
    if len(wind) > 1 and (None in levels or len(set(levels)) < len(levels)):
        raise InputError("each of several winds needs a level of its own")
    return tuple(sorted(wind, key=lambda one: one.level or 0))
