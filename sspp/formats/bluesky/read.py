"""Read a BlueSky scenario by running the commands that shape its traffic. No other command is run."""

import math
from collections.abc import Callable

from msgspec.structs import replace

from sspp.formats.bluesky import SIGNATURE, creating
from sspp.formats.bluesky.arguments import Arguments, RejectedError, UnknownFixError
from sspp.formats.bluesky.autopilot import FASTEST_MACH, true_kt
from sspp.formats.bluesky.envelopes import envelope_of
from sspp.formats.bluesky.fleet import Fleet
from sspp.formats.bluesky.navdata import Places
from sspp.formats.bluesky.pilot import Pilot
from sspp.formats.bluesky.script import Command, Script, split_words
from sspp.formats.bluesky.shapes import SHAPES, Shapes
from sspp.formats.bluesky.steering import FOR_GROUPS, FOR_LISTS, STEERING, UnfollowedError, calibrated
from sspp.formats.bluesky.winds import WindField
from sspp.formats.contents import Contents, Fixes, on_earth
from sspp.formats.limits import MAX_NESTING, MAX_WIND_LEVELS, require_at_most
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.outlines import centre_of
from sspp.formats.source import Source
from sspp.model import Point, Rules, Wind
from sspp.model.limits import MAX_AIRCRAFT, MAX_LEVEL, MAX_WIND_KT

_CREATING = ("CRE", "CREATE", "CRECONFS")
_GENERATORS = ("MCRE", "SYN", "SYNTHETIC", "TRAFGEN", "OPENSKY", "DATAFEED", "IMPORT", "BATCH")
_UNFOLLOWED = ("WINDGFS", "WINDECMWF", "RTA", "ADDWAYPOINTS", "CRUISESPD", "GEOVECTOR", "CASMACHTHR", "THR")
"""These would change a flight. All other unknown commands are for the display or the simulator."""
_NOT_FOLLOWED = "not followed, though it changes a flight"
_AT_UNKNOWN = "at an unknown airport or fix; give --fixes, or install bluesky-navdata"
_AFTER_THE_REST_S = 1e-6


def read_bluesky(source: Source, fixes: Fixes, encoding: str | None, notes: Notes) -> Contents:
    script = Script(source.path, source.text, encoding, notes)
    # What we wrote is read as it was planned. The writer has said where BlueSky's limits will change it.
    return _Run(script, Places(fixes, notes), notes, has_limits=not source.text.startswith(SIGNATURE)).contents()


