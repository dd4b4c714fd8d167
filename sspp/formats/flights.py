"""Lay foreign traffic on a sector, and draw a sector where there is none."""

import math
from collections.abc import Sequence
from itertools import repeat

import shapely
from msgspec.structs import replace

from sspp.formats import outlines
from sspp.formats.contents import Fixes, Flight, laid
from sspp.formats.export import knots
from sspp.formats.messages import Notes, Place
from sspp.formats.timed import Mark, is_turn, timed_aircraft
from sspp.geometry.grid import shape_of
from sspp.geometry.projection import Centre, Place as Position, course, from_xy, sector_radius_nmi, travel
from sspp.geometry.trajectory import current, filed, timed
from sspp.geometry.wind import Flow
from sspp.model import Air, Aircraft, InputError, Point, Sector, Trajectory, Wind
from sspp.model.limits import MAX_SPEED_KT, MIN_SPEED_KT

MARGIN_NMI = 20.0
_PIECE_NMI = 25.0
"""A geodesic this long is straight on the plane."""
_EDGE_NMI = 0.05
_PART_NMI, _SAMPLED = 1_000.0, 200
DRAWN = "Drawn"
_NEAR_EDGE_NMI = 5.0


def sector_around(points: Sequence[Point], what: str, notes: Notes) -> Sector:
    """A rectangle with room to turn on every side."""
    corners = [(point.lat, point.lon) for point in points if point.lat is not None and point.lon is not None]
    centre = outlines.centre_of(corners) if corners else None
    flat = [laid(centre, point) for point in points]
    west, east = math.floor(min(p.x for p in flat)) - MARGIN_NMI, math.ceil(max(p.x for p in flat)) + MARGIN_NMI
    south, north = math.floor(min(p.y for p in flat)) - MARGIN_NMI, math.ceil(max(p.y for p in flat)) + MARGIN_NMI
    boundary = tuple(from_xy(centre, x, y) for x, y in ((west, south), (east, south), (east, north), (west, north)))
    try:
        outlines.require_extent([boundary])
    except InputError as error:
        raise InputError(f"a sector drawn around the {what} would be too large: {error}; give --sector") from None
    notes.say(f"there is no sector, so one was drawn around the {what}; give --sector to use your own")
    return Sector(DRAWN, boundary, centre=centre)


