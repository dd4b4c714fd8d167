"""Flight levels as the vertical minimum counts them."""

from collections.abc import Sequence

from sspp.model.aircraft import LevelPoint
from sspp.model.limits import TOP_OF_RVSM


def separating(level: float) -> float:
    """Height above FL410 counts by half, so that one minimum holds everywhere."""
    return level if level <= TOP_OF_RVSM else (level + TOP_OF_RVSM) / 2


def separating_knots(levels: Sequence[LevelPoint]) -> list[float]:
    """A profile in separating levels, as time, level, time, level. It bends where it passes FL410."""
    last = levels[0]
    if len(levels) == 1 and last.level <= TOP_OF_RVSM:
        return [last.t, last.level]
    numbers: list[float] = []
    for knot in levels:
        if (last.level - TOP_OF_RVSM) * (knot.level - TOP_OF_RVSM) < 0:
            numbers += [
                last.t + (knot.t - last.t) * (TOP_OF_RVSM - last.level) / (knot.level - last.level),
                TOP_OF_RVSM,
            ]
        numbers += knot.t, separating(knot.level)
        last = knot
    return numbers
