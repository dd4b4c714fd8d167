"""Where the aircraft are at a moment, and what lies ahead of them."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from sspp.geometry import Centre, Place, course, current, split, travel
from sspp.model import VERTICAL_SEPARATION_LEVELS, Aircraft, Point, Scenario, Trajectory

_STRAIGHT_NMI = 150.0
"""A geodesic up to this long looks straight on the plane."""
_SOON_S = 300.0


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
    ahead = path_of(centre, split(centre, trajectory, t)[1])
    (x0, y0), (x1, y1) = ahead[:2] if len(ahead) > 1 else path_of(centre, trajectory.route[-2:])[-2:]
    level = trajectory.level_at(t)
    change = trajectory.level_at(t + 1) - level
    direction_deg = math.degrees(math.atan2(x1 - x0, y1 - y0))
    return Blip(callsign, *ahead[0], direction_deg, level, (change > 0) - (change < 0), ahead, t < trajectory.start_s)


def comes_near(trajectory: Trajectory, level: float, t: float = 0.0) -> bool:
    """Whether it is ever within 1,000 ft of this level, from `t` on."""
    levels = [trajectory.level_at(t), *(point.level for point in trajectory.levels if point.t > t)]
    return min(levels) - VERTICAL_SEPARATION_LEVELS < level < max(levels) + VERTICAL_SEPARATION_LEVELS


def nearest_level(level: float) -> float:
    """A climb passes through many levels that nobody would ask to see."""
    return float(level if level % 5 == 0 else round(level, -1))


class Traffic:
    """A scenario's aircraft and trajectories by callsign, worked out once."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.centre = scenario, scenario.sector.centre
        self.aircraft: dict[str, Aircraft] = {one.callsign: one for one in scenario.aircraft}
        self.trajectories = {one.callsign: current(scenario.air, one) for one in scenario.aircraft}
        self.end_s = max((trajectory.end_s for trajectory in self.trajectories.values()), default=0.0)
        self.levels = Counter(
            level
            for trajectory in self.trajectories.values()
            for level in {nearest_level(trajectory.levels[0].level), nearest_level(trajectory.levels[-1].level)}
        )
        """How many aircraft start or end on each."""
        self._shown: tuple[tuple[float, float | None], list[Blip]] | None = None

    @cached_property
    def fixes(self) -> tuple[Point, ...]:
        """The sector's, and the named points of routes."""
        on_routes = (point for one in self.aircraft.values() for point in one.route)
        return tuple({point.name: point for point in (*on_routes, *self.scenario.sector.fixes) if point.name}.values())

    def blip(self, callsign: str, t: float) -> Blip:
        return blip_of(self.centre, callsign, self.trajectories[callsign], t)

    def blips(self, t: float, level: float | None = None, soon_s: float = 0.0) -> list[Blip]:
        """Those flying at `t`, or starting within `soon_s`; with a level, only those that come near it."""
        return [
            self.blip(callsign, t)
            for callsign, trajectory in self.trajectories.items()
            if trajectory.start_s - soon_s <= t <= trajectory.end_s
            and (level is None or comes_near(trajectory, level, t))
        ]

    def shown(self, t: float, level: float | None) -> list[Blip]:
        """Those on the main map: the ones about to start, too. Most keys move no aircraft, so the list is kept."""
        if self._shown is None or self._shown[0] != (t, level):
            self._shown = (t, level), self.blips(t, level, _SOON_S)
        return self._shown[1]
