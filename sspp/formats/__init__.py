"""Read and write the files that people have. Each reader and writer is imported when a file needs it."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sspp.formats.opening import load, load_sector, open_scenario
    from sspp.formats.phraseology import clearances
    from sspp.formats.request import Request
    from sspp.formats.saving import require_writable, save

__all__ = ["Request", "clearances", "load", "load_sector", "open_scenario", "require_writable", "save"]
_HOMES = {"Request": "request", "clearances": "phraseology", "require_writable": "saving", "save": "saving"}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'sspp.formats' has no attribute {name!r}")
    return getattr(import_module(f"sspp.formats.{_HOMES.get(name, 'opening')}"), name)
