"""A solution space as plain values, for callers of the library."""

from msgspec import UNSET, Struct, UnsetType

from sspp.geometry.projection import from_xy
from sspp.model import Rules, Settings
from sspp.model.plan import JSON_VERSION, json_line
from sspp.model.settings import LAYERS, Layer
from sspp.planning.alone import layered_space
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
        space, layers, cells = probe.space(), layered_space(probe).layer, []
        columns = probe.grid.x, probe.grid.y, space.legs, space.onward["reason"], space.delay_s, layers
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for x, y, (reason, culprit, gap_nmi, t), onward, delay_s, layer in rows:
            if reason != IN_ZONE:
                point, is_met = from_xy(probe.scenario.sector.centre, x, y), gap_nmi < FAR_NMI
                cell = Cell(
                    x=x,
                    y=y,
                    safe=reason == SAFE,
                    reason=None if reason == SAFE else Reason(reason).key,
                    culprit=culprit_of(probe.scenario, reason, culprit),
                    t=t if is_met else None,
                    separation_nmi=gap_nmi if is_met else None,
                    safe_to_exit=onward == SAFE,
                    delay_s=delay_s,
                    layer=LAYERS[layer] if layer >= 0 else None,
                    lat=UNSET if point.lat is None else point.lat,
                    lon=UNSET if point.lon is None else point.lon,
                )
                cells.append(cell)
        return cls(probe.aircraft.callsign, probe.state.t, probe.settings, probe.scenario.rules, tuple(cells))

    def to_json(self) -> str:
        """One line of JSON, as `sspp space --json` prints it."""
        return json_line({"version": JSON_VERSION} | {name: getattr(self, name) for name in self.__struct_fields__})
