"""Flatten arcs and circles so that the outline never cuts into the area."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sspp.formats.limits import require_at_most
from sspp.formats.outlines import LatLon, centre_of
from sspp.geometry.projection import from_lat_lon, from_xy
from sspp.model.errors import require_range
from sspp.model.limits import MAX_RADIUS_NMI, MAX_VERTICES
from sspp.model.placing import METRES_PER_NMI, wgs84

_EXCESS_NMI = 0.02
"""The most by which a flattened arc strays from the true one."""
_LONGEST_STEP_DEG = 10.0
_PIECE_NMI, _EARTH_RADIUS_NMI = 50.0, 3_440.0
_SPARE = 1 + 2e-5
"""For the bow of a straight edge on the sector's plane."""


class Arc(NamedTuple):
    """From `start_deg` true through `sweep_deg`, which is positive clockwise. Its ends may differ in radius."""

    centre: LatLon
    start_deg: float
    sweep_deg: float
    radii_nmi: tuple[float, float]

    @classmethod
    def between(
        cls, centre: LatLon, start_deg: float, end_deg: float, radii: tuple[float, float], clockwise: bool
    ) -> "Arc":
        for radius_nmi in radii:
            require_range("a radius in nmi", radius_nmi, 0.001, MAX_RADIUS_NMI)
        for angle_deg in (start_deg, end_deg):
            require_range("an angle", angle_deg, -360, 720)
        sense = 1 if clockwise else -1
        return cls(centre, start_deg, sense * (sense * (end_deg - start_deg) % 360 or 360), radii)

    @property
    def steps(self) -> int:
        step_deg = 2 * math.degrees(math.acos(1 / (1 + _EXCESS_NMI / max(self.radii_nmi))))
        return math.ceil(abs(self.sweep_deg) / min(step_deg, _LONGEST_STEP_DEG))

    def at(self, share: float, radius_nmi: float) -> LatLon:
        azimuth_deg = self.start_deg + share * self.sweep_deg
        lon, lat, _ = wgs84().fwd(self.centre[1], self.centre[0], azimuth_deg, radius_nmi * METRES_PER_NMI)
        return lat, lon

    def corners(self, is_convex: bool) -> list[LatLon]:
        """Tangents around an arc that bulges out of the area, and chords across one that bites into it."""
        radius_nmi = max(self.radii_nmi) if is_convex else min(self.radii_nmi)
        steps = self.steps
        if is_convex:
            radius_nmi *= _SPARE / math.cos(math.radians(self.sweep_deg / steps / 2))
        shares = [(step + 0.5) / steps for step in range(steps)] if is_convex else [s / steps for s in range(1, steps)]
        corners = [self.at(share, radius_nmi) for share in shares]
        if abs(self.sweep_deg) == 360 and is_convex:
            return corners
        return [self.at(0, self.radii_nmi[0]), *corners, self.at(1, self.radii_nmi[1])]


def circle(centre: LatLon, radius_nmi: float) -> list[LatLon]:
    return Arc.between(centre, 0, 0, (radius_nmi, radius_nmi), clockwise=True).corners(is_convex=True)


def corridor(line: Sequence[LatLon], width_nmi: float) -> list[list[LatLon]]:
    """The outline and holes of all that is within half the width of a line of geodesics."""
    import shapely

    centre, places = centre_of(line), [line[0]]
    for a, b in pairwise(line):
        pieces = int(wgs84().inv(a[1], a[0], b[1], b[0])[2] / METRES_PER_NMI // _PIECE_NMI)
        places += [(lat, lon) for lon, lat in wgs84().npts(a[1], a[0], b[1], b[0], pieces)] if pieces else []
        places.append(b)
        require_at_most(len(places), MAX_VERTICES, "vertices")
    flat = [(point.x, point.y) for point in (from_lat_lon(centre, *place) for place in places)]
    # Chords stand for the round ends and bends, and away from its centre the plane stretches widths.
    angle = max(math.hypot(*xy) for xy in flat) / _EARTH_RADIUS_NMI
    radius_nmi = width_nmi / 2 * (1 + angle**2 / 4) / math.cos(math.pi / 48)
    shape = shapely.LineString(flat + flat[-1:]).buffer(radius_nmi, quad_segs=16)
    rings = ([from_xy(centre, x, y) for x, y in ring.coords] for ring in (shape.exterior, *shape.interiors))
    return [[(point.lat or 0.0, point.lon or 0.0) for point in ring] for ring in rings]


def flatten(outline: Sequence[LatLon | Arc]) -> list[LatLon]:
    """An arc bulges out if it turns the same way as the whole outline."""

    def corners(is_clockwise: bool) -> list[LatLon]:
        pieces = (
            piece.corners((piece.sweep_deg > 0) == is_clockwise) if isinstance(piece, Arc) else [piece]
            for piece in outline
        )
        return [corner for piece in pieces for corner in piece]

    ring = corners(is_clockwise=True)
    flat = [((lon - ring[0][1] + 180) % 360, lat) for lat, lon in ring + ring[:1]]
    is_clockwise = sum(ax * by - bx * ay for (ax, ay), (bx, by) in pairwise(flat)) < 0
    return ring if is_clockwise else corners(is_clockwise=False)
