"""The closest approach of every pair that is ever within the vertical minimum."""

import math

import numpy as np

from sspp._compiler import inlined, kernel, spend
from sspp.model.arrays import Floats, Records
from sspp.model.limits import TOLERANCE
from sspp.verify.tracks import LONGEST_LEG_NMI, T, Tracks, curve_of, level_from, on_chord, place_at, while_within
from sspp.verify.vectors import Vector, dot, length, minus, plus, row, times

PAIR = np.dtype([("t", np.float64), ("a", np.int64), ("b", np.int64), ("nmi", np.float64)])
Pairs = list[tuple[float, int, int, float]]
"""(time, one track, a later one, nmi), in order of time."""
_STEP_NMI = 30.0
"""Over this far, a curve and its chord differ by 0.03 nmi, and only in height."""
_EARTH_RADIUS_NMI = 3440.07
_MOST_SAG_NMI = 2 * LONGEST_LEG_NMI**2 / (7 * _EARTH_RADIUS_NMI)
"""Of two chords under their curves."""


def separations(
    tracks: Tracks,
    separation_nmi: float,
    vertical_ft: float,
    from_s: float,
    only: int | None = None,
    *,
    measures: bool = True,
) -> tuple[Pairs, Floats]:
    """The pairs that come too close, and each track's least separation, which is infinite if it meets none.

    With `only`, pairs without that track are passed over. Unless it `measures`, the least separations are all 0.
    """
    least_nmi, found = np.empty(len(tracks.by_start)), np.empty(32, PAIR)
    minima = separation_nmi - TOLERANCE, vertical_ft / 100 - TOLERANCE
    while (
        count := find_conflicts(
            tracks, *minima, float(from_s), -1 if only is None else only, measures, least_nmi, found
        )
    ) > len(found):
        found = np.empty(count, PAIR)
    return sorted(found[:count].tolist()) if count else [], least_nmi


@kernel
def find_conflicts(
    tracks: Tracks,
    limit_nmi: float,
    band: float,
    from_s: float,
    only: int,
    measures: bool,
    least_nmi: Floats,
    found: Records,
) -> int:
    """Fill `least_nmi`, and `found` as far as it has room. Returns how many pairs are closer than the limit."""
    points, first, by_start, count = tracks.points, tracks.first, tracks.by_start, 0
    for track in range(len(by_start)):
        least_nmi[track] = math.inf if measures else 0.0
    for rank in range(len(by_start)):
        a = by_start[rank]
        for later in range(rank + 1, len(by_start)):
            b = by_start[later]
            if points[first[b], T] >= points[first[a + 1] - 1, T]:
                break
            if only >= 0 and only != a and only != b:
                continue
            first_s = max(points[first[b], T], from_s)
            last_s = min(points[first[a + 1] - 1, T], points[first[b + 1] - 1, T])
            if last_s - first_s <= TOLERANCE:  # as when one starts just as the other leaves
                continue
            gap_nmi, t = _closest(tracks, a, b, band, max(limit_nmi, least_nmi[a], least_nmi[b]), first_s, last_s)
            least_nmi[a], least_nmi[b] = min(least_nmi[a], gap_nmi), min(least_nmi[b], gap_nmi)
            if gap_nmi < limit_nmi:
                if count < len(found):
                    pair = found[count]
                    pair["t"], pair["a"], pair["b"], pair["nmi"] = t, min(a, b), max(a, b), gap_nmi
                count += 1
    return count


@inlined
def _closest(
    tracks: Tracks, a: int, b: int, band: float, within_nmi: float, t: float, end_s: float
) -> tuple[float, float]:
    """Step through the spans in which both tracks keep to one leg and climb steadily.

    The distance is exact only if it is `within_nmi`.
    """
    points, i, j = tracks.points, tracks.first[a], tracks.first[b]
    least_nmi, when_s = math.inf, t
    while t < end_s:
        spend(1)
        level_a, rate_a, steady_a_s = level_from(tracks, a, t)
        level_b, rate_b, steady_b_s = level_from(tracks, b, t)
        steady_s = min(steady_a_s, steady_b_s, end_s)
        first_s, last_s = while_within(level_a - level_b, rate_a - rate_b, -band, band, steady_s - t)
        t, last_s = t + first_s, min(t + last_s, steady_s)
        while t < last_s:
            while points[i + 1, T] <= t:
                i += 1
            while points[j + 1, T] <= t:
                j += 1
            until_s = min(points[i + 1, T], points[j + 1, T], last_s)
            gap_nmi, at_s = _closest_on_legs(tracks, i, j, min(within_nmi, least_nmi), t, until_s)
            if gap_nmi < least_nmi:
                least_nmi, when_s = gap_nmi, at_s
            t = until_s
        t = steady_s
    if least_nmi < within_nmi and tracks.is_curved:  # from a chord to an arc
        least_nmi = 2 * _EARTH_RADIUS_NMI * math.asin(min(least_nmi / (2 * _EARTH_RADIUS_NMI), 1.0))
    return least_nmi, when_s


@inlined
def _closest_on_legs(
    tracks: Tracks, i: int, j: int, within_nmi: float, first_s: float, last_s: float
) -> tuple[float, float]:
    """(nmi, time). The time is found on chords, and the distance then on the curves themselves."""
    spend(5)
    apart = minus(on_chord(tracks, i, first_s), on_chord(tracks, j, first_s))
    closing = minus(row(tracks.velocities, i), row(tracks.velocities, j))
    gap2, share = _closest_while_straight(apart, times(closing, last_s - first_s))
    if not tracks.is_curved or gap2 > (within_nmi + _MOST_SAG_NMI) * (within_nmi + _MOST_SAG_NMI):
        return math.sqrt(gap2), first_s + (last_s - first_s) * share
    one, other = curve_of(tracks, i), curve_of(tracks, j)
    sag_nmi = (dot(one.chord, one.chord) + dot(other.chord, other.chord)) * (1 / (7 * _EARTH_RADIUS_NMI))
    if gap2 > (within_nmi + sag_nmi) * (within_nmi + sag_nmi):
        return math.sqrt(gap2), first_s
    fastest = max(length(row(tracks.velocities, i)), length(row(tracks.velocities, j)))
    steps = int(fastest * (last_s - first_s) / _STEP_NMI) + 1
    step_s, least2, when_s = (last_s - first_s) / steps, math.inf, first_s
    apart = minus(place_at(one, first_s), place_at(other, first_s))
    for step in range(steps):
        spend(10)
        t = first_s + step_s * (step + 1)
        then = minus(place_at(one, t), place_at(other, t))
        (gap2, share), apart = _closest_while_straight(apart, minus(then, apart)), then
        if gap2 < least2:
            least2, when_s = gap2, first_s + step_s * (step + share)
    return length(minus(place_at(one, when_s), place_at(other, when_s))), when_s


@inlined
def _closest_while_straight(apart: Vector, moved: Vector) -> tuple[float, float]:
    """(the squared distance, the share of the way)."""
    share = min(max(-dot(apart, moved) / (dot(moved, moved) + 1e-24), 0.0), 1.0)
    nearest = plus(apart, times(moved, share))
    return dot(nearest, nearest), share
