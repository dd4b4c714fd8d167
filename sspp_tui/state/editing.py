"""Actions that build a proposal, accept or drop it, and undo."""

from msgspec.structs import replace

from sspp.geometry import from_xy
from sspp.model import Aircraft, InputError, Scenario, Wind
from sspp_tui import text
from sspp_tui.state import moving, zones
from sspp_tui.state.findings import counted
from sspp_tui.state.proposal import Proposal, Request
from sspp_tui.state.session import Session
from sspp_tui.state.voice import Question


def ask(session: Session, request: Request | None) -> None:
    session.request, session.accept_when_ready, session.taken_back = request, False, []
    session.clock.is_playing = False
    session.is_chosen |= bool(request and request.callsign)


def draft_of(session: Session, *, may_be_locked: bool = False) -> Request:
    """The selected aircraft's route so far, to build on."""
    if session.is_drawing:
        raise InputError(f"finish the zone with {session.keymap.name('accept')}, or drop it")
    callsign = moving.selection(session)
    moving.come_back(session)
    draft = session.draft
    assert draft is not None
    if draft.at_s >= session.traffic.trajectories[callsign].end_s:
        raise InputError(f"{callsign} has already left; {session.keymap.name('start')} goes back to the start")
    if session.traffic.aircraft[callsign].locked and not may_be_locked:
        raise InputError(f"{callsign} is locked; :unlock frees it")
    return draft


def reroute(session: Session) -> None:
    if session.request and session.request.way:  # the search's route stands in its place, and does not build on it
        session.request = None
    ask(session, draft_of(session)._replace(kind="reroute"))
    session.cursor = None


def reroute_all(session: Session) -> None:
    moving.come_back(session)
    built = [session.request] if session.request and session.request.via else []
    ask(session, Request("fleet", session.now_s))
    session.taken_back = built
    session.cursor = session.corners = None


def resume(session: Session) -> None:
    """Take back every detour whose cause is gone. It needs no `accept`: undo brings them back."""
    reroute_all(session)
    session.request, session.accept_when_ready = Request("resume", session.now_s), True


def add_waypoint(session: Session) -> None:
    """Even a refused cell may be fixed: accepting the route then asks first."""
    if session.is_drawing:
        zones.add_corner(session)
        return
    draft = draft_of(session)
    if session.cursor is None:
        moving.show_cursor(session)
        session.say(f"Move the cursor to a cell, then press {session.keymap.name('waypoint')} again.")
        return
    point = from_xy(session.scenario.sector.centre, session.cursor.x, session.cursor.y)
    if draft.via and draft.via[-1] == point:
        session.say("The last waypoint is here already. Move the cursor for the next.")
        return
    if (reading := session.reading) and (reading.level or reading.speed_kt):
        draft = draft._replace(level=reading.level, speed_kt=reading.speed_kt)
    ask(session, draft._replace(kind="hand", via=(*(draft.via or ()), point)))


def take_back(session: Session) -> None:
    """The last corner or waypoint; with none, the proposal."""
    if session.corners is not None:
        session.corners = session.corners[:-1] if session.corners else None
        return
    request, later = session.request, session.taken_back
    if request is None:
        raise InputError("there is no waypoint to take back")
    via = (request.via or ())[: None if request.kind == "reroute" else -1]
    ask(session, request._replace(kind="hand", via=via) if via else None)
    session.taken_back = [*later, request]
    if request.via and request.kind == "hand":
        session.point_at(request.via[-1].x, request.via[-1].y)


def accept(session: Session) -> None:
    if session.corners is not None:
        zones.add(session, session.zone_name, session.corners, session.zone_terms)
    elif session.request is None:
        key = session.keymap.name
        how = f"{key('way-1')} previews the best way out" if session.ways else f"{key('reroute-all')} makes one for all"
        raise InputError(f"there is no proposal; {how}")
    elif (proposal := session.proposal) is None:
        session.accept_when_ready = True
    elif proposal.breaches:
        title = "This plan leaves trouble" if proposal.request.kind == "fleet" else "This route is not safe"
        broken = [session.clock.retold(breach) for breach in proposal.breaches]
        session.question = Question(title, broken, "accept anyway", lambda: _apply(session, proposal))
    else:
        _apply(session, proposal)


def _apply(session: Session, proposal: Proposal) -> None:
    request, changed = proposal.request, proposal.changed
    ask(session, None)
    if not changed:
        return
    if request.kind == "fleet":
        what = f"new routes for {len(changed):,} aircraft"
    elif request.kind == "resume":
        what = f"the end of {text.count(len(changed), 'detour')}"
    else:
        what = f"the {request.kind if 'lock' in request.kind else 'change'} of {request.callsign}"
    session.change(what, proposal.after.check.scenario, accepted=proposal)
    session.cursor = None
    if session.display.pane == "ways":
        session.display.pane = None
    session.say(
        f"Accepted {what}; {session.keymap.name('undo')} undoes it.", "warning" if proposal.breaches else "good"
    )


