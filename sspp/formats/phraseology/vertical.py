"""The words for new levels, and the climbs and descents that follow from them."""

import math
from collections.abc import Sequence
from itertools import pairwise

from sspp.formats.phraseology.rounding import Rounding
from sspp.formats.times import EARLIEST_UNIX_S, utc
from sspp.model import LevelPoint, Trajectory, clock

_SAME_LEVEL, _SAME_S = 0.01, 0.01
_RATE_STEP_FPM = 100


def say_levels(
    new: Trajectory, old: Trajectory, now_s: float, recorded_at_s: float | None, rounded: Rounding
) -> tuple[str, tuple[LevelPoint, ...]]:
    """Each climb or descent in turn, up to where the levels are the old ones again."""
    present = LevelPoint(now_s, new.level_at(now_s))
    ahead = [present, *(knot for knot in new.levels if knot.t > now_s + _SAME_S)]
    kept = _kept(ahead[1:], old.levels)
    changes = [(a, b) for a, b in pairwise(ahead[: len(ahead) - max(len(kept) - 1, 0)]) if _differ(a, b)]
    flown, said = [present], []
    if not changes or changes[0][0].t > now_s:
        said.append(f"maintain FL{present.level:03.0f}")
    for a, b in changes:
        last, is_later = flown[-1], a.t > now_s
        start_s = max(rounded(a.t, 1, (1, 5)), math.ceil(last.t - _SAME_S)) if is_later else now_s
        rate_fpm = max(rounded(abs(b.level - a.level) * 6000 / (b.t - a.t), _RATE_STEP_FPM), _RATE_STEP_FPM)
        level = round(b.level)
        flown += [LevelPoint(start_s, last.level)] * (start_s > last.t)
        if abs(level - last.level) > _SAME_LEVEL:
            flown.append(LevelPoint(flown[-1].t + abs(level - last.level) * 6000 / rate_fpm, level))
            when = f"at {_time_of(start_s, recorded_at_s)} " * is_later
            said.append(
                f"{when}{'climb' if level > last.level else 'descend'} to FL{level:03} at {rate_fpm:,.0f} ft/min"
            )
    if any(_differ(a, b) for a, b in pairwise(kept)):
        said.append("resume the filed levels")
        flown += [knot for knot in kept if knot.t > flown[-1].t]
    return ", then ".join(said) or f"maintain FL{present.level:03.0f}", (
        *(knot for knot in new.levels if knot.t < now_s),
        *flown,
    )


def _differ(a: LevelPoint, b: LevelPoint) -> bool:
    return abs(a.level - b.level) > _SAME_LEVEL


def _kept(new: Sequence[LevelPoint], old: Sequence[LevelPoint]) -> Sequence[LevelPoint]:
    """The last knots, as far back as they are the old ones too."""
    count = 0
    for a, b in zip(reversed(new), reversed(old), strict=False):
        if _differ(a, b) or abs(a.t - b.t) > _SAME_S:
            break
        count += 1
    return new[len(new) - count :]


def _time_of(t: float, recorded_at_s: float | None) -> str:
    if recorded_at_s is None or recorded_at_s < EARLIEST_UNIX_S:
        return clock(t)
    return utc(round(recorded_at_s + t)).partition(" ")[2]
