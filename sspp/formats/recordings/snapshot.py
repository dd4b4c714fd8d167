"""The traffic at one moment of a recording. Each aircraft flies on along its track to the boundary."""

import math
from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from sspp.formats.flights import crossing
from sspp.formats.limits import require_at_most
from sspp.formats.messages import Notes
from sspp.formats.outlines import checked_lat_lon
from sspp.formats.recordings.cleaning import LEVEL_FPM
from sspp.formats.recordings.moments import Band
from sspp.formats.recordings.profiles import SNAP_FT
from sspp.formats.recordings.recording import Recording
from sspp.formats.recordings.reports import Integers, Reports
from sspp.geometry.projection import course, from_lat_lon, sector_radius_nmi, travel
from sspp.model import Aircraft, Sector
from sspp.model.limits import MAX_AIRCRAFT, MAX_LEVEL

ABOUT_TO_ENTER_S = 300.0
_LEVELLING_S = 15.0
_LOST_S = 300.0
"""An aircraft not heard for this long has left the recording, and is not missed."""
_FASTEST_FPM = 10_000.0
_NEAR_NMI = 60.0


def traffic_at(recording: Recording, t: float, sector: Sector, band: Band, notes: Notes) -> tuple[Aircraft, ...]:
    reports = recording.reports
    traffic: dict[str, Aircraft] = {}
    recent = list(_recent(reports, t))
    if len(recent) > MAX_AIRCRAFT:
        inside = recording.is_inside(sector, band) & (t - reports.position_t <= recording.stale_s)
        require_at_most(int(inside[[rows[-1] for rows in recent]].sum()), MAX_AIRCRAFT, "aircraft")
    for rows in recent:
        last = rows[-1]
        named = rows[reports.callsign[rows] > 0]
        address = reports.names[reports.aircraft[last]].upper()
        callsign = reports.names[reports.callsign[named[-1]]] if len(named) else address
        fresh = rows[recording.is_usable[rows] & (t - reports.position_t[rows] <= recording.stale_s)]
        if not len(fresh) or reports.on_ground[last]:
            if band.excludes(reports.altitude_ft[last] / 100):
                notes.tally("aircraft", str(band))
            else:
                _miss(recording, last, callsign, t, sector, notes)
        elif (aircraft := _flown_on(reports, fresh, callsign, t, sector)) is None:
            notes.tally("aircraft", "outside the sector, and not about to enter")
        elif band.excludes(aircraft.level, aircraft.to_level):
            notes.tally("aircraft", str(band))
        else:
            if callsign in traffic:
                callsign = f"{callsign}-{address}"
                notes.tally("repeated callsign", "told apart by address", callsign, reports.where(last))
            traffic[callsign] = replace(aircraft, callsign=callsign)
            require_at_most(len(traffic), MAX_AIRCRAFT, "aircraft")
    return tuple(sorted(traffic.values(), key=lambda aircraft: aircraft.callsign))


def _recent(reports: Reports, t: float) -> Iterator[Integers]:
    """Each aircraft's rows from the last few minutes."""
    rows = np.flatnonzero((reports.t <= t) & (reports.t >= t - _LOST_S))
    if len(rows):
        yield from np.split(rows, np.flatnonzero(np.diff(reports.aircraft[rows])) + 1)


def _miss(recording: Recording, row: int, callsign: str, t: float, sector: Sector, notes: Notes) -> None:
    """Say why an aircraft is left out, unless it is known to be of no concern."""
    reports = recording.reports
    why = next((why for why, faulty in recording.faults.items() if faulty[row]), "with a stale position")
    if not recording.faults["with no position"][row]:
        place = from_lat_lon(sector.centre, reports.lat[row], reports.lon[row])
        if math.hypot(place.x, place.y) > sector_radius_nmi(sector) + _NEAR_NMI:
            notes.tally("aircraft", "outside the sector, and not about to enter")
            return
    if t - reports.t[row] > recording.stale_s and (
        not recording.is_usable[row] or _flown_on(reports, np.array([row]), callsign, t, sector) is None
    ):
        return
    notes.leave_out(why, callsign, reports.where(row))


def _flown_on(reports: Reports, rows: Integers, callsign: str, t: float, sector: Sector) -> Aircraft | None:
    row = rows[-1]
    speed_kt, track_deg = float(reports.speed_kt[row]), float(reports.track_deg[row]) % 360
    start = from_lat_lon(sector.centre, *checked_lat_lon(reports.lat[row], reports.lon[row]))
    if (flown_nmi := speed_kt * float(t - reports.position_t[row]) / 3600) > 1e-3:
        reported, start = start, travel(sector.centre, start, track_deg, flown_nmi)
        track_deg = (course(start, reported)[0] + 180) % 360
    inside = crossing(sector, start, track_deg)
    if inside is None or inside[0] / speed_kt * 3600 > ABOUT_TO_ENTER_S:
        return None
    route = start, travel(sector.centre, start, track_deg, inside[1])
    rate_fpm = _rate_fpm(reports, rows)
    altitude_ft = _clamped(float(reports.altitude_ft[row]))
    if abs(rate_fpm) < LEVEL_FPM:
        return Aircraft(callsign, route, _snapped(altitude_ft) / 100, speed_kt)
    final_ft = _level_off_ft(altitude_ft, rate_fpm, float(reports.selected_ft[row]))
    now_ft = sorted((altitude_ft, altitude_ft + rate_fpm * float(t - reports.t[row]) / 60, final_ft))[1]
    return Aircraft(callsign, route, now_ft / 100, speed_kt, locked=True, to_level=final_ft / 100, rate_fpm=rate_fpm)


def _rate_fpm(reports: Reports, rows: Integers) -> float:
    """As reported, or else over the last minute's reports."""
    rate_fpm, span_s = float(reports.rate_fpm[rows[-1]]), float(reports.t[rows[-1]] - reports.t[rows[0]])
    if not abs(rate_fpm) <= _FASTEST_FPM:
        climb_ft = float(reports.altitude_ft[rows[-1]] - reports.altitude_ft[rows[0]])
        rate_fpm = climb_ft / span_s * 60 if span_s >= 10 and abs(climb_ft) > 50 else 0.0
    return min(max(rate_fpm, -_FASTEST_FPM), _FASTEST_FPM)


def _clamped(altitude_ft: float) -> float:
    return min(max(altitude_ft, 0.0), MAX_LEVEL * 100)


def _snapped(altitude_ft: float) -> float:
    nearest_ft = round(altitude_ft, -3)
    return nearest_ft if abs(altitude_ft - nearest_ft) <= SNAP_FT + 0.5 else altitude_ft


def _level_off_ft(altitude_ft: float, rate_fpm: float, selected_ft: float) -> float:
    """The altitude that the crew has selected, if it is known and ahead. Else the next level that it can stop at."""
    sense = math.copysign(1, rate_fpm)
    if math.isfinite(selected_ft) and (selected_ft - altitude_ft) * sense > -SNAP_FT:
        return _clamped(round(selected_ft, -2))
    return _clamped(sense * math.ceil(sense * (altitude_ft + rate_fpm * _LEVELLING_S / 60) / 1000) * 1000)
