"""Timed legs on the plane, and how the Earth's curve lengthens and bows them.

`curvature` is the Earth's, per square nmi, or 0 in a planar sector. The formulas are those of a sphere's
geodesics in azimuthal equidistant coordinates; lengths are a series, so that loops over them vectorise.
"""

import math
from typing import NamedTuple

from sspp._compiler import inlined, jitable
from sspp.geometry.projection import Centre

BOW_TOLERANCE_NMI = 0.005
SERIES_ERROR = 0.003
"""A length is off by at most this share, times the sixth power of its farthest arc from the centre in radians."""
_MOST_PIECES = 128


class Leg(NamedTuple):
    """From (x0, y0) at `t0` to (x1, y1) at `t1`, at a constant speed."""

    x0: float
    y0: float
    t0: float
    x1: float
    y1: float
    t1: float


@inlined
def direction(x0: float, y0: float, x1: float, y1: float) -> tuple[float, float, float]:
    """The unit vector from one point to another, and their distance on the plane."""
    nmi = max(math.sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)), 1e-12)
    return (x1 - x0) / nmi, (y1 - y0) / nmi, nmi


@inlined
def length_nmi(curvature: float, x0: float, y0: float, x1: float, y1: float) -> float:
    """The length of the geodesic between two points of the plane."""
    squared = (x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)
    if curvature != 0:
        swept = x0 * y1 - y0 * x1
        spread = squared - 2 * (x0 * x1 + y0 * y1)
        squared = max(squared - curvature * swept * swept * (1 / 3 + curvature * spread * (1 / 45)), squared / 4)
    return math.sqrt(squared)


@inlined
def bow_squared(curvature: float, leg: Leg) -> float:
    """How far the leg's geodesic strays from its chord, in units of BOW_TOLERANCE_NMI."""
    dx, dy = leg.x1 - leg.x0, leg.y1 - leg.y0
    bow_per_nmi = curvature * (1 / (12 * BOW_TOLERANCE_NMI)) * (leg.x0 * leg.y1 - leg.y0 * leg.x1)
    return bow_per_nmi * bow_per_nmi * (dx * dx + dy * dy)


@inlined
def piece_count(curvature: float, leg: Leg) -> int:
    """How many straight pieces follow the leg's geodesic to within BOW_TOLERANCE_NMI."""
    bow2 = bow_squared(curvature, leg)
    return 1 if bow2 <= 1 else min(int(math.sqrt(math.sqrt(bow2))) + 1, _MOST_PIECES)


@inlined
def piece(curvature: float, leg: Leg, index: int, count: int) -> Leg:
    if count == 1:
        return leg
    x0, y0, t0 = along(curvature, leg, index / count) if index else (leg.x0, leg.y0, leg.t0)
    x1, y1, t1 = along(curvature, leg, (index + 1) / count) if index + 1 < count else (leg.x1, leg.y1, leg.t1)
    return Leg(x0, y0, t0, x1, y1, t1)


@jitable
def along(curvature: float, leg: Leg, share: float) -> tuple[float, float, float]:
    """(x, y, t) on the great circle: lift both ends to the unit sphere, go between them, and project back."""
    t = leg.t0 + (leg.t1 - leg.t0) * share
    if curvature == 0 or (leg.x0 == leg.x1 and leg.y0 == leg.y1):
        return leg.x0 + (leg.x1 - leg.x0) * share, leg.y0 + (leg.y1 - leg.y0) * share, t
    per_nmi = math.sqrt(curvature)
    ax, ay, az = _lifted(leg.x0 * per_nmi, leg.y0 * per_nmi)
    bx, by, bz = _lifted(leg.x1 * per_nmi, leg.y1 * per_nmi)
    dx, dy, dz = ax - bx, ay - by, az - bz
    arc = 2 * math.asin(min(math.sqrt(dx * dx + dy * dy + dz * dz) / 2, 1.0))
    of_a, of_b = math.sin((1 - share) * arc), math.sin(share * arc)
    x, y, z = of_a * ax + of_b * bx, of_a * ay + of_b * by, of_a * az + of_b * bz
    out = max(math.sqrt(x * x + y * y), 1e-300)
    scale = math.atan2(out, z) / out / per_nmi
    return x * scale, y * scale, t


@inlined
def _lifted(x: float, y: float) -> tuple[float, float, float]:
    angle = max(math.sqrt(x * x + y * y), 1e-300)
    return x * math.sin(angle) / angle, y * math.sin(angle) / angle, math.cos(angle)


def curvature_at(centre: Centre) -> float:
    """The Gaussian curvature of WGS84 at a sector's centre."""
    if centre is None:
        return 0.0
    equator_nmi, eccentricity2 = 6_378_137 / 1852, 0.00669438
    return (1 - eccentricity2 * math.sin(math.radians(centre[0])) ** 2) ** 2 / (equator_nmi**2 * (1 - eccentricity2))


@inlined
def stretch(curvature: float, radius2: float) -> float:
    """The most by which the plane overstates a length within this squared radius of its centre, as a share."""
    angle2 = curvature * radius2
    return angle2 / 6 * (1 + angle2 / 4)


@inlined
def position_error_nmi(curvature: float, near_nmi: float, far_nmi: float) -> float:
    """The most by which an aircraft is misplaced on legs that pass within `near_nmi` and end within `far_nmi`."""
    if curvature == 0:
        return 0.0
    angle2 = curvature * far_nmi * far_nmi
    # The ellipsoid's change of curvature, and the series' next term, with room to spare over what pyproj shows.
    return BOW_TOLERANCE_NMI + near_nmi * angle2 * math.sqrt(angle2) * (
        0.0015 + angle2 * (0.0005 + 0.005 * near_nmi / far_nmi)
    )
