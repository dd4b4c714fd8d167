"""Turn the cells of one column into an array. They may be text, JSON's values, or an array already."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sspp.formats import times
from sspp.formats.coordinates import parse_degrees
from sspp.formats.messages import Notes, Place
from sspp.formats.recordings.reports import Flags, Floats, Integers
from sspp.formats.values import parse_flag, parse_level, parse_number
from sspp.model import InputError

Cells = Sequence[Any] | NDArray[Any]
GROUND = -math.inf
"""The altitude of a report that says `ground`."""
LEVELS = ("level", "to_level", "fms_level")
_NOTHING = ("NaN", "nan", "None", "null", "NULL", "NA", "<NA>")


def codes_of(cells: Cells, codes: dict[str, int], *, is_address: bool) -> Integers:
    """Each name's number in `codes`, which gains those that it lacks."""
    texts = ["" if cell is None else str(cell) for cell in cells]
    known = {}
    for text in dict.fromkeys(texts):
        name = text.replace("\0", "").strip()
        name = "" if name in _NOTHING else name.lower() if is_address else name
        known[text] = codes.setdefault(name, len(codes))
    return np.array([known[text] for text in texts], dtype=np.int64)


def _floats(cells: Cells) -> Floats | None:
    """The quick way, for a column that needs no more."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind not in "biufOU":
        return None
    try:
        has_blanks = not isinstance(cells, np.ndarray) and "" in cells
        array = np.array([None if cell == "" else cell for cell in cells] if has_blanks else cells, dtype=float)
    except (ValueError, TypeError, OverflowError):
        return None
    return np.where(np.isinf(array), np.nan, array) if array.ndim == 1 else None


def numbers_of(cells: Cells, meaning: str, feet: float) -> tuple[Floats, Flags]:
    """(the values, those that could not be read). A level such as `FL350` is given in units of `feet` each."""
    if (array := _floats(cells)) is not None:
        return array, np.zeros(len(array), dtype=bool)
    texts = ["" if cell is None else str(cell) for cell in cells]
    known: dict[str, float | None] = {}
    for text in set(texts):
        try:
            known[text] = _number(text, meaning, feet)
        except InputError:
            known[text] = None
    return np.array([known[text] for text in texts], dtype=float), np.array([known[text] is None for text in texts])


def _number(text: str, meaning: str, feet: float) -> float:
    typed = text.strip().lower()
    if typed in ("", "nan", "null", "none", "na", "n/a", "<na>", "-"):
        return math.nan
    if meaning == "on_ground":
        return parse_flag(typed)
    if meaning in ("lat", "lon"):
        return parse_degrees(typed, "ns" if meaning == "lat" else "ew")
    if meaning in LEVELS and re.search("[a-df-z]", typed):
        return GROUND if typed == "ground" else parse_level(typed) * 100 / feet
    return parse_number(typed, grouped=meaning in LEVELS and feet < 100)


def halves_of(cells: Cells) -> tuple[list[str], list[str]]:
    """The latitudes and the longitudes in cells that hold both, such as `50.5,4.0`."""
    pairs = []
    for cell in cells:
        text = "" if cell is None else str(cell).strip(" ()[]")
        halves = re.split(r" *[,;/] *", text) if "." in text else re.split(r" *[;/] *|, +|,(?=[^,]*$)", text)
        halves = halves if len(halves) == 2 else text.split()
        pairs.append(halves if len(halves) == 2 else [text and "?"] * 2)
    return [lat for lat, _ in pairs], [lon for _, lon in pairs]


def times_of(cells: Cells) -> NDArray[Any]:
    """Numbers, or else texts, for `unix_s` to read once the whole column is known."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "M":
        return (cells - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    plain = _floats(cells)
    return np.array([str(cell) for cell in cells], dtype=object) if plain is None else plain


def unix_s(values: NDArray[Any], notes: Notes) -> Floats:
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
