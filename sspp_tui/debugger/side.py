"""The side panel: the step's node, the counters, the cell under the cursor, and a page."""

from collections.abc import Iterator

from sspp.debugging import REFUSALS, Moment, by_reason, narration
from sspp.space import CONFLICT, FAR_NMI, SAFE, Reason
from sspp_tui import text
from sspp_tui.debugger import pages
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import DebugSession
from sspp_tui.debugger.sheet import Row, Sheet
from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, wrapped
from sspp_tui.drawing.palette import Ink, Paper

_LEFT, _TALL = 2, 28
_BRIEFLY = {
    Reason.TOO_MANY_WAYPOINTS: "too\xa0deep",
    Reason.TOO_NEAR: "near",
    Reason.TOO_SHARP: "sharp",
    Reason.TOO_LATE: "late",
    Reason.NO_FLY: "no-fly",
    Reason.OUT_OF_SECTOR: "outside",
    Reason.CONFLICT: "conflict",
}


def draw_side(canvas: Canvas, session: DebugSession) -> dict[int, int]:
    """Returns the row of the list that each of its lines belongs to, for the mouse."""
    for row in range(canvas.rows):
        canvas.put(0, row, "│", Ink.FAINT)
    search, moment, width, is_tall = session.search, session.moment, canvas.columns - _LEFT - 1, canvas.rows >= _TALL
    if search is None or moment is None:
        return {}
    # The answers need the room that the counters would take.
    is_plain = session.page == "open" and (is_tall or session.row is None)
    blocks = [list(_node(search, moment, width))] if is_tall or session.page == "open" else []
    if is_plain and search.replay.is_searched:
        blocks.append(list(_counters(session, search, moment, width)) if is_tall else _totals(search, moment, width))
    if session.cursor and (is_tall or session.page in ("open", "here")):
        blocks.append([*_cursor(session, search, width, 1 + is_tall), [], []][: 3 if is_tall else 2])
    top = 0
    for lines in blocks:
        top = canvas.write_lines(_LEFT, top, lines) + is_tall
    return _draw_sheet(canvas, top, pages.sheet_of(session, width), session.row)


def _pairs(**values: str) -> Line:
    return [span for name, value in values.items() for span in (Span(f"{name} ", Ink.DIM), Span(f"{value}  "))]


def _node(search: Search, moment: Moment, width: int) -> Iterator[Line]:
    node, replay = moment.node, search.replay
    where = narration.place(replay, node.point).removeprefix("the ").replace("a point off the grid", "waypoint")
    yield [
        Span(where.capitalize(), Ink.PROPOSAL),
        Span(f" at {text.clock(search.probe.state.t + node.g_s)}  "),
        *_pairs(depth=str(node.depth)),
    ]
    yield _pairs(g=f"{node.g_s:.1f}", h=f"{node.h_s:.1f}", f=f"{node.f_s:.1f} s")
    parent = f"{narration.label(replay, int(replay.point[node.parent]))} #{node.born}" if node.parent >= 0 else "none"
    yield _pairs(delay=narration.delay(node.delay_s), parent=parent)
    if search.probe.settings.separation_weight:
        least_nmi = float(replay.trace.nodes["separation_nmi"][node.number])
        yield _pairs(cost=f"{node.cost:.4f}", separation=text.distance(least_nmi if least_nmi < FAR_NMI else None))


def _counters(session: DebugSession, search: Search, moment: Moment, width: int) -> Iterator[Line]:
    """A reason is listed once it has occurred."""
    legs, totals = session.sight.legs if session.sight else None, search.tally.known(moment.step)
    is_expanded = moment.step < search.replay.expansions
    now = by_reason(legs) if legs is not None else None

    def line(name: str, count: int | None, total: int | None, ink: Ink = Ink.TEXT) -> Line:
        cells = ("…" if one is None else f"{one:,}" if one < 10**7 else f"{one // 10**6:,} M" for one in (count, total))
        return [Span(fitted(name, width - 16), Ink.DIM), Span(f"{next(cells):>6}{next(cells):>10}", ink)]

    yield [Span(f"{'step':>{width - 10}}{'so far':>10}", Ink.FAINT)]
    yield line("expanded", int(is_expanded), moment.expanded_so_far)
    yield line("generated", len(moment.reached) + len(moment.rewired), moment.generated_so_far)
    yield line("rewired", len(moment.rewired), moment.rewired_so_far)
    for reason in REFUSALS:
        count, total = (None if counts is None else int(counts[reason]) for counts in (now, totals))
        if count or total:
            yield line(f"× {reason.label}", count if is_expanded else 0, total)


