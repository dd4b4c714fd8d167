"""Pick an aircraft type that can fly a trajectory. BlueSky clamps speed and level to the type's limits in silence."""

from itertools import pairwise
from typing import NamedTuple

from sspp.geometry.atmosphere import speed_of_sound_kt, true_from_calibrated_kt
from sspp.model import Trajectory


class Envelope(NamedTuple):
    """In BlueSky's default performance model. Version 1.1.1 crashes if that is turned off."""

    designator: str
    min_calibrated_kt: float
    max_calibrated_kt: float
    max_mach: float
    max_level: float
    max_rate_fpm: float


ENVELOPES = (
    Envelope("B744", 140, 349.8, 0.87, 370.4, 2700),
    Envelope("B788", 136.1, 330.4, 0.87, 402.8, 2840),
    Envelope("A333", 134.2, 320.7, 0.83, 411.0, 3170),
    Envelope("B763", 132.2, 332.3, 0.82, 366.4, 3760),
    Envelope("B752", 120.6, 322.6, 0.81, 381.8, 3420),
)


def best_type(trajectory: Trajectory) -> tuple[Envelope, bool]:
    """The first type that can fly it, or else the one that comes nearest; and whether it can."""
    best = min(ENVELOPES, key=lambda envelope: _excess(envelope, trajectory))
    return best, _excess(best, trajectory) < 1e-3


def _excess(envelope: Envelope, trajectory: Trajectory) -> float:
    """The largest share by which a limit is passed. A wrong level counts for more than a wrong speed."""
    excess = 0.0
    for a, b in pairwise(trajectory.route):
        for t in (a.t, b.t, *(point.t for point in trajectory.levels if a.t < point.t < b.t)):
            level = trajectory.level_at(t)
            slowest, fastest = (true_from_calibrated_kt(calibrated_kt, level) for calibrated_kt in envelope[1:3])
            fastest = min(fastest, envelope.max_mach * speed_of_sound_kt(level))
            excess = max(excess, slowest / a.speed_kt - 1, a.speed_kt / fastest - 1, (level - envelope.max_level) / 10)
    for low, high in pairwise(trajectory.levels):
        if low.t < high.t:
            rate_fpm = abs(high.level - low.level) * 6000 / (high.t - low.t)
            excess = max(excess, (rate_fpm / envelope.max_rate_fpm - 1) / 10)
    return excess
