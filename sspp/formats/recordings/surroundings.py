"""Draw a sector for a recording that comes with none, or see that the one given is where the traffic is."""

import numpy as np

from sspp.formats.contents import on_earth
from sspp.formats.flights import sector_around
from sspp.formats.messages import Notes
from sspp.formats.outlines import looks_swapped
from sspp.formats.recordings.earth import ahead, in_space
from sspp.formats.recordings.recording import Recording
from sspp.formats.recordings.reports import Floats
from sspp.geometry.projection import from_lat_lon
from sspp.model import InputError, Sector

_SAMPLED_REPORTS = 20_000
_SHORT_S = 600.0
_LONG_HAUL_NMI = 900.0


def drawn_sector(recording: Recording, at_s: float | None, notes: Notes) -> Sector:
    """Around all the traffic. Flights too long for a sector get one at their middle, or where they are at `at_s`."""
    reports, rows = recording.reports, np.flatnonzero(recording.is_usable & recording.is_in_window)
    if not len(rows):
        raise InputError("no aircraft in it is in flight with a position, an altitude, a speed and a track")
    rows = rows[:: len(rows) // _SAMPLED_REPORTS + 1]
    lat, lon = reports.lat[rows], reports.lon[rows]
    if recording.moments[-1] - recording.moments[0] < _SHORT_S:
        far_lat, far_lon = ahead(lat, lon, reports.track_deg[rows], reports.speed_kt[rows] * _SHORT_S / 3600)
        return _around(np.append(lat, far_lat), np.append(lon, far_lon), "traffic", notes)
    try:
        return _around(lat, lon, "traffic", notes)
    except InputError:
        places = in_space(lat, lon)
        away = np.linalg.norm(places - places.mean(axis=0), axis=1) if at_s is None else abs(reports.t[rows] - at_s)
        is_near = np.linalg.norm(places - places[away.argmin()], axis=1) <= _LONG_HAUL_NMI
        if set(reports.aircraft[rows[is_near]]) != set(reports.aircraft[rows]):
            raise
        part = f"{2 * _LONG_HAUL_NMI:,.0f} nmi of the traffic's way, as all of it is too long for one"
        return _around(lat[is_near], lon[is_near], f"{'middle' if at_s is None else 'nearest'} {part}", notes)


def _around(lat: Floats, lon: Floats, what: str, notes: Notes) -> Sector:
    return sector_around([on_earth(*place) for place in zip(lat.tolist(), lon.tolist(), strict=True)], what, notes)


def require_unswapped(recording: Recording, sector: Sector) -> None:
    """For when no aircraft is in the sector."""
    reports, rows = recording.reports, np.flatnonzero(recording.is_usable)
    places = (from_lat_lon(sector.centre, reports.lat[row], reports.lon[row]) for row in rows[:: len(rows) // 50 + 1])
    if any(looks_swapped(sector, place) for place in places):
        raise InputError(f"no aircraft is in {sector.name}; here or in the sector, latitude and longitude look swapped")
