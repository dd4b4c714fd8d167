"""Speeds in the International Standard Atmosphere, with no wind."""

import math

_SEA_LEVEL_K, _TROPOPAUSE_K, _TROPOPAUSE_M, _LAPSE_K_PER_M = 288.15, 216.65, 11_000.0, 0.0065
_GAS_CONSTANT, _HEAT_RATIO, _KT_PER_M_S = 287.05287, 1.4, 3600 / 1852
GRAVITY_M_S2 = 9.80665


def _temperature_k(level: float) -> float:
    return max(_SEA_LEVEL_K - _LAPSE_K_PER_M * level * 30.48, _TROPOPAUSE_K)


def _pressure_ratio(level: float) -> float:
    troposphere: float = (_temperature_k(level) / _SEA_LEVEL_K) ** (GRAVITY_M_S2 / (_LAPSE_K_PER_M * _GAS_CONSTANT))
    above_m = max(level * 30.48 - _TROPOPAUSE_M, 0.0)
    return troposphere * math.exp(-GRAVITY_M_S2 * above_m / (_GAS_CONSTANT * _TROPOPAUSE_K))


def speed_of_sound_kt(level: float) -> float:
    return math.sqrt(_HEAT_RATIO * _GAS_CONSTANT * _temperature_k(level)) * _KT_PER_M_S


def true_from_calibrated_kt(calibrated_kt: float, level: float) -> float:
    impact_ratio = (1 + 0.2 * (calibrated_kt / speed_of_sound_kt(0)) ** 2) ** 3.5 - 1
    mach = math.sqrt(5 * ((impact_ratio / _pressure_ratio(level) + 1) ** (2 / 7) - 1))
    return mach * speed_of_sound_kt(level)
