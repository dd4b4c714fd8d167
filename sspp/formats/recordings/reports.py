"""A recording's reports as arrays, in feet, knots and Unix seconds, whichever tool wrote them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sspp.formats import times
from sspp.formats.columns import Column
from sspp.formats.coordinates import parse_degrees
from sspp.formats.messages import Notes, Place
from sspp.formats.values import FEET_PER_UNIT, FPM_PER_UNIT, KT_PER_UNIT, parse_flag, parse_level, parse_number
from sspp.model import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Record = tuple[int, Sequence[Any]]
"""Where a report is in the file, and its values by column."""
_CHUNK = 20_000
_NUMBERS = ("lat", "lon", "level", "speed", "heading", "rate", "geometric_rate", "to_level", "age", "on_ground")
_REQUIRED = {
    "time": "time",
    "lat": "latitude",
    "lon": "longitude",
    "level": "altitude",
    "speed": "speed",
    "heading": "track",
}
_GROUND = -math.inf


@dataclass(frozen=True)
class Reports:
    """Sorted by aircraft, then by time. A value that is missing is NaN."""

    aircraft: Integers
    """An index in `names`: the transponder's address, or else the callsign."""
    callsign: Integers
    place: Integers
    t: Floats
    position_t: Floats
    lat: Floats
    lon: Floats
    altitude_ft: Floats
    speed_kt: Floats
    track_deg: Floats
    rate_fpm: Floats
    selected_ft: Floats
    on_ground: NDArray[np.bool_]
    names: list[str]
    place_noun: str

    def where(self, row: int) -> str:
        return f"{self.place_noun} {self.place[row]}"


def gather(columns: dict[str, Column], records: Iterable[Record], noun: str, notes: Notes) -> Reports:
    for meaning, name in _REQUIRED.items():
        if meaning not in columns:
            raise InputError(f"recorded traffic needs a column for the {name}")
    if not columns.keys() & {"icao24", "callsign"}:
        raise InputError("recorded traffic needs a column for the callsign or icao24")
    feet, knots, fpm = _units(columns)
    values, names = _arrays(columns, records, noun, feet, notes)
    t = _unix_s(values["time"], notes)
    for place in values["place"][np.isnan(t)]:
        notes.tally("report", "skipped, with no time that can be read", where=f"{noun} {place}")
    anonymous = (values["icao24"] == 0) & (values["callsign"] == 0)
    aircraft = np.where(values["icao24"] > 0, values["icao24"], values["callsign"])
    for place in values["place"][anonymous]:
        notes.tally("report", "skipped, with no callsign or address", where=f"{noun} {place}")
    position_t = np.where(np.isnan(values["age"]), _unix_s(values["position_time"], Notes()), t - values["age"])
    with np.errstate(over="ignore"):
        reports = Reports(
            aircraft,
            values["callsign"],
            values["place"],
            t,
            np.fmin(position_t, t),
            values["lat"],
            values["lon"],
            values["level"] * feet,
            values["speed"] * knots,
            values["heading"],
            np.where(np.isnan(values["rate"]), values["geometric_rate"], values["rate"]) * fpm,
            values["to_level"] * feet,
            (values["on_ground"] > 0) | (values["level"] == _GROUND),
            names,
            noun,
        )
    order = np.lexsort((t, aircraft))
    order = order[~(np.isnan(t) | anonymous)[order]]
    members = (getattr(reports, field.name) for field in fields(Reports))
    return Reports(*(member[order] if isinstance(member, np.ndarray) else member for member in members))


def _units(columns: dict[str, Column]) -> tuple[float, float, float]:
    """Feet, knots and ft/min in one unit of the file. OpenSky's names mean metres, and the others' mean feet."""
    level, speed, rate = columns["level"], columns["speed"], columns.get("rate")
    is_metric = level.spelling == "baroaltitude"
    if is_metric != (speed.spelling == "velocity") and not (level.unit and speed.unit):
        raise InputError(
            f"the units of {level.title} and {speed.title} cannot be told;"
            " put them in the header, as in altitude (ft) and speed (m/s)"
        )
    level_unit = level.unit or ("m" if is_metric else "fl" if "level" in level.spelling else "ft")
    rate_unit = (rate and rate.unit) or ("m/s" if level_unit == "m" else "fpm")
    try:
        return (
            FEET_PER_UNIT[level_unit],
            KT_PER_UNIT[speed.unit or ("m/s" if is_metric else "kt")],
            FPM_PER_UNIT[rate_unit],
        )
    except KeyError as error:
        raise InputError(f"{error.args[0]} is not a unit that this column of a recording can have") from None


