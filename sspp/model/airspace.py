"""Points, no-fly zones and sectors."""

import math

from msgspec import Struct
from msgspec.structs import force_setattr

from sspp.model.errors import InputError, hold_plain_numbers, require_range, require_type, tuple_of
from sspp.model.limits import MAX_COORDINATE_NMI, MAX_LEVEL, MAX_SPEED_KT, MAX_TIME_S
from sspp.model.wind import Air, on_plane


class Point(Struct, frozen=True, gc=False):
    """A place on the sector's plane, in nmi. In a geographic sector it has `lat` and `lon` too; a fix has a name."""

    x: float
    y: float
    lat: float | None = None
    lon: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        hold_plain_numbers(self)
        if self.lat is not None or self.lon is not None:
            require_range("lat", self.lat, -90, 90)
            require_range("lon", self.lon, -540, 540)
        require_range("x", self.x, -MAX_COORDINATE_NMI, MAX_COORDINATE_NMI)
        require_range("y", self.y, -MAX_COORDINATE_NMI, MAX_COORDINATE_NMI)


Ring = tuple[Point, ...]
"""A polygon's corners, the first not repeated. Its edges are straight on the sector's plane."""


class NoFlyZone(Struct, frozen=True, cache_hash=True):
    """An area that no aircraft may enter from `min_level` to `max_level`, both included. Its edge may be touched.

    It is active from `from_s` until `until_s`. `boundary` is where it is at `from_s`; it moves from there in a
    straight line, toward `track_deg` true at `speed_kt`.
    """

    name: str
    boundary: Ring
    min_level: float | None = None
    max_level: float | None = None
    holes: tuple[Ring, ...] = ()
    from_s: float = 0.0
    until_s: float | None = None
    track_deg: float = 0.0
    speed_kt: float = 0.0

    def __post_init__(self) -> None:
        name = f"no-fly zone {self.name}"
        _check_area(self, name, "holes")
        require_range(f"{name}: from_s", self.from_s, -100 * MAX_TIME_S, 100 * MAX_TIME_S)
        require_range(f"{name}: track_deg", self.track_deg, 0, 360)
        require_range(f"{name}: speed_kt", self.speed_kt, 0, MAX_SPEED_KT)
        if self.until_s is not None:
            require_range(f"{name}: until_s", self.until_s, -100 * MAX_TIME_S, 100 * MAX_TIME_S)
            if self.until_s <= self.from_s:
                raise InputError(f"{name}: until_s {self.until_s:g} is not after from_s {self.from_s:g}")

    def is_active(self, t: float) -> bool:
        return self.from_s <= t and (self.until_s is None or t <= self.until_s)

    def velocity(self, centre: tuple[float, float] | None) -> tuple[float, float]:
        """On the plane of a sector with this centre, in nmi a second. Its track is true at its middle."""
        if not self.speed_kt:
            return 0.0, 0.0
        xs, ys = [point.x for point in self.boundary], [point.y for point in self.boundary]
        track, speed = math.radians(self.track_deg), self.speed_kt / 3600
        middle = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
        return on_plane(speed * math.sin(track), speed * math.cos(track), Air(centre).convergence, *middle)

    def drift_nmi(self, centre: tuple[float, float] | None, t: float) -> tuple[float, float]:
        """What to add to the x and y of `boundary` to have it where it is at `t`."""
        vx, vy = self.velocity(centre)
        return vx * (t - self.from_s), vy * (t - self.from_s)

    @property
    def rings(self) -> tuple[Ring, ...]:
        return (self.boundary, *self.holes)

    def covers(self, level: float) -> bool:
        """Whether the zone reaches this flight level."""
        return (self.min_level is None or self.min_level <= level) and (
            self.max_level is None or level <= self.max_level
        )


class Sector(Struct, frozen=True, cache_hash=True):
    """The airspace that reroutes stay in: `boundary` less its `holes`, plus any detached `islands`.

    `centre` is the (lat, lon) of the plane's origin, or None in a planar sector.
    The level limits bound level changes, and the traffic that is taken from a recording.
    """

    name: str
    boundary: Ring
    fixes: tuple[Point, ...] = ()
    no_fly: tuple[NoFlyZone, ...] = ()
    min_level: float | None = None
    max_level: float | None = None
    holes: tuple[Ring, ...] = ()
    islands: tuple[Ring, ...] = ()
    centre: tuple[float, float] | None = None
    credit: str = ""

    def __post_init__(self) -> None:
        _check_area(self, f"sector {self.name}", "holes", "islands")
        force_setattr(self, "fixes", tuple_of("fixes", self.fixes, Point))
        force_setattr(self, "no_fly", tuple_of("no_fly", self.no_fly, NoFlyZone))
        if self.centre is not None:
            if len(centre := tuple_of("centre", self.centre, object)) != 2:
                raise InputError(f"sector {self.name}: centre must be a latitude and a longitude")
            require_range("the centre's latitude", centre[0], -90, 90)
            require_range("the centre's longitude", centre[1], -540, 540)
            force_setattr(self, "centre", (float(centre[0]), float(centre[1])))

    @property
    def rings(self) -> tuple[Ring, ...]:
        """Every outline. A point is in the sector if it is inside an odd number of them."""
        return (self.boundary, *self.holes, *self.islands)

    @property
    def is_geographic(self) -> bool:
        return self.centre is not None


def _check_area(area: Sector | NoFlyZone, name: str, *ring_fields: str) -> None:
    hold_plain_numbers(area)
    require_type("a name", area.name, str)
    force_setattr(area, "boundary", tuple_of("boundary", area.boundary, Point))
    for field in ring_fields:
        force_setattr(area, field, tuple(tuple_of(field, ring, Point) for ring in getattr(area, field)))
    if any(len(ring) < 3 for ring in area.rings):
        raise InputError(f"{name}: a boundary needs at least 3 corners")
    for limit, level in (("min_level", area.min_level), ("max_level", area.max_level)):
        if level is not None:
            require_range(f"{name}: {limit}", level, -MAX_LEVEL, 100 * MAX_LEVEL)
    if area.min_level is not None and area.max_level is not None and area.min_level > area.max_level:
        raise InputError(f"{name}: min_level {area.min_level:g} is above max_level {area.max_level:g}")
