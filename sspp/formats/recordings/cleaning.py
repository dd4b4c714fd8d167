"""Clean reports: find what is wrong or stale in them, and fill what each lacks from those around it."""

from dataclasses import replace
from typing import Any

import numpy as np

from sspp.formats.messages import Notes, counted
from sspp.formats.recordings.earth import courses, in_space
from sspp.formats.recordings.reports import Flags, Floats, Integers, Reports
from sspp.formats.recordings.series import Series
from sspp.formats.recordings.strays import ALTITUDE_FT, POSITION_NMI, strays
from sspp.formats.recordings.twins import without_twins
from sspp.model.limits import MIN_SPEED_KT

LEVEL_FPM = 300.0
"""Below this rate an aircraft is level."""
_HELD_S = 60.0
"""A value stands in for a missing one for this long."""
_SPIKE_FT, _SPIKE_WINDOW_S = 150.0, 90.0
_BLIP_WINDOW_S, _BLIP_FT = 20.0, 75.0
_BASELINE_S = 10.0
_BRISK_FT_PER_S = 70.0
_HIGHEST_AIRFIELD_FT, _FASTEST_ROLL_KT = 15_000.0, 250.0
_TAXI_KT, _TAXI_S, _APRON_NMI = 40.0, 600.0, 0.3


def cleaned(reports: Reports, gap_s: float, notes: Notes) -> Reports:
    """It takes and gives sorted reports. Those more than `gap_s` apart say nothing of each other."""
    reports = _with_ground_settled(_with_held_values(reports))
    reports, stale = _with_repeats_dated(reports)
    reports, jumps = _without_jumps(reports, gap_s)
    reports, spikes = _without_spikes(reports, gap_s)
    reports, blips = _without_blips(reports, gap_s)
    counts = (
        (stale, "stale or repeated position", ""),
        (jumps, "jump", " in position"),
        (spikes, "wrong altitude", ""),
        (blips, "blip", " of vertical rate"),
    )
    if found := [counted(count, noun) + rest for count, noun, rest in counts if count]:
        notes.say(f"dropped from {counted(len(reports), 'report')}: {', '.join(found)}")
    reports = _with_measured_velocity(reports, gap_s)
    return without_twins(reports, *airborne_track(reports, gap_s), notes)


def airborne_track(reports: Reports, gap_s: float, among: Flags | bool = True) -> tuple[Integers, Series]:
    """The rows that each bring a new position in flight, and the times of those positions."""
    rows = np.flatnonzero(reports.has_position & ~reports.on_ground & among)
    rows = rows[np.lexsort((reports.position_t[rows], reports.aircraft[rows]))]
    aircraft, t = reports.aircraft[rows], reports.position_t[rows]
    is_new = (np.diff(aircraft, prepend=-1) != 0) | (np.diff(t, prepend=0) > 0)
    return rows[is_new], Series.of(aircraft[is_new], t[is_new], gap_s)


def _neighbours(reports: Reports, is_known: Flags) -> list[tuple[Integers, Floats]]:
    """Before and after each row: its aircraft's nearest row that is known, and how many seconds off that is."""
    rows = np.arange(len(reports))
    before = np.maximum.accumulate(np.where(is_known, rows, 0))
    after = np.minimum.accumulate(np.where(is_known, rows, len(rows) - 1)[::-1])[::-1]
    return [
        (
            row,
            np.where(
                is_known[row] & (reports.aircraft[row] == reports.aircraft), abs(reports.t[row] - reports.t), np.inf
            ),
        )
        for row in (before, after)
    ]


def _with_held_values(reports: Reports) -> Reports:
    """A stream of messages has the position in one, the speed in another and the callsign in a third."""
    held: dict[str, Any] = {}
    for name in ("speed_kt", "track_deg", "rate_fpm", "selected_ft", "callsign"):
        values = getattr(reports, name)
        is_known, nothing = (values > 0, 0) if name == "callsign" else (~np.isnan(values), np.nan)
        if is_known.any() and not is_known.all():
            (before, age_s), (after, wait_s) = _neighbours(reports, is_known)
            is_awaited = wait_s <= (_HELD_S if name == "callsign" else 0)
            held[name] = np.where(age_s <= _HELD_S, values[before], np.where(is_awaited, values[after], nothing))
    return replace(reports, **held)


