"""The commands after `:`. One about an aircraft may start with its callsign, and gives a proposal first."""

import re
from functools import partial
from statistics import median
from typing import Any, get_args

from sspp.formats import locate, parse_level
from sspp.geometry import split
from sspp.model import Aircraft, Flights, InputError, Point
from sspp_tui import text
from sspp_tui.state import editing, files, moving, options, roster, typed, zones
from sspp_tui.state.controls import Command
from sspp_tui.state.session import Session
from sspp_tui.state.words import Words, blaming

_LEVELS = re.compile(r"FL\d+(?:-(?:FL)?\d+)?", re.IGNORECASE)
_TIME = re.compile(r"[\d:.]+z?|\d{4}-\d\d-\d\dT[\d:.]+z?", re.IGNORECASE)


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
        _propose(session, words, via=(), rejoins=False)
        return
    rejoin = next((k for k, one in enumerate(route) if _is_same(one, point)), None)
    _propose(session, words, via=(point,) if rejoin is None else tuple(route[rejoin:-1]), rejoins=False)


def _via(session: Session, words: Words) -> None:
    points = [words.take("a point", partial(typed.point, session))]
    while words.left:
        points.append(words.take("a point", partial(typed.point, session)))
    if _is_same(points[-1], session.traffic.aircraft[moving.selection(session)].route[-1]):
        points.pop()
    _propose(session, words, via=tuple(points), rejoins=False)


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
        band, busiest = session.display.band, [one for one, _ in session.traffic.levels.most_common()]
        shown = (one for one in busiest if band is None or band.low <= one <= band.high)
        level = next(shown, band.low if band else 350.0)
    usual_kt = median([one.speed_kt for one in session.scenario.aircraft] or [450.0])
    speed_kt = words.maybe(partial(typed.speed_kt, level)) or usual_kt
    start_s = words.maybe(session.clock.parse)
    words.finish()
    moving.come_back(session)
    start_s = session.clock.t if start_s is None else start_s
    editing.add_aircraft(session, Aircraft(callsign, route, level, speed_kt, start_s))


def _remove(session: Session, words: Words) -> None:
    name = (
        session.selected
        if session.selected and session.is_chosen and not words.left
        else words.rest("the aircraft or zone")
    )
    if name.casefold() in (callsign.casefold() for callsign in session.traffic.aircraft):
        editing.remove_aircraft(session, session.scenario.find(name).callsign)
    else:
        with blaming(words.last):
            zones.remove(session, name)


def _goto(session: Session, words: Words) -> None:
    word = words.take("a time, a fix or a callsign", str)
    words.finish()
    with blaming(words.last):
        if word.casefold() in (callsign.casefold() for callsign in session.traffic.aircraft):
            moving.select(session, session.scenario.find(word).callsign)
        elif _LEVELS.fullmatch(word):
            moving.show_levels(session, typed.band(word))
        elif _TIME.fullmatch(word):
            go_to_time(session, word)
        else:
            point = typed.point(session, word)
            session.point_at(point.x, point.y)


def go_to_time(session: Session, word: str) -> None:
    """In a prediction, `8:12` counts from its start unless that is a UTC in it. `08:12` is always UTC."""
    clock = session.clock
    t = clock.parse(word)
    if word[1:2] == ":" and not 0 <= t <= clock.end_s + 1 and not files.is_whole(session):
        t = text.parse_clock(word)
    other = f"; :moment {word} predicts from then" * files.has_moments(session)
    if t < 0:
        raise InputError(f"the traffic starts at {clock.told(0)}{other}")
    if t > clock.end_s + 1:
        raise InputError(f"the last aircraft leaves at {clock.told(clock.end_s)}{other}")
    clock.go(t)


def _moment(session: Session, words: Words) -> None:
    word = words.rest("the time")
    go_to_time(session, word) if files.is_whole(session) else files.open_moment(session, word)


def _flights(session: Session, words: Words) -> None:
    kind = words.take("flown, direct or predicted", partial(typed.one_of, "flights", get_args(Flights)))
    words.finish()
    files.open_flights(session, kind)


def _wind(session: Session, words: Words) -> None:
    if not words.left:
        session.say(f"The wind is {editing.winds(session.scenario)}.")
        return
    wind = words.rest("the wind")
    with blaming(words.last):
        editing.set_wind(session, wind)


def _band(session: Session, words: Words) -> None:
    word = words.rest("the levels, such as 300-360,")
    with blaming(words.last):
        moving.show_levels(session, None if word.lower() == "all" else typed.band(word))


def _sort(session: Session, words: Words) -> None:
    sorting = words.take("the column", typed.sorting)
    words.finish()
    roster.sort_by(session, sorting)


def _filter(session: Session, words: Words) -> None:
    session.display.filter = words.rest("what to look for")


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
    "heading": Command("DEGREES [NMI]", "a true heading, then back to its route", _heading, True),
    "level": Command("LEVEL", "climb or descend", _level, True),
    "speed": Command("SPEED", "a true airspeed in knots, or M0.78", _speed, True),
    "reroute": Command("", "let the search find a route", partial(_propose, kind="reroute"), True),
    "filed": Command("", "back to the route that it filed", partial(_propose, kind="filed", via=None, at_s=0.0), True),
    "lock": Command("", "never reroute it", partial(_propose, kind="lock", via=None), True),
    "unlock": Command("", "let it be rerouted", partial(_propose, kind="unlock", via=None), True),
    "add": Command("CALLSIGN POINT POINT [LEVEL SPEED TIME]", "add an aircraft", _add),
    "remove": Command("NAME", "remove an aircraft or a no-fly zone", _remove, True),
    "zone": Command("[ZONE] [POINT...]", "no-fly; then FL300-360 from 2:00 until 9:00 moving 070/40", zones.command),
    "wind": Command("[WIND]", "such as 270/80, or calm", _wind),
    "goto": Command("PLACE", "go to a time, fix, aircraft or FL350", _goto),
    "band": Command("LEVELS", "show these levels, such as 300-360, or all", _band),
    "sort": Command("COLUMN", "sort the traffic; again to reverse", _sort),
    "filter": Command("WORDS", "list only a callsign's part, FL350 or !", _filter),
    "moment": Command("UTC", "open the recording at this time", _moment),
    "flights": Command("FLIGHTS", "the recording as flown, direct or predicted", _flights),
    "set": Command("SETTING VALUE", "change a setting or a rule", _set),
    "open": Command("FILE [FILE]", "open a file or example; then its sector", _open),
    "save": Command("[FILE]", "save as .toml or .json", _save),
    "export": Command("FILE", "export as .scn, .geojson or .csv", _save),
    "screenshot": Command("[FILE]", "save the screen as .svg or .txt", _screenshot),
}
