"""The commands that are addressed to an aircraft. Each returns False if it could not be followed."""

from collections.abc import Callable

from sspp.formats.bluesky.arguments import Arguments
from sspp.formats.bluesky.pilot import Pilot, Waypoint
from sspp.formats.limits import require_at_most
from sspp.formats.values import parse_flag
from sspp.model.limits import MAX_ROUTE_POINTS

_TURN_MODES = ("FLYBY", "FLY-BY", "FLYOVER", "FLY-OVER", "FLYTURN", "FLY-TURN", "TURN")
_FASTEST_FPM = 50_000


def _index(pilot: Pilot, name: str) -> int | None:
    return next((index for index, waypoint in enumerate(pilot.route) if waypoint.name == name), None)


def _add_waypoint(pilot: Pilot, arguments: Arguments, index: int | None = None) -> bool:
    if "".join(arguments.rest()[:1]).upper().startswith(_TURN_MODES):
        return False
    point = arguments.position(pilot.route[-1].point if pilot.route else pilot.point)
    pilot.waypoints_added += point.name is None
    name = (point.name or f"{pilot.callsign}{pilot.waypoints_added:03}").upper()
    waypoint = Waypoint(name, point, arguments.level(), arguments.speed())
    after, before = _index(pilot, arguments.word()), _index(pilot, arguments.word())
    last = len(pilot.route) - (bool(pilot.route) and pilot.route[-1].is_destination)
    index = next(place for place in (index, None if after is None else after + 1, before, last) if place is not None)
    pilot.route.insert(index, waypoint)
    require_at_most(len(pilot.route), MAX_ROUTE_POINTS - 1, "waypoints")
    pilot.follows_route = True
    return True


def _beside(offset: int) -> Callable[[Pilot, Arguments], bool]:
    """`AFTER name ADDWPT ...` and `BEFORE name ADDWPT ...`."""

    def add(pilot: Pilot, arguments: Arguments) -> bool:
        index = _index(pilot, arguments.word())
        return arguments.word() == "ADDWPT" and index is not None and _add_waypoint(pilot, arguments, index + offset)

    return add


def _destination(pilot: Pilot, arguments: Arguments) -> bool:
    """Only its place is used: a descent to the ground is not for an en-route sector."""
    point = arguments.position(pilot.point)
    pilot.route[:] = [waypoint for waypoint in pilot.route if not waypoint.is_destination]
    pilot.route.append(Waypoint((point.name or "DEST").upper(), point, is_destination=True))
    pilot.follows_route = pilot.follows_route or len(pilot.route) == 1
    return True


def _direct(pilot: Pilot, arguments: Arguments) -> bool:
    if (index := _index(pilot, arguments.word())) is not None:
        del pilot.route[:index]
        pilot.follows_route = True
    return index is not None


def _delete_waypoint(pilot: Pilot, arguments: Arguments) -> bool:
    if (index := _index(pilot, arguments.word())) is not None:
        del pilot.route[index]
    return index is not None


def _delete_route(pilot: Pilot, arguments: Arguments) -> bool:
    pilot.route.clear()
    return True


def _at(pilot: Pilot, arguments: Arguments) -> bool:
    """`AT name ALT level`, `AT name SPD speed` and `AT name DO DEL`."""
    index, what = _index(pilot, arguments.word()), arguments.word()
    if index is None:
        return False
    if what == "ALT":
        pilot.route[index].level = arguments.level()
    elif what in ("SPD", "SPEED"):
        pilot.route[index].speed = arguments.speed()
    elif what in ("DO", "STACK") and " ".join(arguments.rest()).upper().split() in (
        ["DEL"],
        ["DEL", pilot.callsign],
        [pilot.callsign, "DEL"],
    ):
        pilot.route[index].deletes = True
    else:
        return False
    return True


def _altitude(pilot: Pilot, arguments: Arguments) -> bool:
    pilot.selected_level = arguments.level()
    return _rate(pilot, arguments)


def _rate(pilot: Pilot, arguments: Arguments) -> bool:
    rate_fpm = abs(arguments.optional_number("vertical speed", -_FASTEST_FPM, _FASTEST_FPM) or 0)
    pilot.rate_fpm, pilot.follows_profile = rate_fpm if rate_fpm >= 20 else pilot.rate_fpm, False
    return True


def _heading(pilot: Pilot, arguments: Arguments) -> bool:
    if (heading_deg := arguments.heading()) is not None:
        pilot.select_heading(heading_deg)
    return heading_deg is not None


def _speed(pilot: Pilot, arguments: Arguments) -> bool:
    if (speed := arguments.speed()) is not None:
        pilot.select_speed(speed)
    return speed is not None


def _lateral(pilot: Pilot, arguments: Arguments) -> bool:
    pilot.follows_route = parse_flag(arguments.word()) if arguments else pilot.follows_route
    return True


def _vertical(pilot: Pilot, arguments: Arguments) -> bool:
    pilot.follows_profile = parse_flag(arguments.word()) if arguments else pilot.follows_profile
    return True


def _move(pilot: Pilot, arguments: Arguments) -> bool:
    """An aircraft cannot jump here, so this is followed only before it has flown."""
    if pilot.has_flown:
        return False
    pilot.point, level, heading_deg = arguments.position(pilot.point), arguments.level(), arguments.heading()
    pilot.level = pilot.level if level is None else level
    pilot.heading_deg = pilot.heading_deg if heading_deg is None else heading_deg
    _speed(pilot, arguments)
    return True


def _delete(pilot: Pilot, arguments: Arguments) -> bool:
    pilot.is_gone = True
    return True


STEERING: dict[str, Callable[[Pilot, Arguments], bool]] = {
    name: steer
    for names, steer in (
        ("ADDWPT WPTYPE", _add_waypoint),
        ("AFTER", _beside(1)),
        ("BEFORE", _beside(0)),
        ("DEST", _destination),
        ("DIRECT DIRECTTO DIRTO", _direct),
        ("DELWPT DELWP", _delete_waypoint),
        ("DELRTE DELROUTE", _delete_route),
        ("AT", _at),
        ("ALT", _altitude),
        ("VS", _rate),
        ("HDG HEADING TURN", _heading),
        ("SPD SPEED", _speed),
        ("LNAV", _lateral),
        ("VNAV", _vertical),
        ("MOVE", _move),
        ("DEL DELETE", _delete),
    )
    for name in names.split()
}
