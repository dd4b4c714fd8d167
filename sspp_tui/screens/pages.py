"""Screens that are only read: the help, the details, and the notice that the terminal is too small."""

from textual.app import ComposeResult

from sspp_tui.drawing.bars import TONES
from sspp_tui.drawing.canvas import Canvas, Line, Span, wrapped
from sspp_tui.drawing.help import draw_help
from sspp_tui.drawing.keys import draw_key_bar
from sspp_tui.drawing.palette import Ink, Paper
from sspp_tui.state import account
from sspp_tui.state.session import Session
from sspp_tui.widgets.key_screen import KeyScreen
from sspp_tui.widgets.picture import SMALLEST, Picture


class Page(KeyScreen):
    HINTS: tuple[tuple[str, str], ...] = ()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.picture = Picture(self.draw, session.display.look, id="page")

    def compose(self) -> ComposeResult:
        yield self.picture
        yield Picture(
            lambda bar: draw_key_bar(bar, self.HINTS, [("esc", "back")]), self.session.display.look, id="keys"
        )

    def draw(self, canvas: Canvas) -> None:
        raise NotImplementedError

    def press(self, key: str) -> None:
        action = self.session.keymap.action(key)
        if key == "escape" or action in ("quit", "drop", "accept", "help", "details"):
            self.dismiss()
        else:
            self.handle(action)

    def handle(self, action: str | None) -> None:
        pass


class HelpScreen(Page):
    def draw(self, canvas: Canvas) -> None:
        draw_help(canvas, self.session.keymap)


class DetailsScreen(Page):
    HINTS = (("↑↓", "scroll"), ("space", "next page"))

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._sections = [(title, messages) for title, messages in account.details(session) if messages]
        self._wrapped: dict[int, list[Line]] = {}
        self._top = 0

    def _lines(self, width: int) -> list[Line]:
        if width not in self._wrapped:
            lines = self._wrapped[width] = []
            for title, messages in self._sections:
                lines += [[], [Span(title, Ink.STRONG)]]
                lines += [
                    line for words, tone in messages for line in wrapped(f"  {words}", width, TONES[tone], "    ")
                ]
        return self._wrapped[width]

    def draw(self, canvas: Canvas) -> None:
        lines = self._lines(canvas.columns - 2)
        self._top = max(min(self._top, len(lines) - canvas.rows + 2), 0)
        shown = lines[self._top : self._top + canvas.rows - 2]
        if more := len(lines) - self._top - len(shown):
            shown.append([Span(f"↓ {more:,} more", Ink.DIM)])
        canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
        canvas.write_lines(1, 0, [[Span("Details", Ink.STRONG)], *shown])

    def handle(self, action: str | None) -> None:
        page, whole = self.size.height - 4, len(self._lines(self.size.width - 2))
        steps = {"south": 1, "north": -1, "play": page, "much-later": page, "much-earlier": -page}
        self._top += (steps | {"start": -whole, "end": whole}).get(action or "", 0)
        self.picture.redraw()

    def on_mouse_scroll_down(self) -> None:
        self.handle("south")

    def on_mouse_scroll_up(self) -> None:
        self.handle("north")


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
