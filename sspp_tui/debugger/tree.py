"""The search tree on the map. It may have a million nodes, so it is laid out by numpy, a character at a time."""

import numpy as np
from numpy.typing import NDArray

from sspp.debugging import Moment, Replay
from sspp_tui.debugger.search import Search
from sspp_tui.drawing.chart import Chart
from sspp_tui.drawing.glyphs import BRAILLE, DOT_BITS
from sspp_tui.drawing.palette import MARKS, Ink

CLOSED, OPEN, NEXT, REWIRED = ("•", Ink.TREE), ("·", Ink.DIM), ("◇", Ink.STRONG), ("↷", Ink.CULPRIT)
_NEXT_SHOWN = 3
_MOST_LINES, _LONGEST_DOTS = 400, 500
_TAIL_DOTS = 4
_COLUMNS_FOR_TAILS = 2.5
"""In a narrower cell, there is room for the node alone."""


def draw_branches(chart: Chart, search: Search, moment: Moment, *, is_whole: bool) -> None:
    """The whole tree would hide the solution space. Beside that, a node has only a tail, pointing to its parent."""
    replay = search.replay
    closed = search.trunk[: np.searchsorted(search.trunk_steps, moment.step, "right")]
    if is_whole:
        _draw_legs(chart, replay, closed[-_MOST_LINES:], _LONGEST_DOTS)
        return
    if search.probe.grid.cell_nmi >= _COLUMNS_FOR_TAILS * chart.view.nmi_per_column:
        _draw_legs(chart, replay, closed, _TAIL_DOTS)


def draw_nodes(chart: Chart, search: Search, moment: Moment, *, is_whole: bool) -> None:
    """Open cells would bury the solution space, so beside that only the next few are marked.

    A cell with several nodes counts as closed from the first on.
    """
    grid, is_closed = search.probe.grid, search.closed_at <= moment.step
    rewired, waiting = search.replay.point[moment.rewired], search.replay.point[moment.open]
    waiting = waiting[waiting < len(grid)]
    kinds = [
        (waiting if is_whole else waiting[:0], OPEN),
        (np.flatnonzero(is_closed), CLOSED),
        (waiting[:_NEXT_SHOWN], NEXT),
        (rewired[rewired < len(grid)], REWIRED),
    ]
    # With few colours, the marks alone tell safe from unsafe. They move aside, or with no room for both, they stay.
    is_roomy = grid.cell_nmi >= 2 * chart.view.nmi_per_column
    for cells, kind in kinds:
        for place in _characters(chart, grid.x[cells], grid.y[cells]).tolist():
            row, column = divmod(place, chart.columns)
            is_marked = chart.chars[row][column] == MARKS.get(chart.papers[row][column])
            if is_marked and is_roomy:
                _move_the_mark(chart, column, row)
            if is_roomy or kind in (NEXT, REWIRED) or not is_marked:
                chart.chars[row][column], chart.inks[row][column] = kind
            if kind in (NEXT, REWIRED):
                chart.taken.add((column, row))


def _move_the_mark(chart: Chart, column: int, row: int) -> None:
    chars, papers, beside = chart.chars[row], chart.papers[row], column + 1
    if beside < chart.columns and papers[beside] is papers[column]:
        chars[beside], chart.inks[row][beside] = chars[column], Ink.MARK


def _located(
    chart: Chart, x: NDArray[np.float64], y: NDArray[np.float64]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The columns and the rows."""
    columns, rows = chart.view.exact(x, y)  # type: ignore[arg-type]
    return np.floor(columns).astype(np.int64), np.floor(rows).astype(np.int64)


def _characters(chart: Chart, x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.int64]:
    columns, rows = _located(chart, x, y)
    seen = (columns >= 0) & (columns < chart.columns) & (rows >= 0) & (rows < chart.rows)
    return np.flatnonzero(np.bincount(rows[seen] * chart.columns + columns[seen]))


def _draw_legs(chart: Chart, replay: Replay, numbers: NDArray[np.int64], most_dots: int) -> None:
    """From the middle of each node's character towards that of its parent, on whatever is still blank."""
    nodes = replay.trace.nodes
    places = (_located(chart, nodes["x"][one], nodes["y"][one]) for one in (numbers, replay.parent[numbers]))
    ends, starts = (2 * columns + 0.99 + 1j * (4 * rows + 1.99) for columns, rows in places)
    lengths = np.maximum(abs((starts - ends).real), abs((starts - ends).imag))
    counts = np.minimum(lengths, most_dots).astype(np.int64)
    owner = np.repeat(np.arange(len(numbers)), counts)
    along = np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts) + 1
    dots = ends[owner] + (starts - ends)[owner] * along / lengths[owner]
    across, down = np.floor(dots.real).astype(np.int64), np.floor(dots.imag).astype(np.int64)
    seen = (across >= 0) & (across < 2 * chart.columns) & (down >= 0) & (down < 4 * chart.rows)
    inked = np.zeros((4 * chart.rows, 2 * chart.columns), np.int64)
    inked[down[seen], across[seen]] = 1
    bits = np.einsum("rdca,da->rc", inked.reshape(chart.rows, 4, chart.columns, 2), DOT_BITS)
    for (row, column), pattern in zip(np.argwhere(bits).tolist(), bits[bits > 0].tolist(), strict=True):
        if chart.chars[row][column] == " ":
            chart.chars[row][column], chart.inks[row][column] = chr(BRAILLE + pattern), Ink.TREE
