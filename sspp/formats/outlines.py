"""Lay areas on a sector's plane, and refuse outlines that make no sense."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from sspp.geometry.projection import from_lat_lon, sector_radius_nmi
from sspp.model import InputError, Point, Ring, Sector
from sspp.model.limits import MAX_RADIUS_NMI

LatLon = tuple[float, float]
Flat = tuple[float, float]
_SWAPPED = "latitude and longitude look swapped"
_NEAR_NMI, _FAR_NMI = 50.0, 300.0


def checked_lat_lon(lat: float, lon: float) -> LatLon:
    """Longitudes from 180 to 360, as Pacific data has them, are brought back to the west."""
    if not -90 <= lat <= 90:
        hint = f"; {_SWAPPED}" if abs(lat) <= 180 and abs(lon) <= 90 else ""
        raise InputError(f"a latitude must be from -90 to 90, not {lat:g}{hint}")
    if not -360 <= lon <= 360:
        raise InputError(f"a longitude must be from -180 to 180, not {lon:g}")
    return float(lat), float(lon if abs(lon) <= 180 else lon - math.copysign(360, lon))


def looks_swapped(sector: Sector, point: Point) -> bool:
    """Whether a point is far from the sector, and would be at it with its latitude and longitude exchanged."""
    if point.lat is None or point.lon is None or abs(point.lon) > 90:
        return False
    if math.hypot(point.x, point.y) < sector_radius_nmi(sector) + _FAR_NMI:
        return False
    other = from_lat_lon(sector.centre, point.lon, point.lat)
    return math.hypot(other.x, other.y) < sector_radius_nmi(sector) + _NEAR_NMI


def require_unswapped(sector: Sector, points: Iterable[Point]) -> None:
    for point in points:
        if looks_swapped(sector, point):
            raise InputError(
                f"latitude {point.lat:g}, longitude {point.lon:g} is {math.hypot(point.x, point.y):,.0f} nmi from"
                f" {sector.name}; here or in the sector, {_SWAPPED}"
            )


def centre_of(corners: Sequence[LatLon]) -> LatLon:
    """The centroid of the corners' convex hull. It is found on the globe, so the poles and 180° are like any place."""
    vectors = [_unit_vector(lat, lon) for lat, lon in corners]
    x, y, z = (math.fsum(column) for column in zip(*vectors, strict=True))
    rough = math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))
    axes = _unit_vector(0, rough[1] + 90), _unit_vector(rough[0] + 90, rough[1]), _unit_vector(*rough)
    easts, norths = ([v[0] * axis[0] + v[1] * axis[1] + v[2] * axis[2] for v in vectors] for axis in axes[:2])
    east, north = _hull_centroid(sorted(zip(easts, norths, strict=True)))
    up = math.sqrt(max(1 - east * east - north * north, 0))
    x, y, z = (east * e + north * n + up * u for e, n, u in zip(*axes, strict=True))
    # Rounded, so that every machine finds the same plane.
    return round(math.degrees(math.atan2(z, math.hypot(x, y))), 4), round(math.degrees(math.atan2(y, x)), 4)


def _hull_centroid(points: list[Flat]) -> Flat:
    """By Andrew's monotone chain, over sorted points. Shapely would double the time to open a small scenario."""
    hull: list[Flat] = []
    for sweep in (points, points[::-1]):
        done = len(hull)
        for point in sweep:
            while len(hull) >= done + 2 and _cross(hull[-2], hull[-1], point) <= 0:
                hull.pop()
            hull.append(point)
    fan = [(_cross(hull[0], a, b), a, b) for a, b in pairwise(hull)]
    area = sum(weight for weight, _, _ in fan)
    if area < 1e-18:
        return 0.0, 0.0
    x, y = (sum(weight * (hull[0][axis] + a[axis] + b[axis]) for weight, a, b in fan) / (3 * area) for axis in (0, 1))
    return x, y


def _cross(origin: Flat, a: Flat, b: Flat) -> float:
    return (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0])


def _unit_vector(lat_deg: float, lon_deg: float) -> tuple[float, float, float]:
    lat, lon = math.radians(lat_deg), math.radians(lon_deg)
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)


def open_ring(points: Iterable[Point]) -> Ring:
    """Without the closing corner, or any that repeats the one before it."""
    ring: list[Point] = []
    for point in points:
        if not ring or math.hypot(point.x - ring[-1].x, point.y - ring[-1].y) > 1e-9:
            ring.append(point)
    if len(ring) > 1 and math.hypot(ring[0].x - ring[-1].x, ring[0].y - ring[-1].y) <= 1e-9:
        ring.pop()
    return tuple(ring)


def is_star_shaped(ring: Ring) -> bool:
    """Whether the outline goes once around its middle, always the same way. If so, it cannot cross itself."""
    if len(ring) < 3:
        return False
    x, y = sum(point.x for point in ring) / len(ring), sum(point.y for point in ring) / len(ring)
    angles = [math.atan2(point.y - y, point.x - x) for point in (*ring, ring[0])]
    turns = [math.remainder(b - a, math.tau) for a, b in pairwise(angles)]
    return abs(abs(sum(turns)) - math.tau) < 1 and all(
        1e-6 < turn * math.copysign(1, turns[0]) < 3.14 for turn in turns
    )


def require_extent(rings: Iterable[Ring]) -> None:
    """A planar sector may lie anywhere, so it is measured from the middle of its bounding box."""
    corners = [point for ring in rings for point in ring]
    x = y = 0.0
    if corners and corners[0].lat is None:
        x = (min(point.x for point in corners) + max(point.x for point in corners)) / 2
        y = (min(point.y for point in corners) + max(point.y for point in corners)) / 2
    reach_nmi = max((math.hypot(point.x - x, point.y - y) for point in corners), default=0)
    if reach_nmi > MAX_RADIUS_NMI:
        raise InputError(f"it reaches {reach_nmi:,.0f} nmi from its centre, past the limit of {MAX_RADIUS_NMI:,.0f}")
