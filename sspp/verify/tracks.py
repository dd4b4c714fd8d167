"""Trajectories as straight pieces in space: on the plane, or in short chords about the Earth's centre."""

import struct
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sspp._jit import inlined
from sspp.model import Trajectory
from sspp.model.arrays import Floats, Ints

if TYPE_CHECKING:
    from pyproj import Geod

_pack2, _pack4 = struct.Struct("2d").pack, struct.Struct("4d").pack
METRES = 1852.0
_CHORD_NMI = 10.0
"""A chord this long sags 0.004 nmi below the surface, which hardly changes a distance along it."""


class Tracks(NamedTuple):
    """Track `i` is `points[first[i]:first[i + 1]]`, and its levels are cut from `levels` likewise."""

    points: Floats
    """Rows of t and then `axes` Cartesian coordinates in nmi."""
    first: Ints
    first_level: Ints
    by_start: Ints
    """Every track. The sweep sorts it, which is quick if it is nearly in order."""
    levels: Floats
    axes: int


def tracks_of(trajectories: Sequence[Trajectory], centre: tuple[float, float] | None) -> Tracks:
    points, levels, first, first_level = bytearray(), bytearray(), [0], [0]
    for trajectory in trajectories:
        for point in trajectory.route:
            east, north = (point.x, point.y) if centre is None else (point.lon, point.lat)
            points += _pack4(point.t, east, north, 0.0)
        for knot in trajectory.levels:
            levels += _pack2(knot.t, knot.level)
        first.append(len(points) >> 5)
        first_level.append(len(levels) >> 4)
    rows: Floats = np.ndarray((first[-1], 4), float, points)
    knots: Floats = np.ndarray((first_level[-1], 2), float, levels)
    starts_s = [trajectory.route[0].t for trajectory in trajectories]
    by_start = sorted(range(len(starts_s)), key=starts_s.__getitem__)
    tracks = Tracks(rows, np.array(first), np.array(first_level), np.array(by_start, np.int64), knots, 2)
    return tracks if centre is None else _along_geodesics(tracks)


def tracks_on_plane(rows: Floats, first: Ints, like: Tracks, centre: tuple[float, float] | None) -> Tracks:
    """Other paths for the same aircraft at the same levels, from rows that begin with t, x and y."""
    tracks = Tracks(rows, first, like.first_level, like.by_start, like.levels, 2)
    if centre is not None:
        x, y, ones = rows[:, 1], rows[:, 2], np.ones(len(rows))
        azimuth_deg, metres = np.degrees(np.arctan2(x, y)), np.hypot(x, y) * METRES
        rows[:, 1], rows[:, 2], _ = earth().fwd(centre[1] * ones, centre[0] * ones, azimuth_deg, metres)
        tracks = _along_geodesics(tracks)
    return tracks


def projected(tracks: Tracks, centre: tuple[float, float] | None) -> Tracks:
    """On the sector's plane, where the edges of zones are straight."""
    if centre is None or not len(tracks.points):
        return tracks
    t, x, y, z = tracks.points.T
    lon, lat = np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, (1 - earth().es) * np.hypot(x, y)))
    azimuth_deg, _, metres = earth().inv(np.full(len(t), centre[1]), np.full(len(t), centre[0]), lon, lat)
    azimuth, range_nmi = np.radians(azimuth_deg), metres / METRES
    rows = np.column_stack([t, range_nmi * np.sin(azimuth), range_nmi * np.cos(azimuth)])
    return tracks._replace(points=rows, axes=2)


@cache
def earth() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")


def _along_geodesics(tracks: Tracks) -> Tracks:
    """From rows of t, longitude and latitude."""
    if not len(tracks.points):
        return tracks
    t, lon, lat, _ = tracks.points.T
    following = np.arange(1, len(t) + 1)
    following[tracks.first[1:] - 1] -= 1
    azimuth_deg, _, metres = earth().inv(lon, lat, lon[following], lat[following])
    chords = np.maximum(np.ceil(metres / METRES / _CHORD_NMI), 1).astype(np.int64)
    starts = np.concatenate([[0], np.cumsum(chords)])
    leg = np.repeat(np.arange(len(t)), chords)
    share = (np.arange(len(leg)) - starts[leg]) / chords[leg]
    lon, lat, _ = earth().fwd(lon[leg], lat[leg], azimuth_deg[leg], metres[leg] * share)
    t = t[leg] + (t[following] - t)[leg] * share

    lon, lat = np.radians(lon), np.radians(lat)
    normal_nmi = earth().a / METRES / np.sqrt(1 - earth().es * np.sin(lat) ** 2)
    out_nmi, up_nmi = normal_nmi * np.cos(lat), normal_nmi * (1 - earth().es) * np.sin(lat)
    points = np.column_stack([t, out_nmi * np.cos(lon), out_nmi * np.sin(lon), up_nmi])
    return Tracks(points, starts[tracks.first], tracks.first_level, tracks.by_start, tracks.levels, 3)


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
    return levels[last, 1], 0.0, np.inf


@inlined
def while_within(value: float, rate: float, low: float, high: float, duration_s: float) -> tuple[float, float]:
    """The part of the next `duration_s` in which a steadily changing value lies from `low` to `high`."""
    if rate == 0:
        return 0.0, (duration_s if low <= value <= high else -1.0)
    one, other = (low - value) / rate, (high - value) / rate
    return max(min(one, other), 0.0), min(max(one, other), duration_s)
