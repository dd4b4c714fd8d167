"""When each track first enters each no-fly zone."""

import math
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sspp._compiler import inlined, jitable, kernel, spend
from sspp.model import NoFlyZone, Ring, Scenario
from sspp.model.arrays import Floats, Records
from sspp.model.levels import separating
from sspp.model.limits import TOLERANCE
from sspp.verify.tracks import T, Tracks, X, Y, level_from, on_plane_at, while_within

_DEPTH_NMI = 1e-5
"""A track that goes no deeper only touches the zone."""
_STEP_NMI, _MOST_BOW = 10.0, 0.02
"""On the plane a geodesic is followed in steps. It strays from its chord by less than this share of its length."""

ZONE = np.dtype(
    [(name, np.int64) for name in ("first_edge", "last_edge")]
    + [
        (name, np.float64)
        for name in ("west", "south", "east", "north", "low", "high", "from_s", "until_s", "vx", "vy")
    ]
)
ZONE_ENTRY = np.dtype([("t", np.float64), ("track", np.int64), ("zone", np.int64)])
Entries = list[tuple[float, int, int]]
"""(time, track, zone), in order of time."""


class _Zones(NamedTuple):
    zones: Records
    edges: Floats
    centre_lat: float
    centre_lon: float


def no_fly_entries(tracks: Tracks, scenario: Scenario, from_s: float) -> Entries:
    if not scenario.zones:
        return []
    zones, found = _zones_of(scenario.zones, scenario.sector.centre), np.empty(32, ZONE_ENTRY)
    while (count := find_entries(tracks, zones, float(from_s), found)) > len(found):
        found = np.empty(count, ZONE_ENTRY)
    return sorted(found[:count].tolist()) if count else []


def area_within(rings: tuple[Ring, ...]) -> BaseGeometry:
    outlines = (shapely.Polygon([(point.x, point.y) for point in ring]) for ring in rings)
    filled = (shapely.make_valid(outline, method="structure", keep_collapsed=False) for outline in outlines)
    return reduce(shapely.symmetric_difference, filled)


@lru_cache(maxsize=16)
def _zones_of(zones: tuple[NoFlyZone, ...], centre: tuple[float, float] | None) -> _Zones:
    edges, rows, count = [np.empty((0, 4))], [], 0
    for zone in zones:
        core = area_within(zone.rings).buffer(-_DEPTH_NMI, join_style="mitre")
        outlines = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(core))]
        edges += [np.hstack([outline[:-1], outline[1:]]) for outline in outlines]
        span = count, (count := count + sum(len(outline) - 1 for outline in outlines))
        low = -1e9 if zone.min_level is None else separating(zone.min_level) - TOLERANCE / 4
        high = 1e9 if zone.max_level is None else separating(zone.max_level) + TOLERANCE / 4
        until_s = math.inf if zone.until_s is None else zone.until_s
        rows.append((*span, *core.bounds, low, high, zone.from_s, until_s, *zone.velocity(centre)))
    return _Zones(np.array(rows, ZONE), np.vstack(edges), *(centre or (0.0, 0.0)))


@kernel
def find_entries(tracks: Tracks, zones: _Zones, from_s: float, found: Records) -> int:
    """Fills `found` as far as it has room, and returns how many entries there are."""
    count = 0
    for track in range(len(tracks.first) - 1):
        for zone in range(len(zones.zones)):
            spend(tracks.first[track + 1] - tracks.first[track])
            for k in range(tracks.first[track], tracks.first[track + 1] - 1):
                first_s = max(tracks.points[k, T], from_s, zones.zones[zone]["from_s"])
                last_s = min(tracks.points[k + 1, T], zones.zones[zone]["until_s"])
                if first_s >= last_s or _passes_by(tracks.points, k, zones.zones[zone]):
                    continue
                t = _entry_s(tracks, track, k, zones, zone, first_s, last_s)
                if t < math.inf:
                    if count < len(found):
                        found[count]["t"], found[count]["track"], found[count]["zone"] = t, track, zone
                    count += 1
                    break
    return count


@inlined
def _in_frame(zone: np.void, t: float, x: float, y: float) -> tuple[float, float]:
    """Against the zone where it began."""
    return x - zone["vx"] * (t - zone["from_s"]), y - zone["vy"] * (t - zone["from_s"])


@inlined
def _passes_by(points: Floats, k: int, zone: np.void) -> bool:
    x0, y0 = _in_frame(zone, points[k, T], points[k, X], points[k, Y])
    x1, y1 = _in_frame(zone, points[k + 1, T], points[k + 1, X], points[k + 1, Y])
    beside_nmi = max(zone["west"] - max(x0, x1), min(x0, x1) - zone["east"])
    beyond_nmi = max(zone["south"] - max(y0, y1), min(y0, y1) - zone["north"])
    return bool(max(beside_nmi, beyond_nmi) > _MOST_BOW * _about_nmi(points, k))


@inlined
def _about_nmi(points: Floats, k: int) -> float:
    return float(abs(points[k + 1, X] - points[k, X]) + abs(points[k + 1, Y] - points[k, Y]))


@jitable
def _entry_s(tracks: Tracks, track: int, k: int, zones: _Zones, number: int, t: float, end_s: float) -> float:
    """On the leg from point `k`."""
    zone, duration_s = zones.zones[number], tracks.points[k + 1, T] - tracks.points[k, T]
    edges = zones.edges[zone["first_edge"] : zone["last_edge"]]
    step_s = max(duration_s * _STEP_NMI / max(_about_nmi(tracks.points, k), _STEP_NMI), 1e-3)
    while t < end_s:
        spend(10 + len(edges))
        level, rate, steady_s = level_from(tracks, track, t)
        steady_s = min(steady_s, end_s, t + step_s if tracks.is_curved else math.inf)
        first_s, last_s = while_within(level, rate, zone["low"], zone["high"], steady_s - t)
        if t + first_s < t + last_s:
            x0, y0 = _in_frame(
                zone, t + first_s, *on_plane_at(tracks, k, zones.centre_lat, zones.centre_lon, t + first_s)
            )
            x1, y1 = _in_frame(
                zone, t + last_s, *on_plane_at(tracks, k, zones.centre_lat, zones.centre_lon, t + last_s)
            )
            # One that keeps pace with a zone has no direction in its frame, and any will do.
            share = _time_to_enter(edges, x0, y0, x1 - x0 if x1 != x0 or y1 != y0 else 1e-12, y1 - y0)
            if share < 1:
                return t + first_s + share * (last_s - first_s)
        t = steady_s
    return math.inf


@inlined
def _time_to_enter(edges: Floats, x: float, y: float, vx: float, vy: float) -> float:
    """0 if the ray ahead crosses the outline an odd number of times, else the time to its first crossing."""
    crossings, first_s = 0, math.inf
    for k in range(len(edges)):
        ax, ay, bx, by = edges[k, 0] - x, edges[k, 1] - y, edges[k, 2] - x, edges[k, 3] - y
        side_a, side_b = vx * ay - vy * ax, vx * by - vy * bx
        if (side_a > 0) != (side_b > 0):
            share = side_a / (side_a - side_b)
            t = ((ax + (bx - ax) * share) * vx + (ay + (by - ay) * share) * vy) / (vx * vx + vy * vy)
            if t > 0:
                crossings, first_s = crossings + 1, min(first_s, t)
    return 0.0 if crossings % 2 else first_s
