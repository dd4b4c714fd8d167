"""A recording: its moments, and the traffic at one of them."""

import math
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from sspp.formats import times
from sspp.formats.contents import on_earth
from sspp.formats.messages import Notes, brief
from sspp.formats.outlines import looks_swapped
from sspp.formats.recordings.reports import Floats, Reports
from sspp.formats.values import parse_number
from sspp.geometry.grid import shape_of
from sspp.geometry.projection import from_lat_lon
from sspp.model import InputError, Point, Sector, limits
from sspp.model.placing import METRES_PER_NMI, wgs84

STALE_S = 60.0
"""A position older than this is not flown on from, unless the recording itself is coarser."""
_LOWEST_FT = -2_000


class Recording:
    def __init__(self, reports: Reports) -> None:
        if not len(reports.t):
            raise InputError("no report has both a time and a callsign or address")
        self.reports = reports
        self.moments: Floats = np.unique(reports.t)
        self._is_followed = np.append(reports.aircraft[1:] == reports.aircraft[:-1], False)
        self._gap_s = np.diff(reports.t, append=math.inf)
        gaps = self._gap_s[self._is_followed & (self._gap_s > 0)]
        self.interval_s = float(np.median(gaps)) if len(gaps) else 1.0
        self.stale_s = min(max(STALE_S, self.interval_s), 5 * STALE_S)
        self._require_sense()

    @cached_property
    def faults(self) -> dict[str, NDArray[np.bool_]]:
        """For each reason that a report cannot be used, those that have it."""
        reports = self.reports
        return {
            "on the ground": reports.on_ground,
            "with no position": ~((abs(reports.lat) <= 90) & (abs(reports.lon) <= 360)),
            "with no altitude": ~(
                (reports.altitude_ft >= _LOWEST_FT) & (reports.altitude_ft <= limits.MAX_LEVEL * 100)
            ),
            "with no speed or track": ~((reports.speed_kt <= limits.MAX_SPEED_KT) & (abs(reports.track_deg) <= 360)),
            f"slower than {limits.MIN_SPEED_KT:g} kt": reports.speed_kt < limits.MIN_SPEED_KT,
        }

    @cached_property
    def is_usable(self) -> NDArray[np.bool_]:
        return ~np.logical_or.reduce(list(self.faults.values()))  # type: ignore[no-any-return]

    def _require_sense(self) -> None:
        """Refuse columns that contradict each other, as they do after a slip in a spreadsheet."""
        reports = self.reports
        if ((abs(reports.lat) > 90) & (abs(reports.lon) <= 90)).sum() > len(reports.t) / 2:
            raise InputError("most latitudes are beyond 90; latitude and longitude look swapped")
        rows = np.flatnonzero(self._is_followed & self.is_usable & np.roll(self.is_usable, -1))
        rows = rows[:: len(rows) // 2000 + 1]
        metres = wgs84().inv(*(v[r].tolist() for r in (rows, rows + 1) for v in (reports.lon, reports.lat)))[2]
        moved_nmi = np.array(metres) / METRES_PER_NMI
        if len(rows) >= 10 and ((self._gap_s[rows] == 0) & (moved_nmi > 0.3)).mean() > 0.4:
            raise InputError("aircraft are in several places at one time; the times seem to have lost their seconds")
        flown_nmi = reports.speed_kt[rows] * (reports.position_t[rows + 1] - reports.position_t[rows]) / 3600
        is_telling = (flown_nmi > 0.1) & (moved_nmi > 0)
        if is_telling.sum() >= 20:
            ratio = float(np.median(moved_nmi[is_telling] / flown_nmi[is_telling]))
            if 1.8 < ratio < 2.1 or 0.48 < ratio < 0.57:
                raise InputError(
                    f"aircraft move {ratio:.2f} times as fast as their speeds say;"
                    " put the units in the header, as in altitude (m) and groundspeed (m/s)"
                )

    def is_inside(self, sector: Sector) -> NDArray[np.bool_]:
        """For each report, whether it can be used and is in the sector."""
        rows = np.flatnonzero(self.is_usable)
        lat, lon = (np.full(len(rows) + 2, degrees) for degrees in sector.centre or (0.0, 0.0))
        # The two more keep pyproj from taking a short array for a number.
        lats, lons = (np.append(values[rows], [0.0, 0.0]) for values in (self.reports.lat, self.reports.lon))
        azimuth_deg, _, metres = wgs84().inv(lon, lat, lons, lats)
        x, y = (wave(np.radians(azimuth_deg[:-2])) * metres[:-2] / METRES_PER_NMI for wave in (np.sin, np.cos))
        inside = np.zeros(len(self.reports.t), dtype=bool)
        inside[rows] = shapely.contains_xy(shape_of(sector), x, y)
        return inside

    def require_unswapped(self, sector: Sector) -> None:
        rows = np.flatnonzero(self.is_usable)
        places = (
            from_lat_lon(sector.centre, self.reports.lat[row], self.reports.lon[row])
            for row in rows[:: len(rows) // 50 + 1]
        )
        if any(looks_swapped(sector, place) for place in places):
            raise InputError(
                f"no aircraft is in {sector.name}; here or in the sector, latitude and longitude look swapped"
            )

    def busiest(self, sector: Sector) -> float:
        """The first moment with the most aircraft in the sector."""
        inside = self.is_inside(sector)
        rows = inside if inside.any() else self.is_usable
        held_s = np.where(self._is_followed, np.minimum(self._gap_s, self.stale_s), self.interval_s)
        came, went = np.sort(self.reports.t[rows]), np.sort((self.reports.t + held_s)[rows])
        counts = np.searchsorted(came, self.moments, "right") - np.searchsorted(went, self.moments, "right")
        return float(self.moments[counts.argmax()])

    def moment(self, at: str | float) -> float:
        """A date and time, a time of day, a Unix time, or seconds into the recording."""
        first, last = float(self.moments[0]), float(self.moments[-1])
        if isinstance(at, str) and times.has_date(at):
            t = times.dated_s([at], Notes()).get(at, math.nan)
        elif isinstance(at, str) and (of_day := times.clock_s(at)) is not None:
            t = math.floor(first) + (of_day - math.floor(first)) % times.DAY_S
        else:
            try:
                t = parse_number(str(at))
            except InputError:
                t = math.nan
            t = t / 1000 if t > times.LATEST_UNIX_S else t + first if 0 <= t < times.EARLIEST_UNIX_S <= first else t
        if math.isnan(t):
            raise InputError(f"{brief(at)!r} is not a moment; write 11:00:00, 2018-08-01T11:00:00Z or a Unix time")
        if not math.floor(first) <= t <= last + self.stale_s:
            raise InputError(f"{brief(at)} is outside the recording, which runs {self.span}")
        return max(t, first)

    @property
    def span(self) -> str:
        return f"from {times.utc(self.moments[0])} to {times.utc(self.moments[-1])}"

    def step(self, t: float, by_s: float) -> float | None:
        """The nearest moment at least `by_s` later, or earlier if that is negative. None past either end."""
        ahead = self.moments[self.moments > t] if by_s > 0 else self.moments[self.moments < t][::-1]
        far_enough = ahead[abs(ahead - t) >= abs(by_s)]
        return float(far_enough[0] if len(far_enough) else ahead[-1]) if len(ahead) else None

    def outermost(self) -> list[Point]:
        """Places that bound all the traffic. A short recording counts where it will be in ten minutes too."""
        reports, rows = self.reports, np.flatnonzero(self.is_usable)
        rows = rows[:: len(rows) // 20_000 + 1]
        lats, lons = reports.lat[rows].tolist(), reports.lon[rows].tolist()
        if rows.size and self.moments[-1] - self.moments[0] < 600:
            metres = (reports.speed_kt[rows] * METRES_PER_NMI / 6).tolist()
            ahead_lons, ahead_lats, _ = wgs84().fwd(lons, lats, reports.track_deg[rows].tolist(), metres)
            lats, lons = lats + ahead_lats, lons + ahead_lons
        return [on_earth(lat, lon) for lat, lon in zip(lats, lons, strict=True)]
