"""The records of a shapefile as GeoJSON features."""

import codecs
import io
import logging
import warnings
from collections.abc import Mapping
from typing import Any

import msgspec
import shapefile

from sspp.formats.limits import MAX_FILE_VERTICES, MAX_FIXES, require_at_most
from sspp.formats.messages import Notes, brief
from sspp.model import InputError

_DAMAGED = "the shapefile is cut off or damaged"
# It logs each ring that winds the wrong way, having taken it as an outline: the safe reading.
logging.getLogger("shapefile").addHandler(logging.NullHandler())


def shapefile_features(
    name: str, parts: Mapping[str, bytes], notes: Notes, encoding: str | None
) -> list[dict[str, Any]]:
    if int.from_bytes(parts[".shp"][24:28], "big") * 2 > len(parts[".shp"]):
        raise InputError(_DAMAGED)
    try:
        with warnings.catch_warnings(action="ignore"):
            geometries = _geometries(parts[".shp"])
            rows = _rows(parts, len(geometries), encoding) if ".dbf" in parts else [{}] * len(geometries)
    except InputError:
        raise
    except Exception:  # the library raises whatever its unpacking meets
        raise InputError(_DAMAGED) from None
    if ".dbf" not in parts:
        notes.say(f"{brief(name)} has no .dbf file beside it, so its areas have no names and no limits")
    crs = parts.get(".prj", b"").decode("latin-1").strip("\xef\xbb\xbf \r\n") or None
    pairs = zip(rows, geometries, strict=True)
    features = [{"properties": row, "geometry": geometry, "crs": crs} for row, geometry in pairs if row is not None]
    return msgspec.json.decode(msgspec.json.encode(features))  # type: ignore[no-any-return]  # lists, and dates as text


def _geometries(data: bytes) -> list[Any]:
    geometries: list[Any] = []
    vertices = 0
    for shape in shapefile.Reader(shp=io.BytesIO(data)).iterShapes():
        require_at_most(vertices := vertices + len(shape.points), MAX_FILE_VERTICES, "vertices")
        require_at_most(len(geometries), MAX_FIXES, "shapes")
        geometries.append(_geometry(shape))
    return geometries


def _geometry(shape: Any) -> Any:
    """The library tells a hole by its winding. Where it cannot, every ring is taken as an outline."""
    if not shape.points:
        return None
    try:
        return shape.__geo_interface__
    except Exception:
        rings = zip(shape.parts, [*shape.parts[1:], None], strict=True)
        return {"type": "MultiPolygon", "coordinates": [[shape.points[start:end]] for start, end in rings]}


def _rows(parts: Mapping[str, bytes], count: int, asked: str | None) -> list[dict[str, Any] | None]:
    """None for a row that was deleted."""
    stated = parts.get(".cpg", b"").decode("latin-1").strip().removeprefix("ANSI ").replace("88591", "8859")
    for encoding in filter(None, (asked, stated, "utf-8", "cp1252")):
        try:
            return _decoded_rows(parts[".dbf"], count, codecs.lookup(encoding).name, "strict")
        except InputError:
            raise
        except (LookupError, ValueError, shapefile.ShapefileException):
            continue
    return _decoded_rows(parts[".dbf"], count, "utf-8", "replace")


def _decoded_rows(data: bytes, count: int, encoding: str, errors: str) -> list[dict[str, Any] | None]:
    table = shapefile.Reader(dbf=io.BytesIO(data), encoding=encoding, encodingErrors=errors)
    if len(table) != count:
        raise InputError(f"its .dbf file has {len(table):,} rows for {count:,} shapes")
    return [None if (row := table.record(index)) is None else row.as_dict() for index in range(count)]
