"""The moments and the band of levels that a user picks from a recording."""

import math
import re
from typing import NamedTuple

from sspp.formats import times
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.values import parse_level, parse_number
from sspp.model import InputError, Sector
from sspp.model.errors import require_range
from sspp.model.limits import MAX_LEVEL


def parse_moment(given: str | float, first_s: float, last_s: float) -> float:
    """The Unix time of a date and time, a time of day, a Unix time, or seconds after `first_s`.

    A time of day is its first occurrence from `first_s` to `last_s`, or if there is none, the nearest.
    """
    text = str(given)
    if times.has_date(text):
        t = times.dated_s([text], Notes()).get(text, math.nan)
    elif isinstance(given, str) and (of_day_s := times.clock_s(text)) is not None:
        t = math.floor(first_s) + (of_day_s - math.floor(first_s)) % times.DAY_S
        t -= times.DAY_S * (t - last_s > max(first_s - (t - times.DAY_S), 0))
    else:
        try:
            t = parse_number(text)
        except InputError:
            t = math.nan
        t = t / 1000 if t > times.LATEST_UNIX_S else t + first_s if 0 <= t < times.EARLIEST_UNIX_S <= first_s else t
    if math.isnan(t):
        raise InputError(f"{brief(given)!r} is not a moment; write 11:00:00, 2018-08-01T11:00:00Z or a Unix time")
    return t


def span(first_s: float, last_s: float) -> str:
    return f"from {times.utc(first_s)} to {times.utc(last_s)}"


class Window(NamedTuple):
    """The part of a recording that is kept, in Unix time."""

    since_s: float = -math.inf
    until_s: float = math.inf

    @classmethod
    def of(cls, since: str | float | None, until: str | float | None, first_s: float, last_s: float) -> "Window":
        """For a recording that runs from `first_s` to `last_s`."""
        with Place("--since"):
            since_s = -math.inf if since is None else parse_moment(since, first_s, last_s)
        with Place("--until"):
            is_of_day = isinstance(until, str) and times.clock_s(until) is not None
            from_s = max(first_s, since_s) if is_of_day else first_s
            until_s = math.inf if until is None else parse_moment(until, from_s, last_s)
        if since_s > last_s or until_s < first_s:
            flag, value = ("--since", since) if since_s > last_s else ("--until", until)
            raise InputError(
                f"{flag} {brief(value)} leaves nothing of the recording, which runs {span(first_s, last_s)}"
            )
        if until_s <= since_s:
            raise InputError(f"--until {brief(until)} is not after --since {brief(since)}")
        return cls(since_s, until_s)


class Band(NamedTuple):
    """The flight levels whose traffic is kept, both limits included."""

    low: float = -math.inf
    high: float = math.inf

    @classmethod
    def of(cls, levels: str | tuple[float, float] | None, sector: Sector | None) -> "Band":
        """`245-660`, `FL245-`, `all` or a pair of flight levels. By default, the sector's own limits."""
        if levels is None:
            low, high = (sector.min_level, sector.max_level) if sector else (None, None)
            return cls(low or -math.inf, math.inf if high is None else high)
        with Place("--levels"):
            low, high = _parsed_limits(levels) if isinstance(levels, str) else _checked_limits(levels)
            if low > high:
                raise InputError(f"FL{low:03.0f} is above FL{high:03.0f}; give the lower level first")
        return cls(low or -math.inf, high)

    def excludes(self, level: float, to_level: float | None = None) -> bool:
        """Whether a level, or the whole of a change from it, is outside. One that is not known is not."""
        ends = (level, level if to_level is None else to_level)
        return max(ends) < self.low or min(ends) > self.high

    def __str__(self) -> str:
        """What is outside it."""
        sides = (("below", self.low), ("above", self.high))
        return " or ".join(f"{side} FL{level:03g}" for side, level in sides if abs(level) < MAX_LEVEL - 1)


def _parsed_limits(text: str) -> tuple[float, float]:
    ends = ["", ""] if text.strip().lower() == "all" else re.split(r"[-–:]|\.\.| to ", text)
    if len(ends) != 2:
        raise InputError(f"{brief(text)!r} is not a band of levels; write 245-660, 245- or all")
    low, high = (end.strip() for end in ends)
    return parse_level(low) if low else 0, parse_level(high, "fl" if high == "999" else None) if high else math.inf


def _checked_limits(levels: object) -> tuple[float, float]:
    if not isinstance(levels, tuple | list) or len(levels) != 2:
        raise InputError(f"{brief(levels)} is not a pair of flight levels, such as (245, 660)")
    for level in levels:
        require_range("a flight level", level, 0, MAX_LEVEL)
    return float(levels[0]), float(levels[1])
