"""The benchmark's scenarios, the same in every run."""

from collections.abc import Iterable
from random import Random

from msgspec.structs import replace

from sspp.formats import load_sector
from sspp.model import Point, Ring, Scenario, Sector
from sspp.study import generate

_LEVELS = range(300, 400, 10)
_ON_EACH_LEVEL = 20
_PERIOD_S = 1800.0


def delta(*, planar: bool = False) -> Sector:
    """The Delta sector. The baseline knows nothing of the Earth, so the race is run on its plane."""
    sector = load_sector("delta")
    return Sector(sector.name, _flat(sector.boundary), _flat(sector.fixes)) if planar else sector


def _flat(points: Ring) -> Ring:
    return tuple(Point(point.x, point.y, name=point.name) for point in points)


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
