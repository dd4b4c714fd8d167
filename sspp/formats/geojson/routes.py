"""Read a timed route, as we write it."""

from itertools import pairwise

from sspp.formats.contents import on_earth
from sspp.formats.geojson.properties import Properties
from sspp.formats.outlines import LatLon
from sspp.formats.timed import Mark, timed_aircraft
from sspp.model import Aircraft


def aircraft_of(lines: list[list[LatLon]], properties: Properties) -> Aircraft | None:
    """None if it lacks a time and a level for each point."""
    places = [place for line in lines for place in line]
    times, levels = properties.get("timess"), properties.get("levels")
    if not (isinstance(times, list) and isinstance(levels, list) and len(times) == len(levels) == len(places)):
        return None
    marks = [Mark(t, on_earth(*place), level) for t, place, level in zip(times, places, levels, strict=True)]
    # A line that is cut at 180° has that point twice.
    marks[1:] = [b for a, b in pairwise(marks) if not (a.t == b.t and abs(b.point.lon or 0) == 180)]
    callsign, locked = str(properties["callsign"]), properties.get("locked") is True
    return timed_aircraft(callsign, marks, properties.get("headingdeg"), locked)
