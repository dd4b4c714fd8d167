"""Two searches of one problem, side by side."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from msgspec.structs import replace

from sspp.debugging.replay import Replay
from sspp.model import Rules, Scenario
from sspp.model.arrays import Flags, Records
from sspp.planning.probe import Probe
from sspp.space.reasons import SAFE

_SAME_PLACE_NMI = 1e-9


def varied(probe: Probe, scenario: Scenario | None = None, avoid: Iterable[str] | None = None, **changes: Any) -> Probe:
    """The same problem but for these fields of the settings or the rules, or its `level`, `speed_kt` or `side`."""
    scenario = scenario or probe.scenario
    own = {name: changes.pop(name, getattr(probe, name)) for name in ("level", "speed_kt", "side")}
    if rules := {name: changes.pop(name) for name in Rules.__struct_fields__ if name in changes}:
        scenario = replace(scenario, rules=replace(scenario.rules, **rules))
    settings, avoid = replace(probe.settings, **changes), probe.avoid if avoid is None else avoid
    return Probe(scenario, probe.aircraft.callsign, settings, at_s=probe.at_s, avoid=avoid, **own)


def parting_step(one: Replay, other: Replay) -> int | None:
    """The first step at which they close another place, or the same from another parent. None if they never do."""
    shared = min(one.last, other.last) + 1
    a, b = (replay.trace.nodes[["x", "y", "born"]][replay.trace.closed[:shared]] for replay in (one, other))
    differs = (np.hypot(a["x"] - b["x"], a["y"] - b["y"]) > _SAME_PLACE_NMI) | (a["born"] != b["born"])
    if differs.any():
        return int(differs.argmax())
    return None if one.last == other.last else shared


def second_opinion(one: Replay, other: Replay, step: int) -> Records:
    """The legs from the node of `one`'s step to `one`'s cells and goal, as `other` would judge them."""
    probe, cell_nmi = other.probe, one.probe.settings.cell_nmi
    if probe.settings.cell_nmi != cell_nmi:
        probe = varied(probe, cell_nmi=cell_nmi)
    if probe.span != one.probe.span:
        probe = probe.between(*one.probe.span)
    legs: Records = probe.survey([probe.stance(one.waypoints(one.trace.closed[step]))])[0]
    return legs


def disagreement(legs: Records, other_legs: Records) -> Flags:
    """Where one of them finds the leg safe and the other does not."""
    differs: Flags = (legs["reason"] == SAFE) != (other_legs["reason"] == SAFE)
    return differs
