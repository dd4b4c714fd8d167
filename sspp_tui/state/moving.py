"""Actions that look around and change nothing: the selection, the cursor, the level shown and the conflicts."""

import contextlib
import math

from sspp.model import Conflict, InputError, NoFlyEntry, Plan
from sspp_tui import text
from sspp_tui.state.cursor import bounds_of
from sspp_tui.state.session import Session
from sspp_tui.state.traffic import comes_near, nearest_level

_TIME_TO_TURN_S = 120.0


def listed(session: Session) -> list[str]:
    """The callsigns on the level shown."""
    level = session.display.level
    return [
        callsign
        for callsign, trajectory in session.traffic.trajectories.items()
        if level is None or callsign == session.selected or comes_near(trajectory, level)
    ]


def findings(check: Plan) -> list[Conflict | NoFlyEntry]:
    """Conflicts and no-fly entries, by time."""
    return sorted([*check.conflicts, *check.no_fly_entries], key=lambda finding: finding.t)


def involved(finding: Conflict | NoFlyEntry) -> tuple[str, ...]:
    return finding.callsigns if isinstance(finding, Conflict) else (finding.callsign,)


def select(session: Session, callsign: str | None) -> None:
    """A proposal for one aircraft does not follow to the next, but redo brings it back."""
    if callsign == session.selected:
        return
    if session.request and session.request.callsign not in ("", callsign):
        session.say(
            f"Dropped the proposal for {session.request.callsign}; {session.keymap.name('redo')} brings it back."
        )
        session.taken_back, session.request = [session.request], None
    session.selected = callsign
    if session.corners is None:
        session.cursor = None
    level = session.display.level
    if callsign and level is not None and not comes_near(session.traffic.trajectories[callsign], level):
        session.display.level = _level_of(session, callsign)


def select_next(session: Session, step: int) -> None:
    """Those that have left are passed over. At a conflict, the choice is between its two aircraft."""
    trajectories = session.traffic.trajectories
    if isinstance(session.visit, Conflict):
        callsigns = list(session.visit.callsigns)
    elif session.proposal and session.proposal.request.kind == "fleet" and session.proposal.changed:
        callsigns = list(session.proposal.changed)
    else:
        callsigns = [
            one for one in listed(session) if one == session.selected or trajectories[one].end_s > session.clock.t
        ]
    if not callsigns:
        raise InputError("there is no aircraft to select")
    index = callsigns.index(session.selected) if session.selected in callsigns else -1 if step > 0 else 0
    select(session, callsigns[(index + step) % len(callsigns)])


def selection(session: Session) -> str:
    """The selected aircraft. If there is none, the first in trouble becomes it, or else the first of all."""
    if session.selected is None:
        ahead = [one for one in findings(session.check) if one.t >= session.clock.t] if session.check else []
        if ahead:
            in_time = (one for one in ahead if one.t >= session.clock.t + _TIME_TO_TURN_S)
            select(session, _free_to_move(session, next(in_time, ahead[0])))
        else:
            select_next(session, 1)
    assert session.selected is not None
    return session.selected


def start_at_trouble(session: Session) -> bool:
    """Once the first check is in, select an aircraft, unless the user got there first."""
    if not (session.is_untouched and session.check and session.selected is None):
        return False
    session.is_untouched = False
    with contextlib.suppress(InputError):  # there may be none
        callsign, key = selection(session), session.keymap.name
        if session.message is None:
            session.say(f"The cells show where {callsign} can fly next. The arrows probe them; {key('help')} explains.")
    return True


def _free_to_move(session: Session, finding: Conflict | NoFlyEntry) -> str:
    return min(reversed(involved(finding)), key=lambda callsign: session.traffic.aircraft[callsign].locked)


def visit_next(session: Session, step: int) -> None:
    """Jump to the next closest approach or no-fly entry."""
    if session.check is None:
        raise InputError(session.checking.error or "the conflicts are still being checked")
    found = findings(session.check)
    if not found:
        session.say("There are no conflicts.", "good")
        return
    if session.visit in found:
        index = found.index(session.visit) + step
    else:
        index = sum(one.t < session.clock.t for one in found) - (step < 0)
    finding = found[index % len(found)]
    if session.selected not in involved(finding):
        select(session, _free_to_move(session, finding))
    session.visited, session.cursor = finding, None
    session.clock.visit(finding.t)


def come_back(session: Session) -> None:
    """At the closest approach it is too late for any turn, so probing starts from where the clock stood before."""
    if session.end_visit():
        session.say(f"Back at {text.clock(session.clock.t)}, while there is still time to turn.")


def move_cursor(session: Session, east: int, north: int) -> None:
    come_back(session)
    if session.cursor is None:
        show_cursor(session)
    else:
        session.cursor = session.cursor.moved(session.scenario.sector, east, north)


def show_cursor(session: Session) -> None:
    """It appears on the way to the exit, far enough ahead to be a waypoint."""
    if session.draft is None:
        west, south, east, north = bounds_of(session.scenario.sector)
        session.point_at((west + east) / 2, (south + north) / 2)
        return
    blip = session.traffic.blip(session.draft.callsign, session.draft.at_s)
    x, y = (session.draft.via[-1].x, session.draft.via[-1].y) if session.draft.via else (blip.x, blip.y)
    exit_x, exit_y = blip.ahead[-1]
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
    choices, shown = sorted(session.traffic.levels)[::step], session.display.level
    if shown is None:
        show_level(session, _level_of(session, session.selected) if session.selected else next(iter(choices), None))
    else:
        show_level(session, next((level for level in choices if (level - shown) * step > 0), None))


def show_level(session: Session, level: float | None) -> None:
    session.display.level = level
    if level is not None and session.selected and not comes_near(session.traffic.trajectories[session.selected], level):
        select(session, None)
    session.say(f"Showing {'all levels' if level is None else text.level(level)}: {len(listed(session)):,} aircraft.")


def click(session: Session, x: float, y: float, reach_nmi: float) -> None:
    """Select the aircraft there; with none, move the cursor."""
    blips = session.traffic.shown(session.clock.t, session.display.level)
    nearest = min(blips, key=lambda blip: math.hypot(blip.x - x, blip.y - y), default=None)
    if nearest and math.hypot(nearest.x - x, nearest.y - y) <= reach_nmi and session.corners is None:
        select(session, nearest.callsign)
    else:
        come_back(session)
        session.point_at(x, y)
