"""Turn what was planned into a `Plan`, with the findings of the independent check."""

from collections.abc import Mapping
from math import inf

import numpy as np

from sspp import verify
from sspp.model import Conflict, NoFlyEntry, Plan, PlannedAircraft, Scenario, Status
from sspp.model.settings import Layer
from sspp.planning.findings import findings_of
from sspp.planning.planner import Planner
from sspp.planning.reasons import failure_reason
from sspp.space.fleet import NO_ROUTE, REROUTED

_CUT_SHORT = "the search ran out of effort, so a better route may exist"


def report(planner: Planner, remedies: Mapping[int, tuple[str, ...]]) -> Plan:
    scenario, planned = planner.scenario, []
    if planner.settings.separation_weight:
        results = planner.fleet.results
        cut_short = np.flatnonzero(results["gave_up"] & (results["status"] != NO_ROUTE)).tolist()
        remedies = {**remedies, **{i: (*remedies.get(i, ()), _CUT_SHORT) for i in cut_short}}
    entries, points, knots, avoided, conflicts, zone_entries, flown = findings_of(planner)
    for i, outcome, first, last, first_knot, last_knot, first_name, last_name, delay_s, gap_nmi, turn_deg in entries:
        one, reason = scenario.aircraft[i], None
        changes: tuple[Layer, ...] = ("heading",) if outcome == REROUTED else ()
        if i in planner.attempts and outcome != NO_ROUTE and (layer := planner.attempts[i].layer) != "heading":
            changes += (layer,)
        status: Status = "rerouted" if changes else "locked" if one.locked else "kept"
        if outcome == NO_ROUTE:
            status, reason = "failed", failure_reason(planner, i)
        planned.append(
            PlannedAircraft(
                one.callsign,
                status,
                reason,
                delay_s,
                gap_nmi if gap_nmi < inf else None,
                turn_deg,
                knots[first_knot:last_knot],
                points[first:last],
                changes,
                avoided[first_name:last_name] if changes else (),
                remedies.get(i, ()),
            )
        )
    if not (conflicts or zone_entries or flown):
        return Plan(scenario, planner.settings, tuple(planned), (), (), (), planner.at_s)
    known = {conflict[1:3] for conflict in conflicts}
    return Plan(
        scenario,
        planner.settings,
        tuple(planned),
        _named(scenario, conflicts),
        tuple([NoFlyEntry(scenario.aircraft[i].callsign, scenario.zones[k].name, t) for t, i, k in zone_entries]),
        _named(scenario, [pair for pair in flown if pair[1:3] not in known]),
        planner.at_s,
    )


def _named(scenario: Scenario, pairs: verify.Pairs) -> tuple[Conflict, ...]:
    aircraft = scenario.aircraft
    return tuple([Conflict((aircraft[a].callsign, aircraft[b].callsign), t, nmi) for t, a, b, nmi in pairs])
