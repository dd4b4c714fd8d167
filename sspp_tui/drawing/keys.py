"""Lines that explain keys and colours, and the rule that heads a pane."""

from collections.abc import Iterable

from sspp_tui.drawing.canvas import Canvas, Line, Span, fitted, width_of
from sspp_tui.drawing.palette import MARKS, Ink, Paper
from sspp_tui.state.controls import Footer


def draw_footer(canvas: Canvas, footer: Footer) -> None:
    """As many hints as fit."""
    canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
    room, shown = canvas.columns, set()
    for _, (key, words) in sorted(zip(footer.ranks, footer.hints, strict=True)):
        if (width := len(key) + len(words) + 3) <= room:
            shown.add((key, words))
            room -= width
    hints = (hint for hint in footer.hints if hint in shown)
    canvas.write_line(1, 0, [span for key, words in hints for span in (Span(key, Ink.KEY), Span(f" {words}  "))])


def swatch(paper: Paper, meaning: str) -> Line:
    """One entry of a legend."""
    return [Span(f" {MARKS.get(paper, ' ')} ", Ink.MARK, paper), Span(f" {meaning}", Ink.DIM)]


def draw_legend(canvas: Canvas, entries: Iterable[Line]) -> None:
    """Side by side, as many as fit."""
    column = 1
    for entry in entries:
        if column + width_of(entry) <= canvas.columns:
            column = canvas.write_line(column, 0, entry) + 2


def draw_title(canvas: Canvas, title: str, note: Line = (), *, has_focus: bool = False) -> None:
    """`─ Title ───── note ─`. The pane that has the arrow keys has a heavy rule."""
    canvas.write(0, 0, ("━" if has_focus else "─") * canvas.columns, Ink.KEY if has_focus else Ink.FAINT)
    end = canvas.write(1, 0, f" {fitted(title, canvas.columns - 4).rstrip()} ", Ink.KEY if has_focus else Ink.STRONG)
    if note and (left := canvas.columns - width_of(note) - 3) >= end:
        canvas.write_line(left, 0, [Span(" "), *note, Span(" ")])
