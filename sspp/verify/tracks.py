"""Trajectories as curves in space: on a plane, on WGS84 or on a sphere.

Each point has a place and the surface's normal there. A leg is the cubic between two places that bends with their
normals. Up to LONGEST_LEG_NMI it is within 0.002 nmi of the geodesic, and on a plane it is straight.
"""

import math
import struct
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sspp._compiler import inlined, jitable, kernel
from sspp.model import RoutePoint, Trajectory
from sspp.model.arrays import Floats, Ints, in_order_of
from sspp.model.levels import separating_knots
from sspp.model.placing import METRES_PER_NMI, wgs84
from sspp.verify.vectors import Vector, cross, dot, length, minus, plus, row, times

LONGEST_LEG_NMI = 250.0
_EQUATOR_NMI, _ECCENTRICITY2 = 6_378_137 / METRES_PER_NMI, 0.006_694_379_990_14
T, X, Y, LAT, LON = range(5)
"""The columns of `Tracks.points`."""
_ROW = struct.Struct("5d").pack


class Tracks(NamedTuple):
    """Track `i` is `points[first[i]:first[i + 1]]`, and its levels are cut from `levels` likewise."""

    points: Floats
    places: Floats
    normals: Floats
    velocities: Floats
    """In space, for each point. A velocity is along the chord to the next point."""
    first: Ints
    levels: Floats
    """Rows of time and separating level."""
    first_level: Ints
    by_start: Ints
    is_curved: bool


def tracks_of(trajectories: Sequence[Trajectory], centre: tuple[float, float] | None) -> Tracks:
    rows, knots, first, first_level, starts_s = [], [], [0], [0], []
    for trajectory in trajectories:
        for point in trajectory.route:
            rows.append(_ROW(point.t, point.x, point.y, point.lat or 0.0, point.lon or 0.0))
        knots += separating_knots(trajectory.levels)
        first.append(len(rows))
        first_level.append(len(knots) // 2)
        starts_s.append(trajectory.route[0].t)
    points, levels = np.ndarray((len(rows), 5), float, bytearray().join(rows)), np.array(knots, float).reshape(-1, 2)
    vectors = np.empty((len(rows), 3)), np.empty((len(rows), 3)), np.empty((len(rows), 3))
    by_start = in_order_of(starts_s)
    tracks = Tracks(points, *vectors, np.array(first), levels, np.array(first_level), by_start, centre is not None)
    if centre is None:
        lift_from_plane(tracks, 0.0)
    elif lift_from_earth(tracks) > LONGEST_LEG_NMI:
        return tracks_of([Trajectory(_in_short_legs(one.route, centre), one.levels) for one in trajectories], centre)
    return tracks


def tracks_on_sphere(points: Floats, first: Ints, like: Tracks, curvature: float) -> Tracks:
    """Other paths at the same levels, from rows that begin with t, x and y on an azimuthal equidistant plane."""
    vectors = np.empty((len(points), 3)), np.empty((len(points), 3)), np.empty((len(points), 3))
    tracks = Tracks(points, *vectors, first, like.levels, like.first_level, like.by_start, curvature > 0)
    lift_from_plane(tracks, curvature)
    return tracks


def _in_short_legs(route: Sequence[RoutePoint], centre: tuple[float, float]) -> tuple[RoutePoint, ...]:
    points = [route[0]]
    for a, b in pairwise(route):
        azimuth_deg, _, metres = wgs84().inv(a.lon, a.lat, b.lon, b.lat)
        parts = math.ceil(metres / METRES_PER_NMI / LONGEST_LEG_NMI)
        for part in range(1, parts):
            lon, lat, _ = wgs84().fwd(a.lon, a.lat, azimuth_deg, metres * part / parts)
            bearing_deg, _, range_m = wgs84().inv(centre[1], centre[0], lon, lat)
            x, y = (range_m / METRES_PER_NMI * along(math.radians(bearing_deg)) for along in (math.sin, math.cos))
            points.append(RoutePoint(a.t + (b.t - a.t) * part / parts, x, y, a.speed_kt, lat, lon))
        points.append(b)
    return tuple(points)


@kernel
def lift_from_earth(tracks: Tracks) -> float:
    """Fill the places, normals and velocities. Returns the longest chord of any leg."""
    longest_nmi = 0.0
    for track in range(len(tracks.first) - 1):
        for k in range(tracks.first[track], tracks.first[track + 1]):
            place, normal = on_wgs84(tracks.points[k, LAT], tracks.points[k, LON])
            _put(tracks, k, place, normal)
            if k > tracks.first[track]:
                longest_nmi = max(longest_nmi, length(minus(place, row(tracks.places, k - 1))))
    return longest_nmi


@kernel
def lift_from_plane(tracks: Tracks, curvature: float) -> None:
    """Onto a sphere that touches the plane at its origin. With no curvature it is the plane."""
    per_nmi = math.sqrt(curvature)
    for k in range(len(tracks.points)):
        x, y = tracks.points[k, X], tracks.points[k, Y]
        angle = math.sqrt(x * x + y * y) * per_nmi
        shrink, drop_nmi = (math.sin(angle) / angle, (1 - math.cos(angle)) / per_nmi) if angle > 0 else (1.0, 0.0)
        normal = x * shrink * per_nmi, y * shrink * per_nmi, math.cos(angle)
        _put(tracks, k, (x * shrink, y * shrink, -drop_nmi), normal)


@inlined
def on_wgs84(lat_deg: float, lon_deg: float) -> tuple[Vector, Vector]:
    """(the place, the normal)."""
    lat, lon = math.radians(lat_deg), math.radians(lon_deg)
    nx, ny, nz = math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)
    normal_nmi = _EQUATOR_NMI / math.sqrt(1 - _ECCENTRICITY2 * nz * nz)
    return (normal_nmi * nx, normal_nmi * ny, normal_nmi * (1 - _ECCENTRICITY2) * nz), (nx, ny, nz)


