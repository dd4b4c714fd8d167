"""Which part of the plane a rectangle of characters shows. A character is twice as tall as it is wide."""

import math
from typing import NamedTuple

from sspp_tui.state.cursor import Bounds

_NMI_PER_COLUMN = (0.01, 5_000.0)


class Viewport(NamedTuple):
    """(x, y) is at its centre."""

    columns: int
    rows: int
    x: float
    y: float
    nmi_per_column: float

    @classmethod
    def fitting(cls, bounds: Bounds, columns: int, rows: int) -> "Viewport":
        west, south, east, north = bounds
        across = (east - west) / max(columns - 4, 1)
        down = (north - south) / max(rows - 1.5, 1) / 2
        return cls(columns, rows, (west + east) / 2, (south + north) / 2, max(across, down, _NMI_PER_COLUMN[0]))

    def exact(self, x: float, y: float) -> tuple[float, float]:
        """The (column, row) of a point, with fractions."""
        scale = self.nmi_per_column
        return self.columns / 2 + (x - self.x) / scale, self.rows / 2 - (y - self.y) / (2 * scale)

    def locate(self, x: float, y: float) -> tuple[int, int]:
        column, row = self.exact(x, y)
        return math.floor(column), math.floor(row)

    def place(self, column: float, row: float) -> tuple[float, float]:
        """The point at the middle of a character."""
        scale = self.nmi_per_column
        return self.x + (column + 0.5 - self.columns / 2) * scale, self.y - (row + 0.5 - self.rows / 2) * 2 * scale

    def zoomed(self, factor: float, x: float, y: float) -> "Viewport":
        """Nearer by `factor`, with the point (x, y) staying where it is."""
        scale = min(max(self.nmi_per_column / factor, _NMI_PER_COLUMN[0]), _NMI_PER_COLUMN[1])
        share = scale / self.nmi_per_column
        return self._replace(x=x + (self.x - x) * share, y=y + (self.y - y) * share, nmi_per_column=scale)

    def panned(self, columns: int, rows: int) -> "Viewport":
        """Looking further right and further down."""
        return self._replace(x=self.x + columns * self.nmi_per_column, y=self.y - rows * 2 * self.nmi_per_column)

    def following(self, x: float, y: float) -> "Viewport":
        """Moved so that it shows the point. It jumps to the middle, since each move sends the whole map again."""
        column, row = self.locate(x, y)
        return self.panned(
            0 if 0 <= column < self.columns else column - self.columns // 2,
            0 if 0 <= row < self.rows else row - self.rows // 2,
        )
