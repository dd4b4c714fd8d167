"""The line that the user types on: a command with completion and history, or a search of the palette."""

import os
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from sspp.formats import bundled
from sspp_tui.state import files, options
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.keymap import ACTIONS
from sspp_tui.state.session import Session
from sspp_tui.state.words import CommandError, Word, quoted, split

_LONGEST = 1_000
_MOST_FILES = 5_000


class Choice(NamedTuple):
    word: str
    meaning: str = ""
    key: str = ""


class Prompt:
    """Keys reach it in the order typed, however many come at once: there is no widget whose focus they could miss."""

    def __init__(self, session: Session, line: str = "", *, is_palette: bool = False) -> None:
        self.session, self.is_palette = session, is_palette
        self.recalled = 0
        self.set(line)

    def set(self, line: str, caret: int | None = None) -> None:
        self.line, self.caret = line, len(line) if caret is None else caret
        self.error: CommandError | None = None
        self.choices = _search(self.session, line) if self.is_palette else _completions(self.session, line)
        self.chosen: int | None = 0 if self.is_palette else None
        self._stem = line[: _open_word(line).start]

    def insert(self, words: str) -> None:
        words = "".join(char if char.isprintable() else " " for char in words[: _LONGEST - len(self.line)])
        self.set(self.line[: self.caret] + words + self.line[self.caret :], self.caret + len(words))

    def edit(self, key: str) -> None:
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

    def choose(self, step: int) -> None:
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

    def recall(self, history: list[str], step: int) -> None:
        if 0 <= self.recalled + step <= len(history):
            self.recalled += step
            self.set(history[-self.recalled] if self.recalled else "")

    @property
    def usage(self) -> str:
        """Of the command that is being typed."""
        name = next((word.text.lower() for word in split(self.line)[:2] if word.text.lower() in COMMANDS), None)
        return f"{name} {COMMANDS[name].usage}".strip() + f": {COMMANDS[name].meaning}" if name else ""


def _open_word(line: str) -> Word:
    words = split(line)
    return words[-1] if words and words[-1].end == len(line) else Word("", len(line), len(line))


def _actions(session: Session) -> list[Choice]:
    return [Choice(one.name, one.title, session.keymap.name(one.name)) for one in ACTIONS]


def _search(session: Session, line: str) -> list[Choice]:
    """Every action and command whose words hold all that is typed; those that start with it come first."""
    commands = [Choice(f"{name} ", f"{name}: {one.meaning}", ":") for name, one in COMMANDS.items()]
    wanted = line.lower().split()
    found = [
        one for one in _actions(session) + commands if all(w in f"{one.word} {one.meaning}".lower() for w in wanted)
    ]
    return sorted(found, key=lambda one: not any(part.lower().startswith(line.lower()) for part in one[:2]))


def _completions(session: Session, line: str) -> list[Choice]:
    start = _open_word(line)
    done = [word.text.lower() for word in split(line[: start.start])]
    candidates = {one.word: one for one in reversed(list(_candidates(session, done, start.text)))}
    return [one for one in reversed(candidates.values()) if one.word.casefold().startswith(start.text.casefold())]


def _candidates(session: Session, done: list[str], start: str) -> Iterator[Choice]:
    has_callsign = bool(done) and done[0] not in COMMANDS
    if len(done) == has_callsign:
        yield from (Choice(name, one.meaning) for name, one in COMMANDS.items() if one.for_aircraft or not has_callsign)
        if start and not has_callsign:
            yield from _values(session, "NAME", [], start)
            yield from (choice for choice in _actions(session) if choice.word not in COMMANDS)
        return
    name, *given = done[has_callsign:]
    slots = COMMANDS[name].usage.replace("[", "").replace("]", "").split() if name in COMMANDS else []
    if slots and (len(given) < len(slots) or slots[-1].endswith("...")):
        yield from _values(session, slots[min(len(given), len(slots) - 1)].rstrip("."), [name, *given], start)


def _values(session: Session, slot: str, done: list[str], start: str) -> Iterator[Choice]:
    scenario = session.scenario
    if slot in ("POINT", "PLACE"):
        yield from (Choice(fix.name, "fix") for fix in session.traffic.fixes if fix.name)
        yield from [Choice("cursor", "the cell under the cursor")] * (slot == "POINT" and session.cursor is not None)
    if slot in ("NAME", "PLACE"):
        yield from (Choice(callsign, "aircraft") for callsign in session.traffic.aircraft)
    if slot == "NAME" and done:
        yield from (Choice(zone.name, "no-fly zone") for zone in scenario.zones)
    if slot == "LEVEL":
        yield from (
            Choice(f"{level:.0f}", f"{count:,} aircraft") for level, count in sorted(session.traffic.levels.items())
        )
    if slot == "SETTING":
        yield from (Choice(option.name, option.meaning) for option in options.OPTIONS)
    if slot == "VALUE":
        yield from (
            Choice(options.spelt(step), one.unit)
            for one in options.OPTIONS
            if one.name == done[1]
            for step in one.steps
        )
    if slot == "FILE":
        yield from _files(start)
        if done[0] == "open":
            yield from (Choice(name, "bundled") for name in (bundled.sectors() if done[1:] else bundled.examples()))


def _files(start: str) -> list[Choice]:
    folder, hidden = start[: start.rfind(os.sep) + 1], start.rpartition(os.sep)[2].startswith(".")
    try:
        with os.scandir(files.expanded(folder or ".")) as entries:
            names = [entry.name + os.sep * entry.is_dir() for entry in islice(entries, _MOST_FILES)]
    except (OSError, ValueError):
        return []
    return [Choice(folder + name) for name in sorted(names) if hidden or not name.startswith(".")]
