"""Words and numbers as the command line and the screen both write them."""

import math
import re
import unicodedata

from sspp.model import MAX_TIME_S, TOLERANCE, InputError, clock as clock, require_range

_UNPRINTABLE = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})
"""Controls, marks that hide or reorder text, lone surrogates, and line and paragraph separators."""
_CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:\.\d+)?)")


def safe(text: str, width: int | None = None) -> str:
    """A user's text on one line, with whatever a terminal would obey written as an escape, cut to `width`.

    Brackets stay as they are, so hand the result to Rich or Textual as `Text` or `Content`, never as markup.
    """
    if not text.isprintable():
        text = "".join(ascii(char)[1:-1] if unicodedata.category(char) in _UNPRINTABLE else char for char in text)
    return text if width is None or len(text) <= width else text[: max(width - 3, 0)] + "..."[:width]


def count(number: int, noun: str, plural: str | None = None) -> str:
    """`no conflicts`, `1 conflict`, `1,200 conflicts`."""
    return f"1 {noun}" if number == 1 else f"{f'{number:,}' if number else 'no'} {plural or noun + 's'}"


def parse_clock(text: str) -> float:
    """The seconds in `492`, `8:12` or `0:08:12`."""
    if match := _CLOCK.fullmatch(text.strip()):
        hours, minutes, second = match.groups("0")
        seconds = int(hours) * 3600 + int(minutes) * 60 + float(second)
    else:
        try:
            seconds = float(text)
        except ValueError:
            raise InputError(f"{text!r} is not a time; give seconds, m:ss or h:mm:ss") from None
    require_range("a time in seconds", seconds, 0, MAX_TIME_S)
    return seconds


def delay(seconds: float) -> str:
    """`+12.4 s`, `-3.0 s` or `0 s`."""
    return f"{seconds:+,.1f} s" if abs(seconds) >= 0.05 else "0 s"


def level(flight_level: float) -> str:
    """`FL350`."""
    return f"FL{round(flight_level):03}"


def distance(nmi: float | None, required_nmi: float = 0.0) -> str:
    """`5.02 nmi`, or a dash if there is none. Less than `required_nmi` is never rounded up to it."""
    if nmi is not None and nmi + TOLERANCE < required_nmi <= round(nmi, 2):
        nmi = math.floor(nmi * 100) / 100
    return "-" if nmi is None else f"{nmi:.2f} nmi"


def heading(degrees: float) -> str:
    """`090`, with north as `360`, as it is spoken."""
    return f"{round(degrees) % 360 or 360:03}"


def figure(value: float) -> str:
    """Three significant digits, and never an exponent: `0.0312`, `12.4`, `1,400`."""
    decimals = max(2 - math.floor(math.log10(abs(value))), 0) if value and math.isfinite(value) else 0
    return f"{value:,.{min(decimals, 6)}f}"


def angle(degrees: float) -> str:
    """`14°`."""
    return f"{degrees:.0f}°"
