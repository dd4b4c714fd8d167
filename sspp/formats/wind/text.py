"""A wind as it is typed."""

import re

from sspp.formats.limits import MAX_WIND_LEVELS, require_at_most
from sspp.formats.messages import brief
from sspp.formats.values import KT_PER_UNIT, parse_level, parse_number, tidy, unit_named
from sspp.model import InputError, Wind
from sspp.model.wind import by_level

_CALM = ("calm", "none", "still", "off", "0")
_NUMBER = r"\d+(?:[.,]\d+)?"
_LEVEL = r"(?:fl? ?)?\d[\d.]* ?(?:ft|m)?"
_WIND = re.compile(
    rf"(?:(?P<level>{_LEVEL})(?: ?[:=] ?| ))??"
    rf"(?P<from>{_NUMBER}(?= ?°?t? ?[/@]|°? )|\d{{3}}(?=\d{{2,3}} ?[a-z]))°?t? ?[/@]? ?"
    rf"(?P<speed>{_NUMBER}) ?(?P<unit>[a-z/]*)"
)
_BETWEEN_WINDS = re.compile(r"[;\n]|,(?!\d{1,2}\b)")


def parse_wind(text: str) -> tuple[Wind, ...]:
    """`270/80`, `27080KT`, `270/40 m/s`, `calm`, or by level: `FL300 270/60, FL390 280/95`."""
    if tidy(text) in _CALM:
        return ()
    parts = [part for part in _BETWEEN_WINDS.split(text) if part.strip()] or [text]
    require_at_most(len(parts), MAX_WIND_LEVELS, "winds")
    return by_level(tuple(map(_one_wind, parts)))


def is_typed_wind(text: str) -> bool:
    """Whether it starts as a wind does, even if it then goes wrong."""
    return tidy(text) in _CALM or bool(_WIND.fullmatch(tidy(_BETWEEN_WINDS.split(text, 1)[0])))


def _one_wind(text: str) -> Wind:
    found = _WIND.fullmatch(tidy(text))
    unit = found and (unit_named(found["unit"]) if found["unit"] else "kt")
    if not found or unit not in KT_PER_UNIT:
        raise InputError(f"{brief(text.strip())!r} is not a wind; write 270/80 for 80 kt from the west")
    level = parse_level(found["level"]) if found["level"] else None
    return Wind(parse_number(found["from"]), parse_number(found["speed"]) * KT_PER_UNIT[unit], level)
