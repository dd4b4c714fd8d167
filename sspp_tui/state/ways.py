"""Actions on the lists at the side: which has the arrows, and the ways out of a conflict."""

from sspp.model import InputError
from sspp_tui import text
from sspp_tui.state import editing, moving, roster
from sspp_tui.state.display import PaneName
from sspp_tui.state.proposal import Request
from sspp_tui.state.session import Session


def previewed(session: Session) -> int | None:
    """The rank of the way out that is proposed."""
    way = session.request.way if session.request else None
    return session.ways.index(way) if way in session.ways else None


def preview(session: Session, rank: int) -> None:
    key, trouble = session.keymap.name, session.trouble
    if session.is_drawing:
        raise InputError(f"finish the zone with {key('accept')}, or drop it")
    if trouble is None or session.solving.question is None:
        raise InputError(f"choose a conflict that is still to come; {key('next-conflict')} goes to the next")
    if session.solving.error:
        raise InputError(session.clock.retold(session.solving.error))
    if rank >= len(session.ways):
        raise InputError(f"this has {text.count(len(session.ways), 'way out', 'ways out')}; {key('details')} says why")
    way = session.ways[rank]
    built = [session.request] if session.request and session.request.via else []
    editing.ask(session, None)
    session.chosen = trouble
    moving.select(session, way.aircraft.callsign)
    moving.come_back(session, quietly=True)
    editing.ask(session, Request("way", session.now_s, way.aircraft.callsign, way=way))
    session.cursor, session.taken_back = None, built


def preview_next(session: Session, step: int) -> None:
    rank = previewed(session)
    rank = (-1 if step > 0 else 0) if rank is None else rank
    preview(session, (rank + step) % (len(session.ways) or 1))


def next_pane(session: Session, step: int) -> None:
    """The plots take no keys, so they have a turn only where they are out of sight."""
    display = session.display
    panes: list[PaneName | None] = [None, "conflicts", "ways", "traffic"]
    panes += ["plots"] * display.is_compact
    display.pane = panes[((panes.index(display.pane) if display.pane in panes else 0) + step) % len(panes)]


def move_in_pane(session: Session, east: int, north: int) -> None:
    """Choosing a row acts at once. Beside the plots, the arrows compare the ways out."""
    pane = session.display.pane
    if pane == "traffic" and east:
        roster.sort_next(session, east)
    elif pane == "traffic":
        moving.select_among(session, roster.listed(session), -north)
    elif pane == "conflicts":
        moving.visit_next(session, east or -north)
    else:
        preview_next(session, east or -north)
