"""The values that commands take. They are spelt as in files."""

import re
from collections.abc import Sequence
from typing import TypeVar

from msgspec.structs import replace

from sspp.formats import parse_level, parse_number, parse_point, parse_speed, require_unswapped
from sspp.geometry import from_xy
from sspp.model import InputError, Point, require_choice, require_range
from sspp_tui.state.display import Sorting
from sspp_tui.state.roster import SORTINGS
from sspp_tui.state.session import Session
from sspp_tui.state.traffic import Band

Choice = TypeVar("Choice", bound=str)
_LEVEL_RANGE = re.compile(r"FL(\d+)-(?:FL)?(\d+)", re.IGNORECASE)


def within(what: str, low: float, high: float, word: str) -> float:
    require_range(what, value := parse_number(word), low, high)
    return value


def speed_kt(at_level: float, word: str) -> float:
    return parse_speed(word, at_level).speed_kt


def is_level_range(word: str) -> bool:
    return bool(_LEVEL_RANGE.fullmatch(word))


def level_range(word: str) -> tuple[float, float]:
    low, high = sorted(map(parse_level, word.split("-")))
    return low, high


def band(word: str) -> Band:
    """`350`, or `300-360`."""
    levels = [parse_level(part) for part in word.replace(" ", "-", "-" not in word).split("-", 1)]
    return Band(min(levels), max(levels))


def one_of(what: str, choices: Sequence[Choice], word: str) -> Choice:
    require_choice(what, word.lower(), tuple(choices))
    return next(one for one in choices if one == word.lower())


def sorting(word: str) -> Sorting:
    """By the column's title too."""
    other_names = {"fl": "level", "kt": "speed", "separation": "sep"}
    return one_of("the column", SORTINGS, other_names.get(word.lower(), word))


def point(session: Session, word: str) -> Point:
    """A fix, a named point of any route, `cursor`, or a pair: `lat,lon`, or `x,y` in a planar sector."""
    sector = session.scenario.sector
    if word.lower() == "cursor":
        if session.cursor is None:
            raise InputError("there is no cursor yet; an arrow key shows it")
        return from_xy(sector.centre, session.cursor.x, session.cursor.y)
    found = parse_point(word, replace(sector, fixes=session.traffic.fixes))
    require_unswapped(sector, [found])
    return found


def new_callsign(session: Session, word: str) -> str:
    if word.casefold() in (callsign.casefold() for callsign in session.traffic.aircraft):
        raise InputError(f"there is already an aircraft {word}")
    return word.upper()