def collect(session: Session) -> bool:
    """Act on a proposal that has come in. True if that changed the session."""
    request, proposal = session.request, session.proposal
    if request is None:
        return False
    if error := session.proposing.error:
        is_built = request.kind == "reroute" and (request.via or request.level or request.speed_kt)
        ask(session, request._replace(kind="hand") if is_built else None)
        hint = f"; {session.keymap.name('debug')} shows why" if error.startswith("no route") else ""
        session.say(session.clock.retold(error) + hint, "error")
    elif proposal is None:
        return False
    elif request.kind == "heading":  # from now on it is a waypoint like any other
        session.request = proposal.request
    elif not proposal.changed and not proposal.breaches:
        ask(session, None)
        _say_why_nothing_changes(session, proposal)
    elif session.accept_when_ready:
        session.accept_when_ready = False
        accept(session)
    else:
        return False
    return True


def _say_why_nothing_changes(session: Session, proposal: Proposal) -> None:
    request = proposal.request
    who = {"fleet": "Every route is clear", "reroute": f"The route of {request.callsign} is clear"}
    if request.kind == "resume":
        session.say("No detour can be taken back.")
    elif request.kind in who and (past := proposal.before.past(request.at_s, request.callsign)):
        session.say(
            f"Nothing is left to solve after {session.clock.told(request.at_s)}. Already past: {counted(past)};"
            f" {session.keymap.name('start')} goes back to the start.",
            "warning",
        )
    else:
        session.say(f"{who.get(request.kind, 'That is how it is')} already, so there is nothing to change.", "good")


def escape(session: Session) -> None:
    """Step back from whatever is foremost."""
    if session.opening.is_busy:
        session.opening.clear()
        session.say("Cancelled.")
    elif session.is_drawing:
        session.corners = None
    elif session.display.pane:
        session.display.pane = None
    elif request := session.request:
        session.say("Cancelled." if session.proposing.is_busy else "Dropped the proposal.")
        ask(session, None)
        session.taken_back = [request]
    elif session.is_survey_late:
        session.say("Cancelled.")
        moving.select(session, None)
    elif session.display.filter:
        session.display.filter = ""
    elif session.near_visit:
        session.end_visit()
    elif session.cursor:
        session.cursor = None
    else:
        moving.select(session, None)


def undo(session: Session) -> None:
    if session.request or session.is_drawing:
        take_back(session)
        return
    session.say(f"Undid {session.history.undo()}; {session.keymap.name('redo')} redoes it.")
    session.taken_back = []
    session.catch_up()


def redo(session: Session) -> None:
    if session.taken_back:
        *earlier, request = session.taken_back
        moving.select(session, request.callsign or session.selected)
        ask(session, request)
        session.taken_back = earlier
        return
    session.say(f"Redid {session.history.redo()}.")
    session.catch_up()


def add_aircraft(session: Session, aircraft: Aircraft) -> None:
    scenario = session.scenario
    session.change(f"adding {aircraft.callsign}", replace(scenario, aircraft=(*scenario.aircraft, aircraft)))
    moving.select(session, aircraft.callsign)
    session.say(f"Added {aircraft.callsign} at {text.level(aircraft.level)}, {aircraft.speed_kt:.0f} kt.", "good")


def remove_aircraft(session: Session, callsign: str) -> None:
    rest = tuple(one for one in session.scenario.aircraft if one.callsign != callsign)
    session.change(f"removing {callsign}", replace(session.scenario, aircraft=rest))
    session.say(f"Removed {callsign}.", "good")


def set_wind(session: Session, wind: str) -> None:
    from sspp.formats import in_wind

    scenario = in_wind(session.scenario, wind)
    session.change("the change of wind", scenario)
    kept = "; recorded flights keep their times" * any(one.recorded for one in scenario.aircraft)
    has_ground_speeds = any(not (one.recorded or one.files_airspeed) for one in scenario.aircraft)
    kept += "; a filed ground speed holds until the first turn" * has_ground_speeds
    session.say(f"The wind is {winds(scenario)}{kept}. {session.keymap.name('undo')} undoes it.", "good")


def winds(scenario: Scenario) -> str:
    """`270/80`, or `270/60 at FL300, 280/95 at FL390`."""
    return (
        ", ".join(
            wind_in_words(one) + (f" at {text.level(one.level)}" if one.level is not None else "")
            for one in scenario.wind
        )
        or "calm"
    )


def wind_in_words(wind: Wind) -> str:
    return f"{text.heading(wind.from_deg)}/{wind.speed_kt:.0f} kt"
