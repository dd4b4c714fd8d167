"""The commands after `:`. One about an aircraft may start with its callsign, and gives a proposal first."""

from functools import partial
from statistics import median
from typing import Any

from sspp.formats import parse_level
from sspp.formats.source import locate
from sspp.geometry import split, travel
from sspp.model import Aircraft, InputError, Point
from sspp_tui import text
from sspp_tui.state import editing, files, moving, options, typed
from sspp_tui.state.controls import Command
from sspp_tui.state.session import Session
from sspp_tui.state.words import Words, blaming

_CIRCLE_CORNERS = 36
_CIRCLE_STRETCH = 1.004
"""1 / cos(5 degrees): so that no side cuts into the circle."""


def _propose(session: Session, words: Words, **change: Any) -> None:
    words.finish()
    draft = editing.draft_of(session, may_be_locked=change.get("kind") in ("lock", "unlock"))
    editing.ask(session, draft._replace(**{"kind": "hand", **change}))
    session.cursor = None


def _direct(session: Session, words: Words) -> None:
    """To a point of its own route, it keeps the rest of that route. From any other it goes on to the exit."""
    point, draft = words.maybe(partial(typed.point, session)), editing.draft_of(session)
    ahead = split(session.traffic.centre, session.traffic.trajectories[draft.callsign], draft.at_s)[1][1:]
    route = [Point(one.x, one.y, one.lat, one.lon) for one in ahead]
    if point is None:
        _propose(session, words, via=())
        return
    rejoin = next((k for k, one in enumerate(route) if _is_same(one, point)), None)
    _propose(session, words, via=(point,) if rejoin is None else tuple(route[rejoin:-1]))


def _via(session: Session, words: Words) -> None:
    points = [words.take("a point", partial(typed.point, session))]
    while words.left:
        points.append(words.take("a point", partial(typed.point, session)))
    if _is_same(points[-1], session.traffic.aircraft[moving.selection(session)].route[-1]):
        points.pop()
    _propose(session, words, via=tuple(points))


def _is_same(a: Point, b: Point) -> bool:
    return abs(a.x - b.x) + abs(a.y - b.y) < 1e-6


def _heading(session: Session, words: Words) -> None:
    heading_deg = words.take("the heading", partial(typed.within, "a heading", 0, 360))
    distance_nmi = words.maybe(partial(typed.within, "a distance in nmi", 0.1, 2_000))
    _propose(session, words, kind="heading", via=None, heading_deg=heading_deg, distance_nmi=distance_nmi)


def _level(session: Session, words: Words) -> None:
    _propose(session, words, level=words.take("the level", parse_level))


def _speed(session: Session, words: Words) -> None:
    draft = editing.draft_of(session)
    level = draft.level or session.traffic.trajectories[draft.callsign].level_at(draft.at_s)
    _propose(session, words, speed_kt=words.take("the speed", partial(typed.speed_kt, level)))


def _add(session: Session, words: Words) -> None:
    """By default it starts now, at the level shown and the traffic's usual speed."""
    callsign = words.take("the callsign", partial(typed.new_callsign, session))
    route = tuple(words.take(what, partial(typed.point, session)) for what in ("the entry", "the exit"))
    level = words.maybe(parse_level)
    if level is None:
        level = session.display.level or next((one for one, _ in session.traffic.levels.most_common(1)), 350.0)
    usual_kt = median([one.speed_kt for one in session.scenario.aircraft] or [450.0])
    speed_kt = words.maybe(partial(typed.speed_kt, level)) or usual_kt
    start_s = words.maybe(text.parse_clock)
    words.finish()
    moving.come_back(session)
    start_s = session.clock.t if start_s is None else start_s
    editing.add_aircraft(session, Aircraft(callsign, route, level, speed_kt, start_s))


def _remove(session: Session, words: Words) -> None:
    name = session.selected if session.selected and not words.left else words.rest("the aircraft or zone")
    if name.casefold() in (callsign.casefold() for callsign in session.traffic.aircraft):
        editing.remove_aircraft(session, session.scenario.find(name).callsign)
    else:
        with blaming(words.last):
            editing.remove_zone(session, name)


