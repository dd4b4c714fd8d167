"""Between the Earth and a sector's plane: azimuthal equidistant on WGS84, about the sector's centre."""

import math
from collections.abc import Iterable, Sequence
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


def plane_directions(
    centre: Centre, places: Sequence[Place], headings_deg: Sequence[float]
) -> list[tuple[float, float]]:
    """The unit vector on the plane of a true heading at each place. Away from the centre, north is not up."""
    if centre is None or not places:
        return [(math.sin(angle), math.cos(angle)) for angle in map(math.radians, headings_deg)]
    count, lons, lats = len(places), [one.lon for one in places], [one.lat for one in places]
    outward_deg, homeward_deg, ranges_m = wgs84().inv([centre[1]] * count, [centre[0]] * count, lons, lats)
    directions = []
    for heading_deg, out_deg, home_deg, range_m in zip(headings_deg, outward_deg, homeward_deg, ranges_m, strict=True):
        off, arc = math.radians(heading_deg - home_deg - 180), max(range_m / wgs84().a, 1e-9)
        # The plane stretches what lies across the line from its centre.
        angle = math.radians(out_deg) + math.atan2(math.sin(off) * arc / math.sin(arc), math.cos(off))
        directions.append((math.sin(angle), math.cos(angle)))
    return directions


def lats_and_lons(centre: Centre, places: Sequence[tuple[float, float]]) -> Iterable[tuple[float | None, float | None]]:
    """Of many points of the plane, in one call."""
    if centre is None or not places:
        return [(None, None)] * len(places)
    azimuths_deg = [math.degrees(math.atan2(x, y)) for x, y in places]
    ranges_m = [math.hypot(x, y) * METRES_PER_NMI for x, y in places]
    lons, lats, _ = wgs84().fwd([centre[1]] * len(places), [centre[0]] * len(places), azimuths_deg, ranges_m)
    return zip(lats, lons, strict=True)


def courses(legs: Sequence[tuple[Place, Place]]) -> tuple[list[float], list[float]]:
    """(degrees true, nmi) of many legs, in one call."""
    if not legs or legs[0][0].lat is None:
        steps = [(b.x - a.x, b.y - a.y) for a, b in legs]
        return [math.degrees(math.atan2(*step)) for step in steps], [math.sqrt(x * x + y * y) for x, y in steps]
    ends: list[float | None] = []
    for a, b in legs:
        ends += a.lon, a.lat, b.lon, b.lat
    azimuths_deg, _, lengths_m = wgs84().inv(ends[::4], ends[1::4], ends[2::4], ends[3::4])
    return azimuths_deg, [metres / METRES_PER_NMI for metres in lengths_m]
