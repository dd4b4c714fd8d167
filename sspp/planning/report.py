"""Turn what was planned into a `Plan`, with the findings of the independent check."""

import math
from collections.abc import Container, Iterator, Mapping

import numpy as np

from sspp import verify
from sspp.model import Aircraft, Conflict, LevelPoint, NoFlyEntry, Plan, PlannedAircraft, RoutePoint, Status
from sspp.model.settings import Layer
from sspp.planning.findings import Findings
from sspp.planning.planner import Planner
from sspp.planning.reasons import failure_reason, in_the_way
from sspp.planning.workspace import SEARCHES
from sspp.space.fleet import KEPT, NO_ROUTE, REROUTED

Figures = tuple[float, float | None, float, tuple[LevelPoint, ...], tuple[RoutePoint, ...]]
"""From `delay_s` to `route` of a `PlannedAircraft`."""


def report(
    planner: Planner, findings: Findings, ahead_of: Mapping[int, str] | None = None, proves: Container[int] = ()
) -> Plan:
    """Each aircraft in `proves` says whether its result is proved."""
    scenario, aircraft, planned, filed = planner.scenario, planner.scenario.aircraft, [], planner.filed
    statuses, least_nmi, turns_deg = planner.flights["status"].tolist(), findings.least_nmi.tolist(), findings.turns_deg
    for i in planner.order.tolist():
        one, flown, gap_nmi = aircraft[i], findings.trajectories[i], least_nmi[i] if least_nmi[i] < math.inf else None
        delay_s = flown.route[-1].t - filed[i].route[-1].t
        remedies = (ahead_of[i],) if ahead_of and i in ahead_of else ()
        if statuses[i] == KEPT and i not in planner.changes and i not in proves:
            status: Status = "locked" if one.locked else "kept"
            planned.append(
                PlannedAircraft(
                    one.callsign,
                    status,
                    None,
                    delay_s,
                    gap_nmi,
                    turns_deg[i],
                    flown.levels,
                    flown.route,
                    (),
                    (),
                    remedies,
                )
            )
        else:
            figures = delay_s, gap_nmi, turns_deg[i], flown.levels, flown.route
            planned.append(account_of(planner, i, figures, remedies, i in proves))
    entries = tuple([NoFlyEntry(aircraft[i].callsign, scenario.zones[zone].name, t) for t, i, zone in findings.entries])
    conflicts, warnings = _named(aircraft, findings.conflicts), _named(aircraft, findings.turn_warnings)
    return Plan(scenario, planner.settings, tuple(planned), conflicts, entries, warnings, planner.at_s)


def account_of(planner: Planner, i: int, figures: Figures, remedies: tuple[str, ...], proves: bool) -> PlannedAircraft:
    one, flight, change = planner.scenario.aircraft[i], planner.flights[i], planner.changes.get(i)
    proved, status = bool(flight["is_proved"] and not change) if proves and not one.locked else None, flight["status"]
    if status == NO_ROUTE:
        return PlannedAircraft(one.callsign, "failed", failure_reason(planner, i), *figures, (), (), remedies, proved)
    changes: tuple[Layer, ...] = ("heading",) if status == REROUTED else ()
    if change and change.layer not in changes:
        changes += (change.layer,)
    if not changes:
        return PlannedAircraft(
            one.callsign, "locked" if one.locked else "kept", None, *figures, (), (), remedies, proved
        )
    remedies += tuple(_what_it_took(planner, i, flight, proved))
    return PlannedAircraft(one.callsign, "rerouted", None, *figures, changes, in_the_way(planner, i), remedies, proved)


def _what_it_took(planner: Planner, i: int, flight: np.void, proved: bool | None) -> Iterator[str]:
    settings = planner.settings
    if flight["cell_nmi"] != settings.cell_nmi:
        yield f"searched on a {flight['cell_nmi']:g} nmi grid"
    elif flight["search"] != SEARCHES[settings.search]:
        yield "searched by edge" if flight["search"] == SEARCHES["edge"] else "searched exactly"
    if flight["gave_up"]:
        gap = (
            f", by up to {flight['gap']:.1f} s" if settings.search == "exact" and not settings.separation_weight else ""
        )
        yield f"the search ran out of effort, so a better route may exist{gap}"
    elif proved is False:
        yield f"not proved: {why_unproved(planner, i)}"


def why_unproved(planner: Planner, i: int) -> str:
    if planner.settings.detector != "distance":
        return f"the {planner.settings.detector} detector may refuse a safe leg"
    if i in planner.changes:
        return "its level, speed or first waypoints were chosen, not searched for"
    if planner.flights[i]["cell_nmi"] != planner.settings.cell_nmi:
        return "it needed a finer grid"
    return "each detour is the best between its filed waypoints, but those were not searched"


def _named(aircraft: tuple[Aircraft, ...], pairs: verify.Pairs) -> tuple[Conflict, ...]:
    return tuple([Conflict((aircraft[a].callsign, aircraft[b].callsign), t, nmi) for t, a, b, nmi in pairs])
