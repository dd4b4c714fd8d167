"""The rules on a route's own shape: turns, legs, waypoints and the sector's boundary."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely

from sspp._jit import inlined
from sspp.model import LevelPoint, RoutePoint, Rules, Sector, Trajectory
from sspp.model.limits import BOUNDARY_SLACK_NMI, TOLERANCE
from sspp.verify.no_fly import area_within
from sspp.verify.tracks import METRES, Tracks, earth, projected, tracks_of

_NO_TIME_S = 1e-6
"""A leg this short has no heading."""


def largest_turn_deg(route: Sequence[RoutePoint], heading_deg: float) -> float:
    """The first turn, from `heading_deg`, counts too."""
    largest_deg = 0.0
    for a, b in pairwise(route):
        if b.t - a.t > _NO_TIME_S:
            leaving_deg, arriving_deg, _ = _leg(a, b)
            largest_deg = max(largest_deg, abs((leaving_deg - heading_deg + 180) % 360 - 180))
            heading_deg = arriving_deg
    return largest_deg


@inlined
def largest_turn_on_plane_deg(tracks: Tracks, track: int, ux: float, uy: float) -> float:
    """The same for kernels, from the heading (ux, uy)."""
    points, largest = tracks.points, 0.0
    for k in range(tracks.first[track], tracks.first[track + 1] - 1):
        if points[k + 1, 0] - points[k, 0] > _NO_TIME_S:
            dx, dy = points[k + 1, 1] - points[k, 1], points[k + 1, 2] - points[k, 2]
            largest = max(largest, math.atan2(abs(ux * dy - uy * dx), ux * dx + uy * dy))
            ux, uy = dx, dy
    return math.degrees(largest)


def shape_breaches(route: Sequence[RoutePoint], heading_deg: float, rules: Rules, sector: Sector) -> Iterator[str]:
    """What a reroute breaks. It runs from the aircraft's present place, on `heading_deg`."""
    if len(route) - 2 > rules.max_waypoints:
        yield f"{len(route) - 2} waypoints, over the limit of {rules.max_waypoints}"
    shortest_nmi = min(_leg(a, b)[2] for a, b in pairwise(route))
    if len(route) > 2 and shortest_nmi < rules.min_leg_nmi - 10 * TOLERANCE:
        yield f"a leg of {shortest_nmi:.1f} nmi, under the least of {rules.min_leg_nmi:g}"
    turn_deg = largest_turn_deg(route, heading_deg)
    if turn_deg > rules.max_turn_deg + 10 * TOLERANCE:
        yield f"a turn of {turn_deg:.0f} degrees, over the limit of {rules.max_turn_deg:g}"
    if _leaves(route, sector):
        yield "it leaves the sector on the way"


def _leg(a: RoutePoint, b: RoutePoint) -> tuple[float, float, float]:
    """(the heading at its start, the heading at its end, nmi)."""
    if a.lat is None:
        heading_deg = math.degrees(math.atan2(b.x - a.x, b.y - a.y))
        return heading_deg, heading_deg, math.hypot(b.x - a.x, b.y - a.y)
    leaving_deg, back_deg, metres = earth().inv(a.lon, a.lat, b.lon, b.lat)
    return leaving_deg, back_deg + 180, metres / METRES


def _leaves(route: Sequence[RoutePoint], sector: Sector) -> bool:
    """Whether a waypoint is outside the sector, or the route goes out and comes back."""
    area = area_within(sector.rings).buffer(BOUNDARY_SLACK_NMI + 1e-4, join_style="mitre")
    if not all(shapely.intersects_xy(area, point.x, point.y) for point in route[1:-1]):
        return True
    track = tracks_of([Trajectory(tuple(route), (LevelPoint(0, 0),))], sector.centre)
    path = projected(track, sector.centre).points[:, 1:3]
    crossings = sum(
        len(shapely.get_parts(crossing))
        for crossing in shapely.intersection(shapely.linestrings(list(pairwise(path))), area.boundary)
        if not crossing.is_empty
    )
    return crossings > sum(not shapely.intersects_xy(area, end.x, end.y) for end in (route[0], route[-1]))
