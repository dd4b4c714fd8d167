"""The aircraft of a running scenario, by callsign and by group, and the flights that they leave."""

import math
from collections import Counter
from collections.abc import Iterator

from sspp.formats.bluesky.autopilot import GROUND_LEVEL
from sspp.formats.bluesky.pilot import Pilot
from sspp.formats.contents import Flight
from sspp.formats.limits import require_at_most
from sspp.formats.messages import Notes, Place
from sspp.model import Air, InputError, Point, Wind
from sspp.model.limits import MAX_AIRCRAFT

_MOST_VISITS = 2_000_000


class Fleet:
    """An aircraft is flown only when it is asked for, up to `now_s`."""

    def __init__(self) -> None:
        self.pilots: list[Pilot] = []
        self.named: dict[str, Pilot] = {}
        self.groups: dict[str, dict[str, Pilot]] = {}
        self.now_s = 0.0
        self._visits = 0

    def add(self, pilot: Pilot) -> None:
        self.pilots.append(pilot)
        self.named[pilot.callsign] = pilot
        require_at_most(len(self.pilots), MAX_AIRCRAFT, "aircraft")

    def is_group(self, name: str) -> bool:
        return name == "*" or name in self.groups

    def find(self, callsign: str) -> Pilot | None:
        return next(self.present(callsign), None) if callsign in self.named else None

    def position_of(self, callsign: str) -> Point | None:
        pilot = self.find(callsign)
        return Point(0.0, 0.0, pilot.point.lat, pilot.point.lon) if pilot else None

    def present(self, name: str) -> Iterator[Pilot]:
        """Those that a callsign, a group or `*` names."""
        if name in self.named:
            pilots = [self.named[name]]
        else:
            pilots = list((self.named if name == "*" else self.groups.get(name, {})).values())
        self._visits += len(pilots)
        require_at_most(self._visits, _MOST_VISITS, "commands, counted once for each aircraft of a group,")
        for pilot in pilots:
            pilot.fly_until(self.now_s)
            if not pilot.is_gone:
                yield pilot

    def flights(self, wind: tuple[Wind, ...], notes: Notes) -> list[Flight]:
        flights, uses = [], Counter[str]()
        for pilot in self.pilots:
            with Place(pilot.where):
                pilot.fly_to_end()
            if not pilot.stretches:
                notes.leave_out("standing still, under 10 kt, or deleted at once", pilot.callsign, pilot.where)
            elif pilot.was_limited:
                notes.tally("aircraft", "held to a type's speed or ceiling, as in BlueSky", pilot.callsign)
            for stretch in pilot.stretches:
                is_grounded = all(mark.level <= GROUND_LEVEL for mark in stretch.marks)
                if is_grounded and stretch.airspeed_kt <= math.hypot(*Air(None, wind).velocity_kt(0)):
                    notes.leave_out("on the ground, and slower than the wind", pilot.callsign, pilot.where)
                    continue
                uses[pilot.callsign] += 1
                callsign = pilot.callsign + (f"/{uses[pilot.callsign]}" if uses[pilot.callsign] > 1 else "")
                if callsign != pilot.callsign:
                    notes.tally("callsign", "used again later, or after a jump, and numbered", callsign, pilot.where)
                try:
                    flights.append(stretch.flight(callsign, pilot.where, pilot.is_locked, wind))
                except InputError as error:
                    notes.leave_out(f"as {error}", where=pilot.where)
        return flights
