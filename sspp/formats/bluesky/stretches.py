"""Make a flight of the marks that a pilot left."""

import math
from dataclasses import dataclass

from msgspec.structs import replace

from sspp.formats.bluesky.winds import Velocity
from sspp.formats.contents import Flight
from sspp.formats.timed import Mark, timed_aircraft
from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.geometry.trajectory import level_change
from sspp.model import Air, Wind


@dataclass
class Stretch:
    """What an aircraft flew without a stop or a jump, and how it began."""

    marks: list[Mark]
    track_deg: float
    airspeed_kt: float
    mach: float | None
    wind_kt: Velocity
    steady_end: int | None = None
    """How many marks it had when its airspeed or its wind first changed."""
    route_end: int | None = None
    """How many marks it had at its last waypoint, if it has only flown straight on since."""
    flies_on: bool = False

    def flight(self, callsign: str, where: str, locked: bool, wind: tuple[Wind, ...]) -> Flight:
        """It is filed with its airspeed if that says it all. Otherwise what was flown becomes its clearance."""
        marks = self.marks[: self.route_end]
        is_steady = self.steady_end is None or self.steady_end >= len(marks)
        aircraft = timed_aircraft(callsign, marks, self.track_deg % 360, locked)
        levels = level_change(aircraft.start_s, aircraft.level, aircraft.to_level, aircraft.rate_fpm)
        is_filed = aircraft.cleared is None or len(aircraft.cleared.levels) == len(levels)
        if is_filed and is_steady and math.dist(self.wind_kt, Air(None, wind).velocity_kt(aircraft.level)) < 0.5:
            mach_kt = (self.mach or 0) * speed_of_sound_kt(aircraft.level)
            if math.isclose(mach_kt, self.airspeed_kt):
                aircraft = replace(aircraft, cleared=None, speed_kt=mach_kt, mach=self.mach)
            else:
                aircraft = replace(aircraft, cleared=None, airspeed_kt=self.airspeed_kt)
        return Flight(aircraft, where, self.flies_on, holds_airspeed=True)