def _zone(session: Session, words: Words) -> None:
    name = words.maybe(str) or ""
    if not words.left:
        editing.start_zone(session, name)
        return
    levels = None
    if typed.is_level_range(words.left[-1].text):
        with blaming(last := words.left.pop()):
            levels = typed.level_range(last.text)
    corners = [words.take("a point", partial(typed.point, session))]
    if len(words.left) == 1:
        radius_nmi = words.take("the radius", partial(typed.within, "a radius in nmi", 0.1, 1_000)) * _CIRCLE_STRETCH
        bearings = (360 * k / _CIRCLE_CORNERS for k in range(_CIRCLE_CORNERS))
        corners = [travel(session.traffic.centre, corners[0], bearing, radius_nmi) for bearing in bearings]
    while words.left or len(corners) < 3:
        corners.append(words.take("a radius or a corner", partial(typed.point, session)))
    editing.add_zone(session, name, tuple(corners), levels)


def _goto(session: Session, words: Words) -> None:
    word = words.take("a time, a fix or a callsign", str)
    words.finish()
    with blaming(words.last):
        if word.casefold() in (callsign.casefold() for callsign in session.traffic.aircraft):
            moving.select(session, session.scenario.find(word).callsign)
        elif word.upper().startswith("FL") and word[2:].isdigit():
            moving.show_level(session, parse_level(word))
        elif word.replace(":", "").replace(".", "").isdigit():
            t = text.parse_clock(word)
            if t > session.clock.end_s + 1:
                raise InputError(f"the last aircraft leaves at {text.clock(session.clock.end_s)}")
            session.clock.go(t)
        else:
            point = typed.point(session, word)
            session.point_at(point.x, point.y)


def _moment(session: Session, words: Words) -> None:
    files.open_moment(session, words.rest("the time"))


def _open(session: Session, words: Words) -> None:
    """A second word is the sector, unless the two together name a file."""
    is_one_name = len(words.left) > 1 and files.is_there(words.line[words.left[0].start :].strip())
    name = words.rest("the file") if is_one_name else words.take("the file", str)
    with blaming(words.last):
        locate(name)
    sector = words.maybe(str)
    words.finish()
    files.open_file(session, name, sector)


def _save(session: Session, words: Words) -> None:
    name = words.rest("the file")
    with blaming(words.last):
        files.save(session, name)


def _screenshot(session: Session, words: Words) -> None:
    name = words.rest("the file") if words.left else files.default_name(session, ".svg")
    with blaming(words.last):
        files.ask_for_screenshot(session, name)


def _set(session: Session, words: Words) -> None:
    option = words.take("the setting", options.find_option)
    value = words.take("the value", partial(options.parsed, option))
    words.finish()
    with blaming(words.last):
        options.set_option(session, option, value)
    session.say(f"{option.name} is {options.spelt(options.value_of(session, option))} {option.unit}".strip() + ".")


COMMANDS = {
    "direct": Command("[POINT]", "direct to a point, or to the exit", _direct, True),
    "via": Command("POINT...", "through these points to the exit", _via, True),
    "heading": Command("DEGREES [NMI]", "a true heading, then direct to the exit", _heading, True),
    "level": Command("LEVEL", "climb or descend", _level, True),
    "speed": Command("SPEED", "a ground speed in knots, or M0.78", _speed, True),
    "reroute": Command("", "let the search find a route", partial(_propose, kind="reroute"), True),
    "filed": Command("", "back to the route that it filed", partial(_propose, kind="filed", via=None, at_s=0.0), True),
    "lock": Command("", "never reroute it", partial(_propose, kind="lock", via=None), True),
    "unlock": Command("", "let it be rerouted", partial(_propose, kind="unlock", via=None), True),
    "add": Command("CALLSIGN POINT POINT [LEVEL SPEED TIME]", "add an aircraft", _add),
    "remove": Command("NAME", "remove an aircraft or a no-fly zone", _remove, True),
    "zone": Command("[ZONE] [POINT...]", "draw a no-fly zone; POINT NMI is a circle", _zone),
    "goto": Command("PLACE", "go to a time, fix, aircraft or FL350", _goto),
    "moment": Command("UTC", "open the recording at this time", _moment),
    "set": Command("SETTING VALUE", "change a setting or a rule", _set),
    "open": Command("FILE [FILE]", "open a file or example; then its sector", _open),
    "save": Command("[FILE]", "save as .toml or .json", _save),
    "export": Command("FILE", "export as .scn, .geojson or .csv", _save),
    "screenshot": Command("[FILE]", "save the screen as .svg or .txt", _screenshot),
}
