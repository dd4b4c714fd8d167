"""Read GeoJSON: a bare geometry, a feature or a collection."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from sspp.formats.contents import Area, Contents, Flight, on_earth
from sspp.formats.limits import MAX_FILE_VERTICES, MAX_FIXES, MAX_NESTING, require_at_most
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.outlines import LatLon, checked_lat_lon
from sspp.model import InputError
from sspp.model.limits import MAX_VERTICES

Properties = dict[str, Any]
"""With keys in lower case, and of letters and digits alone."""
_NAMES = ("name", "designator", "ident", "identifier", "code", "id", "title", "label", "sector", "fix", "icao")
_LIMITS = {
    False: (("minlevel", "minfl", "lowerfl", "flmin"), ("lower", "lowerlimit", "lowerval", "floor", "bottom", "base")),
    True: (("maxlevel", "maxfl", "upperfl", "flmax"), ("upper", "upperlimit", "upperval", "ceiling", "top")),
}
"""For the floor and the ceiling: the keys that hold a flight level, and those whose value should give its unit."""
_OPENAIP_UNITS = {"0": "m", "1": "ft", "6": "fl"}


def read_geojson(document: dict[str, Any], file_name: str, notes: Notes) -> Contents:
    contents = Contents()
    position = _position_reader(document.get("crs"))
    features = document.get("features") if "features" in document else [document]
    if not isinstance(features, list):
        raise InputError("features must be a list")
    vertices = 0
    for number, feature in enumerate(features, 1):
        where = f"feature {number}"
        with Place(where):
            properties, polygons = _properties(feature), []
            names = _names(properties)
            for kind, coordinates in _geometries(feature.get("geometry", feature), 0):
                if kind == "polygon":
                    count = sum(len(_listed(ring)) for ring in _listed(coordinates))
                    require_at_most(count, MAX_VERTICES, "vertices")
                    require_at_most(vertices := vertices + count, MAX_FILE_VERTICES, "vertices")
                    polygons.append([[position(corner) for corner in ring] for ring in coordinates])
                elif kind == "point" and names:
                    contents.fixes.append(on_earth(*position(coordinates), names[0]))
                    require_at_most(len(contents.fixes), MAX_FIXES, "fixes")
                elif kind == "linestring" and "callsign" in properties:
                    _add_flight(contents, [position(point) for point in _listed(coordinates)], properties, where, notes)
                else:
                    notes.tally("feature", "skipped, neither an area nor a named point", where=where)
            if polygons:
                fallback = file_name if len(features) == 1 else f"area {len(contents.areas) + 1}"
                contents.areas.append(_area(names or [fallback], polygons, properties, where))
    return contents


def _listed(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise InputError("the coordinates are not nested as the geometry's type asks")
    return value


def _properties(feature: object) -> Properties:
    if not isinstance(feature, dict):
        raise InputError("it is not a GeoJSON feature")
    given = feature.get("properties")
    items = [("id", feature.get("id")), *(given.items() if isinstance(given, dict) else ())]
    return {re.sub(r"[\W_]", "", key.lower()): value for key, value in items if value is not None and value != ""}


def _names(properties: Properties) -> list[str]:
    values = (properties.get(key) for key in _NAMES)
    return [str(value).strip() for value in values if isinstance(value, str | int) and str(value).strip()]


def _geometries(geometry: object, depth: int) -> Iterator[tuple[str, Any]]:
    """(type in lower case, coordinates) of each single geometry."""
    require_at_most(depth, MAX_NESTING, "nested collections")
    kind = str(geometry.get("type")).lower() if isinstance(geometry, dict) else ""
    if not isinstance(geometry, dict) or kind == "feature":
        yield "", None
    elif kind == "geometrycollection":
        for member in _listed(geometry.get("geometries")):
            yield from _geometries(member, depth + 1)
    elif kind.removeprefix("multi") not in ("point", "linestring", "polygon"):
        raise InputError(f"{brief(geometry.get('type'))!r} is not a GeoJSON geometry")
    elif kind.startswith("multi"):
        yield from ((kind.removeprefix("multi"), part) for part in _listed(geometry.get("coordinates")))
    else:
        yield kind, geometry.get("coordinates")


def _position_reader(crs: object) -> Callable[[object], LatLon]:
    """GeoJSON is in degrees, but map editors still write other systems and name them."""
    code = re.search(r"EPSG\D{1,3}(\d{4,6})\b", str(crs)) if crs else None
    to_degrees = None
    if code and code[1] != "4326":
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        try:
            to_degrees = Transformer.from_crs(int(code[1]), 4326, always_xy=True).transform
        except ProjError:
            raise InputError(f"the coordinate system EPSG:{code[1]} is not known") from None

    def position(value: object) -> LatLon:
        pair = _listed(value)[:2]
        if len(pair) < 2 or not all(type(number) in (int, float) and abs(number) < 1e9 for number in pair):
            raise InputError("a position must be two numbers, [longitude, latitude]")
        lon, lat = to_degrees(pair[0], pair[1]) if to_degrees else pair
        if abs(lon) > 360 and abs(lat) > 360:
            raise InputError("the coordinates are not degrees; save the file in WGS 84 (EPSG:4326)")
        return checked_lat_lon(lat, lon)

    return position


def _area(names: list[str], polygons: list[Any], properties: Properties, where: str) -> Area:
    (floor, floor_remark), (ceiling, ceiling_remark) = (_limit(properties, is_ceiling) for is_ceiling in (False, True))
    kind = properties.get("kind")
    return Area(
        name=names[0],
        polygons=polygons,
        min_level=floor,
        max_level=ceiling,
        role=kind if kind in ("sector", "no_fly") else None,
        aliases=tuple(names[1:]),
        credit=str(properties.get("credit", "")),
        where=where,
        remarks=tuple(dict.fromkeys(filter(None, (floor_remark, ceiling_remark)))),
    )


def _limit(properties: Properties, is_ceiling: bool) -> tuple[float | None, str]:
    in_levels, others = _LIMITS[is_ceiling]
    key = next((key for key in (*in_levels, *others) if key in properties), None)
    if key is None:
        return None, ""
    from sspp.formats.ceilings import read_limit
    from sspp.formats.values import unit_named

    value = properties[key]
    stem = others[0]
    unit = "fl" if key in in_levels else properties.get(f"{stem}uom") or properties.get(f"{stem}unit")
    if isinstance(value, dict):  # as openAIP writes it
        above_ground = " agl" * (str(value.get("referenceDatum")).upper() in ("0", "GND"))
        unit, value = (
            _OPENAIP_UNITS.get(str(value.get("unit")), value.get("unit")),
            f"{value.get('value')}{above_ground}",
        )
    if isinstance(value, int | float) and value < 0 and is_ceiling:  # as the FAA writes no limit
        return None, ""
    return read_limit(str(value), unit_named(str(unit).lower()), is_ceiling=is_ceiling)


def _add_flight(contents: Contents, line: list[LatLon], properties: Properties, where: str, notes: Notes) -> None:
    from sspp.formats.timed import Mark, timed_aircraft

    callsign, times, levels = str(properties["callsign"]), properties.get("timess"), properties.get("levels")
    if not (isinstance(times, list) and isinstance(levels, list) and len(times) == len(levels) == len(line)):
        notes.leave_out("with no times_s and levels for the points of its line", callsign, where)
        return
    marks = [Mark(t, on_earth(*place), level) for t, place, level in zip(times, line, levels, strict=True)]
    locked = properties.get("locked") is True
    contents.flights.append(Flight(timed_aircraft(callsign, marks, properties.get("headingdeg"), locked), where))
