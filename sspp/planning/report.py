"""Turn what was planned into a `Plan`, with the findings of the independent check."""

from collections.abc import Mapping
from math import inf

import numpy as np

from sspp import verify
from sspp.model import Aircraft, Conflict, NoFlyEntry, Plan, PlannedAircraft, Scenario, Status
from sspp.model.settings import Layer
from sspp.planning.findings import findings_of
from sspp.planning.planner import Planner
from sspp.planning.reasons import failure_reason
from sspp.space.fleet import KEPT, NO_ROUTE, REROUTED

_CUT_SHORT = "the search ran out of effort, so a better route may exist"


def report(planner: Planner, remedies: Mapping[int, tuple[str, ...]]) -> Plan:
    scenario, aircraft, planned = planner.scenario, planner.scenario.aircraft, []
    if planner.settings.separation_weight:
        results = planner.fleet.results
        cut_short = np.flatnonzero(results["gave_up"] & (results["status"] != NO_ROUTE)).tolist()
        remedies = {**remedies, **{i: (*remedies.get(i, ()), _CUT_SHORT) for i in cut_short}}
    entries, points, knots, avoided, conflicts, zone_entries, flown = findings_of(planner)
    for i, outcome, first, last, first_knot, last_knot, first_name, last_name, delay_s, gap_nmi, turn_deg in entries:
        one, route, levels = aircraft[i], points[first:last], knots[first_knot:last_knot]
        least_nmi = gap_nmi if gap_nmi < inf else None
        if outcome == KEPT and i not in remedies:
            status: Status = "locked" if one.locked else "kept"
            planned.append(PlannedAircraft(one.callsign, status, None, delay_s, least_nmi, turn_deg, levels, route))
            continue
        status, reason, changes = _account(planner, i, outcome)
        why = changes, avoided[first_name:last_name] if changes else (), remedies.get(i, ())
        planned.append(PlannedAircraft(one.callsign, status, reason, delay_s, least_nmi, turn_deg, levels, route, *why))
    if conflicts:
        known = {conflict[1:3] for conflict in conflicts}
        flown = [pair for pair in flown if pair[1:3] not in known]
    return Plan(
        scenario,
        planner.settings,
        tuple(planned),
        _named(aircraft, conflicts) if conflicts else (),
        _entries_named(scenario, zone_entries) if zone_entries else (),
        _named(aircraft, flown) if flown else (),
        planner.at_s,
    )


def _account(planner: Planner, i: int, outcome: int) -> tuple[Status, str | None, tuple[Layer, ...]]:
    """(status, reason, changes)."""
    if outcome == NO_ROUTE:
        return "failed", failure_reason(planner, i), ()
    changes: tuple[Layer, ...] = ("heading",) if outcome == REROUTED else ()
    if i in planner.attempts and (layer := planner.attempts[i].layer) != "heading":
        changes += (layer,)
    return "rerouted" if changes else "kept", None, changes


def _entries_named(scenario: Scenario, entries: verify.Entries) -> tuple[NoFlyEntry, ...]:
    return tuple(NoFlyEntry(scenario.aircraft[i].callsign, scenario.zones[zone].name, t) for t, i, zone in entries)


def _named(aircraft: tuple[Aircraft, ...], pairs: verify.Pairs) -> tuple[Conflict, ...]:
    return tuple([Conflict((aircraft[a].callsign, aircraft[b].callsign), t, nmi) for t, a, b, nmi in pairs])
