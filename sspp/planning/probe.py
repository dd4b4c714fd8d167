"""One aircraft's problem, for what-if questions. The answers come from the code that the search itself uses."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sspp.geometry.projection import Place, from_xy, plane_direction
from sspp.geometry.trajectory import state_at
from sspp.model import InputError, Scenario, Settings, Trajectory
from sspp.model.arrays import Flags, Floats, Ints, Records
from sspp.planning.planner import NO_ROOT, Attempt, Planner
from sspp.planning.reasons import describe_leg, failure_reason
from sspp.planning.refinement import refine_one
from sspp.search.objective import cost_of
from sspp.space.airspace import NoFly, close_zones, is_permanent
from sspp.space.fleet import KEPT, NO_ROUTE, REROUTED, as_given, flight_of, start_of
from sspp.space.outline import zone_outlines
from sspp.space.problem import FAR_NMI, OFF_GRID, STANCE, Problem, Stance, write_stance
from sspp.space.reasons import IN_ZONE, SAFE
from sspp.space.solution import leg_to, stance_after, time_to_exit_s
from sspp.space.survey import EXIT, HEADING, LEG, NO_ROOM_FOR_TRAFFIC, NO_ROOM_IN_DETECTOR, TARGET, WAYPOINT, survey
from sspp.space.traffic import Traffic

if TYPE_CHECKING:
    from sspp.planning.traces import Trace


class Space(NamedTuple):
    """The solution space from a stance. The arrays are by cell, and the delay and turns are of the route through it."""

    stance: Stance
    legs: Records
    onward: Records
    """From the cell direct to the exit. Where the leg to the cell is refused, this repeats that refusal."""
    exit: np.void
    delay_s: Floats
    turn_deg: Floats
    second_turn_deg: Floats


class Outcome(NamedTuple):
    status: str
    trajectory: Trajectory | None
    reason: str | None
    out_of_effort: bool
    delay_s: float
    cost: float
    """Seconds of flight at weight 0, else the paper's equation 5. With no route, it and the delay are infinite."""
    expanded: int
    generated: int


class ConflictZone(NamedTuple):
    callsign: str
    outline: list[tuple[float, float]]


