"""No-fly zones that the user draws, types, times and removes."""

import re
from functools import partial
from typing import Any

from msgspec.structs import replace

from sspp.geometry import from_xy, travel
from sspp.model import InputError, NoFlyZone, Point, Scenario, suggestion
from sspp_tui.state import moving, typed
from sspp_tui.state.session import Session
from sspp_tui.state.words import Words, blaming

Terms = dict[str, Any]
"""Fields of a `NoFlyZone`: its levels, times and motion."""
_CIRCLE_CORNERS = 36
_CIRCLE_STRETCH = 1.004
"""1 / cos(5 degrees): so that no side cuts into the circle."""
_KEYWORDS = ("from", "until", "moving")
_MOTION = re.compile(r"([\d.]+)/([\d.]+)(?:kt)?", re.IGNORECASE)


def command(session: Session, words: Words) -> None:
    """With no points it changes the zone of that name, or else starts one to be drawn."""
    name = "" if _is_at_terms(words) else words.take("the name", str)
    corners = () if _is_at_terms(words) else _corners(session, words)
    terms = _terms(session, words)
    if corners:
        add(session, name, corners, terms)
    elif terms and _named(session.scenario, name):
        _amend(session, name, terms)
    else:
        start(session, name, terms)


def _is_at_terms(words: Words) -> bool:
    return not words.left or words.left[0].text.lower() in _KEYWORDS or typed.is_level_range(words.left[0].text)


def _corners(session: Session, words: Words) -> tuple[Point, ...]:
    corners = [words.take("a point", partial(typed.point, session))]
    if words.left and words.left[0].text.replace(".", "").lstrip("-").isdigit():
        radius_nmi = words.take("the radius", partial(typed.within, "a radius in nmi", 0.1, 1_000)) * _CIRCLE_STRETCH
        bearings = (360 * k / _CIRCLE_CORNERS for k in range(_CIRCLE_CORNERS))
        return tuple(travel(session.traffic.centre, corners[0], bearing, radius_nmi) for bearing in bearings)
    while len(corners) < 3 or not _is_at_terms(words):
        corners.append(words.take("a radius or a corner", partial(typed.point, session)))
    return tuple(corners)


def _terms(session: Session, words: Words) -> Terms:
    terms: Terms = {}
    while words.left and _is_at_terms(words):
        word = words.take("", str.lower)
        if word == "moving":
            terms["track_deg"], terms["speed_kt"] = words.take("the motion, such as 070/40,", _motion)
        elif word in _KEYWORDS:
            terms[f"{word}_s"] = words.take("the time", session.clock.parse)
        else:
            with blaming(words.last):
                terms["min_level"], terms["max_level"] = typed.level_range(word)
    words.finish()
    if terms.get("until_s", float("inf")) <= terms.get("from_s", 0):
        with blaming(words.last):
            raise InputError("a zone must end after it begins")
    return terms


def _motion(word: str) -> tuple[float, float]:
    if not (found := _MOTION.fullmatch(word)):
        raise InputError(f"{word!r} is not a motion; write 070/40 for 40 kt toward 070")
    return typed.within("a track", 0, 360, found[1]), typed.within("a speed in knots", 0, 1_000, found[2])


def start(session: Session, name: str = "", terms: Terms | None = None) -> None:
    moving.come_back(session)
    session.request, session.accept_when_ready, session.taken_back = None, False, []
    session.corners, session.zone_name, session.zone_terms = (), name, terms or {}
    session.clock.is_playing, session.display.pane = False, None
    if session.cursor is None:
        moving.show_cursor(session)


def add_corner(session: Session) -> None:
    """With no cursor yet, this only shows it."""
    cursor = session.cursor
    if not session.is_drawing:
        start(session)
    corners = session.corners or ()
    if cursor and (corner := from_xy(session.scenario.sector.centre, cursor.x, cursor.y)) not in corners:
        session.corners = (*corners, corner)


def add(session: Session, name: str, corners: tuple[Point, ...], terms: Terms) -> None:
    from sspp.formats import require_simple

    require_simple(corners)
    scenario = session.scenario
    names = {zone.name for zone in scenario.zones}
    name = name or next(one for number in range(1, len(names) + 2) if (one := f"ZONE{number}") not in names)
    zone = _with_terms(session, NoFlyZone(name, corners), terms)
    session.change(f"adding the zone {name}", replace(scenario, no_fly=(*scenario.no_fly, zone)))
    session.corners = None
    session.say(f"Added the no-fly zone {name}; {session.keymap.name('reroute-all')} plans around it.", "good")


def _with_terms(session: Session, zone: NoFlyZone, terms: Terms) -> NoFlyZone:
    """One that is set moving is where it is drawn now, unless it is to begin at another time."""
    if terms.get("speed_kt") and "from_s" not in terms and zone.from_s < session.now_s:
        dx, dy = zone.drift_nmi(centre := session.traffic.centre, session.now_s)
        outline, *holes = (tuple(from_xy(centre, one.x + dx, one.y + dy) for one in ring) for ring in zone.rings)
        terms = terms | {"from_s": session.now_s, "boundary": outline, "holes": tuple(holes)}
    return replace(zone, **terms)


def _named(scenario: Scenario, name: str) -> list[NoFlyZone]:
    return [zone for zone in scenario.zones if zone.name.casefold() == name.casefold()]


def _replaced(scenario: Scenario, changes: dict[NoFlyZone, NoFlyZone | None]) -> Scenario:
    def changed(zones: tuple[NoFlyZone, ...]) -> tuple[NoFlyZone, ...]:
        return tuple(new for zone in zones if (new := changes.get(zone, zone)))

    sector = scenario.sector
    if changed(sector.no_fly) != sector.no_fly:
        sector = replace(sector, no_fly=changed(sector.no_fly))
    return replace(scenario, sector=sector, no_fly=changed(scenario.no_fly))


def _amend(session: Session, name: str, terms: Terms) -> None:
    scenario = session.scenario
    changed = _replaced(scenario, {zone: _with_terms(session, zone, terms) for zone in _named(scenario, name)})
    session.change(f"changing the zone {name}", changed)
    session.say(f"Changed the no-fly zone {name}.", "good")


def remove(session: Session, name: str) -> None:
    scenario = session.scenario
    if not _named(scenario, name):
        near = suggestion(name, [*session.traffic.aircraft, *(zone.name for zone in scenario.zones)])
        raise InputError(f"there is no aircraft or zone {name}{near}")
    session.change(f"removing the zone {name}", _replaced(scenario, dict.fromkeys(_named(scenario, name))))
    session.say(f"Removed the no-fly zone {name}.", "good")


def on_the_same_utc(before: Scenario, after: Scenario) -> Scenario:
    """`after` counts from another moment of the recording, so zones that begin, end or move get other seconds."""
    by_s = (before.recorded_at_s or 0.0) - (after.recorded_at_s or 0.0)
    changes: dict[NoFlyZone, NoFlyZone | None] = {
        zone: replace(zone, from_s=zone.from_s + by_s, until_s=None if zone.until_s is None else zone.until_s + by_s)
        for zone in before.zones
        if zone.from_s or zone.speed_kt or zone.until_s is not None
    }
    return _replaced(after, changes)
