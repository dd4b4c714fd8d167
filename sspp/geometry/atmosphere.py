"""Speeds in the International Standard Atmosphere."""

import math

_GAS_CONSTANT, _HEAT_RATIO, _KT_PER_M_S = 287.05287, 1.4, 3600 / 1852
_SEA_LEVEL_K, _METRES_PER_LEVEL = 288.15, 30.48
_LAYERS = ((11_000.0, -0.0065), (20_000.0, 0.0), (32_000.0, 0.001), (math.inf, 0.0028))
"""The top of each in metres, and the change of temperature in it in kelvin a metre."""
GRAVITY_M_S2 = 9.80665


def _temperature_and_pressure(level: float) -> tuple[float, float]:
    """(kelvin, a share of the pressure at sea level)."""
    kelvin, pressure, base_m, height_m = _SEA_LEVEL_K, 1.0, 0.0, level * _METRES_PER_LEVEL
    for top_m, lapse in _LAYERS:
        depth_m = min(height_m, top_m) - base_m
        if lapse:
            pressure *= (1 + lapse * depth_m / kelvin) ** (-GRAVITY_M_S2 / (lapse * _GAS_CONSTANT))
        else:
            pressure *= math.exp(-GRAVITY_M_S2 * depth_m / (_GAS_CONSTANT * kelvin))
        kelvin, base_m = kelvin + lapse * depth_m, top_m
        if height_m <= top_m:
            break
    return kelvin, pressure


def pressure_hpa(level: float) -> float:
    return 1013.25 * _temperature_and_pressure(level)[1]


def speed_of_sound_kt(level: float) -> float:
    return math.sqrt(_HEAT_RATIO * _GAS_CONSTANT * _temperature_and_pressure(level)[0]) * _KT_PER_M_S


def _mach_at(other_pressure: float, mach: float) -> float:
    """The Mach number that gives the same impact pressure where the air's own is this many times as great."""
    impact = (1 + 0.2 * mach**2) ** 3.5 - 1
    return math.sqrt(5 * ((impact / other_pressure + 1) ** (2 / 7) - 1))


def true_from_calibrated_kt(calibrated_kt: float, level: float) -> float:
    return _mach_at(_temperature_and_pressure(level)[1], calibrated_kt / speed_of_sound_kt(0)) * speed_of_sound_kt(
        level
    )


def calibrated_from_true_kt(true_kt: float, level: float) -> float:
    return _mach_at(1 / _temperature_and_pressure(level)[1], true_kt / speed_of_sound_kt(level)) * speed_of_sound_kt(0)
