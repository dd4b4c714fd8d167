"""Make no-fly zones of the areas that are near a scenario."""

import math
from collections.abc import Iterable

import shapely

from sspp.formats import outlines
from sspp.formats.areas import place_of, require_corners, ring_of
from sspp.formats.contents import Area
from sspp.formats.messages import Notes
from sspp.formats.polygons import covering, mended
from sspp.geometry.projection import course, from_lat_lon, sector_radius_nmi
from sspp.model import NoFlyZone, Scenario, Sector

_REACH_NMI = 100.0
"""Zones this much farther out than the sector and every route are skipped."""


def zones_near(scenario: Scenario, areas: Iterable[Area], notes: Notes) -> tuple[NoFlyZone, ...]:
    points = (point for aircraft in scenario.aircraft for point in aircraft.route)
    reach_nmi = max([sector_radius_nmi(scenario.sector), *(math.hypot(point.x, point.y) for point in points)])
    return tuple(zone for area in areas for zone in _zones_of(area, scenario.sector, reach_nmi + _REACH_NMI, notes))


def _zones_of(area: Area, sector: Sector, reach_nmi: float, notes: Notes) -> list[NoFlyZone]:
    """A zone for each part of the area that comes within `reach_nmi` of the sector's centre."""
    zones = []
    with place_of(area, area.name):
        require_corners(area.polygons)
        for polygon in area.polygons:
            if _is_within(sector, polygon[0], reach_nmi):
                rings = [ring_of(sector.centre, ring) for ring in polygon]
                for outline, *holes in mended(sector.centre, rings, area.name, notes, fill=area.has_arcs):
                    boundary = covering(sector.centre, outline)
                    zones.append(NoFlyZone(area.name, boundary, area.min_level, area.max_level, tuple(holes)))
    for remark in area.remarks if zones else ["skipped, far from the sector and its traffic"]:
        notes.tally("no-fly zone", remark, area.name, area.where)
    return zones


def _is_within(sector: Sector, corners: list[outlines.LatLon], reach_nmi: float) -> bool:
    points = [from_lat_lon(sector.centre, lat, lon) for lat, lon in corners]
    nearest_nmi = min(math.hypot(point.x, point.y) for point in points)
    span_nmi = max(course(points[0], point)[1] for point in points)
    if nearest_nmi - 2 * span_nmi <= reach_nmi:  # else it may be at the antipode, which the plane wraps all around
        hull = shapely.multipoints([(point.x, point.y) for point in points]).convex_hull
        if hull.distance(shapely.Point(0, 0)) <= reach_nmi:
            return True
    outlines.require_unswapped(sector, points[:1])
    return False
