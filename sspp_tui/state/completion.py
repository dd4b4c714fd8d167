"""What may come next in a command of the main screen."""

import os
from collections.abc import Iterator
from itertools import islice
from typing import get_args

from sspp.formats import bundled
from sspp.model import Flights
from sspp_tui.state import files, options
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.prompt import Choice
from sspp_tui.state.roster import SORTINGS
from sspp_tui.state.session import Session

_MOST_FILES = 5_000


def arguments(session: Session, done: list[str], start: str) -> Iterator[Choice]:
    if not done:
        yield from _values(session, "NAME", [], start)
        return
    has_callsign = done[0] not in COMMANDS
    if has_callsign and len(done) == 1:
        yield from (Choice(name, one.meaning) for name, one in COMMANDS.items() if one.for_aircraft)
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
    if slot == "ZONE":
        yield from (Choice(zone.name, "no-fly zone") for zone in scenario.zones)
    yield from map(Choice, {"COLUMN": SORTINGS, "FLIGHTS": get_args(Flights)}.get(slot, ()))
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
