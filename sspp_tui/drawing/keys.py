"""Lines that explain keys and colours."""

from collections.abc import Sequence

from sspp_tui.drawing.canvas import Canvas, Line, Span
from sspp_tui.drawing.palette import MARKS, Ink, Paper

Hint = tuple[str, str]
"""A key, and what it does."""


def draw_key_bar(canvas: Canvas, hints: Sequence[Hint], always: Sequence[Hint] = ()) -> None:
    """As many of `hints` as fit, from the first on, and then `always`."""
    canvas.fill(0, 0, canvas.columns, 1, Paper.BAR)
    room = canvas.columns - sum(len(key) + len(words) + 3 for key, words in always)
    shown = []
    for key, words in hints:
        if (width := len(key) + len(words) + 3) <= room:
            shown.append((key, words))
            room -= width
    column = 1
    for key, words in (*shown, *always):
        column = canvas.write_line(column, 0, [Span(key, Ink.KEY), Span(f" {words}  ")])


def swatch(paper: Paper, meaning: str) -> Line:
    """One entry of a legend."""
    return [Span(f" {MARKS.get(paper, ' ')} ", Ink.MARK, paper), Span(f" {meaning}", Ink.DIM)]
