"""The state of planning a scenario: it drives the kernels, and reads their results as trajectories."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from sspp.geometry.trajectory import all_filed
from sspp.model import Scenario, Settings, Trajectory
from sspp.model.arrays import Ints, in_order_of
from sspp.model.errors import require_range
from sspp.model.limits import MAX_TIME_S, TOLERANCE
from sspp.model.settings import Layer, Search
from sspp.planning.intake import fleet_of, new_trajectories, with_given, with_more_room
from sspp.planning.workspace import Workspace, workspace_for
from sspp.search.in_order import outdate_after, plan_in_order
from sspp.search.refining import refine
from sspp.search.tree import Tree
from sspp.space.fleet import NO_ROUTE, REROUTED, take_up
from sspp.space.problem import DISTANCE, NoRoomError


class Attempt(NamedTuple):
    """One way to search for an aircraft. Whatever is None stays as the settings or the aircraft have it."""

    search: Search | None = None
    cell_nmi: float | None = None
    level: float | None = None
    speed_kt: float | None = None
    """A true airspeed."""
    is_bare: bool = False
    """With no margin for the errors of a recording."""

    @property
    def layer(self) -> Layer:
        return "level" if self.level is not None else "speed" if self.speed_kt is not None else "heading"

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, search=self.search or settings.search, cell_nmi=self.cell_nmi or settings.cell_nmi)


AS_SET = Attempt()


class Change(NamedTuple):
    """What an aircraft starts from, in place of what it had."""

    layer: Layer
    trajectory: Trajectory
    failure: np.void | None = None
    """Its flight as planning stood without the change."""


class Snapshot(NamedTuple):
    order: Ints
    given: bytes
    flights: bytes
    changes: dict[int, Change]
    failures: int


class Planner:
    """Aircraft are known by their place in the scenario. `order` is the order in which they are planned."""

    last_tree: Tree
    """The nodes of the last search, until this thread searches again."""

    def __init__(
        self, scenario: Scenario, settings: Settings, at_s: float, progress: Callable[[float], object] | None = None
    ) -> None:
        require_range("at_s", at_s, 0, MAX_TIME_S)
        self.scenario, self.settings, self.at_s, aircraft = scenario, settings, float(at_s), scenario.aircraft
        self._progress, self._moves, self._farthest_turn = progress, 0, 0
        self.filed, self.headings_deg = all_filed(scenario.air, aircraft)
        self.before = [one.cleared or self.filed[i] for i, one in enumerate(aircraft)]
        """What each aircraft flies if it is left alone."""
        self.changes: dict[int, Change] = {}
        by_start = in_order_of([one.start_s for one in aircraft])
        self.fleet = fleet_of(scenario, self.filed, self.headings_deg, by_start, self.at_s)
        self.flights, self.work = self.fleet.flights, workspace_for(scenario, settings)
        self._take_up(self.fleet.by_start)
        locked = [i for i in by_start.tolist() if aircraft[i].locked]
        self.first_turn = len(locked)
        """Those before it keep their routes, come what may."""
        self.set_order(locked + [i for i in by_start.tolist() if not aircraft[i].locked] if locked else by_start)

    def _take_up(self, chosen: Ints) -> None:
        limits, may_turn = self.work.limits, "heading" in self.settings.layers
        take_up(self.fleet, chosen, limits.curvature, self.work.airspace.radius_nmi, limits.max_delay_s, may_turn)

    @property
    def effort(self) -> int:
        """The work of all searches so far: about the number of legs that they looked at."""
        return int(self.fleet.counts[0]["work"])

    def set_order(self, order: Iterable[int]) -> None:
        self.order: Ints = np.array(order, np.int64)
        self.flights["turn"][self.order] = np.arange(len(self.order))

    def put_last(self, i: int, ignored: Iterable[int] = ()) -> None:
        """Have it avoid all the others but these, until the order is set again."""
        turns = self.flights["turn"]
        turns[self.order] = np.arange(len(turns))
        turns[i], turns[list(ignored)] = len(turns), len(turns) + 1

    def near(self, i: int) -> list[int]:
        """Those that may be in the air with it, near its levels. It is one of them."""
        flights, now_s, own = self.flights, self.fleet.given["now_s"], self.flights[i]
        levels_apart = np.maximum(own["low_level"] - flights["high_level"], flights["low_level"] - own["high_level"])
        together = (now_s < own["until_s"]) & (now_s[i] < flights["until_s"])
        return list(np.flatnonzero(together & (levels_apart < self.scenario.rules.vertical_ft / 100)).tolist())

    def failed(self) -> list[int]:
        """In the order of planning."""
        return list(self.order[self.flights["status"][self.order] == NO_ROUTE].tolist())

    def run(self, first_turn: int | None = None, budget: float = math.inf) -> tuple[int, float]:
        """Plan whoever is not current, until they cost more than `budget`. Returns (the turn reached, the cost)."""
        first = self.first_turn if first_turn is None else first_turn
        while True:
            done, cost = self._plan(self.order[first:], budget, AS_SET)
            if first + done == len(self.order) or cost > budget:
                return first + done, cost
            self._farthest_turn = max(self._farthest_turn, first + done)
            self._tell_progress()

    def run_one(self, i: int, attempt: Attempt = AS_SET, **method: Any) -> bool:
        """Plan one aircraft again, with any fields of the `Method` changed. Returns whether it has a route."""
        self.flights[i]["is_current"] = False
        self._plan(np.array([i]), math.inf, attempt, **method)
        return bool(self.flights[i]["status"] != NO_ROUTE)

    def _plan(self, queue: Ints, budget: float, attempt: Attempt, **method: Any) -> tuple[int, float]:
        work = workspace_for(self.scenario, attempt.applied_to(self.settings) if any(attempt) else self.settings)
        limits = work.limits._replace(recording_error_nmi=0.0) if attempt.is_bare else work.limits
        how = work.method._replace(**method) if method else work.method
        self.last_tree = work.tree  # lets go of an earlier one, which may be very large
        result: tuple[int, float] = self._with_room(
            work,
            lambda: plan_in_order(
                self.fleet, queue, budget, work.airspace, limits, how, work.detector, work.room, work.tree
            ),
        )
        self.last_tree = work.tree
        work.rest()
        return result

    def refine(self, i: int) -> float:
        """Move an aircraft's new waypoints off the grid, against those that it avoids. Returns the cost saved."""
        work = workspace_for(self.scenario, self.settings)
        problem, exact = (work.airspace, work.limits, work.method.objective), work.detector._replace(kind=DISTANCE)
        return float(
            self._with_room(work, lambda: refine(self.fleet, i, *problem, exact, work.room, work.tree.waypoints))
        )

    def _with_room(self, work: Workspace, call: Callable[[], Any]) -> Any:
        while True:
            try:
                return call()
            except NoRoomError as full:
                if full.args == ("points",):
                    self.fleet = with_more_room(self.fleet)
                else:
                    work.grow(full)

    def on_move(self) -> None:
        """Count a step of the work that follows the first pass."""
        self._moves, self._farthest_turn = self._moves + 1, len(self.order)
        self._tell_progress()

    def _tell_progress(self) -> None:
        if self._progress:
            first_share = 0.1 if self.settings.order == "best" else 0.7
            expected = max(self.settings.order_moves * (self.settings.order == "best") + 20, self._moves + 10)
            done = self._farthest_turn / len(self.order)
            self._progress(first_share * done + (1 - first_share) * self._moves / expected)

    def change(self, i: int, change: Change | None) -> None:
        """Have an aircraft start from another trajectory, or from its own again."""
        self.outdate_later(i)
        if self.changes.pop(i, None) or change:
            self.changes |= {i: change} if change else {}
            self.fleet = with_given(self.fleet, i, self.scenario.aircraft[i], self.given(i))
        self._take_up(np.array([i]))
        self.outdate_later(i)
        if change and change.layer == "speed":
            latest_s = self.filed[i].end_s + self.scenario.rules.max_delay_s + TOLERANCE / 2
            self.flights[i]["may_keep"] = change.trajectory.end_s <= latest_s

    def give_up(self, i: int, failure: np.void) -> None:
        """Leave an aircraft as it was, with the account of an earlier failure."""
        self.change(i, None)
        for field in (
            "status",
            "is_current",
            "gave_up",
            "is_proved",
            "expanded",
            "generated",
            "leave",
            "goal",
            *_CAUSES,
        ):
            self.flights[i][field] = failure[field]

    def recall_causes(self, i: int, failure: np.void) -> None:
        """It was changed for the sake of what was in the way of the route that it had."""
        for field in _CAUSES[:2]:
            self.flights[i][field] = failure[field]
        if i in self.changes:
            self.changes[i] = self.changes[i]._replace(failure=failure)

    def outdate_later(self, i: int) -> None:
        outdate_after(self.fleet, i, self.work.limits)

    def snapshot(self) -> Snapshot:
        saved = self.fleet.given.tobytes(), self.flights.tobytes()
        return Snapshot(self.order.copy(), *saved, self.changes.copy(), len(self.failed()))

    def restore(self, snapshot: Snapshot) -> None:
        self.order, self.changes = snapshot.order.copy(), snapshot.changes.copy()
        # As bytes, since numpy copies records field by field, which is many times slower.
        self.fleet.given.view(np.uint8)[:] = np.frombuffer(snapshot.given, np.uint8)
        self.flights.view(np.uint8)[:] = np.frombuffer(snapshot.flights, np.uint8)

    def given(self, i: int) -> Trajectory:
        return self.changes[i].trajectory if i in self.changes else self.before[i]

    def trajectories(self) -> list[Trajectory]:
        """What each aircraft flies, as planning stands. One that is left alone has the very trajectory that it had."""
        flown = self.before.copy()
        for i, change in self.changes.items():
            flown[i] = change.trajectory
        rerouted = {i: flown[i] for i, status in enumerate(self.flights["status"].tolist()) if status == REROUTED}
        for i, trajectory in new_trajectories(self.fleet, rerouted, self.scenario.sector.centre, self.at_s).items():
            flown[i] = trajectory
        return flown

    def trajectory(self, i: int) -> Trajectory:
        if self.flights[i]["status"] != REROUTED:
            return self.given(i)
        return new_trajectories(self.fleet, {i: self.given(i)}, self.scenario.sector.centre, self.at_s)[i]


_CAUSES = ("in_the_way", "zone_in_the_way", "closed_in", "closed_in_by", "starts_near")
