"""Partial updates in as few bytes as a terminal allows, for slow links.

Textual sends each changed span from its widget's left edge on, and spells out the whole style for every run.
Here a span starts where it starts, and a run says only how its style differs from the one before.
"""

from functools import cache

from rich.color import ColorSystem
from rich.console import Console
from rich.style import Style
from textual._compositor import ChopsUpdate

_Pen = tuple[str, str, str]
"""The codes for attributes, foreground and background."""
_PLAIN: _Pen = ("", "39", "49")
_ATTRIBUTES = {"bold": "1", "dim": "2", "italic": "3", "underline": "4", "reverse": "7", "strike": "9"}


class LeanUpdate(ChopsUpdate):
    def render_segments(self, console: Console) -> str:
        system = {"truecolor": ColorSystem.TRUECOLOR, "256": ColorSystem.EIGHT_BIT}.get(console.color_system or "")
        sent, pen = [], _PLAIN
        for y, left, right in self.spans:
            at = None
            for end, (start, strip) in zip(self.chop_ends[y], self.chops[y].items(), strict=False):
                first, last = max(start, left), min(end, right)
                if strip is None or first >= last:
                    continue
                if at != first:
                    sent.append(f"\x1b[{y + 1};{first + 1}H")
                at = last
                for segment in strip.crop(first - start, last - start):
                    wanted = _pen_for(segment.style, system or ColorSystem.STANDARD)
                    sent += (_switch(pen, wanted), segment.text)
                    pen = wanted
        return "".join([*sent, "\x1b[0m"])


@cache
def _pen_for(style: Style | None, system: ColorSystem) -> _Pen:
    if style is None:
        return _PLAIN
    return (
        ";".join(code for name, code in _ATTRIBUTES.items() if getattr(style, name)),
        ";".join(style.color.downgrade(system).get_ansi_codes()) if style.color else _PLAIN[1],
        ";".join(style.bgcolor.downgrade(system).get_ansi_codes(foreground=False)) if style.bgcolor else _PLAIN[2],
    )


@cache
def _switch(old: _Pen, new: _Pen) -> str:
    reset = ["0"] if old[0] and old[0] != new[0] else []  # attributes are only turned off all together
    codes = reset + [code for was, code in zip(_PLAIN if reset else old, new, strict=True) if code != was]
    return f"\x1b[{';'.join(codes)}m" if codes else ""
