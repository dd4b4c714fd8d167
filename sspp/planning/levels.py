"""Other levels for an aircraft, and the way back to its own."""

import math
from collections.abc import Iterator
from itertools import pairwise

from sspp.geometry.projection import course
from sspp.model import TOP_OF_RVSM, LevelPoint, Sector, Trajectory
from sspp.model.levels import separating

_FARTHEST_LEVELS = 40
_AGAINST_THE_RULE_LEVELS = 15
"""A level against the direction-of-flight rule ranks as if it were this much farther."""
_SHORTEST_STAY_S, _MOST_RETURNS, _STEEPEST_FPM = 30.0, 12, 2_990.0


def other_levels(sector: Sector, trajectory: Trajectory, now_s: float, vertical_ft: float) -> list[float]:
    """Nearest first, and of two as near the lower, which any aircraft can reach."""
    present, own = trajectory.level_at(now_s), [knot.level for knot in trajectory.levels if knot.t > now_s]
    is_eastbound = course(trajectory.route[0], trajectory.route[-1])[0] < 180
    reach = max(_FARTHEST_LEVELS, 2 * vertical_ft / 100)
    low = 10 if sector.min_level is None else sector.min_level
    high = min(max(present, TOP_OF_RVSM, *own), math.inf if sector.max_level is None else sector.max_level)

    def rank(level: int) -> tuple[float, int]:
        suits_eastbound = level % 20 == 10 if level <= TOP_OF_RVSM else level % 40 == 10
        return abs(level - present) + _AGAINST_THE_RULE_LEVELS * (suits_eastbound != is_eastbound), level

    cruising = (
        level
        for level in range(10 * math.ceil(low / 10), math.floor(high) + 1, 10)
        if level <= TOP_OF_RVSM or level % 20
    )
    near = (level for level in cruising if abs(separating(level) - separating(present)) <= reach)
    return [float(level) for level in sorted(near, key=rank) if level != trajectory.levels[-1].level]


def returns(held: Trajectory, own: Trajectory, now_s: float, rate_fpm: float) -> Iterator[Trajectory]:
    """The trajectory that holds another level, with a way back to the aircraft's own profile: the soonest first."""
    reached = held.levels[-1]
    first_s = max(reached.t, now_s) + _SHORTEST_STAY_S
    step_s = max((held.end_s - first_s) / _MOST_RETURNS, _SHORTEST_STAY_S)
    for t in (first_s + step * step_s for step in range(math.ceil((held.end_s - first_s) / step_s))):
        back = way_back(own, LevelPoint(t, reached.level), rate_fpm)
        # A filed climb may well go on past the exit, but a return to a level must be over by then.
        if back[-1].t <= held.end_s or own.levels[-1].t > now_s:
            yield Trajectory(held.route, held.levels + back)


def way_back(own: Trajectory, start: LevelPoint, rate_fpm: float) -> tuple[LevelPoint, ...]:
    """From a level to a profile, and on along it. A climb that is resumed has its own rate, if that is greater."""
    slopes = [abs(b.level - a.level) / (b.t - a.t) for a, b in pairwise(own.levels) if b.t > a.t]
    met = _meeting(own, start, max(rate_fpm / 6000, min(max(slopes, default=0.0), _STEEPEST_FPM / 6000)))
    return start, *[met] * (met.t > start.t), *(knot for knot in own.levels if knot.t > met.t)


def _meeting(own: Trajectory, start: LevelPoint, rate: float) -> LevelPoint:
    """Where a steady change toward the profile first meets it."""
    t, gap = start.t, own.level_at(start.t) - start.level
    rate = math.copysign(rate, gap)
    for knot in (knot for knot in own.levels if knot.t > start.t):
        left = knot.level - start.level - rate * (knot.t - start.t)
        if left * gap <= 0:
            met_s = t + (knot.t - t) * gap / (gap - left) if gap else t
            return LevelPoint(met_s, own.level_at(met_s))
        t, gap = knot.t, left
    return LevelPoint(t + gap / rate, own.levels[-1].level)
