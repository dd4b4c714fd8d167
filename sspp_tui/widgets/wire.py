"""Partial updates in as few bytes as a terminal allows, for slow links.

Textual sends each changed span from its widget's left edge on, and spells out the whole style for every run.
Here a span starts where it starts, and a run says only how its style differs from the one before.
"""

from functools import cache

from rich.color import ColorSystem
from rich.console import Console
from rich.style import Style
from textual._compositor import ChopsUpdate

_Pen = tuple[frozenset[str], str, str]
"""The attributes, and the codes for the foreground and the background."""
_PLAIN: _Pen = (frozenset(), "39", "49")
_ON = {"bold": "1", "dim": "2", "underline": "4", "reverse": "7"}
_SYSTEMS = {"truecolor": ColorSystem.TRUECOLOR, "256": ColorSystem.EIGHT_BIT}


class LeanUpdate(ChopsUpdate):
    def render_segments(self, console: Console) -> str:
        system = _SYSTEMS.get(console.color_system or "", ColorSystem.STANDARD)
        sent, pen, at = [], _PLAIN, (-1, -1)
        for y, left, right in self.spans:
            for end, (start, strip) in zip(self.chop_ends[y], self.chops[y].items(), strict=False):
                first, last = max(start, left), min(end, right)
                if strip is None or first >= last:
                    continue
                if at != (y, first):
                    sent.append(f"\x1b[{first - at[1]}C" if at[0] == y else f"\x1b[{y + 1};{first + 1}H")
                at = y, last
                for segment in strip.crop(first - start, last - start):
                    wanted = _pen_for(segment.style, system)
                    if segment.text.isspace() and (pen[0] | wanted[0]) <= {"bold", "dim"}:
                        wanted = pen[0], pen[1], wanted[2]  # a blank shows no ink
                    sent += (_switch(pen, wanted), segment.text)
                    pen = wanted
        return "".join([*sent, "\x1b[0m"])


@cache
def _pen_for(style: Style | None, system: ColorSystem) -> _Pen:
    if style is None:
        return _PLAIN
    return (
        frozenset(name for name in _ON if getattr(style, name)),
        ";".join(style.color.downgrade(system).get_ansi_codes()) if style.color else _PLAIN[1],
        ";".join(style.bgcolor.downgrade(system).get_ansi_codes(foreground=False)) if style.bgcolor else _PLAIN[2],
    )


@cache
def _switch(old: _Pen, new: _Pen) -> str:
    codes = []
    if old[0] - new[0] == {"bold"} and not new[0]:
        codes = ["22"]
    elif old[0] - new[0]:
        codes, old = ["0"], _PLAIN
    codes += sorted(_ON[name] for name in new[0] - old[0])
    codes += [code for was, code in zip(old[1:], new[1:], strict=True) if code != was]
    return f"\x1b[{';'.join(codes)}m" if codes else ""
