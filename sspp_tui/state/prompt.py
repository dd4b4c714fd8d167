"""What surrounds the line that the user types on: its choices, its history and its mistake. An `Input` edits it."""

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sspp_tui.state.words import CommandError, Word, quoted, split


class Choice(NamedTuple):
    word: str
    meaning: str = ""
    key: str = ""


class Purpose(NamedTuple):
    """What a prompt is for. `run` takes the line, and raises InputError if it is to stay."""

    label: str
    verb: str
    run: Callable[[str], object]
    offer: Callable[[str], list[Choice]] = lambda _: []
    explain: Callable[[str], str] = lambda _: ""
    follow: Callable[[str], object] = lambda _: None
    """Hears of every edit, and of an empty line if the prompt is dropped."""
    is_menu: bool = False
    """If so, `run` takes the chosen word and not the line."""


class Prompt:
    def __init__(self, purpose: Purpose, line: str = "") -> None:
        self.purpose = purpose
        self._recalled = 0
        self.set(line)

    def set(self, line: str) -> None:
        self.line = line
        self.error: CommandError | None = None
        self.choices = self.purpose.offer(line)
        self.chosen: int | None = 0 if self.purpose.is_menu and self.choices else None
        self._stem = line[: open_word(line).start]
        self.purpose.follow(line)

    def step(self, by: int) -> None:
        """Go through the choices."""
        if self.choices:
            self.choose((((-1 if by > 0 else 0) if self.chosen is None else self.chosen) + by) % len(self.choices))

    def choose(self, index: int) -> None:
        """A completion is filled in, and the only one is taken."""
        self.chosen = index
        if not self.purpose.is_menu:
            word = self.choices[index].word
            self.line, self.error = self._stem + quoted(word), None
            if len(self.choices) == 1:
                self.set(self.line if word.endswith(os.sep) else self.line + " ")

    def recall(self, history: Sequence[str], step: int) -> None:
        if 0 <= self._recalled + step <= len(history):
            self._recalled += step
            self.set(history[-self._recalled] if self._recalled else "")


def open_word(line: str) -> Word:
    words = split(line)
    return words[-1] if words and words[-1].end == len(line) else Word("", len(line), len(line))
