"""Times as people and spreadsheets write them. A column is read as a whole, since one value may settle the rest."""

import re
import warnings
from collections.abc import Iterable
from datetime import UTC, datetime

from sspp.formats.messages import Notes, brief
from sspp.formats.values import parse_number, split_quantity, tidy, unit_named
from sspp.model import InputError

DAY_S = 86_400.0
EARLIEST_UNIX_S, LATEST_UNIX_S = 1e8, 1e10
"""A smaller number counts seconds from some start of its own; a larger one counts thousandths or less."""
DAYS_TO_1970 = 25_569
SECONDS_PER_UNIT = {"s": 1.0, "min": 60.0, "h": 3600.0}
_CLOCK = re.compile(r"t?(\d{1,4})[:h]([0-5]\d)(?::([0-5]\d))?([.,]\d+)? ?([ap]\.?m\.?)? ?(z|utc|\+00:?00)?")
_NUMERIC_DATE = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-]\d{2,4}")


def utc(unix_s: float) -> str:
    """`2018-08-01 11:00:00 UTC`, or `90 s` for a recording that counts from its own start."""
    if unix_s < EARLIEST_UNIX_S:
        return f"{unix_s:,.10g} s"
    return f"{datetime.fromtimestamp(unix_s, UTC):%Y-%m-%d %H:%M:%S} UTC"


def clock_s(text: str) -> float | None:
    """The seconds since midnight in `11:00`, `11:00:30Z`, `1100Z` or `2:05 PM`."""
    found = _CLOCK.fullmatch(re.sub(r"^(\d\d)(\d\d) ?(z|utc)$", r"\1:\2z", tidy(text)))
    if not found or (found[4] and not found[3]) or (found[5] and not 1 <= int(found[1]) <= 12):
        return None
    hours = int(found[1]) % 12 + 12 * found[5].startswith("p") if found[5] else int(found[1])
    return hours * 3600 + int(found[2]) * 60 + int(found[3] or 0) + parse_number(found[4] or "0")


def are_spreadsheet_days(values: list[float], notes: Notes) -> bool:
    """Whether these sorted numbers are dates that a spreadsheet has written as days since 1900."""
    is_date = bool(values) and values[0] > 30_000 and values[-1] < min(values[0] + 2, 70_000)
    if is_date := is_date and any(round(value, 2) != value for value in values):
        notes.say("the times were read as a spreadsheet's days since 1900")
    return is_date


def has_date(text: str) -> bool:
    return bool(re.search(r"\d[/.-]\w{1,9}[/.-]\d|\d{8}t\d|[a-z]{3}.*\d{4}", tidy(text)))


def dated_s(texts: Iterable[str], notes: Notes) -> dict[str, float]:
    """The Unix time of each text that has a date, taken as UTC unless it says otherwise. Others are left out."""
    moments: dict[str, float] = {}
    others = []
    for text in set(texts):
        try:
            moments[text] = _unix_s(datetime.fromisoformat(text.strip().upper().removesuffix("UTC").strip()))
        except (ValueError, OverflowError):
            others += [text] if has_date(text) else []
    if others:
        from dateutil import parser

        day_first = _is_day_first(others, notes)
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # it only warns of a time zone that it does not know
            for text in others:
                try:
                    is_day_first = day_first and bool(_NUMERIC_DATE.match(text.strip()))
                    moment = parser.parse(tidy(text).upper(), default=datetime(2000, 1, 1), dayfirst=is_day_first)
                    moments[text] = _unix_s(moment)
                except (ValueError, ArithmeticError, Warning):
                    continue
    return moments


def _unix_s(moment: datetime) -> float:
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def _is_day_first(texts: list[str], notes: Notes) -> bool:
    found = (_NUMERIC_DATE.match(text.strip()) for text in texts)
    dates = {date[0]: (int(date[1]), int(date[2])) for date in found if date}
    if any(second > 12 for _, second in dates.values()):
        return False
    unclear = sorted(date for date, (first, second) in dates.items() if first != second)
    if unclear and all(first <= 12 for first, _ in dates.values()):
        if len(dates) > 1:
            raise InputError(f"the date {unclear[0]} may have the day or the month first; write dates as 2024-12-31")
        notes.say(f"the date {unclear[0]} was read with the day first")
    return True


