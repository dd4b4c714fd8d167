"""Actions that look around and change nothing: the selection, the cursor, the level shown and the conflicts."""

import contextlib
import math

from sspp.model import Conflict, InputError
from sspp_tui.state.cursor import bounds_of
from sspp_tui.state.findings import Finding, involved
from sspp_tui.state.roster import listed
from sspp_tui.state.session import FAR_AHEAD_S, Session
from sspp_tui.state.traffic import Band, nearest_level

_TIME_TO_TURN_S = 120.0


def select(session: Session, callsign: str | None, *, is_chosen: bool = True) -> None:
    """A proposal for one aircraft does not follow to the next, but redo brings it back."""
    session.is_chosen = is_chosen and callsign is not None
    if callsign != session.selected:
        if (request := session.request) and request.callsign not in ("", callsign):
            session.say(f"Dropped the proposal for {request.callsign}; {session.keymap.name('redo')} brings it back.")
            session.taken_back, session.request = [request], None
        session.selected = callsign
        if not session.is_drawing:
            session.cursor = None
        if callsign and not session.traffic.is_in(callsign, session.display.band):
            session.display.band = Band(level := _level_of(session, callsign), level)
    if session.visit is None or callsign not in involved(session.visit):
        session.visited = None
        session.look_ahead()


def select_next(session: Session, step: int, *, is_chosen: bool = True) -> None:
    """Those that have left are passed over. At a conflict, the choice is between its two aircraft."""
    trajectories, now_s = session.traffic.trajectories, session.now_s
    if isinstance(session.visit, Conflict):
        callsigns = list(session.visit.callsigns)
    elif session.is_for_all and session.proposal and session.proposal.changed:
        callsigns = list(session.proposal.changed)
    else:
        callsigns = [one for one in listed(session) if one == session.selected or trajectories[one].end_s > now_s]
    select_among(session, callsigns, step, is_chosen=is_chosen)


def select_among(session: Session, callsigns: list[str], step: int, *, is_chosen: bool = True) -> None:
    if not callsigns:
        raise InputError("there is no aircraft to select")
    index = callsigns.index(session.selected) if session.selected in callsigns else -1 if step > 0 else 0
    select(session, callsigns[(index + step) % len(callsigns)], is_chosen=is_chosen)


def selection(session: Session) -> str:
    """The selected aircraft. If there is none, the first in trouble soon becomes it, or else the first of all."""
    if session.selected is None:
        now_s, trajectories = session.now_s, session.traffic.trajectories
        ahead = [
            one
            for one in (session.findings.ahead(now_s) if session.findings else ())
            if trajectories[_free_to_move(session, one)].start_s <= now_s + FAR_AHEAD_S
        ]
        if ahead:
            in_time = (one for one in ahead if one.t >= now_s + _TIME_TO_TURN_S)
            select(session, _free_to_move(session, next(in_time, ahead[0])), is_chosen=False)
        else:
            select_next(session, 1, is_chosen=False)
    assert session.selected is not None
    return session.selected


def start_at_trouble(session: Session) -> bool:
    """Once the first check is in, select an aircraft, unless the user got there first."""
    if not (session.is_untouched and session.findings and session.selected is None):
        return False
    session.is_untouched = False
    with contextlib.suppress(InputError):  # there may be none
        callsign, key = selection(session), session.keymap.name
        if session.message is None and session.findings.ahead(session.now_s):
            session.say(f"{key('next-conflict')} goes to the most urgent conflict, and lists the ways out of it.")
        elif session.message is None and not session.traffic.aircraft[callsign].locked:
            session.say(f"The cells show where {callsign} can fly next. The arrows probe them; {key('help')} explains.")
    return True


def let_go(session: Session) -> None:
    """An aircraft that the app picked is not worth keeping once it has left."""
    if session.has_left and not session.is_chosen and session.request is None:
        session.selected = session.cursor = None


def _free_to_move(session: Session, finding: Finding) -> str:
    return min(reversed(involved(finding)), key=lambda callsign: session.traffic.aircraft[callsign].locked)


def visit_next(session: Session, step: int) -> None:
    """Jump to the next closest approach or no-fly entry."""
    if session.findings is None:
        raise InputError(session.checking.error or "the conflicts are still being checked")
    found = session.findings.all
    if not found:
        session.say("There are no conflicts.", "good")
        return
    is_on_one = session.visit or session.display.pane == "conflicts" or (session.request and session.request.way)
    if is_on_one and session.chosen in found:
        index = found.index(session.chosen) + step
    else:
        index = sum(one.t < session.now_s for one in found) - (step < 0)
    visit(session, found[index % len(found)])


