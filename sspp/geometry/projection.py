"""Between the Earth and a sector's plane: azimuthal equidistant on WGS84, about the sector's centre."""

import math
from functools import lru_cache

from sspp.model import InputError, Point, RoutePoint, Sector
from sspp.model.errors import require_range, require_type
from sspp.model.placing import METRES_PER_NMI, wgs84

Centre = tuple[float, float] | None
"""A sector's (lat, lon), or None for a planar sector."""
Place = Point | RoutePoint


@lru_cache(maxsize=16)
def sector_radius_nmi(sector: Sector) -> float:
    """From the plane's origin to the farthest corner."""
    return max(math.hypot(point.x, point.y) for ring in sector.rings for point in ring)


def from_lat_lon(centre: Centre, lat: float, lon: float, name: str | None = None) -> Point:
    if centre is None:
        raise InputError("a planar sector takes [x, y] in nmi, not a latitude and longitude")
    azimuth_deg, _, metres = wgs84().inv(centre[1], centre[0], lon, lat)
    azimuth, range_nmi = math.radians(azimuth_deg), metres / METRES_PER_NMI
    return Point(range_nmi * math.sin(azimuth), range_nmi * math.cos(azimuth), lat, lon, name)


def locate(sector: Sector, lat: float, lon: float) -> Point:
    """A point of a geographic sector, for a route or a no-fly zone."""
    require_type("sector", sector, Sector)
    require_range("lat", lat, -90, 90)
    require_range("lon", lon, -180, 180)
    return from_lat_lon(sector.centre, float(lat), float(lon))


def from_xy(centre: Centre, x: float, y: float) -> Point:
    x, y = float(x), float(y)
    if centre is None:
        return Point(x, y)
    lon, lat, _ = wgs84().fwd(centre[1], centre[0], math.degrees(math.atan2(x, y)), math.hypot(x, y) * METRES_PER_NMI)
    return Point(x, y, lat, lon)


def course(a: Place, b: Place) -> tuple[float, float]:
    """(degrees true at `a`, nmi) of the leg from `a` to `b`: a geodesic on the Earth, else a straight line."""
    if a.lat is None:
        return math.degrees(math.atan2(b.x - a.x, b.y - a.y)) % 360, math.hypot(b.x - a.x, b.y - a.y)
    azimuth_deg, _, metres = wgs84().inv(a.lon, a.lat, b.lon, b.lat)
    return azimuth_deg % 360, metres / METRES_PER_NMI


def travel(centre: Centre, start: Place, heading_deg: float, distance_nmi: float) -> Point:
    """Where a leg ends that leaves `start` on this true heading."""
    if centre is None:
        heading = math.radians(heading_deg)
        return Point(start.x + distance_nmi * math.sin(heading), start.y + distance_nmi * math.cos(heading))
    lon, lat, _ = wgs84().fwd(start.lon, start.lat, heading_deg, distance_nmi * METRES_PER_NMI)
    return from_lat_lon(centre, lat, lon)


def plane_direction(centre: Centre, at: Place, heading_deg: float) -> tuple[float, float]:
    """The unit vector on the plane of a true heading. Away from the centre, true north is not grid north."""
    if centre is None:
        return math.sin(math.radians(heading_deg)), math.cos(math.radians(heading_deg))
    ahead = travel(centre, at, heading_deg, 1.0)
    length = math.hypot(ahead.x - at.x, ahead.y - at.y)
    return (ahead.x - at.x) / length, (ahead.y - at.y) / length
