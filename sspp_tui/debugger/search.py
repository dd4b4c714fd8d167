"""One traced search with all that the screen needs of it, and what is seen from one of its steps. Both are slow."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sspp.debugging import NEVER, Replay, Tally, comparison, legs_at
from sspp.geometry import Place, amend
from sspp.model import Scenario, Settings
from sspp.planning import ConflictZone, Probe, attempts, decisive
from sspp.space import Stance
from sspp_tui.state.cursor import Bounds
from sspp_tui.state.traffic import Traffic, comes_near


class Case(NamedTuple):
    """What the debugger was asked to look at."""

    scenario: Scenario
    callsign: str
    settings: Settings
    at_s: float = 0.0
    in_turn: bool = False


class Search:
    """It is one of the `attempts` that planning makes; or, if `change` says how it differs, a what-if of that one."""

    def __init__(self, probe: Probe, attempts: list[Probe], attempt: int, change: str = "") -> None:
        self.probe, self.attempts, self.attempt, self.change = probe, attempts, attempt, change
        self.replay = replay = Replay(probe.trace())
        self.outcome, self.tally = replay.trace.outcome, Tally(replay)
        self.traffic = Traffic(probe.scenario)
        rate_fpm = probe.settings.level_rate_fpm
        self.own = amend(probe.scenario.air, probe.aircraft, probe.at_s, level=probe.level, rate_fpm=rate_fpm)
        """The route that it had, at this search's levels."""
        self.neighbours = self._neighbours()

        on_grid = np.flatnonzero((replay.point >= 0) & (replay.point < replay.exit_point))
        self.reached_at: NDArray[np.int64] = np.full(replay.exit_point, NEVER)
        self.closed_at: NDArray[np.int64] = np.full(replay.exit_point, NEVER)
        """By cell, the first step of each."""
        np.minimum.at(self.reached_at, replay.point[on_grid], replay.born[on_grid].astype(np.int64))
        np.minimum.at(self.closed_at, replay.point[on_grid], replay.closed_at[on_grid].astype(np.int64))
        self.trunk_steps: NDArray[np.int64] = np.sort(self.closed_at[self.closed_at != NEVER])
        self.trunk: NDArray[np.int64] = replay.trace.closed[self.trunk_steps]
        """The node by which each cell was first closed, in that order: all of a vertex search's closed nodes."""
        legs_at(replay, 0)  # any compiling is done now, and not at the first step

    @classmethod
    def of(cls, case: Case) -> "Search":
        probes = attempts(*case)
        attempt = decisive(probes)
        return cls(probes[attempt], probes, attempt)

    def _neighbours(self) -> list[str]:
        """Those that it avoids and that ever come near its levels."""
        t = self.probe.state.t
        levels = [self.own.level_at(t), *(point.level for point in self.own.levels if point.t > t)]
        passed = [*np.arange(min(levels), max(levels), 10.0).tolist(), max(levels)]
        trajectories = self.traffic.trajectories
        return [name for name in self.probe.avoid if any(comes_near(trajectories[name], one, t) for one in passed)]

    @cached_property
    def bounds(self) -> Bounds:
        """Of the route that it had, and of the cells in the start's delay ellipse."""
        grid, start, end = self.probe.grid, self.probe.stance(), self.probe.exit
        through_nmi = np.hypot(grid.x - start.x, grid.y - start.y) + np.hypot(grid.x - end.x, grid.y - end.y)
        near, half_nmi = through_nmi <= self.probe.reach_nmi(start), grid.cell_nmi / 2
        ahead: list[Place] = [
            self.probe.state.point,
            *(point for point in self.own.route if point.t > self.probe.state.t),
        ]
        xs = np.concatenate([[point.x for point in ahead], grid.x[near] - half_nmi, grid.x[near] + half_nmi])
        ys = np.concatenate([[point.y for point in ahead], grid.y[near] - half_nmi, grid.y[near] + half_nmi])
        return Bounds(float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max()))


class Sight(NamedTuple):
    stance: Stance
    legs: NDArray[np.void]
    """To each cell, and last to the exit."""
    zones: list[ConflictZone]
    fronts: NDArray[np.bool_] | None
    """The cells that cast the zone detector's shadows."""
    other_legs: NDArray[np.void] | None
    """As the compared search would judge them."""


def sight_from(search: Search, step: int, with_zones: bool, other: Search | None) -> Sight:
    probe, stance = search.probe, search.replay.trace.stance_at(step)
    shadows = probe.shadows(stance) if with_zones else None
    return Sight(
        stance,
        legs_at(search.replay, step),
        probe.conflict_zones(stance) if with_zones else [],
        shadows[0] if shadows else None,
        comparison.second_opinion(search.replay, other.replay, step) if other else None,
    )
