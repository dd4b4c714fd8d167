"""Conflict-free reroutes for en-route air traffic, by Solution Space Path Planning.

>>> import sspp
>>> sspp.plan(sspp.load("head-on")).is_clear
True
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.1.0"

if TYPE_CHECKING:
    from sspp.formats import clearances, hindsight, load, save, to_columns
    from sspp.geometry.projection import locate
    from sspp.model import (
        Aircraft,
        InputError,
        LevelPoint,
        NoFlyZone,
        Plan,
        Point,
        RoutePoint,
        Rules,
        Scenario,
        Sector,
        Settings,
        Trajectory,
        Wind,
    )
    from sspp.planning.api import check, options, plan, reroute, resumable, solution_space, trace
    from sspp.planning.compiling import compile

__all__ = [
    "Aircraft",
    "InputError",
    "LevelPoint",
    "NoFlyZone",
    "Plan",
    "Point",
    "RoutePoint",
    "Rules",
    "Scenario",
    "Sector",
    "Settings",
    "Trajectory",
    "Wind",
    "check",
    "clearances",
    "compile",
    "hindsight",
    "load",
    "locate",
    "options",
    "plan",
    "reroute",
    "resumable",
    "save",
    "solution_space",
    "to_columns",
    "trace",
]
_HOMES = dict.fromkeys(("clearances", "hindsight", "load", "save", "to_columns"), "formats") | {
    "locate": "geometry.projection"
}


def __getattr__(name: str) -> object:
    """Import on first use, so that `import sspp` does not load numba."""
    if name == "bluesky":
        return import_module("sspp.bluesky")
    if name not in __all__:
        raise AttributeError(f"module 'sspp' has no attribute {name!r}")
    home = "model" if name[0].isupper() else _HOMES.get(name, "planning")
    globals()[name] = value = getattr(import_module(f"sspp.{home}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
