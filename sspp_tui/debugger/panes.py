"""The debugger's panes, and how they share the side."""

from collections.abc import Callable, Iterable
from functools import partial

from sspp_tui.debugger import actions, open_list, pages, plots, side
from sspp_tui.debugger.session import DebugSession
from sspp_tui.debugger.sheet import draw_sheet
from sspp_tui.drawing.canvas import Canvas, Line
from sspp_tui.state.look import Look
from sspp_tui.widgets.panes import Pane
from sspp_tui.widgets.picture import Picture
from sspp_tui.widgets.table import Table

_TALL = 28
_LEAST_LIST, _LEAST_ANSWER = 6, 19


def make(session: DebugSession, look: Look, rows_by_line: dict[int, int]) -> dict[str, Pane]:
    """From the top down. Drawing the answer notes in `rows_by_line` which row each line belongs to, for the mouse."""

    def words(lines: Callable[[DebugSession, int], Iterable[Line]]) -> Picture:
        return Picture(
            lambda canvas: _write(canvas, lines(session, canvas.columns - 2) if session.search else ()), look
        )

    def plot(draw: Callable[[Canvas, DebugSession], None]) -> Picture:
        return Picture(
            lambda canvas: draw(canvas, session), look, depends=lambda: (session.search, session.step)
        ).add_class("plot")

    def draw_answer(canvas: Canvas) -> None:
        rows_by_line.clear()
        if session.search:
            rows_by_line.update(draw_sheet(canvas, pages.sheet_of(session, canvas.columns - 2), session.row))

    answer = Picture(draw_answer, look)
    answer.can_focus = True
    waiting = Table(
        partial(open_list.listing, session),
        look,
        on_row=partial(actions.choose_row, session),
        depends=lambda: (session.search, session.step, session.row),
    )
    pane = partial(Pane, look=look)
    made = (
        pane(partial(side.node_title, session), words(side.node), note=partial(side.node_note, session), id="node"),
        pane("This search", words(side.remarks), id="remarks"),
        pane(
            partial(plots.cost_title, session),
            plot(plots.draw_costs),
            note=partial(plots.cost_note, session),
            id="costs",
        ),
        pane("Open by step", plot(plots.draw_open_counts), note=partial(plots.open_note, session), id="sizes"),
        pane("So far", words(side.totals), id="totals"),
        pane(
            partial(side.cursor_title, session),
            words(side.cursor),
            note=partial(side.cursor_note, session),
            id="cursor",
        ),
        pane("Open list", waiting, note=partial(open_list.note, session), id="open"),
        pane(lambda: pages.sheet_of(session).title if session.search else "", answer, id="answer"),
    )
    return {one.id or "": one for one in made}


def _write(canvas: Canvas, lines: Iterable[Line]) -> None:
    canvas.write_lines(1, 0, lines)


def heights(session: DebugSession, columns: int, rows: int) -> dict[str, int]:
    """Of the panes that have room, titles included. The page keeps what it needs, and gets what is left."""
    if (search := session.search) is None:
        return {}
    is_tall, is_list, is_searched = rows >= _TALL, session.page == "open", search.replay.is_searched
    remarks = len(side.remarks(session, columns - 2)) * (is_list and (is_tall or session.step == 0))
    wishes = (
        {"node": 3 + bool(search.probe.settings.separation_weight)},
        {"cursor": 3 * bool(session.cursor)},
        {"remarks": remarks + bool(remarks)},
        {"costs": (5 if is_tall else 4) * is_searched, "sizes": (4 if is_tall else 3) * is_searched},
        {"totals": (1 + max(len(side.totals(session, columns - 2)), 3)) * (is_list and is_searched)},
    )
    least = _LEAST_LIST if is_list else _LEAST_ANSWER - 3 * (session.page == "here")
    given: dict[str, int] = {}
    for wish in wishes[session.page == "here" and not is_tall :]:
        if sum(wish.values()) <= rows - least - sum(given.values()):
            given |= {name: height for name, height in wish.items() if height}
    return given | {"open" if is_list else "answer": rows - sum(given.values())}
