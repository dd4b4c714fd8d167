"""Turn what was planned into a `Plan`, with the findings of the independent check."""

import math
from collections.abc import Mapping

import numpy as np

from sspp import verify
from sspp.geometry.legs import curvature_at
from sspp.geometry.trajectory import first_heading_deg
from sspp.geometry.turns import lateral_acceleration, track_room
from sspp.model import Conflict, NoFlyEntry, Plan, PlannedAircraft, RoutePoint, Status
from sspp.model.settings import Layer
from sspp.planning.given import Given
from sspp.planning.planner import Planner
from sspp.planning.reasons import failure_reason, in_the_way
from sspp.space.fleet import KEPT, NO_ROUTE, REROUTED, fly_fleet

_CUT_SHORT = "the search ran out of effort, so a better route may exist"
_NOISE_NMI = 0.001
"""The flown tracks are no more exact than this."""


def report(planner: Planner, remedies: Mapping[int, tuple[str, ...]]) -> Plan:
    scenario, given, results = planner.scenario, planner.given, planner.fleet.results
    if planner.settings.separation_weight:
        cut_short = np.flatnonzero(results["gave_up"] & (results["status"] != NO_ROUTE)).tolist()
        remedies = {**remedies, **{i: (*remedies.get(i, ()), _CUT_SHORT) for i in cut_short}}
    statuses, trajectories = results["status"].tolist(), [one.trajectory for one in given]
    if REROUTED in statuses:
        for i, points in enumerate(results["points"].tolist()):
            if statuses[i] == REROUTED:
                trajectories[i] = planner.rerouted(i, points)
    tracks = verify.tracks_of(trajectories, planner.centre)
    pairs, least = verify.separations(tracks, scenario.rules.separation_nmi, planner.at_s)

    planned, least_nmi, anyone_turns = [], least.tolist(), False
    for i in planner.order.tolist():
        one, before, after, outcome = scenario.aircraft[i], given[i], trajectories[i], statuses[i]
        route, gap_nmi, turn_deg = after.route, least_nmi[i] if least_nmi[i] < math.inf else None, 0.0
        delay_s = route[-1].t - before.due_s
        if outcome == REROUTED or len(route) > 2 or before.heading_deg is not None:
            turn_deg, anyone_turns = _largest_turn_deg(before, route, outcome), True
        if outcome == KEPT and i not in remedies:
            status: Status = "locked" if one.locked else "kept"
            planned.append(PlannedAircraft(one.callsign, status, None, delay_s, gap_nmi, turn_deg, after.levels, route))
        else:
            status, reason, changes, avoids = _account(planner, i, outcome)
            figures = delay_s, gap_nmi, turn_deg, after.levels, route
            planned.append(
                PlannedAircraft(one.callsign, status, reason, *figures, changes, avoids, remedies.get(i, ()))
            )

    entries = _no_fly_entries(planner, tracks) if scenario.zones else ()
    warnings = _turn_warnings(planner, tracks, pairs) if anyone_turns else ()
    findings = _conflicts(planner, pairs) if pairs else (), entries, warnings
    return Plan(scenario, planner.settings, tuple(planned), *findings, planner.at_s)


def _largest_turn_deg(given: Given, route: tuple[RoutePoint, ...], status: int) -> float:
    """Of the turns still ahead."""
    if given.ahead is not given.trajectory.route:
        route = tuple(point for point in route if point.t >= given.ahead[0].t) if status == REROUTED else given.ahead
    return verify.largest_turn_deg(
        route, first_heading_deg(given.ahead) if given.heading_deg is None else given.heading_deg
    )


def _account(planner: Planner, i: int, status: int) -> tuple[Status, str | None, tuple[Layer, ...], tuple[str, ...]]:
    """(status, reason, changes, for whose sake)."""
    if status > REROUTED:
        return "failed", failure_reason(planner, i), (), ()
    changes: tuple[Layer, ...] = ("heading",) if status == REROUTED else ()
    if i in planner.attempts and (layer := planner.attempts[i].layer) != "heading":
        changes += (layer,)
    return ("rerouted", None, changes, in_the_way(planner, i)) if changes else ("kept", None, (), ())


def _conflicts(planner: Planner, pairs: verify.Pairs) -> tuple[Conflict, ...]:
    aircraft = planner.scenario.aircraft
    return tuple([Conflict((aircraft[a].callsign, aircraft[b].callsign), t, nmi) for t, a, b, nmi in pairs])


def _no_fly_entries(planner: Planner, tracks: verify.Tracks) -> tuple[NoFlyEntry, ...]:
    aircraft, zones = planner.scenario.aircraft, planner.scenario.zones
    entries = verify.no_fly_entries(tracks, zones, planner.at_s)
    return tuple([NoFlyEntry(aircraft[i].callsign, zones[zone].name, t) for t, i, zone in entries])


def _turn_warnings(planner: Planner, tracks: verify.Tracks, conflicts: verify.Pairs) -> tuple[Conflict, ...]:
    """Fly the plan with real turns, and check that too."""
    fleet, first = planner.fleet, tracks.first.copy()
    rows = np.empty((track_room(len(fleet.points) + fleet.found.size // 4), 4))
    count = fly_fleet(fleet, lateral_acceleration(planner.settings.bank_deg), curvature_at(planner.centre), rows, first)
    flown = verify.tracks_on_plane(rows[:count], first, tracks, planner.centre)
    pairs = verify.separations(flown, planner.scenario.rules.separation_nmi - _NOISE_NMI, planner.at_s)[0]
    known = {conflict[1:3] for conflict in conflicts} if conflicts else ()
    return _conflicts(planner, [pair for pair in pairs if pair[1:3] not in known]) if pairs else ()
