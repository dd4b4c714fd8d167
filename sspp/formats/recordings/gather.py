"""Gather a table into reports. Every source comes through here, as titles and some rows at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sspp.formats.columns import Column, columns_of
from sspp.formats.limits import MAX_REPORTS, require_at_most
from sspp.formats.messages import Notes
from sspp.formats.recordings.cells import GROUND, LEVELS, Cells, codes_of, halves_of, numbers_of, times_of, unix_s
from sspp.formats.recordings.reports import Floats, Reports
from sspp.formats.recordings.units import named_feet, units_of
from sspp.model import InputError

CHUNK_ROWS = 20_000
NARROW = "keep fewer files, or sift Parquet with --sector, --since and --until"
_NAMES = ("icao24", "callsign")
_TIMES = ("time", "contact_time", "position_time")
_NUMBERS = (
    *("lat", "lon", *LEVELS, "speed", "heading", "computed_track", "rate", "geometric_rate", "age", "on_ground"),
    *("wind_from", "wind_speed", "wind_east", "wind_north"),
)
USED = frozenset((*_NAMES, *_TIMES, *_NUMBERS, "position"))
_AIRSPEEDS = ("tas", "ias", "cas")


class Chunk(NamedTuple):
    """Some rows of a table."""

    places: Cells
    """Where each is in the file."""
    cells: Sequence[Cells]
    """By the column's index."""
    rows_read: int = 0
    """If more were read than are here."""


class Table(NamedTuple):
    columns: Mapping[str, Column]
    chunks: Iterable[Chunk]
    noun: str
    """What a chunk's places count, such as `line`."""
    rows: int = 0
    """About how many there are, if that is known."""
    is_sifted: bool = False


def chunks_of(rows: Iterable[tuple[int, Sequence[Any]]]) -> Iterator[Chunk]:
    """From rows that each come with their place."""
    rows = iter(rows)
    while some := list(islice(rows, CHUNK_ROWS)):
        yield Chunk([place for place, _ in some], list(zip(*(cells for _, cells in some), strict=True)))


def table_of(cells: Mapping[str, Cells], noun: str) -> Table:
    """From whole columns, by title."""
    lengths = {len(column) for column in cells.values()}
    if len(lengths) > 1:
        raise InputError(f"its columns have from {min(lengths):,} to {max(lengths):,} values; each needs as many")
    count = max(lengths, default=0)
    require_at_most(count, MAX_REPORTS, "reports")
    parts = (slice(first, first + CHUNK_ROWS) for first in range(0, count, CHUNK_ROWS))
    chunks = (Chunk(range(1, count + 1)[part], [column[part] for column in cells.values()]) for part in parts)
    return Table(columns_of(cells)[0], chunks, noun, count)


