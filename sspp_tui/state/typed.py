"""The values that commands take. They are spelt as in files."""

import re

from msgspec.structs import replace

from sspp.formats import parse_level, parse_number, parse_point, parse_speed, require_unswapped
from sspp.geometry import from_xy
from sspp.model import InputError, Point, require_range
from sspp_tui.state.session import Session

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
