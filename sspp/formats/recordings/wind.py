"""The wind that aircraft measure and report, as a mean by level."""

import math

import numpy as np
from msgspec.structs import replace

from sspp.formats.messages import Notes, counted
from sspp.formats.recordings.earth import to_plane
from sspp.formats.recordings.moments import Window
from sspp.formats.recordings.reports import Flags, Reports
from sspp.geometry.projection import sector_radius_nmi
from sspp.geometry.trajectory import filed
from sspp.model import Air, Aircraft, Sector, Wind
from sspp.model.limits import MAX_WIND_KT

_LAYER_FT = 4_000
_REACH_NMI = 50.0


def reported_wind(reports: Reports, sector: Sector, window: Window, notes: Notes) -> tuple[Wind, ...]:
    """The median of each layer, from the reports in and around the sector. Empty if there are none."""
    is_given = np.hypot(reports.wind_east_kt, reports.wind_north_kt) <= MAX_WIND_KT / 2**0.5
    is_given &= (reports.t >= window.since_s) & (reports.t <= window.until_s)
    rows = np.flatnonzero(is_given & reports.has_altitude & ~reports.on_ground)
    if len(rows):
        rows = rows[_is_near(reports, sector)[rows]]
    if not len(rows):
        return ()
    feet, layers = np.maximum(reports.altitude_ft[rows], 0), np.floor(reports.altitude_ft[rows] / _LAYER_FT)
    velocity_kt = np.column_stack([reports.wind_east_kt[rows], reports.wind_north_kt[rows]])
    winds, off_kt = {}, []
    for layer in np.unique(layers):
        east_kt, north_kt = np.median(velocity_kt[layers == layer], axis=0)
        wind, level = Wind.of(east_kt, north_kt), round(float(np.median(feet[layers == layer])) / 100)
        winds[level] = Wind(round(wind.from_deg), round(wind.speed_kt), level)
        off_kt.append(np.linalg.norm(velocity_kt[layers == layer] - (east_kt, north_kt), axis=1))
    notes.say(
        f"the wind is from {counted(len(rows), 'report')} by {counted(len(set(reports.aircraft[rows])), 'aircraft')},"
        f" nine in ten of them within {np.quantile(np.concatenate(off_kt), 0.9):.0f} kt of it; --wind gives another"
    )
    return tuple(winds.values())


def timed_if_outblown(traffic: tuple[Aircraft, ...], air: Air) -> tuple[Aircraft, ...]:
    """The wind that airliners report may be too strong for a slow aircraft below them. That keeps its ground speed."""
    return tuple(
        replace(one, recorded=filed(Air(air.centre), one))
        if one.speed_kt <= 2 * math.hypot(*air.velocity_kt(one.level)) + 1
        else one
        for one in traffic
    )


def _is_near(reports: Reports, sector: Sector) -> Flags:
    """By each aircraft's last position, as a message that gives the wind may give none."""
    placed = np.maximum.accumulate(np.where(reports.has_position, np.arange(len(reports)), 0))
    range_nmi = np.hypot(*to_plane(sector, reports.lat[placed], reports.lon[placed]))
    return (reports.aircraft[placed] == reports.aircraft) & (range_nmi <= sector_radius_nmi(sector) + _REACH_NMI)  # type: ignore[no-any-return]
