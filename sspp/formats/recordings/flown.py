"""Whole flights: each crossing of the sector as it was flown, simplified to a few timed points."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from sspp.formats.messages import Notes, counted
from sspp.formats.native.trajectories import implied_speeds_kt
from sspp.formats.recordings.crossings import Tracks
from sspp.formats.recordings.earth import from_plane, to_plane
from sspp.formats.recordings.moments import Band, Window
from sspp.formats.recordings.recording import Recording
from sspp.formats.recordings.reports import Flags, Floats, Integers
from sspp.formats.recordings.series import counting, simplified
from sspp.model import Aircraft, InputError, LevelPoint, Point, RoutePoint, Sector, Trajectory, limits

TOLERANCE_NMI, TOLERANCE_FT = 0.1, 100.0
"""How far a flight may be from its cleaned reports at any moment."""
_SHORTEST_S, _SAME_MOMENT_S = 2.0, 0.5
_END_LEG_S = 8.0
"""The speed of a shorter first or last leg would be mostly noise."""
_MOST_POINTS = limits.MAX_ROUTE_POINTS // 2
"""The rest is room for detours."""
_NARROW = "keep fewer with --since, --until or --levels"


class Flown(NamedTuple):
    aircraft: tuple[Aircraft, ...]
    zero_s: float
    """The Unix time that is their 0 s."""


def flights_as_flown(recording: Recording, sector: Sector, band: Band, window: Window, notes: Notes) -> Flown:
    """In order of entry. Their times count from the window's start if it has one, and else from the first entry."""
    is_near = abs(np.clip(recording.reports.t, *window) - recording.reports.t) <= recording.gap_s
    if not (recording.is_usable & is_near).any():
        _count_the_rest(recording, window, np.array([], dtype=np.int64), sector, band, notes)
        return Flown((), max(window.since_s, float(recording.moments[0])))
    tracks = Tracks(recording, sector, band, window)
    entry_s, exit_s = tracks.crossings()
    is_long = exit_s - entry_s >= _SHORTEST_S
    entry_s, exit_s = entry_s[is_long], exit_s[is_long]
    first_rows = np.searchsorted(tracks.series.clock_s, entry_s, "right") - 1
    _count_the_rest(recording, window, tracks.rows[first_rows], sector, band, notes)
    if not len(entry_s):
        return Flown((), max(window.since_s, float(recording.moments[0])))
    if len(entry_s) > limits.MAX_AIRCRAFT:
        raise InputError(f"{len(entry_s):,} flights is past the limit of {limits.MAX_AIRCRAFT:,}; {_NARROW}")
    entry_t = tracks.series.time_at(entry_s)
    zero_s = float(window.since_s if window.since_s > entry_t.min() - 3600 else np.floor(entry_t.min()))
    if entry_t.max() - zero_s > limits.MAX_TIME_S:
        raise InputError(f"its flights span more than the limit of {limits.MAX_TIME_S / 86_400:.0f} days; {_NARROW}")
    routes = _routes(tracks, sector, entry_s, exit_s, zero_s, notes)
    profiles = _profiles(tracks, entry_s, exit_s, zero_s, notes)
    last_rows = np.searchsorted(tracks.series.clock_s, exit_s)
    flights: dict[str, Aircraft] = {}
    uses: Counter[str] = Counter()
    for k in np.argsort(entry_t, kind="stable").tolist():
        callsign = name = _callsign(recording, tracks.rows[first_rows[k] : last_rows[k] + 1])
        while callsign in flights:
            uses[name] += 1
            callsign = f"{name}/{uses[name] + 1}"
        flights[callsign] = recorded_aircraft(callsign, routes[k][0], routes[k][1], profiles[k])
    return Flown(tuple(flights.values()), zero_s)


def recorded_aircraft(
    callsign: str, places: Sequence[Point], times_s: Sequence[float], levels: Sequence[LevelPoint]
) -> Aircraft:
    route = tuple(
        RoutePoint(t, place.x, place.y, max(speed_kt, limits.TOLERANCE), place.lat, place.lon)
        for t, place, speed_kt in zip(times_s, places, implied_speeds_kt(places, times_s), strict=True)
    )
    speed_kt = min(max(round(route[0].speed_kt, 1), limits.MIN_SPEED_KT), limits.MAX_SPEED_KT)
    recorded = Trajectory(route, tuple(levels))
    return Aircraft(callsign, tuple(places), levels[0].level, speed_kt, times_s[0], recorded=recorded)


