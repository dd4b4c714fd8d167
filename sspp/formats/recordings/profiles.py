"""Reported altitudes wander by 25 ft or more. Find where an aircraft is level, and put it on its flight level."""

import numpy as np

from sspp.formats.recordings.reports import Flags, Floats
from sspp.formats.recordings.series import Series

SNAP_FT = 200.0
"""A level aircraft this near a flight level is on it, as it is for a controller."""
_LEVEL_FOR_S, _STEADY_FOR_S = 45.0, 10.0
_WANDER_FT = 50.0
_BLEND_S = 20.0
"""A climb from a level is back on its reports this long after."""


def on_levels(series: Series, altitude_ft: Floats) -> tuple[Floats, Flags]:
    """(the altitudes, exact wherever the aircraft holds a level; the moments at which it reaches or leaves one)."""
    nearest_ft = np.round(altitude_ft, -3)
    off_ft = altitude_ft - nearest_ft
    is_near = abs(off_ft) <= SNAP_FT + 0.5
    stays = Series(series.t, series.is_first | (np.diff(np.where(is_near, nearest_ft, 0.5), prepend=0) != 0))
    is_level = is_near[stays.firsts] & _are_level(series, stays, altitude_ft, off_ft)
    is_held, is_corner = is_level[stays.run], np.zeros(len(off_ft), dtype=bool)
    is_corner[stays.firsts[is_level]] = is_corner[stays.lasts[is_level]] = True
    held_s = np.concatenate([[-np.inf], series.clock_s[is_held], [np.inf]])
    after = np.searchsorted(held_s, series.clock_s)
    is_blended = ~is_held & (np.minimum(held_s[after] - series.clock_s, series.clock_s - held_s[after - 1]) < _BLEND_S)
    is_blended[series.firsts] = is_blended[series.lasts] = False
    error_ft = np.interp(series.clock_s, series.clock_s[~is_blended], (off_ft * is_held)[~is_blended])
    return np.where(is_held, nearest_ft, np.maximum(altitude_ft - error_ft, 0)), is_corner


def _are_level(series: Series, stays: Series, altitude_ft: Floats, off_ft: Floats) -> Flags:
    """For each stay near a flight level, whether it is more than a passage through it."""
    firsts, lasts = stays.firsts, stays.lasts
    duration_s = series.t[lasts] - series.t[firsts]
    is_steady = np.maximum.reduceat(off_ft, firsts) - np.minimum.reduceat(off_ft, firsts) <= _WANDER_FT
    opens, closes = series.is_first[firsts], np.roll(series.is_first, -1)[lasts]
    ends_on_it = (opens & (abs(off_ft[firsts]) <= _WANDER_FT)) | (closes & (abs(off_ft[lasts]) <= _WANDER_FT))
    came_ft, went_ft = (np.roll(altitude_ft, by)[end] - altitude_ft[end] for by, end in ((1, firsts), (-1, lasts)))
    turns_back = ~opens & ~closes & (came_ft * went_ft > 0)
    is_long = (duration_s >= _LEVEL_FOR_S) | (is_steady & ((duration_s >= _STEADY_FOR_S) | (opens & closes)))
    return is_long | ends_on_it | turns_back
