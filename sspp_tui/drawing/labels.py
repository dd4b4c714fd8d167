"""Names beside their symbols, never over each other or over a symbol."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rich.cells import cell_len

from sspp_tui import text
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.palette import Ink, Paper

_LONGEST = 26
_OFF_THE_ROW = 3
"""A label above or below its symbol is as bad as one that hides this many characters."""


class Label(NamedTuple):
    x: float
    y: float
    words: str
    ink: Ink = Ink.TEXT
    prefers_left: bool = False
    is_centred: bool = False
    """On its point, not beside it: the name of an area."""
    is_shy: bool = False
    """Shown only where it hides nothing."""
    is_opaque: bool = False
    """It clears the cells behind it."""


def draw_labels(chart: Chart, labels: Iterable[Label]) -> dict[str, tuple[int, int]]:
    """In order of importance. Each takes the place that hides least, and one that finds no room is left out.

    Returns where each went, by its words.
    """
    places = {}
    for label in labels:
        column, row = chart.view.locate(label.x, label.y)
        if not chart.holds(column, row):
            continue
        words = text.safe(label.words, _LONGEST)
        width = cell_len(words)
        best, least = None, 1 if label.is_shy else math.inf
        for left, top in _places(label, column, row, width):
            cost = _OFF_THE_ROW * (top != row)
            if (
                cost < least
                and _is_free(chart, left, top, width)
                and (cost := cost + _hidden(chart, left, top, width, label.is_shy)) < least
            ):
                best, least = (left, top), cost
        if best:
            places[label.words] = best
            chart.write(*best, words, label.ink)
            for k in range(width):
                chart.taken.add((best[0] + k, best[1]))
                if label.is_opaque:
                    chart.lift(best[0] + k, best[1])
    return places


def _places(label: Label, column: int, row: int, width: int) -> Iterator[tuple[int, int]]:
    order, middle = -1 if label.prefers_left else 1, column - width // 2
    for left in (middle,) if label.is_centred else (column + 2, column - width - 1)[::order]:
        yield left, row
    for left in (middle,) if label.is_centred else (*(column + 1, column - width)[::order], middle):
        yield left, row - 1
        yield left, row + 1
    if label.is_centred:
        yield from ((left, row + down) for down in (-1, 1, -2, 2) for left in (middle, column + 1, column - width))


def _is_free(chart: Chart, left: int, row: int, width: int) -> bool:
    inside = chart.holds(left, row) and chart.holds(left + width - 1, row)
    return inside and chart.taken.isdisjoint([(column, row) for column in range(left - 1, left + width + 1)])


def _hidden(chart: Chart, left: int, row: int, width: int, is_shy: bool) -> int:
    """Aircraft like their labels outside the sector. The probe's lines do not count, so that labels hold still."""
    papers, inks = chart.papers[row][left : left + width], chart.inks[row][left : left + width]
    hidden = width - papers.count(Paper.NONE) + inks.count(Ink.SECTOR)
    return hidden - papers.count(Paper.SECTOR) + inks.count(Ink.ROUTE) if is_shy else hidden
