"""What a study varies, and the named sweeps that repeat the paper's figures."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from msgspec import Struct
from msgspec.structs import astuple

from sspp.model import Rules, Settings
from sspp.model.errors import require_range
from sspp.model.settings import Detector, Search

MAX_AIRCRAFT, MAX_SCENARIOS, MAX_SEED = 500, 100_000, 2**32 - 1
OF_OPTIMALITY = ("searches", "proved_pct", "beaten_pct", "lost_pct", "excess_s", "worst_excess_s")
"""These measures take an exact search for each reroute, so they are taken only if one of them is to be drawn."""


class Case(Struct, frozen=True, gc=False):
    """One value of everything that a study varies."""

    aircraft: int
    obstacle: bool
    search: Search
    detector: Detector
    max_waypoints: int
    cell_nmi: float
    separation_weight: float

    @property
    def rules(self) -> Rules:
        return Rules(max_waypoints=self.max_waypoints)

    @property
    def settings(self) -> Settings:
        return Settings(
            search=self.search,
            detector=self.detector,
            cell_nmi=self.cell_nmi,
            separation_weight=self.separation_weight,
            order="arrival",
        )


AXES = Case.__struct_fields__


class Sweep(Struct, frozen=True, kw_only=True):
    """Every combination of these values, on `scenarios` random scenarios for each count of aircraft."""

    description: str = ""
    aircraft: tuple[int, ...] = tuple(range(2, 21))
    obstacle: tuple[bool, ...] = (False, True)
    search: tuple[Search, ...] = ("vertex", "edge")
    detector: tuple[Detector, ...] = ("distance", "interval", "zone")
    max_waypoints: tuple[int, ...] = (5,)
    cell_nmi: tuple[float, ...] = (5.0,)
    separation_weight: tuple[float, ...] = (0.0,)
    scenarios: int = 100
    seed: int = 0
    along: str = "aircraft"
    """The axis that the curves run along."""
    curves: tuple[str, ...] = ("delay_s", "max_turn_deg", "success_pct", "route_ms")
    """The measures to draw."""
    pooled: tuple[str, ...] = ()
    """Axes whose values share their curves and their rows of the table."""

    def __post_init__(self) -> None:
        require_range("the number of scenarios", self.scenarios, 1, MAX_SCENARIOS, whole=True)
        require_range("the number of runs", self.runs, 1, 5_000_000)
        require_range("seed", self.seed, 0, MAX_SEED, whole=True)
        for count in self.aircraft:
            require_range("the number of aircraft", count, 1, MAX_AIRCRAFT, whole=True)
        for case in self.cases():
            _ = case.rules, case.settings  # each checks its own values

    def values(self, axis: str) -> tuple[Any, ...]:
        return tuple(getattr(self, axis))

    def cases(self) -> Iterator[Case]:
        return (Case(*values) for values in product(*map(self.values, AXES)))

    def holds(self, case: Case) -> bool:
        return all(value in self.values(axis) for axis, value in zip(AXES, astuple(case), strict=True))

    @property
    def seeks_optimum(self) -> bool:
        return any(measure in OF_OPTIMALITY for measure in self.curves)

    @property
    def runs(self) -> int:
        total = self.scenarios
        for axis in AXES:
            total *= len(self.values(axis))
        return total

    @property
    def varied(self) -> tuple[str, ...]:
        return tuple(axis for axis in AXES if len(self.values(axis)) > 1 and axis not in self.pooled)


PRESETS = {
    "quick": Sweep(
        description="Both searches with the exact detector, on a few scenarios",
        aircraft=(2, 5, 8, 11, 14, 17, 20),
        detector=("distance",),
        scenarios=30,
    ),
    "figure10": Sweep(
        description="Route intersections before rerouting",
        obstacle=(False,),
        search=("vertex",),
        detector=("distance",),
        curves=("intersections_before",),
    ),
    "figure13": Sweep(description="Least delay with five waypoints", cell_nmi=(2.5, 5.0)),
    "figure14": Sweep(
        description="Least delay with one waypoint",
        max_waypoints=(1,),
        cell_nmi=(2.5, 5.0),
        curves=("success_pct", "route_ms"),
    ),
    "figure15": Sweep(
        description="Cell sizes",
        aircraft=(2, 20),
        cell_nmi=(2.5, 3.0, 3.5, 4.0, 4.5, 5.0),
        along="cell_nmi",
        curves=("success_pct", "route_ms"),
    ),
    "figure16": Sweep(
        description="Delay traded for separation",
        aircraft=(2, 20),
        detector=("distance",),
        separation_weight=(0.0, 0.2, 0.4, 0.6, 0.8, 1.0),
        along="separation_weight",
        curves=("separation_nmi", "delay_s", "success_pct", "route_ms"),
    ),
    "optimality": Sweep(
        description="How often, and by how much, each search misses the best route",
        aircraft=(5, 10, 15, 20),
        detector=("distance",),
        cell_nmi=(4.0, 5.0, 7.5),
        scenarios=30,
        pooled=("obstacle",),
        curves=("beaten_pct", "excess_s", "lost_pct"),
    ),
    "table2": Sweep(
        description="The time for one solution space", search=("vertex",), cell_nmi=(2.5, 5.0), curves=("space_ms",)
    ),
}
