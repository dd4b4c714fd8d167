"""The trajectories that planning ended with, and what the independent check finds in them."""

import struct
import threading
from collections.abc import Iterable, Sequence
from itertools import starmap

import numpy as np

from sspp import verify
from sspp._jit import kernel
from sspp.geometry.legs import curvature_at
from sspp.geometry.turns import lateral_acceleration, track_room
from sspp.model import LevelPoint, RoutePoint
from sspp.planning.given import Given
from sspp.planning.ledger import NOISE_NMI, Ledger, fill_ledger
from sspp.planning.planner import Planner
from sspp.planning.reasons import in_the_way
from sspp.space.fleet import REROUTED, fly_fleet

Entry = tuple[int, int, int, int, int, int, int, int, float, float, float]
"""As `ledger.ENTRY`."""
Findings = tuple[
    Iterable[Entry],
    tuple[RoutePoint, ...],
    tuple[LevelPoint, ...],
    tuple[str, ...],
    verify.Pairs,
    verify.Entries,
    verify.Pairs,
]
"""(entries; the points, knots and names avoided that they cut from; conflicts, zone entries, flown conflicts)."""

_entries_in, _points_in, _knots_in = (struct.Struct(row).iter_unpack for row in ("8q3d", "4d", "2d"))
_fly_fleet = kernel(fly_fleet)
_KEPT_AIRCRAFT, _KEPT_POINTS, _FIRST_FINDINGS = 256, 8_192, 64


class _Kept(threading.local):
    def __init__(self) -> None:
        self.ledger = Ledger.sized(_KEPT_AIRCRAFT, _KEPT_POINTS, _FIRST_FINDINGS)


_kept = _Kept()


def findings_of(planner: Planner) -> Findings:
    return _from_trajectories(planner) if planner.timed or planner.centre else _from_ledger(planner)


def _from_ledger(planner: Planner) -> Findings:
    scenario, ledger, count, most_points = (
        planner.scenario,
        _kept.ledger,
        len(planner.scenario.aircraft),
        len(planner.store) // 4,
    )
    if count > _KEPT_AIRCRAFT or most_points > _KEPT_POINTS:
        ledger = Ledger.sized(count, most_points, count)
    zones, acceleration = scenario.zones, lateral_acceleration(planner.settings.bank_deg)
    task = (
        planner.store,
        planner.turns,
        verify.zones_of(zones),
        float(scenario.rules.separation_nmi),
        acceleration,
        planner.at_s,
    )
    points, avoided, conflicts, entries, flown = fill_ledger(*task, ledger)
    if (most := max(conflicts, entries, flown)) > len(ledger.conflicts):
        fill_ledger(*task, ledger := Ledger.sized(count, most_points, most))
    return (
        _entries_in(ledger.entries[: planner.turns]),
        tuple(starmap(RoutePoint, _points_in(ledger.points[:points]))),
        tuple(starmap(LevelPoint, _knots_in(ledger.knots[:count]))),
        tuple(
            [
                scenario.aircraft[k].callsign if k < count else zones[k - count].name
                for k in ledger.avoided[:avoided].tolist()
            ]
        ),
        verify.pairs_in(ledger.conflicts, conflicts),
        verify.entries_in(ledger.zone_entries, entries),
        verify.pairs_in(ledger.flown_conflicts, flown),
    )


def _from_trajectories(planner: Planner) -> Findings:
    scenario, statuses = planner.scenario, planner.fleet.results["status"].tolist()
    trajectories = [planner.trajectory(i) for i in range(len(statuses))]
    tracks = verify.tracks_of(trajectories, planner.centre)
    conflicts, least = verify.separations(tracks, scenario.rules.separation_nmi, planner.at_s)
    entries: list[Entry] = []
    points: list[RoutePoint] = []
    knots: list[LevelPoint] = []
    avoided: list[str] = []
    for i in planner.order.tolist():
        given, after, cuts = planner.given(i), trajectories[i], (len(points), len(knots), len(avoided))
        points += after.route
        knots += after.levels
        avoided += in_the_way(planner, i) if planner.is_changed(i) else ()
        figures = after.end_s - given.due_s, float(least[i]), _largest_turn_deg(given, after.route, statuses[i])
        entries.append((i, statuses[i], cuts[0], len(points), cuts[1], len(knots), cuts[2], len(avoided), *figures))
    zone_entries = verify.no_fly_entries(tracks, scenario.zones, planner.at_s) if scenario.zones else []
    flown = _flown_conflicts(planner, tracks) if any(entry[-1] for entry in entries) else []
    return entries, tuple(points), tuple(knots), tuple(avoided), conflicts, zone_entries, flown


def _largest_turn_deg(given: Given, route: Sequence[RoutePoint], status: int) -> float:
    """Of the turns still ahead."""
    if given.ahead is not given.trajectory.route:
        route = [point for point in route if point.t >= given.ahead[0].t] if status == REROUTED else given.ahead
    return verify.largest_turn_deg(route, given.heading_deg)


def _flown_conflicts(planner: Planner, tracks: verify.Tracks) -> verify.Pairs:
    """Fly the plan with real turns, and check that too."""
    fleet, first = planner.fleet, tracks.first.copy()
    rows = np.empty((track_room(int(fleet.flights[-1]["last_point"]) + fleet.found.size // 4), 4))
    acceleration, curvature = lateral_acceleration(planner.settings.bank_deg), curvature_at(planner.centre)
    count = _fly_fleet(planner.store, acceleration, curvature, rows, first)
    flown = verify.tracks_on_plane(rows[:count], first, tracks, planner.centre)
    return verify.separations(flown, planner.scenario.rules.separation_nmi - NOISE_NMI, planner.at_s)[0]
