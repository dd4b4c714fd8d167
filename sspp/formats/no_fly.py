"""Make no-fly zones of the areas that are near a scenario. One bad area never costs the others."""

import math
from collections.abc import Sequence

import shapely

from sspp.formats import outlines
from sspp.formats.areas import place_of, rings_of
from sspp.formats.contents import Area, Polygon
from sspp.formats.limits import require_at_most
from sspp.formats.messages import Notes
from sspp.formats.periods import Span, Timing, spans
from sspp.formats.polygons import covering, filled
from sspp.geometry.projection import course, from_lat_lon, sector_radius_nmi
from sspp.model import InputError, NoFlyZone, Ring, Scenario, Sector
from sspp.model.limits import MAX_VERTICES

_REACH_NMI = 100.0
"""Zones this much farther out than the sector and every route are skipped."""
_LONGEST_DRIFT_S = 12 * 3600.0
"""After the last aircraft starts, for a zone with no end."""


def zones_near(scenario: Scenario, areas: Sequence[Area], notes: Notes) -> tuple[NoFlyZone, ...]:
    """An area that cannot be used gets a warning, unless none of them can: that is an error."""
    if areas and not scenario.sector.is_geographic:
        raise InputError("a planar sector takes [x, y] in nmi, not a latitude and longitude")
    points = (point for aircraft in scenario.aircraft for point in aircraft.route)
    reach_nmi = max([sector_radius_nmi(scenario.sector), *(math.hypot(point.x, point.y) for point in points)])
    zones: list[NoFlyZone] = []
    failures = vertices = 0
    for area in areas:
        try:
            zones += (made := _zones_of(area, scenario, reach_nmi + _REACH_NMI, notes))
        except InputError as error:
            if (failures := failures + 1) == len(areas):
                with place_of(area, area.name):
                    raise
            notes.lose_area(f"skipped, as {error}", area.name, area.where)
        else:
            vertices += sum(len(ring) for zone in made for ring in zone.rings)
            require_at_most(vertices, MAX_VERTICES, "vertices near the sector", "choose some zones with --active")
    return tuple(zones)


def _zones_of(area: Area, scenario: Scenario, reach_nmi: float, notes: Notes) -> list[NoFlyZone]:
    """A zone for each period of each part that comes within `reach_nmi` of the sector's centre."""
    if not area.polygons:
        raise InputError(area.fault)
    active, when = spans(area.timing or Timing(), scenario.recorded_at_s)
    reach_nmi += max((_drift_nmi(span, scenario) for span in active), default=0)
    parts = _parts_near(area, scenario.sector, reach_nmi, notes)
    if not parts:
        notes.tally("no-fly zone", "skipped, far from the sector and its traffic", area.name, area.where)
        return []
    low, high = area.min_level, area.max_level
    zones = [NoFlyZone(area.name, part[0], low, high, tuple(part[1:]), *span) for part in parts for span in active]
    for remark in filter(None, (*(area.remarks if zones else ()), when)):
        notes.tally("no-fly zone", remark, area.name, area.where)
    if zones and area.fault:
        notes.lose_area(f"kept only in part, as {area.fault}", area.name, area.where)
    return zones


def _drift_nmi(span: Span, scenario: Scenario) -> float:
    if not span.speed_kt:
        return 0.0
    last_s = max((aircraft.start_s for aircraft in scenario.aircraft), default=0) + _LONGEST_DRIFT_S
    return span.speed_kt * max((last_s if span.until_s is None else span.until_s) - span.from_s, 0) / 3600


def _parts_near(area: Area, sector: Sector, reach_nmi: float, notes: Notes) -> list[list[Ring]]:
    centre = sector.centre or (0.0, 0.0)
    parts, slivers = [], 0
    polygons, edges = area.outline_on(centre)
    for polygon in polygons:
        if not polygon or not polygon[0]:
            slivers += 1
        elif rings := _rings_if_near(sector, polygon, edges, reach_nmi):
            is_flat = edges == "degrees" and _is_a_line_in_degrees(polygon[0])
            valid = [] if is_flat else filled(centre, rings, area.name, notes)
            slivers += not valid
            parts += [[covering(centre, part[0]) if edges == "either" else part[0], *part[1:]] for part in valid]
    if slivers == len(polygons):
        raise InputError(area.fault or "its outline encloses no area")
    if slivers:
        notes.tally("no-fly zone", "with a part that encloses no area, which was skipped", area.name, area.where)
    return parts


def _is_a_line_in_degrees(corners: list[outlines.LatLon]) -> bool:
    flat = [(math.remainder(lon - corners[0][1], 360), lat) for lat, lon in corners]
    return shapely.MultiPoint(flat).convex_hull.area < 1e-12


def _rings_if_near(sector: Sector, polygon: Polygon, edges: str, reach_nmi: float) -> list[Ring]:
    points = [from_lat_lon(sector.centre, lat, lon) for lat, lon in polygon[0]]
    nearest_nmi = min(math.hypot(point.x, point.y) for point in points)
    span_nmi = max(course(points[0], point)[1] for point in points)
    if nearest_nmi - 2 * span_nmi <= reach_nmi:  # else it may be at the antipode, which the plane wraps all around
        rings = rings_of(sector.centre or (0.0, 0.0), polygon, edges)
        hull = shapely.multipoints([(point.x, point.y) for point in rings[0]]).convex_hull
        if hull.distance(shapely.Point(0, 0)) <= reach_nmi:
            return rings
    outlines.require_unswapped(sector, points[:1])
    return []
