"""Everything that the app knows. Actions change it, `think` asks the core about it, and `drawing` shows it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from sspp.model import Conflict, NoFlyEntry, Plan, Point, Scenario, Settings
from sspp_tui.state import lane
from sspp_tui.state.clock import Clock
from sspp_tui.state.cursor import Cursor
from sspp_tui.state.history import Document, History
from sspp_tui.state.keymap import Keymap
from sspp_tui.state.lane import Lane
from sspp_tui.state.look import Look
from sspp_tui.state.proposal import Proposal, Request, propose
from sspp_tui.state.source import Opened, SavedFile, Source
from sspp_tui.state.survey import Reading, Survey, read, survey
from sspp_tui.state.traffic import Traffic
from sspp_tui.state.voice import Voice

Shading = Literal["space", "delay", "separation"]
PATIENCE_S = 0.25
"""Work that is done sooner than this is not mentioned."""
_AROUND_A_VISIT_S = 120.0
_QUICK_S = 0.03
"""An answer that comes this soon is drawn in the key's own frame, which saves a flicker and half the bytes."""


@dataclass
class Display:
    """What is shown. It is no part of the work, so undo leaves it alone."""

    look: Look
    level: float | None = None
    shading: Shading = "space"
    conflict_zones: bool = False
    rings: bool = False
    routes: bool = True
    """In ASCII they start off, since there they look like the marks of cells."""
    fixes: bool = True
    is_fitted: bool = True
    """Whether the map shows the whole sector."""


class Session(Voice):
    """Its `on_answer` is called from another thread when there is something new to show."""

    def __init__(
        self, scenario: Scenario, settings: Settings, source: Source, look: Look, keymap: Keymap, at_s: float = 0.0
    ) -> None:
        self.display, self.keymap = Display(look, routes=not look.ascii), keymap
        self.on_answer: Callable[[], object] = lambda: None
        self.checking: Lane[Plan] = Lane(self._answered)
        self.surveying: Lane[Survey] = Lane(self._answered)
        self.proposing: Lane[Proposal] = Lane(self._answered)
        self.opening: Lane[Opened] = Lane(self._answered)
        self.screenshot_to: Path | None = None
        self.start(scenario, settings, source, at_s)

    def start(self, scenario: Scenario, settings: Settings, source: Source, at_s: float = 0.0) -> None:
        """Begin work on a scenario."""
        self.history = History(Document(scenario, settings))
        self.source = source
        self.on_disk = [scenario]
        """The versions that a file holds: the one opened or saved, and any other moments of its recording."""
        self.saved_file: SavedFile | None = None
        self.traffic = Traffic(scenario)
        self.clock = Clock(min(at_s, self.traffic.end_s), self.traffic.end_s)
        self.selected: str | None = None
        self.is_untouched = True
        self.cursor: Cursor | None = None
        self.request: Request | None = None
        self.taken_back: list[Request] = []
        self.accept_when_ready = False
        self.visited: Conflict | NoFlyEntry | None = None
        self.corners: tuple[Point, ...] | None = None
        """Of the no-fly zone that is being drawn."""
        self.zone_name = ""
        self.display.level = None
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
        return self.opening, self.proposing, self.checking, self.surveying

    @property
    def is_busy(self) -> bool:
        return any(one.is_busy for one in self.lanes)

    @property
    def is_survey_late(self) -> bool:
        return self.surveying.is_busy and self.surveying.elapsed_s > PATIENCE_S

    @property
    def check(self) -> Plan | None:
        return self.checking.answer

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
    def visit(self) -> Conflict | NoFlyEntry | None:
        """The conflict or entry that the clock has jumped to."""
        return self.visited if self.clock.came_from_s is not None else None

    @property
    def near_visit(self) -> Conflict | NoFlyEntry | None:
        """The same, for as long as the user moves the clock around it."""
        return self.visited if self.visited and abs(self.visited.t - self.clock.t) <= _AROUND_A_VISIT_S else None

    def end_visit(self) -> bool:
        """Put the clock back where it stood. False if it has been moved since, or never jumped."""
        self.visited = None
        return self.clock.come_back()

    @property
    def draft(self) -> Request | None:
        """The selected aircraft's route as far as the user has built it."""
        if self.selected is None:
            return None
        if self.request and self.request.callsign == self.selected:
            return self.request
        return Request("hand", self.request.at_s if self.request else self.clock.t, self.selected)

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
            self.traffic = Traffic(self.scenario)
        self.end_visit()
        self.clock.end_s = self.traffic.end_s
        self.clock.go(self.clock.t)
        if self.selected not in self.traffic.aircraft:
            self.selected = None
        if self.request and self.request.callsign and self.request.callsign not in self.traffic.aircraft:
            self.request = None
        if self.cursor:
            self.point_at(self.cursor.x, self.cursor.y)

    def point_at(self, x: float, y: float) -> None:
        self.cursor = Cursor.at(self.scenario.sector, self.settings.cell_nmi, x, y)

    def think(self, wait_s: float | None = _QUICK_S) -> None:
        """Ask the core whatever has changed. From here on, an answer to an earlier question is out of sight."""
        scenario, settings, request, draft = self.scenario, self.settings, self.request, self.draft
        self.checking.ask((scenario, settings), lambda _: _check(scenario, settings))
        if request is None:
            self.proposing.clear()
        else:
            self.proposing.ask((scenario, settings, request), lambda told: propose(scenario, settings, request, told))
        if draft and self._wants_survey(draft):
            draft, zones = draft._replace(kind="hand"), self.display.conflict_zones
            question = scenario, settings, draft, zones
            self.surveying.ask(question, lambda _: survey(scenario, settings, draft, with_zones=zones))
        else:
            self.surveying.clear()
        if wait_s is None or (lane.is_core_loaded() and not lane.is_compiling()):
            for one in self.lanes:
                one.wait(wait_s)
        self._is_survey_slow = self.clock.is_playing and (self._is_survey_slow or self.surveying.is_busy)

    def _wants_survey(self, draft: Request) -> bool:
        if self.visit or self.corners is not None or draft.at_s >= self.traffic.trajectories[draft.callsign].end_s:
            return False
        if self.request and self.request.kind == "fleet":  # it would be of traffic that is about to change
            return False
        return not (self.clock.is_playing and self._is_survey_slow)  # one that cannot keep up would flicker

    def _answered(self) -> None:
        self.on_answer()


def _check(scenario: Scenario, settings: Settings) -> Plan:
    from sspp.planning import check

    return check(scenario, settings)