def _arrays(
    columns: dict[str, Column], records: Iterable[Record], noun: str, feet: float, notes: Notes
) -> tuple[dict[str, NDArray[Any]], list[str]]:
    codes: dict[str, int] = {"": 0}
    meanings = ("icao24", "callsign", "time", "position_time", *_NUMBERS)
    pieces: dict[str, list[NDArray[Any]]] = {meaning: [] for meaning in ("place", *meanings)}
    records = iter(records)
    while chunk := list(islice(records, _CHUNK)):
        places = [place for place, _ in chunk]
        pieces["place"].append(np.array(places))
        for meaning in meanings:
            column = columns.get(meaning)
            cells = [cells[column.index] for _, cells in chunk] if column else [None] * len(chunk)
            if meaning in ("icao24", "callsign"):
                texts = ("" if cell is None else str(cell).replace("\0", "").strip() for cell in cells)
                array: NDArray[Any] = np.array([codes.setdefault(_name(text, meaning), len(codes)) for text in texts])
            elif meaning.endswith("time"):
                plain = _floats(cells)
                array = np.array([str(cell) for cell in cells], dtype=object) if plain is None else plain
            else:
                array = _numbers(cells, meaning, feet, places, noun, notes)
            pieces[meaning].append(array)
    if not pieces["place"]:
        raise InputError("the recording holds no reports")
    return {meaning: np.concatenate(arrays) for meaning, arrays in pieces.items()}, list(codes)


def _name(text: str, meaning: str) -> str:
    if text in ("NaN", "nan", "None", "null", "NULL", "NA", "<NA>"):
        return ""
    return text.lower() if meaning == "icao24" else text


def _floats(cells: list[Any]) -> Floats | None:
    """The quick way, for a column that needs no more."""
    try:
        array = np.array([math.nan if cell == "" or cell is None else float(cell) for cell in cells])
    except (ValueError, TypeError, OverflowError):
        return None
    return np.where(np.isinf(array), np.nan, array)


def _numbers(cells: list[Any], meaning: str, feet: float, places: list[int], noun: str, notes: Notes) -> Floats:
    if (array := _floats(cells)) is not None:
        return array
    texts = ["" if cell is None else str(cell) for cell in cells]
    known: dict[str, float | None] = {}
    for text in set(texts):
        try:
            known[text] = _number(text, meaning, feet)
        except InputError:
            known[text] = None
    for place, text in zip(places, texts, strict=True):
        if known[text] is None:
            notes.tally("value", "that could not be read, taken as missing", where=f"{noun} {place}")
    return np.array([known[text] for text in texts], dtype=float)


def _number(text: str, meaning: str, feet: float) -> float:
    typed = text.strip().lower()
    if typed in ("", "nan", "null", "none", "na", "n/a", "<na>", "-"):
        return math.nan
    if meaning == "on_ground":
        return parse_flag(typed)
    if meaning in ("lat", "lon"):
        return parse_degrees(typed, "ns" if meaning == "lat" else "ew")
    if meaning in ("level", "to_level") and re.search("[a-df-z]", typed):
        return _GROUND if typed == "ground" else parse_level(typed) * 100 / feet
    return parse_number(typed, grouped=meaning in ("level", "to_level") and feet == 1)


def _unix_s(values: NDArray[Any], notes: Notes) -> Floats:
    if values.dtype == object:
        texts = values.tolist()
        with Place("time"):
            known = times.dated_s(
                (text for text in set(texts) if isinstance(text, str) and times.has_date(text)), notes
            )
        for text in set(texts) - known.keys():
            known[text] = _plain_time(str(text))
        values = np.array([known[text] for text in texts])
    known_values = np.unique(values[~np.isnan(values)])
    usual = float(known_values[len(known_values) // 2]) if len(known_values) else 0.0
    if times.are_spreadsheet_days(known_values.tolist(), notes):
        values = np.round((values - times.DAYS_TO_1970) * times.DAY_S, 1)
    while usual > times.LATEST_UNIX_S:  # milliseconds, microseconds or nanoseconds
        values, usual = values / 1000, usual / 1000
    return np.where((values >= 0) & (values <= times.LATEST_UNIX_S), values, np.nan)


def _plain_time(text: str) -> float:
    try:
        return parse_number(text)
    except InputError:
        seconds = times.clock_s(text)
        return math.nan if seconds is None else seconds
