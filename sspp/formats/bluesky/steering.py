"""The commands that are addressed to an aircraft."""

from collections.abc import Callable
from typing import Literal

from sspp.formats.bluesky.arguments import Arguments, RejectedError
from sspp.formats.bluesky.autopilot import FASTEST_MACH, Waypoint, true_kt
from sspp.formats.bluesky.pilot import Condition, Pilot
from sspp.formats.contents import ANYWHERE
from sspp.formats.limits import require_at_most
from sspp.formats.messages import brief
from sspp.geometry.atmosphere import calibrated_from_true_kt
from sspp.geometry.projection import travel
from sspp.model import InputError
from sspp.model.limits import MAX_ROUTE_POINTS

Steer = Callable[[Pilot, Arguments], None]
_TURN_MODES = "FLYBY FLYOVER FLYTURN TURNRAD TURNRADIUS TURNBANK TURNPHI TURNHDG TURNHDGR TURNHDGRATE"
"""They shape only the turns, which are instant here."""
_FASTEST_FPM = 50_000
_TAKE_OFF_NMI = 2.0


class UnfollowedError(InputError):
    """A command that changes a flight in BlueSky, and not here."""


def calibrated(speed: float, level: float) -> float:
    """CRE and MOVE turn a Mach number into a calibrated airspeed, and hold that."""
    return (
        max(calibrated_from_true_kt(true_kt(speed, level), level), FASTEST_MACH) if 0 < speed < FASTEST_MACH else speed
    )


def _index(pilot: Pilot, name: str) -> int:
    for index, waypoint in enumerate(pilot.route):
        if waypoint.name == name:
            return index
    raise RejectedError(f"{brief(name)} is not on the route")


def _free_name(pilot: Pilot, name: str | None) -> str:
    """A position is named for the aircraft, and a name that is on the route already ends in a number."""
    taken, digits = {waypoint.name for waypoint in pilot.route}, 2 if name else 3
    stem = name.upper() if name else f"{pilot.callsign}001"
    numbered = (f"{stem[:-digits]}{number:0{digits}}" for number in range(1, len(taken) + 2))
    return next(free for free in numbered if free not in taken) if stem in taken else stem


def _add_waypoint(pilot: Pilot, arguments: Arguments, after: int | None = None, before: int | None = None) -> None:
    route, mode = pilot.route, arguments.next_word().replace("-", "")
    if mode in ("TURNSPD", "TURNSPEED"):
        raise UnfollowedError
    if mode in _TURN_MODES.split():
        pilot.flies_over = mode == "FLYOVER"
        return
    end = len(route) - (bool(route) and route[-1].kind == "destination")
    if mode == "TAKEOFF":
        waypoint = Waypoint(f"T/O-{pilot.callsign}", travel(ANYWHERE, pilot.point, pilot.track_deg, _TAKE_OFF_NMI))
        after = 0 if route and route[0].kind == "origin" else None
    else:
        point = arguments.position(route[max(end - 1, 0)].point if route else pilot.point)
        waypoint = Waypoint(_free_name(pilot, point.name), point, arguments.level() or None, arguments.speed() or None)
        after = _index(pilot, name) if (name := arguments.word()) else after
        before = _index(pilot, name) if (name := arguments.word()) else before
    index = after + 1 if after is not None else end if before is None else before
    waypoint.is_flown_over = pilot.flies_over
    route.insert(index, waypoint)
    require_at_most(len(route), MAX_ROUTE_POINTS - 1, "waypoints")
    if sum(one.kind is None for one in route) == 1:
        pilot.direct(int(route[0].kind == "origin"))
    else:
        pilot.direct(pilot.active + (after is not None and pilot.active >= index))


def _beside(side: Literal["after", "before"]) -> Steer:
    """`AFTER name ADDWPT ...` and `BEFORE name ADDWPT ...`."""

    def add(pilot: Pilot, arguments: Arguments) -> None:
        index, _ = _index(pilot, arguments.word()), arguments.word()
        _add_waypoint(pilot, arguments, **{side: index})

    return add


