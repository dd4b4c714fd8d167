"""What a running simulation holds at one moment, as plain values."""

from msgspec import Struct

from sspp.formats.bluesky.envelopes import Envelope
from sspp.model import Wind


class Fix(Struct, frozen=True):
    """A waypoint of a route."""

    name: str
    lat: float
    lon: float
    level: float | None = None
    speed: float | None = None
    commands: tuple[str, ...] = ()
    """What BlueSky runs when it is passed."""
    is_flown_over: bool = False


class Track(Struct, frozen=True):
    """An aircraft. A speed is a Mach number, or a calibrated airspeed in knots."""

    callsign: str
    lat: float
    lon: float
    level: float
    track_deg: float
    speed: float
    route: tuple[Fix, ...] = ()
    active: int = 0
    lnav: bool = False
    vnav: bool = False
    vnav_speed: bool = False
    selected_track_deg: float | None = None
    selected_level: float | None = None
    selected_fpm: float = 0.0
    rate_fpm: float = 0.0
    wind: Wind | None = None
    """Where it is, if that is not the sky's."""
    envelope: Envelope | None = None
    bank_deg: float = 25.0
    resolves: bool = True
    """False after RESOOFF."""
    is_avoided: bool = True
    """False after NORESO."""

    @property
    def ahead(self) -> tuple[Fix, ...]:
        """The waypoints that it will fly to, as far as one that deletes it or gives it a heading."""
        fixes = self.route[self.active :] if self.lnav else ()
        for count, fix in enumerate(fixes, 1):
            if {"DEL", "DELETE", "HDG"} & {word for line in fix.commands for word in line.upper().split()[:2]}:
                return fixes[:count]
        return fixes


class Shape(Struct, frozen=True):
    name: str
    kind: str
    """BOX, CIRCLE or POLY."""
    numbers: tuple[float, ...]
    """As in the command that defines it."""
    min_level: float = 0.0
    max_level: float = 1000.0


class Sky(Struct, frozen=True):
    t: float
    tracks: tuple[Track, ...]
    wind: tuple[Wind, ...] = ()
    """At the middle of the traffic."""
    separation_nmi: float = 5.0
    vertical_ft: float = 1000.0
    shapes: tuple[Shape, ...] = ()
