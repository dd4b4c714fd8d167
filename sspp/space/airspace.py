"""The sector and its no-fly zones as flat arrays, and legs against their exact polygons."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from sspp._jit import inlined, jitable
from sspp._pinning import Pinned
from sspp.geometry.grid import grid_of, shape_of
from sspp.geometry.legs import Leg, curvature_at, position_error_nmi
from sspp.geometry.projection import sector_radius_nmi
from sspp.geometry.segments import crossings, encloses, walls_of
from sspp.model import NoFlyZone, Sector
from sspp.model.arrays import Floats, Ints, Records
from sspp.model.limits import BOUNDARY_SLACK_NMI, MAX_LEVEL, TOLERANCE
from sspp.space.traffic import level_at, next_knot, span_between

_GRAZE_NMI = 10 * TOLERANCE
"""Zones are shrunk by this, so that a leg may touch one, and crosses a wall whenever it truly enters."""

ZONE = np.dtype(
    [(name, np.int64) for name in ("first_wall", "last_wall", "first_cell", "last_cell")]
    + [(name, np.float64) for name in ("min_level", "max_level", "west", "south", "east", "north")]
)
CLOSURE = np.dtype([("zone", np.int64), ("from_s", np.float64), ("until_s", np.float64)])
"""A zone, and a span of time in which an aircraft is at its levels."""


@dataclass(frozen=True, eq=False)
class Airspace(Pinned):
    x: Floats
    y: Floats
    boundary: Floats
    outer_walls: int
    """On the Earth, the sector's walls are followed by the same drawn in by the plane's error."""
    zones: Records
    zone_walls: Floats
    zone_cells: Ints
    curvature: float
    radius_nmi: float
    cell_nmi: float


class NoFly(NamedTuple):
    """The zones as one aircraft meets them."""

    zones: Records
    walls: Floats
    closures: Records


@lru_cache(maxsize=16)
def airspace_of(sector: Sector, zones: tuple[NoFlyZone, ...], cell_nmi: float) -> Airspace:
    grid, curvature = grid_of(sector, cell_nmi), curvature_at(sector.centre)
    radius_nmi = sector_radius_nmi(sector)
    error_nmi = position_error_nmi(curvature, radius_nmi, radius_nmi)
    outlines = [shape_of(sector).buffer(BOUNDARY_SLACK_NMI, join_style="mitre")]
    if error_nmi:
        outlines.append(shape_of(sector).buffer(BOUNDARY_SLACK_NMI - error_nmi, join_style="mitre"))
    boundary = [walls_of(outline) for outline in outlines]
    records, walls, cells = [], [np.empty((4, 0))], [np.empty(0, np.int64)]
    wall_count = cell_count = 0
    for zone in zones:
        shape = shape_of(zone).buffer(error_nmi - _GRAZE_NMI, join_style="mitre")
        walls.append(walls_of(shape))
        cells.append(np.flatnonzero(shapely.intersects_xy(shape_of(zone), grid.x, grid.y)))
        spans = (wall_count, wall_count := wall_count + walls[-1].shape[1])
        spans_of_cells = (cell_count, cell_count := cell_count + len(cells[-1]))
        min_level = -MAX_LEVEL if zone.min_level is None else zone.min_level
        max_level = 2 * MAX_LEVEL if zone.max_level is None else zone.max_level
        records.append((*spans, *spans_of_cells, min_level, max_level, *np.nan_to_num(shape.bounds)))
    return Airspace(
        x=grid.x,
        y=grid.y,
        boundary=np.ascontiguousarray(np.hstack(boundary)),
        outer_walls=boundary[0].shape[1],
        zones=np.array(records, ZONE),
        zone_walls=np.ascontiguousarray(np.hstack(walls)),
        zone_cells=np.concatenate(cells),
        curvature=curvature,
        radius_nmi=radius_nmi,
        cell_nmi=grid.cell_nmi,
    )


@jitable
def outlines_around(airspace: Airspace, x: float, y: float) -> int:
    """How many of the sector's outlines a leg must cross to reach this point from within."""
    outer, walls = airspace.outer_walls, airspace.boundary.shape[1]
    outside_inner = outer < walls and not encloses(airspace.boundary, outer, walls, x, y)
    return int(not encloses(airspace.boundary, 0, outer, x, y)) + int(outside_inner)


@jitable
def close_zones(airspace: Airspace, levels: Floats, epoch_s: float, horizon_s: float, closures: Records) -> NoFly:
    """Clip each zone to the times when the aircraft is at its levels. `closures` has room for each level leg."""
    count = 0
    for index in range(len(airspace.zones)):
        zone, t, end_s = airspace.zones[index], epoch_s, epoch_s + horizon_s
        low, high = zone["min_level"] - TOLERANCE / 2, zone["max_level"] + TOLERANCE / 2
        while t < end_s:
            knot_s = min(next_knot(levels, t), end_s)
            from_s, until_s = span_between(t, level_at(levels, t), knot_s, level_at(levels, knot_s), low, high)
            t = knot_s
            if from_s < until_s:
                last = closures[max(count - 1, 0)]
                if count == 0 or last["zone"] != index or last["until_s"] < from_s - epoch_s:
                    last = closures[count]
                    last["zone"], last["from_s"] = index, from_s - epoch_s
                    count += 1
                last["until_s"] = math.inf if until_s == end_s else until_s - epoch_s
    return NoFly(airspace.zones, airspace.zone_walls, closures[:count])


@inlined
def is_permanent(closure: np.void) -> bool:
    return bool(closure["from_s"] <= 0 and closure["until_s"] == math.inf)


@inlined
def zone_entered(no_fly: NoFly, leg: Leg) -> int:
    """A zone that the leg enters, or -1. The aircraft is taken to be outside unless a closure begins on this leg."""
    for k in range(len(no_fly.closures)):
        closure = no_fly.closures[k]
        zone = no_fly.zones[closure["zone"]]
        x0, y0, t0, x1, y1, t1 = leg
        apart = (max(x0, x1) < zone["west"]) | (min(x0, x1) > zone["east"])
        apart |= (max(y0, y1) < zone["south"]) | (min(y0, y1) > zone["north"])
        if apart or closure["from_s"] > t1 or closure["until_s"] < t0:
            continue
        if closure["from_s"] > t0 or closure["until_s"] < t1:
            vx, vy = (x1 - x0) / (t1 - t0), (y1 - y0) / (t1 - t0)
            late_s, early_s = max(closure["from_s"] - t0, 0.0), max(t1 - closure["until_s"], 0.0)
            x0, y0, x1, y1 = x0 + vx * late_s, y0 + vy * late_s, x1 - vx * early_s, y1 - vy * early_s
        first, last = zone["first_wall"], zone["last_wall"]
        if crossings(no_fly.walls, first, last, x0, y0, x1, y1) or (
            closure["from_s"] >= t0 and encloses(no_fly.walls, first, last, x0, y0)
        ):
            return int(closure["zone"])
    return -1
