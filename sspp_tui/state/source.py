"""Where the work came from, and where it is saved."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sspp.model import Point, Scenario, Sector

if TYPE_CHECKING:
    from sspp.formats import Replay

NOTHING = Scenario(Sector("", (Point(0, 0), Point(100, 0), Point(0, 100))))
"""Stands in until the first file has been read."""


class Source(NamedTuple):
    """A file or an example. A recording has other moments."""

    name: str
    replay: "Replay | None" = None


class Opened(NamedTuple):
    scenario: Scenario
    source: Source
    leaving: Scenario
    """The work that the user agreed to leave for it."""


class SavedFile(NamedTuple):
    """The file that may be saved over without asking, as long as nobody else has written it."""

    path: Path
    stamp: tuple[int, int, int] | None
