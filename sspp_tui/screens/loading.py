"""What shows while the first file is read."""

from collections.abc import Callable
from pathlib import PurePath

from textual.app import ComposeResult

from sspp_tui.drawing.canvas import Canvas, Span, fitted
from sspp_tui.drawing.palette import Ink
from sspp_tui.state.lane import Lane, Progress
from sspp_tui.state.session import Session
from sspp_tui.state.status import meter
from sspp_tui.widgets.key_screen import KeyScreen
from sspp_tui.widgets.picture import Picture

_TICK_S = 0.1


class LoadingScreen(KeyScreen):
    """`load` runs in a thread, and returns what starts the session on the file. Keys wait for the main screen."""

    def __init__(self, session: Session, load: Callable[[Progress], Callable[[], object]]) -> None:
        super().__init__()
        self._session, self._load = session, load
        self.reading: Lane[Callable[[], object]] = Lane(lambda: None)

    def compose(self) -> ComposeResult:
        yield Picture(self._draw, self._session.display.look, id="page", at_any_size=True)

    def on_mount(self) -> None:
        self.call_after_refresh(self.reading.ask, "the file", self._load)
        self.set_interval(_TICK_S, self._look_in)

    def _look_in(self) -> None:
        if self.reading.error:
            self.app.exit()
        elif self.reading.answer and self.app.screen is self:
            self.reading.answer()
            self.reading.clear()
            self.app.pop_screen()
            self.hand_on()
        else:
            self.redraw(self._session.display.look)

    def _draw(self, canvas: Canvas) -> None:
        lines = [
            [
                Span(
                    fitted(f"Opening {PurePath(self._session.source.name).name}", canvas.columns - 4).rstrip(),
                    Ink.STRONG,
                )
            ],
            [Span(f"{meter(self.reading.share or 0.0)}  {self.reading.elapsed_s:.0f} s", Ink.WARNING)],
            [],
            [Span(self._session.keymap.name("quit"), Ink.KEY), Span(" quit")],
        ]
        canvas.write_lines(2, max(canvas.rows // 2 - 2, 0), lines)

    def is_urgent(self, key: str) -> bool:
        """After other keys, `q` may be a letter of a command."""
        return not self.held and self._session.keymap.action(key) == "quit"

    def must_wait(self, key: str) -> bool:
        return True

    def press(self, key: str) -> None:
        self.app.exit()
