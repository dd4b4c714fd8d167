"""Turn what was planned into a `Plan`, with the findings of the independent check."""

import math
from collections.abc import Mapping

import numpy as np

from sspp import verify
from sspp.geometry.legs import curvature_at
from sspp.geometry.trajectory import start_heading_deg
from sspp.geometry.turns import lateral_acceleration, track_room
from sspp.model import Conflict, NoFlyEntry, Plan, PlannedAircraft, Status
from sspp.model.settings import Layer
from sspp.planning.planner import Planner
from sspp.planning.reasons import failure_reason, in_the_way
from sspp.space.fleet import KEPT, REROUTED, fly_fleet

_NOISE_NMI = 0.001
"""The flown tracks are no more exact than this."""


def report(planner: Planner, remedies: Mapping[int, tuple[str, ...]]) -> Plan:
    scenario, given, attempts = planner.scenario, planner.given, planner.attempts
    statuses: list[int] = planner.fleet.results["status"].tolist()
    trajectories = [planner.trajectory(i) if status == REROUTED else given[i][0] for i, status in enumerate(statuses)]
    tracks = verify.tracks_of(trajectories, planner.centre)
    found = verify.separations(tracks, scenario.rules.separation_nmi, planner.at_s)

    planned, anyone_turns = [], False
    for i in planner.order.tolist():
        aircraft, trajectory, least_nmi = scenario.aircraft[i], trajectories[i], found.least_nmi[i]
        route, (_, ahead, heading_deg, due_s) = trajectory.route, given[i]
        turn_deg = 0.0
        if statuses[i] == REROUTED or heading_deg is not None or len(route) > 2:
            first_deg = start_heading_deg(aircraft) if heading_deg is None else heading_deg
            turn_deg = verify.largest_turn_deg([point for point in route if point.t >= ahead[0].t], first_deg)
            anyone_turns = True
        figures = (route[-1].t - due_s, least_nmi if least_nmi < math.inf else None, turn_deg, trajectory.levels, route)
        if statuses[i] == KEPT and i not in attempts and i not in remedies:
            planned.append(PlannedAircraft(aircraft.callsign, "locked" if aircraft.locked else "kept", None, *figures))
        else:
            status, reason, changes, avoids = _account(planner, i, statuses[i])
            planned.append(
                PlannedAircraft(aircraft.callsign, status, reason, *figures, changes, avoids, remedies.get(i, ()))
            )

    entries = verify.no_fly_entries(tracks, scenario.zones, planner.at_s) if scenario.zones else ()
    return Plan(
        scenario,
        planner.settings,
        tuple(planned),
        _conflicts(planner, found.conflicts),
        tuple(NoFlyEntry(scenario.aircraft[i].callsign, scenario.zones[zone].name, t) for t, i, zone in entries),
        _turn_warnings(planner, tracks, found.conflicts) if anyone_turns else (),
        planner.at_s,
    )


def _account(planner: Planner, i: int, status: int) -> tuple[Status, str | None, tuple[Layer, ...], tuple[str, ...]]:
    """(status, reason, changes, for whose sake)."""
    if status > REROUTED:
        return "failed", failure_reason(planner, i), (), ()
    changes: tuple[Layer, ...] = ("heading",) if status == REROUTED else ()
    if i in planner.attempts and (layer := planner.attempts[i].layer) != "heading":
        changes += (layer,)
    if not changes:
        return "kept", None, (), ()
    return "rerouted", None, changes, in_the_way(planner, planner.fleet.results[i])


def _conflicts(planner: Planner, found: list[tuple[float, int, int, float]]) -> tuple[Conflict, ...]:
    aircraft = planner.scenario.aircraft
    return tuple([Conflict((aircraft[a].callsign, aircraft[b].callsign), t, nmi) for t, a, b, nmi in found])


def _turn_warnings(
    planner: Planner, tracks: verify.Tracks, conflicts: list[tuple[float, int, int, float]]
) -> tuple[Conflict, ...]:
    """Fly the plan with real turns, and check that too."""
    fleet = planner.fleet
    rows = np.zeros((track_room(len(fleet.points) + fleet.found.size // 4), 4))
    first = np.empty(len(fleet.flights) + 1, np.int64)
    fly_fleet(fleet, lateral_acceleration(planner.settings.bank_deg), curvature_at(planner.centre), rows, first)
    flown = verify.tracks_on_plane(rows[: first[-1]], first, tracks, planner.centre)
    found = verify.separations(flown, planner.scenario.rules.separation_nmi - _NOISE_NMI, planner.at_s).conflicts
    known = {conflict[1:3] for conflict in conflicts}
    return _conflicts(planner, [conflict for conflict in found if conflict[1:3] not in known])