def _few_moments(
    known_s: Floats,
    is_corner: Flags,
    entry_s: Floats,
    exit_s: Floats,
    values_at: Callable[[Floats], list[Floats]],
    tolerance: float,
    margin_s: float,
    notes: Notes,
) -> tuple[Floats, list[slice]]:
    """The clock at the points that each crossing keeps of those known, and where each crossing's are among them."""
    first = np.searchsorted(known_s, entry_s + margin_s)
    counts = np.maximum(np.searchsorted(known_s, exit_s - margin_s) - first, 0) + 2
    crossing, rank = counting(counts)
    rows = np.minimum(first[crossing] + rank - 1, len(known_s) - 1)
    is_entry, is_exit = rank == 0, rank == counts[crossing] - 1
    clock_s = np.select([is_entry, is_exit], [entry_s[crossing], exit_s[crossing]], known_s[rows])
    values, slack = values_at(clock_s), np.ones(len(counts))
    while True:
        is_fixed = is_entry | is_exit | (is_corner[rows] & (slack[crossing] == 1))
        is_kept = simplified(clock_s, values, is_fixed, tolerance * slack[crossing])
        counts = np.bincount(crossing[is_kept])
        if counts.max() <= _MOST_POINTS:
            break
        slack[counts > _MOST_POINTS] *= 2
    if slack.max() > 1:
        notes.say(f"{counted((slack > 1).sum(), 'flight')} followed less closely, to keep to {_MOST_POINTS} points")
    return clock_s[is_kept], [slice(end - count, end) for count, end in zip(counts, counts.cumsum(), strict=True)]


def _times_s(tracks: Tracks, clock_s: Floats, zero_s: float) -> list[float]:
    return np.maximum(np.round(tracks.series.time_at(clock_s) - zero_s, 2), 0).tolist()  # type: ignore[no-any-return]


def _routes(
    tracks: Tracks, sector: Sector, entry_s: Floats, exit_s: Floats, zero_s: float, notes: Notes
) -> list[tuple[list[Point], list[float]]]:
    known_s = tracks.position_clock_s
    no_corners = np.zeros(len(known_s), dtype=bool)
    clock_s, flights = _few_moments(
        known_s, no_corners, entry_s, exit_s, tracks.position, TOLERANCE_NMI, _END_LEG_S, notes
    )
    lat, lon = (np.round(degrees, 5) for degrees in from_plane(sector, *tracks.position(clock_s)))
    places = [Point(*row) for row in np.column_stack([*to_plane(sector, lat, lon), lat, lon]).tolist()]
    times_s = _times_s(tracks, clock_s, zero_s)
    return [(places[flight], times_s[flight]) for flight in flights]


def _profiles(tracks: Tracks, entry_s: Floats, exit_s: Floats, zero_s: float, notes: Notes) -> list[list[LevelPoint]]:
    known_s, is_corner = tracks.series.clock_s, tracks.is_level_corner
    clock_s, flights = _few_moments(
        known_s, is_corner, entry_s, exit_s, lambda at_s: [tracks.altitude(at_s)], TOLERANCE_FT, _SAME_MOMENT_S, notes
    )
    times_s, levels = _times_s(tracks, clock_s, zero_s), np.round(tracks.altitude(clock_s) / 100, 2).tolist()
    profiles = []
    for flight in flights:
        knots = [LevelPoint(*knot) for knot in dict(zip(times_s[flight], levels[flight], strict=True)).items()]
        while len(knots) > 1 and knots[-1].level == knots[-2].level:
            knots.pop()
        profiles.append(knots)
    return profiles


def _callsign(recording: Recording, rows: Integers) -> str:
    """The one that it used most, or else its address."""
    reports = recording.reports
    used: Counter[int] = Counter(reports.callsign[rows].tolist())
    del used[0]
    return reports.names[used.most_common(1)[0][0]] if used else reports.names[int(reports.aircraft[rows[0]])].upper()


def _count_the_rest(
    recording: Recording, window: Window, flown_rows: Integers, sector: Sector, band: Band, notes: Notes
) -> None:
    """Say what became of the aircraft that make no flight."""
    reports = recording.reports
    rows = np.flatnonzero((reports.t >= window.since_s) & (reports.t <= window.until_s))
    rows = rows[~np.isin(reports.aircraft[rows], reports.aircraft[flown_rows])]
    usable_counts = np.bincount(reports.aircraft, recording.is_usable)
    is_inside = recording.is_inside(sector, band, usable_counts[reports.aircraft] == 1)
    for own in np.split(rows, np.flatnonzero(np.diff(reports.aircraft[rows])) + 1) if len(rows) else ():
        if usable_counts[reports.aircraft[own[0]]] and not is_inside[own].any():
            notes.tally("aircraft", "never in the sector" + (f", or only {band}" if str(band) else ""))
        elif reports.on_ground[own].any() or (reports.speed_kt[own] < limits.MIN_SPEED_KT).any():
            notes.tally("aircraft", "never in flight")
        else:
            why = next(
                (why for why in ("with no position", "with no altitude") if recording.faults[why][own].all()), ""
            )
            notes.leave_out(why or "with a single report", _callsign(recording, own), reports.where(own[0]))
