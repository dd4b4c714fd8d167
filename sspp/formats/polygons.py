"""The work on outlines that needs shapely, which a simple scenario never loads."""

import math
from collections.abc import Iterator
from itertools import combinations

import shapely

from sspp.formats import outlines
from sspp.formats.messages import Notes
from sspp.geometry.projection import Centre, course, from_lat_lon, from_xy, travel
from sspp.model import InputError, Point, Ring

_MENDABLE_SHARE = 0.005
"""Rounded coordinates leave spikes and tiny loops in real outlines. A larger loop is a mistake."""
_MOST_WINDING = 5
_BOW_NMI = 0.02


def polygon_of(ring: Ring) -> shapely.Polygon:
    if len(ring) < 3:
        raise InputError("a boundary needs at least 3 corners")
    return shapely.Polygon([(point.x, point.y) for point in ring])


def require_valid(ring: Ring) -> None:
    polygon = polygon_of(ring)
    if polygon.convex_hull.area < 1e-12:
        raise InputError("the boundary encloses no area")
    if not polygon.is_valid:
        x, y = map(float, shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split())
        nearest = min(range(len(ring)), key=lambda index: math.hypot(ring[index].x - x, ring[index].y - y))
        corner = ring[nearest]
        where = f"corner {nearest + 1}" if corner.lat is None else f"latitude {corner.lat:g}, longitude {corner.lon:g}"
        raise InputError(f"the boundary crosses itself near {where}")


def mended(centre: Centre, rings: list[Ring], name: str, notes: Notes) -> list[list[Ring]]:
    """An outline and its holes as valid polygons, if only slits and small loops stand in the way."""
    outline, *holes = (polygon_of(ring) for ring in rings)
    shape = shapely.Polygon(outline.exterior, [hole.exterior for hole in holes])
    if shapely.is_valid(shape):
        require_valid(rings[0])
        return [rings]
    for ring, polygon in zip(rings, (outline, *holes), strict=True):
        # Loops that wind the other way, or twice, count in the signed area as they do not on the map.
        if (
            _is_tangled(polygon)
            or not abs(polygon.area - (area := shapely.area(_valid(polygon)))) < 2 * _MENDABLE_SHARE * area
        ):
            require_valid(ring)
    notes.tally("outline", "mended at a self-crossing", name)
    return _rings(centre, _valid(shape), rings)


def filled(centre: Centre, rings: list[Ring], name: str, notes: Notes) -> list[list[Ring]]:
    """As `mended`, but any outline will do: what is in doubt is taken in. Nothing, if it encloses no area."""
    rings = [ring for ring in rings if ring is rings[0] or len(ring) > 2]
    if len(rings[0]) < 3 or (outline := polygon_of(rings[0])).convex_hull.area < 1e-9:
        return []
    try:
        return mended(centre, rings, name, notes)
    except InputError:
        notes.tally("outline", "mended at a self-crossing, by taking in what was in doubt", name)
    lines = [] if _is_tangled(outline) else [shapely.node(outline.exterior)]
    shape = shapely.union_all(shapely.get_parts(shapely.polygonize(lines)))
    large = [part for part in shapely.get_parts(shape) if part.area > 10 * _MENDABLE_SHARE * shape.area]
    # Large loops that touch are a bow tie, as when two corners have changed places.
    is_bow_tie = not large or any(a.intersects(b) for a, b in combinations(large, 2))
    return _rings(centre, outline.convex_hull if is_bow_tie else shape, rings)


def _is_tangled(polygon: shapely.Polygon) -> bool:
    """Whether its loops may be too many to count."""
    return polygon.length > _MOST_WINDING * polygon.convex_hull.length


def _valid(shape: shapely.Polygon) -> shapely.Geometry:
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)


def _rings(centre: Centre, shape: shapely.Geometry, given: list[Ring]) -> list[list[Ring]]:
    known = {(point.x, point.y): point for ring in given for point in ring}
    return [
        [outlines.open_ring(known.get(xy) or from_xy(centre, *xy) for xy in ring) for ring in part]
        for part in _parts(shape)
    ]


def joined(centre: tuple[float, float], parts: list[list[Ring]]) -> list[list[Ring]]:
    """Parts that share an edge become one. They are joined in degrees, where a cut along 180° is straight."""

    def degrees(point: Point) -> tuple[float, float]:
        return round(((point.lon or 0.0) - centre[1] + 180) % 360, 9), point.lat or 0.0

    def plane(point: Point) -> tuple[float, float]:
        return point.x, point.y

    # A sector with a pole in it cannot be laid flat in degrees.
    is_polar = any(not 90 < degrees(point)[0] < 270 for part in parts for point in part[0])
    flat = plane if is_polar else degrees
    known = {flat(point): point for part in parts for ring in part for point in ring}
    shapes = [shapely.Polygon(map(flat, part[0]), [list(map(flat, hole)) for hole in part[1:]]) for part in parts]
    union = shapely.union_all(shapely.make_valid(shapes, method="structure", keep_collapsed=False))

    def point(x: float, y: float) -> Point:
        if is_polar:
            return known.get((x, y)) or from_xy(centre, x, y)
        return known.get((x, y)) or from_lat_lon(centre, y, (x + centre[1]) % 360 - 180)

    merged = [[outlines.open_ring(point(*xy) for xy in ring) for ring in part] for part in _parts(union)]
    return [valid for part in merged for valid in mended(centre, part, "", Notes())]


def _parts(shape: shapely.Geometry) -> list[list[list[tuple[float, float]]]]:
    """Each polygon's rings, the largest polygon first, without the slivers that rounding leaves."""
    polygons = sorted(shapely.get_parts(shape), key=lambda polygon: -polygon.area)
    if not polygons or not polygons[0].area:
        raise InputError("the boundary encloses no area")
    least = polygons[0].area * 1e-7
    return [
        [list(ring.coords) for ring in (polygon.exterior, *polygon.interiors) if shapely.Polygon(ring).area > least]
        for polygon in polygons
        if polygon.area > least
    ]


def covering(centre: Centre, ring: Ring) -> Ring:
    """The ring with corners added, to cover a long edge whether it is a geodesic or straight in degrees."""
    outward = -1 if polygon_of(ring).exterior.is_ccw else 1

    def between(a: Point, b: Point) -> Iterator[Point]:
        length_nmi = math.hypot(b.x - a.x, b.y - a.y)
        if length_nmi < 5:
            return
        heading_deg, geodesic_nmi = course(a, b)
        east_deg = ((b.lon or 0.0) - (a.lon or 0.0) + 180) % 360 - 180
        lat, lon = ((a.lat or 0.0) + (b.lat or 0.0)) / 2, ((a.lon or 0.0) + east_deg / 2 + 180) % 360 - 180
        middles = [travel(centre, a, heading_deg, geodesic_nmi / 2), from_lat_lon(centre, lat, lon)]
        bows = [outward * ((b.x - a.x) * (m.y - a.y) - (b.y - a.y) * (m.x - a.x)) / length_nmi for m in middles]
        if _BOW_NMI < max(bows) < length_nmi / 4:
            middle = middles[bows.index(max(bows))]
            yield from (*between(a, middle), middle, *between(middle, b))

    wider = tuple(point for a, b in zip(ring, ring[1:] + ring[:1], strict=True) for point in (a, *between(a, b)))
    return wider if polygon_of(wider).is_valid else ring
