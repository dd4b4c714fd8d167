"""The state of planning a scenario: it drives the kernels, and reads their results as trajectories."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from sspp.geometry.projection import from_xy
from sspp.geometry.trajectory import amend, split, timed
from sspp.geometry.wind import Flow
from sspp.model import RoutePoint, Scenario, Settings, Trajectory
from sspp.model.arrays import Ints, Records
from sspp.model.errors import require_range
from sspp.model.limits import MAX_TIME_S, TOLERANCE
from sspp.model.settings import Layer, Search
from sspp.planning.given import Given, allow_for_the_earth, given_at, numbers_of
from sspp.planning.workspace import Workspace, workspace_for
from sspp.search.in_order import DETECTOR_FULL, DONE, HALTED, PAUSED, TRAFFIC_FULL, TREE_FULL, plan_in_order
from sspp.search.tree import Tree
from sspp.space.fleet import REROUTED, Fleet, fleet_in, store_for
from sspp.space.intake import take_up
from sspp.space.problem import STANCE, Limits

NO_ROOT = np.empty(0, STANCE)


class Attempt(NamedTuple):
    """One way to search for an aircraft. Whatever is None stays as the settings or the aircraft have it."""

    search: Search | None = None
    cell_nmi: float | None = None
    level: float | None = None
    speed_kt: float | None = None

    @property
    def layer(self) -> Layer:
        return "level" if self.level is not None else "speed" if self.speed_kt is not None else "heading"

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, search=self.search or settings.search, cell_nmi=self.cell_nmi or settings.cell_nmi)


class Planner:
    """Aircraft are known by their place in the scenario. `order` is the order in which they are planned."""

    last_tree: Tree
    """The nodes of the last search, until this thread searches again."""
    cost: float
    """Of the aircraft up to where the last run stopped."""

    def __init__(
        self, scenario: Scenario, settings: Settings, at_s: float, progress: Callable[[float], object] | None = None
    ) -> None:
        if type(at_s) is not float or at_s != 0.0:
            require_range("at_s", at_s, 0, MAX_TIME_S)
        self.scenario, self.settings, self.at_s = scenario, settings, float(at_s)
        self.centre = scenario.sector.centre
        self._progress, self._moves, self._farthest_turn = progress, 0, 0
        self.effort = 0
        """The work of all searches so far: about the number of cells and legs that they looked at."""
        self.attempts: dict[int, Attempt] = {}
        """For those that needed more than the settings' own search."""
        self.timed: dict[int, Given] = {}
        """All but the plain aircraft, which only the kernels have timed."""
        numbers, waypoints = numbers_of(scenario, at_s, self.timed), int(scenario.rules.max_waypoints)
        self.turns = len(scenario.aircraft)
        self.store = store_for(len(numbers) // 8, self.turns, waypoints)
        self.first_turn = take_up(numbers, self.turns, waypoints, "heading" in settings.layers, self.store)
        self._radius_nmi = 0.0
        if self.centre is not None:
            self._radius_nmi = allow_for_the_earth(scenario.sector, self.timed.values(), self.fleet.flights)

    @cached_property
    def fleet(self) -> Fleet:
        return fleet_in(self.store)

    @property
    def order(self) -> Ints:
        return self.fleet.order[: self.turns]

    def plan_only(self, i: int, avoid: Ints) -> None:
        """Give it the one turn, after those to avoid."""
        self.first_turn, self.turns = len(avoid), len(avoid) + 1
        self.order[:-1], self.order[-1] = avoid, i

    def given(self, i: int) -> Given:
        return self.timed.get(i) or given_at(None, self.scenario.aircraft[i], None, self.at_s)

    def run(
        self,
        first_turn: int,
        last_turn: int,
        *,
        settings: Settings | None = None,
        budget: float = math.inf,
        halts_on_failure: bool = False,
        root: Records = NO_ROOT,
        prunes: bool = True,
    ) -> int:
        """Plan the aircraft at these turns whose results are not current. Returns the turn at which it stopped."""
        work, limits = self.workspace(settings)
        method = work.method if prunes else work.method._replace(prunes=False)
        while True:
            stop, turn, effort, self.cost = plan_in_order(
                self.store,
                first_turn,
                last_turn,
                budget,
                halts_on_failure,
                root,
                work.airspace,
                limits,
                method,
                work.detector,
                work.flown,
                work.room,
                work.tree,
            )
            self.effort += effort
            if stop in (DONE, HALTED):
                self.last_tree = work.tree
                work.rest()
                return turn
            if stop != PAUSED:
                work.grow(traffic=stop == TRAFFIC_FULL, detector=stop == DETECTOR_FULL, tree=stop == TREE_FULL)
            self._farthest_turn = max(self._farthest_turn, turn)
            self._tell_progress()

    def on_move(self) -> None:
        """Count a step of the work that follows the first pass."""
        self._moves, self._farthest_turn = self._moves + 1, self.turns
        self._tell_progress()

    def _tell_progress(self) -> None:
        if self._progress:
            first_share = 0.1 if self.settings.order == "best" else 0.7
            expected = max(self.settings.order_moves * (self.settings.order == "best") + 20, self._moves + 10)
            self._progress(first_share * self._farthest_turn / self.turns + (1 - first_share) * self._moves / expected)

    def workspace(self, settings: Settings | None = None) -> tuple[Workspace, Limits]:
        work = workspace_for(self.scenario, settings or self.settings)
        if self.timed and len(work.airspace.zones):
            work.fit_levels(2 + max([len(given.trajectory.levels) for given in self.timed.values()]))
        flies_beyond = self._radius_nmi > work.airspace.radius_nmi
        return work, work.limits_within(self._radius_nmi) if flies_beyond else work.limits

    def change(self, i: int, attempt: Attempt) -> None:
        """Give an aircraft the attempt's level or speed from now on, or else its own again."""
        aircraft, flight = self.scenario.aircraft[i], self.fleet.flights[i]
        trajectory = aircraft.cleared
        if attempt.layer != "heading":
            rate_fpm = self.settings.level_rate_fpm
            trajectory = amend(
                self.scenario.air,
                aircraft,
                self.at_s,
                level=attempt.level,
                speed_kt=attempt.speed_kt,
                rate_fpm=rate_fpm,
            )
        given = self.timed[i] = given_at(self.centre, aircraft, trajectory, self.at_s)
        knots = [(knot.t, knot.level) for knot in given.trajectory.levels]
        flight["last_level"] = flight["first_level"] + len(knots)
        self.fleet.levels[flight["first_level"] : flight["last_level"]] = knots
        rows = [(point.t, point.x, point.y, point.speed_kt / 3600) for point in given.ahead]
        self.fleet.points[flight["first_point"] : flight["last_point"]] = rows
        too_late = given.ahead[-1].t > given.due_s + self.scenario.rules.max_delay_s + TOLERANCE / 2
        flight["may_keep"] = not (attempt.layer == "speed" and too_late)

    def is_changed(self, i: int) -> bool:
        return bool(self.fleet.results[i]["status"] == REROUTED) or self.attempts.get(i, Attempt()).layer != "heading"

    def trajectory(self, i: int) -> Trajectory:
        """What the aircraft flies, as planning stands."""
        result = self.fleet.results[i]
        return self.rerouted(i, result["points"]) if result["status"] == REROUTED else self.given(i).trajectory

    def rerouted(self, i: int, points: int) -> Trajectory:
        given, rows = self.given(i), self.fleet.found[i, 1:points].tolist()
        route: tuple[RoutePoint, ...] = given.ahead[:1]
        if self.centre is None:
            for t, x, y, _ in rows:
                route += (RoutePoint(t, x, y, route[0].speed_kt),)
        else:  # the kernels' lengths are a series, so time the legs again on the ellipsoid
            waypoints = [from_xy(self.centre, x, y) for _, x, y, _ in rows[:-1]]
            route = timed(
                (route[0], *waypoints, given.ahead[-1]), route[0].t, [route[0].speed_kt] * points, Flow(0, 0, 0)
            )
        if given.ahead is not given.trajectory.route:
            route = split(self.centre, given.trajectory, self.at_s)[0] + route
        return Trajectory(route, given.trajectory.levels)
