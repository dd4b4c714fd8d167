"""The Textual app: it holds the screens, and looks after the terminal."""

from collections.abc import Sequence
from typing import ClassVar

from rich.console import RenderableType
from textual import events
from textual._compositor import ChopsUpdate
from textual.app import App
from textual.binding import Binding, BindingType
from textual.filter import LineFilter
from textual.screen import Screen

from sspp_tui.screens.loading import LoadingScreen
from sspp_tui.screens.main import MainScreen
from sspp_tui.screens.too_small import TooSmallScreen
from sspp_tui.state.recovery import Journal
from sspp_tui.state.session import Session
from sspp_tui.widgets.key_screen import KeyScreen
from sspp_tui.widgets.picture import is_too_small
from sspp_tui.widgets.recolour import Recolour
from sspp_tui.widgets.wire import LeanUpdate

_OWN_KEYS = ("ctrl+c", "ctrl+q", "ctrl+z", "ctrl+l")


class SsppApp(App[None], inherit_bindings=False):
    TITLE = "sspp"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False  # ours keeps keys in the order typed
    ALLOW_SELECT = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (100, "-wide"), (150, "-very-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (30, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c,ctrl+q", "quit", show=False, priority=True),
        Binding("ctrl+z", "suspend_process", show=False, priority=True),
        Binding("ctrl+l", "repaint", show=False, priority=True),
    ]

    def __init__(self, session: Session, journal: Journal | None = None, loading: LoadingScreen | None = None) -> None:
        super().__init__(ansi_color=True)  # the palette's colours reach the terminal as they are
        self.session, self._loading = session, loading
        self.animation_level = "none"
        self._recolour = Recolour(session.display.look)
        self.main = MainScreen(session, journal or Journal())

    def get_default_screen(self) -> MainScreen:
        return self.main

    def get_line_filters(self) -> Sequence[LineFilter]:
        self._recolour.look = self.session.display.look
        return [self._recolour]

    async def on_event(self, event: events.Event) -> None:
        """Keys and pasted text go straight to the screen, not by way of the widget that has the focus."""
        screen = self.screen if isinstance(event, events.Key | events.Paste) else None
        if isinstance(screen, KeyScreen) and isinstance(event, events.Paste):
            screen.paste(event.text)
        elif isinstance(screen, KeyScreen) and isinstance(event, events.Key) and event.key not in _OWN_KEYS:
            is_plain = event.is_printable and event.key != "space" and not event.key.startswith(("alt+", "ctrl+"))
            screen.take(event.character if event.character and is_plain else event.key)
        else:
            await super().on_event(event)

    def on_mount(self) -> None:
        if self._loading:
            self.push_screen(self._loading)
        self.app_resume_signal.subscribe(self, lambda _: self.action_repaint())  # the shell has had the screen

    def on_resize(self, event: events.Resize) -> None:
        is_saying_so = isinstance(self.screen, TooSmallScreen)
        if is_too_small(event.size) and not is_saying_so:
            self.push_screen(TooSmallScreen(self.session))
        elif is_saying_so and not is_too_small(event.size):
            self.pop_screen()

    async def action_quit(self) -> None:
        """Ctrl-C asks as `q` does. Pressed again it leaves, and the work is offered at the next start."""
        if self.session.question or isinstance(self.screen, TooSmallScreen | LoadingScreen):
            self.exit()
            return
        while self.screen is not self.main:
            await self.pop_screen()
        self.main.quit()

    def action_repaint(self) -> None:
        self.screen.refresh()

    def _display(self, screen: Screen[object], renderable: RenderableType | None) -> None:
        if isinstance(renderable, ChopsUpdate):
            renderable = LeanUpdate(renderable.chops, renderable.spans, renderable.chop_ends)
        super()._display(screen, renderable)
