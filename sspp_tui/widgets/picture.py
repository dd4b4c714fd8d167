"""A widget that shows a canvas, and sends the terminal only what changed."""

from collections.abc import Callable

from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from sspp_tui.drawing.canvas import Canvas
from sspp_tui.state.look import Look

SMALLEST = Size(80, 24)


def is_too_small(terminal: Size) -> bool:
    return terminal.width < SMALLEST.width or terminal.height < SMALLEST.height


class Picture(Widget):
    """`paint` draws on an empty canvas of the widget's size. Call `redraw` whenever it might draw something else."""

    ALLOW_SELECT = False

    def __init__(
        self, paint: Callable[[Canvas], None], look: Look, *, id: str | None = None, at_any_size: bool = False
    ) -> None:
        super().__init__(id=id)
        self._paint, self._look, self._at_any_size = paint, look, at_any_size
        self.canvas = Canvas(0, 0)
        self.auto_links = False

    def blank(self, columns: int, rows: int) -> Canvas:
        return Canvas(columns, rows)

    def painted(self, columns: int, rows: int) -> Canvas:
        """A terminal that is too small is about to say so, and `paint` need not cope with it."""
        canvas = self.blank(columns, rows)
        if self._at_any_size or not is_too_small(self.screen.size):
            self._paint(canvas)
        return canvas

    def redraw(self, look: Look | None = None) -> None:
        columns, rows = self.size
        if not columns or not rows:
            return
        before, self.canvas = self.canvas, self.painted(columns, rows)
        if (before.columns, before.rows) != (columns, rows) or look not in (None, self._look):
            self._look = look or self._look
            self.refresh()
        elif regions := self.changed_regions(before):
            self.refresh(*regions)

    def changed_regions(self, before: Canvas) -> list[Region]:
        """Whole rows, so that words arrive whole."""
        return [Region(0, row, before.columns, 1) for row in self.canvas.changed_rows(before)]

    def on_resize(self) -> None:
        self.redraw()

    def render_line(self, y: int) -> Strip:
        if (self.canvas.columns, self.canvas.rows) != self.size:  # shown before it hears of its size
            self.canvas = self.painted(*self.size)
        if y >= self.canvas.rows:
            return Strip.blank(self.size.width, self.rich_style)
        return Strip(self.canvas.segments(y, self._look), self.canvas.columns)
