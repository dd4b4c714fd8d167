"""Reported altitudes wander by 25 ft or more. Find where an aircraft is level, and put it on its flight level."""

import numpy as np

from sspp.formats.recordings.reports import Flags, Floats
from sspp.formats.recordings.series import Series

SNAP_FT = 200.0
"""A level aircraft this near a flight level is on it."""
_LEVEL_FOR_S = 45.0
_WANDER_FT = 50.0


def on_levels(series: Series, altitude_ft: Floats) -> tuple[Floats, Flags]:
    """(the altitudes, exact wherever the aircraft holds a level; the moments at which it reaches or leaves one)."""
    nearest_ft = np.round(altitude_ft, -3)
    off_ft, rows = altitude_ft - nearest_ft, np.arange(len(altitude_ft))
    is_near = abs(off_ft) <= SNAP_FT + 0.5
    stays = Series(series.t, series.is_first | (np.diff(np.where(is_near, nearest_ft, 0.5), prepend=0) != 0))
    firsts, lasts = stays.firsts, stays.lasts
    lasts_s = series.t[lasts] - series.t[firsts]
    is_steady = np.maximum.reduceat(off_ft, firsts) - np.minimum.reduceat(off_ft, firsts) <= _WANDER_FT
    is_cut_short = series.is_first[firsts] | np.roll(series.is_first, -1)[lasts]
    is_level = is_near[firsts] & ((lasts_s >= _LEVEL_FOR_S) | (is_steady & ((lasts_s >= 10) | is_cut_short)))
    # The last of a climb to the level, and the first of one from it, are left as they were reported.
    bias_ft = abs(np.add.reduceat(off_ft, firsts)) / (lasts - firsts + 1)
    is_on = abs(off_ft) <= bias_ft[stays.run] + _WANDER_FT
    is_on |= series.is_first | np.roll(series.is_first, -1)
    reached = np.minimum.reduceat(np.where(is_on, rows, len(rows)), firsts)
    left = np.maximum.reduceat(np.where(is_on, rows, -1), firsts)
    is_held = is_level[stays.run] & (rows >= reached[stays.run]) & (rows <= left[stays.run])
    is_corner = np.zeros(len(rows), dtype=bool)
    is_corner[reached[is_level]] = is_corner[left[is_level]] = True
    return np.where(is_held, nearest_ft, np.maximum(altitude_ft, 0)), is_corner
