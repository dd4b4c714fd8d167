"""The notice that the terminal is too small."""

from textual.app import ComposeResult

from sspp_tui.drawing.canvas import Canvas, wrapped
from sspp_tui.drawing.palette import Ink
from sspp_tui.state.session import Session
from sspp_tui.widgets.key_screen import KeyScreen
from sspp_tui.widgets.picture import SMALLEST, Picture


class TooSmallScreen(KeyScreen):
    """Quitting from here asks nothing, since there is no room to: unsaved work is offered at the next start."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    def compose(self) -> ComposeResult:
        yield Picture(self._draw, self.session.display.look, id="page", at_any_size=True)

    def _draw(self, canvas: Canvas) -> None:
        words = (
            f"The terminal is too small: {canvas.columns}x{canvas.rows}. sspp needs {SMALLEST.width}x{SMALLEST.height}."
            f" Make it larger, or quit with {self.session.keymap.name('quit')}."
        )
        lines = wrapped(words, canvas.columns - 2, Ink.WARNING)
        canvas.write_lines(1, max((canvas.rows - len(lines)) // 2, 0), lines)

    def press(self, key: str) -> None:
        if self.session.keymap.action(key) == "quit":
            self.app.exit()
