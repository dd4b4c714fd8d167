"""The legs that a search refused. A trace does not hold them, so they are judged again, a batch of steps at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sspp.debugging.replay import Replay
from sspp.model.arrays import Flags, Ints, Records
from sspp.space.reasons import CONFLICT, IN_ZONE, NO_FLY, SAFE, Reason

Progress = Callable[[float], object]
"""Called now and then with the share that is done. It may raise to cancel."""

REFUSALS = tuple(reason for reason in Reason if reason not in (SAFE, IN_ZONE))
"""A cell in a no-fly zone is no waypoint at all, so no leg to it counts."""
_LEGS_IN_A_BATCH, _STEPS_IN_A_BATCH = 100_000, 200


class Cause(NamedTuple):
    """A `Reason`, with the index of the aircraft or the zone to blame, or -1."""

    reason: int
    culprit: int

    def matches(self, legs: Records) -> Flags:
        matches: Flags = (legs["reason"] == self.reason) & (legs["culprit"] == self.culprit)
        return matches


def quietly(_share: float) -> None:
    """The `Progress` of a caller who does not watch."""


def legs_at(replay: Replay, step: int) -> Records:
    """From the step's node to each cell, and last to the goal."""
    legs: Records = replay.probe.survey([replay.trace.stance_at(step)])[0]
    return legs


def surveys(
    replay: Replay, steps: Ints, progress: Progress, cells: Sequence[int] | None = None
) -> Iterator[tuple[Ints, Records]]:
    """(some of the steps, their legs by step and cell), until the steps are used up."""
    width = replay.exit_point + 1 if cells is None else len(cells)
    size = min(max(_LEGS_IN_A_BATCH // width, 1), _STEPS_IN_A_BATCH)
    for first in range(0, len(steps), size):
        progress(first / len(steps))
        batch = steps[first : first + size]
        yield batch, replay.probe.survey([replay.trace.stance_at(step) for step in batch], cells)


def by_reason(legs: Records) -> Ints:
    return np.bincount(legs["reason"], minlength=len(Reason))


def by_cause(legs: Records) -> Counter[Cause]:
    reasons = legs["reason"].ravel().astype(np.int64)
    culprits = np.where((reasons == CONFLICT) | (reasons == NO_FLY), legs["culprit"].ravel(), -1)
    counts = np.bincount((culprits + 1) * len(Reason) + reasons)
    keys = np.flatnonzero(counts).tolist()
    return Counter({Cause(key % len(Reason), key // len(Reason) - 1): int(counts[key]) for key in keys})


class Tally:
    """Running totals of legs by `Reason`. They are counted only as far as they are asked for, and then kept."""

    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        self._before = np.zeros((replay.expansions + 1, len(Reason)), np.int64)
        self.counted = 0
        """How many expansions have been."""

    def known(self, step: int) -> Ints | None:
        """Up to and including this step, if they have been counted that far."""
        steps = self._replay.expanded_by(step)
        return self._before[steps] if steps <= self.counted else None

    def count(self, step: int, progress: Progress = quietly) -> Ints:
        """Two threads may count at once: they write the same numbers."""
        done, steps = self.counted, self._replay.expanded_by(step)
        left = self._replay.expanding[done:steps]
        for batch, legs in surveys(self._replay, left, lambda _: progress(self.counted / steps)):
            totals = self._before[done] + np.cumsum([by_reason(row) for row in legs], axis=0)
            self._before[done + 1 : done + len(batch) + 1] = totals
            done += len(batch)
            self.counted = max(self.counted, done)
        counts: Ints = self._before[steps]
        return counts
