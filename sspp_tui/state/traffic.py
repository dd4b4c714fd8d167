"""Where the aircraft are at a moment, and what lies ahead of them."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from sspp.geometry import Centre, Place, course, current, split, travel
from sspp.model import Aircraft, Point, Scenario, Trajectory, separating

_STRAIGHT_NMI = 150.0
"""A geodesic up to this long looks straight on the plane."""
_SOON_S = 300.0
_LEAST_HORIZON_S, _STRAGGLING = 3_600.0, 4
"""A flight that takes an hour, and this many times as long as the median one, does not stretch the timeline."""
_LEVEL_FLIGHT = 100 / 6000
"""Levels a second: 100 ft a minute."""


class Band(NamedTuple):
    """Flight levels, with both ends."""

    low: float
    high: float

    @classmethod
    def flown(cls, trajectory: Trajectory, t: float = 0.0) -> "Band":
        """From `t` on."""
        if len(trajectory.levels) == 1:
            return cls(trajectory.levels[0].level, trajectory.levels[0].level)
        levels = [trajectory.level_at(t), *(point.level for point in trajectory.levels if point.t > t)]
        return cls(min(levels), max(levels))

    def __str__(self) -> str:
        return f"FL{self.low:03.0f}" + f"-{self.high:03.0f}" * (self.high != self.low)


class Blip(NamedTuple):
    """An aircraft as the map shows it. One that has not started yet is `waiting` at its start."""

    callsign: str
    x: float
    y: float
    direction_deg: float
    """On the plane."""
    level: float
    climb: int
    """1 in a climb, -1 in a descent, else 0."""
    ahead: tuple[tuple[float, float], ...]
    waiting: bool
    minute_nmi: float = 0.0
    """How far it flies in the next minute."""
    to_level: float | None = None
    """Where its climb or descent ends."""


def path_of(centre: Centre, places: Sequence[Place]) -> tuple[tuple[float, float], ...]:
    """A route as points on the plane, with more of them where a long geodesic bows."""
    path = [(places[0].x, places[0].y)]
    for a, b in pairwise(places):
        pieces = math.ceil(math.hypot(b.x - a.x, b.y - a.y) / _STRAIGHT_NMI)
        if pieces > 1 and a.lat is not None and b.lat is not None:
            heading_deg, length_nmi = course(a, b)
            between = (travel(centre, a, heading_deg, length_nmi * k / pieces) for k in range(1, pieces))
            path += [(point.x, point.y) for point in between]
        path.append((b.x, b.y))
    return tuple(path)


@lru_cache(maxsize=1024)
def blip_of(centre: Centre, callsign: str, trajectory: Trajectory, t: float) -> Blip:
    route = split(centre, trajectory, t)[1]
    ahead = path_of(centre, route)
    (x0, y0), (x1, y1) = ahead[:2] if len(ahead) > 1 else path_of(centre, trajectory.route[-2:])[-2:]
    level = trajectory.level_at(t)
    change = trajectory.level_at(t + 1) - level
    climb = (change > _LEVEL_FLIGHT) - (change < -_LEVEL_FLIGHT)
    direction_deg, is_waiting = math.degrees(math.atan2(x1 - x0, y1 - y0)), t < trajectory.start_s
    motion = route[0].speed_kt / 60, _end_of_climb(trajectory, t, climb) if climb else None
    return Blip(callsign, *ahead[0], direction_deg, level, climb, ahead, is_waiting, *motion)


def _end_of_climb(trajectory: Trajectory, t: float, climb: int) -> float:
    for a, b in pairwise(knot for knot in trajectory.levels if knot.t > t):
        if (b.level - a.level) * climb <= _LEVEL_FLIGHT * (b.t - a.t):
            return a.level
    return trajectory.levels[-1].level


def comes_near(trajectory: Trajectory, levels: float | Band, t: float = 0.0, vertical_ft: float = 1000.0) -> bool:
    """Whether it is ever within the vertical minimum of this level, or of these, from `t` on."""
    own, (low, high) = Band.flown(trajectory, t), levels if isinstance(levels, Band) else (levels, levels)
    gap = max(separating(own.low) - separating(high), separating(low) - separating(own.high))
    return 100 * gap < vertical_ft


def nearest_level(level: float) -> float:
    """A climb passes through many levels that nobody would ask to see."""
    return float(level if level % 5 == 0 else round(level, -1))


class Traffic:
    """A scenario's aircraft and trajectories by callsign, worked out once."""

    def __init__(self, scenario: Scenario, earlier: "Traffic | None" = None) -> None:
        self.scenario, self.centre = scenario, scenario.sector.centre
        self.aircraft: dict[str, Aircraft] = {one.callsign: one for one in scenario.aircraft}
        air = scenario.air
        known = earlier.aircraft if earlier and earlier.scenario.air == air else {}
        self.trajectories: dict[str, Trajectory] = {
            name: earlier.trajectories[name] if earlier and known.get(name) is one else current(air, one)
            for name, one in self.aircraft.items()
        }
        self.end_s = max((trajectory.end_s for trajectory in self.trajectories.values()), default=0.0)
        self.last_start_s = max((one.start_s for one in scenario.aircraft), default=0.0)
        self.has_clearances = any(one.cleared for one in scenario.aircraft)
        self.levels = Counter(
            level
            for trajectory in self.trajectories.values()
            for level in {nearest_level(trajectory.levels[0].level), nearest_level(trajectory.levels[-1].level)}
        )
        """How many aircraft start or end on each."""
        self._shown: tuple[tuple[float, Band | None], list[Blip]] | None = None

    @cached_property
    def fixes(self) -> tuple[Point, ...]:
        """The sector's, and the named points of routes."""
        on_routes = (point for one in self.aircraft.values() for point in one.route)
        return tuple({point.name: point for point in (*on_routes, *self.scenario.sector.fixes) if point.name}.values())

    def blip(self, callsign: str, t: float) -> Blip:
        return blip_of(self.centre, callsign, self.trajectories[callsign], t)

    @cached_property
    def horizon_s(self) -> float:
        """When the traffic is over, but for stragglers."""
        flights = self.trajectories.values()
        longest_s = max(_STRAGGLING * median([one.end_s - one.start_s for one in flights] or [0]), _LEAST_HORIZON_S)
        return max((min(one.end_s, one.start_s + longest_s) for one in flights), default=0.0)

    def is_in(self, callsign: str, band: Band | None, t: float = 0.0) -> bool:
        """Whether it comes within the vertical minimum of these levels, from `t` on. None stands for all."""
        return band is None or comes_near(self.trajectories[callsign], band, t, self.scenario.rules.vertical_ft)

    def shown(self, t: float, band: Band | None) -> list[Blip]:
        """Those flying at `t` or about to start. Most keys move no aircraft, so the list is kept."""
        if self._shown is None or self._shown[0] != (t, band):
            present = (name for name, one in self.trajectories.items() if one.start_s - _SOON_S <= t <= one.end_s)
            self._shown = (t, band), [self.blip(name, t) for name in present if self.is_in(name, band, t)]
        return self._shown[1]
