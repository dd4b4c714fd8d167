"""The lines around the debugger's map: the top bar, the legend, the step's sentence and the timeline."""

from typing import Any

from sspp.debugging import OnCell, narration
from sspp_tui import text
from sspp_tui.debugger import tree
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import DebugSession
from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, width_of, wrapped
from sspp_tui.drawing.keys import swatch
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state.core import CORE
from sspp_tui.state.lane import Lane
from sspp_tui.state.voice import Message

_PATIENCE_S, _WIDE = 0.25, 100


def draw_top_bar(canvas: Canvas, session: DebugSession) -> None:
    """The step, the layer and the result come first in the claim for room."""
    canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
    search, callsign = session.search, text.safe(session.case.callsign, 12)
    if search is None:
        canvas.write_line(1, 0, [Span("Debugger  ", Ink.DIM), Span(callsign, Ink.STRONG)])
        return
    outcome, last = search.outcome, search.replay.last
    paper = Paper.CALM if outcome.trajectory else Paper.CAUTION if outcome.out_of_effort else Paper.ALARM
    attempt = "what-if: " if search.change else f"attempt {search.attempt + 1}/{len(search.attempts)}: "
    attempt *= bool(search.change) or len(search.attempts) > 1 or canvas.columns >= _WIDE
    layer = narration.layer(search.probe).replace(" ", " layer ", 1)
    facts = [
        Span(callsign, Ink.STRONG),
        Span(f"  step {session.step}/{last}".ljust(2 * len(str(last)) + 8)),
        Span(f"  {attempt}{layer if ' ' in layer else layer + ' layer'}  "),
    ]
    result = narration.result(search.replay)
    result = result if width_of(facts) + len(result) + 3 <= canvas.columns else result.rpartition(", ")[2]
    column = canvas.write_line(1, 0, [*facts, Span(f" {result} ", Ink.TEXT, paper)])
    notes = [*narration.method(search.probe), *["in its turn"] * session.case.in_turn]
    notes = ["locked"] * search.probe.aircraft.locked + notes
    while notes and len(" · ".join(notes)) > canvas.columns - column - 3:
        notes.pop()
    canvas.write(canvas.columns - len(" · ".join(notes)) - 1, 0, " · ".join(notes), Ink.DIM)


def legend(session: DebugSession) -> list[Line]:
    kinds = {"closed": tree.CLOSED, "open": tree.OPEN, "rewired": tree.REWIRED}
    nodes: list[Line] = [[Span(*kind), Span(f" {name}", Ink.DIM)] for name, kind in kinds.items()]
    papers = {Paper.SAFE: "safe", Paper.CONFLICT: "conflict", Paper.SHADOW: "in shadow"}
    disputed = [swatch(Paper.DISPUTED, "disputed")] * (session.page == "compare")
    cells = [swatch(paper, words) for paper, words in papers.items()]
    return disputed + nodes * (session.layers != "space") + cells * (session.layers != "tree")


def draw_sentence(canvas: Canvas, session: DebugSession) -> None:
    search, moment, width = session.search, session.moment, canvas.columns - 2
    if search and moment:
        lines = wrapped(
            narration.sentence(search.replay, moment, session.sight and session.sight.legs), width, Ink.TEXT
        )
    else:
        lines = wrapped(session.loading.error or "", width, Ink.BAD)
    if len(lines) > canvas.rows:
        rest = " ".join(line[0].text for line in lines[canvas.rows - 1 :])
        lines[canvas.rows - 1 :] = [[lines[0][0]._replace(text=fitted(rest, width))]]
    canvas.write_lines(1, 0, lines)


def timeline_span(search: Search, columns: int) -> tuple[int, int]:
    """Its first column, and how many it has."""
    margin = len(str(search.replay.last)) + 2
    return margin, max(columns - 2 * margin, 2)


def draw_timeline(canvas: Canvas, session: DebugSession) -> None:
    """With a mark where each cell that has a breakpoint is first closed, and where a compared search parts."""
    if (search := session.search) is None:
        return
    (left, width), last = timeline_span(search, canvas.columns), search.replay.last

    def column_of(step: int) -> int:
        return left + round(min(step, last) / (last or 1) * (width - 1))

    canvas.write(1, 0, str(session.step), Ink.TEXT)
    canvas.write(left, 0, "─" * width, Ink.FAINT)
    canvas.write(left, 0, "━" * (column_of(session.step) - left), Ink.DIM)
    canvas.write(left + width + 1, 0, str(last), Ink.DIM)
    for cell in (search.probe.grid.cell_at(one.x, one.y) for one in session.breakpoints if isinstance(one, OnCell)):
        if cell is not None and search.closed_at[cell] <= last:
            canvas.put(column_of(search.closed_at[cell]), 0, "■", Ink.BAD)
    if session.other and session.parting is not None:
        canvas.put(column_of(session.parting), 0, "▲", Ink.PREVIEW)
    canvas.put(column_of(session.step), 0, "▶" if session.is_playing else "●", Ink.STRONG)


def status(session: DebugSession) -> Message | None:
    """What the last key had to say, or else the work that is taking a while."""
    doings: dict[Lane[Any], str] = {
        session.loading: "Tracing the search",
        session.running: "Running to the next breakpoint",
        session.comparing: "Tracing the other search",
        session.saving: "Saving",
        session.diagnosing: "Trying single changes",
    }
    if session.message:
        return session.message
    for busy, doing in doings.items():
        if busy.is_busy and (busy.elapsed_s > _PATIENCE_S or busy is session.loading):
            doing = "Compiling this method; that happens only once" if CORE.is_compiling else doing
            share = "" if busy.share is None else f"{busy.share:.0%}, "
            return Message(f"{doing}… ({share}{busy.elapsed_s:.0f} s)", "warning")
    error = session.looking.error or session.counting.error
    return Message(error, "error") if error else None
