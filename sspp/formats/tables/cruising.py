"""A flight whose speed or level changes at its waypoints, as a flight plan may say."""

from collections.abc import Mapping
from itertools import pairwise

from msgspec.structs import replace

from sspp.formats.contents import ANYWHERE, on_earth
from sspp.formats.tables.route import Cruise
from sspp.formats.timed import Mark, timed_aircraft
from sspp.formats.values import parse_speed
from sspp.geometry.projection import course, travel
from sspp.model import Aircraft

_SOON_S = 0.01


def with_changes(aircraft: Aircraft, changes: Mapping[int, Cruise]) -> Aircraft:
    """Each change begins at its point. A new speed is taken at once, and a new level at the aircraft's rate."""
    marks = [Mark(aircraft.start_s, aircraft.route[0], aircraft.level)]
    speed_kt, to_level = aircraft.speed_kt, aircraft.level if aircraft.to_level is None else aircraft.to_level
    for k, (a, b) in enumerate(pairwise(aircraft.route)):
        if change := changes.get(k):
            to_level = to_level if change.level is None else change.level
            speed_kt = parse_speed(change.speed, to_level).speed_kt
        (t, _, level), (track_deg, length_nmi) = marks[-1], course(a, b)
        leg_s, change_s = length_nmi / speed_kt * 3600, abs((to_level - level) * 6000 / aircraft.rate_fpm)
        if _SOON_S < change_s < leg_s - _SOON_S:
            end = travel(None if a.lat is None else ANYWHERE, a, track_deg, length_nmi * change_s / leg_s)
            marks.append(Mark(t + change_s, end if end.lat is None else on_earth(end.lat, end.lon or 0.0), to_level))
        marks.append(
            Mark(t + leg_s, b, to_level if change_s <= leg_s else level + (to_level - level) * leg_s / change_s)
        )
    timed = timed_aircraft(aircraft.callsign, marks, aircraft.heading_deg, aircraft.locked)
    return replace(timed, airspeed_kt=timed.speed_kt) if aircraft.files_airspeed else timed
