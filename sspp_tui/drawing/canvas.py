"""A rectangle of characters, each with an ink and a paper."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import ne
from typing import NamedTuple

from rich.cells import cell_len, chop_cells, get_character_cell_size, set_cell_size
from rich.segment import Segment

from sspp_tui import text
from sspp_tui.drawing.glyphs import TO_ASCII
from sspp_tui.drawing.palette import Ink, Paper, style
from sspp_tui.state.look import Look

_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=(?:nmi|s|kt)\b)|(?<=\bat) (?=\d)")
_RIGHT_HALF = ""
"""Follows a character that is two columns wide."""


class Span(NamedTuple):
    """With no paper of its own, it keeps the one that it is written on."""

    text: str
    ink: Ink = Ink.TEXT
    paper: Paper | None = None


Line = Sequence[Span]


def width_of(line: Line) -> int:
    return sum(cell_len(text.safe(span.text)) for span in line)


def fitted(words: str, width: int) -> str:
    """Exactly `width` columns: padded, or cut with an ellipsis."""
    words = text.safe(words)
    if cell_len(words) <= width or width < 1:
        return set_cell_size(words, max(width, 0))
    return set_cell_size(words, width - 1) + "…"


def wrapped(words: str, width: int, ink: Ink = Ink.TEXT, indent: str = "") -> list[Line]:
    """`indent` starts every line but the first. A number stays with its unit."""
    width = max(width, len(indent) + 2)
    lines = textwrap.wrap(
        _BEFORE_A_UNIT.sub("\xa0", text.safe(words)), width, subsequent_indent=indent, break_on_hyphens=False
    )
    return [[Span(part.replace("\xa0", " "), ink)] for line in lines for part in chop_cells(line, width)]


class Canvas:
    """Whatever falls outside it is left out."""

    def __init__(self, columns: int, rows: int, paper: Paper = Paper.NONE) -> None:
        self.columns, self.rows = columns, rows
        self.chars = [[" "] * columns for _ in range(rows)]
        self.inks = [[Ink.MARK] * columns for _ in range(rows)]
        self.papers = [[paper] * columns for _ in range(rows)]

    def holds(self, column: int, row: int) -> bool:
        return 0 <= column < self.columns and 0 <= row < self.rows

    def put(self, column: int, row: int, char: str, ink: Ink, paper: Paper | None = None) -> None:
        if 0 <= column < self.columns and 0 <= row < self.rows:
            chars = self.chars[row]
            if chars[column] == _RIGHT_HALF:
                chars[column - 1] = " "
            if column + 1 < self.columns and chars[column + 1] == _RIGHT_HALF:
                chars[column + 1] = " "
            chars[column], self.inks[row][column] = char, ink
            if paper is not None:
                self.papers[row][column] = paper

    def write(self, column: int, row: int, words: str, ink: Ink = Ink.TEXT, paper: Paper | None = None) -> int:
        """Write anyone's text harmlessly. Returns the column after it."""
        words = text.safe(words)
        if words.isascii() and self.holds(column, row) and (end := column + len(words)) <= self.columns and words:
            for edge in (column, end - 1):  # in case either cuts a wide character in two
                self.put(edge, row, " ", ink)
            self.chars[row][column:end], self.inks[row][column:end] = words, [ink] * len(words)
            if paper is not None:
                self.fill(column, row, len(words), 1, paper)
            return end
        for char in words:
            if column > self.columns:
                break
            width = 1 if char < "\x7f" else get_character_cell_size(char)
            if width == 1:
                self.put(column, row, char, ink, paper)
            elif width == 2 and self.holds(column, row) and self.holds(column + 1, row):
                self.put(column + 1, row, " ", ink, paper)
                self.put(column, row, char, ink, paper)
                self.chars[row][column + 1] = _RIGHT_HALF
            elif width == 0 and self.holds(column - 1, row):
                base = self.chars[row][column - 1]
                if base and cell_len(base + char) == cell_len(base):  # an accent, but nothing that widens
                    self.chars[row][column - 1] += char
            column += width
        return column

    def write_line(self, column: int, row: int, line: Line) -> int:
        for span in line:
            column = self.write(column, row, *span)
        return column

    def write_lines(self, column: int, row: int, lines: Iterable[Line]) -> int:
        """Returns the row after them."""
        for line in lines:
            self.write_line(column, row, line)
            row += 1
        return row

    def fill(self, column: int, row: int, columns: int, rows: int, paper: Paper) -> None:
        """Change the paper, and keep what is written on it."""
        left, right = max(column, 0), min(column + columns, self.columns)
        if left < right:
            for papers in self.papers[max(row, 0) : max(row + rows, 0)]:
                papers[left:right] = [paper] * (right - left)

    def paste(self, other: "Canvas", column: int = 0, row: int = 0) -> None:
        """`other` must fit."""
        across = slice(column, column + other.columns)
        for y in range(other.rows):
            self.chars[row + y][across] = other.chars[y]
            self.inks[row + y][across] = other.inks[y]
            self.papers[row + y][across] = other.papers[y]

    def segments(self, row: int, look: Look) -> list[Segment]:
        """One row, with equal runs merged: that is a fifth of the bytes."""
        segments, start, chars = [], 0, self.chars[row]
        for (ink, paper), run in groupby(zip(self.inks[row], self.papers[row], strict=True)):
            end = start + len(list(run))
            words = "".join(chars[start:end])
            segments.append(Segment(words.translate(TO_ASCII) if look.ascii else words, style(look, ink, paper)))
            start = end
        return segments

    def changed_rows(self, before: "Canvas") -> list[int]:
        """Those that differ from a canvas of the same size."""
        return [row for row in range(self.rows) if self._row(row) != before._row(row)]

    def changed_runs(self, before: "Canvas", row: int) -> Iterator[range]:
        """The columns that differ in one row. Half of a wide character cannot be sent, so then it is all of them."""
        if _RIGHT_HALF in self.chars[row] or _RIGHT_HALF in before.chars[row]:
            yield range(self.columns)
            return
        start = 0
        for differs, run in groupby(map(ne, zip(*self._row(row), strict=True), zip(*before._row(row), strict=True))):
            columns = range(start, start := start + len(list(run)))
            if differs:
                yield columns

    def _row(self, row: int) -> tuple[list[str], list[Ink], list[Paper]]:
        return self.chars[row], self.inks[row], self.papers[row]

    def __str__(self) -> str:
        return "\n".join("".join(chars).rstrip() for chars in self.chars)