@inlined
def east_and_north(normal: Vector, lon_deg: float) -> tuple[Vector, Vector]:
    east = -math.sin(math.radians(lon_deg)), math.cos(math.radians(lon_deg)), 0.0
    return east, cross(normal, east)


@inlined
def _put(tracks: Tracks, k: int, place: Vector, normal: Vector) -> None:
    last = max(k - 1, 0)
    per_s = 1 / max(tracks.points[k, T] - tracks.points[last, T], 1e-12)
    for axis in range(3):
        tracks.places[k, axis], tracks.normals[k, axis] = place[axis], normal[axis]
        tracks.velocities[last, axis] = (place[axis] - tracks.places[last, axis]) * per_s


class Curve(NamedTuple):
    """A leg, flown from `t0` for `duration_s`. The bends are its normals, times its length and its angle over 6."""

    t0: float
    duration_s: float
    start: Vector
    chord: Vector
    start_bend: Vector
    end_bend: Vector


@inlined
def curve_of(tracks: Tracks, k: int) -> Curve:
    start, start_normal, end_normal = row(tracks.places, k), row(tracks.normals, k), row(tracks.normals, k + 1)
    chord, t0 = minus(row(tracks.places, k + 1), start), tracks.points[k, T]
    bend_nmi = dot(chord, minus(end_normal, start_normal)) / 6
    duration_s = max(tracks.points[k + 1, T] - t0, 1e-12)
    return Curve(t0, duration_s, start, chord, times(start_normal, bend_nmi), times(end_normal, bend_nmi))


@inlined
def on_chord(tracks: Tracks, k: int, t: float) -> Vector:
    return plus(row(tracks.places, k), times(row(tracks.velocities, k), t - tracks.points[k, T]))


@inlined
def place_at(curve: Curve, t: float) -> Vector:
    done = (t - curve.t0) / curve.duration_s
    left = 1 - done
    bend = plus(times(curve.start_bend, left * (1 - left * left)), times(curve.end_bend, done * (1 - done * done)))
    return plus(plus(curve.start, times(curve.chord, done)), bend)


@jitable
def on_plane_at(tracks: Tracks, k: int, centre_lat: float, centre_lon: float, t: float) -> tuple[float, float]:
    """x and y on the leg from point `k`: its chord on the plane, and the bow that a sphere's projection gives it."""
    curve, points = curve_of(tracks, k), tracks.points
    done = (t - curve.t0) / curve.duration_s
    x, y = (
        points[k, X] + (points[k + 1, X] - points[k, X]) * done,
        points[k, Y] + (points[k + 1, Y] - points[k, Y]) * done,
    )
    if tracks.is_curved:
        origin, up = on_wgs84(centre_lat, centre_lon)
        east, north = east_and_north(up, centre_lon)
        for place, weight in ((place_at(curve, t), 1.0), (curve.start, done - 1), (row(tracks.places, k + 1), -done)):
            out = minus(place, origin)
            slope = math.atan2(-dot(out, up), math.sqrt(dot(out, east) ** 2 + dot(out, north) ** 2))
            scale = weight * (2 * slope / math.sin(2 * slope) if slope > 1e-9 else 1.0)
            x, y = x + dot(out, east) * scale, y + dot(out, north) * scale
    return x, y


@inlined
def level_from(tracks: Tracks, track: int, t: float) -> tuple[float, float, float]:
    """(the level at `t`, its rate a second, when that rate ends)."""
    levels, first, last = tracks.levels, tracks.first_level[track], tracks.first_level[track + 1] - 1
    if first < last and t < levels[first, 0]:
        return levels[first, 1], 0.0, levels[first, 0]
    for k in range(first, last):
        if t < levels[k + 1, 0]:
            rate = (levels[k + 1, 1] - levels[k, 1]) / (levels[k + 1, 0] - levels[k, 0])
            return levels[k, 1] + rate * (t - levels[k, 0]), rate, levels[k + 1, 0]
    return levels[last, 1], 0.0, math.inf


@inlined
def while_within(value: float, rate: float, low: float, high: float, duration_s: float) -> tuple[float, float]:
    """The part of the next `duration_s` in which a steadily changing value lies from `low` to `high`."""
    if rate == 0:
        return 0.0, (duration_s if low <= value <= high else -1.0)
    one, other = (low - value) / rate, (high - value) / rate
    return max(min(one, other), 0.0), min(max(one, other), duration_s)
