"""Outlines and routes as a map must be given them: straight in degrees, and cut at 180° (RFC 7946)."""

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely

from sspp.formats import edges
from sspp.formats.areas import ring_of
from sspp.formats.contents import Polygon
from sspp.formats.outlines import LatLon
from sspp.geometry.projection import from_lat_lon, from_xy
from sspp.model import Point

Position = list[float]
"""[longitude, latitude]."""
_SAME_DEG = 1e-5


def drawn_polygons(centre: LatLon, polygons: Sequence[Polygon]) -> list[list[list[Position]]]:
    """Of polygons whose edges are straight on the plane. Outlines go counterclockwise, and holes clockwise."""
    parts = []
    for polygon in polygons:
        rings = [edges.following(centre, ring_of(centre, ring), edges.on_plane) for ring in polygon]
        outline = _unrolled(rings[0], centre[1])
        middle_lon = (min(outline)[0] + max(outline)[0]) / 2
        parts += _cut(shapely.Polygon(outline, [_unrolled(hole, middle_lon) for hole in rings[1:]]))
    wound = shapely.orient_polygons(parts)
    return [[shapely.get_coordinates(ring).tolist() for ring in (part.exterior, *part.interiors)] for part in wound]


def is_drawing_of(centre: LatLon, polygons: Sequence[Polygon], drawn: Sequence[Polygon]) -> bool:
    """False once the drawing has been edited."""
    expected = [position for part in drawn_polygons(centre, polygons) for ring in part for position in ring]
    given = [(lon, lat) for part in drawn for ring in part for lat, lon in ring]
    pairs = zip(expected, given, strict=False)
    return len(expected) == len(given) and all(math.dist(a, b) < _SAME_DEG for a, b in pairs)


def drawn_line(places: Sequence[LatLon], times_s: Sequence[float]) -> list[list[tuple[float, Position]]]:
    """The parts of a route of geodesics, with the time at each position."""
    timed = [(times_s[0], places[0])]
    for (a, start_s), (b, end_s) in pairwise(zip(places, times_s, strict=True)):
        # On a plane centred on its start, a leg is straight.
        start, end = from_lat_lon(a, *a), from_lat_lon(a, *b)
        points = [start, *edges.between(a, start, end, edges.on_plane), end]
        for here, after in pairwise(points):
            for point in filter(None, (_at_180(a, here, after), after)):
                share = 1.0 if point is end else math.hypot(point.x, point.y) / math.hypot(end.x, end.y)
                timed.append((end_s if point is end else start_s + share * (end_s - start_s), _lat_lon(point)))
    parts: list[list[tuple[float, Position]]] = [[]]
    for (start_s, a), (end_s, b) in pairwise(timed):
        # A point on 180° belongs to the side that the leg is on.
        west, east = (math.copysign(180, other[1]) if abs(one[1]) == 180 else one[1] for one, other in ((a, b), (b, a)))
        east = west if abs(west) == abs(east) == 180 else east
        if parts[-1] and parts[-1][-1][1][0] != west:
            parts.append([])
        parts[-1] += [(start_s, [west, a[0]])] * (not parts[-1]) + [(end_s, [east, b[0]])]
    return parts


def _lat_lon(point: Point) -> LatLon:
    return point.lat or 0.0, math.remainder(point.lon or 0.0, 360)


def _at_180(centre: LatLon, a: Point, b: Point) -> Point | None:
    """Where a line that is straight on the plane crosses it."""
    lons = _lat_lon(a)[1], _lat_lon(b)[1]
    if abs(lons[0] - lons[1]) <= 180 or 180 in map(abs, lons):
        return None
    for _ in range(45):
        middle = from_xy(centre, (a.x + b.x) / 2, (a.y + b.y) / 2)
        a, b = (middle, b) if (middle.lon or 0.0) * lons[0] > 0 else (a, middle)
    return Point(a.x, a.y, a.lat, 180.0)


def _unrolled(ring: Sequence[Point], near_lon: float) -> list[tuple[float, float]]:
    """With longitudes that run on past 180°. A ring around a pole is closed through the pole."""
    flat = []
    for lat, lon in map(_lat_lon, (*ring, ring[0])):
        near_lon = lon + 360 * round((near_lon - lon) / 360)
        flat.append((near_lon, lat))
    if flat[0] != flat[-1]:
        pole = math.copysign(90, flat[0][1])
        flat += [(flat[-1][0], pole), (flat[0][0], pole)]
    return flat


def _cut(polygon: shapely.Polygon) -> list[shapely.Polygon]:
    west, _, east, _ = polygon.bounds
    if west >= -180 and east <= 180:
        return [polygon]
    valid = shapely.make_valid(polygon)
    shifted = (shapely.transform(valid, lambda xy, by=by: xy + (by, 0)) for by in (-360, 0, 360))  # type: ignore[misc]  # noqa: RUF005
    pieces = shapely.get_parts([shapely.intersection(one, shapely.box(-180, -90, 180, 90)) for one in shifted])
    return [piece for piece in pieces if isinstance(piece, shapely.Polygon) and piece.area]
