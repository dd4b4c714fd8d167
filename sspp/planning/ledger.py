"""Write out a plain fleet's plan as rows, and have the independent check read them, in one compiled call.

The `Plan` is then made from the very rows that were checked.
"""

from dataclasses import dataclass

import numpy as np

from sspp._jit import inlined, kernel
from sspp._pinning import Pinned
from sspp.geometry.turns import SPEED, T, X, Y, lateral_acceleration, track_room
from sspp.model.arrays import Floats, Ints, Records
from sspp.model.limits import TOLERANCE
from sspp.space.fleet import MOST_NAMED, REROUTED, Fleet, as_planned, fleet_in, fly_fleet
from sspp.space.traffic import LEVEL
from sspp.verify.no_fly import ZONE_ENTRY, Zones, find_entries
from sspp.verify.separation import BOUND, PAIR, sweep
from sspp.verify.shape import largest_turn_on_plane_deg
from sspp.verify.tracks import Tracks

ENTRY = np.dtype(
    [(name, np.int64) for name in ("aircraft", "status", "first_point", "last_point", "first_knot", "last_knot")]
    + [(name, np.int64) for name in ("first_avoided", "last_avoided")]
    + [(name, np.float64) for name in ("delay_s", "least_nmi", "turn_deg")]
)
NOISE_NMI = 0.001
"""The flown tracks are no more exact than this."""


@dataclass(frozen=True, eq=False)
class Ledger(Pinned):
    entries: Records
    """One for each aircraft, in the order of planning."""
    points: Floats
    """Rows of t, x, y and knots."""
    knots: Floats
    avoided: Ints
    """Aircraft, and zones counted on from the last aircraft."""
    conflicts: Records
    zone_entries: Records
    flown_conflicts: Records
    flown: Floats
    indices: Ints
    bounds: Records

    @classmethod
    def sized(cls, aircraft: int, points: int, findings: int) -> "Ledger":
        return cls(
            entries=np.empty(aircraft, ENTRY),
            points=np.empty((points, 4)),
            knots=np.empty((aircraft, 2)),
            avoided=np.empty(aircraft * (MOST_NAMED + 1), np.int64),
            conflicts=np.empty(findings, PAIR),
            zone_entries=np.empty(findings, ZONE_ENTRY),
            flown_conflicts=np.empty(findings, PAIR),
            flown=np.empty((track_room(points), 4)),
            indices=np.empty((4, aircraft + 1), np.int64),
            bounds=np.empty(aircraft, BOUND),
        )


@kernel
def fill_ledger(
    store: Floats, turns: int, zones: Zones, separation_nmi: float, bank_deg: float, at_s: float, ledger: Ledger
) -> tuple[int, int, int, int, int]:
    """Returns how many points, names avoided, conflicts, zone entries and flown conflicts there are.

    The last three may be more than the ledger had room for.
    """
    fleet = fleet_in(store)
    planned, count = _write_tracks(fleet, turns, ledger), len(fleet.flights)
    conflicts = sweep(planned, separation_nmi - TOLERANCE, at_s, True, ledger.bounds, ledger.conflicts)
    zone_entries = find_entries(planned, zones, at_s, ledger.zone_entries)
    avoided, anyone_turns = _write_entries(fleet, turns, planned, ledger)
    flown_conflicts, first = 0, ledger.indices[3][: count + 1]
    if anyone_turns:
        fly_fleet(store, lateral_acceleration(bank_deg), 0.0, ledger.flown, first)
        flown = Tracks(ledger.flown, first, planned.first_level, planned.by_start, planned.levels, 2)
        limit_nmi = separation_nmi - NOISE_NMI - TOLERANCE
        flown_conflicts = sweep(flown, limit_nmi, at_s, False, ledger.bounds, ledger.flown_conflicts)
    return planned.first[count], avoided, conflicts, zone_entries, flown_conflicts


@inlined
def _write_tracks(fleet: Fleet, turns: int, ledger: Ledger) -> Tracks:
    count, points, row = len(fleet.flights), ledger.points, 0
    first, first_level, by_start = ledger.indices[0][: count + 1], ledger.indices[1], ledger.indices[2][:count]
    for i in range(count):
        route, levels = as_planned(fleet, i)
        first[i], first_level[i], by_start[i] = row, i, fleet.order[i] if turns == count else i
        ledger.knots[i, T], ledger.knots[i, LEVEL] = levels[0, T], levels[0, LEVEL]
        for k in range(len(route)):
            points[row, T], points[row, X], points[row, Y] = route[k, T], route[k, X], route[k, Y]
            points[row, SPEED], row = fleet.flights[i]["speed_kt"], row + 1
    first[count], first_level[count] = row, count
    return Tracks(points, first, first_level, by_start, ledger.knots, 2)


@inlined
def _write_entries(fleet: Fleet, turns: int, tracks: Tracks, ledger: Ledger) -> tuple[int, bool]:
    avoided, anyone_turns = 0, False
    for turn in range(turns):
        i, entry = fleet.order[turn], ledger.entries[turn]
        flight, result, first, last = fleet.flights[i], fleet.results[i], tracks.first[i], tracks.first[i + 1]
        entry["aircraft"], entry["status"], entry["first_knot"], entry["last_knot"] = i, result["status"], i, i + 1
        entry["first_point"], entry["last_point"], entry["first_avoided"] = first, last, avoided
        entry["delay_s"] = tracks.points[last - 1, T] - flight["due_s"]
        entry["least_nmi"], entry["turn_deg"] = ledger.bounds[i]["least_nmi"], 0.0
        if last - first > 2 or result["status"] == REROUTED:
            entry["turn_deg"] = largest_turn_on_plane_deg(tracks, i, flight["ux"], flight["uy"])
            anyone_turns = True
        if result["status"] == REROUTED:
            for k in range(MOST_NAMED):
                ledger.avoided[avoided] = result["in_the_way"][k]
                avoided += result["in_the_way"][k] >= 0
            ledger.avoided[avoided] = len(fleet.flights) + result["zone_in_the_way"]
            avoided += result["zone_in_the_way"] >= 0
        entry["last_avoided"] = avoided
    return avoided, anyone_turns
