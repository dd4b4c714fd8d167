"""Short ways to write a scenario. Places are (x, y) in nmi, and 450 kt is a mile every 8 s."""

import math

from sspp import Aircraft, NoFlyZone, Point, Rules, Scenario, Sector
from tests.reference.flights import plane


def points(places, centre=None):
    if centre is None:
        return tuple(Point(x, y) for x, y in places)
    return tuple(Point(x, y, *plane(centre)(x * 1852, y * 1852, inverse=True)[::-1]) for x, y in places)


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def sector(outline=None, centre=None, holes=(), islands=(), **more):
    """By default 100 by 50 nmi about the origin, so cell centres are at odd multiples of 2.5."""
    holes, islands = (tuple(points(ring, centre) for ring in rings) for rings in (holes, islands))
    boundary = points(outline or box(-50, -25, 50, 25), centre)
    return Sector("Test", boundary, centre=centre, holes=holes, islands=islands, **more)


def zone(outline, name="ZONE", centre=None, holes=(), **levels):
    return NoFlyZone(name, points(outline, centre), holes=tuple(points(ring, centre) for ring in holes), **levels)


def flight(callsign, *places, level=350, speed_kt=450, centre=None, **more):
    return Aircraft(callsign, points(places, centre), level, speed_kt, **more)


def scenario(*aircraft, within=None, zones=(), **rules):
    return Scenario(within or sector(), aircraft, Rules(**rules), tuple(zones))


def east(callsign="EAST", y=0, **more):
    return flight(callsign, (-50, y), (50, y), **more)


def west(callsign="WEST", y=0, **more):
    return flight(callsign, (50, y), (-50, y), **more)


def polar(bearing_deg, range_nmi, origin=(0, 0)):
    bearing = math.radians(bearing_deg)
    return origin[0] + range_nmi * math.sin(bearing), origin[1] + range_nmi * math.cos(bearing)


def places_of(route):
    return [(point.x, point.y) for point in route]
