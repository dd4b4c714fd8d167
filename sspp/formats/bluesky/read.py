"""Read a BlueSky scenario by running the commands that shape its traffic. No other command is run."""

import math

from sspp.formats.bluesky.arguments import Arguments, UnknownFixError
from sspp.formats.bluesky.pilot import Pilot, true_kt
from sspp.formats.bluesky.script import Command, Script
from sspp.formats.bluesky.shapes import SHAPES, read_shape
from sspp.formats.bluesky.steering import STEERING
from sspp.formats.contents import ANYWHERE, Area, Contents, Fixes, on_earth
from sspp.formats.limits import MAX_FILE_VERTICES, MAX_NESTING, require_at_most
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.source import Source
from sspp.geometry.projection import course, travel
from sspp.model import InputError, Point, Rules
from sspp.model.limits import MAX_AIRCRAFT, MAX_LEVEL

_UNFOLLOWED = ("WIND", "WINDGRID", "RTA", "ATALT", "ATDIST", "ATSPD", "ADDWAYPOINTS", "CRECMD", "CRUISESPD", "RENAME")
"""These would change a flight. All other unknown commands are for the display or the simulator."""


def read_bluesky(source: Source, fixes: Fixes, encoding: str | None, notes: Notes) -> Contents:
    return _Run(Script(source.path, source.text, encoding, notes), fixes, notes).contents()


