"""The scenario's clock."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime

from sspp_tui import text

RATES = (1, 10, 30, 60, 120, 300)
"""Seconds of flight for each second of play."""
_DAY_S, _EARLIEST_UNIX_S = 86_400, 1e8
_A_TIME = re.compile(r"(?<![\w:])\d+:\d\d:\d\d\b")


@dataclass
class Clock:
    t: float = 0.0
    end_s: float = 0.0
    rate: int = 30
    is_playing: bool = False
    came_from_s: float | None = None
    """While it visits a closest approach: where it stood before."""
    zero_s: float | None = None
    """For a recording, the Unix time of 0 s."""

    @property
    def is_utc(self) -> bool:
        """Some recordings count from a start of their own."""
        return (self.zero_s or 0.0) >= _EARLIEST_UNIX_S

    def told(self, t: float) -> str:
        """`0:07:30`, or the UTC of a recording: `11:07:30`, with the day if there are several."""
        if not self.is_utc:
            return text.clock((self.zero_s or 0.0) + t)
        moment = datetime.fromtimestamp(round((self.zero_s or 0.0) + t), UTC)
        return f"{moment:%d %b %H:%M:%S}" if self.end_s > _DAY_S else f"{moment:%H:%M:%S}"

    def briefly(self, t: float) -> str:
        """`7:30`, or `11:07` for a recording."""
        return self.told(t)[:-3] if self.is_utc else self.told(t).removeprefix("0:").removeprefix("0")

    def retold(self, words: str) -> str:
        """The planner counts from the scenario's start, and the screen has one clock."""
        return _A_TIME.sub(lambda found: self.told(text.parse_clock(found[0])), words) if self.zero_s else words

    def parse(self, word: str) -> float:
        """A time as `told`. A plain number counts seconds from the start."""
        zero_s = self.zero_s or 0.0
        if word.replace(".", "").isdigit():
            return text.parse_clock(word)
        if not self.is_utc:
            return text.parse_clock(word) - zero_s
        from sspp.formats import parse_moment

        return parse_moment(word, zero_s, zero_s + self.end_s) - zero_s

    def go(self, t: float) -> None:
        self.t, self.came_from_s = min(max(t, 0.0), self.end_s), None

    def step(self, steps: int, step_s: float) -> None:
        """To the next round time, either way."""
        self.is_playing = False
        self.go((math.floor(self.t / step_s) + steps if steps > 0 else math.ceil(self.t / step_s) + steps) * step_s)

    def toggle(self) -> None:
        self.is_playing = not self.is_playing
        self.go(0.0 if self.is_playing and self.t >= self.end_s else self.t)

    def run(self, real_s: float) -> None:
        if self.is_playing:
            self.go(self.t + real_s * self.rate)
            self.is_playing = self.t < self.end_s

    def change_rate(self, steps: int) -> None:
        self.rate = RATES[(RATES.index(self.rate) + steps) % len(RATES)]

    def visit(self, t: float) -> None:
        came_from_s = self.t if self.came_from_s is None else self.came_from_s
        self.go(t)
        self.is_playing, self.came_from_s = False, came_from_s

    def come_back(self) -> bool:
        """End a visit, if this is one."""
        if self.came_from_s is None:
            return False
        self.go(self.came_from_s)
        return True
