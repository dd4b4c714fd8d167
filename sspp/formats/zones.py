"""Add no-fly zones from files, and choose which are active."""

import os
from collections.abc import Iterable, Sequence
from typing import TypeVar

from msgspec.structs import replace

from sspp.formats.airspace import read_contents
from sspp.formats.areas import matches
from sspp.formats.contents import Area
from sspp.formats.messages import Notes, Place, brief, listing
from sspp.formats.native.airspace import Plane, read_zones
from sspp.formats.native.read import read_table
from sspp.formats.no_fly import zones_near
from sspp.formats.request import Request
from sspp.formats.source import Name, locate, read_source
from sspp.model import InputError, NoFlyZone, Scenario
from sspp.model.errors import suggestion

Zone = TypeVar("Zone", Area, NoFlyZone)


def with_zones(scenario: Scenario, own: Sequence[Area], request: Request, notes: Notes) -> Scenario:
    """Add the zones of the scenario's own file and of those asked for, and keep only those that are active."""
    choice = Choice(request.active)
    sector = replace(scenario.sector, no_fly=choice.among(scenario.sector.no_fly))
    zones = choice.among(scenario.no_fly) + zones_near(scenario, choice.among(own), notes)
    for name in request.no_fly:
        with Place(f"no-fly {brief(os.fspath(name), 200)}"):
            zones += _zones_in(name, scenario, choice, request.encoding, notes)
    choice.require_all_found()
    return replace(scenario, sector=sector, no_fly=tuple(dict.fromkeys(zones)))


def _zones_in(
    name: Name, scenario: Scenario, choice: "Choice", encoding: str | None, notes: Notes
) -> tuple[NoFlyZone, ...]:
    source = read_source(locate(name), notes, encoding, may_be_pipe=True)
    if source.kind == "native":
        if zones := read_zones(
            read_table(source.document).no_fly, Plane(scenario.sector.centre, scenario.sector.fixes)
        ):
            return choice.among(zones)
    else:
        contents = read_contents(source, notes, encoding)
        if areas := [area for area in contents.areas if area.role != "sector"]:
            for fix in contents.fixes if len(areas) == len(contents.areas) and source.kind == "geojson" else ():
                notes.tally("point", "skipped, as a point is not an area", fix.name or "")
            return zones_near(scenario, choice.among(areas), notes)
    raise InputError("it holds no no-fly zones")


class Choice:
    """Which zones are active: all of them, unless some are named."""

    def __init__(self, active: Sequence[str] | None) -> None:
        self._given = active
        self._offered: list[str] = []
        self._found: set[str] = {"none"}

    def among(self, zones: Iterable[Zone]) -> tuple[Zone, ...]:
        return tuple(zone for zone in zones if self._takes(zone.name, *getattr(zone, "aliases", ())))

    def _takes(self, *names: str) -> bool:
        if self._given is None:
            return True
        self._offered += names
        # A name may have a comma in it, so each is tried whole as well as in parts.
        found = {part for given in self._given for part in (given, *given.split(",")) if matches(names, part)}
        self._found |= found
        return bool(found)

    def require_all_found(self) -> None:
        for given in self._given or ():
            for part in [] if given in self._found else given.split(","):
                if part not in self._found and part.strip().lower() not in ("", "none"):
                    near = suggestion(part, self._offered) or f"; the zones are {listing(self._offered) or 'none'}"
                    raise InputError(f"there is no no-fly zone {brief(part.strip())!r} to make active{near}")
