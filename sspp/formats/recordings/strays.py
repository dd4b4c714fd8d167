"""Find the values that do not belong to a track, be it one report or a minute of them.

A track is cut wherever a step is not what the steps around it foretell. The pieces that are kept are those that hold
the most reports, less a cost for each step between them that is still not foretold.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sspp.formats.recordings.reports import Flags, Floats, Integers
from sspp.formats.recordings.series import Series

_STEPS_FOR_A_RATE = 7
_SHORTEST_STEP_S = 0.3
_BREAK_S = 60.0
"""A piece that fits neither of its neighbours is kept only if it lasts for twice this, and more if it is far off."""
_LONGEST_REPORT_S = 30.0
_PIECES_SKIPPED = 100


class Motion(NamedTuple):
    """What an aircraft can do, in the unit of the values."""

    noise: float
    per_s: float
    """How far its rate may be from the one that its other reports show."""
    per_s2: float
    fastest_per_s: float


POSITION_NMI = Motion(noise=0.4, per_s=0.03, per_s2=0.0015, fastest_per_s=0.4)
ALTITUDE_FT = Motion(noise=200.0, per_s=25.0, per_s2=0.5, fastest_per_s=200.0)


def strays(series: Series, values: Floats, motion: Motion) -> Flags:
    """`values` has a row for each moment, and a column for each coordinate."""
    is_stray = np.zeros(len(values), dtype=bool)
    if len(values) < 2:
        return is_stray
    excess = _judge(series, values, motion)
    rows = np.arange(len(values) - 1)
    is_break = np.append(False, excess(rows, rows + 1) > 0) & ~series.is_first
    for run in np.unique(series.run[is_break]):
        first, last = series.firsts[run], series.lasts[run]
        starts = np.append(first, first + np.flatnonzero(is_break[first : last + 1]))
        sizes = np.diff(starts, append=last + 1)
        report_s = np.clip((series.t[last] - series.t[first]) / (last - first), 0.01, _LONGEST_REPORT_S)
        is_kept = _heaviest_chain(starts, starts + sizes - 1, sizes * report_s, excess, motion)
        is_stray[first : last + 1] = np.repeat(~is_kept, sizes)
    return is_stray


Excess = Callable[[Integers, Integers], Floats]


def _judge(series: Series, values: Floats, motion: Motion) -> Excess:
    """A function of two moments: how much farther the later one is from where it should be than it may be."""
    steps, step_s = np.diff(values, axis=0, append=values[-1:]), np.diff(series.t, append=0)
    is_telling = ~np.roll(series.is_first, -1) & (step_s >= _SHORTEST_STEP_S)
    is_telling &= np.linalg.norm(steps, axis=1) <= motion.fastest_per_s * step_s
    steps /= np.where(is_telling, step_s, np.nan)[:, None]
    rates = np.column_stack([series.median(axis, _STEPS_FOR_A_RATE) for axis in steps.T])

    def excess(a: Integers, b: Integers) -> Floats:
        step, span_s = values[b] - values[a], series.t[b] - series.t[a]
        off = np.full(len(step), np.nan)
        for rate in (rates[a], rates[b], (rates[a] + rates[b]) / 2):
            off = np.fmin(off, np.linalg.norm(step - rate * span_s[:, None], axis=1))
        unforetold = off - (motion.per_s + motion.per_s2 * span_s) * span_s
        impossible = np.linalg.norm(step, axis=1) - motion.fastest_per_s * span_s
        return np.maximum(np.fmax(unforetold, impossible) - motion.noise, 0)  # type: ignore[no-any-return]

    return excess


def _heaviest_chain(starts: Integers, ends: Integers, weights_s: Floats, excess: Excess, motion: Motion) -> Flags:
    best_s, before = weights_s.copy(), np.full(len(starts), -1)
    for piece in range(1, len(starts)):
        earlier = np.arange(max(piece - _PIECES_SKIPPED, 0), piece)
        over = excess(ends[earlier], starts[piece : piece + 1])
        chains_s = best_s[earlier] - (over > 0) * np.minimum(_BREAK_S + over / motion.fastest_per_s, 3 * _BREAK_S)
        if chains_s.max() > 0:
            best_s[piece] += chains_s.max()
            before[piece] = earlier[chains_s.argmax()]
    is_kept, piece = np.zeros(len(starts), dtype=bool), int(best_s.argmax())
    while piece >= 0:
        is_kept[piece], piece = True, before[piece]
    return is_kept
