"""Names beside their symbols, never over each other or over a symbol."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rich.cells import cell_len

from sspp_tui import text
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.palette import Ink

_LONGEST = 16


class Label(NamedTuple):
    x: float
    y: float
    words: str
    ink: Ink = Ink.TEXT
    prefers_left: bool = False
    is_centred: bool = False
    """On its point, not beside it: the name of an area."""


def draw_labels(chart: Chart, labels: Iterable[Label]) -> None:
    """In order of importance. One that finds no room beside its symbol is left out."""
    for label in labels:
        column, row = chart.view.locate(label.x, label.y)
        if not chart.holds(column, row):
            continue
        words = text.safe(label.words, _LONGEST)
        width = cell_len(words)
        centred = [(column - width // 2, row + down) for down in (0, -1, 1)]
        for left, top in centred if label.is_centred else _places(column, row, width, label.prefers_left):
            if _is_free(chart, left, top, width):
                chart.write(left, top, words, label.ink)
                chart.taken.update((left + k, top) for k in range(width))
                break


def _places(column: int, row: int, width: int, prefers_left: bool) -> Iterator[tuple[int, int]]:
    order = -1 if prefers_left else 1
    for left in (column + 2, column - width - 1)[::order]:
        yield left, row
    for left in (*(column + 1, column - width)[::order], column - width // 2, *(column, column - width + 1)[::order]):
        yield left, row - 1
        yield left, row + 1


def _is_free(chart: Chart, left: int, row: int, width: int) -> bool:
    inside = chart.holds(left, row) and chart.holds(left + width - 1, row)
    return inside and chart.taken.isdisjoint((column, row) for column in range(left - 1, left + width + 1))
