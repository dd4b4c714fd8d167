"""The user's config file, and what the environment says of the terminal. A damaged file is reported, never fatal."""

import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, get_args

import platformdirs

from sspp.model import InputError, require_choice, suggestion
from sspp_tui.state.keymap import ACTIONS, DEBUGGER, Action, Keymap, checked_keys
from sspp_tui.state.look import Colours, Look

_LARGEST_BYTES = 100_000


class Config(NamedTuple):
    look: Look
    keymap: Keymap
    problems: list[str]


def config_path() -> Path:
    return platformdirs.user_config_path("sspp") / "config.toml"


def detected_look(environment: Mapping[str, str], encoding: str) -> Look:
    terminal = environment.get("TERM", "").lower()
    colours: Colours = "16"
    if environment.get("NO_COLOR") or terminal == "dumb":
        colours = "none"
    elif environment.get("COLORTERM", "").lower() in ("truecolor", "24bit") or "WT_SESSION" in environment:
        colours = "true"
    elif terminal.endswith(("256color", "kitty", "direct", "ghostty")) or terminal in ("alacritty", "foot"):
        colours = "256"
    is_light = environment.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15")
    return Look(colours, light=is_light, ascii=terminal == "linux" or not encoding.lower().startswith("utf"))


def read_config(debugger_actions: Sequence[Action] = ()) -> Config:
    """Whatever is sound in the file is used, and the rest is named in `problems`."""
    look = detected_look(os.environ, getattr(sys.stdout, "encoding", None) or "utf-8")
    remapped: dict[str, list[str]] = {}
    names = [*(one.name for one in ACTIONS), *(DEBUGGER + one.name for one in debugger_actions)]
    problems = []
    try:
        entries = _entries(config_path())
    except (OSError, ValueError, RecursionError) as error:
        entries, problems = [], [f"{config_path()} is not used: {getattr(error, 'strerror', None) or error}"]
    for name, value in entries:
        table, _, key = name.partition(".")
        try:
            if table == "keys" and key:
                remapped[key] = _unclaimed(key, checked_keys(key, value, names), remapped)
            elif table == "look" and key:
                look = _with(look, key.replace("-", "_").replace("color", "colour"), value)
            else:
                raise InputError(f"{name} is in neither [look] nor [keys]")
        except InputError as error:
            problems.append(f"{config_path()}: {error}")
    return Config(look, Keymap(remapped), problems)


def _entries(path: Path) -> list[tuple[str, Any]]:
    if not path.exists():
        return []
    if not path.is_file() or path.stat().st_size > _LARGEST_BYTES:
        raise InputError("it is not a small text file")
    import tomllib

    from sspp.formats import Notes, read_text

    return _flat(tomllib.loads(read_text(path, Notes()))) if path.read_bytes().strip() else []


def _flat(table: dict[str, Any], prefix: str = "") -> list[tuple[str, Any]]:
    return [
        entry
        for key, value in table.items()
        for entry in (_flat(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)])
    ]


def _unclaimed(name: str, keys: list[str], remapped: Mapping[str, list[str]]) -> list[str]:
    for other, taken in remapped.items():
        if other.startswith(DEBUGGER) == name.startswith(DEBUGGER) and (both := set(keys) & set(taken)):
            raise InputError(f"{name}: the key {min(both)} is already given to {other}")
    return keys


def _with(look: Look, key: str, value: Any) -> Look:
    if key not in Look._fields:
        raise InputError(f"[look] has no {key}{suggestion(key, Look._fields)}")
    if key == "colours":
        require_choice(key, value := str(value).lower(), get_args(Colours))
        if look.colours == "none":  # NO_COLOR is for this run, and the file for all
            return look
    elif not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, not {value!r}")
    return look._replace(**{key: value})
