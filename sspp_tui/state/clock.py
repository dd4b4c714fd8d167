"""The scenario's clock."""

import math
from dataclasses import dataclass

RATES = (1, 10, 30, 60, 120, 300)
"""Seconds of flight for each second of play."""


@dataclass
class Clock:
    t: float = 0.0
    end_s: float = 0.0
    rate: int = 30
    is_playing: bool = False
    came_from_s: float | None = None
    """While it visits a closest approach: where it stood before."""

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
