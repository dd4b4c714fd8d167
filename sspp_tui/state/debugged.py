"""Which search the debugger is to show, and what becomes of a route that is brought back from it."""

from typing import Literal, NamedTuple

from sspp.model import Point, Scenario, Settings, Trajectory
from sspp_tui.state import editing, moving
from sspp_tui.state.proposal import Request, with_level_and_speed
from sspp_tui.state.session import Session


class Case(NamedTuple):
    """With `in_turn`, the search is the one in the plan for all. With `way`, it is that of a way out."""

    scenario: Scenario
    callsign: str
    settings: Settings
    at_s: float = 0.0
    in_turn: bool = False
    way: Literal["left", "right"] | None = None
    origin: str = ""
    """A sentence on where the search comes from, if it is not the one that would be run now."""


def case_of(session: Session) -> tuple[Case, tuple[Point, ...]]:
    """The search behind the proposal, or the accepted route, or else the one that would run now; and any waypoints."""
    callsign, request = moving.selection(session), session.request
    scenario, settings, origin = session.scenario, session.settings, ""
    made = None if request else session.history.proposal_behind(callsign)
    if made and made.request.found:
        scenario, request = made.before.check.scenario, made.request
        origin = "Its route was brought back from the debugger. This is the search that planning ran before that."
    elif made and made.plan:
        scenario, settings, request = made.before.check.scenario, made.plan.settings, made.request
        origin = f"As run for the plan accepted at {session.clock.told(request.at_s)}."
    if request is None or not (request.kind == "fleet" or (request.way and request.callsign == callsign) or origin):
        request = editing.draft_of(session, may_be_locked=True)
    way: Literal["left", "right"] | None = None
    if request.way and request.way.kind in ("left", "right"):
        way = "left" if request.way.kind == "left" else "right"
    elif request.way:
        scenario = scenario.with_clearances({callsign: request.way.aircraft.trajectory})
        origin = "This way out changes its level or its speed, and takes no turn."
    elif request.kind != "fleet":
        scenario, settings = with_level_and_speed(scenario, settings, request), request.under(settings)
    return Case(scenario, callsign, settings, request.at_s, request.kind == "fleet", way, origin), request.via or ()


def propose(session: Session, callsign: str, at_s: float, route: Trajectory) -> None:
    """It is checked like any other proposal: against the rules and the traffic as they are now."""
    editing.ask(session, None)
    moving.select(session, callsign)
    session.clock.go(at_s)
    editing.ask(session, Request("found", at_s, callsign, found=route))
    session.cursor = None
    session.say(f"The route is proposed from {session.clock.told(at_s)}; {session.keymap.name('accept')} accepts it.")
