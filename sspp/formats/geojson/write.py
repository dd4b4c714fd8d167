"""Write the sector, its zones and fixes, and the routes as GeoJSON."""

import json
import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import Any

from msgspec.structs import asdict

from sspp.formats.export import flown, knots, locator, outcomes, zone_timing
from sspp.formats.geojson.drawn import drawn_line, drawn_polygons
from sspp.formats.messages import Notes
from sspp.formats.outlines import LatLon
from sspp.formats.polygons import polygon_of
from sspp.geometry.projection import Place
from sspp.geometry.trajectory import current
from sspp.model import Aircraft, NoFlyZone, Plan, Ring, Scenario, Sector
from sspp.model.placing import wgs84

Locate = Callable[[Place], LatLon]


def to_geojson(what: Scenario | Plan, notes: Notes) -> str:
    """`plane` and each area's `corners` are foreign members: a map ignores them, and we read back what they drew."""
    scenario = flown(what)
    lat, lon = centre = scenario.sector.centre or (0.0, 0.0)
    wind = [_given(asdict(one)) for one in scenario.wind] or None
    head = {"type": "FeatureCollection", "plane": [lon, lat], "recorded_at_s": scenario.recorded_at_s, "wind": wind}
    features = _features(scenario, outcomes(what), centre, locator(scenario.sector, wgs84(), notes))
    lines = ",\n".join(json.dumps(feature, default=lambda number: number.item()) for feature in features)
    return f'{json.dumps(_given(head)).removesuffix("}")}, "features": [\n{lines}\n]}}\n'


def _features(scenario: Scenario, planned: dict[str, Any], centre: LatLon, locate: Locate) -> Iterator[dict[str, Any]]:
    sector = scenario.sector
    yield _area(sector, centre, locate, "sector", {"credit": sector.credit or None})
    for zone in scenario.zones:
        yield _area(zone, centre, locate, "no_fly", zone_timing(zone))
    for fix in sector.fixes:
        lat, lon = locate(fix)
        yield _feature("Point", [[math.remainder(lon, 360), lat]], {"kind": "fix", "name": fix.name})
    for aircraft in scenario.aircraft:
        yield _route(scenario, aircraft, planned.get(aircraft.callsign, {}), locate)


def _area(area: Sector | NoFlyZone, centre: LatLon, locate: Locate, kind: str, more: dict[str, Any]) -> dict[str, Any]:
    polygons = [[[locate(point) for point in ring] for ring in polygon] for polygon in _polygons(area)]
    drawn = drawn_polygons(centre, polygons)
    properties = {"kind": kind, "name": area.name, "min_level": area.min_level, "max_level": area.max_level, **more}
    corners = [[[[lon, lat] for lat, lon in (*ring, ring[0])] for ring in polygon] for polygon in polygons]
    return _feature("Polygon", drawn, properties) | ({} if corners == drawn else {"corners": corners})


def _route(scenario: Scenario, aircraft: Aircraft, outcome: dict[str, Any], locate: Locate) -> dict[str, Any]:
    trajectory = current(scenario.air, aircraft)
    route = knots(scenario.sector.centre, trajectory)
    knots_s = [point.t for point in route]
    parts = drawn_line([locate(point) for point in route], knots_s)
    times_s = [t for part in parts for t, _ in part]
    properties = {
        "kind": "route",
        "callsign": aircraft.callsign,
        **outcome,
        "locked": aircraft.locked,
        "heading_deg": aircraft.heading_deg,
        "times_s": times_s,
        "levels": [trajectory.level_at(t) for t in times_s],
        "speeds_kt": [route[bisect_right(knots_s, t) - 1].speed_kt for t in times_s],
    }
    return _feature("LineString", [[position for _, position in part] for part in parts], properties)


def _feature(kind: str, parts: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    kind, coordinates = (kind, parts[0]) if len(parts) == 1 else (f"Multi{kind}", parts)
    return {"type": "Feature", "properties": _given(properties), "geometry": {"type": kind, "coordinates": coordinates}}


def _given(members: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in members.items() if value is not None}


def _polygons(area: Sector | NoFlyZone) -> list[list[Ring]]:
    """Each outline, followed by its holes."""
    polygons = [[ring] for ring in (area.boundary, *(area.islands if isinstance(area, Sector) else ()))]
    by_size = sorted(polygons, key=lambda polygon: polygon_of(polygon[0]).area)
    for hole in area.holes:
        around = (polygon for polygon in by_size if polygon_of(polygon[0]).covers(polygon_of(hole)))
        next(around, polygons[0]).append(hole)
    return polygons
