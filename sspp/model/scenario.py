"""A sector, its traffic and its rules."""

from collections import Counter
from collections.abc import Mapping

from msgspec import Struct
from msgspec.structs import force_setattr, replace

from sspp.model import limits
from sspp.model.aircraft import Aircraft, Trajectory
from sspp.model.airspace import NoFlyZone, Sector
from sspp.model.errors import InputError, require_type, suggestion, tuple_of
from sspp.model.settings import Rules


class Notice(Struct, frozen=True):
    """Something that a reader skipped or assumed. `aircraft_left_out` counts the aircraft that it cost."""

    text: str
    aircraft_left_out: int = 0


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

    def __post_init__(self) -> None:
        require_type("sector", self.sector, Sector)
        require_type("rules", self.rules, Rules)
        for field, kind in (("aircraft", Aircraft), ("no_fly", NoFlyZone), ("notices", Notice)):
            force_setattr(self, field, tuple_of(field, getattr(self, field), kind))
        if len(self.aircraft) > limits.MAX_AIRCRAFT:
            raise InputError(f"{len(self.aircraft):,} aircraft is past the limit of {limits.MAX_AIRCRAFT:,}")
        for callsign, count in Counter(aircraft.callsign for aircraft in self.aircraft).most_common(1):
            if count > 1:
                raise InputError(f"the callsign {callsign} is used {count} times")
        vertices = sum(map(len, self.sector.rings)) + sum(len(ring) for zone in self.zones for ring in zone.rings)
        if vertices > limits.MAX_VERTICES:
            raise InputError(f"{vertices:,} vertices in the airspace is past the limit of {limits.MAX_VERTICES:,}")
        is_planar = self.sector.centre is None
        for aircraft in self.aircraft:
            if any((point.lat is None or point.lon is None) != is_planar for point in aircraft.route):
                need = "has no latitudes" if is_planar else "needs lat and lon for each point; see sspp.locate"
                raise InputError(f"aircraft {aircraft.callsign}: the sector {self.sector.name} {need}")

    @property
    def zones(self) -> tuple[NoFlyZone, ...]:
        """The sector's no-fly zones and the scenario's."""
        return self.sector.no_fly + self.no_fly

    def find(self, callsign: str) -> Aircraft:
        """The aircraft with this callsign; letter case matters only if it tells two apart."""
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
