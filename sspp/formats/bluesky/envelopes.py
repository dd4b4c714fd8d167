"""What each aircraft type can fly. BlueSky holds speed, level and rate of climb to these limits in silence."""

from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from sspp.geometry.atmosphere import speed_of_sound_kt, true_from_calibrated_kt
from sspp.geometry.trajectory import airspeeds_kt
from sspp.geometry.wind import Flow
from sspp.model import Air, Trajectory


class Envelope(NamedTuple):
    """In BlueSky's default performance model. Version 1.1.1 crashes if that is turned off."""

    designator: str
    min_calibrated_kt: float
    max_calibrated_kt: float
    max_mach: float
    max_level: float
    max_rate_fpm: float

    def airspeeds_kt(self, level: float) -> tuple[float, float]:
        """The slowest and the fastest true airspeed."""
        slowest, fastest = (true_from_calibrated_kt(calibrated_kt, level) for calibrated_kt in self[1:3])
        return slowest, min(fastest, self.max_mach * speed_of_sound_kt(level))


_ENVELOPES = {
    designator: Envelope(designator, *limits)
    for designators, limits in {
        "A320 A19N A20N A21N": (130.3, 316.8, 0.8, 362.8, 3150),
        "A318 A319 A310": (122.5, 318.7, 0.79, 381.8, 2960),
        "A321": (136.1, 322.6, 0.79, 346.4, 3360),
        "A332 A306": (130.3, 314.9, 0.84, 392.0, 3260),
        "A333": (134.2, 320.7, 0.83, 411.0, 3170),
        "A343": (134.2, 328.5, 0.83, 383.8, 2160),
        "A359 B789": (140, 338.2, 0.87, 393.3, 2900),
        "A388": (132.2, 330.4, 0.87, 395.6, 1930),
        "B733 B734 B735 B737 B37M B38M B39M B3XM": (126.4, 318.7, 0.8, 390.4, 3110),
        "B738": (140, 312.9, 0.8, 373.3, 3200),
        "B739": (140, 322.6, 0.81, 352.3, 3320),
        "B744": (140, 349.8, 0.87, 370.4, 2700),
        "B752 B762": (120.6, 322.6, 0.81, 381.8, 3420),
        "B763": (132.2, 332.3, 0.82, 366.4, 3760),
        "B772 B773 B77L B77W MD11": (141.9, 330.4, 0.86, 360.8, 3220),
        "B788": (136.1, 330.4, 0.87, 402.8, 2840),
        "E145 E170 E190 E195 E290 E75L CRJ2 CRJ9 SU95 AT72 AT75 AT76": (124.5, 309.0, 0.79, 366.1, 3270),
        "C25A C525 C550 C56X GL5T GLF5 GLF6 LJ45 PC24": (124.5, 309.0, 0.79, 366.1, 3270),
    }.items()
    for designator in designators.split()
}
_ROTORCRAFT = ("EC35", "M600", "AMZN", "MNET", "PHAN4", "M100", "M200", "MAVIC", "HORSEFLY")
_WRITTEN = ("B744", "B788", "A333", "B763", "B752")
"""Between them they reach the farthest."""


def envelope_of(designator: str) -> Envelope | None:
    """BlueSky flies a type that it does not know as a B744. The limits of its rotorcraft are not here."""
    return None if designator in _ROTORCRAFT else _ENVELOPES.get(designator, _ENVELOPES["B744"])


def best_type(air: Air, trajectory: Trajectory) -> tuple[Envelope, bool]:
    """The first type that can fly it, or else the one that comes nearest; and whether it can."""
    best = min((_ENVELOPES[name] for name in _WRITTEN), key=lambda envelope: _excess(envelope, air, trajectory))
    return best, _excess(best, air, trajectory) < 1e-3


def airspeed_at(air: Air, trajectory: Trajectory, t: float, level: float) -> float:
    """That which gives the planned ground speed at `t`. In BlueSky an aircraft meets the wind of its present level."""
    leg = min(bisect_right(trajectory.route, t, key=lambda point: point.t), len(trajectory.route) - 1)
    return airspeeds_kt(trajectory.route[leg - 1 : leg + 1], Flow.of(air, level))[0]


def _excess(envelope: Envelope, air: Air, trajectory: Trajectory) -> float:
    """The largest share by which a limit is passed. A wrong level counts for more than a wrong speed."""
    excess = 0.0
    for a, b in pairwise(trajectory.route):
        for t in (a.t, b.t, *(point.t for point in trajectory.levels if a.t < point.t < b.t)):
            level = trajectory.level_at(t)
            (slowest, fastest), kt = envelope.airspeeds_kt(level), max(airspeed_at(air, trajectory, a.t, level), 1)
            excess = max(excess, slowest / kt - 1, kt / fastest - 1, (level - envelope.max_level) / 10)
    for low, high in pairwise(trajectory.levels):
        if low.t < high.t:
            rate_fpm = abs(high.level - low.level) * 6000 / (high.t - low.t)
            excess = max(excess, (rate_fpm / envelope.max_rate_fpm - 1) / 10)
    return excess
