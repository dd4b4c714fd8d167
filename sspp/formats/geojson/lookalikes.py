"""Features as tools write them that do not quite write GeoJSON."""

import re
from typing import Any

_STRING_OR_NAN = re.compile(r'("(?:[^"\\]++|\\.)*+")|-?\b(?:NaN|Infinity)\b')


def without_nan(text: str) -> str:
    """Python writes a missing number as NaN, which JSON lacks."""
    return _STRING_OR_NAN.sub(lambda found: found[1] or "null", text) if "NaN" in text or "Infinity" in text else text


def as_feature(member: Any) -> Any:
    """The Aviation Weather Center's plain JSON has a SIGMET's corners, or lists of them, among its fields."""
    if not isinstance(member, dict) or not isinstance(corners := member.get("coords"), list):
        return member
    rings = corners if all(isinstance(ring, list) for ring in corners) else [corners]
    lines = [[[at.get("lon"), at.get("lat")] if isinstance(at, dict) else at for at in ring] for ring in rings]
    if member.get("geom") == "LINE":
        return {"properties": member, "geometry": {"type": "MultiLineString", "coordinates": lines}}
    return {"properties": member, "geometry": {"type": "MultiPolygon", "coordinates": [[line] for line in lines]}}
