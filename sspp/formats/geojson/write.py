"""Write the sector, its zones and fixes, and the routes as GeoJSON."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import shapely

from sspp.formats.export import flown, knots, locator, outcomes
from sspp.formats.messages import Notes
from sspp.formats.outlines import LatLon
from sspp.formats.polygons import polygon_of
from sspp.geometry.projection import Place
from sspp.geometry.trajectory import current
from sspp.model import NoFlyZone, Plan, Ring, Scenario, Sector
from sspp.model.placing import wgs84


def to_geojson(what: Scenario | Plan, notes: Notes) -> str:
    features = _features(what, locator(flown(what).sector, wgs84(), notes))
    lines = ",\n".join(json.dumps(feature, default=lambda number: number.item()) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def _features(what: Scenario | Plan, locate: Callable[[Place], LatLon]) -> Iterator[dict[str, Any]]:
    scenario, planned = flown(what), outcomes(what)
    sector = scenario.sector
    middle_lon = sector.centre[1] if sector.centre else 0.0

    def positions(places: Sequence[Place]) -> list[list[float]]:
        """Longitudes run on past 180°, so that a map draws a line across it the short way."""
        return [[lon + 360 * round((middle_lon - lon) / 360), lat] for lat, lon in map(locate, places)]

    areas: list[Sector | NoFlyZone] = [sector, *scenario.zones]
    for area in areas:
        polygons = [[positions([*ring, ring[0]]) for ring in polygon] for polygon in _polygons(area)]
        shape, coordinates = ("Polygon", polygons[0]) if len(polygons) == 1 else ("MultiPolygon", polygons)
        kind, credit = ("sector", sector.credit) if area is sector else ("no_fly", "")
        levels = {"min_level": area.min_level, "max_level": area.max_level}
        yield _feature(shape, coordinates, {"kind": kind, "name": area.name, **levels, "credit": credit or None})
    for fix in sector.fixes:
        yield _feature("Point", positions([fix])[0], {"kind": "fix", "name": fix.name})
    for aircraft in scenario.aircraft:
        trajectory = current(scenario.air, aircraft)
        route = knots(sector.centre, trajectory)
        properties = {
            "kind": "route",
            "callsign": aircraft.callsign,
            **planned.get(aircraft.callsign, {}),
            "locked": aircraft.locked,
            "heading_deg": aircraft.heading_deg,
            "times_s": [point.t for point in route],
            "levels": [trajectory.level_at(point.t) for point in route],
            "speeds_kt": [point.speed_kt for point in route],
        }
        yield _feature("LineString", positions(route), properties)


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in properties.items() if value is not None}
    return {"type": "Feature", "properties": given, "geometry": {"type": kind, "coordinates": coordinates}}


def _polygons(area: Sector | NoFlyZone) -> list[list[Ring]]:
    """Each outline counterclockwise, followed by its holes clockwise, as RFC 7946 asks."""

    def wound(ring: Ring, is_counterclockwise: bool) -> Ring:
        return ring if shapely.is_ccw(polygon_of(ring).exterior) == is_counterclockwise else (ring[0], *ring[:0:-1])

    polygons = [[wound(ring, True)] for ring in (area.boundary, *(area.islands if isinstance(area, Sector) else ()))]
    by_size = sorted(polygons, key=lambda polygon: polygon_of(polygon[0]).area)
    for hole in area.holes:
        around = (polygon for polygon in by_size if polygon_of(polygon[0]).covers(polygon_of(hole)))
        next(around, polygons[0]).append(wound(hole, False))
    return polygons
