"""Open a scenario from any file, with whatever the file lacks."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from sspp.formats.airspace import Airspace, with_fixes
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.native.read import read_scenario, read_table
from sspp.formats.request import Request
from sspp.formats.source import Name, locate, read_source
from sspp.formats.wind.given import in_wind
from sspp.model import Flights, InputError, Scenario, Sector, Wind

if TYPE_CHECKING:
    from sspp.formats.recordings.replay import Replay


class Opened(NamedTuple):
    scenario: Scenario
    replay: "Replay | None"
    """Other moments, if the file is a recording. `at` means nothing to any other."""


def load(
    source: Name,
    *,
    sector: Name | Sector | None = None,
    sector_name: str | None = None,
    fixes: Name | Iterable[Name] = (),
    no_fly: Name | Iterable[Name] = (),
    active: str | Iterable[str] | None = None,
    at: str | float | None = None,
    encoding: str | None = None,
    flights: Flights | None = None,
    since: str | float | None = None,
    until: str | float | None = None,
    levels: str | tuple[float, float] | None = None,
    wind: Name | Wind | Iterable[Wind] | None = None,
) -> Scenario:
    """Open a file or a bundled example, telling the format from the content.

    `sector` replaces the file's own, and `sector_name` picks one of several. `fixes` and `no_fly` are files that add
    them, and `active` names the zones to keep. `at` picks the moment of a recording. `encoding` is for files that are
    not Unicode. Whatever was skipped or assumed is in the scenario's `notices`.
    """
    request = Request(
        sector=sector,
        sector_name=sector_name,
        fixes=_several(fixes),
        no_fly=_several(no_fly),
        active=None if active is None else tuple(map(str, _several(active))),
        at=at,
        encoding=encoding,
        flights=flights,
        since=since,
        until=until,
        levels=levels,
        wind=wind if wind is None or isinstance(wind, str | os.PathLike | Wind) else tuple(wind),
    )
    scenario, replay = open_scenario(source, request)
    if at is not None and replay is None:
        raise InputError(f"{os.fspath(source)}: at picks the moment of a recording; to plan from a time, give at_s")
    return scenario


def load_sector(source: Name, name: str | None = None) -> Sector:
    """The sector in a file, or a bundled one. `name` picks one of several."""
    return Airspace(Notes()).sector(source, name)


def _several(names: Name | Iterable[Name]) -> tuple[Name, ...]:
    return (names,) if isinstance(names, str | os.PathLike) else tuple(names)


def open_scenario(name: Name, request: Request) -> Opened:
    with Place(brief(os.fspath(name), 300) or "''"):
        try:
            opened = _open(locate(name), request, Notes())
        except MemoryError:
            raise InputError("there is not enough memory to read it") from None
    if request.wind is None:
        return opened
    return opened._replace(scenario=in_wind(opened.scenario, request.wind, request.encoding))


def _open(path: Path, request: Request, notes: Notes) -> Opened:
    source = read_source(path, notes, request.encoding, may_be_pipe=True)
    airspace = Airspace(notes, request.encoding)
    sector = request.sector
    if not (sector is None or isinstance(sector, Sector)):
        sector = airspace.sector(sector, request.sector_name)
    fixes = [fix for file in request.fixes for fix in airspace.fixes(file)]
    if source.kind != "native":
        from sspp.formats.foreign import open_foreign

        return Opened(*open_foreign(source, sector, fixes, request, notes))
    table = read_table(source.document)
    sector = sector or airspace.named_by(table.sector, request.sector_name, (path,))
    scenario = read_scenario(table, with_fixes(sector, fixes), source.name)
    if request.no_fly or request.active is not None:
        from sspp.formats.zones import with_zones

        scenario = with_zones(scenario, [], request, notes)
    if notices := notes.notices():
        scenario = replace(scenario, notices=tuple(dict.fromkeys(scenario.notices + notices)))
    return Opened(scenario, None)
