"""What a table holds. Its rows are made only when they are seen, so a long one costs no more than a short one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.cells import cell_len

from sspp_tui import text
from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, wrapped
from sspp_tui.drawing.palette import Ink, Paper

MOST_ROWS = 3_000
"""A DataTable measures every row that it is given, so a longer listing is cut here. Its pane should say so."""


class Column(NamedTuple):
    """Its width includes the space before it. Those with none share what the others leave."""

    title: str
    width: int = 0
    is_number: bool = False


class Listing(NamedTuple):
    columns: Sequence[Column]
    length: int
    row: Callable[[int], Line]
    """A span for each column."""
    chosen: int | None = None
    empty: str = ""
    """What to say if there are no rows."""

    @classmethod
    def of(
        cls, columns: Sequence[Column], rows: Sequence[Line], chosen: int | None = None, empty: str = ""
    ) -> "Listing":
        return cls(columns, len(rows), rows.__getitem__, chosen, empty)

    @property
    def has_header(self) -> bool:
        return any(column.title for column in self.columns)

    def sized(self, width: int) -> list[Column]:
        """The columns, each with its width."""
        spare = width - sum(column.width for column in self.columns)
        share = max(spare // max(sum(not column.width for column in self.columns), 1), 2)
        return [column._replace(width=column.width or share) for column in self.columns]


def in_column(words: str, column: Column) -> str:
    """Exactly as wide as the column."""
    padding = column.width - cell_len(text.safe(words))
    return (
        " " * padding + text.safe(words) if column.is_number and padding >= 0 else " " + fitted(words, column.width - 1)
    )


def draw_listing(canvas: Canvas, listing: Listing) -> None:
    """Its first rows, for a picture that is printed once."""
    if not listing.length:
        canvas.write_lines(1, 0, wrapped(listing.empty, canvas.columns - 2, Ink.DIM))
        return
    columns, top = listing.sized(canvas.columns - 1), int(listing.has_header)
    lines = [[Span(column.title, Ink.DIM) for column in columns]] * top + [
        list(listing.row(index)) for index in range(min(listing.length, canvas.rows - top))
    ]
    for row, line in enumerate(lines):
        cells = zip(line, columns, strict=True)
        canvas.write_line(0, row, [span._replace(text=in_column(span.text, column)) for span, column in cells])
    if listing.chosen is not None:
        canvas.fill(0, top + listing.chosen, canvas.columns - 1, 1, Paper.ROW)
