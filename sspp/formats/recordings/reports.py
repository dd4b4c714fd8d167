"""A recording's reports as arrays, in feet, knots and Unix seconds, whichever tool wrote them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sspp.model import limits

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
_LOWEST_FT = -2_000


@dataclass(frozen=True)
class Reports:
    """A value that is missing is NaN."""

    aircraft: Integers
    """An index in `names`: the transponder's address, or else the callsign."""
    callsign: Integers
    """An index in `names`, where 0 is none."""
    noun: Integers
    """An index in `names` too, of what `place` counts: `line`, or `monday.json report`."""
    place: Integers
    t: Floats
    position_t: Floats
    lat: Floats
    lon: Floats
    altitude_ft: Floats
    speed_kt: Floats
    track_deg: Floats
    rate_fpm: Floats
    selected_ft: Floats
    wind_east_kt: Floats
    wind_north_kt: Floats
    on_ground: Flags
    names: list[str]

    def __len__(self) -> int:
        return len(self.t)

    @property
    def has_position(self) -> Flags:
        return (abs(self.lat) <= 90) & (abs(self.lon) <= 360)

    @property
    def has_altitude(self) -> Flags:
        return (self.altitude_ft >= _LOWEST_FT) & (self.altitude_ft <= limits.MAX_LEVEL * 100)

    @property
    def has_velocity(self) -> Flags:
        return (self.speed_kt <= limits.MAX_SPEED_KT) & (abs(self.track_deg) <= 360)

    def where(self, row: int) -> str:
        return f"{self.names[self.noun[row]]} {self.place[row]}"

    def take(self, rows: Integers | Flags) -> Self:
        return replace(self, **{name: getattr(self, name)[rows] for name in _ARRAYS})

    def by_aircraft(self) -> Self:
        """Sorted by aircraft, then by time."""
        return self.take(np.lexsort((self.t, self.aircraft)))


_ARRAYS = [field.name for field in fields(Reports) if field.name != "names"]


def joined(parts: Sequence[Reports]) -> Reports:
    """The reports of several files, as if they were in one."""
    if len(parts) == 1:
        return parts[0]
    codes: dict[str, int] = {"": 0}
    pieces: dict[str, list[Any]] = {name: [] for name in _ARRAYS}
    for part in parts:
        recoded = np.array([codes.setdefault(name, len(codes)) for name in part.names])
        for name in _ARRAYS:
            values = getattr(part, name)
            pieces[name].append(recoded[values] if name in ("aircraft", "callsign", "noun") else values)
    return Reports(**{name: np.concatenate(arrays) for name, arrays in pieces.items()}, names=list(codes))
