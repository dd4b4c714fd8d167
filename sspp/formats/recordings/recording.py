"""A recording that has been cleaned, and its moments."""

import math
from functools import cached_property

import numpy as np

from sspp.formats.messages import Notes, brief
from sspp.formats.recordings.cleaning import airborne_track, cleaned
from sspp.formats.recordings.earth import are_inside, to_plane
from sspp.formats.recordings.moments import Band, Window, parse_moment, span
from sspp.formats.recordings.profiles import SNAP_FT
from sspp.formats.recordings.reports import Flags, Floats, Reports
from sspp.formats.recordings.units import require_sense
from sspp.model import InputError, Sector, limits

STALE_S = 60.0
"""A position older than this is not flown on from, unless the recording itself is coarser."""
GAP_S = 300.0
"""A longer silence ends a flight, unless the recording itself is coarser."""
LONGEST_GAP_S = 1_800.0


class Recording:
    def __init__(self, reports: Reports, window: Window, notes: Notes) -> None:
        """Reports just outside the window stay, to tell where each aircraft is at its edges."""
        reports = reports.by_aircraft()
        require_sense(reports)
        self.window = window
        self.interval_s = _usual_interval_s(reports)
        self.stale_s = min(max(STALE_S, self.interval_s), GAP_S)
        self.gap_s = min(max(GAP_S, 3 * self.interval_s), LONGEST_GAP_S)
        is_near = (reports.t >= window.since_s - self.gap_s) & (reports.t <= window.until_s + self.gap_s)
        self.reports = cleaned(reports if is_near.all() else reports.take(is_near), self.gap_s, notes)
        self.is_in_window: Flags = (self.reports.t >= window.since_s) & (self.reports.t <= window.until_s)
        self.moments: Floats = np.unique(self.reports.t[self.is_in_window])
        if not len(self.moments):
            raise InputError("no report is between --since and --until")

    @cached_property
    def faults(self) -> dict[str, Flags]:
        """For each reason that a report cannot be used, those that have it."""
        reports = self.reports
        return {
            "on the ground": reports.on_ground,
            "with no position": ~reports.has_position,
            "with no altitude": ~reports.has_altitude,
            "with no speed or track": ~reports.has_velocity,
            f"slower than {limits.MIN_SPEED_KT:g} kt": reports.speed_kt < limits.MIN_SPEED_KT,
        }

    @cached_property
    def is_usable(self) -> Flags:
        return ~np.logical_or.reduce(list(self.faults.values()))  # type: ignore[no-any-return]

    @cached_property
    def longest_track_s(self) -> float:
        """For how long one aircraft is followed in flight without a gap."""
        series = airborne_track(self.reports, self.gap_s, self.is_usable & self.is_in_window)[1]
        return float((series.t[series.lasts] - series.t[series.firsts]).max(initial=0))

    def is_inside(self, sector: Sector, band: Band, among: Flags | bool = True) -> Flags:
        """For each report, whether it can be used and is in the sector."""
        feet = self.reports.altitude_ft
        inside = self.is_usable & among & (feet >= band.low * 100 - SNAP_FT) & (feet <= band.high * 100 + SNAP_FT)
        inside[inside] = are_inside(sector, *to_plane(sector, self.reports.lat[inside], self.reports.lon[inside]))
        return inside

    def busiest(self, sector: Sector, band: Band) -> float:
        """The first moment with the most aircraft in the sector."""
        rows = np.flatnonzero(self.is_usable)
        t, is_followed = self.reports.t[rows], np.diff(self.reports.aircraft[rows], append=-1) == 0
        held_s = np.where(is_followed, np.minimum(np.diff(t, append=math.inf), self.stale_s), self.interval_s)
        if (inside := self.is_inside(sector, band)[rows]).any():
            t, held_s = t[inside], held_s[inside]
        came, went = (np.searchsorted(np.sort(ends), self.moments, "right") for ends in (t, t + held_s))
        return float(self.moments[(came - went).argmax()])

    def moment(self, at: str | float) -> float:
        """A date and time, a time of day, a Unix time, or seconds into the recording."""
        first_s, last_s = float(self.moments[0]), float(self.moments[-1])
        first_s = self.window.since_s if first_s - self.stale_s <= self.window.since_s else first_s
        t = parse_moment(at, first_s, last_s)
        if not math.floor(first_s) <= t <= last_s + self.stale_s:
            raise InputError(f"{brief(at)} is outside the recording, which runs {self.span}")
        return max(t, first_s)

    @property
    def span(self) -> str:
        return span(self.moments[0], self.moments[-1])

    def step(self, t: float, by_s: float) -> float | None:
        """The nearest moment at least `by_s` later, or earlier if that is negative. None past either end."""
        ahead = self.moments[self.moments > t] if by_s > 0 else self.moments[self.moments < t][::-1]
        far_enough = ahead[abs(ahead - t) >= abs(by_s)]
        return float(far_enough[0] if len(far_enough) else ahead[-1]) if len(ahead) else None


def _usual_interval_s(reports: Reports) -> float:
    """Between two positions of an aircraft. If each has only one, they are of one moment, give or take."""
    rows = np.flatnonzero(reports.has_position)
    gaps_s = np.diff(reports.t[rows])[np.diff(reports.aircraft[rows]) == 0]
    return float(np.median(gaps_s[gaps_s > 0])) if (gaps_s > 0).any() else STALE_S