def _with_ground_settled(reports: Reports) -> Reports:
    """The flag flickers: off while taxiing, with any altitude at all, and now and then on in cruise."""
    if not reports.on_ground.any():
        return reports
    is_low = reports.altitude_ft <= _HIGHEST_AIRFIELD_FT
    is_cruising = (reports.altitude_ft > _HIGHEST_AIRFIELD_FT) & (reports.speed_kt > _FASTEST_ROLL_KT)
    on_ground, places = reports.on_ground & ~is_cruising, in_space(reports.lat, reports.lon)
    for row, apart_s in _neighbours(reports, on_ground & reports.has_position & ~(reports.speed_kt > _FASTEST_ROLL_KT)):
        is_near = np.linalg.norm(places - places[row], axis=1) <= _APRON_NMI + _TAXI_KT * apart_s / 3600
        on_ground |= is_near & (apart_s <= _TAXI_S) & ~is_low & ~is_cruising
    return replace(reports, on_ground=on_ground)


def _with_repeats_dated(reports: Reports) -> tuple[Reports, int]:
    """A receiver repeats the last position that it heard. Each repeat gets the time at which that was new."""
    rows = np.flatnonzero(reports.has_position & ~reports.on_ground)
    is_repeat = np.diff(reports.aircraft[rows], prepend=-1) == 0
    for degrees in (reports.lat, reports.lon):
        is_repeat &= np.diff(degrees[rows], prepend=0) == 0
    is_repeat &= ~(reports.speed_kt[rows] < MIN_SPEED_KT)
    position_t = reports.position_t.copy()
    position_t[rows] = position_t[rows[np.maximum.accumulate(np.where(is_repeat, 0, np.arange(len(rows))))]]
    return replace(reports, position_t=position_t), int(is_repeat.sum())


def _without_jumps(reports: Reports, gap_s: float) -> tuple[Reports, int]:
    rows, series = airborne_track(reports, gap_s)
    is_jump = strays(series, in_space(reports.lat[rows], reports.lon[rows]), POSITION_NMI)
    # Another position with the same time is either a repeat, which shares the verdict, or a second opinion.
    is_new = np.zeros(len(reports), dtype=bool)
    is_new[rows] = True
    is_good = is_new.copy()
    is_good[rows[is_jump]] = False
    before, age_s = _neighbours(reports, is_new)[0]
    is_repeat = (age_s < np.inf) & (reports.lat == reports.lat[before]) & (reports.lon == reports.lon[before])
    is_dropped = reports.has_position & ~reports.on_ground & ~(is_repeat & is_good[before])
    return replace(reports, lat=np.where(is_dropped, np.nan, reports.lat)), int(is_jump.sum())


def _without_spikes(reports: Reports, gap_s: float) -> tuple[Reports, int]:
    """A report with a wrong altitude, or with none, gets the one between those of its neighbours."""
    is_stale = (np.diff(reports.position_t, prepend=np.nan) == 0) & (np.diff(reports.altitude_ft, prepend=0) == 0)
    is_stale &= np.diff(reports.aircraft, prepend=-1) == 0
    rows = np.flatnonzero(reports.has_altitude & ~reports.on_ground & ~is_stale)
    given = len(rows)
    series = Series.of(reports.aircraft[rows], reports.t[rows], gap_s)
    rows = rows[~strays(series, reports.altitude_ft[rows, None], ALTITUDE_FT)]
    rows = rows[~_frozen(Series.of(reports.aircraft[rows], reports.t[rows], gap_s), reports.altitude_ft[rows])]
    series, feet = Series.of(reports.aircraft[rows], reports.t[rows], gap_s), reports.altitude_ft[rows]
    is_amid = abs(np.roll(series.clock_s, -2) - np.roll(series.clock_s, 2)) <= _SPIKE_WINDOW_S
    is_amid[:2] = is_amid[-2:] = False
    rows = rows[~(is_amid & (abs(feet - series.median(feet, 5)) > _SPIKE_FT))]
    is_good = np.zeros(len(reports), dtype=bool)
    is_good[rows] = True
    (before, age_s), (after, wait_s) = _neighbours(reports, is_good)
    with np.errstate(invalid="ignore", over="ignore"):
        low, high = reports.altitude_ft[before], reports.altitude_ft[after]
        between = low + (high - low) * age_s / np.maximum(age_s + wait_s, 1e-9)
    feet = np.select([age_s + wait_s <= gap_s, age_s <= _HELD_S, wait_s <= _HELD_S], [between, low, high], np.nan)
    return replace(reports, altitude_ft=feet), given - len(rows)


