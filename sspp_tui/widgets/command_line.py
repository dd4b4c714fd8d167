"""The message line and the prompt. What needs more than that line lies over the rows above it."""

from collections.abc import Callable
from typing import Any

from rich.highlighter import Highlighter
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Input

from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.palette import Ink, Paper, style
from sspp_tui.drawing.prompt import choices_of, note_of
from sspp_tui.state.controls import Controls
from sspp_tui.state.look import Look
from sspp_tui.widgets.picture import Drawn, Picture
from sspp_tui.widgets.table import Table

_LONGEST, _CHOICES_IN_VIEW = 1_000, 8
_EDITS = {
    binding.key: binding.action
    for binding in Binding.make_bindings(Input.BINDINGS)
    if binding.action.isidentifier() and binding.action != "submit"
}


def _shown(line: str) -> str:
    """A completed name may hold anything."""
    return "".join(char if char.isprintable() else "?" for char in line)


class _Mistake(Highlighter):
    def __init__(self, mark: Callable[[Text], None]) -> None:
        self._mark = mark

    def highlight(self, text: Text) -> None:
        self._mark(text)


class CommandLine(Vertical, Drawn):
    def __init__(self, controls: Controls[Any], look: Look) -> None:
        super().__init__()
        self._controls, self.look = controls, look
        self.input = Input(max_length=_LONGEST, highlighter=_Mistake(self._mark), select_on_focus=False, compact=True)
        self.input.cursor_blink = False  # nothing is sent while idle
        self._choices = Table(lambda width: choices_of(controls.prompt, width), look, on_row=self._pick, id="choices")
        self._choices.can_focus = False
        self._note = Picture(self._draw_note, look, id="note")
        self._label = Picture(self._draw_label, look, id="label")
        self._line = Horizontal(self._label, self.input, id="line")

    def compose(self) -> ComposeResult:
        yield from (self._choices, self._note, self._line)

    def edit(self, key: str) -> bool:
        """False if the key is not one that edits the line."""
        if len(key) == 1 or key == "space":
            self.insert(" " if key == "space" else key)
        elif key in _EDITS and (self.input.value or key != "backspace"):
            getattr(self.input, f"action_{_EDITS[key]}")()
            self._tell_prompt()
        else:
            return False
        return True

    def insert(self, words: str) -> None:
        room = max(_LONGEST - len(self.input.value), 0)
        self.input.replace("".join(char if char.isprintable() else " " for char in words[:room]), *self.input.selection)
        self._tell_prompt()

    def _tell_prompt(self) -> None:
        if (prompt := self._controls.prompt) and _shown(prompt.line) != self.input.value:
            prompt.set(self.input.value)

    def follow_prompt(self) -> None:
        """Take over a line that was set or completed."""
        line = _shown(self._controls.prompt.line) if self._controls.prompt else ""
        if line != self.input.value:
            self.input.value = line
            self.input.cursor_position = len(line)

    def redraw(self, look: Look | None = None) -> None:
        prompt, self.look = self._controls.prompt, look or self.look
        choices = 0 if prompt is None or prompt.error else min(len(prompt.choices), _CHOICES_IN_VIEW)
        lines = len(note_of(self._controls, self.screen.size.width - 2))
        self._choices.display, self._note.display, self._line.display = choices > 0, lines > 0, prompt is not None
        self._choices.styles.height, self._note.styles.height = choices + 1, lines
        if prompt:
            self._label.styles.width = len(prompt.purpose.label) + 1
            self.input.refresh()

    def _pick(self, row: int) -> None:
        if prompt := self._controls.prompt:
            prompt.choose(row)
            if prompt.purpose.is_menu:
                self._controls.type_in(prompt, "enter")

    def _draw_note(self, canvas: Canvas) -> None:
        canvas.write_lines(1, 0, note_of(self._controls, canvas.columns - 2))

    def _draw_label(self, canvas: Canvas) -> None:
        if prompt := self._controls.prompt:
            canvas.write(1, 0, prompt.purpose.label, Ink.KEY)

    def _mark(self, line: Text) -> None:
        if (prompt := self._controls.prompt) and prompt.error:
            line.stylize(style(self.look, Ink.STRONG, Paper.ALARM), prompt.error.word.start, prompt.error.word.end)
