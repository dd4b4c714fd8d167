"""The floors and ceilings of areas. Where a limit is in doubt, the area is made taller."""

import re

from sspp.formats.values import HIGHEST_USUAL_LEVEL, parse_level, parse_number, split_quantity, tidy
from sspp.model import InputError
from sspp.model.limits import MAX_LEVEL

HIGHEST_GROUND_LEVEL = 150.0
_OPEN = re.compile(r"(?:gnd|sfc|ground|surface|msl|unl\w*|none|null|inf\w*)\b")
_LIMIT = re.compile(r"((?:fl? ?)?-?\d[\d.,]*(?: \d{3})?) ?(ft|feet|fl|f|m(?!sl)|')? ?(agl|asfc|gnd|sfc|aal|hei)?")


def read_limit(text: str, unit: str | None, *, is_ceiling: bool) -> tuple[float | None, str]:
    """(the flight level, or None for no limit; what was assumed). `unit` is that of a bare number."""
    typed, side = tidy(text), "ceiling" if is_ceiling else "floor"
    if not typed or _OPEN.match(typed):
        is_ground = typed[:1] in ("g", "s", "m")
        return (0.0 if is_ceiling and is_ground else None), ""
    found = _LIMIT.match(typed)
    try:
        if not found or not split_quantity(found[1]):
            raise InputError("no number")
        level, remark = _level(found[1], found[2], unit)
    except InputError:
        return None, f"whose {side} could not be read, and was taken as unlimited"
    if found[3] and is_ceiling:
        raised = min(level + HIGHEST_GROUND_LEVEL, MAX_LEVEL)
        return (
            raised,
            f"whose ceiling is above the ground, which was taken as {HIGHEST_GROUND_LEVEL * 100:,.0f} ft high",
        )
    return (level or None) if not is_ceiling else level, remark


def _level(number: str, suffix: str | None, unit: str | None) -> tuple[float, str]:
    if number.startswith("-"):
        return 0.0, ""
    if suffix or unit or number.startswith("f"):
        return parse_level(number + (suffix or ""), unit), ""
    value = parse_number(number, grouped=True)
    if value == 999 or value <= HIGHEST_USUAL_LEVEL:
        return value, "with limits that have no unit, and were read as flight levels" * bool(value)
    return parse_level(number, "ft"), "with limits that have no unit, and were read as feet"
