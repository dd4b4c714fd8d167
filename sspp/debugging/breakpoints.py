"""Conditions on a step, and running to the next step that meets one, forwards or backwards."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sspp.debugging import narration
from sspp.debugging.refusals import Cause, Progress, quietly, surveys
from sspp.debugging.replay import NEVER, Replay
from sspp.model import InputError, Scenario
from sspp.model.arrays import Ints
from sspp.model.errors import suggestion
from sspp.space.reasons import CONFLICT, NO_FLY


@dataclass(frozen=True)
class OnCell:
    """It is given by a point in the cell, so that it holds on another grid too."""

    x: float
    y: float
    only_closed: bool = False

    def steps(self, replay: Replay) -> Ints:
        cell = replay.probe.grid.cell_at(self.x, self.y)
        nodes = np.empty(0, np.int64) if cell is None else replay.nodes_at(cell)
        closed = replay.closed_at[nodes]
        return np.union1d(closed[closed != NEVER], replay.born[nodes[:0] if self.only_closed else nodes])

    def describe(self, replay: Replay) -> str:
        cell = replay.probe.grid.cell_at(self.x, self.y)
        where = narration.place(replay, -1 if cell is None else cell)
        return f"{where} is {'closed' if self.only_closed else 'reached, rewired or closed'}"


@dataclass(frozen=True)
class OnDepth:
    depth: int

    def steps(self, replay: Replay) -> Ints:
        return np.flatnonzero(replay.trace.nodes["depth"][replay.trace.closed] >= self.depth)

    def describe(self, replay: Replay) -> str:
        return f"the depth is {self.depth} or more"


@dataclass(frozen=True)
class OnDelay:
    delay_s: float

    def steps(self, replay: Replay) -> Ints:
        return np.flatnonzero(replay.trace.nodes["f_s"][replay.trace.closed] + replay.direct_delay_s >= self.delay_s)

    def describe(self, replay: Replay) -> str:
        return f"the delay is {self.delay_s:g} s or more"


@dataclass(frozen=True)
class OnRewire:
    def steps(self, replay: Replay) -> Ints:
        return replay.born[replay.rewires].astype(np.int64)

    def describe(self, replay: Replay) -> str:
        return "a node is rewired"


@dataclass(frozen=True)
class OnRoute:
    """The exact search lowers its bound at each of these steps."""

    def steps(self, replay: Replay) -> Ints:
        return replay.goal_steps

    def describe(self, replay: Replay) -> str:
        return f"{narration.goal(replay.probe)} is closed"


@dataclass(frozen=True)
class OnRefusal:
    """By the name of an aircraft or a no-fly zone. A leg that several refuse is blamed on one of them."""

    name: str

    @classmethod
    def by(cls, scenario: Scenario, name: str) -> "OnRefusal":
        names = [*(one.callsign for one in scenario.aircraft), *(zone.name for zone in scenario.zones)]
        matches = [one for one in names if one == name] or [one for one in names if one.casefold() == name.casefold()]
        if not matches:
            raise InputError(f"there is no aircraft or no-fly zone {name}{suggestion(name, names)}")
        return cls(matches[0])

    def causes(self, scenario: Scenario) -> list[Cause]:
        aircraft = [Cause(CONFLICT, i) for i, one in enumerate(scenario.aircraft) if one.callsign == self.name]
        return aircraft + [Cause(NO_FLY, i) for i, zone in enumerate(scenario.zones) if zone.name == self.name]

    def describe(self, replay: Replay) -> str:
        return f"{self.name} refuses a leg"


Breakpoint = OnCell | OnDepth | OnDelay | OnRewire | OnRoute | OnRefusal


class Stop(NamedTuple):
    step: int
    hit: Breakpoint | None
    """None if it ran to an end of the trace."""


def run(
    replay: Replay, step: int, breakpoints: Sequence[Breakpoint], direction: int = 1, progress: Progress = quietly
) -> Stop:
    """The nearest step beyond `step` that meets a breakpoint. A `direction` of -1 runs backwards."""
    stops = []
    for one in breakpoints:
        if not isinstance(one, OnRefusal) and len(ahead := (hits := one.steps(replay))[(hits - step) * direction > 0]):
            stops.append(Stop(int(ahead[::direction][0]), one))
    end = Stop(replay.last if direction > 0 else 0, None)
    stop = min(stops, key=lambda one: one.step * direction, default=end)
    scenario = replay.probe.scenario
    causes = {cause: one for one in breakpoints if isinstance(one, OnRefusal) for cause in one.causes(scenario)}
    low, high = (step + 1, stop.step) if direction > 0 else (stop.step, step - 1)
    steps = replay.expanding[replay.expanded_by(low - 1) : replay.expanded_by(high)][::direction]
    for batch, legs in surveys(replay, steps if causes else steps[:0], progress):
        hit = np.array([cause.matches(legs).any(axis=1) for cause in causes])
        if hit.any():
            first = int(hit.any(axis=0).argmax())
            return Stop(int(batch[first]), list(causes.values())[int(hit[:, first].argmax())])
    return stop
