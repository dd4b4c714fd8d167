"""A line that is straight in degrees is curved on a sector's plane. Added corners let either follow the other."""

import math
from collections.abc import Callable, Iterator

from sspp.formats.limits import require_at_most
from sspp.formats.outlines import LatLon
from sspp.geometry.projection import from_lat_lon, from_xy
from sspp.model import Point, Ring
from sspp.model.limits import MAX_VERTICES

WITHIN_NMI = 0.01
_SHORT_NMI = 1.0
_MOST_HALVINGS = 10
Middle = Callable[[LatLon, Point, Point], Point]


def in_degrees(centre: LatLon, a: Point, b: Point, share: float = 0.5) -> Point:
    """On the line that is straight in degrees, the short way round."""
    lat, lon = a.lat or 0.0, a.lon or 0.0
    east_deg, north_deg = math.remainder((b.lon or 0.0) - lon, 360), (b.lat or 0.0) - lat
    lat, lon = lat + share * north_deg, math.remainder(lon + share * east_deg, 360)
    return from_lat_lon(centre, round(lat, 10), round(lon, 10))


def on_plane(centre: LatLon, a: Point, b: Point) -> Point:
    return from_xy(centre, (a.x + b.x) / 2, (a.y + b.y) / 2)


def between(centre: LatLon, a: Point, b: Point, middle_of: Middle, halvings: int = 0) -> Iterator[Point]:
    """The corners to add to an edge, so that it no longer matters which kind of line joins them."""
    dx, dy = b.x - a.x, b.y - a.y
    length_nmi = math.hypot(dx, dy)
    if length_nmi < _SHORT_NMI or halvings == _MOST_HALVINGS:
        return
    # Across the equator the line is an S, with no bow at its middle.
    probes = (in_degrees(centre, a, b, share) for share in (0.5, 0.25, 0.75))
    if any(abs(dx * (probe.y - a.y) - dy * (probe.x - a.x)) > WITHIN_NMI * length_nmi for probe in probes):
        middle = middle_of(centre, a, b)
        yield from between(centre, a, middle, middle_of, halvings + 1)
        yield middle
        yield from between(centre, middle, b, middle_of, halvings + 1)


def following(centre: LatLon, ring: Ring, middle_of: Middle) -> Ring:
    edges = zip(ring, ring[1:] + ring[:1], strict=True)
    corners: list[Point] = []
    for a, b in edges:
        corners += a, *between(centre, a, b, middle_of)
        require_at_most(len(corners) - len(ring), MAX_VERTICES, "vertices on its long edges")
    return tuple(corners)
