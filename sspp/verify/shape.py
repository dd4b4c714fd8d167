"""The rules on a route's own shape: turns, legs, waypoints and the sector's boundary."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from sspp._compiler import inlined, kernel, spend
from sspp.model import LevelPoint, RoutePoint, Rules, Sector, Trajectory
from sspp.model.arrays import Floats
from sspp.model.limits import BOUNDARY_SLACK_NMI, TOLERANCE
from sspp.model.placing import METRES_PER_NMI, wgs84
from sspp.verify.no_fly import area_within
from sspp.verify.tracks import LON, T, Tracks, east_and_north, on_plane_at, tracks_of
from sspp.verify.vectors import Vector, cross, dot, minus, plus, row, times

_NO_TIME_S = 1e-6
"""A leg this short has no heading."""
_ROUNDING_S, _STRAIGHT_DEG = 1e-4, 1e-3
_STEP_NMI = 10.0


def largest_turns_deg(tracks: Tracks, headings_deg: Sequence[float], from_s: float) -> list[float]:
    """Of each track's turns from then on. The first counts too, unless its heading is NaN."""
    turns_deg = np.array(headings_deg, float)
    find_turns(tracks, float(from_s), turns_deg)
    return list(turns_deg.tolist())


@kernel
def find_turns(tracks: Tracks, from_s: float, degrees: Floats) -> None:
    """Replace each track's first heading by its largest turn."""
    spend(5 * len(tracks.points))
    points = tracks.points
    for track in range(len(degrees)):
        first, heading, largest = tracks.first[track], math.radians(degrees[track]), 0.0
        east, north = east_and_north(row(tracks.normals, first), points[first, LON] if tracks.is_curved else -90.0)
        behind, has_heading = plus(times(east, math.sin(heading)), times(north, math.cos(heading))), heading == heading
        for k in range(first, tracks.first[track + 1] - 1):
            if points[k + 1, T] - points[k, T] > _NO_TIME_S:
                ahead = minus(row(tracks.places, k + 1), row(tracks.places, k))
                if has_heading and points[k, T] >= from_s - _ROUNDING_S:
                    largest = max(largest, _angle_about(row(tracks.normals, k), behind, ahead))
                behind, has_heading = ahead, True
        degrees[track] = 0.0 if tracks.is_curved and math.degrees(largest) < _STRAIGHT_DEG else math.degrees(largest)


@inlined
def _angle_about(normal: Vector, a: Vector, b: Vector) -> float:
    return math.atan2(abs(dot(cross(a, b), normal)), dot(a, b) - dot(a, normal) * dot(b, normal))


def shape_breaches(
    route: Sequence[RoutePoint], heading_deg: float, rules: Rules, sector: Sector, onward: RoutePoint | None = None
) -> Iterator[str]:
    """What a detour breaks. It leaves on `heading_deg`, and after it has rejoined it goes on toward `onward`."""
    if len(route) - 2 > rules.max_waypoints:
        yield f"{len(route) - 2} waypoints, over the limit of {rules.max_waypoints}"
    shortest_nmi = min(_length_nmi(a, b) for a, b in pairwise(route))
    if len(route) > 2 and shortest_nmi < rules.min_leg_nmi - 10 * TOLERANCE:
        yield f"a leg of {shortest_nmi:.1f} nmi, under the least of {rules.min_leg_nmi:g}"
    turn_deg = largest_turns_deg(_track((*route, onward) if onward else route, sector), [heading_deg], 0.0)[0]
    if turn_deg > rules.max_turn_deg + 10 * TOLERANCE:
        yield f"a turn of {turn_deg:.0f} degrees, over the limit of {rules.max_turn_deg:g}"
    if _leaves(route, sector):
        yield "it leaves the sector on the way"


def _track(route: Sequence[RoutePoint], sector: Sector) -> Tracks:
    return tracks_of([Trajectory(tuple(route), (LevelPoint(0, 0),))], sector.centre)


def _length_nmi(a: RoutePoint, b: RoutePoint) -> float:
    if a.lat is None:
        return math.hypot(b.x - a.x, b.y - a.y)
    return float(wgs84().inv(a.lon, a.lat, b.lon, b.lat)[2] / METRES_PER_NMI)


def _leaves(route: Sequence[RoutePoint], sector: Sector) -> bool:
    """Whether a waypoint is outside the sector, or the route goes out and comes back."""
    area = area_within(sector.rings).buffer(BOUNDARY_SLACK_NMI + 1e-4, join_style="mitre")
    if not all(shapely.intersects_xy(area, point.x, point.y) for point in route[1:-1]):
        return True
    track, path = _track(route, sector), [(route[0].x, route[0].y)]
    for k, (a, b) in enumerate(pairwise(track.points[:, :3].tolist())):
        steps = math.ceil(math.dist(a[1:], b[1:]) / _STEP_NMI) if sector.centre else 1
        times_s = np.linspace(a[T], b[T], steps + 1)[1:]
        path += [on_plane_at(track, k, *(sector.centre or (0.0, 0.0)), t) for t in times_s]
    crossings = sum(
        len(shapely.get_parts(crossing))
        for crossing in shapely.intersection(shapely.linestrings(list(pairwise(path))), area.boundary)
        if not crossing.is_empty
    )
    return crossings > sum(not shapely.intersects_xy(area, end.x, end.y) for end in (route[0], route[-1]))
