"""A page of the side panel: a few lines, and then a list whose rows are made only when they are seen."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sspp_tui.drawing.canvas import Line, Span, wrapped
from sspp_tui.drawing.palette import Ink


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
    is_prose: bool = True
    """If not, `head` names the list's columns."""

    @classmethod
    def of(cls, title: str, head: Sequence[Line], rows: Sequence[Row]) -> "Sheet":
        return cls(title, head, len(rows), rows.__getitem__)


def headed(words: str, rows: list[Row]) -> list[Row]:
    return [row._replace(above=[[Span(words, Ink.STRONG)]]) for row in rows[:1]] + rows[1:]


def hanging(margin: Span, words: str, width: int, ink: Ink = Ink.TEXT) -> list[Line]:
    """The words wrapped beside something in the margin."""
    lines = wrapped(words, width - len(margin.text), ink)
    return [[margin if number == 0 else Span(" " * len(margin.text)), *line] for number, line in enumerate(lines)]
