"""The page of the open list: a table that gives up decimals before it gives up a column."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sspp.debugging import NEVER, Node, narration
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import DebugSession
from sspp_tui.debugger.sheet import Row, Sheet
from sspp_tui.drawing.canvas import Line, Span
from sspp_tui.drawing.palette import Ink


class _Column(NamedTuple):
    name: str
    value: Callable[[Node], str]
    width: int


def open_list_sheet(session: DebugSession, search: Search, width: int) -> Sheet:
    assert session.moment is not None
    replay, waiting = search.replay, session.moment.open
    if not replay.is_searched or not len(waiting):
        return Sheet("Open list", [[Span("empty" if replay.is_searched else "none: no search is shown", Ink.DIM)]])
    for thrift in range(6):
        columns = _columns(search, thrift)
        if (spare := width - sum(column.width + 1 for column in columns) + 1) >= 0:
            break
    gap = " " * (1 + (spare >= len(columns)))

    def line(value: Callable[[_Column], str], ink: Ink) -> Line:
        first, *rest = columns
        return [Span(gap.join([value(first).ljust(first.width), *(value(one).rjust(one.width) for one in rest)]), ink)]

    def row(index: int) -> Row:
        node = replay.node(waiting[index])
        ink = Ink.TEXT if node.born < session.step else Ink.GOOD if node.replaces < 0 else Ink.CULPRIT
        lines, leaves = [line(lambda column: column.value(node), ink)], min(node.closed, node.replaced)
        if leaves == NEVER:
            return Row(lines, node.number)
        verb = f"go to #{leaves}, where it is {'rewired' if node.closed == NEVER else 'closed'}"
        return Row(lines, node.number, partial(session.jump, leaves), verb)

    head = [line(lambda column: column.name, Ink.DIM)]
    return Sheet(f"Open list: {len(waiting):,}", head, len(waiting), row, is_prose=False)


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
    cell = _Column("cell", lambda node: narration.label(replay, node.point), max(len(f"{grid.columns},{grid.rows}"), 4))
    return [cell] + [
        _Column(name, value, max(len(name), *(len(value(node)) for node in widest)))
        for name, value in values.items()
        if name not in left_out
    ]
