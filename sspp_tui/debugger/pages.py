"""The pages of the side panel: the open list, the breakpoints, and the answers to the three questions."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import Any

from sspp.debugging import narration
from sspp.debugging.breakpoints import Breakpoint
from sspp.debugging.history import Kind
from sspp.debugging.replay import NEVER, Node
from sspp.space.reasons import SAFE
from sspp_tui import text
from sspp_tui.debugger.comparing import comparison_sheet
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import DebugSession, Page
from sspp_tui.debugger.sheet import Row, Sheet, hanging
from sspp_tui.drawing.canvas import Line, Span, wrapped
from sspp_tui.drawing.palette import Ink
from sspp_tui.state.lane import Lane

_ROOMY = 42
_MOST_WALLS = 8
_EVENTS: dict[Kind, tuple[str, Ink]] = {
    "closed": ("•", Ink.TREE),
    "reached": ("◇", Ink.GOOD),
    "rewired": ("↷", Ink.CULPRIT),
    "no gain": ("·", Ink.DIM),
    "refused": ("×", Ink.DIM),
}


def sheet_of(session: DebugSession, width: int = _ROOMY) -> Sheet:
    assert session.search is not None
    return _PAGES[session.page](session, session.search, width)


def chosen_row(session: DebugSession) -> Row | None:
    if session.row is None or session.search is None:
        return None
    sheet = sheet_of(session)
    return sheet.row(min(session.row, sheet.length - 1)) if sheet.length else None


def _waiting(title: str, lane: Lane[Any], doing: str, width: int) -> Sheet:
    share = "" if lane.share is None else f" {lane.share:.0%}"
    return Sheet(title, wrapped(lane.error or f"{doing}…{share}", width, Ink.BAD if lane.error else Ink.DIM))


def _open_list(session: DebugSession, search: Search, width: int) -> Sheet:
    assert session.moment is not None
    replay, waiting, digits = search.replay, session.moment.open, int(width >= _ROOMY)
    is_weighted = search.probe.settings.separation_weight > 0
    columns: dict[str, Callable[[Node], str]] = {
        "cell": lambda node: narration.label(replay, node.point),
        "g": lambda node: f"{node.g_s:.0f}",
        "h": lambda node: f"{node.h_s:.0f}",
        "f": lambda node: f"{node.f_s:.{digits * (not is_weighted)}f}",
        "delay": lambda node: f"{node.delay_s:+.{int(digits or not is_weighted)}f}",
        **({"cost": lambda node: f"{node.cost:.3f}"} if is_weighted else {}),
        "depth" if digits and not is_weighted else "d": lambda node: str(node.depth),
        "parent" if digits or not is_weighted else "from": lambda node: f"#{node.born}",
    }
    last = replay.node(waiting[-1]) if len(waiting) else session.moment.node
    grid, latest_s = search.probe.grid, replay.node(0).f_s + search.probe.scenario.rules.max_delay_s
    widest = last._replace(g_s=latest_s, f_s=2 * latest_s, born=replay.last), last._replace(f_s=latest_s)
    widths = [max(len(name), len(value(widest[name == "f"]))) for name, value in columns.items()]
    widths[0], widths[2] = max(len(f"{grid.columns - 1},{grid.rows - 1}"), 4), widths[1]
    gap = " " * (1 + (sum(widths) + 2 * len(widths) - 2 <= width))

    def line(cells: list[str], ink: Ink) -> Line:
        return [Span(gap.join([cells[0].ljust(widths[0]), *map(str.rjust, cells[1:], widths[1:])]), ink)]

    def row(index: int) -> Row:
        node = replay.node(waiting[index])
        is_new = node.born == session.step
        ink = Ink.TEXT if not is_new else Ink.GOOD if node.replaces < 0 else Ink.CULPRIT
        lines, leaves = [line([value(node) for value in columns.values()], ink)], min(node.closed, node.replaced)
        if leaves == NEVER:
            return Row(lines, node.number, partial(session.say, "This node is still open at the end."), "its fate")
        return Row(
            lines, node.number, partial(session.jump, leaves), "go to its " + ("turn", "rewire")[node.closed == NEVER]
        )

    if not replay.is_searched or not len(waiting):
        return Sheet("Open list", [[Span("empty" if replay.is_searched else "none: no search is shown", Ink.DIM)]])
    return Sheet(f"Open list: {len(waiting):,}", [line(list(columns), Ink.DIM)], len(waiting), row)


def _here(session: DebugSession, search: Search, width: int) -> Sheet:
    title, history = "Why not here?", session.recalling.answer
    if session.cell is None:
        return Sheet(title, wrapped("The cell's centre is outside the sector, so it is no waypoint.", width))
    if history is None:
        return _waiting(title, session.recalling, "Judging every leg to it", width)
    events, digits = history.events, len(str(search.replay.last))

    def row(index: int) -> Row:
        event = events[index]
        mark, ink = _EVENTS[event.kind]
        again = f", {event.times:,}\xa0times to\xa0step\xa0{event.last_step}" * (event.times > 1)
        margin = Span(f"{event.step:>{digits}} {mark} ", ink if event.step <= session.step else Ink.FAINT)
        return Row(
            hanging(margin, event.words + again, width, ink), event.node, partial(session.jump, event.step), "go to it"
        )

    present = bisect_right(events, session.step, key=lambda event: event.step) - 1
    return Sheet(title, wrapped(history.summary, width), len(events), row, max(present, 0))


def _route(session: DebugSession, search: Search, width: int) -> Sheet:
    title, verdict, probe = "Why not this route?", session.judging.answer, search.probe
    if verdict is None:
        return _waiting(title, session.judging, "Judging it", width)
    ink = {"refused": Ink.BAD, "found": Ink.GOOD, "lost": Ink.WARNING}.get(verdict.kind, Ink.TEXT)
    head = wrapped(verdict.words, width, ink)
    if not session.via:
        head += wrapped("To build a route, add waypoints at the cursor.", width, Ink.DIM)
    rows = []
    if verdict.step is not None:
        lines = hanging(Span("» ", Ink.KEY), f"step {verdict.step:,}, where it was lost", width)
        rows.append(Row(lines, verdict.rival, partial(session.jump, verdict.step), "go to it"))
    cells = [probe.grid.cell_at(point.x, point.y) for point in session.via]
    places = [
        point.name or narration.place(search.replay, -1 if cell is None else cell)
        for point, cell in zip(session.via, cells, strict=True)
    ]
    for place, leg in zip([*places, "the exit"], verdict.legs, strict=True):
        mark = Span("✓ ", Ink.GOOD) if leg["reason"] == SAFE else Span("× ", Ink.BAD)
        rows.append(Row(hanging(mark, f"to {place}: {probe.describe(leg)}", width, Ink.DIM)))
    return Sheet.of(title, head, rows)


def _failure(session: DebugSession, search: Search, width: int) -> Sheet:
    title, diagnosis, reason = "Why no route?", session.diagnosing.answer, search.outcome.reason
    if reason is None:
        earlier = " The attempts before it failed." * bool(search.attempt and not search.change)
        return Sheet(title, wrapped(f"This search has one: {narration.result(search.replay)}.{earlier}", width))
    head = wrapped(narration.capitalised(reason) + ".", width, Ink.WARNING)
    if diagnosis is None:
        return Sheet(title, [*head, *_waiting(title, session.diagnosing, "Trying single changes", width).head])
    rows: list[Row] = []
    for heading, is_open in (("Opens a route, the smallest first", True), ("Tried in vain", False)):
        for number, one in enumerate(one for one in diagnosis.openings if one.is_open == is_open):
            words = f"{one.change}: {narration.delay(one.outcome.delay_s).replace(' ', chr(0xA0))}"
            words = words if is_open else one.change + " (out of effort)" * one.outcome.out_of_effort
            mark, ink = (Span("✓ ", Ink.GOOD), Ink.TEXT) if is_open else (Span("× ", Ink.DIM), Ink.DIM)
            act = partial(session.compare_with, one.probe, one.change)
            rows.append(Row(hanging(mark, words, width, ink), None, act, "compare", heading * (number == 0)))
    sample = f", in {diagnosis.steps_surveyed:,} steps" * (diagnosis.steps_surveyed < search.replay.expansions)
    for heading, counts in (("Legs refused", diagnosis.walls), ("Legs to the exit", diagnosis.exit_refusals)):
        for number, (cause, count) in enumerate(counts[:_MOST_WALLS]):
            margin = Span(f"{count:>{len(f'{counts[0][1]:,}')},} ")
            rows.append(Row(hanging(margin, cause, width, Ink.DIM), heading=(heading + sample) * (number == 0)))
    return Sheet.of(title, head, rows)


def _breakpoints(session: DebugSession, search: Search, width: int) -> Sheet:
    def remove(one: Breakpoint) -> None:
        session.breakpoints.remove(one)
        session.row = min(session.row or 0, len(session.breakpoints) - 1) if session.breakpoints else None

    rows = [
        Row(hanging(Span("■ ", Ink.BAD), one.describe(search.replay), width), None, partial(remove, one), "clear it")
        for one in session.breakpoints
    ]
    head = "Continuing stops at a step where:" if rows else "Continuing runs to the end."
    return Sheet.of(text.count(len(rows), "breakpoint").capitalize(), wrapped(head, width, Ink.DIM), rows)


def _comparison(session: DebugSession, search: Search, width: int) -> Sheet:
    if session.other:
        return comparison_sheet(session, search, session.other, width)
    if session.comparing.is_busy:
        return _waiting("Comparison", session.comparing, "Searching again", width)
    return Sheet("Comparison", wrapped("There is no other search yet.", width, Ink.DIM))


_PAGES: dict[Page, Callable[[DebugSession, Search, int], Sheet]] = {
    "open": _open_list,
    "here": _here,
    "route": _route,
    "failure": _failure,
    "compare": _comparison,
    "breaks": _breakpoints,
}
