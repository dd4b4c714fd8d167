"""The trajectories that planning ended with, and what the independent check finds in them."""

import struct
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import starmap
from typing import Any

import numpy as np
from numpy.typing import NDArray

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

_fly_fleet = kernel(fly_fleet)
_KEPT_AIRCRAFT, _KEPT_POINTS, _KEPT_FINDINGS = 256, 8_192, 64


class _Reader:
    """A ledger's rows as Python's values. `struct` makes them several times quicker than numpy does."""

    def __init__(self, aircraft: int, points: int, findings: int) -> None:
        self.ledger = ledger = Ledger.sized(aircraft, points, findings)
        self.entries, self.points, self.knots = map(_rows_of, (ledger.entries, ledger.points, ledger.knots))
        self.conflicts, self.zone_entries = _rows_of(ledger.conflicts), _rows_of(ledger.zone_entries)
        self.flown_conflicts, self.avoided = _rows_of(ledger.flown_conflicts), ledger.avoided.data
        self.findings = findings


def _rows_of(array: NDArray[Any]) -> Callable[[int], Iterator[Any]]:
    fields = [array.dtype[name].char for name in array.dtype.names or ()] or ["d"] * array.shape[1]
    row, memory = struct.Struct("".join(fields)), array.view(np.uint8).reshape(-1).data
    unpack, size = row.iter_unpack, row.size
    return lambda count: unpack(memory[: count * size])


class _Kept(threading.local):
    def __init__(self) -> None:
        self.reader = _Reader(_KEPT_AIRCRAFT, _KEPT_POINTS, _KEPT_FINDINGS)


_kept = _Kept()


def findings_of(planner: Planner) -> Findings:
    return _from_trajectories(planner) if planner.timed or planner.centre else _from_ledger(planner, _kept.reader)


def _from_ledger(planner: Planner, read: _Reader) -> Findings:
    scenario, aircraft, zones = planner.scenario, planner.scenario.aircraft, planner.scenario.zones
    count, most_points = len(aircraft), len(planner.store) // 4
    if count > _KEPT_AIRCRAFT or most_points > _KEPT_POINTS:
        read = _Reader(count, most_points, max(count, read.findings))
    points, avoided, conflicts, entries, flown = fill_ledger(
        planner.store,
        planner.turns,
        verify.zones_of(zones),
        float(scenario.rules.separation_nmi),
        float(planner.settings.bank_deg),
        planner.at_s,
        read.ledger,
    )
    if conflicts + entries + flown > read.findings:
        return _from_ledger(planner, _Reader(count, most_points, conflicts + entries + flown))
    return (
        read.entries(planner.turns),
        tuple(starmap(RoutePoint, read.points(points))),
        tuple(starmap(LevelPoint, read.knots(count))),
        tuple([aircraft[k].callsign if k < count else zones[k - count].name for k in read.avoided[:avoided]]),
        sorted(read.conflicts(conflicts)) if conflicts else [],
        sorted(read.zone_entries(entries)) if entries else [],
        sorted(read.flown_conflicts(flown)) if flown else [],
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
    zone_entries = verify.no_fly_entries(tracks, scenario, planner.at_s) if scenario.zones else []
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
    return verify.separations(flown, planner.scenario.rules.separation_nmi - NOISE_NMI, planner.at_s, measures=False)[0]
