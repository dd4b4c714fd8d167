"""The closest approach of every pair that is ever less than 1,000 ft apart."""

import math

import numpy as np

from sspp._jit import Floats, inlined, jitable, kernel
from sspp.model.limits import TOLERANCE, VERTICAL_SEPARATION_LEVELS
from sspp.verify.tracks import Tracks, level_from, while_within

_EARTH_RADIUS_NMI = 3440.07


Pairs = list[tuple[float, int, int, float]]
"""(time, one track, a later one, nmi), in order of time."""


def separations(tracks: Tracks, separation_nmi: float, from_s: float) -> tuple[Pairs, Floats]:
    """The pairs that come too close, and each track's least separation, which is infinite if it meets no other."""
    least_nmi, found = np.empty(len(tracks.by_start)), np.empty((16, 4))
    while (count := _sweep(tracks, separation_nmi - TOLERANCE, float(from_s), least_nmi, found)) > len(found):
        found = np.empty((count, 4))
    if tracks.axes == 3:  # from chords to arcs
        met = np.isfinite(least_nmi)
        least_nmi[met] = 2 * _EARTH_RADIUS_NMI * np.arcsin(np.minimum(least_nmi[met] / (2 * _EARTH_RADIUS_NMI), 1))
    return pairs_in(found, count), least_nmi


def pairs_in(found: Floats, count: int) -> Pairs:
    return sorted([(t, int(a), int(b), nmi) for t, a, b, nmi in found[:count].tolist()]) if count else []


@jitable
def sweep(tracks: Tracks, limit_nmi: float, from_s: float, least_nmi: Floats, found: Floats) -> int:
    """Fill `least_nmi`, and `found` as far as it has room. Returns how many pairs are closer than the limit."""
    by_start, count = tracks.by_start, 0
    for rank in range(len(by_start)):
        least_nmi[rank], a, hole = math.inf, by_start[rank], rank
        while hole > 0 and tracks.points[tracks.first[a], 0] < tracks.points[tracks.first[by_start[hole - 1]], 0]:
            by_start[hole], hole = by_start[hole - 1], hole - 1
        by_start[hole] = a
    for rank in range(len(by_start)):
        a = by_start[rank]
        for later in range(rank + 1, len(by_start)):
            b = by_start[later]
            if tracks.points[tracks.first[b], 0] >= tracks.points[tracks.first[a + 1] - 1, 0]:
                break
            gap_nmi, t = _closest(tracks, a, b, from_s)
            least_nmi[a], least_nmi[b] = min(least_nmi[a], gap_nmi), min(least_nmi[b], gap_nmi)
            if gap_nmi < limit_nmi:
                if count < len(found):
                    found[count, 0], found[count, 1], found[count, 2], found[count, 3] = (
                        t,
                        min(a, b),
                        max(a, b),
                        gap_nmi,
                    )
                count += 1
    return count


_sweep = kernel(sweep)


@inlined
def _closest(tracks: Tracks, a: int, b: int, from_s: float) -> tuple[float, float]:
    """Step through the spans in which both tracks are straight and climb steadily."""
    points, i, j, band = tracks.points, tracks.first[a], tracks.first[b], VERTICAL_SEPARATION_LEVELS - TOLERANCE
    t = max(points[i, 0], points[j, 0], from_s)
    end_s = min(points[tracks.first[a + 1] - 1, 0], points[tracks.first[b + 1] - 1, 0])
    least2, when_s = math.inf, t
    if end_s - t <= TOLERANCE:  # one starts as the other leaves
        return least2, when_s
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
    points = tracks.points
    per_i, per_j = 1 / (points[i + 1, 0] - points[i, 0]), 1 / (points[j + 1, 0] - points[j, 0])
    apart2 = parting = speed2 = 0.0
    for axis in range(1, 1 + tracks.axes):
        speed_i, speed_j = (
            (points[i + 1, axis] - points[i, axis]) * per_i,
            (points[j + 1, axis] - points[j, axis]) * per_j,
        )
        apart = points[i, axis] + speed_i * (t - points[i, 0]) - points[j, axis] - speed_j * (t - points[j, 0])
        apart2 += apart * apart
        parting += apart * (speed_i - speed_j)
        speed2 += (speed_i - speed_j) ** 2
    after_s = min(max(-parting / speed2, 0.0), duration_s) if speed2 > 1e-24 else 0.0
    return max(apart2 + after_s * (2 * parting + after_s * speed2), 0.0), after_s
