"""Make a scenario of the present moment, by flying each aircraft on as its autopilot will."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from msgspec.structs import replace

from sspp.bluesky.sky import Shape, Sky, Track
from sspp.formats.areas import sector_of
from sspp.formats.bluesky.arguments import Arguments
from sspp.formats.bluesky.autopilot import GROUND_LEVEL, Waypoint, true_kt
from sspp.formats.bluesky.navdata import Places
from sspp.formats.bluesky.pilot import Pilot
from sspp.formats.bluesky.script import Command, split_words
from sspp.formats.bluesky.shapes import Shapes
from sspp.formats.bluesky.steering import STEERING
from sspp.formats.bluesky.winds import WindField, ground_speed_kt
from sspp.formats.contents import Area, Fixes, Flight, on_earth
from sspp.formats.flights import DRAWN, busiest_part, place_flights, sector_around
from sspp.formats.messages import Notes
from sspp.formats.no_fly import zones_near
from sspp.geometry.projection import course
from sspp.geometry.trajectory import current
from sspp.model import Air, Aircraft, InputError, Rules, Scenario, Sector, Wind

HORIZON_S = 1500.0
_LAST_LEG_S = 600.0
"""A waypoint this soon after the horizon is still flown to."""
Later = Sequence[tuple[float, str]]
"""Commands that an aircraft is yet to be given, each with its time."""


def scenario_of(
    sky: Sky, sector: Sector | None, rules: Rules, detours: Mapping[str, Collection[str]], later: Mapping[str, Later]
) -> Scenario:
    """0 s is now. `detours` names the waypoints that we added: they are cleared, and the others filed."""
    notes, flights = Notes(), []
    for track in sky.tracks:
        try:
            flights += _flights(track, sky, later.get(track.callsign, ()))
        except InputError as error:
            notes.leave_out(f"as {error}", track.callsign)
    areas = _areas(sky.shapes)
    sector = sector or _own_sector(sky.shapes) or _drawn(flights)
    air, rules = (
        Air(sector.centre, sky.wind),
        replace(rules, separation_nmi=sky.separation_nmi, vertical_ft=sky.vertical_ft),
    )
    # Traffic far from the sector is no sign of a slip here, as it is in a file.
    placed = place_flights(flights, replace(sector, name=DRAWN), notes, sky.wind)
    traffic = tuple(_with_detour_cleared(air, one, detours.get(one.callsign, ())) for one in placed)
    scenario = Scenario(sector, traffic, rules, wind=sky.wind)
    zones = zones_near(scenario, [area for area in areas if area.role == "no_fly"], notes)
    return replace(scenario, no_fly=zones, notices=notes.notices())


def _flights(track: Track, sky: Sky, later: Later) -> list[Flight]:
    """None for an aircraft that stays on the ground or stands still."""
    pilot = _pilot(track, sky)
    for t, command in later:
        pilot.fly_until(t - sky.t)
        _obey(pilot, split_words(command))
    pilot.fly_until(HORIZON_S)
    if (waypoint := pilot.waypoint) and pilot.ground_kt:
        to_go_s = course(pilot.point, waypoint.point)[1] / pilot.ground_kt * 3600
        pilot.fly_until(pilot.t + to_go_s * (to_go_s < _LAST_LEG_S))
    for stretch in pilot.stretches[:1]:
        airborne = [k for k, mark in enumerate(stretch.marks) if mark.level > GROUND_LEVEL]
        if airborne and stretch.marks[0].t == 0:
            stretch.marks, stretch.route_end = stretch.marks[: airborne[-1] + 2], None
            stretch.track_deg = track.track_deg
            return [stretch.flight(track.callsign, track.callsign, not track.resolves, sky.wind)]
    return []


def _pilot(track: Track, sky: Sky) -> Pilot:
    point, wind = on_earth(track.lat, track.lon), wind_of(track, sky)
    track_deg = track.track_deg if track.lnav or track.selected_track_deg is None else track.selected_track_deg
    route = [
        Waypoint(
            fix.name,
            on_earth(fix.lat, fix.lon, fix.name),
            fix.level,
            fix.speed,
            commands=[split_words(command) for command in fix.commands],
            is_flown_over=fix.is_flown_over,
        )
        for fix in track.route
    ]
    pilot = Pilot(
        callsign=track.callsign,
        where=track.callsign,
        t=0.0,
        envelope=track.envelope,
        wind=WindField(((point, wind),) if wind else ()),
        obey=_obey,
        point=point,
        track_deg=track_deg,
        level=track.level,
        ground_kt=ground_speed_kt(
            track_deg, true_kt(track.speed, track.level), Air(None, wind).velocity_kt(track.level)
        ),
        speed=track.speed,
        selected_level=track.level if track.selected_level is None else track.selected_level,
        selected_fpm=track.selected_fpm,
        route=route,
        active=track.active,
        lnav=track.lnav and bool(route),
        vnav=track.vnav and track.lnav and bool(route),
        vnav_speed=track.vnav_speed,
        has_moved=True,
    )
    pilot.take_up_profile(track.rate_fpm)
    return pilot


def wind_of(track: Track, sky: Sky) -> tuple[Wind, ...]:
    """The sky's profile, shifted to the wind that the aircraft is in."""
    if track.wind is None:
        return sky.wind
    (east, north), (sky_east, sky_north) = track.wind.velocity_kt, Air(None, sky.wind).velocity_kt(track.level)
    if math.hypot(east - sky_east, north - sky_north) < 0.5:
        return sky.wind
    return tuple(
        Wind.of(one.velocity_kt[0] + east - sky_east, one.velocity_kt[1] + north - sky_north, one.level)
        for one in sky.wind or [Wind(0, 0)]
    )


