"""The closest approach of every pair that is ever less than 1,000 ft apart."""

import math

import numpy as np

from sspp._jit import inlined, jitable, kernel
from sspp.model.arrays import Floats, Ints, Records
from sspp.model.limits import TOLERANCE, VERTICAL_SEPARATION_LEVELS
from sspp.verify.tracks import Tracks, level_from, while_within

_EARTH_RADIUS_NMI = 3440.07
PAIR = np.dtype([("t", np.float64), ("a", np.int64), ("b", np.int64), ("nmi", np.float64)])
Pairs = list[tuple[float, int, int, float]]
"""(time, one track, a later one, nmi), in order of time."""
BOUND = np.dtype(
    [(name, np.float64) for name in ("start_s", "end_s", "low_level", "high_level", "stray_nmi", "least_nmi")]
    + [("at_zero", np.float64, 3), ("velocity", np.float64, 3)]
)
"""A track is never more than `stray_nmi` from a steady flight from its start to its end."""
_ROUNDING_NMI, _SAME_VELOCITY = 1e-3, 1e-9


def separations(tracks: Tracks, separation_nmi: float, from_s: float, measures: bool = True) -> tuple[Pairs, Floats]:
    """The pairs that come too close; and if it `measures`, each track's least separation, infinite if it meets none."""
    bounds, found = np.empty(len(tracks.by_start), BOUND), np.empty(16, PAIR)
    while (count := _sweep(tracks, separation_nmi - TOLERANCE, float(from_s), measures, bounds, found)) > len(found):
        found = np.empty(count, PAIR)
    least_nmi = bounds["least_nmi"]
    if tracks.axes == 3 and measures:  # from chords to arcs
        met = np.isfinite(least_nmi)
        least_nmi[met] = 2 * _EARTH_RADIUS_NMI * np.arcsin(np.minimum(least_nmi[met] / (2 * _EARTH_RADIUS_NMI), 1))
    return sorted(found[:count].tolist()), least_nmi


@jitable
def sweep(tracks: Tracks, limit_nmi: float, from_s: float, measures: bool, bounds: Records, found: Records) -> int:
    """Fill `bounds`, and `found` as far as it has room. Returns how many pairs are closer than the limit."""
    by_start, count = tracks.by_start, 0
    for track in range(len(by_start)):
        _bound(tracks, track, bounds[track])
        bounds[track]["least_nmi"] = math.inf if measures else 0.0
    _sort_by_start(by_start, bounds)
    for rank in range(len(by_start)):
        a, one = by_start[rank], bounds[by_start[rank]]
        for later in range(rank + 1, len(by_start)):
            b, other = by_start[later], bounds[by_start[later]]
            if other["start_s"] >= one["end_s"]:
                break
            first_s, last_s = _while_near(one, other, max(limit_nmi, one["least_nmi"], other["least_nmi"]))
            if last_s - max(first_s, from_s) <= TOLERANCE:  # as when one starts just as the other leaves
                continue
            gap_nmi, t = _closest(tracks, a, b, max(first_s, from_s), last_s)
            one["least_nmi"], other["least_nmi"] = min(one["least_nmi"], gap_nmi), min(other["least_nmi"], gap_nmi)
            if gap_nmi < limit_nmi:
                if count < len(found):
                    pair = found[count]
                    pair["t"], pair["a"], pair["b"], pair["nmi"] = t, min(a, b), max(a, b), gap_nmi
                count += 1
    return count


_sweep = kernel(sweep)


@inlined
def _bound(tracks: Tracks, track: int, bound: np.void) -> None:
    points, first, last = tracks.points, tracks.first[track], tracks.first[track + 1] - 1
    bound["start_s"], bound["end_s"] = points[first, 0], points[last, 0]
    per_s, stray2 = 1 / max(points[last, 0] - points[first, 0], 1.0), 0.0
    for axis in range(3):
        start, end = (points[first, 1 + axis], points[last, 1 + axis]) if axis < tracks.axes else (0.0, 0.0)
        bound["velocity"][axis] = (end - start) * per_s
        bound["at_zero"][axis] = start - (end - start) * per_s * points[first, 0]
    for k in range(first + 1, last + 1):
        off2 = 0.0
        for axis in range(tracks.axes):
            off = points[k, 1 + axis] - bound["at_zero"][axis] - bound["velocity"][axis] * points[k, 0]
            off2 += off * off
        stray2 = max(stray2, off2)
    bound["stray_nmi"], bound["low_level"], bound["high_level"] = math.sqrt(stray2) + _ROUNDING_NMI, math.inf, -math.inf
    for k in range(tracks.first_level[track], tracks.first_level[track + 1]):
        bound["low_level"] = min(bound["low_level"], tracks.levels[k, 1])
        bound["high_level"] = max(bound["high_level"], tracks.levels[k, 1])


