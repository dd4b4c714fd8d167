"""When an area is active and how it moves, from a file's clock to a scenario's."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from sspp.formats.messages import Notes, brief
from sspp.formats.times import DAY_S, EARLIEST_UNIX_S, LATEST_UNIX_S, dated_s
from sspp.model import InputError, NoFlyZone, Scenario

_NEAR_DAYS, _FOR_EVER_S = 31, 365 * DAY_S
UNREAD = "whose times could not be read, taken as active throughout"
Period = tuple[float | None, float | None]
"""Its start and end. Either may be open."""


class Timing(Struct, frozen=True):
    """The outline is where the area is at the start of each period."""

    periods: tuple[Period, ...] = ((None, None),)
    track_deg: float = 0.0
    speed_kt: float = 0.0
    is_utc: bool = True
    """Its times are Unix times, and not seconds of a scenario."""
    zero_s: float | None = None
    """If they are seconds, the Unix time from which they count, where that is known."""


class Span(NamedTuple):
    """The last fields of a zone."""

    from_s: float
    until_s: float | None
    track_deg: float
    speed_kt: float


def unix_s(value: object) -> float | None:
    """A date and time, or Unix time in seconds or thousandths. None stands for an open end."""
    text = "" if value is None else str(value).strip()[:100]
    if text.lower() in ("", "none"):
        return None
    if text.replace(".", "", 1).isdecimal():
        moment = float(text) / (1000 if float(text) > LATEST_UNIX_S else 1)
    else:
        day, is_midnight, zone = text.upper().partition("T24:00")
        text = f"{day}T00:00{zone}" if is_midnight else text
        moment = dated_s([text], Notes()).get(text, -DAY_S) + DAY_S * bool(is_midnight) if text[:4].isdecimal() else 0
    # Only a date that begins with its year has one reading.
    if moment < EARLIEST_UNIX_S:
        raise InputError(f"{brief(value)!r} is not a date and time")
    return moment


def period_of(start: object, end: object) -> Period:
    """An end that is a bare date is the end of that day."""
    from_s, until_s = unix_s(start), unix_s(end)
    if until_s is not None and len(str(end).strip()) == 10 and "-" in str(end):
        until_s += DAY_S
    if from_s is not None and until_s is not None and until_s <= from_s:
        raise InputError("it ends before it begins")
    return from_s, until_s


def spans(timing: Timing, zero_s: float | None) -> tuple[list[Span], str]:
    """(each period that matters in a scenario that begins at this Unix time; what was assumed or skipped)."""
    motion = timing.track_deg, timing.speed_kt
    if not timing.is_utc and timing.zero_s and zero_s and timing.zero_s != zero_s:
        (start, end), own_s = timing.periods[0], timing.zero_s
        timing = Timing(((own_s + (start or 0), None if end is None else own_s + end),), *motion)
    if not timing.is_utc or timing.periods == ((None, None),):
        return [Span(from_s or 0.0, until_s, *motion) for from_s, until_s in timing.periods], ""
    if zero_s is None or zero_s < EARLIEST_UNIX_S:
        moving = " and moving from 0 s" * bool(timing.speed_kt)
        return [Span(0.0, None, *motion)], f"taken as active throughout{moving}, as the scenario has no UTC"
    found = []
    for start, end in dict.fromkeys(timing.periods):
        from_s = 0.0 if start is None else max(start - zero_s, -_FOR_EVER_S)
        until_s = None if end is None or end - zero_s > _FOR_EVER_S else end - zero_s
        if from_s < _NEAR_DAYS * DAY_S and (until_s is None or until_s > -_NEAR_DAYS * DAY_S):
            has_ended = until_s is not None and until_s <= 0
            found.append(Span(-_FOR_EVER_S if start is None and has_ended else from_s, until_s, *motion))
    if not found:
        return [], f"skipped, not active within {_NEAR_DAYS} days of the scenario's time"
    have_ended = all(span.until_s is not None and span.until_s <= 0 for span in found)
    return found, "no longer active when the scenario begins" * have_ended


def with_zero_at(scenario: Scenario, zero_s: float) -> Scenario:
    """The scenario with another Unix time as its 0 s. Its zones keep their UTC. Its traffic is not moved."""
    by_s = 0.0 if scenario.recorded_at_s is None else zero_s - scenario.recorded_at_s
    sector = replace(scenario.sector, no_fly=_earlier(scenario.sector.no_fly, by_s))
    return replace(scenario, sector=sector, no_fly=_earlier(scenario.no_fly, by_s), recorded_at_s=zero_s)


def _earlier(zones: Iterable[NoFlyZone], by_s: float) -> tuple[NoFlyZone, ...]:
    def moved(zone: NoFlyZone) -> NoFlyZone:
        until_s = None if zone.until_s is None else zone.until_s - by_s
        if zone.from_s or zone.speed_kt:
            return replace(zone, from_s=zone.from_s - by_s, until_s=until_s)
        # A still zone that is there from 0 s has no known start, so it is there at any earlier moment too.
        return zone if until_s is None else replace(zone, from_s=min(until_s, 0) - _FOR_EVER_S, until_s=until_s)

    return tuple(map(moved, zones) if by_s else zones)
