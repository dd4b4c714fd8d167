"""The solution spaces of one detour, leg by leg, for the display and the debugger."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sspp.geometry.projection import Place, from_xy, plane_directions
from sspp.geometry.trajectory import State
from sspp.geometry.wind import ground_speed
from sspp.model import Aircraft, Point, Scenario, Settings, Trajectory
from sspp.model.arrays import Flags, Floats, Ints, Records
from sspp.model.settings import Layer
from sspp.planning.planner import Planner
from sspp.planning.reasons import describe_leg
from sspp.planning.workspace import workspace_for
from sspp.search.objective import cost_of
from sspp.space.airspace import is_permanent
from sspp.space.fleet import REROUTED, as_given
from sspp.space.outline import zone_outlines
from sspp.space.posing import pose, pose_detour
from sspp.space.problem import FAR_NMI, OFF_GRID, NoRoomError, Stance
from sspp.space.reasons import IN_ZONE, SAFE
from sspp.space.solution import leg_to, stance_after, time_to_goal_s
from sspp.space.survey import GOAL, HEADING, LEG, STANCE, TARGET, WAYPOINT, survey


class Space(NamedTuple):
    """The solution space from a stance. The arrays are by cell, and the delay and turns are of the route through it."""

    stance: Stance
    legs: Records
    onward: Records
    """From the cell direct to the goal. Where the leg to the cell is refused, this repeats that refusal."""
    exit: np.void
    """From the stance direct to the goal."""
    delay_s: Floats
    turn_deg: Floats
    second_turn_deg: Floats


class ConflictZone(NamedTuple):
    callsign: str
    outline: list[tuple[float, float]]


class Spaces:
    """The part of a `Probe` that judges legs. A stance's `g_s` counts from `state.t`."""

    scenario: Scenario
    settings: Settings
    aircraft: Aircraft
    index: int
    layer: Layer
    state: State
    trajectory: Trajectory
    is_bare = False
    """With no margin for the errors of a recording, as when planning finds no route with one."""

    def _pose(self, planner: Planner, leave: int, goal: int) -> None:
        i, fleet, work = self.index, planner.fleet, workspace_for(self.scenario, self.settings)
        limits = work.limits._replace(recording_error_nmi=0.0) if self.is_bare else work.limits
        while True:
            try:
                posed = pose(fleet, i, work.airspace, limits, work.room, REROUTED)
                break
            except NoRoomError as full:
                work.grow(full)
        posed = posed._replace(traffic=posed.traffic.copy(), flown=posed.flown.copy(), closures=posed.closures.copy())
        route, flight = as_given(fleet, i).route, fleet.flights[i]
        self._problem, self._root = pose_detour(
            posed, work.airspace.outer_walls, fleet.given[i], flight["here"], flight, route, leave, goal
        )
        self.span, self.rejoins = (leave, goal), goal < len(route) - 1
        self.exit: Point = self.aircraft.route[route[goal]["filed"] if self.rejoins else -1]
        self.grid, self._objective = work.grid, work.method.objective
        self._onward_s = self.trajectory.end_s - self.trajectory.route[goal].t
        self.due_s = planner.filed[i].end_s - self._onward_s - self.state.t
        """The arrival at the goal that means no delay."""
        self._zone_of_cell = np.full(len(self.grid) + 1, -1)
        for closure in filter(is_permanent, posed.closures):
            self._zone_of_cell[work.airspace.zone_cells[closure["first_cell"] : closure["last_cell"]]] = closure[
                "number"
            ]
        self._targets = np.zeros(len(self.grid) + 1, TARGET)
        self._targets["x"][:-1], self._targets["y"][:-1] = self.grid.x, self.grid.y
        self._targets["cell"], self._targets[-1] = np.arange(len(self._targets)), self._goal_target()

    def stance(self, via: Sequence[Place] = ()) -> Stance:
        return self.stances(via)[-1]

    def stances(self, via: Sequence[Place]) -> list[Stance]:
        """Where the detour begins and at each of these waypoints, whether or not they are safe."""
        stances = [self._root]
        for point in via:
            leg = leg_to(self._problem, stances[-1], point.x, point.y)
            stances.append(stance_after(self._problem, stances[-1], leg, FAR_NMI))
        return stances

    def reach_nmi(self, stance: Stance) -> float:
        """The major axis of the delay ellipse, whose foci are the stance and the goal. In wind it is a near figure."""
        task = self._problem.task
        speed = ground_speed(task.flow, task.airspeed, stance.x, stance.y, task.goal_x, task.goal_y)
        return float((task.latest_s - stance.g_s) * speed)

    def time_to_exit_s(self, x: float, y: float) -> float:
        """To the goal."""
        return float(time_to_goal_s(self._problem, x, y))

    def space(self, via: Sequence[Place] = ()) -> Space:
        stance, grid = self.stance(via), self.grid
        verdicts, arrivals_s = self._ask([stance], self._targets, onward=True)
        legs, onward = self._mark_zones(verdicts[0, :-1, 0].copy(), self._zone_of_cell[:-1]), verdicts[0, :-1, 1].copy()
        onward[legs["reason"] != SAFE] = legs[legs["reason"] != SAFE]
        out, back = (grid.x - stance.x) + 1j * (grid.y - stance.y), (self.exit.x - grid.x) + 1j * (self.exit.y - grid.y)
        turns = np.abs(np.angle([out * complex(stance.ux, -stance.uy), back * out.conj()], deg=True))
        return Space(stance, legs, onward, verdicts[0, -1, 0], arrivals_s[:-1] - self.due_s, *turns)

    def survey(self, stances: Sequence[Stance], cells: Sequence[int] | Ints | None = None) -> Records:
        """The leg from each stance to each cell. The cell after the grid's last is the goal."""
        chosen = slice(None) if cells is None else np.asarray(cells, np.int64)
        return self._mark_zones(self._ask(stances, self._targets[chosen])[0][:, :, 0], self._zone_of_cell[chosen])

    def judge(self, via: Sequence[Place]) -> Records:
        """Each leg of the route through these waypoints to the goal."""
        targets = np.array([*map(self._waypoint_target, via), self._goal_target()], TARGET)
        return self._ask(self.stances(via), targets)[0][:, :, 0].diagonal().copy()

    def cost(self, via: Sequence[Place]) -> float:
        last = self.stance(via)
        least_nmi = float(self.judge(via)["separation_nmi"].min()) if self.settings.separation_weight else FAR_NMI
        return self.public_cost(cost_of(self._objective, last.g_s + self.time_to_exit_s(last.x, last.y), least_nmi))

    def public_cost(self, cost: float) -> float:
        """From the kernels' scale to the paper's. It takes arrays too."""
        if not self.settings.separation_weight:
            return cost
        direct_s = self._root.g_s + self.time_to_exit_s(self._root.x, self._root.y)
        return self._objective.as_in_paper(self.scenario.rules, cost, direct_s)

    def describe(self, leg: np.void) -> str:
        return describe_leg(self.scenario, self.settings, leg)

    def headings(self, stance: Stance, step_deg: float = 2.0) -> tuple[Floats, Records]:
        """True tracks, and what holding each as far as the delay ellipse would meet."""
        centre, headings_deg = self.scenario.sector.centre, np.arange(0.0, 360.0, step_deg)
        north = plane_directions(centre, [from_xy(centre, stance.x, stance.y)], [0.0])[0]
        angles = np.radians(headings_deg) + math.atan2(*north)
        targets, reach_nmi = np.zeros(len(angles), TARGET), self._ranges_nmi(stance, angles)
        targets["x"], targets["y"] = stance.x + reach_nmi * np.sin(angles), stance.y + reach_nmi * np.cos(angles)
        targets["cell"], targets["kind"] = OFF_GRID, HEADING
        return headings_deg, self._ask([stance], targets)[0][0, :, 0]

    def conflict_zones(self, stance: Stance) -> list[ConflictZone]:
        """Within the angle of view and the delay ellipse."""
        half_angle = math.radians(self.scenario.rules.max_turn_deg)
        samples = 1 + 2 * math.ceil(self.scenario.rules.max_turn_deg / max(self.settings.heading_step_deg, 0.25))
        angles = math.atan2(stance.ux, stance.uy) + np.linspace(-half_angle, half_angle, samples)
        outlines = zone_outlines(self._problem, stance, angles, self._ranges_nmi(stance, angles))
        return [ConflictZone(self.scenario.aircraft[owner].callsign, outline) for owner, outline in outlines]

    def shadows(self, stance: Stance) -> tuple[Flags, Flags] | None:
        """For the zone detector: the cells that a front blocks, and those that shadowcasting reaches."""
        if self.settings.detector != "zone":
            return None
        self._ask([stance], self._targets[:0])
        zones, grid = workspace_for(self.scenario, self.settings).detector, self.grid
        return zones.blocked[grid.row, grid.column], zones.visible[grid.row, grid.column]

    def _ask(self, stances: Sequence[Stance], targets: Records, onward: bool = False) -> tuple[Records, Floats]:
        """(the legs, the arrival at the goal from the last stance by way of each target)."""
        legs, arrivals_s = np.zeros((len(stances), len(targets), 1 + onward), LEG), np.empty(len(targets))
        work, rows = workspace_for(self.scenario, self.settings), np.array(list(map(tuple, stances)), STANCE)
        while True:
            try:
                survey(self._problem, work.detector, float(self.state.t), rows, targets, legs, arrivals_s)
                return legs, arrivals_s
            except NoRoomError as full:
                work.grow(full)

    def _goal_target(self) -> tuple[float, float, int, int]:
        return self._problem.task.goal_x, self._problem.task.goal_y, OFF_GRID, GOAL

    def _waypoint_target(self, point: Place) -> tuple[float, float, int, int]:
        cell = self.grid.cell_at(point.x, point.y)
        is_centre = cell is not None and math.hypot(self.grid.x[cell] - point.x, self.grid.y[cell] - point.y) < 1e-9
        return point.x, point.y, cell if cell is not None and is_centre else OFF_GRID, WAYPOINT

    def _ranges_nmi(self, stance: Stance, angles: Floats) -> Floats:
        """From a focus of the delay ellipse to its edge, along these tracks on the plane."""
        dx, dy = self.exit.x - stance.x, self.exit.y - stance.y
        reach_nmi = max(self.reach_nmi(stance), math.hypot(dx, dy) + 1e-3)
        ranges: Floats = (reach_nmi**2 - dx * dx - dy * dy) / (
            2 * (reach_nmi - dx * np.sin(angles) - dy * np.cos(angles))
        )
        return ranges

    @staticmethod
    def _mark_zones(legs: Records, zone_of_cell: Ints) -> Records:
        inside = zone_of_cell >= 0
        legs["reason"][..., inside], legs["culprit"][..., inside] = IN_ZONE, zone_of_cell[inside]
        return legs
