"""Read points, zones and inline sectors."""

import math
from collections.abc import Iterable
from typing import Any

from sspp.formats import outlines
from sspp.formats.areas import require_simple
from sspp.formats.contents import ANYWHERE, Fixes
from sspp.formats.limits import MAX_FIXES, require_at_most
from sspp.formats.messages import Place, brief
from sspp.formats.native.schema import AreaTable, PointTable, SectorTable, ZoneTable, checked
from sspp.geometry.projection import Centre, from_lat_lon
from sspp.model import InputError, NoFlyZone, Point, Ring, Sector
from sspp.model.errors import require_range
from sspp.model.limits import MAX_COORDINATE_NMI, MAX_LEVEL, MAX_VERTICES

SAME_PLACE_NMI = 1e-6
_POINT = "a point is a fix's name, {lat, lon} or, in a planar sector, [x, y]"


class Plane:
    """Turns what a file says of a place into a point."""

    def __init__(self, centre: Centre, fixes: Iterable[Point] = ()) -> None:
        self.centre = centre
        self.fixes = Fixes(fixes)

    def point(self, value: object) -> Point:
        if isinstance(value, str):
            return self.fixes.require(value)
        if isinstance(value, dict):
            return self.from_table(checked(value, PointTable))
        if not isinstance(value, list) or len(value) != 2:
            raise InputError(_POINT)
        for name, number in zip("xy", value, strict=True):
            require_range(name, number, -MAX_COORDINATE_NMI, MAX_COORDINATE_NMI)
        return self._planar(float(value[0]), float(value[1]))

    def from_table(self, table: PointTable) -> Point:
        if table.lat is None or table.lon is None:
            if table.x is None or table.y is None or (table.lat, table.lon) != (None, None):
                raise InputError(_POINT)
            return self._planar(table.x, table.y, table.name)
        point = from_lat_lon(self.centre, *outlines.checked_lat_lon(table.lat, table.lon), table.name)
        # The latitude and longitude rule. A saved x and y only keep the last digits as they were.
        if table.x is None or table.y is None or not math.hypot(table.x - point.x, table.y - point.y) < SAME_PLACE_NMI:
            return point
        return Point(table.x, table.y, point.lat, point.lon, point.name)

    def _planar(self, x: float, y: float, name: str | None = None) -> Point:
        if self.centre is not None:
            raise InputError("[x, y] is for planar sectors; here a point is a fix's name or {lat, lon}")
        return Point(x, y, name=name)

    def points(self, values: list[Any], noun: str) -> tuple[Point, ...]:
        points: list[Point] = []
        try:
            points.extend(self.point(value) for value in values)
        except InputError as error:
            raise InputError(f"{noun} {len(points) + 1}: {error}") from None
        return tuple(points)

    def ring(self, values: list[Any]) -> Ring:
        ring = outlines.open_ring(self.points(values, "corner"))
        require_simple(ring)
        return ring


def label(noun: str, number: int, table: object, key: str = "name") -> str:
    """`aircraft KLM1023`, or `aircraft 3` if it has no usable name."""
    name = table.get(key) if isinstance(table, dict) else None
    return f"{noun} {brief(name) if isinstance(name, str) and name.strip() else number}"


def read_zones(values: list[Any], plane: Plane) -> tuple[NoFlyZone, ...]:
    corners = (value.get("boundary") for value in values if isinstance(value, dict))
    require_at_most(sum(len(ring) for ring in corners if isinstance(ring, list)), MAX_VERTICES, "vertices")
    zones = []
    for number, value in enumerate(values, 1):
        with Place(label("no-fly zone", number, value)):
            table = checked(value, ZoneTable)
            _check_size_and_levels(table, [table.boundary, *table.holes])
            zones.append(_zone(table, plane))
    return tuple(zones)


def _zone(table: ZoneTable, plane: Plane) -> NoFlyZone:
    if table.speed_kt and table.track_deg is None:
        raise InputError("a zone with a speed_kt needs a track_deg")
    if table.track_deg is not None and table.speed_kt is None:
        raise InputError("a zone with a track_deg needs a speed_kt")
    boundary, *holes = map(plane.ring, [table.boundary, *table.holes])
    timing = table.from_s, table.until_s, table.track_deg or 0.0, table.speed_kt or 0.0
    return NoFlyZone(table.name, boundary, table.min_level, table.max_level, tuple(holes), *timing)


def read_sector(value: dict[str, Any]) -> Sector:
    with Place(label("sector", 1, value).removesuffix(" 1")):
        table = checked({"name": "sector", **value}, SectorTable)
        _check_size_and_levels(table, [table.boundary, *table.holes, *table.islands])
        require_at_most(len(table.fixes), MAX_FIXES, "fixes")
        listed = table.fixes if isinstance(table.fixes, list) else [_named(*item) for item in table.fixes.items()]
        centre = _centre(table, listed)
        fixes = Plane(centre).points(listed, "fix")
        if not all(fix.name for fix in fixes):
            raise InputError("every fix needs a name")
        plane = Plane(centre, fixes)
        boundary, *holes = map(plane.ring, [table.boundary, *table.holes])
        islands = tuple(map(plane.ring, table.islands))
        outlines.require_extent([boundary, *islands])
        zones = read_zones(table.no_fly, plane)
        levels = table.min_level, table.max_level
        return Sector(table.name, boundary, fixes, zones, *levels, tuple(holes), islands, centre, table.credit)


def _named(name: str, value: object) -> object:
    if isinstance(value, list) and len(value) == 2:
        return {"name": name, "x": value[0], "y": value[1]}
    return {"name": name, **value} if isinstance(value, dict) else None


def _check_size_and_levels(table: AreaTable, rings: list[list[Any]]) -> None:
    require_at_most(sum(map(len, rings)), MAX_VERTICES, "vertices")
    for name, level in (("min_level", table.min_level), ("max_level", table.max_level)):
        if level is not None:
            require_range(name, level, 0, MAX_LEVEL)


def _centre(table: SectorTable, fixes: list[Any]) -> Centre:
    """None if the first corner is planar."""
    if table.centre is not None:
        with Place("centre"):
            corners: Iterable[Point] = [Plane(ANYWHERE).point(table.centre)]
        return next((point.lat or 0.0, point.lon or 0.0) for point in corners)
    first = next((value for value in [*table.boundary, *fixes] if not isinstance(value, str)), None)
    if not table.boundary or not isinstance(first, dict) or not first.keys() - {"name", "x", "y"}:
        return None
    plane = Plane(ANYWHERE, Plane(ANYWHERE).points(fixes, "fix"))
    corners = [point for ring in (table.boundary, *table.islands) for point in plane.points(ring, "corner")]
    return outlines.centre_of([(point.lat or 0.0, point.lon or 0.0) for point in corners])