def busiest_part(points: Sequence[Point]) -> list[Point]:
    """The most that one sector can hold, judged by a sample."""
    sample = points[:: len(points) // _SAMPLED + 1]
    middle = max(sample, key=lambda middle: sum(course(middle, point)[1] <= _PART_NMI for point in sample))
    return [point for point in points if course(middle, point)[1] <= _PART_NMI]


def crossing(sector: Sector, start: Position, heading_deg: float) -> tuple[float, float] | None:
    """How far along this track it first enters the sector and last leaves it, in nmi. None if it does not."""
    away_nmi, radius_nmi = math.hypot(start.x, start.y), sector_radius_nmi(sector)
    nearest_nmi, farthest_nmi = max(away_nmi - radius_nmi - 1, 0), away_nmi + radius_nmi + 1
    pieces = math.ceil((farthest_nmi - nearest_nmi) / _PIECE_NMI) if sector.is_geographic else 1
    along = (nearest_nmi + (farthest_nmi - nearest_nmi) * piece / pieces for piece in range(pieces + 1))
    track = [travel(sector.centre, start, heading_deg, distance_nmi) for distance_nmi in along]
    # Far beyond the sector, a straight line on the plane is nothing like the track.
    near = [(point.x, point.y) for point in track if pieces == 1 or math.hypot(point.x, point.y) < radius_nmi + 100]
    inside = shapely.intersection(shapely.LineString(near), shape_of(sector)) if len(near) > 1 else None
    if inside is None or inside.length < _EDGE_NMI:
        return None
    distances = [course(start, from_xy(sector.centre, x, y))[1] for x, y in shapely.get_coordinates(inside)]
    return min(distances), max(distances)


def place_flights(
    flights: Sequence[Flight], sector: Sector, notes: Notes, wind: tuple[Wind, ...] = ()
) -> tuple[Aircraft, ...]:
    traffic: dict[str, tuple[str, Aircraft | None]] = {}
    for flight in flights:
        with Place(flight.where):
            callsign = flight.aircraft.callsign
            if callsign in traffic:
                raise InputError(f"the callsign {callsign} is already used, at {traffic[callsign][0]}")
            aircraft = _laid_aircraft(sector.centre, flight.aircraft)
            if sector.name != DRAWN:
                outlines.require_unswapped(sector, aircraft.route[: -1 if flight.flies_on else None])
            _require_whole(sector, aircraft, flight.unknown_ends)
            placed = _to_boundary(sector, aircraft) if flight.flies_on else aircraft
            if placed and flight.holds_airspeed and not placed.files_airspeed:
                placed = _with_airspeed(Air(sector.centre, wind), placed)
            traffic[callsign] = flight.where, placed
            if placed is None:
                notes.leave_out("with no route, on a track that misses the sector", callsign, flight.where)
    return tuple(aircraft for _, aircraft in traffic.values() if aircraft)


def _with_airspeed(air: Air, aircraft: Aircraft) -> Aircraft:
    """File only its turns, and the one airspeed that keeps its time of arrival, against which delay is measured."""
    flown, flow = current(Air(air.centre), aircraft), Flow.of(air, aircraft.level)
    wanted_kt = airspeed_kt = aircraft.speed_kt
    slowest_kt = max(math.hypot(flow.east, flow.north) + 1, MIN_SPEED_KT)
    for _ in range(12 if air.wind else 0):
        airspeed_kt = min(max(airspeed_kt, slowest_kt), MAX_SPEED_KT)
        span_s = timed(aircraft.route, 0, repeat(airspeed_kt), flow)[-1].t
        airspeed_kt += wanted_kt * (1 - (flown.end_s - flown.start_s) / span_s)
    airspeed_kt = min(max(airspeed_kt, slowest_kt), MAX_SPEED_KT)
    route = aircraft.route
    turns = (b for a, b, c in zip(route, route[1:], route[2:], strict=False) if b.name or is_turn(a, b, c))
    refiled = replace(aircraft, route=(route[0], *turns, route[-1]), airspeed_kt=airspeed_kt)
    if not air.wind:
        return refiled
    return replace(refiled, cleared=None if _is_timed_alike(filed(air, refiled), flown) else flown)


def _is_timed_alike(a: Trajectory, b: Trajectory) -> bool:
    ours, theirs = ([*(p.t for p in one.route), *(n for p in one.levels for n in (p.t, p.level))] for one in (a, b))
    return len(a.route) == len(b.route) and len(ours) == len(theirs) and math.dist(ours, theirs) < 1e-3


def _require_whole(sector: Sector, aircraft: Aircraft, unknown_ends: tuple[str, str]) -> None:
    """A route may lose what lies beyond the sector, and nothing that is in it."""
    for end, name in zip((aircraft.route[0], aircraft.route[-1]), unknown_ends, strict=True):
        if name and shape_of(sector).contains(shapely.Point(end.x, end.y).buffer(_NEAR_EDGE_NMI)):
            Fixes(sector.fixes).require(name)


def _laid_aircraft(centre: Centre, aircraft: Aircraft) -> Aircraft:
    cleared = aircraft.cleared
    if cleared:
        points = [laid(centre, Point(point.x, point.y, point.lat, point.lon)) for point in cleared.route]
        route = tuple(replace(timed, x=point.x, y=point.y) for timed, point in zip(cleared.route, points, strict=True))
        cleared = Trajectory(route, cleared.levels)
    return replace(aircraft, route=tuple(laid(centre, point) for point in aircraft.route), cleared=cleared)


def _to_boundary(sector: Sector, aircraft: Aircraft) -> Aircraft | None:
    """End it where it last leaves the sector: on its last leg, drawn out as far as need be, or on an earlier one."""
    trajectory = current(Air(sector.centre), aircraft)
    for index in reversed(range(len(trajectory.route) - 1)):
        a, b = trajectory.route[index : index + 2]
        heading_deg, length_nmi = course(a, b)
        inside = crossing(sector, a, heading_deg)
        is_last = index == len(trajectory.route) - 2
        if inside and (is_last or inside[0] < length_nmi):
            length_nmi = inside[1] if is_last else min(inside[1], length_nmi)
            end = travel(sector.centre, a, heading_deg, length_nmi)
            if aircraft.cleared is None:
                return replace(aircraft, route=(*aircraft.route[: index + 1], end))
            last = replace(a, t=a.t + length_nmi / a.speed_kt * 3600, x=end.x, y=end.y, lat=end.lat, lon=end.lon)
            return _refiled(
                sector.centre, aircraft, Trajectory((*trajectory.route[: index + 1], last), trajectory.levels)
            )
    return None


def _refiled(centre: Centre, aircraft: Aircraft, trajectory: Trajectory) -> Aircraft:
    marks = [Mark(p.t, Point(p.x, p.y, p.lat, p.lon), trajectory.level_at(p.t)) for p in knots(centre, trajectory)]
    return timed_aircraft(aircraft.callsign, marks, aircraft.heading_deg, aircraft.locked)