def _origin(pilot: Pilot, arguments: Arguments) -> None:
    if arguments:
        point, route = arguments.position(pilot.point), pilot.route
        replaces = bool(route) and route[0].kind == "origin"
        route[:replaces] = [Waypoint(_free_name(pilot, point.name or "ORIG"), point, 0.0, pilot.speed, "origin")]
        pilot.direct(pilot.active + (not replaces))


def _destination(pilot: Pilot, arguments: Arguments) -> None:
    """It is on the ground. On a route with nothing else it turns VNAV on, though not the route's speeds."""
    if arguments:
        point = arguments.position(pilot.route[-1].point if pilot.route else pilot.point)
        waypoint = Waypoint(_free_name(pilot, point.name or "DEST"), point, 0.0, arguments.speed(), "destination")
        pilot.route[:] = [*(one for one in pilot.route if one.kind != "destination"), waypoint]
        is_alone = all(one.kind for one in pilot.route)
        pilot.vnav |= is_alone
        pilot.direct(len(pilot.route) - 1 if is_alone else min(pilot.active, len(pilot.route) - 1))


def _direct(pilot: Pilot, arguments: Arguments) -> None:
    pilot.direct(_index(pilot, arguments.word()))


def _delete_waypoint(pilot: Pilot, arguments: Arguments) -> None:
    index = None if arguments.next_word() == "*" else _index(pilot, arguments.word())
    if index is None or len(pilot.route) == 1:
        return _delete_route(pilot, arguments)
    del pilot.route[index]
    if index == pilot.active < len(pilot.route):
        return pilot.direct(index)
    if index == pilot.active and pilot.lnav:
        raise UnfollowedError  # BlueSky flies on to the deleted waypoint
    pilot.active -= index <= pilot.active
    return None


def _delete_route(pilot: Pilot, arguments: Arguments) -> None:
    pilot.route.clear()
    pilot.active = -1
    pilot.leave_route()


def _at(pilot: Pilot, arguments: Arguments) -> None:
    """`AT name` and then `ALT level`, `SPD speed`, `level/speed`, `DO command` or `DEL what`."""
    waypoint, what = pilot.route[_index(pilot, arguments.word())], arguments.word()
    if what.count("/") == 1:
        both = arguments.of(what.split("/"))
        waypoint.level, waypoint.speed = both.level(), both.speed()
    elif not arguments:
        return
    elif what == "ALT":
        waypoint.level = arguments.level()
    elif what in ("SPD", "SPEED"):
        waypoint.speed = arguments.speed()
    elif what in ("DO", "STACK"):
        waypoint.commands.append(arguments.rest())
    elif what in ("DEL", "DELETE", "CLR", "CLEAR"):
        which = arguments.word()
        waypoint.level = None if which in ("ALT", "BOTH", "ALL") else waypoint.level
        waypoint.speed = None if which in ("SPD", "SPEED", "BOTH", "ALL") else waypoint.speed
        waypoint.commands = [] if which == "ALL" else waypoint.commands
    else:
        raise RejectedError(f"AT takes no {brief(what)}")
    pilot.direct(pilot.active)


def _when(measure: str) -> Steer:
    def wait(pilot: Pilot, arguments: Arguments) -> None:
        place = arguments.position(pilot.point) if measure == "ATDIST" else None
        if measure == "ATSPD":
            value: float | None = calibrated(arguments.speed() or 0.0, pilot.level)
        else:
            value = arguments.number("distance", 0, 20_000) if place else arguments.level()
        pilot.wait_for(Condition(measure, value or 0.0, place, arguments.rest()))

    return wait


def _altitude(pilot: Pilot, arguments: Arguments) -> None:
    level, rate_fpm = arguments.level(), arguments.optional_number("vertical speed", -_FASTEST_FPM, _FASTEST_FPM)
    if level is None:
        raise RejectedError("the altitude is missing")
    is_opposite = pilot.selected_fpm * (level - pilot.level) < 0
    pilot.selected_level, pilot.vnav = level, False
    pilot.selected_fpm = rate_fpm or (0.0 if is_opposite else pilot.selected_fpm)


