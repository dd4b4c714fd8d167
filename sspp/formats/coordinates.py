"""Latitudes, longitudes and points as people type them."""

import re

from sspp.formats.contents import Fixes, laid, on_earth
from sspp.formats.messages import brief
from sspp.formats.outlines import LatLon, checked_lat_lon
from sspp.formats.values import parse_number, tidy
from sspp.model import InputError, Point, Sector

_DECIMAL = r"\d+(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(rf"({_DECIMAL})(?:[°d:' -]+({_DECIMAL})(?:[':\" -]+({_DECIMAL}))?)?[°'\" ]*")
_PACKED = re.compile(r"(\d{4,7})([.,]\d+)?")
_BY_LETTER = (
    re.compile(r"([nsew][^nsew]+?)[,;/ ]*([nsew][^nsew]+)"),
    re.compile(r"([^nsew]+[nsew])[,;/ ]*([^nsew]+[nsew])"),
)


def parse_degrees(text: str, hemispheres: str) -> float:
    """`52.5`, `-4,25`, `N52.5`, `52°30'15"N`, `52:30.25 N` or `523015N`. `hemispheres` is `ns` or `ew`."""
    typed = tidy(text)
    if re.fullmatch(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?", typed):
        return parse_number(typed)
    axis = "latitude" if hemispheres == "ns" else "longitude"
    letter = next((end for end in (typed[:1], typed[-1:]) if end and end in "nsew"), "")
    if letter and letter not in hemispheres:
        raise InputError(f"{brief(text)!r} is not a {axis}; latitude and longitude look swapped")
    body = typed.strip(letter + " ")
    is_negative = letter in ("s", "w") or body.startswith("-")
    if not letter or letter in "sw":
        body = body.removeprefix("-").removeprefix("+")
    if letter and (packed := _PACKED.fullmatch(body)):
        digits, split = packed[1], 2 + len(packed[1]) % 2
        body = f"{digits[:split]} {digits[split : split + 2]} {digits[split + 2 :]}".strip() + (packed[2] or "")
    found = _SEXAGESIMAL.fullmatch(body)
    parts = [float(part.replace(",", ".")) for part in found.groups() if part] if found else []
    if not parts or any(part > 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise InputError(f"{brief(text)!r} is not a {axis}")
    degrees = sum(part / 60.0**place for place, part in enumerate(parts))
    return -degrees if is_negative else degrees


def parse_lat_lon(lat: str, lon: str) -> LatLon:
    return checked_lat_lon(parse_degrees(lat, "ns"), parse_degrees(lon, "ew"))


def split_pair(text: str) -> tuple[str, str] | None:
    """The two halves of a position, latitude first; or None if the text is not one, as a fix's name is not."""
    typed = tidy(text).strip("()[]{} ")
    if re.search(r"[a-cf-mo-rt-vx-z]|[a-z]{3}", typed) or not re.search(r"\d", typed):
        return None
    for pattern in _BY_LETTER:
        if (found := pattern.fullmatch(typed)) and all(re.search(r"\d", half) for half in found.groups()):
            return (found[2], found[1]) if re.search("[ew]", found[1]) else (found[1], found[2])
    for separator in (";", "/", ", ", " ", ","):
        first, *rest = (half.strip(", ") for half in typed.split(separator))
        if len(rest) == 1:
            return first, rest[0]
    return None


def parse_point(text: str, sector: Sector) -> Point:
    """A fix's name, a latitude and longitude or, in a planar sector, `x y` in nmi."""
    return laid(sector.centre, parse_place(text, Fixes(sector.fixes), is_planar=not sector.is_geographic))


def parse_place(text: str, fixes: Fixes, *, is_planar: bool, near: Point | None = None) -> Point:
    pair = None if fixes.find(text) else split_pair(text)
    if pair is None:
        return fixes.require(text, near)
    return Point(parse_number(pair[0]), parse_number(pair[1])) if is_planar else on_earth(*parse_lat_lon(*pair))
