"""The kinds of array that kernels take."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Records = NDArray[np.void]


def in_order_of(times_s: list[float]) -> Ints:
    """Their places in the list, earliest first, and equal ones as listed."""
    return np.array(times_s, float).argsort(kind="stable")
