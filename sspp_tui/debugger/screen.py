"""The debugger's screen. Keys go to `DebugControls` one by one, and then every picture is drawn again."""

import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.timer import Timer

from sspp.model import Point, Scenario, Settings
from sspp_tui.debugger import actions, bars
from sspp_tui.debugger.controls import DebugControls
from sspp_tui.debugger.help import draw_help
from sspp_tui.debugger.keys import ACTIONS
from sspp_tui.debugger.scene import draw_scene
from sspp_tui.debugger.search import Case
from sspp_tui.debugger.session import DebugSession
from sspp_tui.debugger.side import draw_side
from sspp_tui.drawing import overlays
from sspp_tui.drawing.bars import TONES
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.keys import draw_key_bar
from sspp_tui.state.actions import DIRECTIONS
from sspp_tui.state.cursor import bounds_of
from sspp_tui.state.keymap import DEBUGGER, Keymap
from sspp_tui.state.look import Look
from sspp_tui.widgets.key_screen import KeyScreen
from sspp_tui.widgets.map import MapView
from sspp_tui.widgets.picture import Picture

_TICK_S = 0.125
_LONGEST_DRAW_S, _SENDING_S = 0.25, 0.015


class DebuggerScreen(KeyScreen):
    """With `in_turn`, the search is the one in the plan for all. `via` is a route to ask about."""

    class Answered(Message):
        pass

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
        self.look, keymap = look, Keymap(remapped, ACTIONS, DEBUGGER)
        case = Case(scenario, callsign, settings, at_s, in_turn)
        self.session = DebugSession(case, via, lambda: self.post_message(self.Answered()))
        self.map = MapView(self._draw_map, look, bounds_of(scenario.sector), id="map")
        shell: dict[str, Callable[[], object]] = {
            **{f"pan-{name}": partial(self.map.pan, *direction) for name, direction in DIRECTIONS.items()},
            "zoom-in": lambda: self.map.zoom(1, self._focus_point()),
            "zoom-out": lambda: self.map.zoom(-1, self._focus_point()),
            "fit": self.map.fit,
            "help": lambda: self.app.push_screen(HelpScreen(keymap, look)),
            "back": self._leave,
        }
        self.controls = DebugControls(self.session, keymap, shell)
        self._rows_by_line: dict[int, int] = {}
        self._fitted_for: object = None
        self._followed: tuple[object, object] = None, None
        self._is_draw_due = False
        self._timer: Timer | None = None
        self._played_s = time.monotonic()

    def compose(self) -> ComposeResult:
        def picture(draw: Callable[[Canvas, DebugSession], None], name: str) -> Picture:
            return Picture(lambda canvas: draw(canvas, self.session), self.look, id=name)

        yield picture(bars.draw_top_bar, "top")
        with Horizontal(id="middle"):
            with Vertical():
                yield self.map
                yield picture(bars.draw_legend, "legend")
            yield Picture(self._draw_side, self.look, id="side")
        yield Picture(self._draw_timeline, self.look, id="timeline")
        yield picture(bars.draw_sentence, "sentence")
        yield Picture(self._draw_entry, self.look, id="entry")
        yield Picture(lambda canvas: draw_key_bar(canvas, *self.controls.hints()), self.look, id="keys")

    def _draw_map(self, chart: Chart) -> None:
        draw_scene(chart, self.session)
        if self.controls.prompt:
            overlays.draw_choices(chart, self.controls.prompt)
        elif (message := bars.status(self.session)) and not overlays.fits(message.words, self.size.width):
            overlays.draw_note(chart, message.words, TONES[message.tone])

    def _draw_side(self, canvas: Canvas) -> None:
        self._rows_by_line = draw_side(canvas, self.session)

    def _draw_timeline(self, canvas: Canvas) -> None:
        """A short terminal has no line to spare for the prompt and the message, so they take this one."""
        if not self.has_class("-tall"):
            self._draw_entry(canvas)
        if not str(canvas):
            bars.draw_timeline(canvas, self.session)

    def _draw_entry(self, canvas: Canvas) -> None:
        if self.controls.prompt:
            overlays.draw_prompt(canvas, self.controls.prompt)
        elif (message := bars.status(self.session)) and overlays.fits(message.words, canvas.columns):
            canvas.write(1, 0, message.words, TONES[message.tone])

    def press(self, key: str) -> None:
        self.session.pause_work(_LONGEST_DRAW_S)
        self.controls.press(key)
        self._changed()

    def on_screen_resume(self) -> None:
        self._changed()

    def on_debugger_screen_answered(self) -> None:
        self._changed()

    def on_unmount(self) -> None:
        self.session.close()

    def on_paste(self, event: events.Paste) -> None:
        if self.controls.prompt:
            self.controls.prompt.insert(event.text.strip())
            self._changed()

    def on_map_view_clicked(self, event: MapView.Clicked) -> None:
        if search := self.session.search:
            self._clicked(partial(actions.put_cursor, self.session, search, event.x, event.y))

    def on_click(self, event: events.Click) -> None:
        session, picture = self.session, event.widget
        if picture is None or session.search is None:
            return
        column, line = event.screen_offset - picture.region.offset
        if picture.id == "timeline":
            left, width = bars.timeline_span(session.search, picture.size.width)
            self._clicked(partial(session.jump, round((column - left) / (width - 1) * session.search.replay.last)))
        elif picture.id == "side" and line in self._rows_by_line:
            self._clicked(partial(actions.choose_row, session, self._rows_by_line[line]))

    def _clicked(self, change: Callable[[], object]) -> None:
        if not self.controls.prompt:
            self.controls.attempt(change)
            self._changed()

    def _leave(self) -> None:
        if self.is_active:
            self.dismiss()

    def _changed(self) -> None:
        """Keys that came together are drawn once."""
        if not self._is_draw_due:
            self._is_draw_due = True
            self.call_later(self.draw)

    def draw(self) -> None:
        session, self._is_draw_due = self.session, False
        before_s, self._played_s = self._played_s, time.monotonic()
        session.play(min(self._played_s - before_s, 2 * _TICK_S))
        self.controls.settle()
        self._keep_up()
        for picture in self.query(Picture):
            picture.redraw()
        session.pause_work(_SENDING_S)
        # With nothing going on there is no timer, and so nothing is sent.
        if self._timer:
            self._timer.stop()
        is_moving = (session.is_playing or session.is_busy) and self.is_active
        self._timer = self.set_timer(_TICK_S, self._changed) if is_moving else None

    def _focus_point(self) -> tuple[float, float] | None:
        place = self.session.cursor or (self.session.moment and self.session.moment.node)
        return (place.x, place.y) if place else None

    def _keep_up(self) -> None:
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


class HelpScreen(KeyScreen):
    def __init__(self, keymap: Keymap, look: Look) -> None:
        super().__init__()
        self._keymap, self._look = keymap, look

    def compose(self) -> ComposeResult:
        yield Picture(partial(draw_help, keymap=self._keymap), self._look, id="page")
        yield Picture(partial(draw_key_bar, hints=(), always=[("esc", "back")]), self._look, id="keys")

    def press(self, key: str) -> None:
        if key == "escape" or self._keymap.action(key) in ("back", "cancel", "choose", "help"):
            self.dismiss()
