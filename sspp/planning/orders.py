"""Other orders than arrival order: to mend its failures, and to cut its delay."""

import random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sspp.model.arrays import Floats, Ints, Records
from sspp.planning.planner import Attempt, Planner
from sspp.search.corridors import outdate_passed
from sspp.search.in_order import FAILURE_COST
from sspp.space.fleet import NO_ROUTE, REROUTED, RESULT, may_meet
from sspp.space.reasons import CONFLICT

_LONGEST_CHAIN = 8
_MOST_REPAIR_MOVES, _MOST_REPAIR_EFFORT, _AIRCRAFT_PER_BUDGET = 400, 300_000_000, 2_000


class Snapshot(NamedTuple):
    order: Ints
    results: Records
    found: Floats
    attempts: dict[int, Attempt]

    @classmethod
    def of(cls, planner: Planner) -> "Snapshot":
        fleet = planner.fleet
        results = _as_bytes(fleet.results).copy().view(RESULT)
        return cls(planner.order.copy(), results, fleet.found.copy(), planner.attempts.copy())

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(self.results["status"] == NO_ROUTE))

    def restore(self, planner: Planner) -> None:
        for i in planner.attempts.keys() | self.attempts.keys():
            planner.change(i, self.attempts.get(i, Attempt()))
        planner.order[:], planner.fleet.found[:] = self.order, self.found
        _as_bytes(planner.fleet.results)[:] = _as_bytes(self.results)
        planner.attempts = self.attempts.copy()


def _as_bytes(results: Records) -> NDArray[np.uint8]:
    """numpy copies records field by field, which is many times slower."""
    return results.view(np.uint8)


def failed(planner: Planner) -> list[int]:
    """In the order of planning."""
    return list(planner.order[planner.fleet.results["status"][planner.order] == NO_ROUTE].tolist())


def repair_order(planner: Planner) -> set[int]:
    """Move each failed aircraft forward, if that leaves fewer failed. Returns those that were moved."""
    moved: set[int] = set()
    budgets = max(planner.turns / _AIRCRAFT_PER_BUDGET, 1)
    moves_left, most_effort = budgets * _MOST_REPAIR_MOVES, planner.effort + budgets * _MOST_REPAIR_EFFORT
    for i in failed(planner):
        if moves_left <= 0 or planner.effort > most_effort:
            break
        if planner.fleet.results[i]["status"] != NO_ROUTE or _starts_with_its_rival(planner, i):
            continue
        before, failures = Snapshot.of(planner), set(failed(planner))
        for to_front in (False, True):
            chain = _push_forward(planner, i, failures, to_front)
            moves_left -= len(chain)
            if len(failed(planner)) < len(failures):
                moved.update(chain)
                break
            before.restore(planner)
    return moved


def move_to_front(planner: Planner, i: int) -> bool:
    """False if that cannot help it."""
    if _turn_of(planner, i) == planner.first_turn or _starts_with_its_rival(planner, i):
        return False
    _move(planner, i, planner.first_turn)
    return bool(planner.fleet.results[i]["status"] != NO_ROUTE)


def _starts_with_its_rival(planner: Planner, i: int) -> bool:
    """A pair that starts too close at the same moment is so in any order."""
    results = planner.fleet.results
    return bool((near := results[i]["starts_near"]) >= 0 and results[near]["start_s"] == results[i]["start_s"])


def _push_forward(planner: Planner, i: int, failures: set[int], to_front: bool) -> list[int]:
    """Move an aircraft ahead of the one that closed it in, or of all; then likewise whoever fails in its place."""
    chain: list[int] = []
    while len(chain) < _LONGEST_CHAIN and chain.count(i) < 2:
        result, turn = planner.fleet.results[i], planner.first_turn
        if not to_front and result["closed_in"] == CONFLICT:
            turn = max(_turn_of(planner, result["closed_in_by"]), turn)
        if turn >= _turn_of(planner, i):
            break
        _move(planner, i, turn)
        chain.append(i)
        unsolved = [other for other in failed(planner) if other not in failures or other in chain]
        if not unsolved:
            break
        i = unsolved[0]
    return chain


def improve_order(planner: Planner) -> None:
    """Let a rerouted aircraft and one that it gives way to change roles, and keep each move that costs no more."""
    chance, results = random.Random(int(planner.settings.seed)), planner.fleet.results
    best, least = Snapshot.of(planner), float(results["cost"].sum())
    for _ in range(planner.settings.order_moves):
        payers = np.flatnonzero(results["status"] >= REROUTED)
        if not len(payers):
            return
        weights = np.sqrt(np.clip(results["cost"][payers], 0.1, 1_000))
        i = chance.choices(payers.tolist(), weights.tolist())[0]
        turn, free = _turn_of(planner, i), planner.first_turn
        rivals = [_turn_of(planner, other) for other in results[i]["in_the_way"].tolist() if other >= 0]
        rivals = [rival for rival in rivals if rival >= free]
        kind = chance.random()
        if rivals and kind < 0.35:
            finished = _move(planner, i, chance.choice(rivals), least)
        elif rivals and kind < 0.6:
            finished = _move(planner, int(planner.order[chance.choice(rivals)]), turn, least)
        else:
            near = np.flatnonzero(may_meet(results[i], results[planner.order[free:]])) + free
            finished = _move(planner, i, chance.choice(near.tolist() or [turn]), least)
        if finished and (cost := float(results["cost"].sum())) <= least:
            best, least = Snapshot.of(planner), cost
        else:
            best.restore(planner)


def _turn_of(planner: Planner, i: int) -> int:
    return int((planner.order == i).argmax())


def _move(planner: Planner, i: int, turn: int, least: float = 1e6 * FAILURE_COST) -> bool:
    """Give an aircraft another turn, and plan again whoever that touches. False if it surely costs over `least`."""
    order, results, old_turn = planner.order, planner.fleet.results, _turn_of(planner, i)
    first, last = min(turn, old_turn), max(turn, old_turn) + 1
    order[first:last] = np.roll(order[first:last], 1 if turn < old_turn else -1)
    outdate_passed(planner.store, i, first, last)
    # A shortcut on a filed route costs less than nothing, and may yet come.
    budget = least - float(np.minimum(results["cost"], 0).sum()) + 1e-6
    finished = planner.run(planner.first_turn, len(order), budget=budget) == len(order)
    planner.on_move()
    return finished