def _rate(pilot: Pilot, arguments: Arguments) -> None:
    pilot.selected_fpm, pilot.vnav = arguments.number("vertical speed", -_FASTEST_FPM, _FASTEST_FPM), False


def _heading(pilot: Pilot, arguments: Arguments) -> None:
    if (heading_deg := arguments.heading(pilot.point)) is None:
        raise RejectedError("the heading is missing")
    pilot.select_heading(heading_deg)


def _speed(pilot: Pilot, arguments: Arguments) -> None:
    if (speed := arguments.speed()) is None:
        raise RejectedError("the speed is missing")
    pilot.speed, pilot.vnav_speed = speed, False


def _lateral(pilot: Pilot, arguments: Arguments) -> None:
    is_on = arguments.flag()
    if is_on and not pilot.route:
        raise RejectedError("LNAV needs a route")
    if is_on and not pilot.lnav:
        pilot.direct(pilot.nearest_ahead())
    pilot.lnav &= is_on is not False


def _vertical(pilot: Pilot, arguments: Arguments) -> None:
    if (is_on := arguments.flag()) is None:
        return
    if is_on and not pilot.waypoint:
        raise RejectedError("VNAV needs a route, with LNAV on")
    pilot.vnav = pilot.vnav_speed = is_on
    pilot.speed = (is_on and pilot.route_speed) or pilot.speed
    pilot.plan_profile()


def _top_of_climb(pilot: Pilot, arguments: Arguments) -> None:
    pilot.climbs_early = pilot.climbs_early if (is_on := arguments.flag()) is None else is_on


def _top_of_descent(pilot: Pilot, arguments: Arguments) -> None:
    pilot.descends_late = pilot.descends_late if (is_on := arguments.flag()) is None else is_on


def _move(pilot: Pilot, arguments: Arguments) -> None:
    point, level = arguments.position(pilot.point), arguments.level()
    heading_deg, speed = arguments.heading(point), arguments.speed()
    pilot.jump(point, pilot.level if level is None else level)
    pilot.selected_level = pilot.selected_level if level is None else level
    pilot.speed = pilot.speed if speed is None else calibrated(speed, pilot.level)
    pilot.vnav &= not arguments
    if heading_deg is not None and not pilot.waypoint:
        pilot.track_deg = heading_deg


def _delete(pilot: Pilot, arguments: Arguments) -> None:
    pilot.is_gone = True


def _resolution_off(pilot: Pilot, arguments: Arguments) -> None:
    pilot.is_locked = not pilot.is_locked


def _by_name(*commands: tuple[str, Steer]) -> dict[str, Steer]:
    return {name: steer for names, steer in commands for name in names.split()}


FOR_LISTS = _by_name(("DEL DELETE", _delete), ("RESOOFF", _resolution_off))
"""Every argument of these names an aircraft or a group."""
FOR_GROUPS = FOR_LISTS | _by_name(
    ("ALT", _altitude),
    ("VS", _rate),
    ("HDG HEADING TURN", _heading),
    ("SPD SPEED", _speed),
    ("LNAV", _lateral),
    ("VNAV", _vertical),
    ("SWTOC", _top_of_climb),
    ("SWTOD", _top_of_descent),
    ("MOVE", _move),
)
STEERING = FOR_GROUPS | _by_name(
    ("ADDWPT WPTYPE ADDWPTMODE", _add_waypoint),
    ("AFTER", _beside("after")),
    ("BEFORE", _beside("before")),
    ("ORIG", _origin),
    ("DEST", _destination),
    ("DIRECT DIRECTTO DIRTO", _direct),
    ("DELWPT DELWP", _delete_waypoint),
    ("DELRTE DELROUTE", _delete_route),
    ("AT", _at),
    *((measure, _when(measure)) for measure in ("ATALT", "ATSPD", "ATDIST")),
)
