"""The grid of possible waypoints over a sector."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sspp.model import InputError, NoFlyZone, Sector
from sspp.model.limits import MAX_CELLS


@dataclass(frozen=True, eq=False)
class Grid:
    """Square cells from the south-west corner of the sector's bounding box.

    `x`, `y`, `column` and `row` list the cells whose centre is in the sector, row by row from the south.
    `index[row, column]` is a cell's place in those lists, or -1.
    """

    cell_nmi: float
    west_nmi: float
    south_nmi: float
    columns: int
    rows: int
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    column: NDArray[np.int64]
    row: NDArray[np.int64]
    index: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.x)

    def cell_at(self, x: float, y: float) -> int | None:
        """The cell that holds this point, if its centre is in the sector."""
        column = math.floor((x - self.west_nmi) / self.cell_nmi)
        row = math.floor((y - self.south_nmi) / self.cell_nmi)
        if 0 <= column < self.columns and 0 <= row < self.rows and self.index[row, column] >= 0:
            return int(self.index[row, column])
        return None


@lru_cache(maxsize=256)
def shape_of(area: Sector | NoFlyZone) -> BaseGeometry:
    """The points inside an odd number of the area's rings."""
    shape: BaseGeometry = shapely.Polygon()
    for ring in area.rings:
        polygon = shapely.Polygon([(point.x, point.y) for point in ring])
        filled = polygon if polygon.is_valid else shapely.make_valid(polygon, method="structure", keep_collapsed=False)
        shape = filled if shape.is_empty else shape.symmetric_difference(filled)
    shapely.prepare(shape)
    return shape


@lru_cache(maxsize=16)
def grid_of(sector: Sector, cell_nmi: float) -> Grid:
    corners = np.array([(point.x, point.y) for ring in sector.rings for point in ring], dtype=float)
    (west, south), (east, north) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    columns, rows = (max(math.ceil(extent / cell_nmi), 1) for extent in (east - west, north - south))
    if columns * rows > MAX_CELLS:
        enough = math.sqrt((east - west) * (north - south) / MAX_CELLS) * 1.05 + 0.005
        raise InputError(
            f"cells of {cell_nmi:g} nmi make {columns * rows:,} over {sector.name}, past the limit of {MAX_CELLS:,};"
            f" use a cell of {enough:.2f} nmi or more"
        )
    row, column = np.divmod(np.arange(rows * columns, dtype=np.int64), columns)
    x, y = west + (column + 0.5) * cell_nmi, south + (row + 0.5) * cell_nmi
    inside = shapely.contains_xy(shape_of(sector), x, y)
    index = np.where(inside, np.cumsum(inside) - 1, -1).reshape(rows, columns)
    return Grid(float(cell_nmi), west, south, columns, rows, x[inside], y[inside], column[inside], row[inside], index)
