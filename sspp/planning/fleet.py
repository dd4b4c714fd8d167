"""Plan a whole fleet once: whatever the settings allow beyond arrival order."""

from collections import defaultdict

import numpy as np

from sspp.planning.orders import improve_order, move_to_front, repair_order
from sspp.planning.planner import Planner
from sspp.planning.remedies import remedy, remedy_failures
from sspp.search.in_order import FAILURE_COST
from sspp.space.fleet import REROUTED
from sspp.space.problem import NOBODY

_MOST_SECOND_CHANCES, _MOST_EFFORT = 8, 500_000_000
_MOST_REFINING_ROUNDS, _WORTH_ANOTHER_ROUND_S = 3, 0.05


def plan_fleet(planner: Planner, cost: float) -> dict[int, str]:
    """Go on from a first pass that cost this much. Returns whom each aircraft that moved up was planned ahead of."""
    settings, arrival = planner.settings, planner.order.tolist()
    has_failures = cost > FAILURE_COST / 2
    moved = repair_order(planner) if has_failures and settings.order != "arrival" else set()
    if settings.order == "best":
        improve_order(planner)
    if has_failures and planner.failed():
        moved |= _remedy(planner)
        if settings.order != "arrival":
            _do_no_harm(planner)
    return _describe_order(planner, arrival, moved) if planner.order.tolist() != arrival else {}


def _remedy(planner: Planner) -> set[int]:
    """Try the remedies. One that still fails goes first, so that they are tried on whoever fails in its place.

    Returns those that were moved.
    """
    may_reorder, moved = planner.settings.order != "arrival", set()
    if not may_reorder and planner.settings.layers == ("heading",) and planner.scenario.flights != "flown":
        return set()
    base = best = planner.snapshot()
    remedy_failures(planner, stronger=may_reorder)
    if len(planner.failed()) <= best.failures:  # new routes can close in more than they free
        best = planner.snapshot()
    planner.restore(best)
    for i in planner.failed()[:_MOST_SECOND_CHANCES] if may_reorder else ():
        planner.restore(base)
        if planner.effort < _MOST_EFFORT and move_to_front(planner, i):
            reordered = planner.snapshot()
            remedy_failures(planner, stronger=True)
            if len(planner.failed()) < best.failures:
                base, best = reordered, planner.snapshot()
                moved.add(i)
    planner.restore(best)
    return moved


def _do_no_harm(planner: Planner) -> None:
    """Put those that failed first, on the routes that they had, so that all the others avoid them.

    Any conflict that is left is then between two routes that were there before. Last, each tries once more.
    """
    locked, held = planner.order[: planner.first_turn].tolist(), list[int]()
    while failed := [i for i in planner.failed() if i not in held]:
        held += failed
        planner.first_turn = len(locked) + len(held)
        planner.set_order([*locked, *held, *(i for i in planner.order[len(locked) :].tolist() if i not in held)])
        for i in failed:
            planner.give_up(i, planner.flights[i].copy())
        remedy_failures(planner, stronger=planner.effort < 2 * _MOST_EFFORT)
    for i in reversed(held):
        planner.put_last(i)
        if planner.run_one(i) or remedy(planner, i, stronger=False):
            planner.set_order([*(other for other in planner.order.tolist() if other != i), i])
    planner.first_turn = len(locked)
    planner.set_order(planner.order)


def refine_all(planner: Planner) -> None:
    """One route's move can make room for another, so go round again while it pays. The costliest go first."""
    for _ in range(_MOST_REFINING_ROUNDS):
        rerouted, saving = np.flatnonzero(planner.flights["status"] == REROUTED), 0.0
        for i in rerouted[np.argsort(-planner.flights["cost"][rerouted], kind="stable")].tolist():
            planner.put_last(i)
            saving += planner.refine(i)
            planner.on_move()
        if saving < _WORTH_ANOTHER_ROUND_S:
            break
    planner.set_order(planner.order)


def _describe_order(planner: Planner, arrival: list[int], moved: set[int]) -> dict[int, str]:
    """Who goes ahead of an aircraft that arrived first, and now gives way to it."""
    rank, yielders = {i: turn for turn, i in enumerate(arrival)}, defaultdict(list)
    for i in arrival:
        if planner.flights[i]["status"] == REROUTED or i in planner.changes:
            for other in planner.flights[i]["in_the_way"].tolist():
                if other != NOBODY and rank[other] > rank[i] and not planner.scenario.aircraft[other].locked:
                    yielders[other].append(planner.scenario.aircraft[i].callsign)
    ahead_of = dict.fromkeys(moved, "its turn") | {i: ", ".join(callsigns) for i, callsigns in yielders.items()}
    return {i: f"planned ahead of {whom}" for i, whom in ahead_of.items()}
