"""The footer: the keys that work now, as the user has mapped them."""

from textual.keys import key_to_character

from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.keys import draw_key_bar
from sspp_tui.state.keymap import short_name
from sspp_tui.state.look import Look
from sspp_tui.widgets.picture import Picture

_ALWAYS = ("help", "back", "quit")


def key_name(key: str) -> str:
    """A key as people write it: `?` for Textual's `question_mark`."""
    char = key_to_character(key)
    return char if char and char.isprintable() and key != "space" else short_name(key)


class KeyBar(Picture):
    """Shows the screen's active bindings in their order, as far as they fit. Help, back and quit always do."""

    DEFAULT_CSS = "KeyBar { height: 1; }"

    def __init__(self, look: Look) -> None:
        super().__init__(self._draw, look)

    def _draw(self, canvas: Canvas) -> None:
        keys: dict[str, str] = {}
        for active in self.screen.active_bindings.values():
            binding = active.binding
            if binding.show and active.enabled and binding.description:
                keys.setdefault(binding.description, binding.key_display or key_name(binding.key))
        always = [(keys.pop(words), words) for words in _ALWAYS if words in keys]
        draw_key_bar(canvas, [(key, words) for words, key in keys.items()], always)
