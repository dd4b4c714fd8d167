"""What the kernels need for one airspace and one choice of settings. Each thread keeps its last few."""

import math
import threading

import numpy as np

from sspp.geometry.grid import Grid, grid_of
from sspp.geometry.legs import curvature_at
from sspp.geometry.turns import lateral_acceleration
from sspp.model import Scenario, Settings
from sspp.model.limits import TOLERANCE
from sspp.search.method import EDGE, EITHER, EXACT, VERTEX, Method
from sspp.search.objective import Objective
from sspp.search.tree import Tree
from sspp.space import airspace as airspaces, problem
from sspp.space.interval import RIM_CELLS
from sspp.space.problem import OCCUPATION, SAMPLE, Detector, Limits, NoRoomError, Room
from sspp.space.traffic import TRAFFIC_LEG

SEARCHES = {"vertex": VERTEX, "edge": EDGE, "exact": EXACT}
_DETECTORS = {"distance": problem.DISTANCE, "interval": problem.INTERVAL, "zone": problem.ZONE}
_RECORDING_ERROR_NMI = 0.3
_FIRST_SIZES = {"traffic": 256, "closures": 16, "track": 256, "occupations": 16_384, "nodes": 65_536, "slots": 65_536}
_KEPT_WORKSPACES, _MOST_IDLE_SIZE = 6, 1_100_000


class _Kept(threading.local):
    def __init__(self) -> None:
        self.workspaces: list[Workspace] = []
        """The last used comes first."""


_kept = _Kept()


def workspace_for(scenario: Scenario, settings: Settings) -> "Workspace":
    kept, sector = _kept.workspaces, scenario.sector
    key = settings, scenario.rules, scenario.flights, sector.centre, sector.rings, scenario.zones
    if not kept or kept[0].key != key:
        workspace = next((one for one in kept if one.key == key), None) or Workspace(scenario, settings, key)
        kept[:] = [workspace, *(one for one in kept if one is not workspace)][:_KEPT_WORKSPACES]
    kept[0].key = key  # the very same objects compare at once
    return kept[0]


class Workspace:
    """Buffers start small. A kernel that runs out of one says so, and is called again with more."""

    def __init__(self, scenario: Scenario, settings: Settings, key: object) -> None:
        self.key, self._settings, self.limits = key, settings, _limits(scenario, settings)
        self.grid = grid_of(scenario.sector, settings.cell_nmi)
        self.airspace = airspaces.airspace_of(scenario.sector, scenario.zones, settings.cell_nmi)
        objective = Objective.of(scenario.rules, settings.separation_weight)
        self.method = Method(SEARCHES[settings.search], objective, settings.max_nodes, EITHER, True, False)
        self._sizes = dict(_FIRST_SIZES)
        self._allocate()

    def grow(self, full: NoRoomError) -> None:
        self._sizes[full.args[0]] *= 4
        self._allocate()

    def rest(self) -> None:
        """Give back the memory of a very large search."""
        if self._sizes != _FIRST_SIZES and max(self._sizes.values()) > _MOST_IDLE_SIZE:
            self._sizes = dict(_FIRST_SIZES)
            self._allocate()

    def _allocate(self) -> None:
        sizes, cells = self._sizes, len(self.grid)
        traffic, flown, near = (np.empty(sizes["traffic"], TRAFFIC_LEG) for _ in range(3))
        closures, track = np.empty(sizes["closures"], airspaces.ZONE), np.empty((sizes["track"], 3))
        self.room = Room(traffic, flown, closures, track, near, np.empty_like(self.airspace.boundary))
        self.tree = Tree.sized(cells, sizes["slots"] + cells, sizes["nodes"] + cells, self.limits.max_waypoints)
        self.detector = _detector(self.grid, self._settings, sizes["occupations"])


def _limits(scenario: Scenario, settings: Settings) -> Limits:
    # Half the tolerance here, and all of it in the final check, so that rounding never sets them against each other.
    rules, slack = scenario.rules, TOLERANCE / 2
    return Limits(
        separation_nmi=float(rules.separation_nmi + settings.buffer_nmi - slack),
        vertical_levels=rules.vertical_ft / 100 - slack,
        max_delay_s=rules.max_delay_s + slack,
        max_turn=math.radians(rules.max_turn_deg + slack),
        min_leg_nmi=rules.min_leg_nmi - slack,
        max_waypoints=rules.max_waypoints,
        rejoins=settings.rejoin,
        curvature=curvature_at(scenario.sector.centre),
        convergence=scenario.air.convergence,
        is_flyable=settings.flyable,
        acceleration=lateral_acceleration(settings.bank_deg),
        speed_error=settings.speed_error_pct / 100,
        recording_error_nmi=_RECORDING_ERROR_NMI * (scenario.flights == "flown"),
    )


def _detector(grid: Grid, settings: Settings, occupations: int) -> Detector:
    """Only the detector that is used has room."""
    by_interval, by_zone = settings.detector == "interval", settings.detector == "zone"
    first = np.empty(((grid.rows + 2 * RIM_CELLS) * by_interval, grid.columns + 2 * RIM_CELLS), np.int64)
    angles = np.linspace(0, 2 * math.pi, math.ceil(360 / settings.heading_step_deg - 1e-9) * by_zone, endpoint=False)
    samples = np.zeros(len(angles), SAMPLE)
    samples["ux"], samples["uy"] = np.sin(angles), np.cos(angles)
    blocked, visible = (np.zeros((grid.rows * by_zone, grid.columns), np.bool_) for _ in range(2))
    slopes = np.empty((2, 2 * max(grid.rows, grid.columns) + 4, 2))
    place = _DETECTORS[settings.detector], grid.west_nmi, grid.south_nmi, grid.cell_nmi
    return Detector(*place, first, np.empty(occupations * by_interval, OCCUPATION), samples, blocked, visible, slopes)
