"""Directions as they are spoken: from true north, or from magnetic north."""

import time
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from sspp.formats.times import EARLIEST_UNIX_S
from sspp.geometry.projection import Place
from sspp.model import InputError, Scenario

if TYPE_CHECKING:
    from pygeomag import GeoMag

_FIRST_MODEL_YEAR, _LAST_MODEL_YEAR = 2010, 2025
_YEAR_S = 365.2425 * 86_400


class Compass(NamedTuple):
    year: float | None = None
    """When the magnetic field is taken. With none, directions are true."""

    @classmethod
    def of(cls, scenario: Scenario, magnetic: bool) -> "Compass":
        """The field is that of a recording's date, or else today's."""
        if not magnetic:
            return cls()
        if not scenario.sector.is_geographic:
            raise InputError(f"the sector {scenario.sector.name} is planar, so it has no magnetic north")
        unix_s = scenario.recorded_at_s or 0.0
        return cls(round(1970 + (unix_s if unix_s >= EARLIEST_UNIX_S else time.time()) / _YEAR_S, 1))

    @property
    def north(self) -> str:
        return "true" if self.year is None else "magnetic"

    def variation_deg(self, place: Place) -> float:
        """How far east of true north this compass points."""
        return 0.0 if self.year is None else _variation_deg(place.lat, place.lon, self.year)


def spoken(direction_deg: float) -> str:
    return f"{round(direction_deg) % 360 or 360:03}"


@lru_cache(maxsize=1024)
def _variation_deg(lat: float, lon: float, year: float) -> float:
    model = _world_magnetic_model(min(max(int(year), _FIRST_MODEL_YEAR), _LAST_MODEL_YEAR))
    field = model.calculate(lat, lon, 0, year, allow_date_outside_lifespan=True)
    if field.in_blackout_zone:
        raise InputError(f"{lat:.1f}, {lon:.1f} is too near a magnetic pole for magnetic headings")
    return float(field.d)


@cache
def _world_magnetic_model(year: int) -> "GeoMag":
    from pygeomag import GeoMag

    return GeoMag(base_year=year)
