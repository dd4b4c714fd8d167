"""A solution space as plain values, for callers of the library."""

import math

from msgspec import UNSET, Struct, UnsetType

from sspp.geometry.projection import from_xy
from sspp.model import Rules, Settings
from sspp.model.plan import JSON_VERSION, json_line
from sspp.model.settings import LAYERS, Layer
from sspp.planning.attempts import layered_space
from sspp.planning.probe import Probe
from sspp.planning.reasons import culprit_of
from sspp.space.problem import FAR_NMI
from sspp.space.reasons import IN_ZONE, SAFE, Reason


class Cell(Struct, frozen=True, gc=False):
    """A cell's centre as the next waypoint."""

    x: float
    y: float
    safe: bool
    reason: str | None
    """too_many_waypoints, too_near, too_sharp, too_late, no_fly, out_of_sector or conflict; None if it is safe."""
    culprit: str | None
    """The aircraft or the zone that refuses it."""
    t: float | None
    separation_nmi: float | None
    """At `t`, the closest on the way: to the culprit, or to anyone if the cell is safe."""
    safe_to_exit: bool
    """Going direct to the exit from it is safe too."""
    delay_s: float
    """Of the route through it and then direct to the exit."""
    layer: Layer | None
    """The first of the settings' layers in which it is safe."""
    lat: float | UnsetType = UNSET
    lon: float | UnsetType = UNSET


class SolutionSpace(Struct, frozen=True):
    """Every cell that can be a waypoint: its centre is in the sector, and in no no-fly zone."""

    callsign: str
    at_s: float
    settings: Settings
    rules: Rules
    cells: tuple[Cell, ...]

    @classmethod
    def of(cls, probe: Probe) -> "SolutionSpace":
        space, layers, centre, cells = (
            probe.space(),
            layered_space(probe).layer.tolist(),
            probe.scenario.sector.centre,
            [],
        )
        columns = probe.grid.x, probe.grid.y, space.legs, space.onward["reason"] == SAFE, space.delay_s
        for layer, x, y, leg, to_exit, delay_s in zip(layers, *(column.tolist() for column in columns), strict=True):
            reason, culprit, gap_nmi, t = leg
            if reason != IN_ZONE:
                verdict = (
                    reason == SAFE,
                    Reason(reason).key if reason else None,
                    culprit_of(probe.scenario, reason, culprit),
                )
                closest = (t, gap_nmi) if gap_nmi < FAR_NMI and not math.isnan(t) else (None, None)
                point = from_xy(centre, x, y)
                place = (UNSET, UNSET) if point.lat is None or point.lon is None else (point.lat, point.lon)
                cells.append(
                    Cell(x, y, *verdict, *closest, to_exit, delay_s, LAYERS[layer] if layer >= 0 else None, *place)
                )
        return cls(probe.aircraft.callsign, probe.state.t, probe.settings, probe.scenario.rules, tuple(cells))

    def to_json(self) -> str:
        """One line of JSON, as `sspp space --json` prints it."""
        return json_line({"version": JSON_VERSION} | {name: getattr(self, name) for name in self.__struct_fields__})
