"""Why not here? All that a search did with one cell."""

from typing import Literal, NamedTuple

import numpy as np

from sspp.debugging import narration
from sspp.debugging.refusals import Cause, Progress, quietly, surveys
from sspp.debugging.replay import NEVER, Node, Replay
from sspp.model.arrays import Records
from sspp.space.reasons import CONFLICT, IN_ZONE, NO_FLY, SAFE
from sspp.space.survey import LEG

Kind = Literal["closed", "reached", "rewired", "no gain", "refused"]
_WITHIN_A_STEP: tuple[Kind, ...] = ("closed", "reached", "rewired", "no gain", "refused")


class Event(NamedTuple):
    """Steps with one verdict make one event, of `times` steps from `step` on. In a vertex search, a change ends it."""

    step: int
    kind: Kind
    words: str
    node: int
    """In the cell; or for a leg that changed nothing, the node that it came from."""
    last_step: int
    times: int = 1


class History(NamedTuple):
    summary: str
    events: list[Event]


def history_of(replay: Replay, point: int, progress: Progress = quietly) -> History:
    """For a cell, or for `replay.exit_point`. In the edge search, each edge into the cell is a node of its own."""
    name = narration.capitalised(narration.place(replay, point))
    if (first := replay.probe.survey([replay.probe.stance()], [point])[0, 0])["reason"] == IN_ZONE:
        return History(f"{name} is {replay.probe.describe(first)}, so it cannot be a waypoint.", [])
    if not replay.is_searched:
        return History(f"{name} was never tried: the trace holds no search.", [])
    batches = [legs[:, 0] for _, legs in surveys(replay, replay.expanding, progress, [point])]
    legs = np.concatenate([np.empty(0, LEG), *batches])
    nodes = [replay.node(number) for number in replay.nodes_at(point).tolist()]
    changes = [event for node in nodes for event in _changes(replay, node)]
    events = changes + _verdicts(replay, point, legs, changes)
    events.sort(key=lambda event: (event.step, _WITHIN_A_STEP.index(event.kind)))
    return History(f"{name} {_fate(replay, nodes, legs)}.", events)


def _changes(replay: Replay, node: Node) -> list[Event]:
    how = f"from {narration.origin(replay, node)}, {narration.price(replay, node)}"
    kind: Kind = "reached" if node.replaces < 0 else "rewired"
    events = [Event(node.born, kind, f"{kind} {how}", node.number, node.born)]
    if node.closed != NEVER:
        events.append(Event(node.closed, "closed", f"closed {how}", node.number, node.closed))
    return events


def _verdicts(replay: Replay, point: int, legs: Records, changes: list[Event]) -> list[Event]:
    """The legs that changed nothing. A cell's leg to itself is left out."""
    is_idle = ~np.isin(replay.expanding, [event.step for event in changes])
    steps, legs = replay.expanding[is_idle], legs[is_idle]
    is_by_edge = replay.probe.settings.search != "vertex"  # its many nodes would be lost among the refusals
    spans = np.searchsorted([] if is_by_edge else sorted(event.step for event in changes), steps)
    keys = np.column_stack([spans, legs["reason"], legs["culprit"]])
    _, firsts, counts = np.unique(keys, axis=0, return_index=True, return_counts=True)
    _, from_the_end = np.unique(keys[::-1], axis=0, return_index=True)
    events = []
    for leg, step, last, times in zip(
        legs[firsts], steps[firsts].tolist(), steps[::-1][from_the_end].tolist(), counts.tolist(), strict=True
    ):
        node = int(replay.trace.closed[step])
        if leg["reason"] == SAFE:
            events.append(Event(step, "no gain", f"safe, but {narration.no_gain(replay)}", node, last, times))
        else:
            why = replay.probe.describe(leg) if times == 1 else narration.cause(replay.probe, _cause_of(leg))
            events.append(Event(step, "refused", why, node, last, times))
    return events


def _cause_of(leg: np.void) -> Cause:
    return Cause(int(leg["reason"]), int(leg["culprit"]))


def _fate(replay: Replay, nodes: list[Node], legs: Records) -> str:
    closed = sorted((node for node in nodes if node.closed != NEVER), key=lambda node: node.closed)
    route = () if replay.goal is None else replay.path(replay.goal)
    if used := [node for node in closed if node.number in route]:
        return f"is on the route: it was closed at step {used[0].closed:,}"
    if len(closed) > 1:
        way = "way" if replay.is_exact else "edge"
        return f"was closed {len(closed):,} times, by a different {way} each time, first at step {closed[0].closed:,}"
    if closed:
        end = "the route went another way" if route else "no route came of it"
        return f"was closed at step {closed[0].closed:,}, from {narration.origin(replay, closed[0])}, but {end}"
    if nodes:
        best = narration.price(replay, min(nodes, key=lambda node: node.cost))
        if all(replay.leaves_at[node.number] != NEVER for node in nodes):
            return f"was reached at step {nodes[0].born:,}, but could not beat the bound ({best})"
        end = f"{narration.goal(replay.probe)} was closed" if route and not replay.gave_up else "the effort ran out"
        return f"was reached at step {nodes[0].born:,}, but was still open ({best}) when {end}"
    if not len(legs) or (legs["reason"] == SAFE).any():
        is_bounded = replay.is_exact or replay.trace.is_pruned
        why = "no route through it could be the best" if is_bounded else "the search had no effort to spare for it"
        return f"was never reached: {why}"
    # A leg is judged against the limits first, so the last reason in their order is the nearest miss.
    nearest = legs[legs["reason"] == legs["reason"].max()]
    blamed = nearest["reason"][0] in (CONFLICT, NO_FLY)
    cause = Cause(int(nearest["reason"][0]), int(np.bincount(nearest["culprit"]).argmax()) if blamed else -1)
    return f"was never reached: every leg to it was refused (at best: {narration.cause(replay.probe, cause)})"
