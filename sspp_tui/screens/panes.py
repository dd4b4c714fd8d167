"""The main screen's panes, and what a click in each does."""

from functools import partial

from sspp_tui.drawing import panel, separation, tables
from sspp_tui.drawing.canvas import wrapped
from sspp_tui.drawing.listing import draw_listing
from sspp_tui.drawing.palette import Ink
from sspp_tui.state import account, editing, moving, roster, ways
from sspp_tui.state.options import OPTIONS
from sspp_tui.state.session import Session, once_a_state
from sspp_tui.widgets.panes import Pane, TextView
from sspp_tui.widgets.picture import Picture
from sspp_tui.widgets.table import Table

SIDE = ("settings", "meaning", "conflicts", "ways", "side-separation", "side-levels", "details", "traffic")
"""From the top down."""
_OF_THE_OUTLOOK = ("levels", "separation")


def make(session: Session, name: str) -> Pane:
    """`side-separation` is `separation` again, for when there is no room under the map."""
    look, kind = session.display.look, name.removeprefix("side-")

    def state() -> object:
        return (
            session.state,
            kind == "ways" and session.solving.state,
            kind in _OF_THE_OUTLOOK and session.looking.state,
        )

    table = partial(Table, look=look, depends=state)
    pane = partial(Pane, look=look, id=name)
    if kind == "conflicts":
        found = table(partial(tables.conflicts, session), on_row=partial(_visit, session))
        return pane(tables.TITLES[kind], found, note=partial(once_a_state(tables.conflicts_note), session))
    if kind == "ways":
        found = table(partial(tables.ways, session), on_row=partial(_preview, session))
        return pane(tables.TITLES[kind], found, note=partial(tables.ways_note, session))
    if kind == "traffic":
        traffic: Table = table(
            partial(tables.traffic, session),
            on_row=lambda row: moving.select(session, roster.listed(session)[row]),
            on_header=lambda k: roster.sort_by(
                session, list(tables.traffic_columns(session, traffic.size.width - 1))[k]
            ),
        )
        return pane(tables.TITLES[kind], traffic, note=partial(tables.traffic_note, session))
    if kind == "levels":
        levels = Picture(lambda canvas: draw_listing(canvas, tables.levels(session, canvas.rows)), look, depends=state)
        levels.add_class("levels")
        return pane("Levels", levels, note=partial(tables.levels_note, session))
    if kind == "separation":
        plot = Picture(partial(separation.draw_separation, session=session), look, depends=state)
        return pane("Separation", plot, note=partial(separation.note, session))
    if kind == "settings":
        return pane("Settings", table(partial(tables.settings, session), on_row=partial(_choose_setting, session)))
    if kind == "meaning":
        meaning = TextView(lambda width: wrapped(OPTIONS[session.display.setting or 0].meaning, width, Ink.DIM), look)
        return pane(lambda: OPTIONS[session.display.setting or 0].name, meaning)
    words = TextView(
        partial(panel.lines, session),
        look,
        depends=lambda: (session.state, session.display.is_compact and session.cursor),
    )
    return pane(partial(once_a_state(panel.title), session), words, note=partial(once_a_state(panel.note), session))


def _visit(session: Session, row: int) -> None:
    moving.visit(session, tables.listed_findings(session)[row])


def _preview(session: Session, row: int) -> None:
    """Or say why there is no way out of that kind."""
    if row < len(session.ways):
        ways.preview(session, row)
    else:
        session.say("{}, {}: {}.".format(*account.dead_ends(session)[row - len(session.ways)]))


def propose_level(session: Session, row: int, rows: int) -> None:
    for storey in tables.storeys(session, rows)[row : row + 1]:
        editing.ask(session, editing.draft_of(session)._replace(kind="hand", level=storey.level))


def _choose_setting(session: Session, row: int) -> None:
    if not isinstance(option := tables.setting_rows()[row], str):
        session.display.setting = OPTIONS.index(option)
