"""Everything that the app knows. Actions change it, `think` asks the core about it, and `drawing` shows it."""

from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeVar

from sspp.model import Option, Options, Plan, Point, Scenario, Settings, Trajectory
from sspp_tui.state.clock import Clock
from sspp_tui.state.core import CORE
from sspp_tui.state.cursor import Cursor
from sspp_tui.state.display import Display
from sspp_tui.state.findings import Finding, Findings, involved
from sspp_tui.state.history import Document, History
from sspp_tui.state.keymap import Keymap
from sspp_tui.state.lane import Lane, Same
from sspp_tui.state.look import Look
from sspp_tui.state.outlook import Outlook, outlook
from sspp_tui.state.proposal import Proposal, Request, building_on, propose
from sspp_tui.state.source import Opened, SavedFile, Source
from sspp_tui.state.survey import Reading, Survey, read, survey
from sspp_tui.state.traffic import Traffic
from sspp_tui.state.voice import Voice

Value = TypeVar("Value")
PATIENCE_S = 0.25
"""Work that is done sooner than this is not mentioned."""
FAR_AHEAD_S = 900.0
"""An aircraft that enters later than this meets none of the traffic that is there now."""
_AROUND_A_VISIT_S = 120.0
_A_FRAME_S = 0.08
_QUICK_S = 0.04
"""An answer that comes this soon is drawn in the key's own frame, which saves a flicker and half the bytes."""