def _frozen(series: Series, feet: Floats) -> Flags:
    """Repeats of one altitude in mid-climb, which end in a leap to where the climb has got to."""
    if not len(feet):
        return series.is_first
    same = Series(series.t, series.is_first | (np.diff(feet, prepend=0) != 0))
    first, last, clock_s = same.firsts, same.lasts, series.clock_s
    after = np.minimum(last + 1, series.lasts[series.run[last]])
    leap_ft = feet[after] - feet[last]
    before_ft = feet[first] - np.interp(series.within_run(-_BLIP_WINDOW_S)[first], clock_s, feet)
    is_frozen = abs(leap_ft) > _SPIKE_FT + _BRISK_FT_PER_S * (clock_s[after] - clock_s[last])
    is_frozen &= (before_ft * np.sign(leap_ft) > _BLIP_FT) & (clock_s[last] - clock_s[first] <= 2 * _HELD_S)
    return is_frozen[same.run] & ~same.is_first


def _without_blips(reports: Reports, gap_s: float) -> tuple[Reports, int]:
    """A vertical rate that the altitudes on both sides of it do not bear out becomes 0."""
    rows, series = airborne_track(reports, gap_s, reports.has_altitude)
    if not len(rows):
        return reports, 0
    first_s, last_s = series.within_run(-_BLIP_WINDOW_S), series.within_run(_BLIP_WINDOW_S)
    before_ft, after_ft = (np.interp(s, series.clock_s, reports.altitude_ft[rows]) for s in (first_s, last_s))
    rate_fpm = reports.rate_fpm[rows]
    is_blip = (abs(rate_fpm) >= LEVEL_FPM) & ((after_ft - before_ft) * np.sign(rate_fpm) < _BLIP_FT)
    # With no report after it, a brisk rate may be the first sign of a climb.
    is_blip &= (last_s - first_s >= _BLIP_WINDOW_S) & ((last_s - series.clock_s >= 5) | (abs(rate_fpm) < 2 * LEVEL_FPM))
    rates_fpm = reports.rate_fpm.copy()
    rates_fpm[rows[is_blip]] = 0
    return replace(reports, rate_fpm=rates_fpm), int(is_blip.sum())


def _with_measured_velocity(reports: Reports, gap_s: float) -> Reports:
    """Where the speed or the track is missing, the positions give it."""
    rows, series = airborne_track(reports, gap_s)
    lacking = np.flatnonzero(~reports.has_velocity[rows] & (series.firsts < series.lasts)[series.run])
    first, last = series.firsts[series.run[lacking]], series.lasts[series.run[lacking]]
    start = np.maximum(np.searchsorted(series.clock_s, series.clock_s[lacking] - _BASELINE_S, "right") - 1, first)
    end = np.clip(np.searchsorted(series.clock_s, series.clock_s[start] + _BASELINE_S), lacking, last)
    a, b, row = rows[start], rows[end], rows[lacking]
    track_deg, length_nmi = courses(reports.lat[a], reports.lon[a], reports.lat[b], reports.lon[b])
    speeds_kt, tracks_deg = reports.speed_kt.copy(), reports.track_deg.copy()
    speeds_kt[row], tracks_deg[row] = length_nmi / (series.t[end] - series.t[start]) * 3600, track_deg
    return replace(reports, speed_kt=speeds_kt, track_deg=tracks_deg)
