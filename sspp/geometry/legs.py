"""Timed legs on the plane, and how the Earth's curve lengthens and bows them.

`curvature` is the Earth's, per square nmi, or 0 in a planar sector. The formulas are those of a sphere's
geodesics in azimuthal equidistant coordinates; lengths are a series, so that loops over them vectorise.
"""

import math
from typing import NamedTuple

from sspp._jit import inlined, jitable
from sspp.geometry.projection import Centre

BOW_TOLERANCE_NMI = 0.005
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
def since(epoch_s: float, leg: Leg) -> Leg:
    return Leg(leg.x0, leg.y0, leg.t0 - epoch_s, leg.x1, leg.y1, leg.t1 - epoch_s)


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
def length_error(curvature: float, radius2: float) -> float:
    """The most by which that series is off a sphere's length, as a share, between points within this squared radius."""
    angle2 = curvature * radius2
    return 0.003 * angle2 * angle2 * angle2


@inlined
def bow_nmi(curvature: float, leg: Leg) -> float:
    """How far the leg's geodesic strays from the plane's straight line, or 0 if that is within the tolerance."""
    if curvature == 0:
        return 0.0
    dx, dy = leg.x1 - leg.x0, leg.y1 - leg.y0
    bow = curvature / 12 * abs(leg.x0 * leg.y1 - leg.y0 * leg.x1) * math.sqrt(dx * dx + dy * dy)
    return bow if bow > BOW_TOLERANCE_NMI else 0.0


@inlined
def piece_count(curvature: float, leg: Leg) -> int:
    """How many straight pieces follow the leg's geodesic to within BOW_TOLERANCE_NMI."""
    return 1 if curvature == 0 else min(int(math.sqrt(bow_nmi(curvature, leg) / BOW_TOLERANCE_NMI)) + 1, _MOST_PIECES)


@inlined
def piece(curvature: float, leg: Leg, index: int, count: int) -> Leg:
    if count == 1:
        return leg
    x0, y0, t0 = _along(curvature, leg, index / count) if index else (leg.x0, leg.y0, leg.t0)
    x1, y1, t1 = _along(curvature, leg, (index + 1) / count) if index + 1 < count else (leg.x1, leg.y1, leg.t1)
    return Leg(x0, y0, t0, x1, y1, t1)


@jitable
def _along(curvature: float, leg: Leg, share: float) -> tuple[float, float, float]:
    """(x, y, t) on the great circle: lift both ends to the unit sphere, go between them, and project back."""
    per_nmi = math.sqrt(curvature)
    ax, ay, az = _lifted(leg.x0 * per_nmi, leg.y0 * per_nmi)
    bx, by, bz = _lifted(leg.x1 * per_nmi, leg.y1 * per_nmi)
    arc = 2 * math.asin(min(math.sqrt((ax - bx) ** 2 + (ay - by) ** 2 + (az - bz) ** 2) / 2, 1.0))
    of_a, of_b = math.sin((1 - share) * arc), math.sin(share * arc)
    x, y, z = of_a * ax + of_b * bx, of_a * ay + of_b * by, of_a * az + of_b * bz
    out = max(math.sqrt(x * x + y * y), 1e-300)
    scale = math.atan2(out, z) / out / per_nmi
    return x * scale, y * scale, leg.t0 + (leg.t1 - leg.t0) * share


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


def stretch(curvature: float, radius_nmi: float) -> float:
    """The most by which the plane overstates a length within this radius of its centre, as a share."""
    angle2 = curvature * radius_nmi * radius_nmi
    return angle2 / 6 * (1 + angle2 / 4)


def position_error_nmi(curvature: float, near_nmi: float, far_nmi: float) -> float:
    """The most by which an aircraft is misplaced on legs that pass within `near_nmi` and end within `far_nmi`."""
    if curvature == 0:
        return 0.0
    angle2 = curvature * far_nmi * far_nmi
    # The ellipsoid's change of curvature, and the series' next term, with room to spare over what pyproj shows.
    return BOW_TOLERANCE_NMI + near_nmi * math.pow(angle2, 1.5) * (
        0.0015 + angle2 * (0.0005 + 0.005 * near_nmi / far_nmi)
    )
