"""One traced search with all that the screen needs of it, and what is seen from one of its steps. Both are slow."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sspp.debugging import NEVER, Optimum, Replay, Tally, best_route, legs_at, second_opinion
from sspp.geometry import Place, from_xy
from sspp.planning import ConflictZone, Probe, attempts, decisive
from sspp.space import Stance
from sspp_tui.state.cursor import Bounds
from sspp_tui.state.debugged import Case
from sspp_tui.state.traffic import Band, Traffic, comes_near


class Search:
    """It is one of the `attempts` that planning makes; or, if `change` says how it differs, a what-if of that one."""

    def __init__(self, source: Probe | Replay, attempts: list[Probe], attempt: int, change: str = "") -> None:
        self.replay = replay = source if isinstance(source, Replay) else Replay(source.trace())
        self.probe, self.attempts, self.attempt, self.change = replay.probe, attempts, attempt, change
        self.outcome, self.tally = replay.trace.outcome, Tally(replay)
        self.traffic = Traffic(self.probe.scenario)
        self.own = self.probe.trajectory
        """The route that it had, at this search's levels."""
        self.start = from_xy(self.traffic.centre, replay.node(0).x, replay.node(0).y)
        """Where the detour begins."""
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
        problem = case.scenario, case.callsign, case.settings
        probes = (
            [Probe(*problem, at_s=case.at_s, side=case.way)]
            if case.way
            else attempts(*problem, case.at_s, case.in_turn)
        )
        attempt = decisive(probes)
        return cls(probes[attempt], probes, attempt)

    def _neighbours(self) -> list[str]:
        """Those that it avoids and that ever come near its levels."""
        t, trajectories = self.probe.state.t + self.replay.node(0).g_s, self.traffic.trajectories
        levels, vertical_ft = Band.flown(self.own, t), self.probe.scenario.rules.vertical_ft
        latest_s = self.own.end_s + self.probe.scenario.rules.max_delay_s
        flying = (
            name
            for name in self.probe.avoid
            if trajectories[name].start_s <= latest_s and t <= trajectories[name].end_s
        )
        return [name for name in flying if comes_near(trajectories[name], levels, t, vertical_ft)]

    def bounds_about(self, via: Sequence[Place]) -> Bounds:
        """Of the start, these waypoints and the search's own: where two routes differ."""
        places, margin_nmi = [self.start, *via, *(self.replay.result() or ())], 2 * self.probe.grid.cell_nmi
        xs, ys = [one.x for one in places], [one.y for one in places]
        return Bounds(min(xs) - margin_nmi, min(ys) - margin_nmi, max(xs) + margin_nmi, max(ys) + margin_nmi)

    @cached_property
    def bounds(self) -> Bounds:
        """Of the stretch that the detour replaces, and of the cells in the start's delay ellipse."""
        grid, start, end = self.probe.grid, self.probe.stance(), self.probe.exit
        through_nmi = np.hypot(grid.x - start.x, grid.y - start.y) + np.hypot(grid.x - end.x, grid.y - end.y)
        near, half_nmi = through_nmi <= self.probe.reach_nmi(start), grid.cell_nmi / 2
        ahead: list[Place] = [self.start, *self.own.route[self.probe.span[0] + 1 : self.probe.span[1] + 1]]
        xs = np.concatenate([[point.x for point in ahead], grid.x[near] - half_nmi, grid.x[near] + half_nmi])
        ys = np.concatenate([[point.y for point in ahead], grid.y[near] - half_nmi, grid.y[near] + half_nmi])
        return Bounds(float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max()))


class Best(NamedTuple):
    """Whether a search's route is the best, and the exact search that says so."""

    optimum: Optimum
    exact: Search | None

    @classmethod
    def of(cls, search: Search) -> "Best":
        optimum = best_route(search.replay)
        if optimum.exact is None or optimum.exact is search.replay:
            return cls(optimum, None)
        change = ", ".join(filter(None, [search.change, "the exact search"]))
        return cls(optimum, Search(optimum.exact, search.attempts, search.attempt, change))


class Sight(NamedTuple):
    stance: Stance
    legs: NDArray[np.void]
    """To each cell, and last to the goal."""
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
        second_opinion(search.replay, other.replay, step) if other else None,
    )
