"""What the prompt offers: the next word of a command, or the palette's actions and commands."""

import os
from collections.abc import Iterator
from itertools import islice

from sspp.formats import bundled
from sspp_tui.state import files, options
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.keymap import ACTIONS
from sspp_tui.state.prompt import Choice, open_word
from sspp_tui.state.session import Session
from sspp_tui.state.words import split

_MOST_FILES = 5_000


def usage(line: str) -> str:
    """Of the command that is being typed."""
    name = next((word.text.lower() for word in split(line)[:2] if word.text.lower() in COMMANDS), None)
    return f"{name} {COMMANDS[name].usage}".strip() + f": {COMMANDS[name].meaning}" if name else ""


def _actions(session: Session) -> list[Choice]:
    return [Choice(one.name, one.title, session.keymap.name(one.name)) for one in ACTIONS]


def search(session: Session, line: str) -> list[Choice]:
    """Every action and command whose words hold all that is typed; those that start with it come first."""
    commands = [Choice(f"{name} ", f"{name}: {one.meaning}", ":") for name, one in COMMANDS.items()]
    wanted = line.lower().split()
    found = [
        one for one in _actions(session) + commands if all(w in f"{one.word} {one.meaning}".lower() for w in wanted)
    ]
    return sorted(found, key=lambda one: not any(part.lower().startswith(line.lower()) for part in one[:2]))


def completions(session: Session, line: str) -> list[Choice]:
    start = open_word(line)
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
