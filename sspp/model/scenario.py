"""A sector, its traffic and its rules."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Literal, get_args

from msgspec import Struct
from msgspec.structs import force_setattr, replace

from sspp.model import limits
from sspp.model.aircraft import Aircraft, Trajectory
from sspp.model.airspace import NoFlyZone, Sector
from sspp.model.errors import InputError, hold_plain_numbers, require_choice, require_type, suggestion, tuple_of
from sspp.model.placing import require_placed
from sspp.model.settings import Rules
from sspp.model.wind import Air, Wind, by_level, on_plane

Flights = Literal["predicted", "flown", "direct"]


class Notice(Struct, frozen=True):
    """Something that a reader skipped or assumed. `aircraft_left_out` counts the aircraft that it cost."""

    text: str
    aircraft_left_out: int = 0
    zones_left_out: int = 0
    """No-fly zones that could not be read, or only in part."""

    @property
    def is_warning(self) -> bool:
        """Whether it cost something that a plan should have been checked against."""
        return bool(self.aircraft_left_out or self.zones_left_out)


class Scenario(Struct, frozen=True):
    """Everything that planning needs. `no_fly` adds zones to the sector's own."""

    sector: Sector
    aircraft: tuple[Aircraft, ...] = ()
    rules: Rules = Rules()
    no_fly: tuple[NoFlyZone, ...] = ()
    name: str = ""
    notices: tuple[Notice, ...] = ()
    recorded_at_s: float | None = None
    """For recorded traffic, the Unix time that is 0 s here."""
    wind: tuple[Wind, ...] = ()
    flights: Flights | None = None
    """For recorded traffic, how its reports were made into flights."""

    def __post_init__(self) -> None:
        hold_plain_numbers(self)
        require_type("sector", self.sector, Sector)
        require_type("rules", self.rules, Rules)
        for field, kind in (("aircraft", Aircraft), ("no_fly", NoFlyZone), ("notices", Notice)):
            force_setattr(self, field, tuple_of(field, getattr(self, field), kind))
        wind = (self.wind,) if isinstance(self.wind, Wind) else tuple_of("wind", self.wind, Wind)
        force_setattr(self, "wind", by_level(wind))
        if self.flights is not None:
            require_choice("flights", self.flights, get_args(Flights))
        if len(self.aircraft) > limits.MAX_AIRCRAFT:
            raise InputError(f"{len(self.aircraft):,} aircraft is past the limit of {limits.MAX_AIRCRAFT:,}")
        for callsign, count in Counter(aircraft.callsign for aircraft in self.aircraft).most_common(1):
            if count > 1:
                raise InputError(f"the callsign {callsign} is used {count} times")
        vertices = sum(map(len, self.sector.rings)) + sum(len(ring) for zone in self.zones for ring in zone.rings)
        if vertices > limits.MAX_VERTICES:
            raise InputError(f"{vertices:,} vertices in the airspace is past the limit of {limits.MAX_VERTICES:,}")
        for zone in self.zones if self.sector.centre else ():
            if zone.boundary[0].lat is not None:
                require_placed(f"no-fly zone {zone.name}", zone.boundary, self.sector)
        for aircraft in self.aircraft:
            require_placed(f"aircraft {aircraft.callsign}", aircraft.route, self.sector)
            if aircraft.cleared:
                require_placed(f"aircraft {aircraft.callsign}", aircraft.cleared.route, self.sector)
            if self.wind and aircraft.recorded is None:
                self._require_faster_than_wind(aircraft)

    def _require_faster_than_wind(self, aircraft: Aircraft) -> None:
        airspeed_kt, wind_kt = self.airspeed_kt(aircraft), math.hypot(*self.air.velocity_kt(aircraft.level))
        if wind_kt >= airspeed_kt - limits.TOLERANCE:
            raise InputError(
                f"aircraft {aircraft.callsign}: the wind of {wind_kt:.0f} kt at FL{aircraft.level:03.0f}"
                f" is as strong as its airspeed of {airspeed_kt:.0f} kt"
            )

    def airspeed_kt(self, aircraft: Aircraft) -> float:
        """The true airspeed that an aircraft filed, or that gives its ground speed on its first leg."""
        return filed_airspeed_kt(self.air, aircraft)

    @property
    def air(self) -> Air:
        return Air(self.sector.centre, self.wind)

    @property
    def zones(self) -> tuple[NoFlyZone, ...]:
        """The sector's no-fly zones and the scenario's."""
        return self.sector.no_fly + self.no_fly

    def find(self, callsign: str) -> Aircraft:
        """The aircraft with this callsign; letter case matters only if it tells two apart."""
        require_type("a callsign", callsign, str)
        matches = [one for one in self.aircraft if one.callsign == callsign] or [
            one for one in self.aircraft if one.callsign.casefold() == callsign.strip().casefold()
        ]
        if not matches:
            near = suggestion(callsign, (one.callsign for one in self.aircraft))
            raise InputError(f"there is no aircraft {callsign}{near}")
        return matches[0]

    def with_clearances(self, cleared: Mapping[str, Trajectory | None]) -> "Scenario":
        """The scenario with these trajectories flown, by callsign. None goes back to what was filed."""
        return replace(
            self,
            aircraft=tuple(
                replace(one, cleared=cleared[one.callsign]) if one.callsign in cleared else one for one in self.aircraft
            ),
        )


def filed_airspeed_kt(air: Air, aircraft: Aircraft) -> float:
    if aircraft.files_airspeed or not air.wind:
        return aircraft.speed_kt
    a = aircraft.route[0]
    b = next((point for point in aircraft.route if math.hypot(point.x - a.x, point.y - a.y) > limits.TOLERANCE), None)
    if b is None:
        return aircraft.speed_kt
    wx, wy = on_plane(*air.velocity_kt(aircraft.level), air.convergence, (a.x + b.x) / 2, (a.y + b.y) / 2)
    scale = aircraft.speed_kt / math.hypot(b.x - a.x, b.y - a.y)
    return math.hypot((b.x - a.x) * scale - wx, (b.y - a.y) * scale - wy)
