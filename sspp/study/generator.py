"""Seeded random scenarios by the five rules of the paper's section 6.1."""

import math
from collections.abc import Iterator
from functools import lru_cache
from random import Random
from typing import NamedTuple

import shapely

from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.geometry.grid import shape_of
from sspp.geometry.projection import Centre, course, travel
from sspp.model import Aircraft, InputError, NoFlyZone, Notice, Point, Scenario, Sector
from sspp.model.errors import require_range
from sspp.model.limits import MAX_LEVEL
from sspp.model.placing import METRES_PER_NMI, wgs84
from sspp.study.crossings import Crossings, rounded
from sspp.study.sweep import MAX_AIRCRAFT, MAX_SEED

START_GAP_NMI = 7.5
QUIET_S, QUIET_NMI = 120.0, 5.0
MACH_RANGE = (0.71, 0.83)
OBSTACLE_NMI = (30.0, 20.0)
"""East to west, and north to south. The paper gives no size."""

_ENTRY_POINTS = 38
"""As many as the paper's sector has."""
_ATTEMPTS = 200
_EXITS_TRIED = 60
_MARGIN_NMI = 0.01
"""Two minutes of a geodesic are taken as a chord, which is this near to it."""

Vector = tuple[float, float, float]


class _Flight(NamedTuple):
    aircraft: Aircraft
    first: Vector
    later: Vector
    """Where it is QUIET_S after its start."""


def generate(
    sector: Sector, aircraft: int, *, seed: int = 0, number: int = 0, obstacle: bool = False, level: float = 350.0
) -> Scenario:
    """The scenario of this `number` in the series that `seed` and the count of aircraft name.

    Each is drawn from scratch, and all its aircraft start at 0 s on one level.
    The obstacle leaves the traffic as it is without one, unless it covers an entry point.
    """
    require_range("the number of aircraft", aircraft, 1, MAX_AIRCRAFT, whole=True)
    require_range("seed", seed, 0, MAX_SEED, whole=True)
    require_range("level", level, 0, MAX_LEVEL)
    crossings = _crossings(sector, max(_ENTRY_POINTS, 2 * aircraft))
    added = (central_obstacle(sector),) if obstacle else ()
    points = _outside(crossings, tuple(zone for zone in sector.no_fly + added if zone.covers(level)))
    random = Random(f"{seed}/{aircraft}/{number}")
    most = 0
    for _ in range(_ATTEMPTS):
        flights: list[Aircraft] = []
        for flight in _draw(random, sector.centre, crossings, points, level):
            flights.append(flight)
            if len(flights) == aircraft:
                name = f"seed{seed}-n{aircraft:02}-{number:04}" + "-obstacle" * obstacle
                notices = () if crossings.are_fixes else (_spread_notice(crossings),)
                return Scenario(sector, tuple(flights), no_fly=added, name=name, notices=notices)
        most = max(most, len(flights))
        if 2 * most < aircraft:
            break  # no other draw will come near
    raise InputError(
        f"the paper's rules cannot be met for {aircraft} aircraft in sector {sector.name}: at most {most} fitted on "
        f"its {len(points)} entry points, starting {START_GAP_NMI:g} nmi apart to cross over 30 nmi to another edge"
    )


@lru_cache(maxsize=8)
def central_obstacle(sector: Sector) -> NoFlyZone:
    """A box at the sector's centroid, shrunk if need be to a third of the sector's width and height."""
    area = shape_of(sector)
    middle = shapely.centroid(area)
    if not shapely.contains(area, middle):
        middle = shapely.point_on_surface(area)
    west, south, east, north = shapely.bounds(area).tolist()
    scale = min(1.0, (east - west) / 3 / OBSTACLE_NMI[0], (north - south) / 3 / OBSTACLE_NMI[1])
    dx, dy = (scale * side_nmi / 2 for side_nmi in OBSTACLE_NMI)
    corners = ((-dx, -dy), (dx, -dy), (dx, dy), (-dx, dy))
    return NoFlyZone("OBSTACLE", tuple(rounded(sector.centre, middle.x + x, middle.y + y) for x, y in corners))


_crossings = lru_cache(maxsize=8)(Crossings)


@lru_cache(maxsize=8)
def _outside(crossings: Crossings, zones: tuple[NoFlyZone, ...]) -> tuple[Point, ...]:
    closed = shapely.union_all([shape_of(zone) for zone in zones])
    return tuple(point for point in crossings.points if not closed.intersects(shapely.Point(point.x, point.y)))


def _spread_notice(crossings: Crossings) -> Notice:
    return Notice(f"the sector has no fixes by its boundary, so {len(crossings.points)} points are spread along it")


def _draw(
    random: Random, centre: Centre, crossings: Crossings, points: tuple[Point, ...], level: float
) -> Iterator[Aircraft]:
    """Aircraft that keep the rules among themselves, each of the usable pairs as likely as any other."""
    flights: list[_Flight] = []
    starts = list(points)
    misses = 0
    while starts and misses < _EXITS_TRIED * len(starts):
        start, end = random.choice(starts), random.choice(points)
        misses += 1
        if not crossings.allows(start, end):
            continue
        mach = round(random.uniform(*MACH_RANGE), 3)
        callsign = f"AC{len(flights) + 1:02}"
        flight = _fly(centre, Aircraft(callsign, (start, end), level, mach * speed_of_sound_kt(level), mach=mach))
        if all(_closest_nmi(flight, other) >= QUIET_NMI + _MARGIN_NMI for other in flights):  # rule 2
            flights.append(flight)
            starts = [point for point in starts if math.dist(_in_space(point), flight.first) >= START_GAP_NMI]  # rule 1
            misses = 0
            yield flight.aircraft


def _fly(centre: Centre, aircraft: Aircraft) -> _Flight:
    start, end = aircraft.route
    later = travel(centre, start, course(start, end)[0], aircraft.speed_kt * QUIET_S / 3600)
    return _Flight(aircraft, _in_space(start), _in_space(later))


def _closest_nmi(one: _Flight, other: _Flight) -> float:
    gap = [a - b for a, b in zip(one.first, other.first, strict=True)]
    change = [a - b - was for a, b, was in zip(one.later, other.later, gap, strict=True)]
    closing = -sum(a * b for a, b in zip(gap, change, strict=True))
    share = min(closing / sum(a * a for a in change), 1.0) if closing > 0 else 0.0
    return math.hypot(*(a + share * b for a, b in zip(gap, change, strict=True)))


@lru_cache(maxsize=4096)
def _in_space(point: Point) -> Vector:
    """Earth-centred nmi, in which short distances are true however far the point is from the plane's centre."""
    if point.lat is None or point.lon is None:
        return point.x, point.y, 0.0
    lat, lon, earth = math.radians(point.lat), math.radians(point.lon), wgs84()
    normal_nmi = earth.a / METRES_PER_NMI / math.sqrt(1 - earth.es * math.sin(lat) ** 2)
    ring_nmi = normal_nmi * math.cos(lat)
    return ring_nmi * math.cos(lon), ring_nmi * math.sin(lon), normal_nmi * (1 - earth.es) * math.sin(lat)
