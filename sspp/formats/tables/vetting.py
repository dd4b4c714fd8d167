"""Judge a table's columns by what they hold: which are beside the point, and which leave their unit in doubt."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from sspp.formats.columns import MEANINGS, Column
from sspp.formats.messages import Notes, brief, listing
from sspp.formats.tables.route import RouteReader
from sspp.formats.tables.sheet import Row, Sheet
from sspp.formats.values import FEET_PER_METRE, parse_flag, parse_number
from sspp.model import InputError

_OF_FLIGHTS = ("callsign", "entry", "exit", "via", "level", "to_level", "speed", "mach", "heading", "rate", "time")
_EASILY_MISSED = ("start", "starttime", "entrytime", "locked", "tolevel", "exitlevel", "heading", "route", "waypoints")
"""The titles of optional columns that change a flight."""
_OTHER_WORDS = ("star", "stars", "heating", "looked", "routes", "waypoint", "toplevel")
_OF_AIRPORTS = ("origin", "destination", "from", "to")
_AIRPORT = re.compile(r"[A-Z0-9]{3,4}|[A-Z].*[a-z].*")
_SLOW_UNITS = "(m/s) or (ias)"
_HIGHEST_M, _SLOWEST_JET_KT, _JET_LEVEL = 15_600, 300, 290


def vet_columns(sheet: Sheet, rows: Sequence[Row], routes: RouteReader, notes: Notes) -> None:
    """Set aside the columns that are not what their titles suggest, and name all that are not used."""
    _require_no_slips(sheet, rows)
    has_position = sheet.has("lat") or sheet.has("x")
    has_start = has_position or sheet.has("entry lat") or sheet.has("entry x")
    has_end = sheet.has("exit lat") or sheet.has("exit x")

    def set_aside(meaning: str, fits: Callable[[str], object]) -> None:
        texts = _texts(sheet, rows, meaning)
        if texts and not any(_holds(fits, text) for text in texts):
            sheet.unknown.append(sheet.columns.pop(meaning).title)

    if has_end or sheet.has("exit") or sheet.has("via"):
        set_aside("heading", lambda text: re.search(r"\d", text))
    for end, is_placed in (("entry", has_start), ("exit", has_end or (has_position and sheet.has("heading")))):
        texts = _texts(sheet, rows, end)
        is_airport = any(map(_AIRPORT.fullmatch, texts)) and sheet.columns[end].spelling in _OF_AIRPORTS
        if is_airport and (is_placed or any(map(routes.may_be_route, _texts(sheet, rows, "via")))):
            set_aside(end, routes.is_known)
    if (has_start or sheet.has("entry")) and (has_end or sheet.has("exit") or sheet.has("heading")):
        set_aside("via", lambda text: sheet.columns["via"].spelling != "route" or routes.may_be_route(text))
    if unused := [title for title in sheet.unknown if title != "delay_s"]:  # that is our own
        notes.say(f"columns not used: {listing(unused)} (line {sheet.header_line})")


def _texts(sheet: Sheet, rows: Sequence[Row], meaning: str) -> list[str]:
    return list(dict.fromkeys(text for _, cells in rows if (text := sheet.cell(cells, meaning))))


def _holds(fits: Callable[[str], object], text: str) -> bool:
    with suppress(InputError):
        return bool(fits(text))
    return True  # its row will say what is wrong


def _require_no_slips(sheet: Sheet, rows: Sequence[Row]) -> None:
    """A column that is repeated with other values, or misspelt, would otherwise be passed over."""
    used = {column.title.casefold(): column for name, column in sheet.columns.items() if name.startswith(_OF_FLIGHTS)}
    for index, title in enumerate(title.strip() for title in sheet.titles):
        first, word = used.get(title.casefold()), re.sub(r"[\W_]", "", title[:40].casefold())
        if first and any(cells[index].strip() != cells[first.index].strip() for _, cells in rows):
            raise InputError(f"line {sheet.header_line}: the column {brief(title)!r} is there twice")
        if title in sheet.unknown and word.isalpha() and word not in (*MEANINGS, *_OTHER_WORDS):
            for meant in _EASILY_MISSED:
                if not sheet.has(MEANINGS[meant]) and _is_slip(word, meant) and _may_fill(meant, rows, index):
                    raise InputError(
                        f"line {sheet.header_line}: unknown column {brief(title)!r}; did you mean {meant}?"
                    )


def _is_slip(word: str, meant: str) -> bool:
    """One letter after the first is added, dropped, changed or moved."""

    def shortened(text: str) -> set[str]:
        return {text, *(text[:k] + text[k + 1 :] for k in range(1, len(text)))}

    return bool(shortened(word) & shortened(meant))


def _may_fill(meant: str, rows: Sequence[Row], index: int) -> bool:
    texts = [text for _, cells in rows if (text := cells[index].strip())]
    if meant == "locked":
        with suppress(InputError):
            return any([parse_flag(text) for text in texts])  # noqa: C419 (every one must be a flag)
        return False
    return bool(texts) and (MEANINGS[meant] == "via" or all(re.search(r"\d", text) for text in texts))


def settle_units(sheet: Sheet, rows: Sequence[Row], notes: Notes) -> None:
    """Bare numbers are feet and knots, unless OpenSky's titles or the numbers themselves suggest metres."""
    level, speed = sheet.columns.get("level"), sheet.columns.get("speed")
    heights, speeds = _bare(sheet, rows, "level"), _bare(sheet, rows, "speed")
    if level and heights and level.spelling == "baroaltitude" and 1_000 <= max(heights) <= _HIGHEST_M:
        is_opensky = speed and speed.spelling == "velocity" and max(speeds, default=0) < 350
        if is_opensky:
            for meaning, unit in (("level", "m"), ("to_level", "m"), ("speed", "m/s"), ("rate", "m/s")):
                if (column := sheet.columns.get(meaning)) and column.unit is None:
                    sheet.columns[meaning] = replace(column, unit=unit)
            notes.say("the titles are OpenSky's, so altitudes were read as metres and speeds as m/s")
            return
    if level and heights and all(map(_may_be_metres, heights)) and any(height % 500 for height in heights):
        raise InputError(_in_doubt(sheet, level, max(heights), "metres or feet", "(m) or (ft)"))
    if level and speed and speeds and 4 < min(speeds) <= max(speeds) < _SLOWEST_JET_KT:
        if level.unit == "m":
            raise InputError(_in_doubt(sheet, speed, max(speeds), "m/s or knots", "(m/s) or (kt)"))
        if heights and min(height / 100 if height >= 1_000 else height for height in heights) >= _JET_LEVEL:
            notes.say(f"the speeds are low for their levels; if they are not knots, put {_SLOW_UNITS} in the title")


def _bare(sheet: Sheet, rows: Sequence[Row], meaning: str) -> list[float]:
    """The numbers of a column that names no unit."""
    numbers = []
    for text in _texts(sheet, rows, meaning) if sheet.unit(meaning) is None else ():
        with suppress(InputError):
            numbers.append(parse_number(text, grouped=meaning == "level"))
    return numbers


def _may_be_metres(height: float) -> bool:
    """A whole thousand feet in metres, or one of the metric levels above 8,400 m."""
    is_converted = abs((height * FEET_PER_METRE + 500) % 1_000 - 500) <= 50
    is_metric_level = 8_900 <= height <= 12_500 and (height - 8_900) % 300 == 0
    return 1_000 <= height <= _HIGHEST_M and (is_converted or is_metric_level)


def _in_doubt(sheet: Sheet, column: Column, value: float, readings: str, units: str) -> str:
    return f"line {sheet.header_line}: {brief(column.title)}: {value:g} may be {readings}; put {units} in the title"
