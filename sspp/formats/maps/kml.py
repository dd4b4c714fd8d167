"""KML placemarks as GeoJSON features."""

import re
from collections.abc import Container
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from sspp.formats.geojson.properties import has_limits, properties_of
from sspp.formats.limits import MAX_FILE_VERTICES, MAX_NESTING, MAX_SCRIPT_BYTES, require_at_most, require_size
from sspp.formats.messages import Notes
from sspp.model import InputError

Feature = dict[str, Any]


def kml_features(text: str, notes: Notes, read_too: Container[str] = ()) -> list[Feature]:
    """`read_too` names the other files of its archive, so that a link to one of them loses nothing."""
    require_size(len(text), MAX_SCRIPT_BYTES, "a KML file")
    require_at_most(text.count("<"), MAX_FILE_VERTICES, "tags")
    require_at_most(text.count(",") // 2, MAX_FILE_VERTICES, "positions")
    root = _parsed(text.lstrip())
    for link in root.iter("NetworkLink"):
        if _text(link, ".//href").lower().rpartition("/")[2] not in read_too:
            notes.lose_area("or more behind a link, which is never followed", _text(link, "name"))
    return [_feature(placemark, notes) for placemark in root.iter("Placemark")]


def _parsed(text: str) -> Element:
    """Tags lose their prefixes, which files often use without declaring them."""
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        require_at_most(depth := depth + 1, MAX_NESTING, "nested tags")
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: it declares an entity, which KML has no use for")

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, builder.data
    parser.EntityDeclHandler, parser.buffer_text = refuse_entity, True
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise InputError(f"not valid KML, line {error.lineno}: {expat.ErrorString(error.code)}") from None
    return builder.close()


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _feature(placemark: Element, notes: Notes) -> Feature:
    properties = {data.get("name", ""): _text(data, "value") for data in placemark.iter("Data")}
    properties |= {data.get("name", ""): _text(data, ".") for data in placemark.iter("SimpleData")}
    own = {"name": "name", "valid_from": "TimeSpan/begin", "valid_to": "TimeSpan/end"}
    properties |= {key: value for key, path in own.items() if (value := _text(placemark, path))}
    faces = [
        [_positions(ring) for side in ("outerBoundaryIs", "innerBoundaryIs") for ring in polygon.iterfind(f"{side}/*")]
        for polygon in placemark.iter("Polygon")
    ]
    if not has_limits(properties_of({"properties": properties})) and (limits := _drawn_limits(placemark, faces)):
        properties |= limits
        notes.tally("area", "given the height at which it is drawn", properties.get("name", ""))
    geometries: list[Feature] = [{"type": "Polygon", "coordinates": polygon} for polygon in _footprints(faces)]
    for tag in ("LineString", "LinearRing") if not geometries else ():
        geometries += [{"type": "LineString", "coordinates": _positions(line)} for line in placemark.iter(tag)]
    geometries += [{"type": "Point", "coordinates": at} for pin in placemark.iter("Point") for at in _positions(pin)]
    return {"properties": properties, "geometry": {"type": "GeometryCollection", "geometries": geometries}}


def _positions(geometry: Element) -> list[list[Any]]:
    """What is not a number stays text, for the reader of features to refuse."""
    tuples = _text(geometry, "coordinates").replace(", ", ",").replace(" ,", ",").split()
    return [
        [_number(part) for part in position.strip(",").split(",")] if position.count(",") < 4 else []
        for position in tuples
    ]


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _footprints(faces: list[list[list[list[Any]]]]) -> list[list[list[list[Any]]]]:
    """A solid has walls that cover nothing, and a roof over its floor."""
    by_corners = {frozenset(tuple(corner[:2]) for ring in face for corner in ring): face for face in faces}
    return [face for corners, face in by_corners.items() if len(corners) > 2] or faces


def _drawn_limits(placemark: Element, faces: list[list[list[list[Any]]]]) -> dict[str, str]:
    """Of a solid, or of a roof with walls down to the ground. A flat shape in the air tells neither limit."""
    polygons = list(placemark.iter("Polygon"))
    modes = {_text(polygon, "altitudeMode") for polygon in polygons}
    heights_m = [(corner[2:] or [0.0])[0] for face in faces for ring in face for corner in ring]
    if not heights_m or modes - {"absolute", "relativeToGround"} or not all(type(m) is float for m in heights_m):
        return {}
    datum = " agl" * ("relativeToGround" in modes)
    floor, ceiling = (f"{height_m:.1f} m{datum}" for height_m in (min(heights_m), max(heights_m)))
    if any(re.fullmatch("1|true", _text(polygon, "extrude")) for polygon in polygons):
        return {"ceiling": ceiling}
    return {"floor": floor, "ceiling": ceiling} if len(_footprints(faces)) < len(faces) and floor != ceiling else {}
