"""Why not this route? The first rule that it breaks, or that it costs more, or where the search lost it."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from sspp.debugging import narration
from sspp.debugging.replay import NEVER, Node, Replay
from sspp.geometry.projection import Place
from sspp.model.arrays import Records
from sspp.space.reasons import SAFE

_SAME_COST, _SAME_PLACE_NMI = 1e-6, 1e-6
_TIED = "It keeps every rule and costs the same; the route found first stays."


class Verdict(NamedTuple):
    kind: Literal["refused", "found", "dearer", "tied", "unsearched", "off the grid", "lost", "unfinished"]
    words: str
    legs: Records
    """Each leg, as the search's own rules judge it."""
    step: int | None = None
    """At which the search lost it."""
    rival: int | None = None
    """The node that the search kept in its place."""


def judge_route(replay: Replay, via: Sequence[Place]) -> Verdict:
    """For the route from the start through `via` to the goal."""
    probe, outcome = replay.probe, replay.trace.outcome
    legs = probe.judge(via)
    found = replay.result()
    if found is not None and len(found) == len(via) and all(map(_is_at, found, via)):
        return Verdict("found", "This is the route that the search ends in.", legs)
    if len(refused := np.flatnonzero(legs["reason"] != SAFE)):
        which = f"Leg {refused[0] + 1} of {len(legs)}" if via else "The direct leg"
        return Verdict("refused", f"{which} is refused ({probe.describe(legs[refused[0]])}).", legs)
    if found is not None:
        best = outcome.cost if replay.goal is None else replay.node(replay.goal).cost
        extra = probe.cost(via) - best
        if extra > _SAME_COST:
            more = (
                f"{extra:.4f}" if probe.settings.separation_weight else f"{extra:.1f} s" if extra > 0.05 else "a hair"
            )
            return Verdict("dearer", f"It keeps every rule, but costs {more} more than the search's route.", legs)
        if extra > -_SAME_COST:
            return Verdict("tied", _TIED, legs)
    if not replay.is_searched:
        why = "the route that it has is clear, so that is kept" if outcome.trajectory else "no search was run"
        return Verdict("unsearched", f"It keeps every rule, but {why}.", legs)
    return _follow(replay, via, legs)


def _is_at(a: Place, b: Place) -> bool:
    return math.hypot(a.x - b.x, a.y - b.y) < _SAME_PLACE_NMI


def _follow(replay: Replay, via: Sequence[Place], legs: Records) -> Verdict:
    """Go down the tree along the route, as far as the tree holds it."""
    grid, cells = replay.probe.grid, []
    for number, waypoint in enumerate(via, 1):
        cell = grid.cell_at(waypoint.x, waypoint.y)
        if cell is None or math.hypot(grid.x[cell] - waypoint.x, grid.y[cell] - waypoint.y) > _SAME_PLACE_NMI:
            words = f"It keeps every rule, but waypoint {number} is no cell's centre, so the search cannot find it."
            return Verdict("off the grid", words, legs)
        cells.append(cell)
    node = replay.node(0)
    for done, point in enumerate([*cells, replay.exit_point], 1):
        if not replay.expands(node.closed):
            break
        there = replay.nodes_at(point)
        if len(own := there[replay.parent[there] == node.number]):
            node = replay.node(own[0])
            if node.replaced != NEVER:
                rival = replay.node(there[replay.trace.nodes["replaces"][there] == node.number][0])
                return _lost(replay, via[done:], legs, node.replaced, rival)
            continue
        if replay.probe.settings.search == "edge" and point != replay.exit_point:
            there = there[replay.point[replay.parent[there]] == node.point]
        if replay.is_exact or not len(earlier := there[replay.born[there] < node.closed]):
            break
        return _lost(replay, via[done:], legs, node.closed, replay.node(earlier[-1]))
    if replay.goal is not None and node.cost >= replay.node(replay.goal).cost - _SAME_COST:
        return Verdict("tied", _TIED, legs)  # it only seemed cheaper, by the rounding of lengths on the Earth
    if replay.probe.side and not replay.gave_up:
        return Verdict("unsearched", f"It keeps every rule, but this search stays to the {replay.probe.side}.", legs)
    words = f"It keeps every rule, and the search followed it as far as {narration.place(replay, node.point)}"
    return Verdict("unfinished", f"{words}, but had no effort to spare for the rest.", legs, replay.last, node.number)


def _lost(replay: Replay, rest: Sequence[Place], legs: Records, step: int, rival: Node) -> Verdict:
    where, is_by_edge = narration.place(replay, rival.point), replay.probe.settings.search == "edge"
    how = f"from {narration.origin(replay, rival)}"
    if rival.born == step:
        deed = f"it found a cheaper way into {where}, {how}"
    elif rival.closed < step:
        deed = f"it had closed {where} at step {rival.closed:,}, coming {how} at no more cost"
    else:
        deed = f"it already had a way into {where}, {how}, at no more cost"
    rule = "along each edge" if is_by_edge else "into each cell"
    words = f"It keeps every rule, but the search lost it at step {step:,}: {deed}, and it keeps one way {rule}."
    before = replay.waypoints(rival.number)
    onward = replay.probe.judge([*before, *rest])[len(before) :]
    if len(refused := np.flatnonzero(onward["reason"] != SAFE)):
        which = "the next leg" if refused[0] == 0 else f"leg {len(legs) - len(onward) + refused[0] + 1}"
        words += f" From that way in, {which} is refused ({replay.probe.describe(onward[refused[0]])})."
    return Verdict("lost", words, legs, step, rival.number)
