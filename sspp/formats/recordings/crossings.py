"""Lay a recording's tracks on a sector's plane, and find when each is in the sector."""

import numpy as np

from sspp.formats.recordings.cleaning import airborne_track
from sspp.formats.recordings.earth import are_inside, to_plane
from sspp.formats.recordings.moments import Band, Window
from sspp.formats.recordings.profiles import on_levels
from sspp.formats.recordings.recording import Recording
from sspp.formats.recordings.reports import Flags, Floats
from sspp.formats.recordings.series import Series, counting
from sspp.formats.recordings.strays import POSITION_NMI
from sspp.geometry.projection import sector_radius_nmi
from sspp.model import Sector

_SMOOTHED_S = 10.5
"""A position is averaged with those this near in time. Their times are a little off, so raw legs vary in speed."""
_SAMPLED_S = 10.0
_OUTSIDE_S = 600.0
"""A flight that is back in the sector within this time is on the same crossing."""
_LEAP_NMI = 5.0
_HALVINGS = 12


class Tracks:
    """Every aircraft's position and altitude, as functions of the one clock of `series`."""

    def __init__(self, recording: Recording, sector: Sector, band: Band, window: Window) -> None:
        self._sector, self._band, self._window = sector, band, window
        reports = recording.reports
        is_near = (reports.t >= window.since_s - recording.gap_s) & (reports.t <= window.until_s + recording.gap_s)
        self.rows, heard = airborne_track(reports, recording.gap_s, recording.is_usable & is_near)
        x, y = to_plane(sector, reports.lat[self.rows], reports.lon[self.rows])
        step_nmi, step_s = np.hypot(np.diff(x, prepend=0), np.diff(y, prepend=0)), np.diff(heard.t, prepend=0)
        self.series = Series(heard.t, heard.is_first | (step_nmi > _LEAP_NMI + POSITION_NMI.fastest_per_s * step_s))
        self.altitude_ft, self.is_level_corner = on_levels(self.series, reports.altitude_ft[self.rows])
        self.position_clock_s, self._x, self._y = _smoothed(self.series, x, y)

    def position(self, clock_s: Floats) -> list[Floats]:
        return [np.interp(clock_s, self.position_clock_s, values) for values in (self._x, self._y)]

    def altitude(self, clock_s: Floats) -> Floats:
        return np.interp(clock_s, self.series.clock_s, self.altitude_ft)

    def crossings(self) -> tuple[Floats, Floats]:
        """The clock at each entry and at each exit."""
        series = self.series
        clock_s = self._samples()
        run = series.run[np.searchsorted(series.clock_s, clock_s, "right") - 1]
        inside = np.flatnonzero(self._is_inside(clock_s))
        is_entry = (np.diff(run[inside], prepend=-1) != 0) | (np.diff(clock_s[inside], prepend=0) > _OUTSIDE_S)
        is_entry &= (np.diff(inside, prepend=-2) > 1) | (np.diff(run[inside], prepend=-1) != 0)
        edges = []
        for last_in, step in ((inside[is_entry], -1), (inside[np.roll(is_entry, -1)], 1)):
            beyond = np.clip(last_in + step, 0, len(run) - 1)
            edges.append(self._edge(clock_s[last_in], clock_s[np.where(run[beyond] == run[last_in], beyond, last_in)]))
        return edges[0], edges[1]

    def _samples(self) -> Floats:
        """The clock at each report, and between those near the sector, lest a long leg cut a corner unseen."""
        clock_s = self.series.clock_s
        x, y = self.position(clock_s)
        step_s, step_nmi = np.diff(clock_s, append=0), np.hypot(np.diff(x, append=0), np.diff(y, append=0))
        is_near = ~np.roll(self.series.is_first, -1) & (np.hypot(x, y) <= sector_radius_nmi(self._sector) + step_nmi)
        counts = np.where(is_near, np.maximum(np.round(step_s / _SAMPLED_S), 1), 1).astype(int)
        row, rank = counting(counts)
        return np.asarray(clock_s[row] + step_s[row] * rank / counts[row])

    def _is_inside(self, clock_s: Floats) -> Flags:
        t, level = self.series.time_at(clock_s), self.altitude(clock_s) / 100
        inside = (t >= self._window.since_s) & (t <= self._window.until_s)
        inside &= (level >= self._band.low) & (level <= self._band.high)
        return inside & are_inside(self._sector, *self.position(clock_s))

    def _edge(self, inside_s: Floats, outside_s: Floats) -> Floats:
        for _ in range(_HALVINGS):
            middle_s = (inside_s + outside_s) / 2
            is_inside = self._is_inside(middle_s)
            inside_s, outside_s = np.where(is_inside, middle_s, inside_s), np.where(is_inside, outside_s, middle_s)
        return inside_s


def _smoothed(series: Series, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
    """The means of clock, x and y about each moment. The window narrows toward a run's ends, which stay as they are."""
    clock_s = series.clock_s
    half_s = np.minimum(clock_s - series.within_run(-_SMOOTHED_S), series.within_run(_SMOOTHED_S) - clock_s)
    first, after = np.searchsorted(clock_s, clock_s - half_s), np.searchsorted(clock_s, clock_s + half_s, "right")

    def mean(values: Floats) -> Floats:
        origin = values[series.firsts][series.run]  # keeps the running total small, and so exact
        totals = np.append(0, np.cumsum(values - origin))
        return origin + (totals[after] - totals[first]) / (after - first)  # type: ignore[no-any-return]

    is_new = (np.diff(first, prepend=-1) != 0) | (np.diff(after, prepend=-1) != 0)
    return mean(clock_s)[is_new], mean(x)[is_new], mean(y)[is_new]
