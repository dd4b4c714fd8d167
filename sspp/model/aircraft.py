"""What an aircraft filed, and the trajectory that it flies."""

from itertools import pairwise

from msgspec import Struct
from msgspec.structs import force_setattr

from sspp.model import limits
from sspp.model.airspace import Point
from sspp.model.errors import InputError, require_range, require_type, tuple_of


class RoutePoint(Struct, frozen=True, gc=False, omit_defaults=True):
    """Where an aircraft is at `t` seconds, and its speed on the leg that starts there."""

    t: float
    x: float
    y: float
    speed_kt: float
    lat: float | None = None
    lon: float | None = None


class LevelPoint(Struct, frozen=True, gc=False):
    t: float
    level: float


class Trajectory(Struct, frozen=True, gc=False):
    """A timed route. The level is linear between the points of `levels`, and constant outside them."""

    route: tuple[RoutePoint, ...]
    levels: tuple[LevelPoint, ...]

    @property
    def start_s(self) -> float:
        return self.route[0].t

    @property
    def end_s(self) -> float:
        return self.route[-1].t

    def level_at(self, t: float) -> float:
        if t <= self.levels[0].t:
            return self.levels[0].level
        for a, b in pairwise(self.levels):
            if t < b.t:
                return a.level + (b.level - a.level) * (t - a.t) / (b.t - a.t)
        return self.levels[-1].level


class Aircraft(Struct, frozen=True):
    """A filed flight: `route` is its start, any waypoints and its exit, and `speed_kt` is its ground speed.

    `mach` records a speed that was filed as a Mach number; planning reads `speed_kt` alone.
    A change to `to_level` begins at the start. `cleared`, if given, is flown in place of what was filed.
    """

    callsign: str
    route: tuple[Point, ...]
    level: float
    speed_kt: float
    start_s: float = 0.0
    heading_deg: float | None = None
    locked: bool = False
    to_level: float | None = None
    rate_fpm: float = 1000.0
    mach: float | None = None
    cleared: Trajectory | None = None

    def __post_init__(self) -> None:
        require_type("a callsign", self.callsign, str)
        if not self.callsign.strip():
            raise InputError("an aircraft has no callsign")
        try:
            force_setattr(self, "route", tuple_of("route", self.route, Point))
            self._check_numbers()
        except InputError as error:
            raise InputError(f"aircraft {self.callsign}: {error}") from None

    def _check_numbers(self) -> None:
        if not 2 <= len(self.route) <= limits.MAX_ROUTE_POINTS:
            raise InputError(
                f"a route needs 2 to {limits.MAX_ROUTE_POINTS} points, from start to exit, not {len(self.route)}"
            )
        require_range("level", self.level, 0, limits.MAX_LEVEL)
        require_range("speed_kt", self.speed_kt, limits.MIN_SPEED_KT, limits.MAX_SPEED_KT)
        require_range("start_s", self.start_s, 0, limits.MAX_TIME_S)
        require_range("rate_fpm", self.rate_fpm, -50_000, 50_000)
        if self.heading_deg is not None:
            require_range("heading_deg", self.heading_deg, 0, 360)
        if self.to_level is not None:
            require_range("to_level", self.to_level, 0, limits.MAX_LEVEL)
            if self.to_level != self.level and abs(self.rate_fpm) < 1:
                raise InputError("a change to to_level needs a rate_fpm of at least 1")
