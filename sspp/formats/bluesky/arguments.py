"""A command's arguments, in BlueSky's spellings."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from sspp.formats.bluesky.autopilot import FASTEST_MACH
from sspp.formats.bluesky.navdata import Places
from sspp.formats.contents import on_earth
from sspp.formats.coordinates import parse_lat_lon
from sspp.formats.messages import brief
from sspp.formats.phraseology.compass import Compass
from sspp.formats.values import parse_flag, parse_number
from sspp.geometry.projection import course
from sspp.model import InputError, Point
from sspp.model.errors import require_range
from sspp.model.limits import MAX_LEVEL, MAX_SPEED_KT, MAX_TIME_S

Value = TypeVar("Value")
Rest = ParamSpec("Rest")
_LATITUDE = re.compile(r"(?!\d{4}[NS])[NS]?[+-]?[\d.][\d.'\"°]*(?:E[+-]?\d+)?[NS]?")
"""But 5230N is a fix over the ocean."""
_HEADING = re.compile(r"[TM]?[+-]?[\d.]+(?:E[+-]?\d+)?[TM]?")
_MAGNETIC = Compass(2020.0)
"""The year of BlueSky's own table."""


class RejectedError(InputError):
    """A command that BlueSky would not take. It flies on without it, and so do we."""


class UnknownFixError(RejectedError):
    """The message is the name."""


def _rejecting(
    read: Callable[Concatenate["Arguments", Rest], Value],
) -> Callable[Concatenate["Arguments", Rest], Value]:
    @wraps(read)
    def rejecting(self: "Arguments", /, *args: Rest.args, **kwargs: Rest.kwargs) -> Value:
        try:
            return read(self, *args, **kwargs)
        except RejectedError:
            raise
        except ValueError as error:
            raise RejectedError(str(error)) from None

    return rejecting


class Arguments:
    """Each method takes the next argument. Those that may be left out give None."""

    def __init__(self, words: list[str], places: Places, aircraft_at: Callable[[str], Point | None]) -> None:
        self._words, self._places, self._aircraft_at = words[::-1], places, aircraft_at
        self._runway_deg: float | None = None

    def __bool__(self) -> bool:
        return bool(self._words)

    def rest(self) -> list[str]:
        return self._words[::-1]

    def next_word(self) -> str:
        """Without taking it."""
        return self._words[-1].upper() if self._words else ""

    def word(self, required: str = "") -> str:
        word = self._words.pop().upper() if self._words else ""
        if required and not word:
            raise RejectedError(f"the {required} is missing")
        return word

    @_rejecting
    def flag(self) -> bool | None:
        return parse_flag(self.word()) if self else None

    @_rejecting
    def number(self, name: str, low: float, high: float) -> float:
        number = parse_number(self.word(name))
        require_range(f"the {name}", number, low, high)
        return number

    def optional_number(self, name: str, low: float, high: float) -> float | None:
        if self.next_word() not in ("", "*"):
            return self.number(name, low, high)
        self.word()
        return None

    @_rejecting
    def position(self, near: Point | None = None) -> Point:
        """A latitude and a longitude, an aircraft, a fix, or an airport with or without a runway."""
        word = self.word("position")
        if _LATITUDE.fullmatch(word):
            return self._places.find_own(word, near) or on_earth(*parse_lat_lon(word, self.word("longitude")))
        name, _, runway = word.partition("/")
        runway = runway or (self.word() if re.match(r"RWY?\d", self.next_word()) else "")
        if runway and (threshold := self._places.runway(name, runway)):
            point, self._runway_deg = threshold
            return point
        if found := self._aircraft_at(word) or self._places.find(name, near):
            return found
        raise UnknownFixError(brief(word))

    @_rejecting
    def heading(self, at: Point) -> float | None:
        """True, from degrees true or magnetic, or from a place to point at. It is by default that of a runway."""
        word = self.next_word()
        if word in ("", "*"):
            self.word()
            return self._runway_deg
        if not _HEADING.fullmatch(word):
            return course(at, self.position(at))[0]
        self._words[-1] = word.strip("TM")
        return (self.number("heading", -720, 720) + (_MAGNETIC.variation_deg(at) if "M" in word else 0)) % 360

    def level(self, lowest: float = -20, highest: float = MAX_LEVEL) -> float | None:
        level = self.height(lowest, highest)
        return None if level is None else min(max(level, 0.0), MAX_LEVEL)

    @_rejecting
    def height(self, lowest: float, highest: float) -> float | None:
        """In flight levels, from `FL350` or feet."""
        word = self.word()
        if word.strip("-*") == "":
            return None
        level = parse_number(word[2:]) if word.startswith("FL") else parse_number(word.removesuffix("FT")) / 100
        require_range("the flight level", level, lowest, highest)
        return level

    @_rejecting
    def speed(self) -> float | None:
        """A Mach number from `M0.78`, `M.78`, `M78` or `.78`, and else a calibrated airspeed in knots."""
        word = self.word()
        if word.strip("-*") == "":
            return None
        if word.startswith("M"):
            mach = parse_number(f"0.{word[1:].lstrip('0')}" if word[1:].isdigit() else word[1:])
            require_range("the Mach number", mach, 0.02, FASTEST_MACH - 0.01)
            return mach
        speed = parse_number(word)
        require_range("the speed", speed, 0, MAX_SPEED_KT)
        return speed if 0.1 < speed < 1 or speed >= FASTEST_MACH else 0.0

    @_rejecting
    def duration_s(self) -> float:
        """`H:M:S`, `M:S` or seconds."""
        parts = self.word("time").split(":")[-3:]
        seconds = sum(parse_number(part or "0") * 60.0**place for place, part in enumerate(reversed(parts)))
        require_range("the time", seconds, 0, MAX_TIME_S)
        return seconds

    def of(self, words: list[str]) -> "Arguments":
        """Other arguments, among the same places."""
        return Arguments(words, self._places, self._aircraft_at)
