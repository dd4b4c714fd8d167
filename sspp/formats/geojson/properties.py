"""What a feature's properties say of an area, under the names that publishers use."""

import re
from typing import Any

from sspp.formats.ceilings import Limit, read_limits
from sspp.formats.contents import Area
from sspp.formats.periods import UNREAD, Timing, period_of
from sspp.formats.values import unit_named
from sspp.model import InputError
from sspp.model.errors import require_range
from sspp.model.limits import MAX_SPEED_KT, MAX_TIME_S

Properties = dict[str, Any]
"""With keys in lower case, and of letters and digits alone."""
_NAMES = ("name", "designator", "ident", "identifier", "code", "id", "title", "label", "sector", "fix", "icao")
_LIMITS = {
    False: (
        "minlevel minfl lowerfl flmin",
        "lower lowerlimit lowerlimi lowerceiling floor bottom base minalt minaltitude altmin distvertlower",
    ),
    True: (
        "maxlevel maxfl upperfl flmax",
        "upper upperlimit upperlimi upperceiling ceiling top maxalt maxaltitude altmax distvertupper",
    ),
}
"""For the floor and the ceiling: the keys that hold a flight level, and those that need a unit."""
_ENDINGS = {"": None, "val": None, "value": None, "ft": "ft", "feet": "ft", "m": "m", "fl": "fl"}
_OPENAIP_UNITS = {"0": "m", "1": "ft", "6": "fl"}
_STARTS, _ENDS = ("validtimefrom", "validfrom"), ("validtimeto", "validto", "validuntil")


def properties_of(feature: dict[str, Any]) -> Properties:
    given = feature.get("properties")
    items = [("id", feature.get("id")), *(given.items() if isinstance(given, dict) else ())]
    return {re.sub(r"[\W_]", "", key.lower()): value for key, value in items if value is not None and value != ""}


def names_in(properties: Properties) -> list[str]:
    values = (properties.get(key) for key in _NAMES)
    return [str(value).strip() for value in values if isinstance(value, str | int) and str(value).strip()]


def first_of(properties: Properties, *keys: str) -> Any:
    """A list of one stands for its value."""
    value = next((properties[key] for key in keys if key in properties), None)
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def number_in(properties: Properties, key: str, low: float, high: float) -> float | None:
    """A table of attributes may hold it as text."""
    value = properties.get(key)
    if isinstance(value, str) and re.fullmatch(r"-?\d{1,12}(\.\d+)?", value.strip()):
        value = float(value)
    if value is not None:
        require_range(key, value, low, high)
    return None if value is None else float(value)


def described_area(properties: Properties, fallback_name: str, zero_s: float | None) -> Area:
    """All but its shape. `zero_s` is the Unix time from which the file's seconds count, if it has one."""
    names, kind = names_in(properties) or [fallback_name], properties.get("kind")
    floor, ceiling, remarks = read_limits(_limit(properties, is_ceiling=False), _limit(properties, is_ceiling=True))
    try:
        timing = _timing(properties, zero_s)
    except InputError:
        timing, remarks = None, (*remarks, UNREAD)
    return Area(
        name=names[0],
        polygons=[],
        min_level=floor,
        max_level=ceiling,
        role=kind if kind in ("sector", "no_fly") else None,
        aliases=tuple(names[1:]),
        credit=str(properties.get("credit", "")),
        remarks=remarks,
        timing=timing,
    )


def has_limits(properties: Properties) -> bool:
    return any(_limit(properties, is_ceiling=is_ceiling).text for is_ceiling in (False, True))


def validity(properties: Properties) -> tuple[float | None, float | None]:
    return period_of(first_of(properties, *_STARTS), first_of(properties, *_ENDS))


def limit_text(value: object) -> str:
    """A number keeps two decimals at most, since three would look like thousands."""
    return "" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)


def _limit(properties: Properties, *, is_ceiling: bool) -> Limit:
    in_levels, stems = (keys.split() for keys in _LIMITS[is_ceiling])
    if (level := first_of(properties, *in_levels)) is not None:
        return Limit(limit_text(level), "fl")
    found = next(((stem, end) for stem in stems for end in _ENDINGS if stem + end in properties), None)
    if found is None:
        return Limit("")
    value: Any = properties["".join(found)]
    owners = found[0], stems[0]
    unit = _ENDINGS[found[1]] or first_of(properties, *(owner + end for owner in owners for end in ("uom", "unit")))
    datum = first_of(properties, *(owner + end for owner in owners for end in ("code", "ref", "reference", "datum")))
    if isinstance(value, dict):  # as openAIP writes it
        unit = _OPENAIP_UNITS.get(str(value.get("unit")), value.get("unit"))
        datum = "gnd" if str(value.get("referenceDatum")) == "0" else value.get("referenceDatum")
        value = value.get("value")
    datum, unit = str(datum).lower(), None if unit is None else str(unit).strip().lower()
    suffix = " agl" if datum in ("gnd", "sfc", "agl", "hei") else " unlimited" if datum.startswith("unl") else ""
    return Limit(limit_text(value) + suffix, unit and (unit_named(unit) or unit))


def _timing(properties: Properties, zero_s: float | None) -> Timing:
    track_deg, speed_kt = number_in(properties, "trackdeg", 0, 360), number_in(properties, "speedkt", 0, MAX_SPEED_KT)
    motion = (0.0, 0.0) if track_deg is None or speed_kt is None else (track_deg, speed_kt)
    from_s, until_s = (number_in(properties, key, -100 * MAX_TIME_S, 100 * MAX_TIME_S) for key in ("froms", "untils"))
    if from_s is None and until_s is None and (any(period := validity(properties)) or not any(motion)):
        return Timing((period,), *motion)
    if until_s is not None and until_s <= (from_s or 0):
        raise InputError("it ends before it begins")
    return Timing(((from_s, until_s),), *motion, is_utc=False, zero_s=zero_s)
