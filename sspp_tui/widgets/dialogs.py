"""Screens that come over another for a moment: a question, and a page to read."""

from collections.abc import Callable, Sequence
from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Button

from sspp_tui.drawing.canvas import Canvas, Line, Span, wrapped
from sspp_tui.drawing.keys import draw_footer
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state.controls import Footer
from sspp_tui.state.keymap import Keymap
from sspp_tui.state.look import Look
from sspp_tui.state.voice import Question
from sspp_tui.widgets.key_screen import KeyScreen
from sspp_tui.widgets.panes import TextView
from sspp_tui.widgets.picture import Picture

_DIALOG_TEXT_WIDTH, _MOST_DETAILS = 66, 500
_CLOSING = ("quit", "back", "drop", "cancel", "accept", "choose", "help", "details")


def _scroll(view: TextView, keymap: Keymap, key: str) -> None:
    page, whole = view.size.height - 2, len(view.lines)
    by_key = {"pagedown": page, "space": page, "pageup": -page, "home": -whole, "end": whole, "g": -whole, "G": whole}
    view.scroll_by({"south": 1, "north": -1}.get(keymap.action(key) or "") or by_key.get(key, 0))


class QuestionDialog(KeyScreen, ModalScreen[None]):
    """Enter is no answer: one too many must not accept an unsafe route."""

    def __init__(self, question: Question, keymap: Keymap, look: Look, answer: Callable[[str], object]) -> None:
        super().__init__()
        self._keymap, self._look, self._answer = keymap, look, answer
        self._answers = {"yes": ("y", question.yes), "no": ("n", question.no)}
        self._answers |= {"save": (keymap.name("save"), "save")} if question.offers_save else {}
        lines: list[Line] = [[Span(question.title, Ink.STRONG)], []]
        for words in question.details[:_MOST_DETAILS]:
            lines += wrapped(words, _DIALOG_TEXT_WIDTH, indent="  ")
        lines += [[Span("… and more", Ink.DIM)]] * (len(question.details) > _MOST_DETAILS)
        self._text = TextView(lambda _: lines, look)
        self._text.styles.height = min(len(lines), 14)

    def compose(self) -> ComposeResult:
        with Vertical(id="dialog"):
            yield self._text
            with Horizontal(id="answers"):
                for name, (key, words) in self._answers.items():
                    yield Button(Content(f"{key} {words}"), id=name, compact=True)
        footer = Footer.of(*self._answers.values(), ("esc", "back"))
        yield Picture(partial(draw_footer, footer=footer), self._look, id="keys")

    def press(self, key: str) -> None:
        is_save = "save" in self._answers and self._keymap.action(key) == "save"
        if choice := {"y": "yes", "n": "no", "escape": "back"}.get(key.lower(), "save" if is_save else None):
            self._close(choice)
        else:
            _scroll(self._text, self._keymap, key)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self._close(event.button.id or "back")

    def _close(self, choice: str) -> None:
        if self.app.screen is self:
            self.app.pop_screen()
            self._answer(choice)


class Page(KeyScreen):
    """`make` gives its lines for a width."""

    def __init__(self, title: str, make: Callable[[int], Sequence[Line]], keymap: Keymap, look: Look) -> None:
        super().__init__()
        self._heading, self._keymap, self._look = title, keymap, look
        self.text = TextView(make, look, depends=tuple, id="page")

    def compose(self) -> ComposeResult:
        footer = Footer.of(("↑↓", "scroll"), ("space", "next page"), ("esc", "back"))
        yield Picture(self._draw_heading, self._look, id="top")
        yield self.text
        yield Picture(partial(draw_footer, footer=footer), self._look, id="keys")

    def _draw_heading(self, canvas: Canvas) -> None:
        canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
        canvas.write(1, 0, self._heading, Ink.STRONG)

    def press(self, key: str) -> None:
        if key == "escape" or self._keymap.action(key) in _CLOSING:
            self.app.pop_screen()
        else:
            _scroll(self.text, self._keymap, key)