class _Run:
    def __init__(self, script: Script, places: Places, notes: Notes, has_limits: bool) -> None:
        self._script, self._places, self._notes, self._has_limits = script, places, notes, has_limits
        self._fleet, self._shapes, self._rules = Fleet(), Shapes(), Rules()
        self._wind = self._last_wind = WindField()
        self._wind_changes = False
        self._defined: list[Point] = []
        self._on_creation: list[list[str]] = []
        self._unread: list[str] = []
        self._has_area = self._steers = False
        self._handlers: dict[str, Callable[[Arguments, Command], None]] = {
            name: handler
            for names, handler in (
                (_CREATING, self._create),
                (_GENERATORS, self._generate),
                (STEERING, self._steer),
                (SHAPES, self._define_shape),
                (("AREA",), self._area),
                (("DEFWPT",), self._define_fix),
                (("CALL", "PCALL"), self._call),
                (("IC", "LOAD", "OPEN", "RESET"), self._reset),
                (("DELAY", "SCHEDULE"), self._delay),
                (("CRECMD", "CLRCRECMD"), self._command_each),
                (("GROUP", "UNGROUP"), self._group),
                (("WIND",), self._blow),
                (("ZONER", "PZR", "RPZ", "PZRADIUS", "ZONEDH", "PZDH", "DHPZ", "PZHEIGHT"), self._set_minimum),
            )
            for name in names
        }

    def contents(self) -> Contents:
        for command in self._script:
            self._fleet.now_s = command.t
            with Place(command.where):
                self._run(command)
        wind = self._one_wind()
        flights = self._fleet.flights(wind, self._notes)
        unread = self._unread[0] if self._unread else ""
        if not (unread or self._fleet.pilots or self._shapes.areas() or self._defined):
            kind = "steers aircraft that it does not create" if self._steers else "only sets up the simulator"
            unread = f"it holds no traffic, shape or fix: it {kind}, and is to be called by another scenario"
        return Contents(self._shapes.areas(), self._defined, flights, wind=wind, rules=self._rules, unread=unread)

    def _in_order(self, words: list[str]) -> list[str]:
        """The command first, in capitals. A callsign may stand before it."""
        first, second = words[0].upper(), "".join(words[1:2]).upper()
        if second and first not in self._handlers and (first in self._fleet.named or second in STEERING):
            return [second, first, *words[2:]]
        return [first, *words[1:]]

    def _arguments(self, words: list[str]) -> Arguments:
        return Arguments(words, self._places, self._fleet.position_of)

    def _run(self, command: Command) -> None:
        name, *rest = words = self._in_order(command.words)
        if name in self._handlers:
            self._attempt(
                lambda: self._handlers[name](self._arguments(rest), command._replace(words=words)), name, command.where
            )
        else:
            fate = _NOT_FOLLOWED if name in _UNFOLLOWED else "skipped, for the display or the simulator"
            self._notes.tally("command", fate, brief(name, 16), command.where)

    def _attempt(self, run: Callable[[], None], name: str, where: str) -> None:
        try:
            run()
        except UnknownFixError as error:
            self._notes.tally("command", "skipped for an unknown fix; give --fixes", str(error), where)
        except RejectedError as error:
            self._notes.tally("command", "skipped, as BlueSky would", f"{name}: {error}", where)
        except UnfollowedError:
            self._notes.tally("command", _NOT_FOLLOWED, name, where)

    def _obey(self, pilot: Pilot, words: list[str]) -> None:
        """A command that waited for a waypoint or a condition. It is followed if it is for that aircraft."""
        name, *rest = self._in_order((split_words(words[0]) if len(words) == 1 else words) or ["ECHO"])
        callsign = "".join(rest[:1]).upper()
        if name in STEERING and (callsign == pilot.callsign or callsign not in self._fleet.named):
            arguments = Arguments(rest[callsign == pilot.callsign :], self._places, lambda _: None)
            self._attempt(lambda: STEERING[name](pilot, arguments), name, pilot.where)
        elif name in (*_CREATING, *_GENERATORS, "CALL", "PCALL"):
            self._notes.leave_out(f"if not more, made by a {name} that waits for {pilot.callsign}", where=pilot.where)
        elif name in self._handlers or name in _UNFOLLOWED:
            self._notes.tally("command", _NOT_FOLLOWED, f"{name}, waiting for {pilot.callsign}", pilot.where)

    def _steer(self, arguments: Arguments, command: Command) -> None:
        name, target, self._steers = command.words[0], arguments.next_word(), True
        if name in ("DEL", "DELETE") and target not in self._fleet.named:
            if target == "WIND":
                return self._set_wind(WindField())
            if self._shapes.delete(target, command.t):
                return None
        if self._fleet.is_group(target) and name not in FOR_GROUPS:
            raise RejectedError("it takes one aircraft")
        targets = arguments.rest() if name in FOR_LISTS else [arguments.word()]
        for target in map(str.upper, targets):
            pilots = list(self._fleet.present(target))
            if not (pilots or self._fleet.is_group(target)):
                self._notes.tally("command", "skipped, for an aircraft that is not there", target, command.where)
            for pilot in pilots:
                STEERING[name](pilot, arguments.of(arguments.rest()))
        return None

    def _create(self, arguments: Arguments, command: Command) -> None:
        callsign, designator, fleet = arguments.word(), arguments.word(), self._fleet
        try:
            start = self._start(callsign, arguments, command)
        except RejectedError as error:
            is_unknown = isinstance(error, UnknownFixError)
            self._notes.leave_out(_AT_UNKNOWN if is_unknown else f"as {error}", callsign, command.where)
            self._unread.append(f"{command.where}: {f'{brief(callsign)} is {_AT_UNKNOWN}' if is_unknown else error}")
            return
        pilot = Pilot(
            callsign=callsign,
            where=command.where,
            t=command.t,
            envelope=envelope_of(designator) if self._has_limits else None,
            wind=self._wind,
            obey=self._obey,
            point=start.point,
            track_deg=start.heading_deg,
            level=start.level,
            ground_kt=true_kt(start.speed, start.level),
            speed=calibrated(start.speed, start.level),
            created_mach=start.speed if start.speed < FASTEST_MACH else None,
            selected_level=start.level if start.to_level is None else start.to_level,
            selected_fpm=start.rate_fpm,
        )
        pilot.select_heading(start.heading_deg)
        fleet.add(pilot)
        t = command.t + _AFTER_THE_REST_S
        self._script.add([command._replace(t=t, words=[callsign, *words]) for words in self._on_creation], command.t)

    def _start(self, callsign: str, arguments: Arguments, command: Command) -> creating.Start:
        if not callsign:
            raise RejectedError("the callsign is missing")
        # One that has flown may have left its route, or the AREA, and have been deleted for that.
        earlier = self._fleet.find(callsign)
        if earlier and not (earlier.has_left_route or (self._has_area and earlier.has_moved)):
            raise RejectedError("the callsign is already in use")
        if command.words[0] != "CRECONFS":
            return creating.as_given(arguments, self._fleet.pilots[-1].point if self._fleet.pilots else None)
        if (target := self._fleet.find(arguments.word("target"))) is None:
            raise RejectedError("its target is not there")
        return creating.in_conflict(arguments, target)

    def _generate(self, arguments: Arguments, command: Command) -> None:
        name = command.words[0]
        if name == "MCRE":
            count = int(arguments.optional_number("count", 0, MAX_AIRCRAFT) or 1)
            self._notes.say(f"{count:,} aircraft left out, made at random by MCRE ({command.where})", count)
        elif arguments.next_word() in ("OFF", "START", "HELP") or any(f" {name}," in why for why in self._unread[-20:]):
            return
        else:
            self._notes.say(f"all the traffic that {name} makes is left out ({command.where})", 1)
        self._unread.append(
            f"{command.where}: its traffic is made by {name}, which only BlueSky runs; save it there with SAVEIC"
        )

    def _command_each(self, arguments: Arguments, command: Command) -> None:
        if command.words[0] == "CLRCRECMD":
            self._on_creation.clear()
        elif arguments.next_word() not in ("", "?"):
            self._on_creation.append(arguments.rest())

    def _group(self, arguments: Arguments, command: Command) -> None:
        group, fleet = self._fleet.groups.setdefault(arguments.word("name"), {}), self._fleet
        for name in map(str.upper, arguments.rest()):
            is_inside = self._shapes.test_for(name)
            for pilot in fleet.present("*" if is_inside else name):
                if command.words[0] == "UNGROUP":
                    group.pop(pilot.callsign, None)
                elif is_inside is None or is_inside(pilot.point, pilot.level):
                    group[pilot.callsign] = pilot

    def _define_shape(self, arguments: Arguments, command: Command) -> None:
        self._shapes.define(command.words[0], arguments.word("name"), arguments, command)

    def _area(self, arguments: Arguments, command: Command) -> None:
        self._has_area = True
        if len(arguments.rest()) >= 4:
            self._shapes.define("BOX", "SECTOR_AREA", arguments, command)
        else:
            self._shapes.make_sector(arguments.word())

    def _define_fix(self, arguments: Arguments, command: Command) -> None:
        name, point = arguments.word("name"), arguments.position()
        if arguments.word() not in ("DEL", "DELETE"):
            self._defined.append(on_earth(point.lat or 0.0, point.lon or 0.0, name))
            self._places.define(self._defined[-1])

    def _call(self, arguments: Arguments, command: Command) -> None:
        first, *rest = arguments.rest() or [arguments.word("file")]
        file, rest = (rest[0], [first, *rest[1:]]) if rest and first.upper() in self._fleet.named else (first, rest)
        if not self._script.call(command, file, rest):
            self._unread.append(f"{command.where}: it calls {brief(file)}, which is not found")

    def _reset(self, arguments: Arguments, command: Command) -> None:
        """Whatever flies is deleted. What comes after, IC's file included, goes on by the same clock.

        A scenario that opens itself again, to loop, is read once.
        """
        opens = command.words[0] != "RESET"
        if opens and not (arguments and self._script.is_new(command, arguments.rest()[0])):
            return
        for pilot in self._fleet.present("*"):
            pilot.is_gone = True
        if opens:
            self._call(arguments, command)

    def _delay(self, arguments: Arguments, command: Command) -> None:
        require_at_most(sum(word.upper() in ("DELAY", "SCHEDULE") for word in command.words), MAX_NESTING, "delays")
        t = arguments.duration_s() + command.t * (command.words[0] == "DELAY")
        self._script.add([command._replace(t=t, words=arguments.rest())] if arguments else [], command.t)

    def _set_minimum(self, arguments: Arguments, command: Command) -> None:
        """A scenario has one of each, so a minimum for some aircraft counts for all if it is the larger."""
        if not arguments:
            return
        is_vertical = command.words[0] in ("ZONEDH", "PZDH", "DHPZ", "PZHEIGHT")
        field, low, high = ("vertical_ft", 1, 100_000) if is_vertical else ("separation_nmi", 0.01, 200)
        minimum = arguments.number("minimum", low, high)
        if arguments or (command.t > 0 and any(pilot.t < command.t for pilot in self._fleet.pilots[:1])):
            minimum = max(minimum, getattr(self._rules, field))
            self._notes.tally(
                "minimum", "for some aircraft or from some time; the largest holds for all", where=command.where
            )
        self._rules = replace(self._rules, **{field: minimum})

    def _blow(self, arguments: Arguments, command: Command) -> None:
        """`WIND position,from,kt`, or `WIND position,ft,from,kt,...` for a profile."""
        point, winds = arguments.position(), dict[float, Wind]()
        require_at_most(len(arguments.rest()) // 3 + len(self._wind.profiles), MAX_WIND_LEVELS, "winds")
        while arguments or not winds:
            if arguments.next_word().startswith("FL"):
                self._notes.tally("wind", "put at its flight level, which BlueSky 1.1.1 misreads", where=command.where)
            level = arguments.level(-20, MAX_LEVEL) if len(arguments.rest()) > 2 else None
            from_deg = arguments.number("wind's direction", -720, 720) % 360
            winds[level or 0.0] = Wind(from_deg, arguments.number("wind's speed", 0, MAX_WIND_KT), level or 0.0)
        profile = tuple(
            winds[level] if len(winds) > 1 else replace(winds[level], level=None) for level in sorted(winds)
        )
        self._set_wind(WindField((*self._wind.profiles, (point, profile))))

    def _set_wind(self, wind: WindField) -> None:
        for pilot in self._fleet.present("*"):
            pilot.wind = wind
            self._wind_changes |= pilot.has_moved
        self._wind, self._last_wind = wind, wind if wind.profiles else self._last_wind

    def _one_wind(self) -> tuple[Wind, ...]:
        """A scenario's wind is the same everywhere and always. The flights keep the times that the file's gave them."""
        wind, points = self._last_wind, [pilot.point for pilot in self._fleet.pilots]
        if not points or wind.is_uniform:
            profile = wind.profiles[0][1] if wind.profiles else ()
        else:
            profile = wind.profile_at(on_earth(*centre_of([(p.lat or 0.0, p.lon or 0.0) for p in points])))
            spread_kt = max(
                math.dist(
                    wind.velocity_kt(p.point, p.level), WindField(((p.point, profile),)).velocity_kt(p.point, p.level)
                )
                for p in self._fleet.pilots
            )
            self._notes.say(
                f"the wind varies by place, by up to {spread_kt:.0f} kt; reroutes meet that of the traffic's middle"
            )
        if self._wind_changes:
            self._notes.say("the wind changes while aircraft fly; reroutes meet the last that is given")
        return profile
