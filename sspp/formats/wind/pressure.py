"""Weather comes on pressure levels."""

from bisect import bisect_left

from sspp.geometry.atmosphere import pressure_hpa
from sspp.model.limits import MAX_LEVEL


def level_at_pressure(given_hpa: float) -> float:
    """In the standard atmosphere, to a tenth. It is 0 at any higher pressure, and past MAX_LEVEL at any lower."""
    return (
        bisect_left(range(int(MAX_LEVEL) * 10 + 1), -given_hpa, key=lambda tenth: -pressure_hpa(tenth / 10 + 0.05)) / 10
    )
