"""The lines around the debugger's map: the top bar, the legend, the step's sentence and the timeline."""

from typing import Any

from sspp.debugging import OnCell, narration
from sspp_tui import text
from sspp_tui.debugger import limits, scene, tree
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import LATER, DebugSession
from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, width_of, wrapped
from sspp_tui.drawing.keys import swatch
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state.core import CORE
from sspp_tui.state.lane import Lane
from sspp_tui.state.voice import Message

_PATIENCE_S, _WIDE = 0.25, 100
_PAPERS = {Paper.SAFE: "safe", Paper.CONFLICT: "conflict", Paper.SHADOW: "shadow", Paper.DISPUTED: "disputed"}


def draw_top_bar(canvas: Canvas, session: DebugSession) -> None:
    """The step, the layer and the result come first in the claim for room."""
    canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
    search, callsign = session.search, text.safe(session.case.callsign, 12)
    if search is None:
        canvas.write_line(1, 0, [Span("Debugger  ", Ink.DIM), Span(callsign, Ink.STRONG)])
        return
    outcome, last = search.outcome, search.replay.last
    paper = Paper.CALM if outcome.trajectory else Paper.CAUTION if outcome.out_of_effort else Paper.ALARM
    attempt = (
        f"{LATER if search.change == LATER else 'what-if'}: "
        if search.change
        else f"attempt {search.attempt + 1}/{len(search.attempts)}: "
    )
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
    notes = ["pruned"] * search.replay.trace.is_pruned + notes
    notes = ["locked"] * search.probe.aircraft.locked + notes
    while notes and len(" · ".join(notes)) > canvas.columns - column - 3:
        notes.pop()
    canvas.write(canvas.columns - len(" · ".join(notes)) - 1, 0, " · ".join(notes), Ink.DIM)


def legend_rows(session: DebugSession, columns: int) -> int:
    """It does not change from step to step, as the map would jump."""
    if not session.shows_space:
        return 2
    has_routes, has_zones = session.page in ("compare", "route"), session.shows_zones
    return 2 + (has_routes or has_zones) if columns >= _WIDE else 3 + has_routes + has_zones


def draw_legend(canvas: Canvas, session: DebugSession) -> None:
    """Entries run on from line to line."""
    column, row = 1, 0
    for entry in _legend(session):
        if column + width_of(entry) > canvas.columns:
            column, row = 1, row + 1
        column = canvas.write_line(column, row, entry) + 2


def _legend(session: DebugSession) -> list[Line]:
    """Of what the map shows now."""
    search, moment, sight = session.search, session.moment, session.sight
    if search is None or moment is None:
        return []

    def entry(sample: str, ink: Ink, words: str) -> Line:
        return [Span(sample, ink), Span(f" {words}", Ink.DIM)]

    entries = [entry(one.sample, one.ink, one.name) for one in scene.routes_of(session, search) if one.name]
    if session.layers != "space" and search.replay.is_searched:
        entries += [entry(*tree.CLOSED, "closed"), entry(*tree.NEXT, "next")]
        entries += [entry(*tree.OPEN, "open")] * (session.layers == "tree")
        entries += [entry(*tree.REWIRED, "rewired")] * bool(len(moment.rewired))
    if sight and session.shows_space:
        painted = set(scene.papers_of(search, sight, moment.bound).tolist())
        entries += [swatch(paper, words) for paper, words in _PAPERS.items() if paper in painted]
        entries += limits.legend(search, moment.bound)
        zones, culprit = {zone.callsign for zone in sight.zones}, scene.culprit_at(session, search, sight)
        entries += [entry("⠪⠕", Ink.CULPRIT, f"zone of {text.safe(culprit or '', 9)}")] * (culprit in zones)
        entries += [entry("⠡⠌", Ink.BAD, "other zones" if culprit in zones else "conflict zones")] * bool(
            zones - {culprit}
        )
        entries += [entry(scene.FRONT, Ink.BAD, "front")] * (sight.fronts is not None and bool(zones))
    return [*entries, entry("⠂ ⠂", Ink.DIM, "old route")]


def draw_sentence(canvas: Canvas, session: DebugSession) -> None:
    search, moment, width = session.search, session.moment, canvas.columns - 2
    if search and moment:
        words = narration.sentence(search.replay, moment, session.sight and session.sight.legs)
        lines = wrapped(session.clock.retold(words), width)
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
    """With a mark where each cell that has a breakpoint is first closed, the bound falls or a compared search parts."""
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
            canvas.put(column_of(search.closed_at[cell]), 0, scene.BREAKPOINT, Ink.BAD)
    for step in search.replay.goal_steps.tolist() * search.replay.is_exact:
        canvas.put(column_of(step), 0, "◎", Ink.WARNING)
    if session.page == "compare" and session.other and session.parting is not None:
        canvas.put(column_of(session.parting), 0, "▲", Ink.PREVIEW)
    canvas.put(column_of(session.step), 0, "▶" if session.is_playing else "●", Ink.STRONG)


def status(session: DebugSession) -> Message | None:
    """What the last key had to say, or else the work that is taking a while."""
    doings: dict[Lane[Any], str] = {
        session.loading: "Tracing the search",
        session.running: "Running to the next breakpoint",
        session.comparing: "Tracing the other search",
        session.optimising: "Running the exact search",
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
