"""The pages of the side panel. Here are the breakpoints, the counts, and the answers to the questions."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import Any

from sspp.debugging import REFUSALS, Breakpoint, Kind, Opening, by_reason, narration
from sspp.space import SAFE
from sspp_tui import text
from sspp_tui.debugger.comparing import comparison_sheet
from sspp_tui.debugger.open_list import open_list_sheet
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import DebugSession, Page
from sspp_tui.debugger.sheet import Row, Sheet, hanging, headed
from sspp_tui.drawing.canvas import Line, Span, fitted, wrapped
from sspp_tui.drawing.palette import Ink
from sspp_tui.state.lane import Lane

_ROOMY = 42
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


def _here(session: DebugSession, search: Search, width: int) -> Sheet:
    title, history = "Why not here?", session.history
    if session.cell is None:
        return Sheet(title, wrapped("The cell's centre is outside the sector, so it is no waypoint.", width))
    if history is None:
        return _waiting(title, session.recalling, "Judging every leg to it", width)
    events, digits = history.events, len(str(search.replay.last))

    def row(index: int) -> Row:
        event = events[index]
        mark, ink = _EVENTS[event.kind]
        again = f" ({event.times:,}\xa0times by\xa0#{event.last_step})" * (event.times > 1)
        margin = Span(f"{event.step:>{digits}} {mark} ", ink if event.step <= session.step else Ink.FAINT)
        return Row(
            hanging(margin, session.clock.retold(event.words) + again, width, ink),
            event.node,
            partial(session.jump, event.step),
            "go to it",
        )

    present = bisect_right(events, session.step, key=lambda event: event.step) - 1
    return Sheet(title, wrapped(history.summary, width), len(events), row, max(present, 0))


def _route(session: DebugSession, search: Search, width: int) -> Sheet:
    title, verdict, probe = "Why not this route?", session.verdict, search.probe
    if verdict is None:
        return _waiting(title, session.judging, "Judging it", width)
    ink = {"refused": Ink.BAD, "found": Ink.GOOD}.get(verdict.kind, Ink.TEXT)
    head = wrapped(session.clock.retold(verdict.words), width, ink)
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
    for place, leg in zip([*places, narration.goal(probe)], verdict.legs, strict=True):
        mark = Span("✓ ", Ink.GOOD) if leg["reason"] == SAFE else Span("× ", Ink.BAD)
        rows.append(Row(hanging(mark, f"to {place}: {session.clock.retold(probe.describe(leg))}", width, Ink.DIM)))
    return Sheet.of(title, head, rows)


def _best(session: DebugSession, _search: Search, width: int) -> Sheet:
    title, best = "Was this the best route?", session.best
    if best is None:
        return _waiting(title, session.optimising, "Running the exact search", width)
    optimum, verdict, mark = best.optimum, best.optimum.verdict, Span("» ", Ink.KEY)
    ink = {"best": Ink.GOOD, "beaten": Ink.WARNING}.get(optimum.kind, Ink.TEXT)
    head = wrapped(session.clock.retold(optimum.words), width, ink)
    rows = []
    if verdict:
        head += wrapped(session.clock.retold(verdict.words), width)
    if verdict and verdict.step is not None:
        lines = hanging(mark, f"step {verdict.step:,}, where it was lost", width)
        rows.append(Row(lines, verdict.rival, partial(session.jump, verdict.step), "go to it"))
    if best.exact:
        steps = narration.counted(best.exact.replay.last + 1, "step")
        rows.append(Row(hanging(mark, f"the exact search: {steps}", width), None, session.swap, "step through it"))
    return Sheet.of(title, head, rows)


def _counts(session: DebugSession, search: Search, width: int) -> Sheet:
    assert session.moment is not None
    moment, totals, sight = session.moment, search.tally.known(session.step), session.sight
    is_expanded = search.replay.expands(moment.step)
    now = by_reason(sight.legs) if sight else None

    def line(name: str, count: int | None, total: int | None) -> Line:
        cells = ("…" if one is None else f"{one:,}" if one < 10**7 else f"{one // 10**6:,} M" for one in (count, total))
        return [Span(fitted(name, width - 16), Ink.DIM), Span(f"{next(cells):>6}{next(cells):>10}")]

    lines: list[Line] = [
        [Span(f"{'step':>{width - 10}}{'so far':>10}", Ink.DIM)],
        line("expanded", int(is_expanded), moment.expanded_so_far),
        line("generated", len(moment.reached) + len(moment.rewired), moment.generated_so_far),
        line("rewired", len(moment.rewired), moment.rewired_so_far),
        [Span("Legs refused", Ink.STRONG)],
    ]
    for reason in REFUSALS:
        count, total = (None if counts is None else int(counts[reason]) for counts in (now, totals))
        lines.append(line(reason.label, count if is_expanded else 0, total))
    return Sheet("Counts", lines)


def _failure(session: DebugSession, search: Search, width: int) -> Sheet:
    title, diagnosis, reason = "Why no route?", session.diagnosis, search.outcome.reason
    if reason is None:
        earlier = " The attempts before it failed." * bool(search.attempt and not search.change)
        return Sheet(title, wrapped(f"This search has one: {narration.result(search.replay)}.{earlier}", width))
    head = wrapped(narration.capitalised(session.clock.retold(reason)) + ".", width, Ink.WARNING)
    if diagnosis is None:
        return Sheet(title, [*head, *_waiting(title, session.diagnosing, "Trying single changes", width).head])

    def trial(one: Opening) -> Row:
        if one.is_open:
            gives = narration.delay(one.outcome.delay_s).replace(" ", "\xa0")
            lines = hanging(Span("✓ ", Ink.GOOD), f"{one.change}: {gives}", width)
        else:
            words = one.change + " (out of effort)" * one.outcome.out_of_effort
            lines = hanging(Span("× ", Ink.DIM), words, width, Ink.DIM)
        return Row(lines, None, partial(session.compare_with, one.probe, one.change), "compare")

    def tally(counts: list[tuple[str, int]]) -> list[Row]:
        digits = max((len(f"{count:,}") for _, count in counts), default=0)
        return [Row(hanging(Span(f"{count:>{digits},} "), cause, width, Ink.DIM)) for cause, count in counts]

    sample = f", in {diagnosis.steps_surveyed:,} steps" * diagnosis.is_sampled
    rows = [
        *headed("Opens a route, the smallest first", [trial(one) for one in diagnosis.openings if one.is_open]),
        *headed("Tried in vain", [trial(one) for one in diagnosis.openings if not one.is_open]),
        *headed(f"Legs refused{sample}", tally(diagnosis.walls)),
        *headed(f"Legs to {diagnosis.goal}{sample}", tally(diagnosis.exit_refusals)),
    ]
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
    "open": open_list_sheet,
    "here": _here,
    "route": _route,
    "failure": _failure,
    "compare": _comparison,
    "breaks": _breakpoints,
    "best": _best,
    "counts": _counts,
}
