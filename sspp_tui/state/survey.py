"""The selected aircraft's solution space, worked out once so that moving the cursor is only a look-up."""

from typing import TYPE_CHECKING, Any, NamedTuple

from sspp.model import Scenario, Settings
from sspp.space import Reason
from sspp_tui.state.cursor import Cursor
from sspp_tui.state.proposal import Request, probe_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from sspp.planning import ConflictZone, Layers, Probe, Space

_NOBODY_NMI = 1e8


class Survey(NamedTuple):
    probe: "Probe"
    space: "Space"
    headings_deg: "NDArray[Any]"
    heading_legs: "NDArray[Any]"
    layers: "Layers | None"
    conflict_zones: "list[ConflictZone]"


class Blame(NamedTuple):
    callsign: str
    t: float


class Reading(NamedTuple):
    """What the survey says of the route through one cell."""

    reason: Reason
    onward: Reason | None
    """For the leg from the cell to the goal, if the cell is safe."""
    why: str
    """In words, for whichever of the two legs is refused."""
    blame: Blame | None
    delay_s: float
    turns_deg: tuple[float, float]
    separation_nmi: float | None
    level: float | None
    speed_kt: float | None
    """The level or the speed that opens a refused cell."""


def survey(scenario: Scenario, settings: Settings, request: Request, *, with_zones: bool) -> Survey:
    from sspp.planning import layered_space

    probe = probe_of(scenario, settings, request)
    via = request.via or ()
    space = probe.space(via)
    # An aircraft gets one new level or one new speed, not both.
    is_layered = settings.layers != ("heading",) and request.level is None and request.speed_kt is None
    layers = layered_space(probe, via) if is_layered else None
    zones = probe.conflict_zones(space.stance) if with_zones else []
    return Survey(probe, space, *probe.headings(space.stance), layers, zones)


def read(found: Survey, cursor: Cursor) -> Reading | None:
    """None if the cell's centre is outside the sector."""
    probe, space, layers = found.probe, found.space, found.layers
    cell = probe.grid.cell_at(cursor.x, cursor.y)
    if cell is None:
        return None
    leg, onward = space.legs[cell], space.onward[cell]
    is_safe = leg["reason"] == Reason.SAFE
    last = onward if is_safe else leg
    is_conflict = last["reason"] == Reason.CONFLICT
    separation_nmi = leg["separation_nmi"]
    if is_safe and onward["reason"] in (Reason.SAFE, Reason.CONFLICT):
        separation_nmi = min(separation_nmi, onward["separation_nmi"])
    layer = -1 if layers is None else layers.layer[cell]
    return Reading(
        Reason(leg["reason"]),
        Reason(onward["reason"]) if is_safe else None,
        probe.describe(last),
        Blame(probe.scenario.aircraft[last["culprit"]].callsign, float(last["t"])) if is_conflict else None,
        float(space.delay_s[cell]),
        (float(space.turn_deg[cell]), float(space.second_turn_deg[cell])),
        float(separation_nmi) if separation_nmi < _NOBODY_NMI else None,
        float(layers.level[cell]) if layers is not None and layer == 1 else None,
        float(layers.speed_kt[cell]) if layers is not None and layer == 2 else None,
    )
