"""What an aircraft filed, and the trajectory that it flies."""

import math
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import force_setattr

from sspp.model import limits
from sspp.model.airspace import Point
from sspp.model.errors import InputError, hold_plain_numbers, require_range, require_type, tuple_of

_SAME_TIME_S, _SAME_LEVEL = 0.001, 0.01


class RoutePoint(Struct, frozen=True, gc=False, omit_defaults=True):
    """Where an aircraft is at `t` seconds, and its ground speed on the leg that starts there."""

    t: float
    x: float
    y: float
    speed_kt: float
    lat: float | None = None
    lon: float | None = None
    sudden: bool = False
    """A flyable plan turned the aircraft here in mid-flight, too late to begin the turn ahead of the point."""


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
    """A filed flight: `route` is its start, any waypoints and its exit.

    `speed_kt` is its ground speed on the first leg, unless `airspeed_kt` or `mach` says that a true airspeed was
    filed. Then it is that airspeed. A change to `to_level` begins at the start. `recorded`, if given, is the filed
    route with times, speeds and levels of its own. `cleared`, if given, is flown in place of what was filed.
    """

    callsign: str
    route: tuple[Point, ...]
    level: float
    speed_kt: float = math.nan
    start_s: float = 0.0
    heading_deg: float | None = None
    locked: bool = False
    to_level: float | None = None
    rate_fpm: float = 1000.0
    mach: float | None = None
    cleared: Trajectory | None = None
    airspeed_kt: float | None = None
    recorded: Trajectory | None = None

    @property
    def files_airspeed(self) -> bool:
        return self.airspeed_kt is not None or self.mach is not None

    def __post_init__(self) -> None:
        hold_plain_numbers(self)
        require_type("a callsign", self.callsign, str)
        if not self.callsign.strip():
            raise InputError("an aircraft has no callsign")
        try:
            force_setattr(self, "route", tuple_of("route", self.route, Point))
            self._check_numbers()
            if getattr(self.locked, "shape", ()) or self.locked not in (True, False):
                require_type("locked", self.locked, bool)
            force_setattr(self, "locked", bool(self.locked))
            self._check_trajectory("recorded", self.recorded)
            self._check_trajectory("cleared", self.cleared)
        except InputError as error:
            raise InputError(f"aircraft {self.callsign}: {error}") from None

    def _check_numbers(self) -> None:
        if not 2 <= len(self.route) <= limits.MAX_ROUTE_POINTS:
            raise InputError(
                f"a route needs 2 to {limits.MAX_ROUTE_POINTS} points, from start to exit, not {len(self.route)}"
            )
        require_range("level", self.level, 0, limits.MAX_LEVEL)
        if self.airspeed_kt is not None:
            require_range("airspeed_kt", self.airspeed_kt, limits.MIN_SPEED_KT, limits.MAX_SPEED_KT)
            force_setattr(self, "speed_kt", self.airspeed_kt)
        if self.mach is not None:
            require_range("mach", self.mach, 0, 10)
        require_range("speed_kt", self.speed_kt, limits.MIN_SPEED_KT, limits.MAX_SPEED_KT)
        require_range("start_s", self.start_s, 0, limits.MAX_TIME_S)
        require_range("rate_fpm", self.rate_fpm, -50_000, 50_000)
        if self.heading_deg is not None:
            require_range("heading_deg", self.heading_deg, 0, 360)
        if self.to_level is not None:
            require_range("to_level", self.to_level, 0, limits.MAX_LEVEL)
            if self.to_level != self.level and abs(self.rate_fpm) < 1:
                raise InputError("a change to to_level needs a rate_fpm of at least 1")

    def _check_trajectory(self, name: str, trajectory: Trajectory | None) -> None:
        """It is flown in place of the other fields, so a stale one would hide an edit to them."""
        if trajectory is None:
            return
        require_type(name, trajectory, Trajectory)
        route = tuple_of(f"{name}.route", trajectory.route, RoutePoint)
        levels = tuple_of(f"{name}.levels", trajectory.levels, LevelPoint)
        if len(route) < 2 or not levels:
            raise InputError(f"{name} needs at least 2 points in route and 1 in levels")
        if not _is_sound(route, levels):
            raise InputError(f"{name} needs finite numbers, speeds above 0 and times in order")
        force_setattr(self, name, trajectory := Trajectory(route, levels))
        ends = [0, -1] if name == "cleared" else range(len(route))
        if (
            abs(trajectory.start_s - self.start_s) > _SAME_TIME_S
            or abs(trajectory.level_at(trajectory.start_s) - self.level) > _SAME_LEVEL
            or (name == "recorded" and len(route) != len(self.route))
            or any(_apart_nmi(route[k], self.route[k]) > limits.SAME_PLACE_NMI for k in ends)
        ):
            raise InputError(
                f"{name} does not have the start, start time, first level and exit that were filed; delete it"
            )


def _is_sound(route: tuple[RoutePoint, ...], levels: tuple[LevelPoint, ...]) -> bool:
    try:
        total = sum(point.t + point.x + point.y + point.speed_kt for point in route)
        total += sum(knot.t + knot.level for knot in levels)
        in_order = all(a.t <= b.t and a.speed_kt > 0 for a, b in pairwise(route))
        return math.isfinite(total) and in_order and all(a.t < b.t or a == b for a, b in pairwise(levels))
    except (TypeError, ValueError):
        return False


def _apart_nmi(a: RoutePoint, b: Point) -> float:
    return math.hypot(a.x - b.x, a.y - b.y)
