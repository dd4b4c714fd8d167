"""Where an aircraft is, how close two come, and when one is in a zone."""

import math
from bisect import bisect_right
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

ROUNDING = 1e-7
EARTH = pyproj.Geod(ellps="WGS84")
_TO_SPACE = pyproj.Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True)
_EARTH_STEP_S = 20


class Flight(NamedTuple):
    """`places` are (x, y), or (lon, lat) if there is a `centre`. `levels` are (t, level)."""

    times: list
    places: list
    levels: list
    centre: tuple | None = None

    def level(self, t):
        k = bisect_right(self.levels, (t, math.inf))
        if k in (0, len(self.levels)):
            return self.levels[max(k - 1, 0)][1]
        (t0, z0), (t1, z1) = self.levels[k - 1 : k + 1]
        return z0 + (z1 - z0) * (t - t0) / (t1 - t0)

    def place(self, t):
        k = min(max(bisect_right(self.times, t), 1), len(self.times) - 1)
        (t0, t1), (a, b) = self.times[k - 1 : k + 1], self.places[k - 1 : k + 1]
        share = (t - t0) / (t1 - t0) if t1 > t0 else 0
        if self.centre is None:
            return a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share
        azimuth, _, metres = EARTH.inv(*a, *b)
        return EARTH.fwd(*a, azimuth, metres * share)[:2]

    def in_space(self, t):
        return self.place(t) if self.centre is None else [m / 1852 for m in _TO_SPACE.transform(*self.place(t), 0)]

    def on_plane(self, t):
        return self.place(t) if self.centre is None else [m / 1852 for m in plane(self.centre)(*self.place(t))]

    def knots(self, first, last):
        """Times between which it flies straight, or nearly, and climbs steadily."""
        knots = [*self.times, *(t for t, _ in self.levels)]
        if self.centre is not None:
            knots += np.arange(first, last, _EARTH_STEP_S).tolist()
        return {first, last, *(t for t in knots if first < t < last)}

    def path(self, first, last):
        return shapely.LineString([self.on_plane(t) for t in sorted(self.knots(first, last))])


@cache
def plane(centre):
    return pyproj.Proj(proj="aeqd", lat_0=centre[0], lon_0=centre[1], ellps="WGS84")


def place_of(point):
    return (point.x, point.y) if point.lat is None else (point.lon, point.lat)


def measure(a, b, centre=None):
    """(the heading on leaving `a`, the heading on reaching `b`, nmi)."""
    if centre is None:
        heading = math.degrees(math.atan2(b[0] - a[0], b[1] - a[1]))
        return heading, heading, math.dist(a, b)
    out, back, metres = EARTH.inv(*a, *b)
    return out, back + 180, metres / 1852


def turn(from_deg, to_deg):
    return abs((to_deg - from_deg + 180) % 360 - 180)


def ground_speed_kt(airspeed_kt, track_deg, wind_kt):
    east, north = math.sin(math.radians(track_deg)), math.cos(math.radians(track_deg))
    behind, across = wind_kt[0] * east + wind_kt[1] * north, wind_kt[0] * north - wind_kt[1] * east
    return behind + math.sqrt(airspeed_kt**2 - across**2) if any(wind_kt) else airspeed_kt


def wind_kt(scenario, level):
    """(east, north)."""
    table = [(one.level or 0, *polar(one.from_deg + 180, one.speed_kt)) for one in scenario.wind] or [(0, 0, 0)]
    levels, *parts = zip(*sorted(table), strict=True)
    return tuple(float(np.interp(level, levels, part)) for part in parts)


def polar(bearing_deg, length):
    return length * math.sin(math.radians(bearing_deg)), length * math.cos(math.radians(bearing_deg))


def through(places, start_s, speed_kt, levels, centre=None, wind=(0, 0)):
    times = [start_s]
    for a, b in pairwise(places):
        track_deg, _, nmi = measure(a, b, centre)
        times.append(times[-1] + nmi / ground_speed_kt(speed_kt, track_deg, wind) * 3600)
    return Flight(times, list(places), levels, centre)


def as_filed(aircraft, centre=None, wind=(0, 0)):
    """In wind, it must have filed an airspeed."""
    levels = [(aircraft.start_s, aircraft.level)]
    if aircraft.to_level not in (None, aircraft.level):
        minutes = abs(aircraft.to_level - aircraft.level) * 100 / abs(aircraft.rate_fpm)
        levels.append((aircraft.start_s + minutes * 60, aircraft.to_level))
    return through(list(map(place_of, aircraft.route)), aircraft.start_s, aircraft.speed_kt, levels, centre, wind)


