"""A screen as SVG. Braille is drawn as dots and every word is pinned to its columns, so it needs no special font."""

import re
from collections.abc import Sequence
from html import escape

from rich.cells import cell_len
from rich.color import parse_rgb_hex
from rich.segment import Segment
from rich.style import Style
from rich.terminal_theme import TerminalTheme

from sspp_tui.drawing.glyphs import BRAILLE, DOT_BITS
from sspp_tui.drawing.palette import Ink, Paper, style
from sspp_tui.state.look import Look

_WIDTH, _HEIGHT, _MARGIN = 10, 20, 8
_FONT = "ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace"
_SIXTEEN = (
    "000000 cd3131 00aa50 bea000 245ac8 aa3caa 11a8cd d7d7d7 767676 ff5f5f 23dc78 f5f543 5096ff eb78eb 46e6f5 ffffff"
)
_ANSI: list[tuple[int, int, int]] = [parse_rgb_hex(code) for code in _SIXTEEN.split()]
_DARK, _LIGHT = (TerminalTheme(_ANSI[paper], _ANSI[ink], _ANSI[:8], _ANSI[8:]) for paper, ink in ((0, 7), (15, 0)))
_PIECE = re.compile(r"[!-~]+|\S[\u0300-\u036f]*")


def to_svg(rows: Sequence[Sequence[Segment]], look: Look) -> str:
    background = _colours(style(look, Ink.TEXT, Paper.NONE), look)[1]
    areas: dict[str, list[str]] = {}
    dots: dict[str, list[str]] = {}
    words: dict[tuple[str, bool], list[str]] = {}
    for row, segments in enumerate(rows):
        left, top = 0, row * _HEIGHT
        for segment in segments:
            run = segment.style or Style()
            (ink, paper), width = _colours(run, look), segment.cell_length * _WIDTH
            if paper != background:
                areas.setdefault(paper, []).append(f"M{left} {top}h{width}v{_HEIGHT}h-{width}z")
            for piece in _PIECE.finditer(segment.text):
                x = left + cell_len(segment.text[: piece.start()]) * _WIDTH
                if 0 <= (bits := ord(piece[0][0]) - BRAILLE) < 256:
                    dots.setdefault(ink, []).extend(_dots(bits, x, top))
                else:
                    places = " ".join(str(x + k * _WIDTH) for k in range(len(piece[0]) if piece[0].isascii() else 1))
                    element = f'<text x="{places}" y="{top + 15}">{escape(_legal(piece[0]))}</text>'
                    words.setdefault((ink, bool(run.bold)), []).append(element)
            left += width
    width, height = sum(one.cell_length for one in rows[0]) * _WIDTH + 2 * _MARGIN, len(rows) * _HEIGHT + 2 * _MARGIN
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}">',
        f'<rect width="{width}" height="{height}" rx="8" fill="{background}"/>',
        f'<g transform="translate({_MARGIN} {_MARGIN})" font-family="{_FONT}" font-size="16.4">',
        *(f'<path fill="{paper}" shape-rendering="crispEdges" d="{"".join(d)}"/>' for paper, d in areas.items()),
        *(
            f'<path stroke="{ink}" stroke-width="2.8" stroke-linecap="round" d="{"".join(d)}"/>'
            for ink, d in dots.items()
        ),
        *(f'<g fill="{ink}" font-weight="{700 if bold else 400}">{"".join(d)}</g>' for (ink, bold), d in words.items()),
        "</g></svg>\n",
    ]
    return "\n".join(parts)


def _legal(piece: str) -> str:
    """XML has no way to write these two."""
    return piece.replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")


def _dots(bits: int, x: int, y: int) -> list[str]:
    places = ((row, column) for row in range(4) for column in range(2) if bits & DOT_BITS[row][column])
    return [f"M{x + 2.5 + 5 * column} {y + 2.5 + 5 * row}h.01" for row, column in places]


def _colours(run: Style, look: Look) -> tuple[str, str]:
    """(ink, paper), with a common terminal's colours for those that the terminal chooses."""
    theme = _LIGHT if look.light else _DARK
    ink = run.color.get_truecolor(theme) if run.color else theme.foreground_color
    paper = run.bgcolor.get_truecolor(theme, foreground=False) if run.bgcolor else theme.background_color
    if run.dim:
        ink = type(ink)(*((a + b) // 2 for a, b in zip(ink, paper, strict=True)))
    return (paper.hex, ink.hex) if run.reverse else (ink.hex, paper.hex)