class Session(Voice):
    """Its `on_answer` is called from another thread when there is something new to show."""

    def __init__(
        self, scenario: Scenario, settings: Settings, source: Source, look: Look, keymap: Keymap, at_s: float = 0.0
    ) -> None:
        self.display, self.keymap = Display(look, routes=not look.ascii), keymap
        self.on_answer: Callable[[], object] = lambda: None
        self.checking: Lane[Findings] = Lane(self._answered)
        self.surveying: Lane[Survey] = Lane(self._answered)
        self.proposing: Lane[Proposal] = Lane(self._answered)
        self.opening: Lane[Opened] = Lane(self._answered)
        self.solving: Lane[Options] = Lane(self._answered)
        self.looking: Lane[Outlook] = Lane(self._answered)
        self.resuming: Lane[dict[str, Trajectory | None]] = Lane(self._answered)
        self.remembered: dict[object, tuple[object, Any]] = {}
        self.screenshot_to: Path | None = None
        self.start(scenario, settings, source, at_s)

    def start(self, scenario: Scenario, settings: Settings, source: Source, at_s: float = 0.0) -> None:
        """Begin work on a scenario."""
        self.history = History(Document(scenario, settings))
        self.source = source
        self.on_disk = [scenario]
        """The versions that a file holds: the one opened or saved, and any other moments of its recording."""
        self.as_read = [scenario.aircraft]
        """The traffic of each of those moments, before any change."""
        self.saved_file: SavedFile | None = None
        self.traffic = Traffic(scenario)
        self.clock = Clock(min(at_s, self.traffic.end_s), self.traffic.end_s, zero_s=scenario.recorded_at_s)
        self.selected: str | None = None
        self.is_chosen = False
        """Whether the user selected it. At the start the app selects one, to have something to show."""
        self.is_untouched = True
        self.cursor: Cursor | None = None
        self.request: Request | None = None
        self.taken_back: list[Request] = []
        self.accept_when_ready = False
        self.visited: Finding | None = None
        self.chosen: Finding | None = None
        self.corners: tuple[Point, ...] | None = None
        """Of the no-fly zone that is being drawn."""
        self.zone_name = ""
        self.zone_terms: dict[str, Any] = {}
        self.display.band, self.display.filter = None, ""
        self._is_survey_slow = False

    @property
    def scenario(self) -> Scenario:
        return self.history.document.scenario

    @property
    def settings(self) -> Settings:
        return self.history.document.settings

    @property
    def is_unsaved(self) -> bool:
        return self.scenario not in self.on_disk

    @property
    def lanes(self) -> tuple[Lane[Any], ...]:
        return self.opening, self.proposing, self.checking, self.surveying, self.solving, self.looking, self.resuming

    @property
    def is_busy(self) -> bool:
        return any(one.is_busy for one in self.lanes)

    @property
    def is_survey_late(self) -> bool:
        return self.surveying.is_busy and self.surveying.elapsed_s > PATIENCE_S

    @property
    def is_drawing(self) -> bool:
        return self.corners is not None

    @property
    def now_s(self) -> float:
        """Changes start from here. The clock shows another time while it visits a conflict or looks ahead."""
        return self.clock.t if self.clock.came_from_s is None else self.clock.came_from_s

    @property
    def findings(self) -> Findings | None:
        return self.checking.answer

    @property
    def check(self) -> Plan | None:
        return self.findings.check if self.findings else None

    @property
    def foreseen(self) -> Findings | None:
        """With a proposal, what would be left."""
        return self.proposal.after if self.proposal else self.findings

    @property
    def trouble(self) -> Finding | None:
        """The selected aircraft's conflict or entry that was chosen, or else its next."""
        if self.findings is None or self.selected is None:
            return None
        if self.chosen in self.findings.of(self.selected):
            return self.chosen
        return next(iter(self.findings.ahead(self.now_s, self.selected)), None)

    @property
    def ways(self) -> list[Option]:
        """Out of that trouble, best first."""
        found, trouble = self.solving.answer, self.trouble
        return [one for one in found if one.aircraft.callsign in involved(trouble)] if found and trouble else []

    @property
    def state(self) -> tuple[object, ...]:
        """What the map, the bars and the lists show, but for the cursor. While it holds, they need no drawing."""
        return (
            *(one.state for one in (self.checking, self.proposing, self.surveying)),
            *map(Same, (self.history.document, self.request, self.corners)),
            *(self.selected, self.is_chosen, self.chosen, self.visited),
            *vars(self.clock).values(),
            *vars(self.display).values(),
        )

    @property
    def proposal(self) -> Proposal | None:
        return self.proposing.answer

    @property
    def survey(self) -> Survey | None:
        return self.surveying.answer

    @property
    def reading(self) -> Reading | None:
        return read(self.survey, self.cursor) if self.survey and self.cursor else None

    @property
    def has_left(self) -> bool:
        """Whether the selected aircraft has, by the clock."""
        return self.selected is not None and self.clock.t > self.traffic.trajectories[self.selected].end_s

    @property
    def is_on_the_last_waypoint(self) -> bool:
        """Whether the cursor is: it is then too near to be the next, which is no fault."""
        via, cursor = self.request.via if self.request else None, self.cursor
        return bool(via and cursor and cursor == Cursor.at(self.scenario.sector, cursor.cell_nmi, via[-1].x, via[-1].y))

    @property
    def visit(self) -> Finding | None:
        """The conflict or entry that the clock has jumped to."""
        return self.visited if self.clock.came_from_s is not None else None

    @property
    def near_visit(self) -> Finding | None:
        """The same, for as long as the user moves the clock around it."""
        return self.visited if self.visited and abs(self.visited.t - self.clock.t) <= _AROUND_A_VISIT_S else None

    def end_visit(self) -> bool:
        """Put the clock back where it stood. False if it has been moved since, or never jumped."""
        self.visited = None
        return self.clock.come_back()

    def look_ahead(self) -> None:
        """If the selected aircraft enters much later, show that moment. Changes still start from now."""
        self.clock.come_back()
        start_s = self.traffic.trajectories[self.selected].start_s if self.selected and self.is_chosen else 0.0
        if start_s > self.clock.t + FAR_AHEAD_S:
            self.clock.visit(start_s)

    @property
    def draft(self) -> Request | None:
        """The selected aircraft's route as far as the user has built it."""
        if self.selected is None:
            return None
        if self.request and self.request.callsign == self.selected and not self.request.found:
            return building_on(self.scenario, self.request) if self.request.way else self.request
        return Request("hand", self.request.at_s if self.request else self.now_s, self.selected, rejoins=True)

    def change(
        self,
        what: str,
        scenario: Scenario | None = None,
        settings: Settings | None = None,
        accepted: Proposal | None = None,
    ) -> None:
        """Every change to the work comes through here, so undo covers it."""
        accepted = self.history.document.accepted if scenario is None else accepted
        self.history.record(what, Document(scenario or self.scenario, settings or self.settings, accepted))
        self.taken_back = []
        self.catch_up()

    def catch_up(self) -> None:
        """Let go of whatever the present version of the work no longer has."""
        if self.traffic.scenario is not self.scenario:
            self.traffic = Traffic(self.scenario, self.traffic)
        self.end_visit()
        self.clock.end_s, self.clock.zero_s = self.traffic.end_s, self.scenario.recorded_at_s
        self.clock.go(self.clock.t)
        if self.selected not in self.traffic.aircraft:
            self.selected = None
        if request := self.request:
            is_stale = request.way or request.found or request.callsign not in ("", *self.traffic.aircraft)
            self.request = None if is_stale else request
        self.look_ahead()
        if self.cursor:
            self.point_at(self.cursor.x, self.cursor.y)

    def point_at(self, x: float, y: float) -> None:
        self.cursor = Cursor.at(self.scenario.sector, self.settings.cell_nmi, x, y)

    def think(self, wait_s: float | None = _QUICK_S) -> None:
        """Ask the core whatever has changed. From here on, an answer to an earlier question is out of sight."""
        scenario, settings = self.scenario, self.settings
        self.checking.ask((scenario, settings), lambda _: _check(scenario, settings))
        self._wait(wait_s, self.checking)
        self._ask_for_the_proposal()
        self._ask_about_the_selection()
        self._ask_what_can_resume()
        self._wait(wait_s, *self.lanes)
        self._is_survey_slow = self.clock.is_playing and (self._is_survey_slow or self.surveying.is_busy)

    def _wait(self, wait_s: float | None, *lanes: Lane[Any]) -> None:
        if wait_s is None or (CORE.is_loaded and not CORE.is_compiling):
            for one in lanes:
                one.wait(wait_s)

    def _ask_for_the_proposal(self) -> None:
        scenario, settings, request, known = self.scenario, self.settings, self.request, self.findings
        if request is None:
            self.proposing.clear()
            return
        review = self.source.replay.reviewed if self.source.replay else lambda plan: plan
        self.proposing.ask(
            (scenario, settings, request),
            lambda told: propose(known or _check(scenario, settings), settings, request, review, told),
        )

    def _ask_about_the_selection(self) -> None:
        scenario, settings, traffic, draft, now_s = self.scenario, self.settings, self.traffic, self.draft, self.now_s
        if draft and self._wants_survey(draft):
            route, zones = draft._replace(kind="hand"), self.display.conflict_zones
            question = scenario, settings, route, zones
            self.surveying.ask(question, lambda _: survey(scenario, settings, route, with_zones=zones))
        else:
            self.surveying.clear()
        callsign, trouble = self.selected or "", self.trouble
        is_wanted = callsign and not (self.clock.is_playing or self.is_drawing)
        is_ahead = self.findings and trouble and not self.findings.is_past(trouble, now_s)
        if is_wanted and trouble and is_ahead and self.is_chosen and not self.is_for_all:
            subject = min(involved(trouble), key=lambda one: traffic.aircraft[one].locked)
            self.solving.ask((scenario, settings, subject, now_s), lambda _: _ways(scenario, settings, subject, now_s))
        else:
            self.solving.clear()
        if is_wanted and now_s < traffic.trajectories[callsign].end_s:
            work = partial(outlook, traffic, settings, callsign, now_s)
            self.looking.ask((scenario, settings, callsign, now_s), work, after_s=_A_FRAME_S)
        else:
            self.looking.clear()

    def _ask_what_can_resume(self) -> None:
        """After a change to the scenario that was no new route, such as a zone's removal."""
        scenario, settings, now_s, history = self.scenario, self.settings, self.now_s, self.history
        is_after_a_change = history.can_undo and history.document.accepted is None and not self.clock.is_playing
        if is_after_a_change and self.traffic.has_clearances:
            self.resuming.ask((scenario, settings, now_s), lambda _: _resumable(scenario, settings, now_s))
        else:
            self.resuming.clear()

    @property
    def is_for_all(self) -> bool:
        """Whether what is proposed is not about one aircraft."""
        return self.request is not None and not self.request.callsign

    def _wants_survey(self, draft: Request) -> bool:
        if self.visit or self.is_drawing or draft.at_s >= self.traffic.trajectories[draft.callsign].end_s:
            return False
        if self.is_for_all:  # it would be of traffic that is about to change
            return False
        return not (self.clock.is_playing and self._is_survey_slow)  # one that cannot keep up would flicker

    def _answered(self) -> None:
        self.on_answer()


def once_a_state(work: Callable[[Session], Value]) -> Callable[[Session], Value]:
    """For what does not depend on the cursor."""

    @wraps(work)
    def remembered(session: Session) -> Value:
        state = session.state
        if work not in session.remembered or session.remembered[work][0] != state:
            session.remembered[work] = state, work(session)
        value: Value = session.remembered[work][1]
        return value

    return remembered


def _check(scenario: Scenario, settings: Settings) -> Findings:
    from sspp import planning

    return Findings(planning.check(scenario, settings))


def _ways(scenario: Scenario, settings: Settings, callsign: str, at_s: float) -> Options:
    from sspp import planning

    return planning.options(scenario, callsign, settings, at_s=at_s)


def _resumable(scenario: Scenario, settings: Settings, at_s: float) -> dict[str, Trajectory | None]:
    from sspp import planning

    return planning.resumable(scenario, settings, at_s=at_s)