@inlined
def _sort_by_start(by_start: Ints, bounds: Records) -> None:
    for rank in range(len(by_start)):
        track, hole = by_start[rank], rank
        while hole > 0 and bounds[track]["start_s"] < bounds[by_start[hole - 1]]["start_s"]:
            by_start[hole], hole = by_start[hole - 1], hole - 1
        by_start[hole] = track


@inlined
def _while_near(one: np.void, later: np.void, nmi: float) -> tuple[float, float]:
    """Outside this span, which may be reversed, the two are sure not to be this near at the same level."""
    apart2 = parting = speed2 = 0.0
    for axis in range(3):
        speed = one["velocity"][axis] - later["velocity"][axis]
        apart = one["at_zero"][axis] - later["at_zero"][axis] + speed * later["start_s"]
        apart2, parting, speed2 = apart2 + apart * apart, parting + apart * speed, speed2 + speed * speed
    start_s, end_s = later["start_s"], min(one["end_s"], later["end_s"])
    levels_apart = max(one["low_level"] - later["high_level"], later["low_level"] - one["high_level"])
    nmi += one["stray_nmi"] + later["stray_nmi"]
    if speed2 < _SAME_VELOCITY**2:
        return (start_s, end_s) if levels_apart < VERTICAL_SEPARATION_LEVELS else (end_s, start_s)
    discriminant = parting * parting - speed2 * (apart2 - nmi * nmi)
    if discriminant < 0 or levels_apart >= VERTICAL_SEPARATION_LEVELS:
        return end_s, start_s
    root, per_speed2 = math.sqrt(discriminant), 1 / speed2
    return start_s + max(-(parting + root) * per_speed2, 0.0), min(start_s + (root - parting) * per_speed2, end_s)


@inlined
def _closest(tracks: Tracks, a: int, b: int, t: float, end_s: float) -> tuple[float, float]:
    """Step through the spans in which both tracks are straight and climb steadily."""
    points, i, j, band = tracks.points, tracks.first[a], tracks.first[b], VERTICAL_SEPARATION_LEVELS - TOLERANCE
    least2, when_s = math.inf, t
    while t < end_s:
        level_a, rate_a, steady_a_s = level_from(tracks, a, t)
        level_b, rate_b, steady_b_s = level_from(tracks, b, t)
        steady_s = min(steady_a_s, steady_b_s, end_s)
        first_s, last_s = while_within(level_a - level_b, rate_a - rate_b, -band, band, steady_s - t)
        t, last_s = t + first_s, min(t + last_s, steady_s)
        while t < last_s:
            while points[i + 1, 0] <= t:
                i += 1
            while points[j + 1, 0] <= t:
                j += 1
            straight_s = min(points[i + 1, 0], points[j + 1, 0], last_s)
            gap2, after_s = _closest_while_straight(tracks, i, j, t, straight_s - t)
            if gap2 < least2:
                least2, when_s = gap2, t + after_s
            t = straight_s
        t = steady_s
    return math.sqrt(least2), when_s


@inlined
def _closest_while_straight(tracks: Tracks, i: int, j: int, t: float, duration_s: float) -> tuple[float, float]:
    points, a, b = tracks.points, np.uint64(i), np.uint64(j)
    one, one_next, other, other_next = points[a], points[a + np.uint64(1)], points[b], points[b + np.uint64(1)]
    per_one, per_other = 1 / (one_next[0] - one[0]), 1 / (other_next[0] - other[0])
    apart2 = parting = speed2 = 0.0
    for axis in range(1, 4):
        if axis <= tracks.axes:
            speed, other_speed = (one_next[axis] - one[axis]) * per_one, (other_next[axis] - other[axis]) * per_other
            apart = one[axis] + speed * (t - one[0]) - other[axis] - other_speed * (t - other[0])
            apart2 += apart * apart
            parting += apart * (speed - other_speed)
            speed2 += (speed - other_speed) ** 2
    after_s = min(max(-parting / (speed2 + 1e-30), 0.0), duration_s)
    return max(apart2 + after_s * (2 * parting + after_s * speed2), 0.0), after_s
