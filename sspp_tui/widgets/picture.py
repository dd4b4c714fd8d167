"""A widget that shows a canvas, and sends the terminal only what changed."""

from collections.abc import Callable, Sequence

from textual.filter import LineFilter
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from sspp_tui.drawing.canvas import Canvas
from sspp_tui.state.look import Look

SMALLEST = Size(80, 24)


def is_too_small(terminal: Size) -> bool:
    return terminal.width < SMALLEST.width or terminal.height < SMALLEST.height


class Drawn(Widget):
    """A widget that shows the session. The screen calls `redraw` whenever it might show something else."""

    ALLOW_SELECT = False
    look = Look()

    def redraw(self, look: Look | None = None) -> None:
        raise NotImplementedError

    def on_resize(self) -> None:
        self.redraw()


class Picture(Drawn):
    """`paint` draws on an empty canvas of the widget's size.

    With `depends`, it is painted again only when what that returns has changed.
    """

    def __init__(
        self,
        paint: Callable[[Canvas], None],
        look: Look,
        *,
        id: str | None = None,
        depends: Callable[[], object] = object,
        at_any_size: bool = False,
    ) -> None:
        super().__init__(id=id)
        self._paint, self.look, self._depends, self._at_any_size = paint, look, depends, at_any_size
        self._painted_for: object = None
        self.canvas = Canvas(0, 0)
        self.auto_links = False

    def blank(self, columns: int, rows: int) -> Canvas:
        return Canvas(columns, rows)

    def painted(self, columns: int, rows: int) -> Canvas:
        """A terminal that is too small is about to say so, and `paint` need not cope with it."""
        canvas, self._painted_for = self.blank(columns, rows), None
        if self._at_any_size or not is_too_small(self.screen.size):
            self._painted_for = columns, rows, self._depends()
            self._paint(canvas)
        return canvas

    def redraw(self, look: Look | None = None) -> None:
        columns, rows = self.size
        if look not in (None, self.look):
            self.look = look or self.look
            self.refresh()
        if not columns or not rows or self._painted_for == (columns, rows, self._depends()):
            return
        before, self.canvas = self.canvas, self.painted(columns, rows)
        if (before.columns, before.rows) != (columns, rows):
            self.refresh()
        elif regions := self.changed_regions(before):
            self.refresh(*regions)

    def changed_regions(self, before: Canvas) -> list[Region]:
        """Whole rows, so that words arrive whole."""
        return [Region(0, row, before.columns, 1) for row in self.canvas.changed_rows(before)]

    def on_show(self) -> None:
        self.redraw()

    def get_line_filters(self) -> Sequence[LineFilter]:
        """It has the look's colours already."""
        return ()

    def render_line(self, y: int) -> Strip:
        if (self.canvas.columns, self.canvas.rows) != self.size:  # shown before it hears of its size
            self.canvas = self.painted(*self.size)
        if y >= self.canvas.rows:
            return Strip.blank(self.size.width, self.rich_style)
        return Strip(self.canvas.segments(y, self.look), self.canvas.columns)