class Probe:
    """It avoids all other aircraft, or those in `avoid`. With `level` or `speed_kt`, that change starts at once."""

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
    ) -> None:
        self.scenario, self.settings, self.at_s = scenario, settings or Settings(), at_s
        self.aircraft, self.level, self.speed_kt = scenario.find(callsign), level, speed_kt
        numbers = {aircraft.callsign: i for i, aircraft in enumerate(scenario.aircraft)}
        self.index = numbers.pop(self.aircraft.callsign)
        self.avoid = tuple(numbers if avoid is None else self._others_among(avoid, numbers))
        self._others = np.array([numbers[name] for name in self.avoid], np.int64)
        self._planner = self.new_planner()
        given = self._planner.given(self.index)
        if len(given.ahead) < 2:
            raise InputError(f"{self.aircraft.callsign} has already reached its exit")
        self.layer = Attempt(level=level, speed_kt=speed_kt).layer
        self.state = state_at(scenario.air, self.aircraft, at_s, given.trajectory)
        self.exit = self.aircraft.route[-1]
        work, limits = self._planner.workspace()
        self.grid, self._airspace, self._objective = work.grid, work.airspace, work.method.objective
        levels = as_given(self._planner.fleet, self.index).levels
        flight = flight_of(self._planner.fleet, self.index, limits, 0)
        no_fly = close_zones(work.airspace, levels, self.state.t, max(flight.latest_s, 1.0), work.room.closures.copy())
        self._problem = Problem(limits, flight, Traffic(work.room.legs, 0), no_fly, work.airspace.boundary, 0)
        self._zone_of_cell = self._zones_by_cell(no_fly)
        self._targets = np.zeros(len(self.grid) + 1, TARGET)
        self._targets["x"][:-1], self._targets["y"][:-1] = self.grid.x, self.grid.y
        self._targets["cell"], self._targets[-1] = np.arange(len(self._targets)), self._target(self.exit, EXIT)

    def _others_among(self, names: Iterable[str], others: dict[str, int]) -> Iterable[str]:
        callsigns = (name if name in others else self.scenario.find(name).callsign for name in names)
        return (callsign for callsign in callsigns if callsign in others)

    def new_planner(self) -> Planner:
        """A planner in which this aircraft has the last turn."""
        planner = Planner(self.scenario, self.settings, self.at_s)
        planner.plan_only(self.index, self._others)
        if self.level is not None or self.speed_kt is not None:
            planner.attempts[self.index] = Attempt(level=self.level, speed_kt=self.speed_kt)
            planner.change(self.index, planner.attempts[self.index])
        return planner

    def stance(self, via: Sequence[Place] = ()) -> Stance:
        return self.stances(via)[-1]

    def stances(self, via: Sequence[Place]) -> list[Stance]:
        """At the start and at each of these waypoints, whether or not they are safe."""
        flown = self._planner.workspace()[0].flown
        stances = [start_of(self._planner.fleet, self.index, 0)]
        for point in via:
            leg = leg_to(self._problem, stances[-1], point.x, point.y)
            stances.append(stance_after(self._problem, flown, stances[-1], leg, FAR_NMI))
        return stances

    def reach_nmi(self, stance: Stance) -> float:
        """The major axis of the delay ellipse, whose foci are the stance and the exit."""
        return float((self._problem.flight.latest_s - stance.g_s) * self._problem.flight.speed)

    def time_to_exit_s(self, x: float, y: float) -> float:
        return float(time_to_exit_s(self._problem, x, y))

    def space(self, via: Sequence[Place] = ()) -> Space:
        stance, grid = self.stance(via), self.grid
        verdicts = self._ask([stance], self._targets, onward=True)[0][0]
        legs, onward = self._mark_zones(verdicts[:-1, 0].copy(), self._zone_of_cell[:-1]), verdicts[:-1, 1].copy()
        onward[legs["reason"] != SAFE] = legs[legs["reason"] != SAFE]
        out, back = (grid.x - stance.x) + 1j * (grid.y - stance.y), (self.exit.x - grid.x) + 1j * (self.exit.y - grid.y)
        flight_s = self._lengths_nmi(stance.x, stance.y) + self._lengths_nmi(self.exit.x, self.exit.y)
        delay_s = (
            self.state.t + stance.g_s + flight_s / self._problem.flight.speed - self._planner.given(self.index).due_s
        )
        turns = np.abs(np.angle([out * complex(stance.ux, -stance.uy), back * out.conj()], deg=True))
        return Space(stance, legs, onward, verdicts[-1, 0], delay_s, *turns)

    def survey(self, stances: Sequence[Stance], cells: Sequence[int] | Ints | None = None) -> Records:
        """The leg from each stance to each cell. The cell after the grid's last is the exit."""
        chosen = slice(None) if cells is None else np.asarray(cells, np.int64)
        return self._mark_zones(self._ask(stances, self._targets[chosen])[0][:, :, 0], self._zone_of_cell[chosen])

    def judge(self, via: Sequence[Place]) -> Records:
        """Each leg of the route through these waypoints to the exit."""
        targets = np.array([*(self._target(point, WAYPOINT) for point in via), self._target(self.exit, EXIT)], TARGET)
        return self._ask(self.stances(via), targets)[0][:, :, 0].diagonal().copy()

    def cost(self, via: Sequence[Place]) -> float:
        last = self.stance(via)
        return self.public_cost(
            cost_of(self._objective, last.g_s + self.time_to_exit_s(last.x, last.y), self._least_nmi(via))
        )

    def public_cost(self, cost: float) -> float:
        """From the kernels' scale to the paper's. It takes arrays too."""
        if not self.settings.separation_weight:
            return cost
        return self._objective.as_in_paper(
            self.scenario.rules, cost, self.time_to_exit_s(self.state.point.x, self.state.point.y)
        )

    def describe(self, leg: np.void) -> str:
        return describe_leg(self.scenario, self.settings, leg)

    def headings(self, stance: Stance, step_deg: float = 2.0) -> tuple[Floats, Records]:
        """True headings, and what holding each as far as the delay ellipse would meet."""
        centre, headings_deg = self.scenario.sector.centre, np.arange(0.0, 360.0, step_deg)
        angles = np.radians(headings_deg) + math.atan2(*plane_direction(centre, from_xy(centre, stance.x, stance.y), 0))
        targets, reach_nmi = np.zeros(len(angles), TARGET), self._ranges_nmi(stance, angles)
        targets["x"], targets["y"] = stance.x + reach_nmi * np.sin(angles), stance.y + reach_nmi * np.cos(angles)
        targets["cell"], targets["kind"] = OFF_GRID, HEADING
        return headings_deg, self._ask([stance], targets)[0][0, :, 0]

    def conflict_zones(self, stance: Stance) -> list[ConflictZone]:
        """Within the angle of view and the delay ellipse."""
        half_angle = math.radians(self.scenario.rules.max_turn_deg)
        samples = 1 + 2 * math.ceil(self.scenario.rules.max_turn_deg / max(self.settings.heading_step_deg, 0.25))
        angles = math.atan2(stance.ux, stance.uy) + np.linspace(-half_angle, half_angle, samples)
        traffic = self._ask([], self._targets[:0])[1]
        outlines = zone_outlines(traffic, stance, self._problem.flight.speed, angles, self._ranges_nmi(stance, angles))
        return [ConflictZone(self.scenario.aircraft[owner].callsign, outline) for owner, outline in outlines]

    def shadows(self, stance: Stance) -> tuple[Flags, Flags] | None:
        """For the zone detector: the cells that a front blocks, and those that shadowcasting reaches."""
        if self.settings.detector != "zone":
            return None
        self._ask([stance], self._targets[:0])
        zones, grid = self._planner.workspace()[0].detector, self.grid
        return zones.blocked[grid.row, grid.column], zones.visible[grid.row, grid.column]

    def solve(self, via: Sequence[Place] = (), keep: bool = True) -> Outcome:
        return self.outcome(self.planned(via, keep))

    def trace(self, keep: bool = True) -> "Trace":
        from sspp.planning.traces import Trace

        return Trace(self, keep)

    def planned(self, via: Sequence[Place] = (), keep: bool = True, prunes: bool = True) -> Planner:
        """Run the search. It raises InputError if a leg to one of the fixed waypoints is refused."""
        planner, root, i = self.new_planner(), NO_ROOT, self.index
        if via:
            for number, leg in enumerate(self.judge(via)[:-1], 1):
                if leg["reason"] != SAFE:
                    raise InputError(f"the leg to waypoint {number} is refused: {self.describe(leg)}")
            root = np.empty(1, STANCE)
            write_stance(root[0], self.stance(via)._replace(separation_nmi=self._least_nmi(via, len(via))))
        planner.fleet.flights[i]["may_keep"] &= keep and not via
        planner.fleet.flights[i]["may_turn"] |= bool(via)
        planner.run(planner.first_turn, len(planner.order), root=root, prunes=prunes)
        result, found = planner.fleet.results[i], planner.fleet.found[i]
        if result["status"] == REROUTED:
            fixed = [(self.state.t + one.g_s, one.x, one.y, found[0, 3]) for one in self.stances(via)[:-1]]
            found[: len(via) + result["points"]] = [*fixed, *found[: result["points"]].tolist()]
            result["points"] += len(via)
            if self.settings.refine:
                refine_one(planner, i, self._others, len(via))
        return planner

    def outcome(self, planner: Planner) -> Outcome:
        result, given = planner.fleet.results[self.index], planner.given(self.index)
        gave_up, effort = bool(result["gave_up"]), (int(result["expanded"]), int(result["generated"]))
        if result["status"] == NO_ROUTE:
            return Outcome("failed", None, failure_reason(planner, self.index), gave_up, math.inf, math.inf, *effort)
        trajectory = planner.trajectory(self.index)
        due_cost = self._objective.time_weight * (planner.fleet.flights[self.index]["due_s"] - self.state.t)
        status = "kept" if result["status"] == KEPT and self.layer == "heading" else "rerouted"
        cost = float(self.public_cost(result["cost"] + due_cost))
        return Outcome(status, trajectory, None, gave_up, trajectory.end_s - given.due_s, cost, *effort)

    def _ask(self, stances: Sequence[Stance], targets: Records, onward: bool = False) -> tuple[Records, Traffic]:
        records, legs = np.empty(len(stances), STANCE), np.zeros((len(stances), len(targets), 1 + onward), LEG)
        for record, stance in zip(records, stances, strict=True):
            write_stance(record, stance)
        work, limits = self._planner.workspace()
        task = (self._planner.store, self.index, self._others, work.airspace, limits)
        while (count := survey(*task, work.detector, work.flown, work.room, records, targets, legs)) < 0:
            work.grow(traffic=count == NO_ROOM_FOR_TRAFFIC, detector=count == NO_ROOM_IN_DETECTOR)
        return legs, Traffic(work.room.legs, count)

    def _target(self, point: Place, kind: int) -> tuple[float, float, int, int]:
        cell = self.grid.cell_at(point.x, point.y) if kind == WAYPOINT else None
        is_centre = cell is not None and math.hypot(self.grid.x[cell] - point.x, self.grid.y[cell] - point.y) < 1e-9
        return point.x, point.y, cell if cell is not None and is_centre else OFF_GRID, kind

    def _least_nmi(self, via: Sequence[Place], legs: int | None = None) -> float:
        return float(self.judge(via)["separation_nmi"][:legs].min()) if self.settings.separation_weight else FAR_NMI

    def _lengths_nmi(self, x: float, y: float) -> Floats:
        """To each cell, to first order in the Earth's curve."""
        cells_x, cells_y, curvature = self.grid.x, self.grid.y, self._airspace.curvature
        squared = (cells_x - x) ** 2 + (cells_y - y) ** 2 - curvature / 3 * (x * cells_y - y * cells_x) ** 2
        return np.sqrt(np.maximum(squared, 0))

    def _ranges_nmi(self, stance: Stance, angles: Floats) -> Floats:
        """From a focus of the delay ellipse to its edge, along these headings on the plane."""
        dx, dy = self.exit.x - stance.x, self.exit.y - stance.y
        reach_nmi = max(self.reach_nmi(stance), math.hypot(dx, dy) + 1e-3)
        ranges: Floats = (reach_nmi**2 - dx * dx - dy * dy) / (
            2 * (reach_nmi - dx * np.sin(angles) - dy * np.cos(angles))
        )
        return ranges

    def _zones_by_cell(self, no_fly: NoFly) -> Ints:
        zone_of_cell = np.full(len(self.grid) + 1, -1)
        for closure in filter(is_permanent, no_fly.closures):
            zone = no_fly.zones[closure["zone"]]
            zone_of_cell[self._airspace.zone_cells[zone["first_cell"] : zone["last_cell"]]] = closure["zone"]
        return zone_of_cell

    @staticmethod
    def _mark_zones(legs: Records, zone_of_cell: Ints) -> Records:
        inside = zone_of_cell >= 0
        legs["reason"][..., inside], legs["culprit"][..., inside] = IN_ZONE, zone_of_cell[inside]
        return legs
