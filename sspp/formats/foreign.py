"""Make a scenario of a file that is not one: find or draw its sector, and lay its traffic and zones on it."""

from msgspec.structs import replace

from sspp.formats.airspace import read_contents, with_fixes
from sspp.formats.areas import pick, require_whole, sector_of
from sspp.formats.contents import Area, Contents, on_earth
from sspp.formats.flights import busiest_part, place_flights, sector_around
from sspp.formats.messages import Notes, brief, counted, listing
from sspp.formats.request import Request
from sspp.formats.source import Source
from sspp.formats.zones import Choice, with_zones
from sspp.model import InputError, Point, Scenario, Sector


def open_foreign(source: Source, sector: Sector | None, fixes: list[Point], request: Request, notes: Notes) -> Scenario:
    known = [*(sector.fixes if sector else ()), *fixes]
    is_planar = sector is not None and not sector.is_geographic
    contents = read_contents(source, notes, request.encoding, known, is_planar=is_planar)
    if contents.unread and not contents.flights:
        raise InputError(contents.unread)
    spare = contents.areas
    if sector is None:
        chosen = _sector_areas(contents, request, notes)
        try:
            sector = sector_of(chosen, notes) if chosen else _drawn(contents, request, notes)
        except InputError as error:
            if not (chosen and contents.flights) or request.sector_name or source.kind != "bluesky":
                raise
            notes.say(f"the shape cannot be the sector: {error}")
            sector = _drawn(contents, request, notes)
        spare = [area for area in spare if all(area is not one for one in chosen)]
    # Shapes of no stated purpose are zones if some are made active, or if they are all that the file adds.
    are_zones = request.active is not None or (request.sector is not None and not contents.flights)
    zones = [area for area in spare if area.role == "no_fly" or (area.role is None and are_zones)]
    if contents.flights and not are_zones and (unused := [area.name for area in spare if area.role is None]):
        notes.say(f"{counted(len(unused), 'shape')} not used: {listing(unused)}; see --sector-name and --active")
    sector = with_fixes(sector, contents.fixes + fixes)
    traffic = place_flights(contents.flights, sector, notes, contents.wind)
    scenario = Scenario(sector, traffic, contents.rules, (), source.name, (), contents.recorded_at_s, contents.wind)
    scenario = with_zones(scenario, zones, request, notes)
    return replace(scenario, notices=notes.notices())


def _sector_areas(contents: Contents, request: Request, notes: Notes) -> list[Area]:
    """Those of the file's areas that make its sector, if any do."""
    if request.sector_name or any(area.role == "sector" for area in contents.areas):
        return pick(contents.areas, request.sector_name, notes)
    unclear = {area.name for area in contents.areas if area.role is None and area.polygons}
    are_zones = request.active is not None and bool(contents.flights or not request.no_fly)
    if not unclear or are_zones or (contents.flights and len(unclear) > 1):
        return []
    if contents.flights:
        notes.say(f"its one shape, {brief(min(unclear))}, was taken as the sector; --active makes it a no-fly zone")
    return pick(contents.areas, None, notes)


def _drawn(contents: Contents, request: Request, notes: Notes) -> Sector:
    if points := [point for flight in contents.flights for point in flight.aircraft.route]:
        try:
            return sector_around(points, "traffic", notes)
        except InputError:
            if not contents.flights[0].holds_airspeed:  # only a simulator's traffic is spread so wide on purpose
                raise
            return sector_around(busiest_part(points), "busiest part of the traffic", notes)
    areas = Choice(request.active).among(contents.areas) or contents.areas
    if points := [
        on_earth(*corner) for area in areas for polygon in area.polygons for ring in polygon for corner in ring
    ]:
        return sector_around(points, "areas", notes)
    if contents.fixes and not any(notice.aircraft_left_out for notice in notes.notices()):
        return sector_around(contents.fixes, "fixes", notes)
    for area in contents.areas:
        require_whole(area)
    causes = "".join(f"; {notice.text}" for notice in notes.notices()[:1])
    raise InputError(f"it holds no area and no aircraft that can be placed{causes}")
