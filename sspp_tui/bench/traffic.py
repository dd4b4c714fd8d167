"""The benchmark's scenarios, the same in every run."""

from collections.abc import Iterable
from random import Random

from msgspec.structs import replace

from sspp.formats import load_sector
from sspp.model import Scenario, Sector
from sspp.study import generate

_LEVELS = range(300, 400, 10)
_ON_EACH_LEVEL = 20
_PERIOD_S = 1800.0


def delta() -> Sector:
    return load_sector("delta")


def case_study(sector: Sector, counts: Iterable[int], each: int, *, obstacle: bool = False) -> list[Scenario]:
    return [generate(sector, count, number=number, obstacle=obstacle) for count in counts for number in range(each)]


def stream(sector: Sector, periods: int) -> Scenario:
    """200 aircraft on ten levels for each half hour, entering at random moments of it."""
    random = Random(0)
    aircraft = [
        replace(one, callsign=f"P{period}L{level}{one.callsign}", start_s=_PERIOD_S * (period + random.random()))
        for period in range(periods)
        for level in _LEVELS
        for one in generate(sector, _ON_EACH_LEVEL, seed=period, number=level, level=level).aircraft
    ]
    return Scenario(sector, tuple(aircraft))
