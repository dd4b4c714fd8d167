"""Whether points belong to a sector's plane."""

import math
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from sspp.model.aircraft import RoutePoint
from sspp.model.airspace import Point, Sector
from sspp.model.errors import InputError
from sspp.model.limits import MAX_AIRCRAFT, SAME_PLACE_NMI

if TYPE_CHECKING:
    from pyproj import Geod

METRES_PER_NMI = 1852.0


@cache
def wgs84() -> "Geod":
    from pyproj import Geod  # slow to import, and planar sectors never need it

    return Geod(ellps="WGS84")


def require_placed(owner: str, points: tuple[Point | RoutePoint, ...], sector: Sector) -> None:
    if fault := _fault(points, sector.centre):
        raise InputError(f"{owner}: the sector {sector.name} {fault}")


@lru_cache(maxsize=2 * MAX_AIRCRAFT)  # every copy of a scenario asks again
def _fault(points: tuple[Point | RoutePoint, ...], centre: tuple[float, float] | None) -> str | None:
    if any((point.lat is None or point.lon is None) != (centre is None) for point in points):
        return "has no latitudes" if centre is None else "needs lat and lon for each point; see sspp.locate"
    if centre is None or not points:
        return None
    lats, lons = [point.lat for point in points], [point.lon for point in points]
    azimuths_deg, _, ranges_m = wgs84().inv([centre[1]] * len(points), [centre[0]] * len(points), lons, lats)
    for point, azimuth, range_m in zip(points, map(math.radians, azimuths_deg), ranges_m, strict=True):
        x, y = range_m / METRES_PER_NMI * math.sin(azimuth), range_m / METRES_PER_NMI * math.cos(azimuth)
        if not math.hypot(x - point.x, y - point.y) <= SAME_PLACE_NMI:
            return f"has {point.lat:.4f}, {point.lon:.4f} at another x and y; make the point anew with sspp.locate"
    return None
