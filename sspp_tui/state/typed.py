"""The values that commands take. They are spelt as in files."""

import re

from sspp.formats import outlines
from sspp.formats.native.airspace import Plane
from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.geometry.projection import from_xy
from sspp.model import InputError, Point
from sspp.model.errors import require_range, suggestion
from sspp.model.limits import MAX_LEVEL, MAX_SPEED_KT, MIN_SPEED_KT
from sspp_tui.state.session import Session
from sspp_tui.state.words import number

_LEVEL_RANGE = re.compile(r"FL(\d+)-(?:FL)?(\d+)", re.IGNORECASE)


def within(what: str, low: float, high: float, word: str) -> float:
    require_range(what, value := number(word), low, high)
    return value


def level(word: str) -> float:
    return within("a flight level", 0, MAX_LEVEL, word.upper().removeprefix("FL"))


def speed_kt(at_level: float, word: str) -> float:
    value = number(word.upper().removeprefix("M"))
    value = value * speed_of_sound_kt(at_level) if value < 5 else value
    require_range("a speed in knots", value, MIN_SPEED_KT, MAX_SPEED_KT)
    return value


def is_level_range(word: str) -> bool:
    return bool(_LEVEL_RANGE.fullmatch(word))


def level_range(word: str) -> tuple[float, float]:
    low, high = sorted(map(level, word.split("-")))
    return low, high


def point(session: Session, word: str) -> Point:
    """A fix, `cursor`, or a pair: `lat,lon`, or `x,y` in a planar sector."""
    sector = session.scenario.sector
    plane = Plane(sector.centre, (*(point for one in session.scenario.aircraft for point in one.route), *sector.fixes))
    if fix := plane.find_fix(word):
        return fix
    if word.lower() == "cursor":
        if session.cursor is None:
            raise InputError("there is no cursor yet; an arrow key shows it")
        return from_xy(sector.centre, session.cursor.x, session.cursor.y)
    if word.count(",") != 1:
        pair = "lat,lon" if sector.is_geographic else "x,y"
        raise InputError(f"there is no fix {word}{suggestion(word, plane.fixes) or f'; give a fix, {pair} or cursor'}")
    first, second = map(number, word.split(","))
    found = plane.point({"lat": first, "lon": second} if sector.is_geographic else [first, second])
    outlines.require_unswapped(sector, [found])
    return found


def new_callsign(session: Session, word: str) -> str:
    if word.casefold() in (callsign.casefold() for callsign in session.traffic.aircraft):
        raise InputError(f"there is already an aircraft {word}")
    return word.upper()
