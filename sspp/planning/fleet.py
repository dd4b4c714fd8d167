"""Plan a whole fleet: arrival order, then whatever the settings allow beyond it."""

from collections import defaultdict

from sspp.planning.orders import Snapshot, failed, improve_order, move_to_front, repair_order
from sspp.planning.planner import Planner
from sspp.planning.remedies import describe, remedy_failures
from sspp.search.in_order import FAILURE_COST

_MOST_SECOND_CHANCES, _MOST_EFFORT = 8, 1_000_000_000


def plan_fleet(planner: Planner) -> dict[int, tuple[str, ...]]:
    """Returns what it took, for each aircraft that needed more than its turn in arrival order."""
    settings = planner.settings
    planner.run(planner.first_turn, planner.turns)
    has_remedies = settings.order != "arrival" or settings.layers != ("heading",)
    if not (has_remedies and planner.cost > FAILURE_COST / 2) and settings.order != "best":
        return {}
    arrival = planner.order.tolist()
    moved = repair_order(planner) if settings.order != "arrival" else set()
    if settings.order == "best":
        improve_order(planner)
    if failed(planner):
        moved |= _remedy(planner)
    remedies = _describe_order(planner, arrival, moved) if planner.order.tolist() != arrival else {}
    for i, attempt in planner.attempts.items():
        remedies[i] = remedies.get(i, ()) + describe(attempt)
    return remedies


def _remedy(planner: Planner) -> set[int]:
    """Try the remedies. One that still fails goes first, so that they are tried on whoever fails in its place.

    Returns those that were moved.
    """
    may_reorder, moved = planner.settings.order != "arrival", set()
    base = best = Snapshot.of(planner)
    remedy_failures(planner, stronger=may_reorder)
    if len(failed(planner)) <= best.failures:  # new routes can close in more than they free
        best = Snapshot.of(planner)
    best.restore(planner)
    for i in failed(planner)[:_MOST_SECOND_CHANCES] if may_reorder else ():
        base.restore(planner)
        if planner.effort < _MOST_EFFORT and move_to_front(planner, i):
            reordered = Snapshot.of(planner)
            remedy_failures(planner, stronger=True)
            if len(failed(planner)) < best.failures:
                base, best = reordered, Snapshot.of(planner)
                moved.add(i)
    best.restore(planner)
    return moved


def _describe_order(planner: Planner, arrival: list[int], moved: set[int]) -> dict[int, tuple[str, ...]]:
    """Who goes ahead of an aircraft that arrived first, and now gives way to it."""
    rank, results = {i: turn for turn, i in enumerate(arrival)}, planner.fleet.results
    yielders = defaultdict(list)
    for i in arrival:
        if planner.is_changed(i):
            for other in results[i]["in_the_way"].tolist():
                if other >= 0 and rank[other] > rank[i]:
                    yielders[other].append(planner.scenario.aircraft[i].callsign)
    remedies: dict[int, tuple[str, ...]] = dict.fromkeys(moved, ("planned ahead of its turn",))
    return remedies | {i: (f"planned ahead of {', '.join(callsigns)}",) for i, callsigns in yielders.items()}
