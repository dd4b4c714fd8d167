"""Points, no-fly zones and sectors."""

from msgspec import Struct
from msgspec.structs import force_setattr

from sspp.model.errors import InputError, require_range, tuple_of
from sspp.model.limits import MAX_COORDINATE_NMI, MAX_LEVEL


class Point(Struct, frozen=True, gc=False):
    """A place on the sector's plane, in nmi. In a geographic sector it has `lat` and `lon` too; a fix has a name."""

    x: float
    y: float
    lat: float | None = None
    lon: float | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        require_range("x", self.x, -MAX_COORDINATE_NMI, MAX_COORDINATE_NMI)
        require_range("y", self.y, -MAX_COORDINATE_NMI, MAX_COORDINATE_NMI)


Ring = tuple[Point, ...]
"""A polygon's corners, the first not repeated. Its edges are straight on the sector's plane."""


class NoFlyZone(Struct, frozen=True, cache_hash=True):
    """An area that no aircraft may enter from `min_level` to `max_level`, both included. Its edge may be touched."""

    name: str
    boundary: Ring
    min_level: float | None = None
    max_level: float | None = None
    holes: tuple[Ring, ...] = ()

    def __post_init__(self) -> None:
        _check_area(self, f"no-fly zone {self.name}", "holes")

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
    The level limits bound level changes only.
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
            force_setattr(self, "centre", tuple(self.centre))

    @property
    def rings(self) -> tuple[Ring, ...]:
        """Every outline. A point is in the sector if it is inside an odd number of them."""
        return (self.boundary, *self.holes, *self.islands)

    @property
    def is_geographic(self) -> bool:
        return self.centre is not None


def _check_area(area: Sector | NoFlyZone, name: str, *ring_fields: str) -> None:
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
