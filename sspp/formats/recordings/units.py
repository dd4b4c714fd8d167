"""Tell a recording's units from its titles and its values. Where they could be either, it is refused."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sspp.formats.columns import Column
from sspp.formats.messages import Notes
from sspp.formats.recordings.reports import Floats, Reports
from sspp.formats.values import FEET_PER_METRE, FEET_PER_UNIT, FPM_PER_UNIT, HIGHEST_USUAL_LEVEL, KT_PER_UNIT
from sspp.model import InputError
from sspp.model.placing import METRES_PER_NMI, wgs84

_STEP_FT = 25
"""A transponder gives its altitude in steps of this."""
_HIGHEST_M, _FASTEST_M_S, _JET_KT = 20_000, 350, 300
_ADVICE = "put the units in the header, as in altitude (m) and groundspeed (m/s)"


class Units(NamedTuple):
    """Feet, knots and ft/min in one unit of the file."""

    feet: float
    knots: float
    fpm: float
    wind_knots: float


def named_feet(level: Column) -> float:
    """By its title alone. OpenSky's name means metres."""
    unit = level.unit or ("m" if level.spelling == "baroaltitude" else "fl" if "level" in level.spelling else "ft")
    return _factor(FEET_PER_UNIT, unit, level)


def units_of(columns: Mapping[str, Column], altitudes: Floats, speeds: Floats, notes: Notes) -> Units:
    level, speed, rate, wind = (columns.get(meaning) for meaning in ("level", "speed", "rate", "wind_speed"))
    assert level is not None
    altitudes, speeds, feet = altitudes[altitudes > 0], speeds[speeds > 0], named_feet(level)
    is_si = speed is not None and speed.spelling == "velocity"
    if level.unit is None and len(altitudes):
        if feet == 1 and _are_metres(altitudes):
            # pyopensky's live states have the traffic library's names, and OpenSky's units.
            if speed and speed.unit is None and len(speeds) and np.quantile(speeds, 0.9) > _FASTEST_M_S:
                raise InputError(f"{level.title} seems to be in metres, but {speed.title} not in m/s; {_ADVICE}")
            feet, is_si = FEET_PER_METRE, True
            speeds_too = f", and {speed.title} in m/s" if speed and speed.unit is None else ""
            notes.say(f"{level.title} was read in metres{speeds_too}, as its values are round numbers of feet that way")
        elif feet == FEET_PER_METRE and np.quantile(altitudes, 0.75) > _HIGHEST_M:
            raise InputError(f"{level.title} is too high for metres, which that name means; {_ADVICE}")
        elif feet < 100 and altitudes.max() * feet <= HIGHEST_USUAL_LEVEL and _are_jets(speeds, is_si):
            raise InputError(
                f"{level.title} is too low for such speeds: it may be in flight levels, or have points for thousands;"
                " write plain numbers, and put (ft), (m) or (FL) in the header"
            )
    if speed and speed.unit is None and (feet == FEET_PER_METRE) != is_si and (is_si or level.unit is None):
        raise InputError(f"the units of {level.title} and {speed.title} cannot be told; {_ADVICE}")
    return Units(
        feet,
        _factor(KT_PER_UNIT, (speed and speed.unit) or ("m/s" if is_si else "kt"), speed),
        _factor(FPM_PER_UNIT, (rate and rate.unit) or ("m/s" if feet == FEET_PER_METRE else "fpm"), rate),
        _factor(KT_PER_UNIT, (wind and wind.unit) or "kt", wind),
    )


def _are_jets(speeds: Floats, is_si: bool) -> bool:
    return bool(len(speeds) and np.median(speeds) * KT_PER_UNIT["m/s" if is_si else "kt"] > _JET_KT)


def _factor(factors: Mapping[str, float], unit: str, column: Column | None) -> float:
    if unit not in factors:
        raise InputError(f"{unit} is not a unit that the column {column and column.title} of a recording can have")
    return factors[unit]


def _are_metres(altitudes: Floats) -> bool:
    """Whether they fall on a transponder's steps, or on flight levels, as metres and not as feet."""

    def share_on(step: float, within: float) -> float:
        return float(np.mean(abs(altitudes - np.round(altitudes / step) * step) <= within))

    if np.quantile(altitudes, 0.9) > _HIGHEST_M or share_on(_STEP_FT, 0) > 0.5:
        return False
    return share_on(_STEP_FT / FEET_PER_METRE, 0.02) > 0.8 or share_on(1000 / FEET_PER_METRE, 0.5) > 0.4


def require_sense(reports: Reports) -> None:
    """Refuse columns that contradict each other, as they do after a slip in a spreadsheet. It takes sorted reports."""
    if ((abs(reports.lat) > 90) & (abs(reports.lon) <= 90)).sum() > len(reports) / 2:
        raise InputError("most latitudes are beyond 90; latitude and longitude look swapped")
    rows = np.flatnonzero(reports.has_position & ~reports.on_ground)
    pairs = np.flatnonzero(np.diff(reports.aircraft[rows]) == 0)
    pairs = pairs[:: len(pairs) // 2000 + 1]
    a, b = rows[pairs], rows[pairs + 1]
    metres = wgs84().inv(*(degrees[end].tolist() for end in (a, b) for degrees in (reports.lon, reports.lat)))[2]
    moved_nmi = np.array(metres) / METRES_PER_NMI
    if len(a) >= 10 and ((reports.t[a] == reports.t[b]) & (moved_nmi > 0.3)).mean() > 0.4:
        raise InputError("aircraft are in several places at one time; the times seem to have lost their seconds")
    flown_nmi = reports.speed_kt[a] * (reports.position_t[b] - reports.position_t[a]) / 3600
    is_telling = (flown_nmi > 0.05) & (moved_nmi > 0)
    if is_telling.sum() >= 20:
        ratio = float(np.median(moved_nmi[is_telling] / flown_nmi[is_telling]))
        if 1.8 < ratio < 2.1 or 0.48 < ratio < 0.57:
            raise InputError(f"aircraft move {ratio:.2f} times as fast as their speeds say; {_ADVICE}")