def _arguments(words: list[str]) -> Arguments:
    return Arguments(words, Places(Fixes(), Notes()), lambda _: None)


def _obey(pilot: Pilot, words: list[str]) -> None:
    """Only what the aircraft is told itself."""
    first = [word.upper() for word in words[:2]]
    if pilot.callsign in first and (name := first[first[0] == pilot.callsign :][:1]) and name[0] in STEERING:
        with suppress(InputError):
            STEERING[name[0]](pilot, _arguments(words[2:]))


def _with_detour_cleared(air: Air, aircraft: Aircraft, ours: Collection[str]) -> Aircraft:
    start, *between, end = aircraft.route
    filed = [point for point in between if point.name not in ours]
    if len(filed) == len(between):
        return aircraft
    return replace(aircraft, route=(start, *filed, end), cleared=current(air, aircraft))


@lru_cache(maxsize=1)
def _areas(shapes: tuple[Shape, ...]) -> list[Area]:
    defined = Shapes()
    for shape in shapes:
        numbers, limits = list(map(repr, shape.numbers)), [repr(shape.max_level * 100), repr(shape.min_level * 100)]
        kind, words = ("POLYALT", limits + numbers) if shape.kind == "POLY" else (shape.kind, numbers + limits)
        defined.define(kind, shape.name, _arguments(words), Command(0.0, [], "", ()))
    return defined.areas()


@lru_cache(maxsize=1)
def _own_sector(shapes: tuple[Shape, ...]) -> Sector | None:
    """None too if its shapes make no sector: the traffic must still be kept apart."""
    with suppress(InputError):
        if areas := [area for area in _areas(shapes) if area.role == "sector"]:
            return sector_of(areas, Notes())
    return None


def _drawn(flights: Sequence[Flight]) -> Sector:
    points = [point for flight in flights for point in flight.aircraft.route] or [on_earth(0, 0)]
    try:
        return sector_around(points, "traffic", Notes())
    except InputError:
        return sector_around(busiest_part(points), "traffic", Notes())
