"""Plan a whole fleet: arrival order, then whatever the settings allow beyond it."""

from collections import defaultdict

from sspp.planning.orders import Snapshot, failed, improve_order, repair_order
from sspp.planning.planner import Attempt, Planner
from sspp.planning.remedies import describe, remedy_failures


def plan_fleet(planner: Planner) -> dict[int, tuple[str, ...]]:
    """Returns what it took, for each aircraft that needed more than its turn in arrival order."""
    settings = planner.settings
    planner.run(planner.first_turn, len(planner.order))
    if settings.order == "arrival" and settings.layers == ("heading",):
        return {}
    arrival = planner.order.tolist()
    moved = repair_order(planner) if settings.order != "arrival" else set()
    if settings.order == "best":
        improve_order(planner)
    if failures := failed(planner):
        before = Snapshot.of(planner)
        remedy_failures(planner, stronger=settings.order != "arrival")
        if len(failed(planner)) > len(failures):  # the new routes closed in more than they freed
            while planner.attempts:
                planner.change(planner.attempts.popitem()[0], Attempt())
            before.restore(planner)
    remedies = _describe_order(planner, arrival, moved) if planner.order.tolist() != arrival else {}
    for i, attempt in planner.attempts.items():
        remedies[i] = remedies.get(i, ()) + describe(attempt)
    return remedies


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
