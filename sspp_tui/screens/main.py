"""The main screen. Keys go to `Controls` one by one, and then every picture is drawn again."""

import time
from collections.abc import Callable
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.timer import Timer

from sspp_tui.drawing import bars, overlays, side
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.keys import draw_key_bar
from sspp_tui.drawing.scene import draw_scene
from sspp_tui.screens.pages import DetailsScreen, HelpScreen
from sspp_tui.screens.screenshot import save_screenshot
from sspp_tui.state import editing, files, lane, moving
from sspp_tui.state.actions import DIRECTIONS
from sspp_tui.state.controls import Controls
from sspp_tui.state.recovery import Journal
from sspp_tui.state.session import Session
from sspp_tui.widgets.key_screen import KeyScreen
from sspp_tui.widgets.map import MapView
from sspp_tui.widgets.picture import Picture
from sspp_tui.widgets.traffic_map import TrafficMap

_TICK_S = 0.125


class MainScreen(KeyScreen):
    class Answered(Message):
        pass

    def __init__(self, session: Session, journal: Journal) -> None:
        super().__init__()
        self.session, self.journal = session, journal
        self.map = TrafficMap(self._draw_map, session)
        shell: dict[str, Callable[[], object]] = {
            **{f"pan-{name}": partial(self.map.pan, *direction) for name, direction in DIRECTIONS.items()},
            "zoom-in": lambda: self.map.zoom(1, self.map.focus_point),
            "zoom-out": lambda: self.map.zoom(-1, self.map.focus_point),
            "fit": self.map.fit,
            "help": lambda: self.app.push_screen(HelpScreen(session)),
            "details": lambda: self.app.push_screen(DetailsScreen(session)),
            "debug": self._debug,
            "quit": self.quit,
        }
        self.controls = Controls(session, shell)
        self._is_draw_due = False
        self._ticker: Timer | None = None
        self._ticked_s = 0.0

    def compose(self) -> ComposeResult:
        session, look = self.session, self.session.display.look
        yield Picture(partial(bars.draw_top_bar, session=session), look, id="top")
        with Horizontal(id="middle"):
            with Vertical():
                yield self.map
                yield Picture(partial(bars.draw_headings, session=session), look, id="headings")
            yield Picture(self._draw_side, look, id="side")
        yield Picture(partial(bars.draw_timeline, session=session), look, id="timeline")
        yield Picture(partial(overlays.draw_entry, controls=self.controls), look, id="entry")
        yield Picture(lambda canvas: draw_key_bar(canvas, *self.controls.hints()), look, id="keys")

    def _draw_map(self, chart: Chart) -> None:
        draw_scene(chart, self.session)
        overlays.draw_overlays(chart, self.controls, self.size.width)

    def _draw_side(self, canvas: Canvas) -> None:
        if self.controls.in_settings:
            side.draw_settings(canvas, self.session, self.controls.option_index)
        else:
            side.draw_side(canvas, self.session)

    def on_mount(self) -> None:
        self.session.on_answer = lambda: self.post_message(self.Answered())
        self.call_after_refresh(self.on_main_screen_answered)  # numba is loaded only once the first frame is out

    def on_main_screen_answered(self) -> None:
        self.controls.settle()
        self._changed()

    def on_screen_resume(self) -> None:
        if lane.is_core_loaded():
            self._changed()

    def press(self, key: str) -> None:
        self.controls.press(key)
        self._changed()

    def on_paste(self, event: events.Paste) -> None:
        if self.controls.prompt:
            self.controls.prompt.insert(event.text.strip())
            self._changed()

    def on_map_view_clicked(self, event: MapView.Clicked) -> None:
        self._clicked(partial(moving.click, self.session, event.x, event.y, 2.5 * self.map.view.nmi_per_column))

    def on_click(self, event: events.Click) -> None:
        session, picture = self.session, event.widget
        if picture is None:
            return
        column, row = event.screen_offset - picture.region.offset
        if picture.id == "timeline":
            left, width = bars.timeline_span(session, picture.size.width)
            self._clicked(partial(session.clock.go, (column - left) / max(width - 1, 1) * session.clock.end_s))
        elif picture.id == "side" and not self.controls.in_settings:
            callsigns = side.shares(session, *picture.size).callsigns
            if 1 <= row <= len(callsigns):
                self._clicked(partial(moving.select, session, callsigns[row - 1]))

    def _clicked(self, change: Callable[[], object]) -> None:
        if not (self.session.question or self.controls.prompt):
            self.controls.attempt(change)
            self._changed()

    def _changed(self) -> None:
        """Keys that came together are drawn once."""
        if not self._is_draw_due:
            self._is_draw_due = True
            self.call_later(self._draw)

    def _draw(self) -> None:
        session, self._is_draw_due = self.session, False
        files.keep_unsaved(session, self.journal)
        self.map.keep_up()
        self._redraw()
        if path := session.screenshot_to:
            session.screenshot_to = None
            self.controls.attempt(lambda: session.say(save_screenshot(self, session.display.look, path), "good"))
            self._redraw()
        # With nothing going on there is no timer, and so nothing is sent.
        is_moving = (session.clock.is_playing or session.is_busy) and self.is_active
        if is_moving and self._ticker is None:
            self._ticker, self._ticked_s = self.set_interval(_TICK_S, self._tick), time.monotonic()
        elif self._ticker and not is_moving:
            self._ticker.stop()
            self._ticker = None

    def _redraw(self) -> None:
        for picture in self.query(Picture):
            picture.redraw(self.session.display.look)

    def _tick(self) -> None:
        before_s, self._ticked_s = self._ticked_s, time.monotonic()
        self.session.clock.run(self._ticked_s - before_s)
        self.on_main_screen_answered()

    def _debug(self) -> None:
        """After planning for all, it is the search as it ran at this aircraft's turn."""
        from sspp_tui.debugger.screen import DebuggerScreen

        session, request, accepted = self.session, self.session.request, self.session.history.document.accepted
        scenario = session.scenario
        if request is None and accepted and accepted.request.kind == "fleet":
            scenario, request = accepted.before.scenario, accepted.request
        if request is None or request.kind != "fleet":
            request = editing.draft_of(session, may_be_locked=True)
        session.clock.is_playing = False
        debugger = DebuggerScreen(
            scenario,
            moving.selection(session),
            session.settings,
            at_s=request.at_s,
            in_turn=request.kind == "fleet",
            via=request.via or (),
            look=session.display.look,
            remapped=session.keymap.remapped,
        )
        self.app.push_screen(debugger)
        while self.controls.typed_ahead:
            debugger.call_later(debugger.press, self.controls.typed_ahead.pop(0))

    def quit(self) -> None:
        def leave() -> None:
            self.session.on_disk.append(self.session.scenario)  # given up, so it is not kept for recovery
            self.session.request = None
            self.journal.keep(None)
            self.app.exit()

        files.unless_unsaved(self.session, "quit", leave)
        self._changed()
