"""Symmetric shadowcasting by octants, with an angle of view and an origin off the cell's centre (section 4.1).

Places are in cells from the grid's south-west corner. A cell is visible if it is not blocked and the line to its
centre passes through no blocked cell. The origin's own cell casts no shadow, and the origin may be off the grid.
"""

import math
from typing import NamedTuple

import numpy as np

from sspp._compiler import jitable
from sspp.model.arrays import Flags, Floats

_GRAZE = 1e-9
_OCTANT = math.pi / 4


class View(NamedTuple):
    x: float
    y: float
    heading: float
    """Radians, clockwise from north."""
    half_angle: float


@jitable
def shadowcast(blocked: Flags, view: View, visible: Flags, slopes: Floats) -> None:
    """Fill `visible[row, column]`. `slopes` is room for the scan: (2, longer side + 2, 2)."""
    for row in range(visible.shape[0]):
        for column in range(visible.shape[1]):
            visible[row, column] = False
    heading = view.heading % (2 * math.pi)
    for octant in range(8):
        # The view may wrap, and so meet an octant on either side of north.
        for turns in range(-1, 2):
            middle = heading + turns * 2 * math.pi - octant * _OCTANT
            low, high = max(middle - view.half_angle, 0.0), min(middle + view.half_angle, _OCTANT)
            if low <= high:
                if octant % 2:
                    low, high = _OCTANT - high, _OCTANT - low
                slopes[0, 0, 0], slopes[0, 0, 1] = math.tan(low) - _GRAZE, math.tan(high) + _GRAZE
                _scan_octant(blocked, view, octant, visible, slopes)


@jitable
def _scan_octant(blocked: Flags, view: View, octant: int, visible: Flags, slopes: Floats) -> None:
    """Scan outward a column at a time. The octant is turned so that u runs along its axis and v across it."""
    east, north = (1 if octant < 4 else -1), (1 if octant < 2 or octant > 5 else -1)
    along_x = octant % 4 == 1 or octant % 4 == 2
    u, v, step_u, step_v = (view.x, view.y, east, north) if along_x else (view.y, view.x, north, east)
    size_u, size_v = (blocked.shape[1], blocked.shape[0]) if along_x else (blocked.shape[0], blocked.shape[1])
    own_u, own_v = math.floor(u), math.floor(v)
    offset_u, offset_v = (u - own_u - 0.5) * step_u, (v - own_v - 0.5) * step_v
    first_out, last_out = _on_grid(own_u, step_u, size_u)
    first_side, last_side = _on_grid(own_v, step_v, size_v)

    now, open_count = 0, 1
    for out in range(first_out, last_out + 1):
        near, centre, far = max(out - 0.5 - offset_u, _GRAZE), out - offset_u, max(out + 0.5 - offset_u, _GRAZE)
        per_near, per_far, still_open = 1 / near, 1 / far, 0
        for k in range(open_count):
            low, high = slopes[now, k, 0], slopes[now, k, 1]
            unshadowed = low
            first, last = math.floor(low * near + offset_v + 0.5), math.floor(high * far + offset_v + 0.5)
            for side in range(max(first, first_side), min(last, last_side) + 1):
                at_u, at_v = own_u + out * step_u, own_v + side * step_v
                row, column = np.uint64(at_v if along_x else at_u), np.uint64(at_u if along_x else at_v)
                across = side - offset_v
                if not blocked[row, column]:
                    visible[row, column] |= (centre > 0) & (low * centre <= across) & (across <= high * centre)
                elif out > 0 or side > 0:
                    shadow_low = (across - 0.5) * (per_far if across > 0.5 else per_near) + _GRAZE
                    if unshadowed <= min(shadow_low, high):
                        slopes[1 - now, still_open, 0] = unshadowed
                        slopes[1 - now, still_open, 1] = min(shadow_low, high)
                        still_open = min(still_open + 1, slopes.shape[1] - 1)
                    unshadowed = max(unshadowed, (across + 0.5) * per_near - _GRAZE)
            if unshadowed <= high:
                slopes[1 - now, still_open, 0], slopes[1 - now, still_open, 1] = unshadowed, high
                still_open = min(still_open + 1, slopes.shape[1] - 1)
        now, open_count = 1 - now, still_open
        if open_count == 0:
            return


@jitable
def _on_grid(own: int, step: int, size: int) -> tuple[int, int]:
    """The first and last count of steps from `own`, zero or more, that land on the grid."""
    return (max(-own, 0), size - 1 - own) if step > 0 else (max(own - size + 1, 0), own)