def gather(table: Table, notes: Notes, progress: Callable[[float], object]) -> Reports:
    columns, noun = _usable(table.columns), table.noun
    codes = {"": 0, noun: 1}
    found = _arrays(table._replace(columns=columns), codes, notes, progress)
    places = found.pop("place")
    nobody, nothing = np.zeros(len(places), dtype=np.int64), np.full(len(places), np.nan)

    def first(*meanings: str) -> Floats:
        """For each report, the first of these that it has."""
        values = nothing
        for meaning in meanings:
            values = np.where(np.isnan(values), found.get(meaning, nothing), values)
        return values

    for meaning in found.keys() & _TIMES:
        found[meaning] = unix_s(found[meaning], notes if meaning == "time" else Notes())
    t = first("time") if "time" in found else first(*_TIMES) if found.keys() & _TIMES else np.zeros(len(places))
    address, callsign = (found.get(meaning, nobody) for meaning in _NAMES)
    aircraft = np.where(address > 0, address, callsign)
    if not aircraft.any() and len(np.unique(t)) == len(t):  # never in two places at once, so it is one aircraft's log
        name = noun.rpartition(" ")[0].partition(".")[0] or "UNNAMED"
        aircraft = nobody + codes.setdefault(name, len(codes))
        if len(t):
            notes.tally("track", "with no callsign or address, taken as one aircraft", name.upper())
    for is_skipped, lack in ((np.isnan(t), "time that can be read"), (aircraft == 0, "callsign or address")):
        for place in places[is_skipped]:
            notes.tally("report", f"skipped, with no {lack}", where=f"{noun} {place}")
    units = units_of(columns, found["level"], first("speed"), notes)
    with np.errstate(over="ignore", invalid="ignore"):
        wind_kt, wind_from = first("wind_speed") * units.wind_knots, np.radians(first("wind_from"))
        reports = Reports(
            aircraft=aircraft,
            callsign=callsign,
            noun=nobody + 1,
            place=places,
            t=t,
            position_t=np.fmin(np.where(np.isnan(first("age")), first("position_time"), t - first("age")), t),
            lat=found["lat"],
            lon=found["lon"],
            altitude_ft=np.where(found["level"] == GROUND, np.nan, np.round(found["level"] * units.feet, 3)),
            speed_kt=first("speed") * units.knots,
            track_deg=first("heading", "computed_track"),
            rate_fpm=first("rate", "geometric_rate") * units.fpm,
            selected_ft=first("to_level", "fms_level") * units.feet,
            wind_east_kt=np.where(np.isnan(wind_kt), first("wind_east"), -wind_kt * np.sin(wind_from)),
            wind_north_kt=np.where(np.isnan(wind_kt), first("wind_north"), -wind_kt * np.cos(wind_from)),
            # Flightradar24 gives an aircraft on the ground an altitude of 0.
            on_ground=(first("on_ground") > 0) | (found["level"] == GROUND) | (found["level"] == 0),
            names=list(codes),
        )
    return reports.take(~np.isnan(t) & (aircraft > 0))


def _usable(columns: Mapping[str, Column]) -> dict[str, Column]:
    """Those that reports have a use for. An airspeed says too little of the speed over the ground."""
    used = {name: column for name, column in columns.items() if name in USED and column.spelling not in _AIRSPEEDS}
    if used.keys() >= {"lat", "lon"}:
        used.pop("position", None)
    needed = {"level": "altitude"} | ({} if "position" in used else {"lat": "latitude", "lon": "longitude"})
    if not used.keys() & _TIMES:
        needed |= {"speed": "time, or else the speed", "heading": "time, or else the track"}
    for meaning, name in needed.items():
        if meaning not in used:
            raise InputError(f"recorded traffic needs a column for the {name}")
    return used


def _arrays(
    table: Table, codes: dict[str, int], notes: Notes, progress: Callable[[float], object]
) -> dict[str, NDArray[Any]]:
    pieces: dict[str, list[NDArray[Any]]] = {}
    columns, noun, feet = table.columns, table.noun, named_feet(table.columns["level"])
    count = rows_read = 0
    if not table.is_sifted:
        require_at_most(table.rows, MAX_REPORTS, "rows", NARROW)
    no_rows = Chunk([], [[]] * (max(column.index for column in columns.values()) + 1))  # so that a table may be empty
    for chunk in chain([no_rows], table.chunks):
        require_at_most(count := count + len(chunk.places), MAX_REPORTS, "reports", NARROW)
        rows_read += chunk.rows_read or len(chunk.places)
        progress(min(rows_read / table.rows, 1.0) if table.rows else 0.0)
        pieces.setdefault("place", []).append(places := np.array(chunk.places, dtype=np.int64))
        by_meaning = {meaning: chunk.cells[column.index] for meaning, column in columns.items()}
        if "position" in by_meaning:
            by_meaning["lat"], by_meaning["lon"] = halves_of(by_meaning.pop("position"))
        for meaning, cells in by_meaning.items():
            if meaning in _NAMES:
                array: NDArray[Any] = codes_of(cells, codes, is_address=meaning == "icao24")
            elif meaning in _TIMES:
                array = times_of(cells)
            else:
                array, is_unread = numbers_of(cells, meaning, feet)
                for place in places[is_unread]:
                    notes.tally("value", "that could not be read, taken as missing", where=f"{noun} {place}")
            pieces.setdefault(meaning, []).append(array)
    return {meaning: np.concatenate(pieces.pop(meaning)) for meaning in list(pieces)}
