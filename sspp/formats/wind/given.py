"""Put a scenario in the wind that the user gives."""

import os

from sspp.formats.messages import Place, brief
from sspp.formats.source import Name
from sspp.formats.wind.text import parse_wind
from sspp.geometry.trajectory import with_wind
from sspp.model import Scenario, Wind


def in_wind(scenario: Scenario, wind: Name | Wind | tuple[Wind, ...], encoding: str | None = None) -> Scenario:
    """The scenario with this wind in place of its own: `270/80`, a file or values."""
    if not isinstance(wind, str | os.PathLike):
        return with_wind(scenario, (wind,) if isinstance(wind, Wind) else wind)
    with Place(f"wind {brief(os.fspath(wind), 200)}"):
        return with_wind(scenario, parse_wind(os.fspath(wind)))
