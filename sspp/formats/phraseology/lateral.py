"""The words for a new route, and where they take the aircraft."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from sspp.formats.phraseology.compass import Compass, spoken
from sspp.formats.phraseology.rounding import Rounding
from sspp.geometry.projection import Centre, Place, course, travel
from sspp.geometry.wind import Flow, ground_speed, wind_on_leg
from sspp.model import Aircraft, Point, RoutePoint, Sector
from sspp.model.limits import SAME_PLACE_NMI

_TENTH_NMI = 0.1
_PIECE_NMI = 10.0
"""A heading held this far strays no more than 0.03 nmi from a geodesic, up to 60 degrees of latitude."""


class Vector(NamedTuple):
    """A leg flown by its direction and length, where others are flown to a point."""

    track_deg: float
    """True."""
    length_nmi: float


Leg = Vector | Place


class Route(NamedTuple):
    """What lies ahead of one aircraft in a plan."""

    aircraft: Aircraft
    sector: Sector
    flow: Flow
    compass: Compass
    ahead: Sequence[RoutePoint]
    """From where it is now."""
    track_deg: float
    """Its present one."""
    next_point: Place
    """Where it was bound before the plan."""

    def say(self, airspeeds_kt: Sequence[float], rounded: Rounding, longest_nmi: float) -> tuple[str, list[list[Leg]]]:
        """The words, and what they make of each leg. One over `longest_nmi` is given as several headings.

        Each is aimed from where the words before it end, so that roundings do not add up.
        """
        detours: list[list[str]] = []
        legs: list[list[Leg]] = []
        here: Place = self.ahead[0]
        track_deg, is_off_route = self.track_deg, False
        for k, (left, rank) in enumerate(pairwise([None, *self._filed_ranks()])):
            legs.append([])
            for target in self._parts(k, longest_nmi if rank is None else math.inf):
                if rank is None:
                    words, leg = self._vector(here, target, track_deg, airspeeds_kt[k], rounded)
                elif rank - 1 == left if k else is_same_place(target, self.next_point):
                    words, leg = "", target
                else:
                    words, leg = self._direct(here, rank, airspeeds_kt[k]), target
                if words and is_off_route:
                    detours[-1].append(words)
                elif words:
                    detours.append([words if left is None else f"at {self._name(left)} {words}"])
                legs[-1].append(leg)
                end = travel(self.sector.centre, here, *leg) if isinstance(leg, Vector) else leg
                here, track_deg, is_off_route = end, course(end, here)[0] + 180, rank is None
        return "; ".join(", then ".join(detour) for detour in detours) or "resume own navigation", legs

    def _parts(self, k: int, longest_nmi: float) -> list[Place]:
        """The ends of a leg's equal parts."""
        a, b = self.ahead[k : k + 2]
        track_deg, length_nmi = course(a, b)
        count = math.ceil(length_nmi / longest_nmi)
        return [*(travel(self.sector.centre, a, track_deg, length_nmi * n / count) for n in range(1, count)), b]

    def _filed_ranks(self) -> Iterator[int | None]:
        """For each point ahead, its place in the filed route if it has one. A route may pass a point twice."""
        route, last = self.aircraft.route, 0
        for point in self.ahead[1:-1]:
            rank = next((k for k in range(last + 1, len(route) - 1) if is_same_place(route[k], point)), None)
            last = rank or last
            yield rank
        yield len(route) - 1

    def _vector(
        self, here: Place, target: Place, present_deg: float, airspeed_kt: float, rounded: Rounding
    ) -> tuple[str, Leg]:
        track_deg, length_nmi = course(here, target)
        variation_deg = self.compass.variation_deg(here)
        track_deg = rounded(track_deg - variation_deg, 1, (1, 2)) + variation_deg
        length_nmi = max(rounded(length_nmi, _TENTH_NMI, (2, 10, 40)), _TENTH_NMI)
        end = travel(self.sector.centre, here, track_deg, length_nmi)
        turn_deg = (track_deg - present_deg + 180) % 360 - 180
        verb = "fly" if abs(turn_deg) < 0.5 else "turn right" if turn_deg > 0 else "turn left"
        speed_kt = ground_speed(self.flow, airspeed_kt, here.x, here.y, end.x, end.y)
        minutes, seconds = divmod(round(length_nmi / speed_kt * 3600), 60)
        direction = self._direction(here, end, airspeed_kt)
        words = f"{verb} {direction} for {length_nmi:.1f} nmi ({minutes} min {seconds:02} s)"
        return words, Vector(track_deg, length_nmi)

    def _direction(self, a: Place, b: Place, airspeed_kt: float) -> str:
        """In wind, the track and the heading that holds it."""
        track_deg = course(a, b)[0] - self.compass.variation_deg(a)
        if not (self.flow.east or self.flow.north):
            return f"heading {spoken(track_deg)} {self.compass.north}"
        leftward_kt = wind_on_leg(self.flow, a.x, a.y, b.x, b.y)[1]
        crab_deg = math.degrees(math.asin(min(max(leftward_kt / airspeed_kt, -1), 1)))
        return f"track {spoken(track_deg)} {self.compass.north} (heading {spoken(track_deg + crab_deg)})"

    def _direct(self, here: Place, rank: int, airspeed_kt: float) -> str:
        point = self.aircraft.route[rank]
        if rank < len(self.aircraft.route) - 1:
            return f"direct {'' if self._fix_name(point) else 'to '}{self._name(rank)}, and resume own navigation"
        name = self._fix_name(point)
        return f"direct {name}" if name else f"direct to the exit, {self._direction(here, point, airspeed_kt)}"

    def _name(self, rank: int) -> str:
        point = self.aircraft.route[rank]
        if point.lat is None or point.lon is None:
            where = f"x {point.x:z.1f}, y {point.y:z.1f}"
        else:
            lon = (point.lon + 180) % 360 - 180
            where = f"{abs(point.lat):.3f}{'NS'[point.lat < 0]} {abs(lon):.3f}{'EW'[lon < 0]}"
        return self._fix_name(point) or f"waypoint {rank} ({where})"

    def _fix_name(self, point: Point) -> str | None:
        return point.name or next((fix.name for fix in self.sector.fixes if is_same_place(fix, point)), None)


def is_same_place(a: Place, b: Place) -> bool:
    return math.hypot(a.x - b.x, a.y - b.y) <= SAME_PLACE_NMI


def follow(centre: Centre, start: Place, leg: Leg, *, holds_heading: bool) -> list[Place]:
    """The points of a leg after its start: along the geodesic that sets out that way, or on the one heading."""
    if not isinstance(leg, Vector):
        return [leg]
    if not holds_heading:
        return [travel(centre, start, *leg)]
    places, pieces = [start], math.ceil(leg.length_nmi / _PIECE_NMI)
    for _ in range(pieces):
        end = travel(centre, places[-1], leg.track_deg, leg.length_nmi / pieces)
        swing_deg = (course(end, places[-1])[0] - leg.track_deg) % 360 - 180
        places.append(travel(centre, places[-1], leg.track_deg - swing_deg / 2, leg.length_nmi / pieces))
    return places[1:]
