"""Gives Textual's own widgets the look: the palette's colours, as many as the terminal has, and ASCII if need be."""

from functools import lru_cache

from rich.color import ColorType
from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter

from sspp_tui.drawing.glyphs import TO_ASCII
from sspp_tui.drawing.palette import Ink, Paper, style
from sspp_tui.state.look import Look


class Recolour(LineFilter):
    """The style sheet uses two colours: the default, which becomes the palette's, and bright black, which is faint."""

    def __init__(self, look: Look) -> None:
        super().__init__()
        self.look = look

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        look = self.look
        return [
            Segment(words.translate(TO_ASCII) if look.ascii else words, _in_look(given or Style.null(), look))
            for words, given, _ in segments
        ]


@lru_cache(maxsize=4096)
def _in_look(given: Style, look: Look) -> Style:
    is_faint = given.color is not None and given.color.type is ColorType.STANDARD and given.color.number == 8
    plain = style(look, Ink.FAINT if is_faint else Ink.TEXT, Paper.NONE)
    ink = None if is_faint or given.color is None or given.color.is_default else given.color
    paper = None if given.bgcolor is None or given.bgcolor.is_default else given.bgcolor
    clickable = Style.from_meta(given.meta) if given.meta else None  # it tells a table which row was clicked
    return plain + given.without_color + Style.from_color(ink, paper) + clickable
