"""What a foreign file holds, before there is a sector to lay it on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from sspp.formats.messages import brief
from sspp.formats.outlines import LatLon
from sspp.geometry.projection import Centre, course, from_lat_lon
from sspp.model import Aircraft, InputError, Point, Rules, Wind
from sspp.model.errors import suggestion

if TYPE_CHECKING:
    from sspp.formats.periods import Timing

ANYWHERE = (0.0, 0.0)
"""The centre of a plane that will do until the sector is known. Only latitudes and longitudes are kept from it."""
Polygon = list[list[LatLon]]
"""An outline and its holes."""
Edges = Literal["degrees", "plane", "either"]
"""Where an edge is straight. With `either`, the format does not say."""


def on_earth(lat: float, lon: float, name: str | None = None) -> Point:
    return Point(0.0, 0.0, lat, lon, name)


def laid(centre: Centre, point: Point) -> Point:
    if point.lat is not None and point.lon is not None:
        return from_lat_lon(centre, point.lat, point.lon, point.name)
    if centre is not None:
        raise InputError("x and y are for planar sectors; give a latitude and longitude")
    return point


class Area(Struct, kw_only=True):
    """A sector or a no-fly zone. `role` is None if the file does not say which."""

    name: str
    polygons: list[Polygon]
    min_level: float | None = None
    max_level: float | None = None
    role: Literal["sector", "no_fly"] | None = None
    aliases: tuple[str, ...] = ()
    credit: str = ""
    where: str = ""
    remarks: tuple[str, ...] = ()
    """What was assumed, to be said only if the area is used."""
    fault: str = ""
    """Why it has no polygons, or only some."""
    timing: "Timing | None" = None
    edges: Edges = "either"
    plane: tuple[LatLon, list[Polygon]] | None = None
    """In our own export: the centre of the plane on which its edges are straight, and its corners there."""

    def outline_on(self, centre: LatLon) -> tuple[list[Polygon], Edges]:
        return (self.plane[1], "plane") if self.plane and self.plane[0] == centre else (self.polygons, self.edges)


class Flight(Struct):
    aircraft: Aircraft
    where: str = ""
    flies_on: bool = False
    """It has no exit: its last leg only shows the way, and is to end at the boundary."""
    unknown_ends: tuple[str, str] = ("", "")
    """The fixes just before its start and after its exit, if its route was cut for want of them."""
    holds_airspeed: bool = False
    """Its source gives airspeeds, so in another wind it has other ground speeds."""


@dataclass
class Contents:
    areas: list[Area] = field(default_factory=list)
    fixes: list[Point] = field(default_factory=list)
    flights: list[Flight] = field(default_factory=list)
    recorded_at_s: float | None = None
    wind: tuple[Wind, ...] = ()
    rules: Rules = field(default_factory=Rules)
    unread: str = ""
    """Why some of its traffic could not be read. With no other, the file must not pass for a clear sky."""


class Fixes:
    """Finds a fix in any letter case. Names repeat around the world, so the nearest of a name wins."""

    def __init__(self, fixes: Iterable[Point] = ()) -> None:
        self._by_name: dict[str, list[Point]] = {}
        for fix in fixes:
            self.add(fix)

    def add(self, fix: Point) -> None:
        self._by_name.setdefault((fix.name or "").casefold(), []).append(fix)

    def find(self, name: str, near: Point | None = None) -> Point | None:
        found = self._by_name.get(name.strip().casefold(), [])
        if len(found) < 2:
            return found[0] if found else None

        def rank(fix: Point) -> tuple[bool, float]:
            is_comparable = near is not None and (near.lat is None) == (fix.lat is None)
            return fix.name != name, course(near, fix)[1] if near and is_comparable else math.hypot(fix.x, fix.y)

        return min(found, key=rank)

    def require(self, name: str, near: Point | None = None) -> Point:
        if fix := self.find(name, near):
            return fix
        names = [found[0].name or "" for found in self._by_name.values()]
        hint = suggestion(name[:40], names) if names else "; give a --sector that has fixes, or --fixes"
        raise InputError(f"unknown fix {brief(name)!r}{hint}")
