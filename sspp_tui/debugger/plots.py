"""Two plots by step: the f of each closed node, with the exact search's bound, and the size of the open list."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sspp.debugging import Replay, narration
from sspp_tui.debugger.session import DebugSession
from sspp_tui.drawing.canvas import Canvas, Line, Span
from sspp_tui.drawing.chart import XY, Chart
from sspp_tui.drawing.palette import Ink
from sspp_tui.drawing.viewport import Viewport

_AXIS = 7
"""Columns to the left of the curves."""


class _Curve(NamedTuple):
    values: NDArray[np.float64]
    ink: Ink


def cost_title(session: DebugSession) -> str:
    return "Cost by step" if session.search and session.search.probe.settings.separation_weight else "f by step"


def cost_note(session: DebugSession) -> Line:
    search, moment = session.search, session.moment
    if search is None or moment is None or not search.replay.is_exact:
        return []
    return [Span(f"⠒⠒ bound {narration.bound(search.replay, moment.bound)}", Ink.WARNING)]


def open_note(session: DebugSession) -> Line:
    return [Span(f"{len(session.moment.open):,} now", Ink.DIM)] if session.moment else []


def draw_costs(canvas: Canvas, session: DebugSession) -> None:
    if search := session.search:
        _draw(canvas, session.step, search.replay, is_cost=True)


def draw_open_counts(canvas: Canvas, session: DebugSession) -> None:
    if search := session.search:
        _draw(canvas, session.step, search.replay, is_cost=False)


def step_at(replay: Replay, column: int, columns: int) -> int:
    return round((column - _AXIS) / max(columns - _AXIS - 2, 1) * replay.last)


def _draw(canvas: Canvas, step: int, replay: Replay, *, is_cost: bool) -> None:
    columns, rows = canvas.columns - _AXIS - 1, canvas.rows
    if columns < 2 or rows < 2:
        return
    plotted, now, low, high = _plotted(replay, is_cost, columns, rows)
    canvas.paste(plotted, _AXIS, 0)
    column = _AXIS + int(step / max(replay.last, 1) * (columns - 0.01))
    for row in range(rows):
        if canvas.chars[row][column] == " ":
            canvas.put(column, row, "│", Ink.FAINT)
    canvas.put(column, int((high - now[step]) / (high - low) * (rows - 0.01)), "●", Ink.PROPOSAL)
    decimals = (
        3 if is_cost and replay.probe.settings.separation_weight else int(is_cost and high - low < 10 < 1e4 - high)
    )
    for row, value in ((0, high), (rows - 1, low)):
        canvas.write(0, row, f"{value:>{_AXIS - 1}.{decimals}f}"[: _AXIS - 1], Ink.DIM)


@lru_cache(maxsize=2)
def _plotted(replay: Replay, is_cost: bool, columns: int, rows: int) -> tuple[Chart, NDArray[np.float64], float, float]:
    """(the curves, the values of the first, the foot of the plot, its top)."""
    curves = [_Curve(replay.open_counts.astype(np.float64), Ink.DIM)]
    if is_cost:
        costs = _Curve(replay.trace.nodes["cost"][replay.trace.closed], Ink.FAINT if replay.is_exact else Ink.TREE)
        curves = [costs, _Curve(replay.bounds, Ink.WARNING)]
    shown = np.concatenate([curve.values[np.isfinite(curve.values)] for curve in curves])
    low = float(shown.min()) if is_cost else 0.0
    high = max(float(shown.max()), low + (1e-3 if is_cost else 1))
    chart = Chart(Viewport(columns, rows, columns / 2, rows, 1))
    for values, ink in curves:
        chart.line(_points((values - low) / (high - low), columns, rows), ink)
    return chart, curves[0].values, low, high


def _points(shares: NDArray[np.float64], columns: int, rows: int) -> list[XY]:
    """Where steps share a column of dots, their least and their greatest."""
    firsts = np.unique(np.arange(2 * columns) * len(shares) // (2 * columns))
    xs = np.repeat(firsts / max(len(shares) - 1, 1) * (columns - 0.01), 2)
    ys = np.column_stack([np.minimum.reduceat(shares, firsts), np.maximum.reduceat(shares, firsts)]).ravel()
    is_known = np.isfinite(ys)
    return list(zip(xs[is_known].tolist(), (0.01 + ys[is_known] * (2 * rows - 0.02)).tolist(), strict=True))
