"""The debugger's screen."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from sspp.model import Point, Scenario, Settings
from sspp_tui.debugger import actions, bars
from sspp_tui.debugger.controls import DebugControls
from sspp_tui.debugger.help import HELP
from sspp_tui.debugger.keys import ACTIONS
from sspp_tui.debugger.scene import draw_scene
from sspp_tui.debugger.search import Case
from sspp_tui.debugger.session import DebugSession
from sspp_tui.debugger.side import draw_side
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.keys import draw_legend
from sspp_tui.state.cursor import bounds_of
from sspp_tui.state.keymap import DEBUGGER, Keymap
from sspp_tui.state.look import Look
from sspp_tui.widgets.map import MapView
from sspp_tui.widgets.picture import Picture
from sspp_tui.widgets.workbench import TICK_S, Workbench

_LONGEST_DRAW_S, _SENDING_S = 0.25, 0.015


class DebuggerScreen(Workbench):
    """With `in_turn`, the search is the one in the plan for all. `via` is a route to ask about."""

    help_page = HELP

    def __init__(
        self,
        scenario: Scenario,
        callsign: str,
        settings: Settings,
        *,
        at_s: float = 0.0,
        in_turn: bool = False,
        via: Sequence[Point] = (),
        look: Look,
        remapped: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        super().__init__()
        self._look, keymap = look, Keymap(remapped, ACTIONS, DEBUGGER)
        case = Case(scenario, callsign, settings, at_s, in_turn)
        self.session = DebugSession(case, via, lambda: self.post_message(self.Answered()))
        self.map = MapView(partial(draw_scene, session=self.session), look, bounds_of(scenario.sector), id="map")
        self.controls = DebugControls(self.session, keymap, {**self.shared_actions(), "back": self._leave})
        self._rows_by_line: dict[int, int] = {}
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

        yield picture(bars.draw_top_bar, "top")
        with Horizontal(id="middle"):
            with Vertical():
                yield self.map
                yield picture(lambda canvas, session: draw_legend(canvas, bars.legend(session)), "legend")
            yield Picture(self._draw_side, self.look, id="side")
        yield picture(bars.draw_sentence, "sentence")
        yield picture(bars.draw_timeline, "timeline")

    def _draw_side(self, canvas: Canvas) -> None:
        self._rows_by_line = draw_side(canvas, self.session)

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
        elif picture.id == "side" and line in self._rows_by_line:
            self.clicked(partial(actions.choose_row, session, self._rows_by_line[line]))

    def _leave(self) -> None:
        if self.app.screen is self:
            self.app.pop_screen()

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
        search, moment, cursor = self.session.search, self.session.moment, self.session.cursor
        if search is None or moment is None:
            return
        if self._fitted_for != self.session.case:
            self._fitted_for = self.session.case
            self.map.fit(search.bounds)
        self.map.bounds = search.bounds
        for place, before in zip((moment.node, cursor), self._followed, strict=True):
            if place and place != before:
                self.map.follow(place.x, place.y)
        self._followed = moment.node, cursor
