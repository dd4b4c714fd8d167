"""A scenario's times as a report gives them: UTC for a recording, and else the time since its start."""

from datetime import UTC, datetime
from typing import NamedTuple

from sspp.model import Scenario
from sspp_tui import text

_EARLIEST_UNIX_S = 1e8
"""A recording that begins before this counts from a start of its own."""


class Clock(NamedTuple):
    zero_s: float | None
    """The Unix time of 0 s, if it is known."""
    spans_days: bool = False

    @classmethod
    def of(cls, scenario: Scenario) -> "Clock":
        if (zero_s := scenario.recorded_at_s) is None or zero_s < _EARLIEST_UNIX_S:
            return cls(None)
        return cls(zero_s, any(one.start_s >= 86_400 for one in scenario.aircraft))

    def __call__(self, t: float) -> str:
        if self.zero_s is None:
            return text.clock(t)
        return self.dated(t) if self.spans_days else self.dated(t).partition(" ")[2]

    def dated(self, t: float) -> str:
        return f"{datetime.fromtimestamp(round((self.zero_s or 0) + t), UTC):%Y-%m-%d %H:%M:%S}"

    def header(self, word: str = "at") -> str:
        return word if self.zero_s is None else f"{word} (UTC)"
