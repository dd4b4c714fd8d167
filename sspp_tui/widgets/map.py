"""The map: a picture with a viewport that zooms, pans and follows."""

from collections.abc import Callable
from dataclasses import dataclass

from textual import events
from textual.geometry import Region
from textual.message import Message

from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.viewport import Viewport
from sspp_tui.state.cursor import Bounds
from sspp_tui.state.look import Look
from sspp_tui.widgets.picture import Picture

ZOOM_STEP = 2**0.5


class MapView(Picture):
    """`paint` draws on an empty chart. The methods that move the view take effect at the next `redraw`."""

    @dataclass
    class Clicked(Message):
        x: float
        y: float

    def __init__(
        self,
        paint: Callable[[Chart], None],
        look: Look,
        bounds: Bounds,
        *,
        id: str | None = None,
        depends: Callable[[], object] = object,
    ) -> None:
        super().__init__(paint, look, id=id, depends=lambda: (self.view, depends()))  # type: ignore[arg-type]
        self.bounds = bounds
        self._moved: Viewport | None = None

    @property
    def view(self) -> Viewport:
        """Fitted to the bounds at any size, until the user moves it."""
        columns, rows = self.size
        if self._moved is None:
            return Viewport.fitting(self.bounds, columns, rows)
        return self._moved._replace(columns=columns, rows=rows)

    def blank(self, columns: int, rows: int) -> Chart:
        return Chart(self.view)

    def changed_regions(self, before: Canvas) -> list[Region]:
        """Only the characters themselves: a line across the map touches every row."""
        rows = self.canvas.changed_rows(before)
        return [Region(run.start, row, len(run), 1) for row in rows for run in self.canvas.changed_runs(before, row)]

    def fit(self, bounds: Bounds | None = None) -> None:
        self.bounds, self._moved = bounds or self.bounds, None

    def zoom(self, steps: int, about: tuple[float, float] | None = None) -> None:
        view = self.view
        self._moved = view.zoomed(ZOOM_STEP**steps, *(about or (view.x, view.y)))

    def pan(self, east: int, north: int) -> None:
        """By quarters of the view."""
        self._moved = self.view.panned(east * (self.size.width // 4), -north * (self.size.height // 4))

    def follow(self, x: float, y: float) -> None:
        if self.size.area and (view := self.view.following(x, y)) != self.view:
            self._moved = view

    def on_click(self, event: events.Click) -> None:
        self.post_message(self.Clicked(*self.view.place(event.x, event.y)))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(1, event)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(-1, event)

    def _wheel(self, steps: int, event: events.MouseEvent) -> None:
        event.stop()
        self.zoom(steps, self.view.place(event.x, event.y))
        self.redraw()
