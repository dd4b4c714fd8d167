"""Open a scenario from any file, with whatever the file lacks."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from sspp.formats.airspace import Airspace, with_fixes
from sspp.formats.joining import Traffic, files_of, names_in, shared_name
from sspp.formats.messages import Notes, Place, brief
from sspp.formats.native.read import read_scenario, read_table
from sspp.formats.request import Request
from sspp.formats.source import Name, Source, locate, read_source
from sspp.formats.wind.given import in_wind
from sspp.model import Flights, InputError, Point, Scenario, Sector, Wind

if TYPE_CHECKING:
    from sspp.formats.recordings.read import Part
    from sspp.formats.recordings.replay import Replay

Progress = Callable[[float], object]


class Opened(NamedTuple):
    scenario: Scenario
    replay: "Replay | None"
    """Its other moments and kinds of flights, if the file is a recording. `at` means nothing to any other."""


def load(
    source: Traffic,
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
    progress: Progress | None = None,
) -> Scenario:
    """Open a file or a bundled example, telling the format from the content.

    `sector` replaces the file's own, and `sector_name` picks one of several. `fixes` and `no_fly` are files that add
    them, and `active` names the zones to keep. `encoding` is for files that are not Unicode. Whatever was skipped or
    assumed is in the scenario's `notices`.

    A recording may also be a folder, a list of files, a DataFrame, or the `traffic` library's Traffic or Flight. Its
    `flights` are `predicted` from the moment `at`, as `flown`, or `direct`. `since`, `until` and `levels` keep a part
    of it. `progress` is called now and then with a share from 0 to 1, and may raise to cancel.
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
    scenario, replay = open_scenario(source, request, progress)
    if at is not None and (replay is None or scenario.flights != "predicted"):
        raise InputError(
            f"{_title(source)}: at picks the moment of a recording to predict from; to plan from a time, give at_s"
        )
    return scenario


def load_sector(source: Name, name: str | None = None) -> Sector:
    """The sector in a file, or a bundled one. `name` picks one of several."""
    return Airspace(Notes()).sector(source, name)


def _several(names: Name | Iterable[Name]) -> tuple[Name, ...]:
    return (names,) if isinstance(names, str | os.PathLike) else tuple(names)


def open_scenario(source: Traffic, request: Request, progress: Progress | None = None) -> Opened:
    source = list(source) if isinstance(source, Iterator) else source
    with Place(_title(source)):
        try:
            opened = _open(source, request, Notes(), progress or (lambda _: None))
        except MemoryError:
            raise InputError("there is not enough memory to read it") from None
    if request.wind is None:
        return opened
    return opened._replace(scenario=in_wind(opened.scenario, request.wind, request.encoding))


def _title(source: Traffic) -> str:
    if names := names_in(source):
        return (brief(os.fspath(names[0]), 300) or "''") + f" and {len(names) - 1:,} more" * (len(names) > 1)
    return f"the {type(source).__name__}"


def _open(given: Traffic, request: Request, notes: Notes, progress: Progress) -> Opened:
    names = names_in(given)
    files = files_of(names, notes)
    source = read_source(locate(names[0]), notes, request.encoding, may_be_pipe=True) if names and not files else None
    if not names:
        from sspp.formats.tables.frame import flights_in

        source = flights_in(given)
    airspace = Airspace(notes, request.encoding)
    sector = request.sector
    if not (sector is None or isinstance(sector, Sector)):
        sector = airspace.sector(sector, request.sector_name)
    fixes = [fix for file in request.fixes for fix in airspace.fixes(file)]
    if source is None or _is_recording(source, request):
        from sspp.formats.recordings.frames import frame_tables
        from sspp.formats.recordings.replay import open_recording

        parts: Sequence[Part] = [source] if source else files or frame_tables(given)
        name = source.name if source else shared_name(files)
        return Opened(*open_recording(parts, name, sector, fixes, request, notes, progress))
    if source.kind == "native":
        scenario = _open_native(source, airspace, sector, fixes, request, notes)
    else:
        from sspp.formats.foreign import open_foreign

        scenario = open_foreign(source, sector, fixes, request, notes)
    return Opened(_with_flights(scenario, request), None)


def _is_recording(source: Source, request: Request) -> bool:
    """A table of timed positions is taken for planned routes, unless it is asked what only a recording can answer."""
    if source.kind != "table":
        return source.kind in ("recording", "parquet")
    from sspp.formats.tables.sheet import Sheet

    sheet = Sheet(source.text)
    return sheet.is_recording or (bool(request.for_recordings) and sheet.has("time", "lat", "lon", "level"))


def _with_flights(scenario: Scenario, request: Request) -> Scenario:
    """Flights that were saved as flown can still be flown direct. All else needs the reports."""
    if (scenario.flights, request.for_recordings, request.flights) == ("flown", ["flights"], "direct"):
        from sspp.formats.recordings.direct import flown_direct

        traffic = flown_direct(scenario.aircraft, notes := Notes())
        return replace(scenario, aircraft=traffic, flights="direct", notices=notes.notices() + scenario.notices)
    if asked := [name for name in request.for_recordings if (name, request.flights) != ("flights", scenario.flights)]:
        raise InputError(f"--{asked[0]} is for a recording's reports, and this file has none")
    return scenario


def _open_native(
    source: Source, airspace: Airspace, sector: Sector | None, fixes: list[Point], request: Request, notes: Notes
) -> Scenario:
    table = read_table(source.document)
    sector = sector or airspace.named_by(table.sector, request.sector_name, (source.path,))
    scenario = read_scenario(table, with_fixes(sector, fixes), source.name)
    if request.no_fly or request.active is not None:
        from sspp.formats.zones import with_zones

        scenario = with_zones(scenario, [], request, notes)
    if notices := notes.notices():
        scenario = replace(scenario, notices=tuple(dict.fromkeys(scenario.notices + notices)))
    return scenario
