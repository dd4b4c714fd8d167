"""JSON documents that each hold many reports: a receiver's snapshot, or one aircraft's trace."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sspp.formats.messages import Notes
from sspp.formats.times import LATEST_UNIX_S
from sspp.model import InputError

Rows = Iterator[Sequence[Any]]
_STATE = (
    *("icao24", "callsign", "", "time_position", "", "longitude", "latitude"),
    *("baro_altitude", "on_ground", "velocity", "true_track", "vertical_rate"),
)
_PATH = ("time", "latitude", "longitude", "baro_altitude", "true_track", "on_ground")
_DETAILS = ("flight", "nav_altitude_mcp", "nav_altitude_fms", "wd", "ws")
_RECEIVER = (
    "hex",
    "lat",
    "lon",
    "alt_baro",
    "gs",
    "track",
    "calc_track",
    "baro_rate",
    "geom_rate",
    "seen_pos",
    *_DETAILS,
)
_OLDER_KEYS = {"alt_baro": "altitude", "gs": "speed", "baro_rate": "vert_rate", "nav_altitude_mcp": "nav_altitude"}
_TRACK = ("time", "hex", "lat", "lon", "altitude (ft)", "gs (kt)", "track", "baro_rate")
_ALTITUDE_IS_GEOMETRIC = 8


class Layout(NamedTuple):
    titles: tuple[str, ...]
    rows: Callable[[Any, Notes], Rows]
    """Of one document, with a cell for each title."""


def layout_of(keys: Mapping[str, object]) -> Layout | None:
    """By a document's keys. None if it is no tool's that is known."""
    if "states" in keys:
        return Layout(("time", *_STATE), _opensky_states)
    if "path" in keys and "icao24" in keys:
        return Layout(("icao24", "callsign", *_PATH), _opensky_track)
    if "trace" in keys and "icao" in keys:
        return Layout((*_TRACK, *_DETAILS), _readsb_trace)
    if "ac" in keys or ("aircraft" in keys and not keys.keys() & {"trail", "track", "lat", "latitude", "position"}):
        return Layout(("time", *_RECEIVER), _readsb_snapshot)
    if "result" in keys or keys.keys() >= {"identification", "trail"}:
        return Layout((*_TRACK, "flight"), _flightradar)
    return None


def _at(document: Any, *keys: str) -> Any:
    for key in keys:
        document = document.get(key) if isinstance(document, dict) else None
    return document


def _members(document: Any, key: str, kind: type, least: int = 0) -> list[Any]:
    members = _at(document, key) or []
    if not isinstance(members, list) or not all(isinstance(member, kind) for member in members):
        raise InputError(f"{key} must be a list of {'lists' if kind is list else 'objects'}")
    if (shortest := min(map(len, members), default=least)) < least:
        raise InputError(f"a row of {key} needs at least {least} values, not {shortest}")
    return members


def _opensky_states(snapshot: Any, _: Notes) -> Rows:
    for state in _members(snapshot, "states", list, len(_STATE)):
        yield [snapshot.get("time") or state[4], *state[: len(_STATE)]]


def _opensky_track(flight: Any, _: Notes) -> Rows:
    for point in _members(flight, "path", list, len(_PATH)):
        yield [flight.get("icao24"), flight.get("callsign"), *point[: len(_PATH)]]


def _readsb_snapshot(snapshot: Any, _: Notes) -> Rows:
    for one in _members(snapshot, "ac" if _at(snapshot, "ac") else "aircraft", dict):
        yield [snapshot.get("now") or 0, *(one.get(key, one.get(_OLDER_KEYS.get(key))) for key in _RECEIVER)]


def _seconds(value: Any) -> float:
    """A report whose time is NaN is skipped, and counted."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _readsb_trace(trace: Any, notes: Notes) -> Rows:
    callsign, start_s = None, _seconds(_at(trace, "timestamp"))
    start_s /= 1000 if start_s > LATEST_UNIX_S else 1
    for after_s, lat, lon, feet, knots, track_deg, flags, *rest in _members(trace, "trace", list, 7):
        rate_fpm, details = [*rest, None, None][:2]
        if isinstance(flags, int) and flags & _ALTITUDE_IS_GEOMETRIC and feet != "ground":
            notes.tally("altitude", "not barometric, and taken as missing")
            feet = None
        callsign = _at(details, "flight") or callsign  # only every few rows have details
        others = (_at(details, key) for key in _DETAILS[1:])
        yield [
            start_s + _seconds(after_s),
            trace.get("icao"),
            lat,
            lon,
            feet,
            knots,
            track_deg,
            rate_fpm,
            callsign,
            *others,
        ]


def _flightradar(document: Any, _: Notes) -> Rows:
    """A playback has a `track`, and a live flight a `trail`."""
    flight = _at(document, "result", "response", "data", "flight") or document
    address = _at(flight, "aircraft", "identification", "modes") or _at(flight, "aircraft", "hex")
    callsign = _at(flight, "identification", "callsign") or _at(flight, "identification", "number", "default")
    for point in _members(flight, "track", dict):
        place = point.get("latitude"), point.get("longitude"), _at(point, "altitude", "feet")
        motion = _at(point, "speed", "kts"), point.get("heading"), _at(point, "verticalSpeed", "fpm")
        yield [point.get("timestamp"), address, *place, *motion, callsign]
    for point in _members(flight, "trail", dict):
        yield [point.get("ts"), address, *map(point.get, ("lat", "lng", "alt", "spd", "hd")), None, callsign]
