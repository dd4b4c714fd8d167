"""One aircraft's problem, for what-if questions. The answers come from the code that the search itself uses."""

import copy
import math
from collections.abc import Iterable, Sequence
from typing import Literal, Self

from msgspec.structs import replace

from sspp.geometry.projection import Place
from sspp.geometry.trajectory import amend, split, state_at
from sspp.model import InputError, Scenario, Settings
from sspp.model.limits import SAME_PLACE_NMI
from sspp.planning.planner import Attempt, Change, Planner
from sspp.planning.reasons import failure_reason
from sspp.planning.remedies import change_for, try_attempt
from sspp.planning.spaces import Spaces
from sspp.planning.traces import Outcome, Trace
from sspp.search.method import EITHER, LEFT, RIGHT
from sspp.space.fleet import ADDED, KEPT, NO_ROUTE, REROUTED, as_given
from sspp.space.reasons import SAFE

_ROOM_TO_REJOIN_LEGS = 3


class Probe(Spaces):
    """It avoids all other aircraft, or those in `avoid`. With `level` or `speed_kt`, that change starts at once.

    Its solution spaces start where the aircraft is. Their goal, `exit`, is the waypoint at which planning would rejoin
    the route, or else the exit itself; `rejoins` says which. With `side`, its search passes on that side alone.
    """

    def __init__(
        self,
        scenario: Scenario,
        callsign: str,
        settings: Settings | None = None,
        *,
        at_s: float = 0.0,
        avoid: Iterable[str] | None = None,
        level: float | None = None,
        speed_kt: float | None = None,
        side: Literal["left", "right"] | None = None,
    ) -> None:
        self.scenario, self.settings, self.at_s, self.side = scenario, settings or Settings(), at_s, side
        self.side_sign = {"left": LEFT, "right": RIGHT, None: EITHER}[side]
        self.aircraft, self.level, self.speed_kt = scenario.find(callsign), level, speed_kt
        numbers = {aircraft.callsign: i for i, aircraft in enumerate(scenario.aircraft)}
        self.index = numbers.pop(self.aircraft.callsign)
        named = (
            numbers if avoid is None else (name if name in numbers else scenario.find(name).callsign for name in avoid)
        )
        self.avoid = tuple(name for name in named if name in numbers)
        self._ignored = [numbers[name] for name in numbers.keys() - self.avoid]
        self._attempt = Attempt(level=level, speed_kt=speed_kt)
        self.layer = self._attempt.layer
        planner = self.new_planner()
        self.trajectory = planner.given(self.index)
        """What it flies, with the change of level or speed."""
        self._here = int(planner.flights[self.index]["here"])
        if self._here == len(self.trajectory.route) - 1:
            raise InputError(f"{self.aircraft.callsign} has already reached its exit")
        self.state = state_at(scenario.air, self.aircraft, at_s, self.trajectory)
        self._pose(planner, self._here, self._goal(planner))

    def new_planner(self) -> Planner:
        """A planner in which this aircraft has the last turn."""
        planner = Planner(self.scenario, self.settings, self.at_s)
        planner.put_last(self.index, self._ignored)
        if self.layer != "heading" and planner.before[self.index].end_s > self.at_s:
            planner.change(self.index, change_for(planner, self.index, self._attempt))
        return planner

    def _goal(self, planner: Planner) -> int:
        """Where the first detour rejoins; on a clear route, the first filed waypoint that leaves room for one."""
        i, route, start = self.index, as_given(planner.fleet, self.index).route, self.state.point
        last = len(route) - 1
        filed = [k for k in range(self._here + 1, last) if route[k]["filed"] != ADDED and self.settings.rejoin]
        if not filed:
            return last
        before = planner.snapshot()
        planner.run_one(i)
        status, goal = planner.flights[i]["status"], int(planner.flights[i]["goal"])
        planner.restore(before)
        room_nmi = _ROOM_TO_REJOIN_LEGS * self.scenario.rules.min_leg_nmi
        roomy = (k for k in filed if math.hypot(route[k]["x"] - start.x, route[k]["y"] - start.y) >= room_nmi)
        return next(roomy, last) if status == KEPT else goal

    def between(self, leave: int, goal: int) -> Self:
        """The same, with solution spaces for a detour between these points of `trajectory`."""
        other = copy.copy(self)
        other._pose(self.new_planner(), leave, goal)
        return other

    def toward(self, waypoint: Place) -> Self:
        """The same, with another goal: a filed waypoint that is still ahead, or the exit."""
        route = self.trajectory.route
        for k in range(self._here + 1, len(route)):
            if math.hypot(route[k].x - waypoint.x, route[k].y - waypoint.y) <= SAME_PLACE_NMI:
                return self.between(self._here, k)
        raise InputError(f"{self.aircraft.callsign} can rejoin only at a point of its route that is still ahead")

    def solve(self, via: Sequence[Place] = (), keep: bool = True) -> Outcome:
        return self.outcome(self.planned(via, keep))

    def trace(self, keep: bool = True, span: tuple[int, int] | None = None) -> "Trace[Self]":
        """Of the search for its first detour, or for one between these points of `trajectory`."""
        planner, i = self.planned(keep=keep), self.index
        outcome, flight, given = self.outcome(planner), planner.flights[i], planner.given(i)
        is_direct = self._here == len(given.route) - 2
        is_searched = flight["generated"] > 0 or (
            is_direct and "heading" in self.settings.layers and given.end_s > self.state.t
        )
        if not is_searched or (flight["status"] == KEPT and not is_direct):
            whole = self.between(self._here, len(given.route) - 1) if self.rejoins else self
            return Trace(whole, outcome, None, split(self.scenario.sector.centre, given, self.at_s)[1])
        tried = (int(flight["leave"]), int(flight["goal"])) if flight["generated"] else (self._here, self._here + 1)
        span, probe = span or tried, copy.copy(self)
        if self.scenario.flights == "flown" and self.layer != "level":
            probe.is_bare |= not self.new_planner().run_one(i, side=self.side_sign)
        for prunes in (False, True):  # with the pruning on, the effort may be enough
            flight["leave"], flight["goal"] = span
            planner.run_one(i, Attempt(is_bare=probe.is_bare), prunes=prunes, retraces=True, side=self.side_sign)
            if not planner.flights[i]["gave_up"]:
                break
        probe = probe.between(*span) if span != self.span or probe.is_bare else self
        tally = planner.last_tree.tally[0]
        outcome = outcome._replace(expanded=int(tally["steps"]), generated=int(tally["nodes"]))
        return Trace(probe, outcome, planner.last_tree, is_pruned=prunes)

    def planned(self, via: Sequence[Place] = (), keep: bool = True) -> Planner:
        """Run the search. It raises InputError if a leg to one of the fixed waypoints is refused."""
        planner, i = self.new_planner(), self.index
        if via:
            for number, leg in enumerate(self.judge(via)[:-1], 1):
                if leg["reason"] != SAFE:
                    raise InputError(f"the leg to waypoint {number} is refused: {self.describe(leg)}")
            self._fix_waypoints(planner, via)
        if self.layer == "level" and keep and not via:
            try_attempt(planner, i, self._attempt)
        else:
            planner.flights[i]["may_keep"] &= keep and not via
            if not planner.run_one(i, side=self.side_sign) and self.scenario.flights == "flown":
                planner.run_one(i, Attempt(is_bare=True), side=self.side_sign)
        if self.settings.refine and planner.flights[i]["status"] == REROUTED:
            planner.refine(i)
        return planner

    def _fix_waypoints(self, planner: Planner, via: Sequence[Place]) -> None:
        i, (leave, goal) = self.index, self.span
        via = *self.trajectory.route[self._here + 1 : leave + 1], *via
        changed = replace(self.aircraft, cleared=self.trajectory)
        through = amend(self.scenario.air, changed, self.at_s, via=via, rejoin=self.trajectory.route[goal])
        planner.change(i, Change(self.layer, through))
        planner.flights[i]["fixed"], planner.flights[i]["may_turn"] = len(via), True

    def outcome(self, planner: Planner) -> Outcome:
        i, flight = self.index, planner.flights[self.index]
        gave_up, effort = bool(flight["gave_up"]), (int(flight["expanded"]), int(flight["generated"]))
        proved = bool(flight["is_proved"]) if self.settings.search == "exact" else None
        if flight["status"] == NO_ROUTE:
            return Outcome("failed", None, failure_reason(planner, i), gave_up, math.inf, math.inf, *effort, proved)
        trajectory, due_s = planner.trajectory(i), planner.filed[i].end_s
        status = "kept" if flight["status"] == KEPT and i not in planner.changes else "rerouted"
        cost = self.public_cost(flight["cost"] + self._objective.time_weight * (due_s - self.state.t - self._onward_s))
        return Outcome(status, trajectory, None, gave_up, trajectory.end_s - due_s, float(cost), *effort, proved)
