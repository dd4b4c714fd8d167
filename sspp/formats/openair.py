"""OpenAir airspace files."""

import re
from typing import Any

from aerofiles.openair import Reader

from sspp.formats import arcs
from sspp.formats.ceilings import read_limit
from sspp.formats.contents import Area, Contents, on_earth
from sspp.formats.limits import MAX_FILE_VERTICES, MAX_SCRIPT_BYTES, require_at_most, require_size
from sspp.formats.messages import Notes, Place
from sspp.formats.outlines import LatLon, checked_lat_lon
from sspp.geometry.projection import course
from sspp.model import InputError
from sspp.model.limits import MAX_VERTICES

_SHAPES = ("DP", "DA", "DB", "DC", "DY")
_USED = ("AC", "AN", "AL", "AH", "TC", "TO", "V", *_SHAPES)
_UNUSED = ("AT", "AI", "AF", "AG", "AY", "AX", "AA", "SP", "SB")
"""Labels, radio, pens and times of activity."""


def read_openair(text: str, notes: Notes) -> Contents:
    require_size(len(text), MAX_SCRIPT_BYTES, "an OpenAir file")
    longest = max(block.count("\n") for block in re.split(r"\n[ \t]*[Aa][Cc]\b", text))
    require_at_most(longest, MAX_VERTICES, "lines in one area")
    areas: list[Area] = []
    vertices = 0
    for record, error in Reader(_tidy_lines(text, notes)):
        if error:  # aerofiles would go on without the area
            raise InputError(f"line {error.lineno}: this OpenAir record cannot be read, or its arc has no centre")
        where = f"line {record['elements'][0]['lineno']}" if record["elements"] else ""
        if record["type"] != "airspace":
            notes.tally("terrain outline", "skipped", where=where)
        elif not record["elements"] or any(element["type"] == "airway" for element in record["elements"]):
            notes.tally("area", "skipped, with no outline", record["name"] or "", where)
        else:
            areas.append(_area(record, where, f"area {len(areas) + 1}"))
            vertices += sum(len(polygon[0]) for polygon in areas[-1].polygons)
            require_at_most(vertices, MAX_FILE_VERTICES, "vertices")
    return Contents(areas=areas)


def _tidy_lines(text: str, notes: Notes) -> list[str]:
    """Each line as aerofiles expects it, in its place."""
    lines, is_open = [], False
    for number, line in enumerate(text.split("\n"), 1):
        kind, value = [*line.partition("*")[0].strip().split(None, 1), "", ""][:2]
        kind = kind.upper()
        is_open = is_open or kind in ("AC", "TC", "TO")
        if kind in _USED and kind != "V" and not is_open:
            raise InputError(f"line {number}: an area must begin with AC")
        if kind and kind not in (*_USED, *_UNUSED):
            if re.search(r"\d:\d\d", line):
                raise InputError(f"line {number}: a position follows an unknown kind of record")
            notes.tally("line", "of an unknown kind skipped", where=f"line {number}")
        if kind in ("V", *_SHAPES):
            value = re.sub(r"(?<=[NS]) ?,", " ", " ".join(value[:200].upper().split())).replace(": ", ":")
        lines.append(f"{kind} {value or ('?' if kind == 'AC' else '')}" if kind in _USED else "")
    return lines


def _area(record: dict[str, Any], where: str, fallback_name: str) -> Area:
    circles: list[arcs.Arc] = []
    outline: list[LatLon | arcs.Arc] = []
    vertices = 0
    for element in record["elements"]:
        with Place(f"line {element['lineno']}"):
            piece = checked_lat_lon(*element["location"]) if element["type"] == "point" else _arc(element)
            vertices += piece.steps if isinstance(piece, arcs.Arc) else 1
            require_at_most(vertices, MAX_VERTICES, "vertices")
        if isinstance(piece, arcs.Arc) and element["type"] == "circle":
            circles.append(piece)
        else:
            outline.append(piece)
    polygons = [[circle.corners(is_convex=True)] for circle in circles] + ([[arcs.flatten(outline)]] if outline else [])
    floor, floor_remark = read_limit(record["floor"] or "", "ft", is_ceiling=False)
    ceiling, ceiling_remark = read_limit(record["ceiling"] or "", "ft", is_ceiling=True)
    return Area(
        name=record["name"] or fallback_name,
        polygons=polygons,
        min_level=floor,
        max_level=ceiling,
        role="no_fly",
        where=where,
        has_arcs=any(isinstance(piece, arcs.Arc) for piece in outline),
        remarks=tuple(filter(None, (floor_remark, ceiling_remark))),
    )


def _arc(element: dict[str, Any]) -> arcs.Arc:
    if element["center"] is None:
        raise InputError("the arc has no centre; give V X= before it")
    centre = checked_lat_lon(*element["center"])
    if "radius" in element:
        ends = [(element.get(end, 0), element["radius"]) for end in ("start", "end")]
    else:
        ends = [course(on_earth(*centre), on_earth(*checked_lat_lon(*element[end]))) for end in ("start", "end")]
    (start_deg, start_nmi), (end_deg, end_nmi) = ends
    return arcs.Arc.between(centre, start_deg, end_deg, (start_nmi, end_nmi), element.get("clockwise", True))
