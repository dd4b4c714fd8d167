"""The debugger's screen."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from sspp.model import InputError, Point, Trajectory
from sspp_tui.debugger import actions, axes, bars, panes, plots
from sspp_tui.debugger.controls import DebugControls
from sspp_tui.debugger.help import HELP
from sspp_tui.debugger.keys import ACTIONS
from sspp_tui.debugger.scene import draw_scene
from sspp_tui.debugger.session import DebugSession
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.state.clock import Clock
from sspp_tui.state.cursor import bounds_of
from sspp_tui.state.debugged import Case
from sspp_tui.state.keymap import DEBUGGER, Keymap
from sspp_tui.state.look import Look
from sspp_tui.widgets.map import MapView
from sspp_tui.widgets.picture import Picture
from sspp_tui.widgets.workbench import TICK_S, Workbench

_LONGEST_DRAW_S, _SENDING_S = 0.25, 0.015


class DebuggerScreen(Workbench):
    """`via` is a route to ask about. `bring_back` takes a callsign, a time and a route for the main screen."""

    help_page = HELP

    def __init__(
        self,
        case: Case,
        look: Look,
        remapped: Mapping[str, Sequence[str]] | None = None,
        via: Sequence[Point] = (),
        clock: Clock | None = None,
        bring_back: Callable[[str, float, Trajectory], object] = lambda *_: None,
    ) -> None:
        super().__init__()
        self._look, self._bring_back, keymap = look, bring_back, Keymap(remapped, ACTIONS, DEBUGGER)
        self.session = DebugSession(case, via, clock or Clock(), lambda: self.post_message(self.Answered()))
        self.map = MapView(partial(draw_scene, session=self.session), look, bounds_of(case.scenario.sector), id="map")
        shell = {**self.shared_actions(), "back": self._leave, "propose": self._propose}
        self.controls = DebugControls(self.session, keymap, shell)
        self._rows_by_line: dict[int, int] = {}
        self.side = panes.make(self.session, look, self._rows_by_line)
        self._heights: dict[str, int] | None = None
        self._fitted_for: object = None
        self._followed: tuple[object, object] = None, None

    @property
    def look(self) -> Look:
        return self._look

    @property
    def is_moving(self) -> bool:
        return self.session.is_playing or self.session.is_busy

    def compose_body(self) -> ComposeResult:
        def picture(draw: Callable[[Canvas, DebugSession], None], name: str) -> Picture:
            return Picture(lambda canvas: draw(canvas, self.session), self.look, id=name)

        for pane in self.side.values():
            pane.display = False
        yield picture(bars.draw_top_bar, "top")
        with Horizontal(id="middle"):
            with Vertical():
                with Horizontal(id="chart"):
                    yield picture(lambda canvas, session: axes.draw_rows(canvas, session, self.map.view), "rows")
                    yield self.map
                yield picture(lambda canvas, session: axes.draw_columns(canvas, session, self.map.view), "columns")
                yield picture(bars.draw_legend, "legend")
            yield Vertical(*self.side.values(), id="side")
        yield picture(bars.draw_sentence, "sentence")
        yield picture(bars.draw_timeline, "timeline")

    def _share_the_side(self) -> None:
        heights = panes.heights(self.session, *self.query_one("#side").size)
        if heights != self._heights:
            self._heights = heights
            for name, pane in self.side.items():
                pane.display, pane.styles.height = name in heights, heights.get(name, 0)

    def on_resize(self) -> None:
        self.call_after_refresh(self.changed)

    def focus_widget(self) -> Widget | None:
        page = "open" if self.session.page == "open" else "answer"
        return None if self.session.row is None else self.side[page].body

    def press(self, key: str) -> None:
        self.session.pause_work(_LONGEST_DRAW_S)
        super().press(key)

    def on_unmount(self) -> None:
        self.session.close()

    def on_map_view_clicked(self, event: MapView.Clicked) -> None:
        if search := self.session.search:
            self.clicked(partial(actions.put_cursor, self.session, search, event.x, event.y))

    def on_click(self, event: events.Click) -> None:
        session, picture = self.session, event.widget
        if picture is None or session.search is None:
            return
        column, line = event.screen_offset - picture.region.offset
        if picture.id == "timeline":
            left, width = bars.timeline_span(session.search, picture.size.width)
            self.clicked(partial(session.jump, round((column - left) / (width - 1) * session.search.replay.last)))
        elif picture.has_class("plot"):
            self.clicked(partial(session.jump, plots.step_at(session.search.replay, column, picture.size.width)))
        elif picture is self.side["answer"].body and line in self._rows_by_line:
            self.clicked(partial(actions.choose_row, session, self._rows_by_line[line]))

    def _leave(self) -> None:
        if self.app.screen is self:
            self.app.pop_screen()

    def _propose(self) -> None:
        if (search := self.session.search) is None:
            raise InputError("there is no search to look at")
        self._bring_back(search.probe.aircraft.callsign, search.probe.at_s, actions.route_shown(self.session, search))
        self._leave()

    def advance(self, seconds: float) -> None:
        self.session.play(min(seconds, 2 * TICK_S))

    def draw(self) -> None:
        super().draw()
        self.session.pause_work(_SENDING_S)

    def focus_point(self) -> tuple[float, float] | None:
        place = self.session.cursor or (self.session.moment and self.session.moment.node)
        return (place.x, place.y) if place else None

    def keep_up(self) -> None:
        """The view follows whichever has moved, the cursor or the node, so the user can pan away from both."""
        self._share_the_side()
        self.query_one("#legend").styles.height = bars.legend_rows(self.session, self.size.width)
        search, moment, cursor = self.session.search, self.session.moment, self.session.cursor
        if search is None or moment is None:
            return
        via = self.session.better_via
        bounds = search.bounds_about(via) if via else search.bounds
        if self._fitted_for != (stretch := (search.probe.aircraft.callsign, search.start, search.probe.exit, via)):
            self._fitted_for = stretch
            self.map.fit(bounds)
        self.map.bounds = bounds
        for place, before in zip((moment.node, cursor), self._followed, strict=True):
            if place and place != before:
                self.map.follow(place.x, place.y)
        self._followed = moment.node, cursor
