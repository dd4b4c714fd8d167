"""Was this the best route? The exact search says, and the search's own tree says where it lost a better one."""

from typing import Literal, NamedTuple

from sspp.debugging import narration
from sspp.debugging.comparison import varied
from sspp.debugging.replay import Replay
from sspp.debugging.verdict import Verdict, judge_route
from sspp.model import Point

_SAME_DELAY_S, _SAME_WEIGHTED_COST = 1e-3, 1e-6


class Optimum(NamedTuple):
    kind: Literal["best", "beaten", "none", "unproved", "unsearched"]
    words: str
    exact: Replay | None = None
    via: tuple[Point, ...] = ()
    """The better route's waypoints."""
    verdict: Verdict | None = None
    """What this search made of that route."""


def best_route(replay: Replay) -> Optimum:
    """For the same detour. The exact search has the exact detector, so what a cautious one refused counts too."""
    probe, outcome = replay.probe, replay.trace.outcome
    if not replay.is_searched:
        why = "the route that it has is clear, and is kept" if outcome.trajectory else outcome.reason
        return Optimum("unsearched", f"No search was run: {why}.")
    exact = replay
    if not (replay.is_exact and probe.settings.detector == "distance" and probe.side is None):
        other = varied(probe, search="exact", detector="distance", side=None)
        other.is_bare = probe.is_bare
        exact = Replay(other.trace(span=probe.span))
    if gain := _gain(replay, exact):
        via = tuple(exact.result() or ())
        words = f"No: the exact search finds {narration.detour(exact)}, {gain}."
        return Optimum("beaten", words, exact, via, judge_route(replay, via))
    if exact.gave_up:
        nodes = narration.counted(len(exact.born), "node")
        return Optimum("unproved", f"Unproved: the exact search found nothing better in {nodes}, and gave up.", exact)
    grid = f"on this {probe.settings.cell_nmi:g} nmi grid"
    route = "route" if narration.is_whole(probe) else f"detour that {narration.span(probe)}"
    if replay.goal is None and outcome.trajectory is None:
        return Optimum("none", f"There is none: the exact search proves that {grid} there is no {route}.", exact)
    return Optimum("best", f"Yes: the exact search proves that {grid} there is no better {route}.", exact)


def _gain(replay: Replay, exact: Replay) -> str | None:
    """In words, if the exact search does better."""
    if not exact.is_searched:  # a cautious detector refused a route that is clear
        return "as the route that it has is clear" if exact.trace.outcome.trajectory else None
    if exact.goal is None:
        return None
    if replay.goal is None:
        return "where this search found none"
    own, best = replay.node(replay.goal), exact.node(exact.goal)
    if replay.probe.settings.separation_weight:
        is_better = best.cost < own.cost - _SAME_WEIGHTED_COST
        return f"which costs {own.cost - best.cost:.4f} less" if is_better else None
    saved_s = own.delay_s - best.delay_s
    return None if saved_s < _SAME_DELAY_S else f"which saves {f'{saved_s:.1f} s' if saved_s > 0.05 else 'under 0.1 s'}"
