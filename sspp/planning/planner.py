"""A scenario at one moment as the kernels' arrays, and their results as trajectories."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from sspp._jit import Ints, Records
from sspp.geometry.legs import curvature_at, position_error_nmi, stretch
from sspp.geometry.projection import Place, course, from_xy, plane_direction
from sspp.geometry.trajectory import amend, filed, split, state_at, timed
from sspp.model import Aircraft, RoutePoint, Scenario, Settings, Trajectory
from sspp.model.errors import require_range
from sspp.model.limits import MAX_TIME_S, TOLERANCE
from sspp.model.settings import Layer, Search
from sspp.planning.workspace import Workspace, workspace_for
from sspp.search.in_order import DETECTOR_FULL, DONE, HALTED, PAUSED, TRAFFIC_FULL, TREE_FULL, Job, plan_in_order
from sspp.search.tree import Tree
from sspp.space.fleet import FLIGHT, REROUTED, RESULT, Fleet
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


class Given(NamedTuple):
    """An aircraft before planning."""

    trajectory: Trajectory
    ahead: tuple[RoutePoint, ...]
    """Its route from where planning takes it up."""
    heading_deg: float | None
    """There, before any turn; None if it is that of its first leg."""
    due_s: float


class Planner:
    """Aircraft are known by their place in the scenario. `order` is the order in which they are planned."""

    last_tree: Tree
    """The nodes of the last search, until this thread searches again."""

    def __init__(
        self, scenario: Scenario, settings: Settings, at_s: float, progress: Callable[[float], object] | None = None
    ) -> None:
        require_range("at_s", at_s, 0, MAX_TIME_S)
        self.scenario, self.settings, self.at_s = scenario, settings, float(at_s)
        self.centre = scenario.sector.centre
        self._progress, self._moves, self._farthest_turn = progress, 0, 0
        self.attempts: dict[int, Attempt] = {}
        """For those that needed more than the settings' own search."""
        self.given = [self._given(aircraft, aircraft.cleared) for aircraft in scenario.aircraft]
        self._radius_nmi = 0.0
        self.fleet = self._flatten()
        keys = [(not aircraft.locked, aircraft.start_s) for aircraft in scenario.aircraft]
        self.order: Ints = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
        self.first_turn = sum([aircraft.locked for aircraft in scenario.aircraft])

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
            job = Job(self.order, first_turn, last_turn, budget, halts_on_failure, root)
            stop, turn = plan_in_order(
                self.fleet, job, work.airspace, limits, method, work.detector, work.flown, work.room, work.tree
            )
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
        self._moves, self._farthest_turn = self._moves + 1, len(self.order)
        self._tell_progress()

    def _tell_progress(self) -> None:
        if self._progress:
            first_share = 0.1 if self.settings.order == "best" else 0.7
            expected = max(self.settings.order_moves * (self.settings.order == "best") + 20, self._moves + 10)
            self._progress(
                first_share * self._farthest_turn / len(self.order) + (1 - first_share) * self._moves / expected
            )

    def workspace(self, settings: Settings | None = None) -> tuple[Workspace, Limits]:
        work = workspace_for(self.scenario, settings or self.settings)
        work.fit_levels(self._most_knots)
        return work, work.limits_within(
            self._radius_nmi
        ) if self._radius_nmi > work.airspace.radius_nmi else work.limits

    def change(self, i: int, attempt: Attempt) -> None:
        """Give an aircraft the attempt's level or speed from now on, or else its own again."""
        aircraft, flight = self.scenario.aircraft[i], self.fleet.flights[i]
        trajectory = aircraft.cleared
        if attempt.layer != "heading":
            rate_fpm = self.settings.level_rate_fpm
            trajectory = amend(
                self.centre, aircraft, self.at_s, level=attempt.level, speed_kt=attempt.speed_kt, rate_fpm=rate_fpm
            )
        given = self.given[i] = self._given(aircraft, trajectory)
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
        result, given = self.fleet.results[i], self.given[i]
        if result["status"] != REROUTED:
            return given.trajectory
        rows = self.fleet.found[i, 1 : result["points"] - 1, 1:3].tolist()
        return self.through(i, [from_xy(self.centre, x, y) for x, y in rows])

    def through(self, i: int, waypoints: Sequence[Place]) -> Trajectory:
        trajectory, ahead, _, _ = self.given[i]
        route = timed((ahead[0], *waypoints, ahead[-1]), ahead[0].t, ahead[0].speed_kt)
        if ahead is not trajectory.route:
            route = split(self.centre, trajectory, self.at_s)[0] + route
        return Trajectory(route, trajectory.levels)

    def _given(self, aircraft: Aircraft, cleared: Trajectory | None) -> Given:
        as_filed = filed(aircraft)
        trajectory = cleared or as_filed
        if cleared is None and self.at_s <= aircraft.start_s:
            return Given(trajectory, trajectory.route, aircraft.heading_deg, as_filed.route[-1].t)
        heading_deg = state_at(self.centre, aircraft, self.at_s, trajectory).heading_deg
        return Given(trajectory, split(self.centre, trajectory, self.at_s)[1], heading_deg, as_filed.route[-1].t)

    def _flatten(self) -> Fleet:
        points: list[float] = []
        levels: list[float] = []
        flights, may_turn, most_knots = [], "heading" in self.settings.layers, 1
        for trajectory, ahead, heading_deg, due_s in self.given:
            first_point, first_level, knots = len(points) >> 2, len(levels) >> 1, len(trajectory.levels)
            for point in ahead:
                points += (point.t, point.x, point.y, point.speed_kt / 3600)
            for knot in trajectory.levels:
                levels += (knot.t, knot.level)
            levels += (0.0, 0.0, 0.0, 0.0)  # room for a level change
            most_knots = max(most_knots, knots)
            ux, uy = self._direction(ahead, heading_deg)
            spans = (first_point, first_point + len(ahead), first_level, first_level + knots)
            flights.append((*spans, ux, uy, due_s, 0.0, True, may_turn))
        self._most_knots = most_knots + 2
        fleet = Fleet(
            np.array(flights, FLIGHT),
            np.array(points, float).reshape(-1, 4),
            np.array(levels, float).reshape(-1, 2),
            np.zeros(len(flights), RESULT),
            np.empty((len(flights), self.scenario.rules.max_waypoints + 2, 4)),
        )
        if self.centre is not None:
            self._allow_for_the_earth(fleet.flights)
        return fleet

    def _direction(self, ahead: tuple[RoutePoint, ...], heading_deg: float | None) -> tuple[float, float]:
        start = ahead[0]
        if heading_deg is None:
            for point in ahead[1:]:
                if (length := math.hypot(point.x - start.x, point.y - start.y)) > TOLERANCE:
                    if self.centre is None:
                        return (point.x - start.x) / length, (point.y - start.y) / length
                    return plane_direction(self.centre, start, course(start, point)[0])
        return plane_direction(self.centre, start, heading_deg or 0.0)

    def _allow_for_the_earth(self, flights: Records) -> None:
        """Give each aircraft a margin for the plane's errors as far out as it flies."""
        curvature, sector = curvature_at(self.centre), self.scenario.sector
        sector_nmi = max(math.hypot(point.x, point.y) for point in sector.boundary + sum(sector.islands, ()))
        separation_nmi = self.scenario.rules.separation_nmi + self.settings.buffer_nmi
        for flight, given in zip(flights, self.given, strict=True):
            radius_nmi = max(sector_nmi, *(math.hypot(point.x, point.y) for point in given.ahead))
            error_nmi = position_error_nmi(curvature, radius_nmi)
            flight["margin_nmi"] = error_nmi + separation_nmi * stretch(curvature, radius_nmi) / 2
            flight["due_s"] -= error_nmi / given.ahead[0].speed_kt * 3600
            self._radius_nmi = max(self._radius_nmi, radius_nmi)
