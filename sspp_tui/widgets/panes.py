"""A titled pane, and text that scrolls."""

from collections.abc import Callable, Sequence

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.widget import Widget

from sspp_tui.drawing.canvas import Canvas, Line
from sspp_tui.drawing.keys import draw_title
from sspp_tui.state.look import Look
from sspp_tui.widgets.picture import Drawn, Picture


class Pane(Vertical):
    """A rule with a title and a note, over a `Table`, a `TextView` or a `Picture`. It shows if that has the focus."""

    def __init__(
        self,
        title: str | Callable[[], str],
        body: Widget,
        look: Look,
        *,
        note: Callable[[], Line] = tuple,
        id: str | None = None,
    ) -> None:
        super().__init__(id=id)
        self.body, self._title, self._note, self._look = body, title, note, look
        body.add_class("body")

    def compose(self) -> ComposeResult:
        yield Picture(self._draw_title, self._look, depends=self._heading).add_class("title")
        yield self.body

    def _heading(self) -> tuple[str, Line, bool]:
        title = self._title if isinstance(self._title, str) else self._title()
        return title, self._note(), self.screen.focused is self.body

    def _draw_title(self, canvas: Canvas) -> None:
        title, note, has_focus = self._heading()
        draw_title(canvas, title, note, has_focus=has_focus)


class TextView(ScrollView, Drawn):
    """`make` gives the lines for a width. They start a column in."""

    def __init__(
        self,
        make: Callable[[int], Sequence[Line]],
        look: Look,
        *,
        depends: Callable[[], object] = object,
        id: str | None = None,
    ) -> None:
        super().__init__(id=id)
        self._make, self.look, self._depends, self._made_for = make, look, depends, object()
        self.lines: Sequence[Line] = ()

    def redraw(self, look: Look | None = None) -> None:
        look, width = look or self.look, self.size.width - 2  # the margin, and the scroll bar
        if width <= 0 or (made_for := (width, look, self._depends())) == self._made_for:
            return
        before, self.lines, self._made_for = self.lines, self._make(width), made_for
        if look != self.look:
            self.look = look
            self.refresh()
        if before[:1] != self.lines[:1]:  # it is about something else now
            self.scroll_to(y=0, animate=False, immediate=True)
        self.virtual_size = Size(width, max(len(self.lines), self.size.height))
        top = self.scroll_offset.y
        for y in range(self.size.height):
            if before[top + y : top + y + 1] != self.lines[top + y : top + y + 1]:
                self.refresh(Region(0, y, self.size.width, 1))

    def on_show(self) -> None:
        self.redraw()

    def scroll_by(self, lines: int) -> None:
        self.scroll_to(y=self.scroll_offset.y + lines, animate=False, immediate=True)

    def render_line(self, y: int) -> Strip:
        canvas, row = Canvas(self.size.width, 1), self.scroll_offset.y + y
        canvas.write_lines(1, 0, self.lines[row : row + 1])
        return Strip(canvas.segments(0, self.look))
