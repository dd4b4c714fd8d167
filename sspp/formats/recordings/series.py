"""Values against time for many aircraft at once, so that no step has to loop over them."""

import numpy as np

from sspp.formats.recordings.reports import Flags, Floats, Integers

_BETWEEN_RUNS_S = 10_000.0


class Series:
    """Moments in order, in runs: one aircraft, heard without a gap.

    `clock_s` lays the runs end to end and far apart, so that one `interp` or `searchsorted` serves them all.
    """

    def __init__(self, t: Floats, is_first: Flags) -> None:
        self.t, self.is_first = t, is_first
        self.run: Integers = np.cumsum(is_first) - 1
        self.firsts: Integers = np.flatnonzero(is_first)
        self.lasts: Integers = np.append(self.firsts[1:], len(t))[: len(self.firsts)] - 1
        self.clock_s: Floats = np.cumsum(np.where(is_first, _BETWEEN_RUNS_S, np.diff(t, prepend=0)))

    @classmethod
    def of(cls, aircraft: Integers, t: Floats, gap_s: float) -> "Series":
        return cls(t, (np.diff(aircraft, prepend=-1) != 0) | (np.diff(t, prepend=0) > gap_s))

    def time_at(self, clock_s: Floats) -> Floats:
        return np.interp(clock_s, self.clock_s, self.t)

    def within_run(self, offset_s: float) -> Floats:
        """The clock this much after each moment, or at the end of its run."""
        first_s, last_s = self.clock_s[self.firsts][self.run], self.clock_s[self.lasts][self.run]
        return np.clip(self.clock_s + offset_s, first_s, last_s)

    def median(self, values: Floats, width: int) -> Floats:
        """Of the known values among the `width` nearest in the run. NaN if there is none."""
        first, last = self.firsts[self.run], self.lasts[self.run]
        start = np.maximum(np.minimum(np.arange(len(values)) - width // 2, last - width + 1), first)
        padded = np.append(values, np.nan)
        windows = np.column_stack([padded[np.where(start + k <= last, start + k, -1)] for k in range(width)])
        windows.sort(axis=1)
        rows, known = np.arange(len(values)), (~np.isnan(windows)).sum(axis=1)
        return (windows[rows, (known - 1) // 2] + windows[rows, known // 2]) / 2  # type: ignore[no-any-return]


def counting(counts: Integers) -> tuple[Integers, Integers]:
    """For counts of 2 and 3: whose each item is, (0, 0, 1, 1, 1), and its rank there, (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def simplified(clock_s: Floats, values: list[Floats], is_fixed: Flags, tolerance: Floats) -> Flags:
    """Douglas-Peucker against time: the moments to keep, so that lines between them pass near all the others.

    `values` are coordinates, and the first and last moments must be fixed. Every line is split in the same pass.
    """
    is_kept, rows = is_fixed.copy(), np.arange(len(clock_s))
    while len(rows):
        is_end = is_kept[rows]
        ends, line = np.flatnonzero(is_end), np.cumsum(is_end) - 1
        now_s = clock_s[rows]
        off = sum((value[rows] - np.interp(now_s, now_s[ends], value[rows[ends]])) ** 2 for value in values)
        off = np.where(is_end, 0, off / tolerance[rows] ** 2)
        worst = np.maximum.reduceat(off, ends)[line]
        farthest = np.flatnonzero((off == worst) & (worst > 1))
        is_kept[rows[farthest[np.diff(line[farthest], prepend=-1) > 0]]] = True
        is_open = worst > 1
        rows = rows[is_open | np.roll(is_open, 1)]
    return is_kept
