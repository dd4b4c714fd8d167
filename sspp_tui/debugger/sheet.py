"""A page of the side panel: a few lines, and then a list whose rows are made only when they are seen."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sspp_tui.drawing.canvas import Canvas, Line, Span, wrapped
from sspp_tui.drawing.palette import Ink, Paper

_SPACIOUS = 20


class Row(NamedTuple):
    lines: Sequence[Line]
    node: int | None = None
    """Choosing the row lights this node's path."""
    act: Callable[[], object] | None = None
    verb: str = ""
    """What `act` does, for the footer."""
    above: Sequence[Line] = ()


class Sheet(NamedTuple):
    title: str
    head: Sequence[Line]
    length: int = 0
    row: Callable[[int], Row] = list[Row]().__getitem__
    present: int = 0
    """The row to show when none is chosen."""

    @classmethod
    def of(cls, title: str, head: Sequence[Line], rows: Sequence[Row]) -> "Sheet":
        return cls(title, head, len(rows), rows.__getitem__)


def headed(words: str, rows: list[Row]) -> list[Row]:
    return [row._replace(above=[[Span(words, Ink.STRONG)]]) for row in rows[:1]] + rows[1:]


def hanging(margin: Span, words: str, width: int, ink: Ink = Ink.TEXT) -> list[Line]:
    """The words wrapped beside something in the margin."""
    lines = wrapped(words, width - len(margin.text), ink)
    return [[margin if number == 0 else Span(" " * len(margin.text)), *line] for number, line in enumerate(lines)]


def draw_sheet(canvas: Canvas, sheet: Sheet, chosen: int | None) -> dict[int, int]:
    """Returns the row of the list that each of its lines belongs to, for the mouse."""
    if canvas.rows >= _SPACIOUS:
        sheet = _spaced(sheet)
    head = sheet.head
    if chosen is not None and len(head) > canvas.rows - 5:  # a long answer must not hide the chosen row
        head = [*head[: max(canvas.rows - 6, 0)], [Span("…", Ink.FAINT)]]
    top = canvas.write_lines(1, 0, head)
    owners: dict[int, int] = {}
    if not sheet.length:
        return owners
    chosen = None if chosen is None else min(chosen, sheet.length - 1)
    index = _first_shown(sheet, sheet.present if chosen is None else chosen, canvas.rows - top - 1)
    while index < sheet.length:
        row = sheet.row(index)
        if top + _height(row) + (index < sheet.length - 1) > canvas.rows:
            canvas.write(1, top, f"↓ {sheet.length - index:,} more", Ink.FAINT)
            break
        first = canvas.write_lines(1, top, row.above)
        if index == chosen:
            canvas.fill(0, first, canvas.columns, len(row.lines), Paper.ROW)
            canvas.put(0, first, "▸", Ink.KEY)
        top = canvas.write_lines(1, first, row.lines)
        owners |= dict.fromkeys(range(first, top), index)
        index += 1
    return owners


def _spaced(sheet: Sheet) -> Sheet:
    """With a blank line above each heading, and between an answer and its list."""

    def row(index: int) -> Row:
        plain = sheet.row(index)
        return plain._replace(above=[[], *plain.above]) if plain.above or index == 0 else plain

    return sheet._replace(row=row)


def _height(row: Row) -> int:
    return len(row.above) + len(row.lines)


def _first_shown(sheet: Sheet, wanted: int, room: int) -> int:
    """So that the wanted row is about the middle, unless the list ends sooner on either side."""
    below, first = 0, wanted
    for index in range(wanted + 1, sheet.length):
        if (below := below + _height(sheet.row(index))) >= room // 2:
            break
    room -= _height(sheet.row(wanted)) + min(below, room // 2)
    while first > 0 and (room := room - _height(sheet.row(first - 1))) >= 0:
        first -= 1
    return first
