"""The open list: a table that gives up decimals before it gives up a column."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sspp.debugging import NEVER, Node, narration
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import DebugSession
from sspp_tui.debugger.sheet import Row, Sheet
from sspp_tui.drawing.canvas import Line, Span
from sspp_tui.drawing.listing import MOST_ROWS, Column, Listing
from sspp_tui.drawing.palette import Ink

_ROWS_AHEAD = 40
"""A table measures each row that it holds, so it is given more only as the arrows go down it."""


class _Column(NamedTuple):
    name: str
    value: Callable[[Node], str]
    width: int


def open_list_sheet(session: DebugSession, search: Search, _width: int) -> Sheet:
    """What choosing each row does."""
    assert session.moment is not None
    replay, waiting = search.replay, session.moment.open

    def row(index: int) -> Row:
        node = replay.node(waiting[index])
        if (leaves := int(replay.leaves_at[node.number])) == NEVER:
            return Row((), node.number)
        fate = "closed" if leaves == node.closed else "rewired" if leaves == node.replaced else "cut"
        return Row((), node.number, partial(session.jump, leaves), f"go to #{leaves}, where it is {fate}")

    return Sheet("Open list", (), min(len(waiting), MOST_ROWS) * replay.is_searched, row)


def note(session: DebugSession) -> Line:
    if session.search is None or session.moment is None or not (count := len(session.moment.open)):
        return []
    order = "deepest first" if session.search.replay.is_exact else "cheapest first"
    return [Span(f"the first {MOST_ROWS:,} of {count:,}" if count > MOST_ROWS else f"{count:,}, {order}", Ink.DIM)]


def listing(session: DebugSession, width: int) -> Listing:
    search, moment = session.search, session.moment
    if search is None or moment is None or not search.replay.is_searched:
        return Listing.of((), (), empty="No search was run, so there is none.")
    for thrift in range(6):
        columns = _columns(search, thrift)
        if (spare := width - sum(column.width + 1 for column in columns)) >= 0:
            break

    def row(index: int) -> Line:
        node = search.replay.node(moment.open[index])
        is_rewire = node.replaces >= 0 and not search.replay.is_exact
        ink = Ink.TEXT if node.born < moment.step else Ink.CULPRIT if is_rewire else Ink.GOOD
        return [Span(column.value(node), ink) for column in columns]

    gap = 1 + (spare >= len(columns))
    sized = [Column(one.name, one.width + (gap if k else 1), is_number=k > 0) for k, one in enumerate(columns)]
    return Listing(sized, min(len(moment.open), (session.row or 0) + _ROWS_AHEAD), row, session.row, "It is empty.")


def _columns(search: Search, thrift: int) -> list[_Column]:
    """Each is as wide as the worst node could make it, so that none moves from step to step."""
    replay, rules, grid = search.replay, search.probe.scenario.rules, search.probe.grid
    values: dict[str, Callable[[Node], str]] = {
        "g": lambda node: f"{node.g_s:.0f}",
        "h": lambda node: f"{node.h_s:.0f}",
        "f": lambda node: f"{node.f_s:.{int(thrift < 2)}f}",
        "delay": lambda node: f"{node.delay_s:+.{int(thrift < 4)}f}",
        "cost": lambda node: f"{node.cost:.3f}",
        "depth" if thrift < 1 else "d": lambda node: str(node.depth),
        "parent" if thrift < 3 else "from": lambda node: f"#{node.born}",
    }
    left_out = ["cost"] * (not search.probe.settings.separation_weight) + ["h"] * (thrift >= 5)
    latest_s = rules.max_delay_s - replay.direct_delay_s
    worst = replay.node(0)._replace(f_s=latest_s, delay_s=rules.max_delay_s, depth=rules.max_waypoints + 1)
    widest = (worst, worst._replace(g_s=latest_s, born=replay.last))
    cell = _Column(
        "cell",
        lambda node: narration.label(replay, node.point),
        max(len(f"{grid.columns},{grid.rows}"), len(narration.label(replay, len(grid)))),
    )
    return [cell] + [
        _Column(name, value, max(len(name), *(len(value(node)) for node in widest)))
        for name, value in values.items()
        if name not in left_out
    ]
