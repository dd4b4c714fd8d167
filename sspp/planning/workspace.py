"""What the kernels need for one airspace and one choice of settings. Each thread keeps its last few."""

import math
import threading
from typing import Any

import numpy as np

from sspp._pinning import columns
from sspp.geometry.grid import grid_of
from sspp.geometry.legs import position_error_nmi
from sspp.geometry.turns import lateral_acceleration, track_room
from sspp.model import Scenario, Settings
from sspp.model.limits import MAX_ROUTE_POINTS, TOLERANCE
from sspp.search.astar import EDGES_PER_NODE, Method
from sspp.search.objective import Objective
from sspp.search.tree import Tree
from sspp.space.airspace import CLOSURE, airspace_of
from sspp.space.distance import DistanceDetector
from sspp.space.flown import Flown
from sspp.space.interval import IntervalDetector
from sspp.space.problem import Limits, Room
from sspp.space.traffic import FIELDS
from sspp.space.zone import ZoneDetector

_KEPT_WORKSPACES = 6
_FIRST_NODES, _MOST_IDLE_NODES = 50_000, 500_000


class _Kept(threading.local):
    def __init__(self) -> None:
        self.workspaces: list[Workspace] = []
        """The last used comes first."""


_kept = _Kept()


def workspace_for(scenario: Scenario, settings: Settings) -> "Workspace":
    kept, key = _kept.workspaces, (settings, scenario.rules, scenario.no_fly, scenario.sector)
    if not kept or kept[0].key != key:
        workspace = next((one for one in kept if one.key == key), None) or Workspace(scenario, settings, key)
        kept[:] = [workspace, *(one for one in kept if one is not workspace)][:_KEPT_WORKSPACES]
    return kept[0]


class Workspace:
    """Buffers start small. A kernel that runs out of one says so, and is called again with more."""

    def __init__(self, scenario: Scenario, settings: Settings, key: object) -> None:
        sector, zones, rules = scenario.sector, scenario.zones, scenario.rules
        self.key, self.rules, self.settings = key, rules, settings
        self.grid = grid_of(sector, settings.cell_nmi)
        self.airspace = airspace_of(sector, zones, settings.cell_nmi)
        self.limits = self.limits_within(self.airspace.radius_nmi)
        objective = Objective.of(rules, settings.separation_weight)
        self.method = Method(settings.search == "edge", objective, int(settings.max_nodes), True)
        self._legs, self._closures, self._occupations = 248, 5 * len(zones), 16_384
        self._nodes = self._first_nodes = _FIRST_NODES + len(self.grid)
        self._allocate()

    def limits_within(self, radius_nmi: float) -> Limits:
        """The rules for routes that stay this near the sector's centre."""
        rules, curvature, slack = self.rules, self.airspace.curvature, TOLERANCE / 2
        error_nmi = position_error_nmi(curvature, self.airspace.radius_nmi, radius_nmi)
        # The plane bends angles, and a geodesic leaves at an angle to the plane's straight line.
        turn_error_deg = math.degrees(curvature * self.airspace.radius_nmi * radius_nmi)
        turn_deg = max(rules.max_turn_deg + slack - turn_error_deg, 0.0)
        return Limits(
            separation_nmi=float(rules.separation_nmi + self.settings.buffer_nmi - slack),
            max_delay_s=float(rules.max_delay_s + slack),
            cos_max_turn=-2.0 if rules.max_turn_deg >= 180 else math.cos(math.radians(turn_deg)),
            min_leg_nmi=float(rules.min_leg_nmi - slack + error_nmi),
            max_waypoints=int(rules.max_waypoints),
            curvature=curvature,
        )

    def grow(self, *, traffic: bool = False, detector: bool = False, tree: bool = False) -> None:
        self._legs *= 3 if traffic else 1
        self._occupations *= 4 if detector else 1
        if tree:
            self._nodes = min(6 * self._nodes, self.settings.max_nodes + len(self.grid) + 32)
        self._allocate()

    def fit_levels(self, knots: int) -> None:
        """A zone can close once for each leg of a level profile."""
        if (closures := (knots + 2) * len(self.airspace.zones)) > self._closures:
            self._closures = closures
            self._allocate()

    def rest(self) -> None:
        """Give back the memory of a very large search."""
        if self._nodes > _MOST_IDLE_NODES + self._first_nodes:
            self._nodes = self._first_nodes
            self._allocate()

    def _allocate(self) -> None:
        settings = self.settings
        legs, near_legs, flown_legs = columns((3, FIELDS, self._legs))
        self.room = Room(legs, np.zeros(self._closures + 1, CLOSURE), near_legs, np.empty_like(self.airspace.boundary))
        edges = self._nodes * (EDGES_PER_NODE if self.method.by_edge else 1)
        self.tree = Tree.sized(
            len(self.grid), self._nodes, edges, self._legs, len(self.airspace.zones), settings.flyable
        )
        self.flown: Flown | None = None
        if settings.flyable:
            track = np.empty((track_room(2 * MAX_ROUTE_POINTS), 4))
            error = float(settings.speed_error_pct) / 100
            self.flown = Flown(lateral_acceleration(settings.bank_deg), error, flown_legs, np.zeros(1, np.int64), track)
        self.detector: Any = DistanceDetector()
        if settings.detector == "interval":
            self.detector = IntervalDetector.over(self.grid, self._occupations)
        elif settings.detector == "zone":
            self.detector = ZoneDetector.over(self.grid, settings.heading_step_deg)
