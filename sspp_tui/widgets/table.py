"""Textual's DataTable, showing a `Listing`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from rich.console import Console, ConsoleOptions
from rich.measure import Measurement
from rich.segment import Segment
from rich.text import Text
from textual import events
from textual.coordinate import Coordinate
from textual.message import Message
from textual.strip import Strip
from textual.widgets import DataTable

from sspp_tui.drawing.canvas import Canvas, Line, wrapped
from sspp_tui.drawing.listing import MOST_ROWS, Column, Listing, in_column
from sspp_tui.drawing.palette import Ink, Paper, style
from sspp_tui.state.look import Look
from sspp_tui.widgets.picture import Drawn


class Clicked(Message):
    """A click that changes the session. The screen makes the change as it would for a key."""

    def __init__(self, change: Callable[[], object], *, is_for_prompt: bool = False) -> None:
        super().__init__()
        self.change, self.is_for_prompt = change, is_for_prompt


@dataclass
class _Cell:
    """It asks its table what it holds only when it is drawn."""

    table: "Table"
    row: int
    column: int

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        return Measurement(1, 1)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        yield self.table.segment(self.row, self.column)


class Table(DataTable[_Cell], Drawn):
    """`make` gives the listing for a width. The session says which row is chosen, so a click only asks for one."""

    def __init__(
        self,
        make: Callable[[int], Listing],
        look: Look,
        *,
        on_row: Callable[[int], object] = lambda _: None,
        on_header: Callable[[int], object] = lambda _: None,
        depends: Callable[[], object] = object,
        id: str | None = None,
    ) -> None:
        super().__init__(
            cursor_type="row",
            cursor_foreground_priority="renderable",
            cursor_background_priority="renderable",
            cell_padding=0,
            id=id,
        )
        self._make, self.look, self._depends, self._made_for = make, look, depends, object()
        self._on_row, self._on_header = on_row, on_header
        self.listing = Listing.of((), ())
        self._sized: list[Column] = []
        self._seen: dict[int, Line] = {}
        """The rows that have been drawn, as they were then."""

    def redraw(self, look: Look | None = None) -> None:
        look, width = look or self.look, self.size.width - 1  # the last column is the scroll bar's
        if width <= 0 or (made_for := (width, look, self._depends())) == self._made_for:
            return
        before, listing, self._made_for = self.listing, self._make(width), made_for
        self.listing, length = listing, min(listing.length, MOST_ROWS)
        sized = listing.sized(width)
        is_new, self.look, self._sized = (look, sized) != (self.look, self._sized), look, sized
        if is_new or length < self.row_count:
            self._start_again()
        elif any(listing.row(row) != line for row, line in self._seen.items()):
            self._seen = {}
            self.update_cell_at(Coordinate(0, 0), _Cell(self, 0, 0))  # one update makes it draw them all again
        if length > self.row_count or before.empty != listing.empty:
            self.add_rows([_Cell(self, row, k) for k in range(len(sized))] for row in range(self.row_count, length))
            self.refresh()
        self.show_cursor = listing.chosen is not None and listing.chosen < length
        if self.show_cursor and (listing.chosen != self.cursor_row or listing.chosen != before.chosen or is_new):
            self.move_cursor(row=listing.chosen, scroll=False)
            self._show_the_chosen_row()
            if is_new or length != before.length:  # new rows have no place until the next refresh
                self.call_after_refresh(self._show_the_chosen_row)

    def _show_the_chosen_row(self) -> None:
        """Out of sight, it comes to the middle: a list that slides by one is sent again at every step."""
        rows = self.size.height - self.show_header
        if self.show_cursor and not 0 <= self.cursor_row - self.scroll_offset.y < rows:
            self.scroll_to(y=self.cursor_row - rows // 2, animate=False, immediate=True, force=True)

    def on_resize(self) -> None:
        self.call_after_refresh(self._show_the_chosen_row)

    def _start_again(self) -> None:
        self._seen = {}
        self.clear(columns=True)
        self.show_header = self.listing.has_header
        for column in self._sized:
            title = Text(in_column(column.title, column), style(self.look, Ink.DIM, Paper.NONE))
            self.add_column(title, width=column.width)

    def segment(self, row: int, column: int) -> Segment:
        if row not in self._seen:
            self._seen[row] = self.listing.row(row)
        words, ink, paper = self._seen[row][column]
        paper = paper or (Paper.ROW if self.show_cursor and row == self.cursor_row else Paper.NONE)
        return Segment(in_column(words, self._sized[column]), style(self.look, ink, paper))

    def render_line(self, y: int) -> Strip:
        if self.row_count:
            return super().render_line(y)
        canvas = Canvas(self.size.width, 1)
        canvas.write_lines(1, -y, wrapped(self.listing.empty, self.size.width - 2, Ink.DIM))
        return Strip(canvas.segments(0, self.look))

    def on_show(self) -> None:
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()
        event.stop()
        row, column = event.style.meta.get("row"), event.style.meta.get("column", 0)
        if row is not None:
            change = partial(self._on_header, column) if row < 0 else partial(self._on_row, row)
            self.post_message(Clicked(change, is_for_prompt=self.id == "choices"))
