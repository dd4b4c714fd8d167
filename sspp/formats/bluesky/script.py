"""A scenario's commands in the order in which BlueSky runs them, with the files that it calls."""

import heapq
import os
import re
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from sspp.formats.files import read_text
from sspp.formats.limits import MAX_CALLS, MAX_COMMANDS, MAX_NESTING, MAX_SCRIPT_BYTES, require_at_most, require_size
from sspp.formats.messages import Notes, Place, brief
from sspp.model import InputError
from sspp.model.limits import MAX_AIRCRAFT, MAX_TIME_S

_LINE = re.compile(r"(\d{1,6}) *: *(\d{1,6}) *: *(\d{1,6}(?:[.,]\d*)?)(?::[\d.]*)?\s*>(.*)")
"""BlueSky passes over a fourth number, as in 0:00:00:00."""
_ARGUMENT = re.compile(r"""\s*+(?:"([^"]*+)"|'([^']*+)'|([^\s,]*+))\s*+,?""")
_CREATE = re.compile(r">\s*CRE[ ,]", re.IGNORECASE)
_SCENARIO = re.compile(r"^[ \t]*+[0:.]++[ \t]*+>[ \t]*+SCEN(?:ARIO)?\b", re.IGNORECASE | re.MULTILINE)


class Command(NamedTuple):
    t: float
    words: list[str]
    where: str
    callers: tuple[Path, ...]
    """The files that led to it, the scenario first."""


def split_words(text: str) -> list[str]:
    """Arguments split at blanks or one comma, so `,,` leaves one out."""
    words = [found[1] or found[2] or found[3] or "" for found in _ARGUMENT.finditer(text)]
    while words and not words[-1]:
        words.pop()
    return words


class Script:
    """Iterate for the commands. Those added on the way are run in their turn."""

    def __init__(self, path: Path, text: str, encoding: str | None, notes: Notes) -> None:
        self._encoding, self._notes = encoding, notes
        self._queue: list[tuple[float, int, Command]] = []
        self._texts: dict[Path, str] = {}
        self._added, self._calls = count(1), count(1)
        self._size_bytes = 0
        self._find = cache(self._search)
        self._root = path.absolute().parent
        if len(starts := [found.start() for found in _SCENARIO.finditer(text)]) > 1:
            notes.say(f"it is a batch of {len(starts):,} scenarios, and only the first was read")
            text = text[: starts[1]]
        self._merge(text, 0.0, [], (path.resolve(),), -1.0)

    def __iter__(self) -> Iterator[Command]:
        while self._queue:
            yield heapq.heappop(self._queue)[2]

    def add(self, commands: list[Command], now_s: float) -> None:
        """Those that are due already come next, in their order."""
        due = [command._replace(t=now_s) for command in commands if command.t <= now_s]
        for command in reversed(due):
            heapq.heappush(self._queue, (now_s, -next(self._added), command))
        for command in commands:
            if command.t > now_s:
                heapq.heappush(self._queue, (command.t, next(self._added), command))
        require_at_most(next(self._added), MAX_COMMANDS + MAX_CALLS, "commands")

    def is_new(self, command: Command, name: str) -> bool:
        """Whether a file is not one of those that led to this command."""
        return self._find(name, command.callers[-1].parent) not in command.callers

    def call(self, command: Command, name: str, arguments: list[str]) -> bool:
        """False if the file is not found."""
        is_absolute = arguments[:1] == ["ABS"]
        if command.t > 0 and arguments[:1] in (["ABS"], ["REL"]):
            self._notes.tally("call", "timed as ABS or REL says, though BlueSky 1.1.1 swaps them", where=command.where)
        arguments = arguments[1:] if arguments[:1] in (["ABS"], ["REL"]) else arguments
        path = self._find(name, command.callers[-1].parent)
        if path is None:
            self._notes.tally("called file", "not found, so any traffic in it is missing", name, command.where)
            return False
        if path in command.callers:
            loop = " > ".join(file.name for file in (*command.callers[command.callers.index(path) :], path))
            raise InputError(f"the calls go round in a loop: {loop}")
        require_at_most(len(command.callers), MAX_NESTING, "nested calls")
        require_at_most(next(self._calls), MAX_CALLS, "calls")
        with Place(brief(name)):
            if path not in self._texts:
                self._texts[path] = read_text(path, self._notes, self._encoding, may_be_empty=True)
            offset_s = 0.0 if is_absolute else command.t
            self._merge(self._texts[path], offset_s, arguments, (*command.callers, path), command.t)
        return True

    def _search(self, name: str, folder: Path) -> Path | None:
        """Paths are relative to the scenario root, which is the scenario's folder or one above it, in any case."""
        *folders, stem = name.replace("\\", "/").replace("\0", "?").split("/")
        parts = [*folders, os.path.splitext(stem)[0] + ".scn"]  # noqa: PTH122  BlueSky too opens no other kind
        for root in [Path("/")] if name.startswith("/") else (self._root, folder, *self._root.parents[:4]):
            path: Path | None = root
            for part in filter(None, parts):
                path = path and _child(path, part)
            if path and os.path.isfile(path):  # noqa: PTH113  Path's raises for a folder that may not be read
                return path.resolve()
        return None

    def _merge(self, text: str, offset_s: float, arguments: list[str], callers: tuple[Path, ...], now_s: float) -> None:
        self._size_bytes += len(text) + text.count("%") * max(map(len, arguments), default=0)
        require_size(self._size_bytes, MAX_SCRIPT_BYTES, "with all that it calls, the scenario")
        require_at_most(len(_CREATE.findall(text)), MAX_AIRCRAFT, "aircraft")
        require_at_most(text.count(">") + text.count(";"), MAX_COMMANDS, "commands")
        commands = []
        for number, line in _joined_lines(text):
            where = f"line {number}" if len(callers) == 1 else f"{callers[-1].name} line {number}"
            found = _LINE.fullmatch(line)
            t = int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3].replace(",", ".")) if found else 0
            if found and t + offset_s <= MAX_TIME_S:
                body = _filled(found[4], arguments) if "%" in found[4] else found[4]
                parts = filter(None, map(split_words, body.split(";")))
                commands += [Command(t + offset_s, words, where, callers) for words in parts]
            elif re.search(r"\bCRE\b", line, re.IGNORECASE):
                self._notes.leave_out("on a line with no valid time", where=where)
            else:
                self._notes.tally("line", "skipped, not of the form H:M:S>command", where=where)
        self.add(sorted(commands, key=lambda command: command.t), now_s)


def _filled(text: str, arguments: list[str]) -> str:
    return re.sub(r"%(\d)", lambda slot: arguments[int(slot[1])] if int(slot[1]) < len(arguments) else slot[0], text)


def _child(folder: Path, name: str) -> Path | None:
    try:
        if (folder / name).exists():
            return folder / name
        return min((path for path in folder.iterdir() if path.name.casefold() == name.casefold()), default=None)
    except (OSError, ValueError):
        return None


def _joined_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its continuations and without its comment. A comment may stand between continued lines."""
    first, parts = 0, []
    for number, line in enumerate([*text.split("\n"), "\0"], 1):
        if line := line.partition("#")[0].strip():
            first = first or number
            parts.append(line.rstrip("\\\0"))
            if not line.endswith("\\"):
                yield from [(first, joined)] if (joined := " ".join(parts).strip()) else []
                first, parts = 0, []