def visit(session: Session, finding: Finding) -> None:
    if session.request and session.request.way:
        session.request = None
    is_free = session.selected in involved(finding) and not session.traffic.aircraft[session.selected or ""].locked
    select(session, session.selected if is_free else _free_to_move(session, finding))
    session.visited = session.chosen = finding
    session.cursor = None
    session.clock.visit(finding.t)


def come_back(session: Session, *, quietly: bool = False) -> None:
    """At the closest approach it is too late for any turn, so probing starts from where the clock stood before."""
    was_visiting, session.visited = session.visit is not None, None
    if was_visiting:
        session.look_ahead()
    if was_visiting and not quietly:
        session.say(f"Back at {session.clock.told(session.clock.t)}, to solve it from there.")


def move_cursor(session: Session, east: int, north: int) -> None:
    come_back(session)
    if session.cursor is None:
        show_cursor(session)
    else:
        session.cursor = session.cursor.moved(session.scenario.sector, east, north)


def show_cursor(session: Session) -> None:
    """It appears on the way to the goal, far enough ahead to be a waypoint."""
    if session.draft is None:
        west, south, east, north = bounds_of(session.scenario.sector)
        session.point_at((west + east) / 2, (south + north) / 2)
        return
    blip = session.traffic.blip(session.draft.callsign, session.draft.at_s)
    x, y = (session.draft.via[-1].x, session.draft.via[-1].y) if session.draft.via else (blip.x, blip.y)
    exit_x, exit_y = (session.survey.probe.exit.x, session.survey.probe.exit.y) if session.survey else blip.ahead[-1]
    least_nmi = session.scenario.rules.min_leg_nmi + 2 * session.settings.cell_nmi
    share = min(max(least_nmi / (math.hypot(exit_x - x, exit_y - y) or 1), 0.25), 0.5)
    x, y = x + (exit_x - x) * share, y + (exit_y - y) * share
    if session.survey and len(grid := session.survey.probe.grid) and grid.cell_at(x, y) is None:
        nearest = ((grid.x - x) ** 2 + (grid.y - y) ** 2).argmin()
        x, y = float(grid.x[nearest]), float(grid.y[nearest])
    session.point_at(x, y)


def _level_of(session: Session, callsign: str) -> float:
    return nearest_level(session.traffic.trajectories[callsign].level_at(session.clock.t))


def show_next_level(session: Session, step: int) -> None:
    """From all levels to the selected aircraft's, then up or down; past the last, all again."""
    choices, band = sorted(session.traffic.levels)[::step], session.display.band
    if band is None:
        level = _level_of(session, session.selected) if session.selected else next(iter(choices), None)
    else:
        level = next((one for one in choices if (one - band[step > 0]) * step > 0), None)
    show_levels(session, None if level is None else Band(level, level))


def widen_band(session: Session, step: int) -> None:
    """Add the next level up or down. From all levels, it starts at the selected aircraft's."""
    if session.display.band is None:
        show_next_level(session, step)
    if band := session.display.band:
        level = next((one for one in sorted(session.traffic.levels)[::step] if (one - band[step > 0]) * step > 0), None)
        show_levels(session, band if level is None else Band(min(band.low, level), max(band.high, level)))


def show_levels(session: Session, band: Band | None) -> None:
    session.display.band = band
    if session.selected and not session.traffic.is_in(session.selected, band):
        select(session, None)
    session.say(f"Showing {band or 'all levels'}: {len(listed(session)):,} aircraft.")


def go_to_end(session: Session) -> None:
    """Of the timeline; and from there, to when the last straggler leaves."""
    clock, horizon_s = session.clock, session.traffic.horizon_s
    clock.go(horizon_s if clock.t < horizon_s else clock.end_s)


def click(session: Session, x: float, y: float, reach_nmi: float) -> None:
    """Select the aircraft there; with none, move the cursor."""
    blips = session.traffic.shown(session.clock.t, session.display.band)
    nearest = min(blips, key=lambda blip: math.hypot(blip.x - x, blip.y - y), default=None)
    if nearest and math.hypot(nearest.x - x, nearest.y - y) <= reach_nmi and not session.is_drawing:
        select(session, nearest.callsign)
    else:
        come_back(session)
        session.point_at(x, y)
