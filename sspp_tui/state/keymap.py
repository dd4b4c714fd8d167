"""Every action, its keys and its words. The footer, the help, the palette and the config file all read this table."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sspp.model import InputError, suggestion


class Action(NamedTuple):
    name: str
    keys: str
    """Separated by spaces: a character, or a key's name."""
    title: str


ACTIONS = (
    Action("next-aircraft", "tab", "Select the next aircraft"),
    Action("previous-aircraft", "shift+tab", "Select the previous aircraft"),
    Action("next-conflict", "c", "Go to the next conflict"),
    Action("previous-conflict", "C", "Go to the previous conflict"),
    *(Action(f"way-{number}", str(number), f"Preview way out {number}") for number in range(1, 10)),
    Action("next-way", "n", "Preview the next way out"),
    Action("previous-way", "N", "Preview the previous way out"),
    Action("reroute", "r", "Propose a reroute, on from any waypoints"),
    Action("reroute-all", "R", "Propose routes for all"),
    Action("waypoint", "w", "Add a waypoint at the cursor"),
    Action("take-back", "backspace", "Take the last waypoint back"),
    Action("accept", "enter", "Accept the proposal"),
    Action("drop", "escape", "Drop the proposal, cancel or deselect"),
    Action("resume", "b", "Take back the detours whose cause is gone"),
    Action("undo", "u", "Undo"),
    Action("redo", "U", "Redo"),
    Action("next-pane", "t", "Give the arrows to the next pane"),
    Action("previous-pane", "T", "Give the arrows to the previous pane"),
    Action("filter", "/", "Filter the traffic"),
    Action("sort", "S", "Sort the traffic by the next column"),
    Action("debug", "d", "Debug this aircraft's search"),
    Action("details", "i", "Details: proposal, conflicts, clearances, notices"),
    Action("corner", "z", "Draw a no-fly zone: a corner at the cursor"),
    Action("west", "left h", "Move the cursor west"),
    Action("south", "down j", "Move the cursor south"),
    Action("north", "up k", "Move the cursor north"),
    Action("east", "right l", "Move the cursor east"),
    Action("pan-west", "H shift+left", "Pan west"),
    Action("pan-south", "J shift+down", "Pan south"),
    Action("pan-north", "K shift+up", "Pan north"),
    Action("pan-east", "L shift+right", "Pan east"),
    Action("zoom-in", "+ =", "Zoom in"),
    Action("zoom-out", "-", "Zoom out"),
    Action("fit", "0", "Fit the sector to the map"),
    Action("play", "space", "Play or pause the clock"),
    Action("earlier", ",", "Move the clock back 10 s"),
    Action("later", ".", "Move the clock on 10 s"),
    Action("much-earlier", "< pageup", "Move the clock back a minute"),
    Action("much-later", "> pagedown", "Move the clock on a minute"),
    Action("start", "g home", "Move the clock to the start"),
    Action("end", "G end", "Move the clock to the end"),
    Action("faster", "f", "Play faster"),
    Action("slower", "F", "Play slower"),
    Action("next-moment", "m", "Open the recording a minute later"),
    Action("previous-moment", "M", "Open the recording a minute earlier"),
    Action("level-down", "[", "Show the flight level below"),
    Action("level-up", "]", "Show the flight level above"),
    Action("band-down", "{", "Show the flight level below as well"),
    Action("band-up", "}", "Show the flight level above as well"),
    Action("all-levels", "a", "Show all flight levels"),
    Action("shade", "v", "Shade cells by safety, delay or separation"),
    Action("conflict-zones", "x", "Show or hide the conflict zones"),
    Action("settings", "o", "Settings and layers"),
    Action("save", "s", "Save"),
    Action("command", ":", "Type a command"),
    Action("palette", "p ; ctrl+p", "Find any action or command"),
    Action("help", "? f1", "Help"),
    Action("quit", "q", "Quit"),
)
DIRECTIONS = {"west": (-1, 0), "south": (0, -1), "north": (0, 1), "east": (1, 0)}
DEBUGGER = "debugger."
"""The start of the names of the debugger's actions."""
_NAMED_KEY = re.compile(
    r"(?:(?:ctrl|alt|shift)\+)*(?:\w|f\d\d?|tab|enter|escape|space|backspace|delete|insert|home|end|pageup|pagedown"
    r"|up|down|left|right)"
)
_SHORT_NAMES = {"escape": "esc", "backspace": "bksp", "up": "↑", "down": "↓", "left": "←", "right": "→"}


def short_name(key: str) -> str:
    return _SHORT_NAMES.get(key, key)


class Keymap:
    """The table's keys, with the user's in their place. A key that the user gives away leaves its old action."""

    def __init__(
        self, remapped: Mapping[str, Sequence[str]] | None = None, table: Sequence[Action] = ACTIONS, prefix: str = ""
    ) -> None:
        self.remapped, self.table = dict(remapped or {}), table
        given = {one.name: keys for one in table if (keys := self.remapped.get(prefix + one.name)) is not None}
        self._actions = {key: one.name for one in table if one.name not in given for key in one.keys.split()}
        self._actions |= {key: name for name, keys in given.items() for key in keys}

    def action(self, key: str) -> str | None:
        return self._actions.get(key)

    def name(self, action: str) -> str:
        """Its first key; for an action that has none left, the command that does the same."""
        return next((short_name(key) for key, name in self._actions.items() if name == action), f":{action}")

    def names(self, actions: str) -> str:
        """Of several actions, with spaces between their names. The keys of the four directions run together."""
        names = [self.name(action) for action in actions.split()]
        if len(names) > 2 and "".join(names) in "123456789":
            return f"{names[0]}-{names[-1]}"
        return ("" if len(names) > 3 or set(names) <= set("←↓↑→") else " ").join(names)

    def place(self, action: str) -> int:
        """In the table."""
        return next(place for place, one in enumerate(self.table) if one.name == action)


def checked_keys(name: str, given: object, names: Sequence[str]) -> list[str]:
    """The keys that a config file gives an action."""
    if name not in names:
        raise InputError(f"there is no action {name}{suggestion(name, names)}")
    keys = []
    for key in given if isinstance(given, list) else [given]:
        if not isinstance(key, str):
            raise InputError(f"{name} takes a key in quotes, or a list of them")
        key = {" ": "space", "esc": "escape"}.get(key, key if len(key) == 1 else key.lower())
        if not ((len(key) == 1 and key.isprintable()) or _NAMED_KEY.fullmatch(key)):
            raise InputError(f"{name}: {key!r} is not a key")
        keys.append(key)
    return keys
