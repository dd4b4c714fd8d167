"""Read the areas of an OpenAir file."""

import re

from sspp.formats.ceilings import Limit, read_limits
from sspp.formats.contents import Area, Contents
from sspp.formats.limits import MAX_FILE_VERTICES, MAX_SCRIPT_BYTES, require_at_most, require_size
from sspp.formats.messages import Notes, Place, listing
from sspp.formats.openair.drawing import Drawing
from sspp.formats.openair.records import Record, records
from sspp.formats.periods import UNREAD, Period, Timing, period_of
from sspp.model import InputError

_LEAST_IN_CIRCLE = 36
_DAY_FIRST = re.compile(r"(\d\d)\.(\d\d)\.(\d{4})[. ](\d\d:\d\d)Z?(-?)")


def read_openair(text: str, notes: Notes) -> Contents:
    require_size(len(text), MAX_SCRIPT_BYTES, "an OpenAir file")
    require_at_most(text.count("\nD") + (_LEAST_IN_CIRCLE - 1) * text.count("\nDC"), MAX_FILE_VERTICES, "vertices")
    areas: list[Area] = []
    vertices, centre = 0, None
    for record in records(text, notes):
        where = f"line {record.first_line}"
        drawing = Drawing(record.drawing, centre)
        centre = drawing.centre
        if record.is_terrain:
            notes.tally("terrain outline", "skipped", where=where)
        elif record.has_shape or drawing.unread or record.header.keys() - {"AC"}:  # a class alone sets its pens
            with Place(where):
                areas.append(_area(record, drawing, where, f"area {len(areas) + 1}"))
            vertices += sum(len(ring) for polygon in areas[-1].polygons for ring in polygon)
            require_at_most(vertices, MAX_FILE_VERTICES, "vertices")
    return Contents(areas=areas)


def _area(record: Record, drawing: Drawing, where: str, fallback_name: str) -> Area:
    polygons = drawing.polygons()
    floor, ceiling = (Limit(record.header.get(kind, "")) for kind in ("AL", "AH"))
    limits = read_limits(floor, ceiling, usually_feet=True)
    timing, when = _timing(record.times)
    fault = "" if polygons else "it has no outline"
    if drawing.unread:
        fault = f"line{'s' * (len(drawing.unread) > 1)} {listing(drawing.unread)} could not be read"
    return Area(
        name=record.header.get("AN") or fallback_name,
        polygons=polygons,
        min_level=limits.floor,
        max_level=limits.ceiling,
        role="no_fly",
        where=where,
        remarks=tuple(dict.fromkeys(filter(None, (*limits.remarks, *drawing.remarks, when)))),
        timing=timing,
        fault=fault,
    )


def _timing(lines: list[str]) -> tuple[Timing | None, str]:
    times = [line.partition(";")[0].strip().upper() for line in lines]
    if "NONE" in times:
        return None, "whose times are yet to be announced, taken as active throughout"
    try:
        return Timing(tuple(map(_period, times))) if times else None, ""
    except InputError:
        return None, UNREAD


def _period(text: str) -> Period:
    """ISO 8601, as AA has it, or `01.02.2024.06:00Z-01.03.2024.18:30Z`, as AP does."""
    ends = _DAY_FIRST.sub(lambda at: f"{at[3]}-{at[2]}-{at[1]}T{at[4]}Z{'/' * len(at[5])}", text).split("/")
    if len(ends) != 2:
        raise InputError("a period needs a start and an end")
    return period_of(*ends)