class StartTimes:
    """Turns a table's times into seconds from the scenario's start. `thousands` is its likely mark for them."""

    def __init__(self, texts: Iterable[str], unit: str | None, thousands: str, notes: Notes) -> None:
        given = {text for text in texts if text}
        self._unit, self._thousands = unit, thousands
        self._dated = dated_s((text for text in given if has_date(text)), notes)
        short = [tidy(text) for text in given if re.fullmatch(r"\d{1,4}:\d\d", tidy(text))]
        leading = [int(text.partition(":")[0]) for text in short]
        self._is_minutes = unit == "mm:ss" or (unit != "hh:mm" and max(leading, default=0) > 23)
        self._is_unclear = not self._is_minutes and unit != "hh:mm" and min(leading, default=0) < 5
        self._is_clock = False
        self._zero_s = 0.0
        self._count_from_the_first(given, notes)

    def _count_from_the_first(self, given: set[str], notes: Notes) -> None:
        """Dates, Unix times and times of day count from the earliest."""
        seconds = {}
        for text in given:
            try:
                seconds[text] = self._read(text)
            except InputError:
                continue  # its row will say so
        values = sorted(seconds.values())
        if not values:
            return
        is_fraction = values[-1] < 1 and any(round(value, 3) != value for value in values)
        if self._unit is None and (is_fraction or are_spreadsheet_days(values, Notes())):
            raise InputError(
                "the times look like a spreadsheet's days; format them as h:mm:ss, or put (s) in the header"
            )
        self._is_clock = values[-1] < DAY_S and all(clock_s(text) is not None for text in seconds)
        evening = [t for t in values if t >= DAY_S * 0.75]
        if self._is_clock and evening and all(t < DAY_S / 4 for t in values[: -len(evening)]):
            values = evening  # the rest are after midnight
        if (self._is_clock and not self._is_minutes and values[0] >= 3600) or values[0] >= EARLIEST_UNIX_S:
            self._zero_s = values[0]
            first = min(text for text, t in seconds.items() if t == values[0])
            notes.say(f"times were read as times of day, and 0 s is the earliest: {brief(first)}")
        elif values[-1] >= EARLIEST_UNIX_S:
            raise InputError("some times have a date, and some have none")

    def seconds(self, text: str) -> float:
        if not text and self._zero_s:
            raise InputError("it is empty, where the others are times of day")
        t = self._read(text) - self._zero_s if text else 0.0
        return t % DAY_S if self._is_clock else t

    def _read(self, text: str) -> float:
        typed = tidy(text)
        if text in self._dated:
            return self._dated[text]
        if found := re.fullmatch(r"(\d{1,4}):([0-5]\d)([.,]\d+)?", typed):
            if self._is_minutes or found[3]:
                return int(found[1]) * 60 + parse_number(found[2] + (found[3] or ""))
            if self._is_unclear and typed.strip("0:"):
                raise InputError(f"{typed} may be m:ss or h:mm; write h:mm:ss, or put (mm:ss) or (hh:mm) in the header")
        if self._unit == "hh:mm" and re.fullmatch(r"\d{3,4}", typed):
            typed = f"{typed[:-2]}:{typed[-2:]}"
        if (t := clock_s(typed)) is not None:
            return t
        before, digits, after = split_quantity(typed) or ("?", "", "")
        unit = unit_named(after) if after else self._unit or "s"
        if before or unit not in SECONDS_PER_UNIT:
            raise InputError(f"{brief(text)!r} is not a time; write seconds, 2 min or h:mm:ss")
        if re.fullmatch(rf"[1-9]\d?[{self._thousands}]\d{{3}}|0\d{{3}}", digits) and digits != "0000":
            raise InputError(f"the time {brief(text)} has two readings; write plain seconds, or h:mm:ss")
        return parse_number(digits) * SECONDS_PER_UNIT[unit]
