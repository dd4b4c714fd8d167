"""A command's arguments, in BlueSky's spellings."""

import re

from sspp.formats.bluesky.pilot import FASTEST_MACH
from sspp.formats.contents import Fixes, on_earth
from sspp.formats.coordinates import parse_lat_lon
from sspp.formats.messages import brief
from sspp.formats.values import parse_number
from sspp.model import InputError, Point
from sspp.model.errors import require_range
from sspp.model.limits import MAX_LEVEL, MAX_SPEED_KT, MAX_TIME_S

_LATITUDE = re.compile(r"[NS]?[+-]?[\d.][\d.'\"°]*(?:E[+-]?\d+)?[NS]?")


class UnknownFixError(InputError):
    """A name from BlueSky's own database, which is not here. The message is the name."""


class Arguments:
    """Each method takes the next argument. Those that may be left out give None."""

    def __init__(self, words: list[str], fixes: Fixes) -> None:
        self._words, self._fixes = words[::-1], fixes

    def __bool__(self) -> bool:
        return bool(self._words)

    def rest(self) -> list[str]:
        return self._words[::-1]

    def word(self, required: str = "") -> str:
        word = self._words.pop().upper() if self._words else ""
        if required and not word:
            raise InputError(f"the {required} is missing")
        return word

    def number(self, name: str, low: float, high: float) -> float:
        number = parse_number(self.word(name))
        require_range(f"the {name}", number, low, high)
        return number

    def optional_number(self, name: str, low: float, high: float) -> float | None:
        if self._words and self._words[-1] not in ("", "*"):
            return self.number(name, low, high)
        self.word()
        return None

    def position(self, near: Point | None = None) -> Point:
        word = self.word("position")
        if (fix := self._fixes.find(word, near)) or not _LATITUDE.fullmatch(word):
            if self._words and self._words[-1].upper().startswith("RW"):
                self.word()
            if fix is None:
                raise UnknownFixError(brief(word))
            return fix
        return on_earth(*parse_lat_lon(word, self.word("longitude")))

    def heading(self) -> float | None:
        """True. One that is magnetic, or toward a place, is refused."""
        if self._words and self._words[-1] not in ("", "*"):
            self._words[-1] = self._words[-1].upper().strip("T")
        heading_deg = self.optional_number("heading", -720, 720)
        return None if heading_deg is None else heading_deg % 360

    def level(self, lowest: float = -20, highest: float = MAX_LEVEL) -> float | None:
        level = self.height(lowest, highest)
        return None if level is None else min(max(level, 0.0), MAX_LEVEL)

    def height(self, lowest: float, highest: float) -> float | None:
        """In flight levels, from `FL350` or feet."""
        word = self.word()
        if word.strip("-*") == "":
            return None
        level = parse_number(word[2:]) if word.startswith("FL") else parse_number(word.removesuffix("FT")) / 100
        require_range("the flight level", level, lowest, highest)
        return level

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

    def duration_s(self) -> float:
        """`H:M:S`, `M:S` or seconds."""
        parts = self.word("time").split(":")[-3:]
        seconds = sum(parse_number(part or "0") * 60.0**place for place, part in enumerate(reversed(parts)))
        require_range("the time", seconds, 0, MAX_TIME_S)
        return seconds
