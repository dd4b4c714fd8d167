"""Segments against polygons. A wall is a row of x0, y0, x1 and y1."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sspp._compiler import inlined, spend
from sspp.model.arrays import Floats


def walls_of(shape: BaseGeometry) -> Floats:
    rings = [
        shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    ]
    return np.vstack([np.empty((0, 4)), *(np.hstack([ring[:-1], ring[1:]]) for ring in rings)])


@inlined
def crosses(x0: float, y0: float, x1: float, y1: float, ax: float, ay: float, bx: float, by: float) -> bool:
    """Whether two segments cross. An end on the other's line counts to one side, so a corner is crossed once."""
    a_left = (x1 - x0) * (ay - y0) > (y1 - y0) * (ax - x0)
    b_left = (x1 - x0) * (by - y0) > (y1 - y0) * (bx - x0)
    start_left = (bx - ax) * (y0 - ay) > (by - ay) * (x0 - ax)
    end_left = (bx - ax) * (y1 - ay) > (by - ay) * (x1 - ax)
    return (a_left != b_left) & (start_left != end_left)


@inlined
def crossings(walls: Floats, x0: float, y0: float, x1: float, y1: float) -> int:
    spend(len(walls))
    count = 0
    for i in range(len(walls)):
        count += crosses(x0, y0, x1, y1, walls[i, 0], walls[i, 1], walls[i, 2], walls[i, 3])
    return count


@inlined
def encloses(walls: Floats, x: float, y: float) -> bool:
    return crossings(walls, x, y, x + 1e6, y) % 2 == 1