def _totals(search: Search, moment: Moment, width: int) -> list[Line]:
    """The counters for a short terminal: those so far alone, run together."""
    totals = search.tally.known(moment.step)
    nodes = {"expanded": moment.expanded_so_far, "generated": moment.generated_so_far, "rewired": moment.rewired_so_far}
    counts = [f"{count:,}\xa0{name}" for name, count in nodes.items()]
    refused = ["…"] if totals is None else [f"{totals[one]:,}\xa0{_BRIEFLY[one]}" for one in REFUSALS if totals[one]]
    return wrapped(f"{', '.join(counts)}; refused: {', '.join(refused) or 'none'}", width, Ink.DIM)


def _cursor(session: DebugSession, search: Search, width: int, lines: int) -> Iterator[Line]:
    assert session.cursor is not None
    cell, step, sight = session.cell, session.step, session.sight
    title = Span(f"Cell {session.cursor.column},{session.cursor.row}", Ink.PREVIEW)
    if cell is None:
        yield [title, Span(" outside the sector", Ink.DIM)]
        return
    reached, closed = search.reached_at[cell], search.closed_at[cell]
    state = f"closed at #{closed}" if closed <= step else f"open since #{reached}" if reached <= step else "not reached"
    yield [title, Span(f" {state}", Ink.DIM)]
    if session.moment and session.moment.node.point == cell:
        yield [Span("this step's node is in it", Ink.DIM)]
    elif sight and sight.legs[cell]["reason"] == SAFE:
        yield [Span("✓ safe from this node", Ink.GOOD)]
    elif sight:
        words = search.probe.describe(leg := sight.legs[cell])
        if len(wrapped(f"× {words}", width, indent="  ")) > lines:
            words = words.removeprefix("conflict with ") if leg["reason"] == CONFLICT else words.partition(":")[0]
        yield from wrapped(f"× {fitted(words, lines * width - 2).rstrip()}", width, Ink.BAD, "  ")


def _draw_sheet(canvas: Canvas, top: int, sheet: Sheet, chosen: int | None) -> dict[int, int]:
    if canvas.rows >= _TALL:
        sheet = _spaced(sheet)
    canvas.fill(1, top, canvas.columns, 1, Paper.BAR)
    canvas.write(_LEFT, top, fitted(sheet.title, canvas.columns - _LEFT), Ink.STRONG if chosen is None else Ink.KEY)
    head = sheet.head
    if chosen is not None and len(head) > canvas.rows - top - 6:  # a long answer must not hide the chosen row
        head = [*head[: max(canvas.rows - top - 7, 0)], [Span("…", Ink.FAINT)]]
    top = canvas.write_lines(_LEFT, top + 1, head)
    owners: dict[int, int] = {}
    if not sheet.length:
        return {}
    chosen = None if chosen is None else min(chosen, sheet.length - 1)
    index = _first_shown(sheet, sheet.present if chosen is None else chosen, canvas.rows - top - 1)
    while index < sheet.length:
        row = sheet.row(index)
        if top + _height(row) + (index < sheet.length - 1) > canvas.rows:
            canvas.write(_LEFT, top, f"↓ {sheet.length - index:,} more", Ink.FAINT)
            break
        first = canvas.write_lines(_LEFT, top, row.above)
        if index == chosen:
            canvas.fill(1, first, canvas.columns, len(row.lines), Paper.ROW)
            canvas.put(1, first, "▸", Ink.KEY)
        top = canvas.write_lines(_LEFT, first, row.lines)
        owners |= dict.fromkeys(range(first, top), index)
        index += 1
    return owners


def _spaced(sheet: Sheet) -> Sheet:
    """With a blank line above each heading, and between an answer and its list."""

    def row(index: int) -> Row:
        plain = sheet.row(index)
        return plain._replace(above=[[], *plain.above]) if plain.above or (index == 0 and sheet.is_prose) else plain

    return sheet._replace(row=row)


def _height(row: Row) -> int:
    return len(row.above) + len(row.lines)


def _first_shown(sheet: Sheet, wanted: int, room: int) -> int:
    """So that the wanted row is about the middle, unless the list ends sooner on either side."""
    below, first = 0, wanted
    for index in range(wanted + 1, sheet.length):
        if (below := below + _height(sheet.row(index))) >= room // 2:
            break
    room -= _height(sheet.row(wanted)) + min(below, room // 2)
    while first > 0 and (room := room - _height(sheet.row(first - 1))) >= 0:
        first -= 1
    return first
