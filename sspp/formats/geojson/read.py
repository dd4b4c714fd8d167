"""Read GeoJSON: a bare geometry, a feature or a collection. KML and shapefiles come this way too."""

from typing import Any

from sspp.formats import arcs
from sspp.formats.contents import Area, Contents, Flight, Polygon, on_earth
from sspp.formats.geojson import sigmets
from sspp.formats.geojson.geometry import Positions, listed, single_geometries
from sspp.formats.geojson.properties import Properties, described_area, names_in, number_in, properties_of
from sspp.formats.limits import MAX_FILE_VERTICES, MAX_FIXES, require_at_most
from sspp.formats.messages import Notes, Place
from sspp.formats.native.read import read_wind
from sspp.formats.outlines import LatLon, centre_of
from sspp.formats.times import LATEST_UNIX_S
from sspp.model import InputError
from sspp.model.limits import MAX_VERTICES

_FIRST_EXPORTS = '{"type": "FeatureCollection", "features": [\n{"type": "Feature", "properties": {"kind": "sector", '
"""How our exports began before they named their plane."""


def read_geojson(document: dict[str, Any], file_name: str, notes: Notes, text: str = "") -> Contents:
    features = document.get("features") if "features" in document else [document]
    if not isinstance(features, list):
        raise InputError("features must be a list")
    reader = _Reader(document, notes)
    for number, feature in enumerate(features, 1):
        fallback_name = file_name if len(features) == 1 else f"area {len(reader.contents.areas) + 1}"
        with Place(where := f"feature {number}"):
            reader.add(feature if isinstance(feature, dict) else {"geometry": None}, fallback_name, where)
    contents = reader.finished()
    if text.startswith(_FIRST_EXPORTS) and "plane" not in document:
        _take_as_on_plane(contents.areas)
    return contents


class _Reader:
    def __init__(self, document: dict[str, Any], notes: Notes) -> None:
        self.contents, self._notes = Contents(), notes
        self._crs = document.get("crs")
        self._positions = Positions(self._crs)
        self._vertices = 0
        self._lines: list[Area] = []
        self.contents.recorded_at_s = number_in(document, "recorded_at_s", 0, LATEST_UNIX_S)
        with Place("plane"):
            self._centre = Positions().point(document["plane"]) if "plane" in document else None
        if self._centre and isinstance(document.get("wind"), list):
            self.contents.wind = read_wind(document["wind"])

    def add(self, feature: dict[str, Any], fallback_name: str, where: str) -> None:
        if feature.get("crs", self._crs) != self._crs:  # each shapefile of an archive has its own
            self._crs, self._positions = feature["crs"], Positions(feature["crs"])
        properties = properties_of(feature)
        shapes: dict[str, list[Any]] = {"polygon": [], "linestring": [], "point": []}
        fault = ""
        try:
            for kind, coordinates in single_geometries(feature.get("geometry", feature)):
                shapes[kind].append(coordinates)
        except InputError as error:
            fault = str(error)
        self._count(shapes["polygon"])
        is_sigmet = sigmets.is_sigmet(properties)
        if "callsign" in properties and shapes["linestring"] and not shapes["polygon"]:
            self._add_flight(shapes["linestring"], properties, where)
        elif shapes["point"] and not (shapes["polygon"] or shapes["linestring"] or is_sigmet):
            self._add_fixes(shapes["point"], properties, where)
        else:
            zero_s = self.contents.recorded_at_s
            area = (
                sigmets.sigmet_area(properties, fallback_name)
                if is_sigmet
                else described_area(properties, fallback_name, zero_s)
            )
            area.where, area.fault, area.edges = where, fault, "degrees"
            self._shape(area, shapes, sigmets.line_width_nmi(properties) if is_sigmet else None)
            if self._centre and area.polygons and not area.fault:
                area.plane = self._on_plane(self._centre, area, feature.get("corners"))
            is_line = shapes["linestring"] and not (shapes["polygon"] or area.role)
            (self._lines if is_line else self.contents.areas).append(area)

    def finished(self) -> Contents:
        """Closed lines are areas in a file that has no others, since some editors draw them so."""
        are_areas = not self.contents.areas
        for line in self._lines:
            if are_areas and line.polygons:
                self.contents.areas.append(line)
            else:
                self._notes.tally("feature", "skipped, neither an area nor a named point", line.name, line.where)
        return self.contents

    def _count(self, polygons: list[Any]) -> None:
        rings = (ring for polygon in polygons if isinstance(polygon, list) for ring in polygon)
        count = sum(len(ring) for ring in rings if isinstance(ring, list))
        require_at_most(count, MAX_VERTICES, "vertices")
        self._vertices += count
        require_at_most(self._vertices, MAX_FILE_VERTICES, "vertices")

    def _shape(self, area: Area, shapes: dict[str, list[Any]], width_nmi: float | None) -> None:
        """Give the area each part that can be read, and the fault of any other."""
        for coordinates in shapes["polygon"] or shapes["linestring"]:
            try:
                if shapes["polygon"]:
                    area.polygons.append([self._positions.ring(ring) for ring in listed(coordinates)])
                elif len(line := self._positions.line(coordinates)) > 3 and line[0] == line[-1]:
                    area.polygons.append([self._positions.ring(coordinates)])
                elif width_nmi and line:
                    area.polygons.append(arcs.corridor(line, width_nmi))
                else:
                    area.fault = "it is a line, not an area"
            except InputError as error:
                area.fault = str(error)
        area.polygons = [polygon for polygon in area.polygons if polygon and polygon[0]]
        if not area.polygons:
            area.fault = area.fault or ("it is a point, not an area" if shapes["point"] else "it has no outline")

    def _on_plane(self, centre: LatLon, area: Area, corners: object) -> tuple[LatLon, list[Polygon]] | None:
        """What was exported, unless its drawing has been edited since."""
        if corners is None:
            return centre, area.polygons
        from sspp.formats.geojson.drawn import is_drawing_of

        self._count(listed(corners))
        try:
            polygons = [[Positions().ring(ring) for ring in listed(polygon)] for polygon in listed(corners)]
            is_sound = all(polygon and all(len(set(ring)) > 2 for ring in polygon) for polygon in polygons)
            return (centre, polygons) if is_sound and is_drawing_of(centre, polygons, area.polygons) else None
        except ValueError:
            return None

    def _add_fixes(self, points: list[Any], properties: Properties, where: str) -> None:
        names = names_in(properties)
        if not names:
            self._notes.tally("feature", "skipped, neither an area nor a named point", where=where)
        for point in points if names else ():
            try:
                self.contents.fixes.append(on_earth(*self._positions.point(point), names[0]))
            except InputError as error:
                self._notes.tally("fix", f"skipped, as {error}", names[0], where)
        require_at_most(len(self.contents.fixes), MAX_FIXES, "fixes")

    def _add_flight(self, lines: list[Any], properties: Properties, where: str) -> None:
        from sspp.formats.geojson.routes import aircraft_of

        if aircraft := aircraft_of([self._positions.line(line) for line in lines], properties):
            self.contents.flights.append(Flight(aircraft, where, holds_airspeed=bool(self.contents.wind)))
        else:
            why = "with no times_s and levels for the points of its line"
            self._notes.leave_out(why, str(properties["callsign"]), where)


def _take_as_on_plane(areas: list[Area]) -> None:
    if areas and (corners := [corner for polygon in areas[0].polygons for corner in polygon[0][:-1]]):
        centre = centre_of(corners)
        for area in areas:
            area.plane = centre, area.polygons
