"""What stands above the prompt: its choices, and a note. A message too long for its line is such a note too."""

from typing import Any

from rich.cells import cell_len

from sspp_tui import text
from sspp_tui.drawing.canvas import Line, Span, fitted, wrapped
from sspp_tui.drawing.listing import Column, Listing
from sspp_tui.drawing.palette import TONES, Ink
from sspp_tui.state.controls import Controls
from sspp_tui.state.prompt import Prompt

_LONGEST_MESSAGE, _MOST_LINES = 600, 3
"""So many lines leave the map in sight on the smallest screen."""
_MOST_CHOICES = 200


def choices_of(prompt: Prompt | None, width: int) -> Listing:
    choices = prompt.choices[:_MOST_CHOICES] if prompt and not prompt.error else []
    chosen = prompt.chosen if prompt and (prompt.chosen or 0) < len(choices) else None
    if prompt and prompt.purpose.is_menu:
        rows = [[Span(one.meaning), Span(one.key, Ink.KEY)] for one in choices]
        return Listing.of([Column(""), Column("", 12, True)], rows, chosen)
    longest = min(max((cell_len(text.safe(one.word)) for one in choices), default=0) + 2, width - 2)
    rows = [[Span(one.word), Span(one.meaning, Ink.DIM)] for one in choices]
    return Listing.of([Column("", longest), Column("")], rows, chosen)


def note_of(controls: Controls[Any], width: int) -> list[Line]:
    """With a prompt, what its line means or what is wrong with it. Else the message."""
    if prompt := controls.prompt:
        words, ink = prompt.purpose.explain(prompt.line), Ink.KEY
        if prompt.error:
            words, ink = str(prompt.error), Ink.BAD
        elif prompt.purpose.is_menu and not prompt.choices:
            words, ink = "Nothing matches.", Ink.DIM
    elif message := controls.status():
        words, ink = message.words, TONES[message.tone]
    else:
        return []
    lines = wrapped(text.safe(words, _LONGEST_MESSAGE), width, ink)
    if len(lines) > _MOST_LINES:
        rest = " ".join(line[0].text for line in lines[_MOST_LINES - 1 :])
        lines[_MOST_LINES - 1 :] = [[Span(fitted(rest, width), ink)]]
    return lines
