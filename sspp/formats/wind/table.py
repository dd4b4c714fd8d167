"""A small table of winds, a row for each level."""

import csv
import re
from typing import NamedTuple

from sspp.formats.columns import Column, columns_of
from sspp.formats.limits import MAX_WIND_LEVELS, require_at_most
from sspp.formats.messages import Place, brief
from sspp.formats.source import decode_json
from sspp.formats.values import KT_PER_UNIT, parse_level, parse_number, split_quantity, tidy, unit_named
from sspp.formats.wind.pressure import level_at_pressure
from sspp.formats.wind.text import is_typed_wind, parse_wind
from sspp.model import InputError, Wind
from sspp.model.errors import require_range
from sspp.model.wind import by_level

_TITLES = {
    r"(?:wind )?(?:from|dir|direction|wdir)\b(?: from)?(?: true)?(?: deg| degrees| °| true)*": "wind_from",
    r"(?:wind )?(?:speed|spd|wspd|velocity)\b": "wind_speed",
    r"(?:u|east|eastward)(?: wind| component(?: of wind)?)?\b": "wind_u",
    r"(?:v|north|northward)(?: wind| component(?: of wind)?)?\b": "wind_v",
    r"height\b": "level",
}
"""Short titles that in any other table would be an aircraft's."""
_AS_USUAL = {"wind_from": "wd", "wind_speed": "ws", "wind_u": "wind u", "wind_v": "wind v", "level": "level"}
_PRESSURE = re.compile(r"pressure.*|.*\b(?:hpa|mb|mbar)")
_BARE = {meaning: Column(index, "", "", None) for index, meaning in enumerate(("level", "wind_from", "wind_speed"))}
_EXAMPLE = "a table of winds has the columns level, from_deg and speed_kt"


class Header(NamedTuple):
    line: int
    separator: str
    titles: list[str]
    columns: dict[str, Column]


def read_wind_table(text: str) -> tuple[Wind, ...]:
    """With no header, a row is a wind as it is typed, or its level, direction and speed."""
    lines = [(n, line) for n, line in enumerate(_as_csv(text).split("\n"), 1) if re.search(r"^[^#]*\w", line)]
    require_at_most(len(lines) - 1, MAX_WIND_LEVELS, "winds")
    header = next(filter(None, (_header(number, line) for number, line in lines)), None)
    if header is None and not (lines and _bare_wind(lines[0][1])):
        raise InputError(f"it is not a wind; {_EXAMPLE}")
    winds: list[Wind] = []
    for number, line in lines:
        with Place(f"line {number}"):
            if header is None:
                winds += _bare_wind(line) or parse_wind(line)
            elif number > header.line and (cells := _cells(line, header.separator)) != header.titles:
                if any(cells[len(header.titles) :]):
                    raise InputError(f"it has {len(cells)} cells, and the header has {len(header.titles)}")
                winds.append(_wind(cells, header.columns))
    if not winds:
        raise InputError("it has a header and no winds")
    return by_level(tuple(dict.fromkeys(winds)))


def _as_csv(text: str) -> str:
    """A JSON list of winds is a table too."""
    if not re.match(r"\s*\[\s*\{", text):
        return text
    rows = decode_json(text, list[dict[str, float | str | None]])
    require_at_most(len(rows), MAX_WIND_LEVELS, "winds")
    return "\n".join("\t".join(map(str, row)) for row in [rows[0], *([row.get(k) for k in rows[0]] for row in rows)])


def _cells(line: str, separator: str) -> list[str]:
    row = next(csv.reader([line[:20_000].replace("\0", "")], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in row if cell or separator != " "]


def _header(number: int, line: str) -> Header | None:
    for separator in ",;\t| ":
        titles = _cells(line, separator)
        words = [" ".join(re.findall(r"[a-z°]+(?:/[a-z]+)?", tidy(title))) for title in titles]
        columns = columns_of(map(_usual_title, words))[0]
        for index, word in enumerate(words):
            if word in ("wind", "w/v"):
                columns["wind"] = Column(index, word, word, None)
            elif _PRESSURE.fullmatch(word):
                columns["pressure"] = Column(index, word, word, None)
        has = columns.keys()
        if has >= {"wind_from", "wind_speed"} or has >= {"wind_east", "wind_north"} or has >= {"level", "wind"}:
            return Header(number, separator, titles, columns)
    return None


def _usual_title(words: str) -> str:
    for pattern, meaning in _TITLES.items():
        if found := re.match(pattern, words):
            return _AS_USUAL[meaning] + words[found.end() :]
    return words


def _bare_wind(line: str) -> tuple[Wind, ...]:
    for separator in ",;\t| ":
        if len(cells := _cells(line, separator)) == 3 and all(map(split_quantity, cells)):
            return (_wind(cells, _BARE),)
    typed = re.sub(r"^([^,;\t/]+)[,;\t] ?(?=\d+°? ?/)", r"\1 ", line.strip())
    return parse_wind(typed) if is_typed_wind(typed) else ()


def _wind(cells: list[str], columns: dict[str, Column]) -> Wind:
    def cell(meaning: str) -> str:
        index = columns[meaning].index
        if index >= len(cells) or not cells[index]:
            raise InputError(f"its {meaning.removeprefix('wind_')} is empty")
        return cells[index]

    def speed_kt(meaning: str, usual_unit: str | None) -> float:
        before, digits, after = split_quantity(cell(meaning)) or ("?", "", "")
        unit = unit_named(after) if after else columns[meaning].unit or usual_unit
        if unit is None and not (before or after):
            raise InputError("u and v may be in kt or m/s; say which in their titles, as in u (m/s)")
        if before or unit not in KT_PER_UNIT:
            raise InputError(f"{brief(cell(meaning))!r} is not a speed")
        return parse_number(digits) * KT_PER_UNIT[unit]

    level = None
    if "level" in columns:
        level = parse_level(cell("level"), columns["level"].unit)
    elif "pressure" in columns:
        require_range("a pressure in hPa", pressure_hpa := parse_number(cell("pressure"), grouped=True), 12, 1100)
        level = level_at_pressure(pressure_hpa)
    if columns.keys() >= {"wind_from", "wind_speed"}:
        from_deg = parse_number(re.sub(r" ?(?:°|deg).*", "", cell("wind_from")))
        return Wind(from_deg, speed_kt("wind_speed", "kt"), level)
    if "wind" in columns:
        typed, *_ = parse_wind(cell("wind")) or [Wind(0, 0)]
        return Wind(typed.from_deg, typed.speed_kt, level)
    return Wind.of(speed_kt("wind_east", None), speed_kt("wind_north", None), level)
