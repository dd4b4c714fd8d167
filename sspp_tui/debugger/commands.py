"""What can be typed after `:` in the debugger, and its completions."""

import re
from collections.abc import Iterator
from functools import partial

from sspp.debugging import Breakpoint, OnDelay, OnDepth, OnRefusal, OnRewire, OnRoute, posthoc, varied
from sspp.formats import parse_number, parse_point, require_writable, write_atomically
from sspp.model import InputError, Point, require_choice, require_range
from sspp_tui.debugger import actions
from sspp_tui.debugger.search import Search
from sspp_tui.debugger.session import DebugSession
from sspp_tui.state import options
from sspp_tui.state.controls import Command
from sspp_tui.state.prompt import Choice
from sspp_tui.state.words import Words, blaming

_CONDITIONS = {
    "depth": "N waypoints or more",
    "delay": "SECONDS or more",
    "rewire": "an open node gets cheaper",
    "route": "the goal is closed; the exact search's bound falls",
    "refusal": "by this aircraft or zone",
}
_OF_A_FLEET = ("order", "order-moves", "seed", "layers", "speed-range")
_COMPARABLE = [one for one in options.OPTIONS if one.home in ("settings", "rules") and one.name not in _OF_A_FLEET]


def _whole(what: str, most: int, word: str) -> int:
    value = parse_number(word.replace(",", ""))
    require_range(what, int(value) if value.is_integer() else value, 0, most, whole=True)
    return int(value)


def _one_of(what: str, choices: tuple[str, ...], word: str) -> str:
    require_choice(what, word.lower(), choices)
    return word.lower()


def _step(session: DebugSession, search: Search, words: Words) -> None:
    step = words.take("a step", partial(_whole, "a step", search.replay.last))
    words.finish()
    session.jump(step)


def _cell(session: DebugSession, search: Search, words: Words) -> None:
    grid, given = search.probe.grid, words.rest("a cell")
    with blaming(words.last):
        if not (match := re.fullmatch(r"(\d{1,7})[ ,]+(\d{1,7})", given)):
            raise InputError("give a cell as column,row")
        column, row = _whole("a column", grid.columns - 1, match[1]), _whole("a row", grid.rows - 1, match[2])
    x, y = grid.west_nmi + (column + 0.5) * grid.cell_nmi, grid.south_nmi + (row + 0.5) * grid.cell_nmi
    actions.put_cursor(session, search, x, y)


def _break(session: DebugSession, search: Search, words: Words) -> None:
    condition = words.take("a condition", partial(_one_of, "a condition", tuple(_CONDITIONS)))
    new: Breakpoint = OnRoute() if condition == "route" else OnRewire()
    if condition == "depth":
        new = OnDepth(words.take("a depth", partial(_whole, "a depth", 500)))
    elif condition == "delay":
        new = OnDelay(words.take("a delay in seconds", parse_number))
    elif condition == "refusal":
        name = words.rest("an aircraft or a zone")
        with blaming(words.last):
            new = OnRefusal.by(search.probe.scenario, name)
    words.finish()
    session.breakpoints = [*dict.fromkeys([*session.breakpoints, new])]
    session.say(f"Set a breakpoint: {new.describe(search.replay)}.")


def _clear(session: DebugSession, _search: Search, words: Words) -> None:
    words.finish()
    session.breakpoints = []
    session.say("Cleared the breakpoints.")


def _via(session: DebugSession, search: Search, words: Words) -> None:
    via: list[Point] = []
    while point := words.maybe(partial(parse_point, sector=search.probe.scenario.sector)):
        via.append(point)
    session.via = tuple(via)
    session.turn_to("route")


def _setting(word: str) -> options.Option:
    if (option := options.find_option(word)) not in _COMPARABLE:
        raise InputError(f"{option.name} plays no part in one search")
    return option


def _compare(session: DebugSession, search: Search, words: Words) -> None:
    probe = search.probe
    changes: list[str] = []
    while words.left or not changes:
        option = words.take("a setting", _setting)
        value = words.take("a value", partial(options.parsed, option))
        with blaming(words.last):
            probe = varied(probe, **{option.field: value})
        changes.append(f"{option.name} {options.spelt(value)}")
    session.compare_with(probe, ", ".join(changes))


def _aircraft(session: DebugSession, _search: Search, words: Words) -> None:
    name = words.rest("a callsign")
    with blaming(words.last):
        callsign = session.case.scenario.find(name).callsign
    session.via = ()
    session.turn_to("open")
    session.load(session.case._replace(callsign=callsign, way=None, origin=""))


def _export(session: DebugSession, search: Search, words: Words) -> None:
    path = words.rest("a file")
    with blaming(words.last):
        require_writable(path, endings=(posthoc.EXTENSION,))

    def save(_progress: object) -> str:
        write_atomically(path, posthoc.to_posthoc(search.replay))
        return f"Saved the trace for Posthoc as {path}."

    session.saving.ask(save, save)


COMMANDS = {
    "step": Command("N", "go to this step; the number alone does too", _step),
    "cell": Command("COLUMN,ROW", "put the cursor on this cell", _cell),
    "break": Command("CONDITION", "stop at a depth, a delay, a rewire, a route or a refusal", _break),
    "clear": Command("", "clear all breakpoints", _clear),
    "via": Command("POINT...", "ask about the route through these fixes or points", _via),
    "compare": Command("SETTING VALUE...", "search again with these changes, and compare", _compare),
    "aircraft": Command("CALLSIGN", "debug another aircraft's search", _aircraft),
    "export": Command(f"NAME{posthoc.EXTENSION}", "save the trace for the Posthoc viewer", _export),
}


def candidates(search: Search, done: list[str]) -> Iterator[Choice]:
    """What may follow these words."""
    scenario = search.probe.scenario
    if done == ["break"]:
        yield from (Choice(*condition) for condition in _CONDITIONS.items())
    elif done == ["break", "refusal"]:
        yield from (Choice(callsign, "aircraft") for callsign in search.neighbours)
        yield from (Choice(zone.name, "no-fly zone") for zone in scenario.zones)
    elif done == ["aircraft"]:
        yield from (Choice(one.callsign) for one in scenario.aircraft)
    elif done[:1] == ["via"]:
        yield from (Choice(fix.name, "fix") for fix in scenario.sector.fixes if fix.name)
    elif done[:1] == ["compare"] and len(done) % 2:
        yield from (Choice(one.name, one.meaning) for one in _COMPARABLE)
    elif done[:1] == ["compare"]:
        named = (one for one in _COMPARABLE if one.name == done[-1])
        yield from (Choice(options.spelt(step), one.unit) for one in named for step in one.steps)
