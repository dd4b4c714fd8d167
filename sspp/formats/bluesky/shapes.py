"""BlueSky's polygons, boxes and circles."""

import math
from collections.abc import Callable

import shapely
from msgspec.structs import replace

from sspp.formats import arcs
from sspp.formats.bluesky import SECTOR_PREFIX, ZONE_PREFIX
from sspp.formats.bluesky.arguments import Arguments, RejectedError, UnknownFixError
from sspp.formats.bluesky.script import Command
from sspp.formats.contents import Area, Polygon
from sspp.formats.limits import MAX_FILE_VERTICES, require_at_most
from sspp.formats.outlines import LatLon
from sspp.formats.periods import Timing
from sspp.model import Point
from sspp.model.limits import MAX_LEVEL, MAX_RADIUS_NMI, MAX_VERTICES

SHAPES = ("POLY", "POLYGON", "POLYALT", "BOX", "CIRCLE")
_BOX_STEP_DEG = 1.0


class Shapes:
    """Each is there from when it is defined until it is deleted, or defined anew."""

    def __init__(self) -> None:
        self._present: dict[str, Area] = {}
        self._since_s: dict[str, float] = {}
        self._ended: list[Area] = []
        self._vertices = 0

    def areas(self) -> list[Area]:
        return [*self._ended, *self._present.values()]

    def define(self, kind: str, name: str, arguments: Arguments, command: Command) -> None:
        try:
            corners, bottom, top = _outline(kind, arguments)
            shape = _area(
                name, command.where, [[corners]], min_level=bottom or None, max_level=None if top == MAX_LEVEL else top
            )
        except RejectedError as error:
            cause = f"{error} is an unknown fix" if isinstance(error, UnknownFixError) else str(error)
            corners, shape = [], replace(_area(name, command.where, []), fault=cause)
        self.delete(name, command.t)
        self._present[name] = replace(shape, timing=Timing(((command.t, None),), is_utc=False))
        self._since_s[name] = command.t
        self._vertices += len(corners)
        require_at_most(self._vertices, MAX_FILE_VERTICES, "vertices")

    def delete(self, name: str, t: float) -> bool:
        shape = self._present.pop(name, None)
        if shape and shape.role != "sector" and t > self._since_s[name]:
            self._ended.append(replace(shape, timing=Timing(((self._since_s[name], t),), is_utc=False)))
        return shape is not None

    def make_sector(self, name: str) -> None:
        if name in self._present:
            self._present[name].role = "sector"

    def test_for(self, name: str) -> Callable[[Point, float], bool] | None:
        """Whether a point at a level is in the shape of this name, if there is one."""
        if (shape := self._present.get(name)) is None or not shape.polygons:
            return None
        outline, low, high = shapely.Polygon(shape.polygons[0][0]), shape.min_level or 0, shape.max_level or MAX_LEVEL
        return lambda point, level: (
            low <= level <= high and outline.intersects(shapely.Point(point.lat or 0, point.lon or 0))
        )


def _outline(kind: str, arguments: Arguments) -> tuple[list[LatLon], float | None, float | None]:
    """(corners, floor, ceiling)."""

    def place() -> LatLon:
        point = arguments.position()
        return point.lat or 0.0, point.lon or 0.0

    def limits() -> list[float | None]:
        return [arguments.level(-math.inf, math.inf) for _ in range(2)]

    require_at_most(len(arguments.rest()) // 2, MAX_VERTICES, "vertices")
    if kind == "BOX":
        corners, (top, bottom) = _box(place(), place()), limits()
    elif kind == "CIRCLE":
        corners, (top, bottom) = arcs.circle(place(), arguments.number("radius", 0.001, MAX_RADIUS_NMI)), limits()
    else:
        corners, (top, bottom) = [], limits() if kind == "POLYALT" else (None, None)
        while arguments:
            corners.append(place())
    if len(set(corners)) < 3:
        raise RejectedError("a shape needs 3 corners")
    if top is not None and bottom is not None and top < bottom:
        top, bottom = bottom, top
    return corners, bottom, top


def _area(
    name: str, where: str, polygons: list[Polygon], min_level: float | None = None, max_level: float | None = None
) -> Area:
    is_sector, is_zone = name.startswith(SECTOR_PREFIX), name.startswith(ZONE_PREFIX)
    return Area(
        name=name.removeprefix(SECTOR_PREFIX if is_sector else ZONE_PREFIX) or name,
        polygons=polygons,
        min_level=min_level,
        max_level=max_level,
        role="sector" if is_sector else "no_fly" if is_zone else None,
        aliases=(name,),
        where=where,
    )


def _box(a: LatLon, b: LatLon) -> list[LatLon]:
    """Its north and south edges follow parallels, so a wide one gets corners along them."""
    steps = max(math.ceil(abs(b[1] - a[1]) / _BOX_STEP_DEG), 1)
    lons = [a[1] + (b[1] - a[1]) * step / steps for step in range(steps + 1)]
    return [(a[0], lon) for lon in lons] + [(b[0], lon) for lon in reversed(lons)]
