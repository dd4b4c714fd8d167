"""A screen that takes every key itself, in the order typed. Over a slow link many come at once."""

from textual import events
from textual.screen import Screen


class KeyScreen(Screen[None], inherit_bindings=False):
    def press(self, key: str) -> None:
        """`key` is as the keymap has it: the character, or else the key's name."""
        raise NotImplementedError

    def on_key(self, event: events.Key) -> None:
        event.stop()
        is_plain = event.is_printable and event.key != "space" and not event.key.startswith(("alt+", "ctrl+"))
        # An earlier key of the same burst may have opened or closed a screen.
        if isinstance(screen := self.app.screen, KeyScreen):
            if screen is self:
                self.press(event.character if event.character and is_plain else event.key)
            else:
                screen.post_message(events.Key(event.key, event.character))