def as_flown(trajectory, centre=None):
    levels = [(knot.t, knot.level) for knot in trajectory.levels]
    return Flight([point.t for point in trajectory.route], list(map(place_of, trajectory.route)), levels, centre)


def as_given(aircraft, centre=None, wind=(0, 0)):
    return as_flown(aircraft.cleared, centre) if aircraft.cleared else as_filed(aircraft, centre, wind)


def heading_at(aircraft, flight, t):
    """Before any turn at `t`."""
    passed = [place for when, place in zip(flight.times, flight.places, strict=True) if when < t - 1e-4]
    if passed:
        return measure(passed[-1], flight.place(t), flight.centre)[1]
    legs = [measure(place_of(a), place_of(b), flight.centre) for a, b in pairwise(aircraft.route)]
    first = next((heading for heading, _, nmi in legs if nmi > ROUNDING), 0)
    return first if aircraft.heading_deg is None else aircraft.heading_deg


def spans_within(knots, value, low, high):
    """The spans in which `value(t)`, which is linear between the knots, lies from `low` to `high`."""
    for t0, t1 in pairwise(sorted(knots)):
        z0, z1 = value(t0), value(t1)
        cuts = [t0 + (t1 - t0) * (z - z0) / (z1 - z0) for z in (low, high) if min(z0, z1) < z < max(z0, z1)]
        for first, last in pairwise(sorted([t0, *cuts, t1])):
            if low <= value((first + last) / 2) <= high:
                yield first, last


def halved(level):
    return min(level, 410) + max(level - 410, 0) / 2


def closest(a, b, from_s=0.0, vertical_ft=1000):
    """(nmi, t) at the closest approach while both exist and are within the vertical minimum."""
    first, last = max(a.times[0], b.times[0], from_s), min(a.times[-1], b.times[-1])
    best = (math.inf, None)
    if last - first > ROUNDING:
        knots = a.knots(first, last) | b.knots(first, last)
        knots |= {t for one in (a, b) for span in spans_within(knots, one.level, 410, math.inf) for t in span}
        band = vertical_ft / 100 - ROUNDING
        for t0, t1 in spans_within(knots, lambda t: halved(a.level(t)) - halved(b.level(t)), -band, band):
            before, after = ([p - q for p, q in zip(a.in_space(t), b.in_space(t), strict=True)] for t in (t0, t1))
            steps = [(p, q - p) for p, q in zip(before, after, strict=True)]
            share = min(max(-sum(p * d for p, d in steps) / (sum(d * d for _, d in steps) or 1), 0), 1)
            gap = math.hypot(*(p + d * share for p, d in steps))
            if gap < best[0]:
                best = gap, t0 + (t1 - t0) * share
    return best


@cache
def polygon(area, grown_nmi=0.0):
    """A sector or a zone, on the plane."""

    def filled(ring):
        return shapely.Polygon([(point.x, point.y) for point in ring])

    shape = shapely.union_all([filled(ring) for ring in (area.boundary, *getattr(area, "islands", ()))])
    shape = shape.difference(shapely.union_all([filled(ring) for ring in area.holes]))
    return shape.buffer(grown_nmi, join_style="mitre") if grown_nmi else shape


def level_limits(area):
    return -math.inf if area.min_level is None else area.min_level, area.max_level or math.inf


def drift(zone, t, centre):
    return zone.drift_nmi(centre, t) if centre else polar(zone.track_deg, zone.speed_kt * (t - zone.from_s) / 3600)


def entry_s(flight, zone, from_s=0.0, depth_nmi=2e-6):
    """When the flight is first this deep in the zone, or None."""
    first, inside = max(flight.times[0], from_s, zone.from_s), polygon(zone, -depth_nmi)
    last = flight.times[-1] if zone.until_s is None else min(flight.times[-1], zone.until_s)
    low, high = level_limits(zone)
    knots = flight.knots(first, last) if first < last else ()
    for t0, t1 in spans_within(knots, flight.level, low - ROUNDING / 4, high + ROUNDING / 4):
        leg = shapely.LineString([np.subtract(flight.on_plane(t), drift(zone, t, flight.centre)) for t in (t0, t1)])
        if leg.intersects(inside):
            ends = shapely.points(shapely.get_coordinates(leg.intersection(inside)))
            return t0 + (t1 - t0) * (min(leg.project(ends), default=0) / (leg.length or 1))
    return None


def pieces_inside(path, area):
    """How many separate stretches of the path lie in the area. The path may cross itself."""
    count, was_inside = 0, False
    for a, b in pairwise(path.coords):
        if a != b:
            parts = shapely.get_parts(shapely.LineString([a, b]).intersection(area))
            count += sum(not part.is_empty for part in parts) - was_inside
            was_inside = bool(shapely.intersects_xy(area, *b))
    return count