class _Run:
    def __init__(self, script: Script, fixes: Fixes, notes: Notes) -> None:
        self._script, self._fixes, self._notes = script, fixes, notes
        self._pilots: list[Pilot] = []
        self._named: dict[str, Pilot | None] = {}
        """None for an aircraft that was left out."""
        self._defined: list[Point] = []
        self._shapes: dict[str, Area] = {}
        self._vertices = 0

    def contents(self) -> Contents:
        for command in self._script:
            with Place(command.where):
                self._run(command)
        flights, uses = [], dict.fromkeys(self._named, 0)
        for pilot in self._pilots:
            uses[pilot.callsign] += 1
            callsign = pilot.callsign if uses[pilot.callsign] == 1 else f"{pilot.callsign}/{uses[pilot.callsign]}"
            with Place(pilot.where):
                flight = pilot.flight(callsign)
            if flight is None:
                self._notes.leave_out("standing still, or deleted at once", callsign, pilot.where)
                continue
            flights.append(flight)
            if callsign != pilot.callsign:
                self._notes.tally("callsign", "used again later, and numbered", callsign, pilot.where)
        return Contents(list(self._shapes.values()), self._defined, flights)

    def _run(self, command: Command) -> None:
        words = command.words
        name = words[0].upper()
        is_command = name in STEERING or name in ("CRE", "CALL", "PCALL", "POLY", "BOX", "AREA")
        if len(words) > 1 and not is_command and (name in self._named or words[1].upper() in STEERING):
            name, words = words[1].upper(), [words[1], words[0], *words[2:]]
        arguments = Arguments(words[1:], self._fixes)
        try:
            self._dispatch(name, arguments, command)
        except UnknownFixError as error:
            self._notes.tally("command", "skipped for an unknown fix; give --fixes", str(error), command.where)

    def _dispatch(self, name: str, arguments: Arguments, command: Command) -> None:
        if name in STEERING:
            self._steer(name, arguments, command)
        elif name in ("CRE", "CREATE", "CRECONFS"):
            self._create(name, arguments, command)
        elif name == "MCRE":
            count = int(arguments.optional_number("count", 0, MAX_AIRCRAFT) or 1)
            self._notes.say(f"{count:,} aircraft left out, made at random by MCRE ({command.where})", count)
        elif name == "DEFWPT":
            fix_name, point = arguments.word("name"), arguments.position()
            self._defined.append(on_earth(point.lat or 0.0, point.lon or 0.0, fix_name))
            self._fixes.add(self._defined[-1])
        elif name in SHAPES:
            self._define(name, arguments.word("name"), arguments, command)
        elif name == "AREA" and len(arguments.rest()) >= 4:
            self._define("BOX", "SECTOR_AREA", arguments, command)
        elif name == "AREA" and (shape := self._shapes.get(arguments.word())):
            shape.role = "sector"
        elif name in ("CALL", "PCALL") and arguments:
            first, *rest = arguments.rest()
            file, rest = (rest[0], [first, *rest[1:]]) if rest and first.upper() in self._named else (first, rest)
            self._script.call(command, file, rest)
        elif name in ("DELAY", "SCHEDULE"):
            require_at_most(sum(word.upper() in ("DELAY", "SCHEDULE") for word in command.words), MAX_NESTING, "delays")
            t = arguments.duration_s() + command.t * (name == "DELAY")
            self._script.add([command._replace(t=t, words=arguments.rest())] if arguments else [], command.t)
        else:
            fate = (
                "not followed, though it changes a flight"
                if name in _UNFOLLOWED
                else "skipped, for the display or the simulator"
            )
            self._notes.tally("command", fate, brief(name, 16), command.where)

    def _define(self, kind: str, name: str, arguments: Arguments, command: Command) -> None:
        self._shapes[name] = shape = read_shape(kind, name, arguments, command.where)
        self._vertices += len(shape.polygons[0][0])
        require_at_most(self._vertices, MAX_FILE_VERTICES, "vertices")

    def _steer(self, name: str, arguments: Arguments, command: Command) -> None:
        callsign = arguments.word()
        pilot = self._pilots[-1] if callsign == "*" and self._pilots else self._named.get(callsign)
        if pilot:
            pilot.fly_until(command.t)
        if pilot is None or pilot.is_gone:
            self._notes.tally("command", "skipped, for an aircraft that is not there", callsign, command.where)
        elif not STEERING[name](pilot, arguments):
            self._notes.tally("command", "not followed, though it changes a flight", name, command.where)

    def _create(self, name: str, arguments: Arguments, command: Command) -> None:
        callsign, _ = arguments.word("callsign"), arguments.word()
        if (earlier := self._named.get(callsign)) and earlier.created_s == command.t and not earlier.is_gone:
            raise InputError(f"the callsign {callsign} is already used, at {earlier.where}")
        self._named[callsign] = None
        try:
            state = self._in_conflict(arguments, command.t) if name == "CRECONFS" else _state(arguments)
        except UnknownFixError:
            self._notes.leave_out("at an unknown airport or fix; give --fixes", callsign, command.where)
            return
        pilot = self._named[callsign] = Pilot(callsign, command.where, command.t, command.t, *state[:4])
        if state[4] is not None:
            pilot.selected_level, pilot.rate_fpm = state[4]
        self._pilots.append(pilot)
        require_at_most(len(self._pilots), MAX_AIRCRAFT, "aircraft")

    def _in_conflict(self, arguments: Arguments, t: float) -> "State":
        """CRECONFS: placed to lose separation with a target after a given time, at a given angle and distance."""
        target = self._named.get(arguments.word("target"))
        if target is None:
            raise UnknownFixError
        target.fly_until(t)
        heading_deg = target.heading_deg + arguments.number("angle", -360, 360)
        miss_nmi, until_s = arguments.number("distance", -1000, 1000), arguments.duration_s()
        height = arguments.height(-MAX_LEVEL, MAX_LEVEL) or 0.0
        vertical_s = arguments.optional_number("time", 0, 1e6) or until_s
        level = min(max(target.level + height, 0), MAX_LEVEL)
        speed = arguments.speed() or true_kt(target.speed, target.level) / true_kt(1, level)
        (east, north), (own_east, own_north) = (
            (kt * math.sin(math.radians(degrees)), kt * math.cos(math.radians(degrees)))
            for kt, degrees in (
                (true_kt(target.speed, target.level), target.heading_deg),
                (true_kt(speed, level), heading_deg),
            )
        )
        closing_kt = math.hypot(east - own_east, north - own_north)
        along_nmi = closing_kt * until_s / 3600 + math.sqrt(max(Rules().separation_nmi ** 2 - miss_nmi**2, 0))
        bearing_deg = math.degrees(math.atan2(east - own_east, north - own_north) - math.atan2(miss_nmi, along_nmi))
        point = travel(ANYWHERE, target.point, bearing_deg, math.hypot(along_nmi, miss_nmi))
        rate_fpm = min(max(abs(abs(height) - 10) * 6000 / max(vertical_s, 1), 20), 10_000)
        heading_deg += course(point, target.point)[0] + 180 - bearing_deg  # meridians converge
        return point, heading_deg % 360, level, speed, (target.level, rate_fpm)


State = tuple[Point, float, float, float, tuple[float, float] | None]
"""The position, heading, level and speed; then any level to reach, with its rate."""


def _state(arguments: Arguments) -> State:
    return arguments.position(), arguments.heading() or 0.0, arguments.level() or 0.0, arguments.speed() or 0.0, None
