"""The closest point of approach: the paper's equations 1 to 4."""

from sspp._jit import fused, inlined


@inlined
def closest_approach(
    px: float, py: float, wx: float, wy: float, t0: float, t1: float, tiny: float = 1e-30
) -> tuple[float, float]:
    """(squared distance, time) at the closest from `t0` to `t1`, for a relative position p + w t."""
    # The tiny term makes zero relative speed need no branch.
    t = min(max(-(px * wx + py * wy) / (wx * wx + wy * wy + tiny), t0), t1)
    dx, dy = px + wx * t, py + wy * t
    return dx * dx + dy * dy, t


@fused
def surely_within(
    px: float, py: float, dx: float, dy: float, duration: float, t0: float, t1: float, radius: float
) -> bool:
    """Whether a position p + d t / duration comes within the radius, at its closest or at `t1`. It has no division."""
    moved2, closing, aside = dx * dx + dy * dy, -(px * dx + py * dy) * duration, px * dy - py * dx
    passes = (t0 * moved2 <= closing) & (closing <= t1 * moved2) & (aside * aside < radius * radius * moved2)
    end_x, end_y, end_radius = px * duration + dx * t1, py * duration + dy * t1, radius * duration
    return passes | ((t0 <= t1) & (end_x * end_x + end_y * end_y < end_radius * end_radius))
