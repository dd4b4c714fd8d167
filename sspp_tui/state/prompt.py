"""The line that the user types on: a command with completion and history, or a search of the palette."""

import os
from collections.abc import Callable
from typing import NamedTuple

from sspp_tui.state.words import CommandError, Word, quoted, split

_LONGEST = 1_000


class Choice(NamedTuple):
    word: str
    meaning: str = ""
    key: str = ""


class Prompt:
    """Keys reach it in the order typed, however many come at once: there is no widget whose focus they could miss."""

    def __init__(
        self,
        offer: Callable[[str], list[Choice]],
        line: str = "",
        *,
        explain: Callable[[str], str] = lambda _: "",
        is_palette: bool = False,
    ) -> None:
        self._offer, self._explain, self.is_palette = offer, explain, is_palette
        self.recalled = 0
        self.set(line)

    def set(self, line: str, caret: int | None = None) -> None:
        self.line, self.caret = line, len(line) if caret is None else caret
        self.error: CommandError | None = None
        self.choices = self._offer(line)
        self.chosen: int | None = 0 if self.is_palette else None
        self._stem = line[: open_word(line).start]

    def press(self, key: str, history: list[str]) -> None:
        """Any key but enter and esc, which are for whoever opened the prompt."""
        if key in ("tab", "shift+tab") or (self.is_palette and key in ("up", "down")):
            self._choose(1 if key in ("tab", "down") else -1)
        elif key in ("up", "down"):
            self._recall(history, 1 if key == "up" else -1)
        else:
            self._edit(key)

    def insert(self, words: str) -> None:
        words = "".join(char if char.isprintable() else " " for char in words[: _LONGEST - len(self.line)])
        self.set(self.line[: self.caret] + words + self.line[self.caret :], self.caret + len(words))

    def _edit(self, key: str) -> None:
        before, after = self.line[: self.caret], self.line[self.caret :]
        moves = {"left": self.caret - 1, "right": self.caret + 1, "home": 0, "ctrl+a": 0}
        moves |= dict.fromkeys(("end", "ctrl+e"), len(self.line))
        cuts = {
            "backspace": (before[:-1], after),
            "delete": (before, after[1:]),
            "ctrl+u": ("", after),
            "ctrl+k": (before, ""),
            "ctrl+w": (before[: before.rstrip().rfind(" ") + 1], after),
        }
        if key in moves:
            self.caret = min(max(moves[key], 0), len(self.line))
        elif key in cuts:
            self.set("".join(cuts[key]), len(cuts[key][0]))
        elif len(key) == 1 or key == "space":
            self.insert(" " if key == "space" else key)

    def _choose(self, step: int) -> None:
        """Go through the choices. A completion is filled in, and the only one is taken."""
        if not self.choices:
            return
        self.chosen = ((-1 if step > 0 else 0) if self.chosen is None else self.chosen) + step
        self.chosen %= len(self.choices)
        if not self.is_palette:
            word = self.choices[self.chosen].word
            self.line, self.error = self._stem + quoted(word), None
            self.caret = len(self.line)
            if len(self.choices) == 1:
                self.set(self.line if word.endswith(os.sep) else self.line + " ")

    def _recall(self, history: list[str], step: int) -> None:
        if 0 <= self.recalled + step <= len(history):
            self.recalled += step
            self.set(history[-self.recalled] if self.recalled else "")

    @property
    def usage(self) -> str:
        return self._explain(self.line)


def open_word(line: str) -> Word:
    words = split(line)
    return words[-1] if words and words[-1].end == len(line) else Word("", len(line), len(line))
