"""A screen that takes every key itself, in the order typed.

Over a slow link many come at once. Left to Textual, each would go to the widget that had the focus when it came,
before the key ahead of it had opened a prompt or a dialog.
"""

from collections import deque

from textual.screen import Screen

from sspp_tui.state.look import Look
from sspp_tui.widgets.picture import Drawn

_MOST_HELD = 2_000


class KeyScreen(Screen[None], inherit_bindings=False):
    AUTO_FOCUS = ""

    def __init__(self) -> None:
        super().__init__()
        self.held: deque[str] = deque()
        """Keys that wait for the screen to be mounted, or for an answer."""
        self._is_ready = False

    def press(self, key: str) -> None:
        """`key` is as the keymap has it: the character, or else the key's name."""
        raise NotImplementedError

    def must_wait(self, key: str) -> bool:
        return False

    def is_urgent(self, key: str) -> bool:
        """Whether it passes the keys that are held."""
        return False

    def paste(self, words: str) -> None:
        """Only a prompt takes it: pasted text must never be obeyed as keys."""

    def take(self, key: str) -> None:
        if self._is_ready and self.is_urgent(key):
            self.press(key)
        elif len(self.held) < _MOST_HELD:
            self.held.append(key)
            self.release()

    def release(self) -> None:
        """Press the keys that need wait no longer. Those after one that changes the screen are for the new one."""
        while self.held and self._is_ready and self.app.screen is self and not self.must_wait(self.held[0]):
            self.press(self.held.popleft())
            if self.app.screen is not self:
                self.hand_on()

    def hand_on(self) -> None:
        """Give the held keys to the screen that is on top."""
        keys, self.held = self.held, deque()
        for key in keys:
            if isinstance(screen := self.app.screen, KeyScreen):
                screen.take(key)

    def on_mount(self) -> None:
        self.call_later(self._get_ready)

    def _get_ready(self) -> None:
        self._is_ready = True
        if self.app.screen is self:
            self.hand_on()

    def on_screen_resume(self) -> None:
        self.release()

    def redraw(self, look: Look) -> None:
        for widget in self.walk_children(Drawn):
            widget.redraw(look)
