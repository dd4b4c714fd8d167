"""The cursor: a cell of the grid, inside the sector or not. It works before the grid has been built."""

import math
from functools import lru_cache
from typing import NamedTuple

from sspp.model import Sector


class Bounds(NamedTuple):
    west: float
    south: float
    east: float
    north: float


@lru_cache(maxsize=8)
def bounds_of(sector: Sector) -> Bounds:
    xs, ys = zip(*((point.x, point.y) for ring in sector.rings for point in ring), strict=True)
    return Bounds(min(xs), min(ys), max(xs), max(ys))


class Cursor(NamedTuple):
    """`x` and `y` are the cell's centre, so `grid.cell_at(cursor.x, cursor.y)` is its number or None."""

    column: int
    row: int
    x: float
    y: float
    cell_nmi: float

    @classmethod
    def at(cls, sector: Sector, cell_nmi: float, x: float, y: float) -> "Cursor":
        """The cell that holds this point, or the nearest one in the sector's bounding box."""
        west, south, east, north = bounds_of(sector)
        column = max(min(math.floor((x - west) / cell_nmi), math.ceil((east - west) / cell_nmi) - 1), 0)
        row = max(min(math.floor((y - south) / cell_nmi), math.ceil((north - south) / cell_nmi) - 1), 0)
        return cls(column, row, west + (column + 0.5) * cell_nmi, south + (row + 0.5) * cell_nmi, cell_nmi)

    def moved(self, sector: Sector, east: int, north: int) -> "Cursor":
        return self.at(sector, self.cell_nmi, self.x + east * self.cell_nmi, self.y + north * self.cell_nmi)
