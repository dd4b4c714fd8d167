"""A screen's help: the idea, the keys and the map's signs, which fit 80x24, and below them the commands."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from sspp_tui.drawing.canvas import Line, Span, fitted, width_of, wrapped
from sspp_tui.drawing.palette import Ink
from sspp_tui.state.controls import Command
from sspp_tui.state.keymap import Keymap

KeyGroups = Mapping[str, Mapping[str, str]]
"""By title: action names, with spaces between them, and their words."""
_WIDEST, _SIGNS_WIDTH = 110, 28


class Help(NamedTuple):
    title: str
    idea: str
    keys: tuple[KeyGroups, KeyGroups]
    """In two columns."""
    signs: Sequence[Line]
    about_commands: str = ""


def help_lines(page: Help, keymap: Keymap, commands: Mapping[str, Command], width: int) -> list[Line]:
    width = min(width, _WIDEST)
    third = min((width - _SIGNS_WIDTH) // 2, width // 3)
    columns = [*(_key_lines(groups, keymap) for groups in page.keys), [[Span("The map", Ink.STRONG)], *page.signs]]
    lines = [*wrapped(page.idea, width), []]
    for *keys, sign in zip_longest(*columns, fillvalue=()):
        lines.append([*(span for line in keys for span in (*line, Span(" " * (third - width_of(line))))), *sign])
    title = fitted(f"  after {keymap.name('command')}{page.about_commands}", width - 8)
    lines += [[], [Span("Commands", Ink.STRONG), Span(title, Ink.DIM)]]
    for name, command in commands.items():
        usage = f"{name} {command.usage}"
        lines.append([Span(f"{usage:<29} ", Ink.KEY), Span(command.meaning, Ink.DIM)])
    return lines


def _key_lines(groups: KeyGroups, keymap: Keymap) -> list[Line]:
    lines: list[Line] = []
    for title, entries in groups.items():
        lines.append([Span(title, Ink.STRONG)])
        lines += [[Span(fitted(keymap.names(one), 6) + " ", Ink.KEY), Span(words)] for one, words in entries.items()]
    return lines
