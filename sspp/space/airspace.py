"""The sector and its no-fly zones as flat arrays, and legs against their exact polygons."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from sspp._compiler import inlined, jitable, spend
from sspp.geometry.grid import grid_of, shape_of
from sspp.geometry.legs import Leg, curvature_at, position_error_nmi
from sspp.geometry.projection import sector_radius_nmi
from sspp.geometry.segments import crossings, encloses, walls_of
from sspp.model import NoFlyZone, Sector
from sspp.model.arrays import Floats, Ints, Records
from sspp.model.levels import separating
from sspp.model.limits import BOUNDARY_SLACK_NMI, TOLERANCE
from sspp.space.problem import NOBODY, NoRoomError
from sspp.space.traffic import level_at, next_knot, span_between

_GRAZE_NMI = 10 * TOLERANCE
"""Zones are shrunk by this, so that a leg may touch one, and crosses a wall whenever it truly enters."""

ZONE = np.dtype(
    [(name, np.int64) for name in ("number", "first_wall", "last_wall", "first_cell", "last_cell", "refusals")]
    + [(name, np.float64) for name in ("low", "high", "west", "south", "east", "north", "vx", "vy")]
    + [(name, np.float64) for name in ("drawn_s", "from_s", "until_s")]
)
"""Its walls are where it is at `drawn_s`. A *closure* is a zone, for a span in which an aircraft is at its levels."""


class Airspace(NamedTuple):
    x: Floats
    y: Floats
    """Of each cell."""
    boundary: Floats
    outer_walls: int
    """On the Earth, the sector's walls are followed by the same drawn in by the plane's error."""
    zones: Records
    zone_walls: Floats
    zone_cells: Ints
    radius_nmi: float


@lru_cache(maxsize=16)
def airspace_of(sector: Sector, zones: tuple[NoFlyZone, ...], cell_nmi: float) -> Airspace:
    grid, radius_nmi = grid_of(sector, cell_nmi), sector_radius_nmi(sector)
    error_nmi = position_error_nmi(curvature_at(sector.centre), radius_nmi, radius_nmi)
    slacks_nmi = [BOUNDARY_SLACK_NMI, BOUNDARY_SLACK_NMI - error_nmi] if error_nmi else [BOUNDARY_SLACK_NMI]
    boundary = [walls_of(shape_of(sector).buffer(slack_nmi, join_style="mitre")) for slack_nmi in slacks_nmi]
    rows, walls, cells = [], [np.empty((0, 4))], [np.empty(0, np.int64)]
    wall_count = cell_count = 0
    for number, zone in enumerate(zones):
        shape = shape_of(zone).buffer(error_nmi - _GRAZE_NMI, join_style="mitre")
        walls.append(walls_of(shape))
        cells.append(np.flatnonzero(shapely.intersects_xy(shape_of(zone), grid.x, grid.y)))
        wall_span = wall_count, (wall_count := wall_count + len(walls[-1]))
        cell_span = cell_count, (cell_count := cell_count + len(cells[-1]))
        low = -math.inf if zone.min_level is None else separating(zone.min_level) - TOLERANCE / 2
        high = math.inf if zone.max_level is None else separating(zone.max_level) + TOLERANCE / 2
        times_s = zone.from_s, zone.from_s, math.inf if zone.until_s is None else zone.until_s
        place = *np.nan_to_num(shape.bounds), *zone.velocity(sector.centre)
        rows.append((number, *wall_span, *cell_span, 0, low, high, *place, *times_s))
    no_fly = np.array(rows, ZONE), np.vstack(walls), np.concatenate(cells)
    return Airspace(grid.x, grid.y, np.vstack(boundary), len(boundary[0]), *no_fly, radius_nmi)


@jitable
def outlines_around(boundary: Floats, outer_walls: int, x: float, y: float) -> int:
    """How many of the sector's outlines a leg must cross to reach this point from within."""
    outside_inner = outer_walls < len(boundary) and not encloses(boundary[outer_walls:], x, y)
    return int(not encloses(boundary[:outer_walls], x, y)) + int(outside_inner)


@jitable
def close_zones(zones: Records, levels: Floats, epoch_s: float, horizon_s: float, closures: Records) -> int:
    """Clip each zone to the times when it is active and the aircraft is at its levels. Returns how many closures."""
    spend(len(zones))
    count = 0
    for zone in zones:
        t, end_s = max(epoch_s, zone["from_s"]), min(horizon_s, zone["until_s"])
        while t < end_s:
            knot_s = min(next_knot(levels, t), end_s)
            span = span_between(t, level_at(levels, t), knot_s, level_at(levels, knot_s), zone["low"], zone["high"])
            t, from_s = knot_s, span[0] - epoch_s
            if span[0] >= span[1]:
                continue
            if count == 0 or closures[count - 1]["number"] != zone["number"] or closures[count - 1]["until_s"] < from_s:
                if count == len(closures):
                    raise NoRoomError("closures")
                closures[count] = zone
                closures[count]["drawn_s"], closures[count]["from_s"] = zone["drawn_s"] - epoch_s, from_s
                count += 1
            closures[count - 1]["until_s"] = math.inf if span[1] == horizon_s else span[1] - epoch_s
    return count


@inlined
def is_permanent(closure: np.void) -> bool:
    return bool(closure["from_s"] <= 0 and closure["until_s"] == math.inf and closure["vx"] == 0 == closure["vy"])


@inlined
def closure_entered(closures: Records, walls: Floats, leg: Leg) -> int:
    """A closure that the leg enters, or NOBODY. The aircraft is taken to be outside unless one begins on this leg."""
    for k in range(len(closures)):
        zone = closures[k]
        if zone["from_s"] > leg.t1 or zone["until_s"] < leg.t0:
            continue
        x0, y0 = _in_frame(zone, leg, max(leg.t0, zone["from_s"]))
        x1, y1 = _in_frame(zone, leg, min(leg.t1, zone["until_s"]))
        if max(x0, x1) < zone["west"] or min(x0, x1) > zone["east"]:
            continue
        if max(y0, y1) < zone["south"] or min(y0, y1) > zone["north"]:
            continue
        outline = walls[zone["first_wall"] : zone["last_wall"]]
        if crossings(outline, x0, y0, x1, y1) or (zone["from_s"] >= leg.t0 and encloses(outline, x0, y0)):
            return k
    return NOBODY


@inlined
def _in_frame(zone: np.void, leg: Leg, t: float) -> tuple[float, float]:
    """Where the aircraft is, against the zone as it is drawn. In that frame its leg is still straight."""
    x, y = (leg.x0, leg.y0) if t == leg.t0 else (leg.x1, leg.y1)
    if leg.t0 < t < leg.t1:
        done = (t - leg.t0) / (leg.t1 - leg.t0)
        x, y = leg.x0 + (leg.x1 - leg.x0) * done, leg.y0 + (leg.y1 - leg.y0) * done
    return x - zone["vx"] * (t - zone["drawn_s"]), y - zone["vy"] * (t - zone["drawn_s"])
