"""Resolve conflicts live in BlueSky. Only `link` imports it; the rest works on plain values."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathlib import Path

    from sspp.formats.source import Name
    from sspp.model import Rules, Sector, Settings


def register(
    settings: "Settings | None" = None,
    sector: "Name | Sector | None" = None,
    *,
    rules: "Rules | None" = None,
    interval_s: float = 30.0,
) -> None:
    """Give BlueSky the resolver `RESO SSPP` and the command `SSPP`. Calling it again changes their settings.

    Plans are always `flyable`. `sector` takes the place of the simulation's own. `rules` limit each reroute, but the
    minima are BlueSky's. The traffic is looked at whenever it changes, and every `interval_s`.
    """
    from importlib.util import find_spec

    from sspp.bluesky.controller import Method
    from sspp.model import InputError

    method = Method.of(settings, sector, rules, interval_s)
    if find_spec("bluesky") is None or find_spec("bluesky.traffic") is None:
        raise InputError("BlueSky is not installed in this Python; run `pip install bluesky-simulator`")
    from sspp.bluesky import link

    link.use(method)


def write_plugin(folder: "Path", sector: str | None = None, *, force: bool = False) -> "Path":
    """Write the plugin that calls `register`, once the sector is seen to be sound. Returns its file."""
    from sspp.bluesky import plugin
    from sspp.bluesky.controller import Method

    if sector is not None:
        Method.of(sector=sector)
    return plugin.write_plugin(folder, sector, force=force)
