"""The closest point of approach: the paper's equations 1 to 4."""

from sspp._compiler import inlined


@inlined
def closest_approach(px: float, py: float, wx: float, wy: float, t0: float, t1: float) -> tuple[float, float]:
    """(squared distance, time) at the closest from `t0` to `t1`, for a relative position p + w t."""
    # The tiny term makes zero relative speed need no branch.
    t = min(max(-(px * wx + py * wy) / (wx * wx + wy * wy + 1e-30), t0), t1)
    dx, dy = px + wx * t, py + wy * t
    return dx * dx + dy * dy, t
