"""Timed legs on the plane, and how the Earth's curve lengthens and bows them.

`curvature` is the Earth's, per square nmi, or 0 in a planar sector. The formulas are the series of a sphere's
geodesics in azimuthal equidistant coordinates.
"""

import math
from typing import NamedTuple

from sspp._jit import inlined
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
def piece_count(curvature: float, leg: Leg) -> int:
    """How many straight pieces follow the leg's geodesic to within BOW_TOLERANCE_NMI."""
    if curvature == 0:
        return 1
    length = math.sqrt((leg.x1 - leg.x0) ** 2 + (leg.y1 - leg.y0) ** 2)
    bow_nmi = curvature / 12 * abs(leg.x0 * leg.y1 - leg.y0 * leg.x1) * length
    return min(int(math.sqrt(bow_nmi / BOW_TOLERANCE_NMI)) + 1, _MOST_PIECES)


@inlined
def piece(curvature: float, leg: Leg, index: int, count: int) -> Leg:
    if count == 1:
        return leg
    x0, y0, t0 = _along(curvature, leg, index / count)
    x1, y1, t1 = _along(curvature, leg, (index + 1) / count)
    return Leg(x0, y0, t0, x1, y1, t1)


@inlined
def _along(curvature: float, leg: Leg, share: float) -> tuple[float, float, float]:
    dx, dy = leg.x1 - leg.x0, leg.y1 - leg.y0
    bow = curvature / 3 * (leg.x0 * dy - leg.y0 * dx) * share * (1 - share)
    return leg.x0 + dx * share + dy * bow, leg.y0 + dy * share - dx * bow, leg.t0 + (leg.t1 - leg.t0) * share


def curvature_at(centre: Centre) -> float:
    """The Gaussian curvature of WGS84 at a sector's centre."""
    if centre is None:
        return 0.0
    equator_nmi, eccentricity2 = 6_378_137 / 1852, 0.00669438
    return (1 - eccentricity2 * math.sin(math.radians(centre[0])) ** 2) ** 2 / (equator_nmi**2 * (1 - eccentricity2))


@inlined
def stretch(curvature: float, radius_nmi: float) -> float:
    """The most by which the plane overstates a length within this radius of its centre, as a share."""
    angle2 = curvature * radius_nmi * radius_nmi
    return angle2 / 6 * (1 + angle2 / 4)


def position_error_nmi(curvature: float, radius_nmi: float) -> float:
    """The most by which these pieces and lengths misplace an aircraft that stays within this radius."""
    if curvature == 0:
        return 0.0
    angle = math.sqrt(curvature) * radius_nmi
    # The series' next term, and the ellipsoid's change of curvature across the sector.
    return BOW_TOLERANCE_NMI + radius_nmi * (0.04 * angle**4 + 0.002 * angle**3)
