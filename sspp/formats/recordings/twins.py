"""Find one aircraft that is reported under two addresses, which would be in conflict with itself."""

from collections import Counter
from dataclasses import replace

import numpy as np

from sspp.formats.messages import Notes
from sspp.formats.recordings.earth import ahead, in_space
from sspp.formats.recordings.reports import Integers, Reports
from sspp.formats.recordings.series import Series, counting

_TICK_S, _OLDEST_S = 10.0, 60.0
_NEAR_NMI, _NEAR_FT, _NEAR_DEG = 0.6, 200.0, 20.0
_SHARE_TOGETHER = 0.8
_TICKS_FOR_STRANGERS = 6
"""Two with callsigns of their own must be together for a minute to be taken for one."""
_NEIGHBOURS = 50


def without_twins(reports: Reports, rows: Integers, series: Series, notes: Notes) -> Reports:
    """The address with fewer reports loses those that the other covers, and gives it the rest."""
    first_tick, last_tick = (np.ceil(series.t[ends] / _TICK_S).astype(int) for ends in (series.firsts, series.lasts))
    aircraft, callsigns, is_dropped = reports.aircraft.copy(), reports.callsign.copy(), np.zeros(len(reports), bool)
    named = np.maximum.reduceat(reports.callsign[rows], series.firsts) if len(rows) else rows
    merged: set[int] = set()
    for pair, ticks in _ticks_together(reports, rows, series, first_tick, last_tick).most_common():
        twin, kept = sorted(pair, key=lambda run: (named[run] > 0, series.lasts[run] - series.firsts[run], -run))
        twin_row, kept_row = rows[series.firsts[[twin, kept]]]
        address, kept_address = (reports.names[reports.aircraft[row]] for row in (twin_row, kept_row))
        is_alias = (named[kept] > 0 and named[twin] in (0, named[kept])) or "~" in address + kept_address
        shared = last_tick[[*pair]].min() - first_tick[[*pair]].max() + 1
        if merged & {*pair} or ticks < max(_SHARE_TOGETHER * shared, 1 if is_alias else _TICKS_FOR_STRANGERS):
            continue
        merged.add(twin)
        own = np.arange(twin_row, rows[series.lasts[twin]] + 1)
        since_s, until_s = series.t[series.firsts[kept]], series.t[series.lasts[kept]]
        is_dropped[own] = (reports.position_t[own] > since_s - _TICK_S) & (reports.position_t[own] < until_s + _TICK_S)
        aircraft[own], callsigns[own] = aircraft[kept_row], named[kept]
        name = reports.names[named[kept]] or kept_address.upper()
        notes.tally("aircraft", "heard under two addresses, and taken for one", f"{name} ({address.upper()} too)")
    return (
        replace(reports, aircraft=aircraft, callsign=callsigns).take(~is_dropped).by_aircraft() if merged else reports
    )


def _ticks_together(
    reports: Reports, rows: Integers, series: Series, first_tick: Integers, last_tick: Integers
) -> Counter[tuple[int, int]]:
    """For pairs of runs, at how many ticks of a shared clock they are in one place and on one track."""
    run, rank = counting(last_tick - first_tick + 1)
    t, first = (first_tick[run] + rank) * _TICK_S, series.firsts[run]
    row = rows[np.searchsorted(series.clock_s, series.clock_s[first] + t - series.t[first] + 1e-3) - 1]
    is_fresh = (t - reports.position_t[row] <= _OLDEST_S) & (reports.has_velocity & reports.has_altitude)[row]
    run, t, row = run[is_fresh], t[is_fresh], row[is_fresh]
    flown_nmi = reports.speed_kt[row] * (t - reports.position_t[row]) / 3600
    places = in_space(*ahead(reports.lat[row], reports.lon[row], reports.track_deg[row], flown_nmi))
    across_nmi = places @ (np.array([1.0, 2.0, 2.0]) / 3)  # any direction will do to sort along
    order = np.lexsort((across_nmi, t))
    together: Counter[tuple[int, int]] = Counter()
    for skip in range(1, min(_NEIGHBOURS, len(order))):
        a, b = order[:-skip], order[skip:]
        if not (is_close := (t[a] == t[b]) & (across_nmi[b] - across_nmi[a] < _NEAR_NMI)).any():
            break
        a, b = a[is_close], b[is_close]
        is_twin = np.linalg.norm(places[a] - places[b], axis=1) < _NEAR_NMI
        is_twin &= abs(reports.altitude_ft[row[a]] - reports.altitude_ft[row[b]]) <= _NEAR_FT
        is_twin &= abs((reports.track_deg[row[a]] - reports.track_deg[row[b]] + 180) % 360 - 180) < _NEAR_DEG
        low, high = np.minimum(run[a], run[b])[is_twin], np.maximum(run[a], run[b])[is_twin]
        together.update(zip(low.tolist(), high.tolist(), strict=True))
    return together
