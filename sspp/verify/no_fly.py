"""When each track first enters each no-fly zone."""

import math
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sspp._jit import inlined, kernel
from sspp._pinning import Pinned
from sspp.model import NoFlyZone, Ring, Scenario
from sspp.model.arrays import Floats, Ints, Records
from sspp.model.limits import TOLERANCE
from sspp.verify.tracks import Tracks, level_from, projected, while_within

_DEPTH_NMI = 1e-5
"""A track that goes no deeper only touches the zone."""


ZONE_ENTRY = np.dtype([("t", np.float64), ("track", np.int64), ("zone", np.int64)])
Entries = list[tuple[float, int, int]]
"""(time, track, zone), in order of time."""


@dataclass(frozen=True, eq=False)
class Zones(Pinned):
    edges: Floats
    first_edge: Ints
    bounds: Floats
    """Rows of west, south, east, north, the lowest level and the highest."""


def no_fly_entries(tracks: Tracks, scenario: Scenario, from_s: float) -> Entries:
    tracks, arrays = projected(tracks, scenario.sector.centre), zones_of(scenario.zones)
    found = np.empty(16, ZONE_ENTRY)
    while (count := _find_entries(tracks, arrays, float(from_s), found)) > len(found):
        found = np.empty(count, ZONE_ENTRY)
    return sorted(found[:count].tolist())


def area_within(rings: tuple[Ring, ...]) -> BaseGeometry:
    outlines = (shapely.Polygon([(point.x, point.y) for point in ring]) for ring in rings)
    filled = (shapely.make_valid(outline, method="structure", keep_collapsed=False) for outline in outlines)
    return reduce(shapely.symmetric_difference, filled)


@lru_cache(maxsize=16)
def zones_of(zones: tuple[NoFlyZone, ...]) -> Zones:
    edges, first_edge, bounds = [np.empty((0, 4))], [0], []
    for zone in zones:
        core = area_within(zone.rings).buffer(-_DEPTH_NMI, join_style="mitre")
        outlines = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(core))]
        edges += [np.hstack([outline[:-1], outline[1:]]) for outline in outlines]
        first_edge.append(first_edge[-1] + sum(len(outline) - 1 for outline in outlines))
        low = -1e9 if zone.min_level is None else zone.min_level
        bounds.append((*core.bounds, low, 1e9 if zone.max_level is None else zone.max_level))
    return Zones(np.vstack(edges), np.array(first_edge), np.array(bounds, float).reshape(-1, 6))


@inlined
def find_entries(tracks: Tracks, zones: Zones, from_s: float, found: Records) -> int:
    """For tracks on the plane. Fills `found` as far as it has room, and returns how many entries there are."""
    count = 0
    for track in range(len(tracks.first) - 1):
        for zone in range(len(zones.bounds)):
            t = _entry_s(tracks, track, zones, zone, from_s)
            if t < math.inf:
                if count < len(found):
                    found[count]["t"], found[count]["track"], found[count]["zone"] = t, track, zone
                count += 1
    return count


_find_entries = kernel(find_entries)


@inlined
def _entry_s(tracks: Tracks, track: int, zones: Zones, zone: int, from_s: float) -> float:
    rows, box = tracks.points, zones.bounds[zone]
    edges = zones.edges[zones.first_edge[zone] : zones.first_edge[zone + 1]]
    for i in range(tracks.first[track], tracks.first[track + 1] - 1):
        t0, x0, y0, t1, x1, y1 = rows[i, 0], rows[i, 1], rows[i, 2], rows[i + 1, 0], rows[i + 1, 1], rows[i + 1, 2]
        if max(x0, x1) < box[0] or max(y0, y1) < box[1] or min(x0, x1) > box[2] or min(y0, y1) > box[3]:
            continue
        t = max(t0, from_s)
        while t < t1:
            level, rate, steady_s = level_from(tracks, track, t)
            steady_s, vx, vy = min(steady_s, t1), (x1 - x0) / (t1 - t0), (y1 - y0) / (t1 - t0)
            first_s, last_s = while_within(level, rate, box[4] - TOLERANCE / 4, box[5] + TOLERANCE / 4, steady_s - t)
            if first_s < last_s:
                inside_s = first_s + _time_to_enter(
                    edges, x0 + vx * (t + first_s - t0), y0 + vy * (t + first_s - t0), vx, vy
                )
                if inside_s < last_s:
                    return t + inside_s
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
