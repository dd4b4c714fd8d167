"""BlueSky's polygons, boxes and circles."""

import math

from sspp.formats import arcs
from sspp.formats.bluesky import SECTOR_PREFIX, ZONE_PREFIX
from sspp.formats.bluesky.arguments import Arguments
from sspp.formats.contents import Area
from sspp.formats.limits import require_at_most
from sspp.formats.outlines import LatLon
from sspp.model.limits import MAX_LEVEL, MAX_RADIUS_NMI, MAX_VERTICES

SHAPES = ("POLY", "POLYGON", "POLYALT", "BOX", "CIRCLE")
_BOX_STEP_DEG = 1.0


def read_shape(kind: str, name: str, arguments: Arguments, where: str) -> Area:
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
    if top is not None and bottom is not None and top < bottom:
        top, bottom = bottom, top
    is_sector, is_zone = name.startswith(SECTOR_PREFIX), name.startswith(ZONE_PREFIX)
    return Area(
        name=name.removeprefix(SECTOR_PREFIX if is_sector else ZONE_PREFIX) or name,
        polygons=[[corners]],
        min_level=bottom or None,
        max_level=None if top == MAX_LEVEL else top,
        role="sector" if is_sector else "no_fly" if is_zone else None,
        aliases=(name,),
        where=where,
    )


def _box(a: LatLon, b: LatLon) -> list[LatLon]:
    """Its north and south edges follow parallels, so a wide one gets corners along them."""
    steps = max(math.ceil(abs(b[1] - a[1]) / _BOX_STEP_DEG), 1)
    lons = [a[1] + (b[1] - a[1]) * step / steps for step in range(steps + 1)]
    return [(a[0], lon) for lon in lons] + [(b[0], lon) for lon in reversed(lons)]
