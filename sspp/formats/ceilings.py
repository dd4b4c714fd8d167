"""The floors and ceilings of areas. Where a limit is in doubt, the area is made taller."""

import re
from typing import NamedTuple

from sspp.formats.values import FEET_PER_UNIT, HIGHEST_USUAL_LEVEL, parse_number, tidy, unit_named
from sspp.model import InputError
from sspp.model.limits import MAX_LEVEL

HIGHEST_GROUND_LEVEL = 150.0
_ABOVE_GROUND = "agl|asfc|gnd|sfc|aal|hei|ground|surface|above (?:the )?(?:ground|surface|gnd|sfc)"
_DATUM = rf"{_ABOVE_GROUND}|a?msl|asl|alt|std|qnh|qne"
_HEIGHT = re.compile(
    rf"(?<![\w.,])(?:(?P<before>{_DATUM}) ?\+? ?)?(?P<fl>(?:fl?|flight ?level)[ .]?)?"
    r"(?P<number>\d(?:[.,]?\d|[ ']\d{3}(?!\d))*+) ?(?P<unit>feet|ft|fl|f|met(?:er|re)s?|m|')?\.? ?"
    rf"(?P<after>{_DATUM})?(?![a-z\d])"
)
_NO_LIMIT = re.compile(r"^(?:none|null|nan|inf\w*|-\d.*|)$|\b(?:unl(?!ess)|illim|unbegr)")
_GROUND = re.compile(r"(?:gnd|sfc|ground|surface|a?msl|agl)\b")


class Limit(NamedTuple):
    """As a file has it. `unit` is that of a bare number, if the file states one."""

    text: str
    unit: str | None = None


class Limits(NamedTuple):
    floor: float | None
    ceiling: float | None
    remarks: tuple[str, ...]


def read_limits(floor: Limit, ceiling: Limit, *, usually_feet: bool = False) -> Limits:
    """`usually_feet` is for a format whose bare numbers are feet, though people write flight levels in it too."""
    bare = _bare_number(ceiling.text)
    in_feet = bare is not None and bare > HIGHEST_USUAL_LEVEL and bare != 999
    floor_unit = floor.unit or ("ft" if usually_feet or (in_feet and not ceiling.unit) else None)
    ceiling_unit = ceiling.unit or ("ft" if usually_feet and (bare is None or in_feet) else None)
    low, low_remark = read_limit(floor.text, floor_unit, is_ceiling=False)
    high, high_remark = read_limit(ceiling.text, ceiling_unit, is_ceiling=True)
    if low is not None and high is not None and low > high:
        return Limits(None, None, ("whose floor is above its ceiling, so both were taken as unlimited",))
    return Limits(low, high, tuple(dict.fromkeys(filter(None, (low_remark, high_remark)))))


def read_limit(text: str, unit: str | None, *, is_ceiling: bool) -> tuple[float | None, str]:
    """(the flight level, or None for no limit; what was assumed). Of several heights, the outermost counts."""
    typed = tidy(text)
    heights = _heights(typed)
    if _NO_LIMIT.search(typed) or (not is_ceiling and not heights and _GROUND.match(typed)):
        return None, ""
    try:
        levels = [_level(height, "fl" if heights[0]["fl"] else unit, is_ceiling) for height in heights]
    except InputError:
        levels = []
    if not levels or (is_ceiling and not max(levels)[0]):
        return None, f"whose {'ceiling' if is_ceiling else 'floor'} could not be read, and was taken as unlimited"
    level, remark = max(levels) if is_ceiling else min(levels)
    return level or None, remark


def _bare_number(text: str) -> float | None:
    try:
        return parse_number(text, grouped=True)
    except InputError:
        return None


def _heights(typed: str) -> list[re.Match[str]]:
    """The one that the text begins with, and any later one that is plainly a height and not part of a remark."""
    first = _HEIGHT.match(typed)
    if not first:
        return []
    is_bare = not any(first.group("before", "fl", "unit", "after"))
    if re.match(r"[.,]? ?[a-z\d]" if is_bare else r"[.,]? ?\d", typed[first.end() :]):
        return []
    later = _HEIGHT.finditer(typed, first.end())
    return [first, *(one for one in later if any(one.group("fl", "unit", "after")) or typed[one.start() - 1] in "/-")]


def _level(height: re.Match[str], unit: str | None, is_ceiling: bool) -> tuple[float, str]:
    unit = "fl" if height["fl"] else unit_named(height["unit"]) if height["unit"] else unit
    number, remark = parse_number(height["number"], grouped=unit != "fl"), ""
    datum = height["before"] or height["after"] or ""
    if unit is None:
        is_level = (number == 999 or number <= HIGHEST_USUAL_LEVEL) and datum in ("", "std", "qne")
        unit = "fl" if is_level else "ft"
        remark = f"with limits that have no unit, and were read as {'flight levels' if is_level else 'feet'}"
    if unit not in FEET_PER_UNIT or (level := round(number * FEET_PER_UNIT[unit] / 100, 2)) > MAX_LEVEL:
        raise InputError("it is not a height")
    if unit == "m":  # 10,660 m may be FL350, rounded
        level = max(level, round(level, 0)) if is_ceiling else min(level, round(level, 0))
    if is_ceiling and level and re.fullmatch(_ABOVE_GROUND, datum):
        remark = f"whose ceiling is above the ground, which was taken as {HIGHEST_GROUND_LEVEL * 100:,.0f} ft high"
        level = min(level + HIGHEST_GROUND_LEVEL, MAX_LEVEL)
    return level, remark * bool(level)
