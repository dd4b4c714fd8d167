"""What the small panes say: the step's node, remarks on the search, the totals and the cell under the cursor."""

from collections.abc import Iterator

from sspp.debugging import REFUSALS, narration
from sspp.space import CONFLICT, FAR_NMI, SAFE, Reason
from sspp_tui import text
from sspp_tui.debugger.session import DebugSession
from sspp_tui.drawing.canvas import Line, Span, fitted, wrapped
from sspp_tui.drawing.palette import Ink

_BRIEFLY = {
    Reason.TOO_MANY_WAYPOINTS: "too\xa0deep",
    Reason.TOO_NEAR: "near",
    Reason.TOO_SHARP: "sharp",
    Reason.TOO_LATE: "late",
    Reason.NO_FLY: "no-fly",
    Reason.OUT_OF_SECTOR: "outside",
    Reason.CONFLICT: "conflict",
}


def _pairs(**values: str) -> Line:
    return [span for name, value in values.items() for span in (Span(f"{name} ", Ink.DIM), Span(f"{value}  "))]


def node_title(session: DebugSession) -> str:
    if session.search is None or session.moment is None:
        return ""
    where = narration.place(session.search.replay, session.moment.node.point)
    return narration.capitalised(where.removeprefix("the ").replace("a point off the grid", "waypoint"))


def node_note(session: DebugSession) -> Line:
    if session.search is None or session.moment is None:
        return []
    node = session.moment.node
    return [Span(f"{session.clock.told(session.search.probe.state.t + node.g_s)}, depth {node.depth}", Ink.DIM)]


def node(session: DebugSession, _width: int) -> Iterator[Line]:
    assert session.search and session.moment
    one, replay = session.moment.node, session.search.replay
    yield _pairs(g=f"{one.g_s:.1f}", h=f"{max(one.h_s, 0):.1f}", f=f"{one.f_s:.1f} s")
    parent = f"{narration.label(replay, int(replay.point[one.parent]))} #{one.born}" if one.parent >= 0 else "none"
    yield _pairs(delay=narration.delay(one.delay_s), parent=parent)
    if replay.probe.settings.separation_weight:
        least_nmi = float(replay.trace.nodes["separation_nmi"][one.number])
        yield _pairs(cost=f"{one.cost:.4f}", separation=text.distance(least_nmi if least_nmi < FAR_NMI else None))


def remarks(session: DebugSession, width: int) -> list[Line]:
    assert session.search
    said = [session.case.origin, *narration.remarks(session.search.replay, session.case.in_turn)]
    return wrapped(session.clock.retold(" ".join(filter(None, said))), width)


def totals(session: DebugSession, width: int) -> list[Line]:
    assert session.search and session.moment
    moment, counts = session.moment, session.search.tally.known(session.step)
    nodes = {"expanded": moment.expanded_so_far, "generated": moment.generated_so_far, "rewired": moment.rewired_so_far}
    made = [f"{count:,}\xa0{name}" for name, count in nodes.items()]
    refused = ["…"] if counts is None else [f"{counts[one]:,}\xa0{_BRIEFLY[one]}" for one in REFUSALS if counts[one]]
    return wrapped(f"{', '.join(made)}; legs\xa0refused: {', '.join(refused) or 'none'}", width, Ink.DIM)


def cursor_title(session: DebugSession) -> str:
    return f"Cursor {session.cursor.column},{session.cursor.row}" if session.cursor else ""


def cursor_note(session: DebugSession) -> Line:
    if session.search is None or (cell := session.cell) is None:
        return [Span("outside the sector", Ink.DIM)]
    reached, closed, step = session.search.reached_at[cell], session.search.closed_at[cell], session.step
    state = f"closed at #{closed}" if closed <= step else f"reached at #{reached}" if reached <= step else "not reached"
    return [Span(state, Ink.DIM)]


def cursor(session: DebugSession, width: int) -> list[Line]:
    """In two lines at most."""
    assert session.search and session.moment
    cell, sight = session.cell, session.sight
    if session.moment.node.point == cell:
        return [[Span("this step's node is in it", Ink.DIM)]]
    if cell is None or sight is None:
        return []
    if (leg := sight.legs[cell])["reason"] == SAFE:
        return [[Span("✓ safe from this node", Ink.GOOD)]]
    words = session.clock.retold(session.search.probe.describe(leg))
    if len(wrapped(f"× {words}", width, indent="  ")) > 2:
        words = words.removeprefix("conflict with ") if leg["reason"] == CONFLICT else words.partition(":")[0]
    return wrapped(f"× {fitted(words, 2 * width - 2).rstrip()}", width, Ink.BAD, "  ")
