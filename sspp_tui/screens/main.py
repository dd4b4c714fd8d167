"""The main screen."""

from collections.abc import Callable
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from sspp_tui.drawing import bars, panel, side, timeline
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.scene import draw_scene
from sspp_tui.screens import panes
from sspp_tui.screens.help import HELP
from sspp_tui.state import debugged, files, moving
from sspp_tui.state.look import Look
from sspp_tui.state.recovery import Journal
from sspp_tui.state.session import Session
from sspp_tui.state.traffic_controls import TrafficControls
from sspp_tui.widgets.dialogs import Page
from sspp_tui.widgets.map import MapView
from sspp_tui.widgets.panes import Pane
from sspp_tui.widgets.picture import Picture
from sspp_tui.widgets.screenshot import save_screenshot
from sspp_tui.widgets.traffic_map import TrafficMap
from sspp_tui.widgets.workbench import Workbench

_LINES_ABOUT = 4
"""The top bar, the timeline, the message and the footer."""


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
        self.side: dict[str, Pane] = {}
        self._heights: dict[str, int] = {}

    @property
    def look(self) -> Look:
        return self.session.display.look

    @property
    def is_moving(self) -> bool:
        return self.session.clock.is_playing or self.session.is_busy

    def compose_body(self) -> ComposeResult:
        session = self.session

        def picture(draw: Callable[[Canvas, Session], None], name: str, *, follows_cursor: bool = False) -> Picture:
            def depends() -> object:
                return session.state, session.is_unsaved, follows_cursor and session.cursor

            return Picture(lambda canvas: draw(canvas, session), self.look, id=name, depends=depends)

        yield picture(bars.draw_top_bar, "top")
        with Horizontal(id="middle"):
            with Vertical():
                yield self.map
                with Vertical(id="cells"):
                    yield picture(side.draw_key, "key", follows_cursor=True)
                    yield picture(bars.draw_headings, "headings", follows_cursor=True)
                yield Horizontal(id="plots")
            yield Vertical(id="side")
        yield picture(timeline.draw_timeline, "timeline")

    async def _add_the_panes(self) -> None:
        """After the first frame, which they would hold up. Until the check is in they have little to say."""
        self.side, self._heights = {name: panes.make(self.session, name) for name in panes.SIDE}, {}
        self._share_the_side()
        with self.app.batch_update():
            await self.query_one("#side").mount_all(self.side.values())
            await self.query_one("#plots").mount_all(
                panes.make(self.session, name) for name in ("separation", "levels")
            )
        self.changed()

    def _share_the_side(self) -> None:
        size = self.app.size
        self.session.display.is_compact = side.is_compact(*size)
        heights = side.heights(self.session, max(size.height - _LINES_ABOUT, 20))
        if heights != self._heights:
            self._heights = heights
            for name, pane in self.side.items():
                pane.display, pane.styles.height = name in heights, heights.get(name, 0)

    def focus_widget(self) -> Widget | None:
        display = self.session.display
        name = "settings" if display.setting is not None else "ways" if display.pane == "plots" else display.pane
        return self.side[name].body if name and self.side else None

    def on_resize(self) -> None:
        self._share_the_side()

    def on_mount(self) -> None:
        self.session.on_answer = lambda: self.post_message(self.Answered())
        self.call_after_refresh(self._add_the_panes)

    def focus_point(self) -> tuple[float, float] | None:
        return self.map.focus_point

    def advance(self, seconds: float) -> None:
        self.session.clock.run(seconds)

    def keep_up(self) -> None:
        files.keep_unsaved(self.session, self.journal)
        self._share_the_side()
        self.query_one("#cells").display = not (self.session.visit or self.session.is_for_all)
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
        if (picture := event.widget) and picture.id == "timeline":
            t = timeline.time_at(self.session, event.screen_x - picture.region.x, picture.size.width)
            self.clicked(partial(self.session.clock.go, t))
        elif picture and picture.has_class("levels"):
            row = event.screen_y - picture.region.y
            self.clicked(partial(panes.propose_level, self.session, row, picture.size.height))

    def _debug(self) -> None:
        from sspp_tui.debugger.screen import DebuggerScreen

        session = self.session
        case, via = debugged.case_of(session)
        session.clock.is_playing = False
        bring_back = partial(debugged.propose, session)
        self.app.push_screen(DebuggerScreen(case, self.look, session.keymap.remapped, via, session.clock, bring_back))

    def quit(self) -> None:
        def leave() -> None:
            self.session.on_disk.append(self.session.scenario)  # given up, so it is not kept for recovery
            self.session.request = None
            self.journal.keep(None)
            self.app.exit()

        files.unless_unsaved(self.session, "quit", leave)
        self.changed()
