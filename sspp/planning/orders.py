"""Other orders than arrival order: to mend its failures, and to cut its delay."""

import math
import random

import numpy as np

from sspp.planning.planner import Planner
from sspp.planning.reasons import ends_in_a_zone
from sspp.space.fleet import KEPT, NO_ROUTE
from sspp.space.problem import NOBODY
from sspp.space.reasons import CONFLICT

_LONGEST_CHAIN = 8
_MOST_REPAIR_MOVES, _MOST_REPAIR_EFFORT, _AIRCRAFT_PER_BUDGET = 400, 300_000_000, 2_000


def repair_order(planner: Planner) -> set[int]:
    """Move each failed aircraft forward, if that leaves fewer failed. Returns those that were moved."""
    moved: set[int] = set()
    budgets = max(len(planner.order) / _AIRCRAFT_PER_BUDGET, 1)
    moves_left, most_effort = budgets * _MOST_REPAIR_MOVES, planner.effort + budgets * _MOST_REPAIR_EFFORT
    for i in planner.failed():
        if moves_left <= 0 or planner.effort > most_effort:
            break
        if planner.flights[i]["status"] != NO_ROUTE or _fails_in_any_order(planner, i):
            continue
        before, failures = planner.snapshot(), set(planner.failed())
        for to_front in (False, True):
            chain = _push_forward(planner, i, failures, to_front)
            moves_left -= len(chain)
            if len(planner.failed()) < len(failures):
                moved.update(chain)
                break
            planner.restore(before)
    return moved


def move_to_front(planner: Planner, i: int) -> bool:
    """False if that cannot help it."""
    if _turn_of(planner, i) == planner.first_turn or _fails_in_any_order(planner, i):
        return False
    _move(planner, i, planner.first_turn)
    return bool(planner.flights[i]["status"] != NO_ROUTE)


def _fails_in_any_order(planner: Planner, i: int) -> bool:
    """A pair that starts too close at the same moment is so in any order. So is an aircraft that ends in a zone."""
    near, now_s = planner.flights[i]["starts_near"], planner.fleet.given["now_s"]
    return bool(near != NOBODY and now_s[near] == now_s[i]) or ends_in_a_zone(planner, i)


def _push_forward(planner: Planner, i: int, failures: set[int], to_front: bool) -> list[int]:
    """Move an aircraft ahead of the one that closed it in, or of all; then likewise whoever fails in its place."""
    chain: list[int] = []
    while len(chain) < _LONGEST_CHAIN and chain.count(i) < 2:
        flight, turn = planner.flights[i], planner.first_turn
        if not to_front and flight["closed_in"] == CONFLICT:
            turn = max(_turn_of(planner, flight["closed_in_by"]), turn)
        if turn >= _turn_of(planner, i):
            break
        _move(planner, i, turn)
        chain.append(i)
        unsolved = [other for other in planner.failed() if other not in failures or other in chain]
        if not unsolved:
            break
        i = unsolved[0]
    return chain


def improve_order(planner: Planner) -> None:
    """Let a rerouted aircraft and one that it gives way to change roles, and keep each move that costs no more."""
    chance, flights, free = random.Random(planner.settings.seed), planner.flights, planner.first_turn
    best, least = planner.snapshot(), planner.run()[1]
    for _ in range(planner.settings.order_moves):
        payers = np.flatnonzero(flights["status"] != KEPT)
        if not len(payers):
            return
        costs = np.where(flights["status"][payers] == NO_ROUTE, math.inf, flights["cost"][payers])
        i = chance.choices(payers.tolist(), np.sqrt(np.clip(costs, 0.1, 1_000)).tolist())[0]
        rivals = [_turn_of(planner, other) for other in flights[i]["in_the_way"].tolist() if other != NOBODY]
        rivals, kind = [rival for rival in rivals if rival >= free], chance.random()
        if rivals and kind < 0.35:
            cost = _move(planner, i, chance.choice(rivals), least)
        elif rivals and kind < 0.6:
            cost = _move(planner, int(planner.order[chance.choice(rivals)]), _turn_of(planner, i), least)
        else:
            near = [turn for turn in _turns_near(planner, i) if turn >= free]
            cost = _move(planner, i, chance.choice(near or [_turn_of(planner, i)]), least)
        if cost <= least:
            best, least = planner.snapshot(), cost
        else:
            planner.restore(best)


def _turns_near(planner: Planner, i: int) -> list[int]:
    return sorted(planner.flights["turn"][planner.near(i)].tolist())


def _turn_of(planner: Planner, i: int) -> int:
    return int(planner.flights[i]["turn"])


def _move(planner: Planner, i: int, turn: int, least: float = math.inf) -> float:
    """Give an aircraft another turn, and plan again whoever that touches. Past `least`, the cost is infinite."""
    order, old_turn = planner.order.copy(), _turn_of(planner, i)
    first, last = min(turn, old_turn), max(turn, old_turn) + 1
    order[first:last] = np.roll(order[first:last], 1 if turn < old_turn else -1)
    planner.set_order(order)
    passed = set(range(first, last)).intersection(_turns_near(planner, i))
    planner.flights["is_current"][[i, *order[list(passed)]]] = False
    # A shortcut on a filed route costs less than nothing, and may yet come.
    reached, cost = planner.run(budget=least - float(np.minimum(planner.flights["cost"], 0).sum()) + 1e-6)
    planner.on_move()
    return cost if reached == len(order) else math.inf
