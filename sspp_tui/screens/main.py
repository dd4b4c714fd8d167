"""The main screen."""

from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from sspp_tui.drawing import bars, panel, side
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.scene import draw_scene
from sspp_tui.screens.help import HELP
from sspp_tui.state import editing, files, moving
from sspp_tui.state.look import Look
from sspp_tui.state.recovery import Journal
from sspp_tui.state.session import Session
from sspp_tui.state.traffic_controls import TrafficControls
from sspp_tui.widgets.dialogs import Page
from sspp_tui.widgets.map import MapView
from sspp_tui.widgets.picture import Picture
from sspp_tui.widgets.screenshot import save_screenshot
from sspp_tui.widgets.traffic_map import TrafficMap
from sspp_tui.widgets.workbench import Workbench


class MainScreen(Workbench):
    help_page = HELP
    map: TrafficMap
    controls: TrafficControls

    def __init__(self, session: Session, journal: Journal) -> None:
        super().__init__()
        self.session, self.journal = session, journal
        self.map = TrafficMap(partial(draw_scene, session=session), session)
        shell = {**self.shared_actions(), "details": self._details, "debug": self._debug, "quit": self.quit}
        self.controls = TrafficControls(session, shell)

    @property
    def look(self) -> Look:
        return self.session.display.look

    @property
    def is_moving(self) -> bool:
        return self.session.clock.is_playing or self.session.is_busy

    def compose_body(self) -> ComposeResult:
        session, look = self.session, self.look
        yield Picture(partial(bars.draw_top_bar, session=session), look, id="top")
        with Horizontal(id="middle"):
            with Vertical():
                yield self.map
                yield Picture(partial(bars.draw_headings, session=session), look, id="headings")
            yield Picture(self._draw_side, look, id="side")
        yield Picture(partial(bars.draw_timeline, session=session), look, id="timeline")

    def _draw_side(self, canvas: Canvas) -> None:
        if self.controls.in_settings:
            side.draw_settings(canvas, self.session, self.controls.option_index)
        else:
            side.draw_side(canvas, self.session)

    def on_mount(self) -> None:
        self.session.on_answer = lambda: self.post_message(self.Answered())

    def focus_point(self) -> tuple[float, float] | None:
        return self.map.focus_point

    def advance(self, seconds: float) -> None:
        self.session.clock.run(seconds)

    def keep_up(self) -> None:
        files.keep_unsaved(self.session, self.journal)
        self.map.keep_up()
        if self.session.screenshot_to:
            self.call_after_refresh(self._take_screenshot)

    def _take_screenshot(self) -> None:
        path, self.session.screenshot_to = self.session.screenshot_to, None
        if path:
            self.controls.attempt(lambda: self.session.say(save_screenshot(self, self.look, path), "good"))
            self.changed()

    def _details(self) -> None:
        session = self.session
        self.app.push_screen(Page("Details", partial(panel.details, session), session.keymap, self.look))

    def on_map_view_clicked(self, event: MapView.Clicked) -> None:
        self.clicked(partial(moving.click, self.session, event.x, event.y, 2.5 * self.map.view.nmi_per_column))

    def on_click(self, event: events.Click) -> None:
        session, picture = self.session, event.widget
        if picture is None:
            return
        column, row = event.screen_offset - picture.region.offset
        if picture.id == "timeline":
            left, width = bars.timeline_span(session, picture.size.width)
            self.clicked(partial(session.clock.go, (column - left) / max(width - 1, 1) * session.clock.end_s))
        elif picture.id == "side" and not self.controls.in_settings:
            callsigns = side.shares(session, *picture.size).callsigns
            if 1 <= row <= len(callsigns):
                self.clicked(partial(moving.select, session, callsigns[row - 1]))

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

    def quit(self) -> None:
        def leave() -> None:
            self.session.on_disk.append(self.session.scenario)  # given up, so it is not kept for recovery
            self.session.request = None
            self.journal.keep(None)
            self.app.exit()

        files.unless_unsaved(self.session, "quit", leave)
        self.changed()
