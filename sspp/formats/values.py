"""Numbers, levels and speeds as people type them. A spelling with two readings is refused."""

import math
import re
import unicodedata
from typing import NamedTuple

from sspp.formats.messages import brief
from sspp.geometry.atmosphere import speed_of_sound_kt, true_from_calibrated_kt
from sspp.model import InputError
from sspp.model.errors import require_range
from sspp.model.limits import MAX_LEVEL, MAX_SPEED_KT, MIN_SPEED_KT

FEET_PER_METRE = 1 / 0.3048
FEET_PER_UNIT = {"ft": 1.0, "m": FEET_PER_METRE, "fl": 100.0}
KT_PER_UNIT = {"kt": 1.0, "km/h": 1 / 1.852, "m/s": 3600 / 1852, "mph": 1609.344 / 1852}
FPM_PER_UNIT = {"fpm": 1.0, "m/s": 60 * FEET_PER_METRE}
HIGHEST_USUAL_LEVEL, _FASTEST_USUAL_KT = 660, 700
_UNITS = {
    spelling: unit
    for unit, spellings in {
        "ft": "ft feet foot f '",
        "m": "m metre metres meter meters",
        "fl": "fl",
        "kt": "kt kts kn knot knots gs tas ktas kgs",
        "cas": "cas ias kcas kias",
        "km/h": "km/h kmh kph kmph",
        "m/s": "m/s mps ms",
        "mph": "mph",
        "mach": "mach",
        "fpm": "fpm ft/min ftmin",
        "s": "s sec secs second seconds",
        "min": "min mins minute minutes",
        "h": "h hr hrs hour hours",
        "mm:ss": "mm:ss m:ss",
        "hh:mm": "hh:mm h:mm hhmm hh:mm:ss h:mm:ss utc z",
        "deg": "deg degrees °",
        "nmi": "nmi nm",
    }.items()
    for spelling in spellings.split()
}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d+))?")
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d{1,3})?")
_QUANTITY = re.compile(r"([a-z]*) ?([+-]?[\d.,](?:[\d.,' ]*\d)?(?:e[+-]?\d+)?\.?) ?([a-z/']*)\.?")
_LOOKALIKES = str.maketrans("−–—’‘′´”“″º˚", "---''''\"\"\"°°")
_LONGEST = 100


def tidy(text: str) -> str:
    """Lower case, with single spaces, and plain signs and quotes in place of a word processor's."""
    if len(text) > 10 * _LONGEST:
        return text[:_LONGEST] + "..."
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))
    return " ".join(text.lower().split())[:_LONGEST]


def unit_named(text: str) -> str | None:
    return _UNITS.get(text)


def parse_number(text: str, *, grouped: bool = False) -> float:
    """With a decimal point or comma. `35,000` and `35.000` are thousands if `grouped`, and else are decimals."""
    typed = tidy(text)
    found = _GROUPED.fullmatch(typed)
    if found and (grouped or not _PLAIN.fullmatch(typed)):
        whole = typed[: found.start(2) - 1] if found[2] else typed
        number = float(f"{whole.replace(found[1], '')}.{found[2] or 0}")
    else:
        number = float(typed.replace(",", ".")) if _PLAIN.fullmatch(typed) else math.nan
    if not math.isfinite(number):
        raise InputError(f"{brief(text)!r} is not a number")
    return number


def split_quantity(text: str) -> tuple[str, str, str] | None:
    """(letters before, number, letters after)."""
    found = _QUANTITY.fullmatch(tidy(text))
    return (found[1], found[2], found[3]) if found else None


def parse_level(text: str, unit: str | None = None) -> float:
    """The flight level in `FL350`, `350`, `35000`, `35,000 ft` or `10668 m`. `unit` is that of a bare number."""
    before, digits, after = split_quantity(text) or ("?", "", "")
    if before or after:
        unit = "fl" if before in ("f", "fl") and not after else None if before else unit_named(after)
    if not digits or ((before or after or unit) and unit not in FEET_PER_UNIT):
        raise InputError(f"{brief(text)!r} is not a level; write FL350, 350 or 35000 ft")
    number = parse_number(digits, grouped=unit != "fl")
    if number > MAX_LEVEL * FEET_PER_UNIT["fl"]:
        number = parse_number(digits)  # 350.000
    if unit is None:
        if HIGHEST_USUAL_LEVEL < number < 1000 or (number >= 1000 and "." in digits[:3]):
            raise InputError(f"the level {brief(text)} has two readings; write FL before it, or ft after it")
        unit = "ft" if number >= 1000 else "fl"
    # To the foot, or to the nearest hundred feet from metres: 10,668 m and 10,670 m both mean FL350.
    level = round(number * FEET_PER_UNIT[unit] / 100, 0 if unit == "m" else 2) if unit != "fl" else number
    require_range("a flight level", level, 0, MAX_LEVEL)
    return level


class Speed(NamedTuple):
    """A ground speed, and the Mach number if it was given as one."""

    speed_kt: float
    mach: float | None = None


def parse_speed(text: str, level: float, unit: str | None = None) -> Speed:
    """`450`, `450 kt`, `N0450`, `833 km/h`, `250 KIAS`, `M0.78`, `M078` or `.78`. `unit` is that of a bare number."""
    before, digits, after = split_quantity(text) or ("?", "", "")
    if before or after:
        prefixes = {"m": "mach", "n": "kt", "k": "km/h"}
        unit = None if before and after else prefixes.get(before) or unit_named(before or after) or after
        unit = "mach" if unit == "m" else unit
    if not digits or ((before or after or unit) and unit not in (*KT_PER_UNIT, "mach", "cas")):
        raise InputError(f"{brief(text)!r} is not a speed; write 450, 450 kt or M0.78")
    number = parse_number(digits, grouped=unit == "km/h")
    if unit == "mach" or (unit is None and 0 < number < 4):
        mach = number / 100 if digits.isdigit() and 10 <= number < 400 else number
        require_range("a Mach number", mach, 0.02, 4)
        return Speed(mach * speed_of_sound_kt(level), mach)
    if unit is None and _FASTEST_USUAL_KT < number <= MAX_SPEED_KT:
        raise InputError(f"the speed {brief(text)} is high for knots; write kt or km/h after it")
    speed_kt = number * KT_PER_UNIT.get(unit or "kt", 1)
    require_range("a speed in knots", speed_kt, MIN_SPEED_KT, MAX_SPEED_KT)
    return Speed(true_from_calibrated_kt(speed_kt, level) if unit == "cas" else speed_kt)


def parse_flag(text: str) -> bool:
    typed = tidy(text)
    if typed in ("true", "yes", "y", "1", "1.0", "x", "on", "locked", "t", "wahr", "vrai", "waar"):
        return True
    if typed in ("false", "no", "n", "0", "0.0", "", "off", "f", "falsch", "faux", "onwaar"):
        return False
    raise InputError(f"{brief(text)!r} is not yes or no")
