"""What the debugger is looking at. Whatever may take long is asked of a lane, so that no key waits for it."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from sspp.debugging import (
    Breakpoint,
    Diagnosis,
    History,
    Moment,
    Stop,
    Verdict,
    breakpoints,
    diagnose,
    history_of,
    judge_route,
    parting_step,
)
from sspp.model import Point
from sspp.planning import Probe
from sspp_tui.debugger.search import Best, Search, Sight, sight_from
from sspp_tui.state.clock import Clock
from sspp_tui.state.cursor import Cursor
from sspp_tui.state.debugged import Case
from sspp_tui.state.lane import Lane, Progress
from sspp_tui.state.voice import Voice

Page = Literal["open", "here", "route", "failure", "compare", "breaks", "best", "counts"]
Layers = Literal["both", "space", "tree"]
RATES = (1, 2, 4, 8, 16, 64, 256, 1024, 4096)
"""Steps a second."""
LATER = "a later detour"
_SIGHT_WAIT_S, _WAIT_S = 0.02, 0.008
"""An answer that comes this soon is drawn with the key that asked for it."""
_FEW_STEPS = 200
Answer = TypeVar("Answer")


class DebugSession(Voice):
    """`search` and `moment` are None until the search has been traced."""

    def __init__(self, case: Case, via: Sequence[Point], clock: Clock, on_answer: Callable[[], object]) -> None:
        self.case, self.via, self.clock = case, tuple(via), clock
        self.goes_to_the_loss = False
        """When the exact search has answered."""
        self.search: Search | None = None
        self.other: Search | None = None
        self.parting: int | None = None
        """The first step at which the two differ."""
        self.moment: Moment | None = None
        self.cursor: Cursor | None = None
        self.breakpoints: list[Breakpoint] = []
        self.page: Page = "route" if via else "open"
        self.row: int | None = None
        """The chosen row of the page's list, while the arrows are with it."""
        self.layers: Layers = "both"
        self.shows_zones = case.settings.detector == "zone"
        self.rate, self.is_playing = 4, False
        self._due_steps = self._paused_until_s = 0.0
        self.loading: Lane[Search] = Lane(on_answer)
        self.comparing: Lane[Search] = Lane(on_answer)
        self.running: Lane[Stop] = Lane(on_answer)
        self.looking: Lane[Sight] = Lane(on_answer)
        self.counting: Lane[NDArray[np.int64]] = Lane(on_answer)
        self.recalling: Lane[History] = Lane(on_answer)
        self.judging: Lane[Verdict] = Lane(on_answer)
        self.diagnosing: Lane[Diagnosis] = Lane(on_answer)
        self.optimising: Lane[Best] = Lane(on_answer)
        self.saving: Lane[str] = Lane(on_answer)
        self.lanes: list[Lane[Any]] = [value for value in vars(self).values() if isinstance(value, Lane)]
        self.load(case)

    @property
    def is_busy(self) -> bool:
        return any(lane.is_busy for lane in self.lanes)

    @property
    def step(self) -> int:
        return self.moment.step if self.moment else 0

    @property
    def sight(self) -> Sight | None:
        """None at a step that expanded nothing, or until it has been worked out."""
        return _answer_to(self._look, self.looking)

    @property
    def history(self) -> History | None:
        return _answer_to((self.search, self.cell), self.recalling)

    @property
    def verdict(self) -> Verdict | None:
        return _answer_to((self.search, self.via), self.judging)

    @property
    def diagnosis(self) -> Diagnosis | None:
        return _answer_to(self.search, self.diagnosing)

    @property
    def best(self) -> Best | None:
        return _answer_to(self.search, self.optimising)

    @property
    def better_via(self) -> tuple[Point, ...]:
        """The waypoints of the better route, while the page is about one."""
        return best.optimum.via if self.page == "best" and (best := self.best) else ()

    @property
    def shows_space(self) -> bool:
        """It would bury the routes of an answer, which lie close together."""
        return self.layers == "space" or (self.layers == "both" and not self.better_via)

    @property
    def is_page_due(self) -> bool:
        """Whether its answer is still being worked out."""
        lanes: dict[Page, Lane[Any]] = {
            "here": self.recalling,
            "route": self.judging,
            "failure": self.diagnosing,
            "compare": self.comparing,
            "best": self.optimising,
        }
        return self.page in lanes and lanes[self.page].is_busy

    @property
    def is_running(self) -> bool:
        """To a breakpoint, with nothing shown on the way."""
        return self.running.question is not None and not self.is_playing

    @property
    def _look(self) -> tuple[Search | None, int, bool, Search | None]:
        return self.search, self.step, self.shows_zones, self.other if self.page == "compare" else None

    @property
    def cell(self) -> int | None:
        """Under the cursor."""
        return self.search.probe.grid.cell_at(self.cursor.x, self.cursor.y) if self.search and self.cursor else None

    def load(self, case: Case) -> None:
        self.case = case
        self._reload(lambda _: Search.of(case))

    def show_attempt(self, attempts: list[Probe], attempt: int) -> None:
        self._reload(lambda _: Search(attempts[attempt], attempts, attempt))

    def show_detour(self, probe: Probe) -> None:
        assert self.search is not None
        attempts, attempt = self.search.attempts, self.search.attempt
        self.via, self.page = (), "open"
        self._reload(lambda _: Search(probe, attempts, attempt, LATER))

    def _reload(self, work: Callable[[Progress], Search]) -> None:
        self.close()
        self.search = self.other = self.moment = self.row = None
        self.loading.ask(work, work)

    def compare_with(self, probe: Probe, change: str) -> None:
        assert self.search is not None
        attempts, attempt = self.search.attempts, self.search.attempt
        change = ", ".join(filter(None, [self.search.change, change]))
        self.other = None
        self.comparing.ask(probe, lambda _: Search(probe, attempts, attempt, change))
        self.turn_to("compare")

    def show(self, search: Search) -> None:
        """At the same step, as far as it has one."""
        self.stop()
        self.search, self.row, settings = search, None, search.probe.settings
        self.shows_zones |= settings.detector == "zone"
        if self.cursor:
            self.cursor = Cursor.at(search.probe.scenario.sector, settings.cell_nmi, self.cursor.x, self.cursor.y)
        self.go(self.step)

    def swap(self) -> None:
        """Show the other search. The exact search of an answer is shown from its first step."""
        assert self.search and self.other
        other, self.other = self.other, self.search
        self.show(other)
        if self.page == "best":
            self.turn_to("open")
            self.go(0)

    def turn_to(self, page: Page) -> None:
        self.page, self.row = page, None

    def go(self, step: int) -> None:
        assert self.search is not None
        self.moment = self.search.replay.at(min(max(step, 0), self.search.replay.last))

    def jump(self, step: int) -> None:
        """As the user does: it ends any run."""
        self.stop()
        self.go(step)

    def run(self, direction: int, also: Sequence[Breakpoint] = (), *, plays: bool = False) -> None:
        """To the next breakpoint: at once, or if it `plays`, a step at a time."""
        assert self.search is not None
        work = partial(breakpoints.run, self.search.replay, self.step, [*also, *self.breakpoints], direction)
        self.running.ask(work, work)
        self.is_playing, self._due_steps = plays, 0.0

    def stop(self) -> None:
        self.running.clear()
        self.is_playing = False

    def play(self, seconds: float) -> None:
        if self.is_playing and (stop := self.running.answer):
            steps, self._due_steps = divmod(self._due_steps + seconds * self.rate, 1)
            if steps:
                self.go(min(self.step + int(steps), stop.step))

    def close(self) -> None:
        """Cancel all work but a save."""
        self.is_playing = False
        for lane in self.lanes:
            if lane is not self.saving:
                lane.clear()

    def collect(self) -> None:
        """Act on the answers that have come."""
        for lane in (self.loading, self.comparing, self.running, self.saving):
            lane.wait(_WAIT_S)
            if lane.error and lane is not self.loading:
                self.say(lane.error, "error")
                self.is_playing = False
                lane.clear()
        if search := self.loading.answer:
            self.loading.clear()
            self.show(search)
        if self.search and (other := self.comparing.answer):
            self.comparing.clear()
            self.other, self.parting = other, parting_step(self.search.replay, other.replay)
        if self.goes_to_the_loss and self.page == "best" and (best := self.best):
            self._show_the_loss(best)
        if words := self.saving.answer:
            self.saving.clear()
            self.say(words, "good")
        if (stop := self.running.answer) and (not self.is_playing or self.step == stop.step):
            self._arrive(stop)

    def _show_the_loss(self, best: Best) -> None:
        assert self.search is not None
        self.goes_to_the_loss = False
        if best.exact:
            self.comparing.clear()
            self.other, self.parting = best.exact, parting_step(self.search.replay, best.exact.replay)
        if (verdict := best.optimum.verdict) and verdict.step is not None:
            self.jump(verdict.step)

    def _arrive(self, stop: Stop) -> None:
        assert self.search is not None
        self.stop()
        self.go(stop.step)
        if stop.hit:
            self.say(f"Stopped at step {stop.step:,}: {stop.hit.describe(self.search.replay)}.", "warning")
        elif self.breakpoints:
            self.say(f"No breakpoint was met before the {'end' if stop.step else 'start'}.")

    def think(self) -> None:
        """Ask for what is to be drawn, and drop the work that no longer is."""
        if self.page == "best" and (asked := self.search):
            self.optimising.ask(asked, lambda _: Best.of(asked))
            self.optimising.wait(_SIGHT_WAIT_S)
        self.collect()
        search, step, cell, via = self.search, self.step, self.cell, self.via
        if search is None:
            return
        replay, look = search.replay, self._look
        if replay.expands(step) or (not replay.is_searched and step < max(replay.last, 1)):
            self.looking.ask(look, lambda _: sight_from(search, *look[1:]))
            self.looking.wait(_SIGHT_WAIT_S)
        else:
            self.looking.clear()
        if self.page == "here" and cell is not None:
            self.recalling.ask((search, cell), self._yielding(partial(history_of, replay, cell)))
        else:
            self.recalling.clear()
        if self.page == "route":
            self.judging.ask((search, via), lambda _: judge_route(replay, via))
        if self.page == "failure" and search.outcome.reason:
            self.diagnosing.ask(search, self._yielding(partial(diagnose, replay)))
        elif self.diagnosing.is_busy:
            self.diagnosing.clear()
        if self.page not in ("open", "counts"):
            self.counting.clear()
        elif search.tally.known(step) is None:
            self.counting.ask((search, step), self._yielding(partial(search.tally.count, step)))
            if replay.expanded_by(step) - search.tally.counted < _FEW_STEPS:
                self.counting.wait(_WAIT_S)
        for lane in (self.recalling, self.judging, self.diagnosing):
            lane.wait(_WAIT_S)

    def pause_work(self, seconds: float) -> None:
        """Long work is partly Python, and would take turns with the drawing. A later call overrides this one."""
        self._paused_until_s = time.monotonic() + seconds

    def _yielding(self, work: Callable[[Progress], Answer]) -> Callable[[Progress], Answer]:
        """Work that heeds `pause_work`, unless it is done almost at once."""

        def run(progress: Progress) -> Answer:
            is_long_s = time.monotonic() + _WAIT_S / 2

            def pause(share: float) -> None:
                progress(share)
                while is_long_s < time.monotonic() < self._paused_until_s:
                    time.sleep(_WAIT_S)
                    progress(share)

            return work(pause)

        return run


def _answer_to(question: object, lane: Lane[Answer]) -> Answer | None:
    """A resize may draw between a key and the next `think`."""
    return lane.answer if lane.question == question else None
