"""The grid's column and row numbers, along the map's edges. Those of the cursor, or else of the node, stand out."""

import math
from collections.abc import Iterator

from sspp_tui.debugger.session import DebugSession
from sspp_tui.drawing.canvas import Canvas
from sspp_tui.drawing.palette import Ink
from sspp_tui.drawing.viewport import Viewport

GUTTER = 3
"""Columns for the row numbers."""


def draw_columns(canvas: Canvas, session: DebugSession, view: Viewport) -> None:
    taken: set[int] = set()
    for number, place, ink in _ticks(session, view, axis=0):
        left = GUTTER + place - (len(words := str(number)) - 1) // 2
        if (
            place >= 0
            and left + len(words) <= canvas.columns
            and taken.isdisjoint(range(left - 1, left + len(words) + 1))
        ):
            taken.update(range(left, canvas.write(left, 0, words, ink)))


def draw_rows(canvas: Canvas, session: DebugSession, view: Viewport) -> None:
    taken: set[int] = set()
    for number, place, ink in _ticks(session, view, axis=1):
        if place not in taken and number < 10**GUTTER:
            taken.add(place)
            canvas.write(0, place, f"{number:>{GUTTER}}", ink)


def _ticks(session: DebugSession, view: Viewport, axis: int) -> Iterator[tuple[int, int, Ink]]:
    """(a column's or a row's number, the character that its middle is in, its ink), the one that matters first."""
    if session.search is None or session.moment is None:
        return
    grid, place = session.search.probe.grid, session.cursor or session.moment.node
    first_nmi, count = ((grid.west_nmi, grid.columns), (grid.south_nmi, grid.rows))[axis]

    def tick(number: int, ink: Ink) -> tuple[int, int, Ink]:
        middle_nmi = first_nmi + (number + 0.5) * grid.cell_nmi
        return number, view.locate(middle_nmi, middle_nmi)[axis], ink

    if session.cursor or 0 <= session.moment.node.point < len(grid):
        number = math.floor(((place.x, place.y)[axis] - first_nmi) / grid.cell_nmi)
        yield tick(number, Ink.PREVIEW if session.cursor else Ink.PROPOSAL)
    room_nmi = view.nmi_per_column * (3 if axis else len(str(count)) + 2)
    stride = next(
        one for power in range(9) for step in (1, 2, 5) if (one := step * 10**power) * grid.cell_nmi >= room_nmi
    )
    yield from (tick(number, Ink.DIM) for number in range(0, count, stride))
