"""One aircraft through the layers: heading first, then each level, then each speed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from sspp.geometry.projection import Place
from sspp.model import Aircraft, InputError, Plan, Scenario, Settings
from sspp.model.arrays import Floats, Ints
from sspp.model.settings import LAYERS
from sspp.planning.findings import Findings
from sspp.planning.planner import Attempt
from sspp.planning.probe import Probe
from sspp.planning.remedies import later_attempts
from sspp.planning.report import report
from sspp.planning.settling import rounds
from sspp.space.fleet import NO_ROUTE
from sspp.space.reasons import CONFLICT, IN_ZONE, NO_FLY, SAFE, TOO_LATE


class Layers(NamedTuple):
    """By cell: the first layer in which it is safe, as an index of LAYERS or -1, and that layer's value or NaN."""

    layer: Ints
    level: Floats
    speed_kt: Floats


def reroute_alone(scenario: Scenario, callsign: str, settings: Settings, at_s: float, via: Sequence[Place]) -> Plan:
    probe = Probe(scenario, callsign, settings, at_s=at_s)
    require_unlocked(probe.aircraft)
    planner, i = probe.planned(via), probe.index
    failure = planner.flights[i].copy()
    if failure["status"] == NO_ROUTE:
        planner.give_up(i, failure)
        for other in _later_probes(probe, stronger=False):
            if via and (other.judge(via)["reason"][:-1] != SAFE).any():
                continue
            if (tried := other.planned(via)).flights[i]["status"] != NO_ROUTE:
                (planner := tried).recall_causes(i, failure)
                break
    planner.order = np.append(np.delete(np.arange(len(planner.order)), i), i)
    return report(planner, Findings(planner), proves=[i] if settings.search == "exact" else ())


def require_unlocked(aircraft: Aircraft) -> None:
    if aircraft.locked:
        raise InputError(f"{aircraft.callsign} is locked, so it is never rerouted")


def decisive(probes: Sequence[Probe]) -> int:
    """Which of an aircraft's attempts finds its route, or the first if none does."""
    return len(probes) - 1 if len(probes) > 1 and probes[-1].solve().trajectory else 0


def attempts(
    scenario: Scenario, callsign: str, settings: Settings, at_s: float = 0.0, in_turn: bool = False
) -> list[Probe]:
    """Each search that is tried for the aircraft, in order. The last one finds a route, unless none does."""
    probe = _in_turn(scenario, callsign, settings, at_s) if in_turn else Probe(scenario, callsign, settings, at_s=at_s)
    probes, stronger = [probe], in_turn and settings.order != "arrival"
    if stronger or settings.layers != ("heading",):
        later = _later_probes(probe, stronger=stronger)
        while probes[-1].solve().trajectory is None and (following := next(later, None)):
            probes.append(following)
    return probes


def layered_space(probe: Probe, via: Sequence[Place] = ()) -> Layers:
    reasons = probe.survey([probe.stance(via)])[0, :-1]["reason"]
    layer, (level, speed_kt) = np.where(reasons == SAFE, 0, -1), np.full((2, len(reasons)), np.nan)
    hopeful = np.isin(reasons, (IN_ZONE, TOO_LATE, NO_FLY, CONFLICT))
    for other in _later_probes(probe, stronger=False):
        cells = np.flatnonzero(hopeful & (layer < 0))
        if other.exit != probe.exit:
            other = other.toward(probe.exit)
        if not via or (other.judge(via)["reason"][:-1] == SAFE).all():
            opened = cells[other.survey([other.stance(via)], cells)[0]["reason"] == SAFE]
            layer[opened] = LAYERS.index(other.layer)
            (level if other.layer == "level" else speed_kt)[opened] = other.level or other.speed_kt
    return Layers(layer, level, speed_kt)


def _later_probes(probe: Probe, *, stronger: bool) -> Iterator[Probe]:
    for attempt in later_attempts(probe.new_planner(), probe.index, stronger=stronger):
        yield _varied(probe, attempt)


def _varied(probe: Probe, attempt: Attempt) -> Probe:
    return Probe(
        probe.scenario,
        probe.aircraft.callsign,
        attempt.applied_to(probe.settings),
        at_s=probe.at_s,
        avoid=probe.avoid,
        level=attempt.level,
        speed_kt=attempt.speed_kt,
    )


def _in_turn(scenario: Scenario, callsign: str, settings: Settings, at_s: float) -> Probe:
    """Refining comes after every turn, so the traffic at a turn is unrefined."""
    aircraft, settings = scenario.find(callsign), replace(settings, refine=False)
    plans = rounds(scenario, settings, at_s)
    plan = next((one for one in reversed(plans) if one.find(aircraft.callsign).status == "rerouted"), plans[-1])
    own = plan.find(aircraft.callsign)
    others = plan.aircraft[: plan.aircraft.index(own)]
    if own.status == "failed" and settings.order != "arrival":  # its last try was against them all
        others = tuple(one for one in plan.aircraft if one is not own)
    turned = plan.scenario.with_clearances({one.callsign: one.trajectory for one in others if one.status == "rerouted"})
    # One that failed at first was avoided as it stood, and may have found a route after all the others.
    held = [one.callsign for one in plan.aircraft if one.callsign in own.avoids and one not in others]
    probe = Probe(turned, own.callsign, settings, at_s=at_s, avoid=[one.callsign for one in others] + held)
    if own.status == "kept" and probe.solve().status != "kept":  # the check found that it could be left alone
        exact = replace(settings, detector="distance", flyable=False, buffer_nmi=0.0, separation_weight=0.0)
        return Probe(
            turned, own.callsign, exact, at_s=at_s, avoid=[one.callsign for one in others if one.status != "failed"]
        )
    return probe
