"""What the main screen and the debugger share: a map, a prompt, a message, a footer, questions and help.

Keys go to the screen's `Controls` one by one, and then every widget is drawn again.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.message import Message
from textual.timer import Timer
from textual.widget import Widget

from sspp_tui.drawing.help import Help, help_lines
from sspp_tui.drawing.keys import draw_footer
from sspp_tui.state.controls import Actions, Controls
from sspp_tui.state.keymap import DIRECTIONS
from sspp_tui.state.look import Look
from sspp_tui.widgets.command_line import CommandLine
from sspp_tui.widgets.dialogs import Page, QuestionDialog
from sspp_tui.widgets.key_screen import KeyScreen
from sspp_tui.widgets.map import MapView
from sspp_tui.widgets.picture import Picture
from sspp_tui.widgets.table import Clicked

TICK_S = 0.125


class Workbench(KeyScreen):
    """A subclass sets `map` and `controls`, with `shared_actions` among the latter's."""

    help_page: ClassVar[Help]
    map: MapView
    controls: Controls[Any]
    command_line: CommandLine

    class Answered(Message):
        """Post it from any thread when there is something new to show."""

    def __init__(self) -> None:
        super().__init__()
        self._is_draw_due = False
        self._timer: Timer | None = None
        self._drawn_s = time.monotonic()

    # What a screen says for itself.

    @property
    def look(self) -> Look:
        raise NotImplementedError

    @property
    def is_moving(self) -> bool:
        """Whether it must be drawn again soon, with no key. If not, there is no timer, and so nothing is sent."""
        raise NotImplementedError

    def compose_body(self) -> ComposeResult:
        """All but the last two lines."""
        raise NotImplementedError

    def focus_point(self) -> tuple[float, float] | None:
        """What the map zooms about."""
        return None

    def focus_widget(self) -> Widget | None:
        """The pane's body that has the arrow keys. With none, the map has them."""
        return None

    def advance(self, seconds: float) -> None:
        """Before each drawing, with the time since the last if it was moving then."""

    def keep_up(self) -> None:
        """Before each drawing, once the session has settled: move the map, and show or hide panes."""

    # The same on both.

    def shared_actions(self) -> Actions:
        return {
            **{f"pan-{name}": partial(self.map.pan, *direction) for name, direction in DIRECTIONS.items()},
            "zoom-in": lambda: self.map.zoom(1, self.focus_point()),
            "zoom-out": lambda: self.map.zoom(-1, self.focus_point()),
            "fit": self.map.fit,
            "help": self._help,
        }

    def compose(self) -> ComposeResult:
        self.command_line = CommandLine(self.controls, self.look)
        yield from self.compose_body()
        yield Picture(lambda canvas: draw_footer(canvas, self.controls.footer()), self.look, id="keys")
        yield self.command_line

    def _help(self) -> None:
        keymap, commands = self.controls.keymap, self.controls.commands
        self.app.push_screen(
            Page(self.help_page.title, partial(help_lines, self.help_page, keymap, commands), keymap, self.look)
        )

    def must_wait(self, key: str) -> bool:
        return self.controls.must_wait(key)

    def is_urgent(self, key: str) -> bool:
        """Within a command that is typed ahead, `q` is a letter."""
        controls, is_typing = self.controls, self.controls.prompt is not None
        for held in self.held:
            is_typing = (
                held not in ("enter", "escape") if is_typing else controls.keymap.action(held) in controls.TYPING
            )
        action = None if is_typing else controls.keymap.action(key)
        if action in controls.AT_ONCE:
            self.held.clear()
        return action in (*controls.AT_ONCE, "help")

    def press(self, key: str) -> None:
        if not (self.controls.prompt and self.command_line.edit(key)):
            self.controls.press(key)
        self.changed()

    def paste(self, words: str) -> None:
        if self.controls.prompt and not self.held:
            self.command_line.insert(words.strip())
            self.changed()

    def on_clicked(self, event: Clicked) -> None:
        self.clicked(event.change, during_prompt=event.is_for_prompt)

    def clicked(self, change: Callable[[], object], *, during_prompt: bool = False) -> None:
        if during_prompt:
            change()
        elif not self.controls.prompt:
            self.controls.attempt(change)
        self.changed()

    def on_workbench_answered(self) -> None:
        self.changed()

    def on_screen_resume(self) -> None:
        self.call_after_refresh(self.changed)  # the core is loaded only once the first frame is out

    def changed(self) -> None:
        """A question and a prompt are there for the very next key. Keys that came together are drawn once."""
        self.command_line.follow_prompt()
        self._ask()
        if not self._is_draw_due:
            self._is_draw_due = True
            self.call_later(self.draw)

    def _ask(self) -> None:
        if (question := self.controls.session.question) and self.is_attached and self.app.screen is self:
            self.app.push_screen(QuestionDialog(question, self.controls.keymap, self.look, self._answer))

    def _answer(self, choice: str) -> None:
        self.controls.answer(choice)
        self.changed()

    def draw(self) -> None:
        before_s, self._drawn_s = self._drawn_s, time.monotonic()
        self.advance(self._drawn_s - before_s if self._timer else 0.0)
        self.controls.settle()
        self._ask()
        self.release()
        self._is_draw_due = False
        if not self.is_attached:
            return
        self.keep_up()
        if self.focused is not (wanted := self.command_line.input if self.controls.prompt else self.focus_widget()):
            self.set_focus(wanted, scroll_visible=False)
        self.redraw(self.look)
        if self._timer:
            self._timer.stop()
        self._timer = self.set_timer(TICK_S, self.changed) if self.is_moving and self.app.screen is self else None
