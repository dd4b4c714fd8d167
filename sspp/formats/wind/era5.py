"""ERA5 wind on pressure levels, as the sector's mean at each level at the scenario's time."""

import math
import warnings
from datetime import UTC
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from sspp.formats.extras import optional
from sspp.formats.limits import MAX_WIND_LEVELS, MAX_WIND_VALUES, require_at_most
from sspp.formats.messages import Notes, counted
from sspp.formats.times import EARLIEST_UNIX_S, utc
from sspp.formats.values import KT_PER_UNIT
from sspp.formats.wind.pressure import level_at_pressure
from sspp.geometry.grid import shape_of
from sspp.geometry.projection import from_xy
from sspp.model import InputError, Scenario, Sector, Wind
from sspp.model.limits import MAX_LEVEL

Floats = NDArray[np.float64]
_PARTS = {"u": "eastward_wind", "v": "northward_wind"}
_AXES = {
    "time": ("valid_time", "time"),
    "pressure level": ("pressure_level", "level", "isobaricInhPa", "plev"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon"),
}
_SAMPLES_ACROSS = 20
_DAMAGED = "the NetCDF file is cut off or damaged"


def read_era5(path: Path, scenario: Scenario, notes: Notes) -> tuple[Wind, ...]:
    if not scenario.sector.is_geographic:
        raise InputError("a weather file needs a sector on the Earth, not a planar one")
    netcdf = optional("netCDF4", "era5", "an ERA5 file")
    try:
        with netcdf.Dataset(path.resolve()) as file, warnings.catch_warnings(action="ignore"):
            # The library reads zeros past the end of a file in the older format.
            stated_bytes = sum(math.prod(one.shape) * np.dtype(one.dtype).itemsize for one in file.variables.values())
            if file.data_model.startswith("NETCDF3") and stated_bytes > path.stat().st_size:
                raise InputError(_DAMAGED)
            weights, when = _time_weights(_times_s(_axis(file, "time"), netcdf), scenario)
            levels, velocity_kt = _levels(_axis(file, "pressure level")), _sampled_kt(file, weights, scenario.sector)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, LookupError, AttributeError, OverflowError):
        raise InputError(_DAMAGED) from None
    is_kept = levels <= MAX_LEVEL
    levels, velocity_kt = levels[is_kept], velocity_kt[:, is_kept]
    if not len(levels) or not np.isfinite(velocity_kt).all():
        raise InputError("it has no values for part of the sector")
    mean_kt = velocity_kt.mean(axis=2)
    off_kt = np.linalg.norm(velocity_kt - mean_kt[:, :, None], axis=0).max(axis=1)
    span = " to ".join(dict.fromkeys(f"FL{level:03.0f}" for level in (levels.min(), levels.max())))
    notes.say(
        f"the wind is the sector's mean at {counted(len(levels), 'level')}, {span}, {when}; across the sector it"
        f" varies from that by up to {off_kt.max():.0f} kt, at FL{levels[off_kt.argmax()]:03.0f}"
    )
    winds = (Wind.of(east_kt, north_kt) for east_kt, north_kt in mean_kt.T)
    rounded = zip(winds, levels.tolist(), strict=True)
    return tuple(
        {level: Wind(round(one.from_deg, 1), round(one.speed_kt, 1), level) for one, level in rounded}.values()
    )


def _axis(file: Any, name: str) -> Any:
    for spelling in _AXES[name]:
        if spelling in file.variables and file[spelling].ndim <= 1:
            require_at_most(file[spelling].size, MAX_WIND_VALUES // 10, f"values of {name}")
            return file[spelling]
    raise InputError(f"it has no {name}; it should be ERA5 on pressure levels, with u and v")


def _values(axis: Any) -> Floats:
    return np.atleast_1d(np.asarray(axis[...], dtype=float))


def _times_s(axis: Any, netcdf: Any) -> Floats:
    zero, one = netcdf.num2date([0, 1], axis.units, only_use_cftime_datetimes=False, only_use_python_datetimes=True)
    return _values(axis) * (one - zero).total_seconds() + zero.replace(tzinfo=UTC).timestamp()  # type: ignore[no-any-return]


def _levels(axis: Any) -> Floats:
    require_at_most(axis.size, MAX_WIND_LEVELS, "levels")
    unit = getattr(axis, "units", "").lower()
    if unit not in ("hpa", "millibars", "millibar", "mbar", "mb", "pa"):
        raise InputError("its levels are not pressures; ask for ERA5 on pressure levels")
    pressures_hpa = _values(axis) / (100 if unit == "pa" else 1)
    return np.array([level_at_pressure(pressure_hpa) for pressure_hpa in pressures_hpa])


def _time_weights(times_s: Floats, scenario: Scenario) -> tuple[dict[int, float], str]:
    """The share of each of the file's times, and the words for the moment that they make."""
    order = np.argsort(times_s)
    first_s, last_s = times_s[order[[0, -1]]]
    if scenario.recorded_at_s is None or scenario.recorded_at_s < EARLIEST_UNIX_S:
        why = " (the file's first time, as the scenario has no UTC)" * (len(times_s) > 1)
        return {int(order[0]): 1.0}, f"at {utc(first_s)}{why}"
    starts_s = [aircraft.start_s for aircraft in scenario.aircraft] or [0.0]
    t = round(scenario.recorded_at_s + (min(starts_s) + max(starts_s)) / 2)
    place = float(np.interp(t, times_s[order], np.arange(len(order))))
    weights = {int(order[math.ceil(place)]): place % 1, int(order[math.floor(place)]): 1 - place % 1}
    nearest_s = min(max(t, first_s), last_s)
    away_h = round(abs(t - nearest_s) / 3600)
    away = counted(round(away_h / 24), "day") if away_h >= 48 else counted(away_h, "hour")
    return weights, f"at {utc(nearest_s)}" + f" (the file's nearest time, {away} from the scenario's)" * bool(away_h)


def _sampled_kt(file: Any, weights: dict[int, float], sector: Sector) -> Floats:
    """By part (east, north), level and place. Only the rows and columns around the sector are read."""
    lats, lons = _places_in(sector)
    axes = {name: _axis(file, name) for name in _AXES}
    rows, row_shares = _neighbours(_values(axes["latitude"]), lats, sector)
    # Longitudes are measured from the sector, so that a grid from 0 to 360 has no seam in it.
    grid_lons, lons = ((values - lons[0] + 180) % 360 for values in (_values(axes["longitude"]), lons))
    columns, column_shares = _neighbours(grid_lons, lons, sector)
    (read_rows, rows), (read_columns, columns) = (np.unique(one, return_inverse=True) for one in (rows, columns))
    picked = {"latitude": read_rows, "longitude": read_columns}
    parts = []
    for name, standard_name in _PARTS.items():
        variable = _part(file, name, standard_name)
        field = sum(share * _field(variable, axes, picked | {"time": np.array([at])}) for at, share in weights.items())
        corners = np.asarray(field)[:, rows[:, None], columns[None, :]]
        parts.append((corners * row_shares[:, None] * column_shares[None, :]).sum(axis=(1, 2)))
    return np.array([part * KT_PER_UNIT["m/s"] for part in parts])


def _part(file: Any, name: str, standard_name: str) -> Any:
    for one in file.variables.values():
        if (
            one.name.lower() in (name, f"{name}_component_of_wind")
            or getattr(one, "standard_name", "") == standard_name
        ):
            if not getattr(one, "units", "m").startswith("m"):
                raise InputError(f"its {name} is not in m/s")
            return one
    raise InputError(f"it has no {name} component of wind; it should be ERA5 on pressure levels, with u and v")


def _field(variable: Any, axes: dict[str, Any], picked: dict[str, NDArray[np.intp]]) -> Floats:
    """By level, row and column. Any other dimension, such as an ensemble's members, is averaged."""
    names = {axis.dimensions[0]: name for name, axis in axes.items() if axis.ndim}
    roles = [names.get(dimension) for dimension in variable.dimensions]
    indices = [
        picked.get(role or "", np.arange(min(size, MAX_WIND_VALUES + 1)))
        for role, size in zip(roles, variable.shape, strict=True)
    ]
    # A block is read much sooner than scattered values are.
    require_at_most(math.prod(int(one[-1] - one[0]) + 1 for one in indices), MAX_WIND_VALUES, "values of wind")
    block = variable[tuple(slice(one[0], one[-1] + 1) for one in indices)]
    values = np.ma.filled(block[np.ix_(*(one - one[0] for one in indices))].astype(float), np.nan)
    kept = [roles.index(role) for role in ("pressure level", "latitude", "longitude") if role in roles]
    values = np.moveaxis(values, kept, range(len(kept)))
    shape = axes["pressure level"].size, len(picked["latitude"]), len(picked["longitude"]), -1
    return np.nanmean(values.reshape(shape), axis=3)  # type: ignore[no-any-return]


def _places_in(sector: Sector) -> tuple[Floats, Floats]:
    """Latitudes and longitudes, evenly spread."""
    shape = shape_of(sector)
    west, south, east, north = shapely.bounds(shape)
    shares = (np.arange(_SAMPLES_ACROSS) + 0.5) / _SAMPLES_ACROSS
    xs, ys = np.meshgrid(west + shares * (east - west), south + shares * (north - south))
    inside = shapely.contains_xy(shape, xs, ys)
    points = [from_xy(sector.centre, x, y) for x, y in zip(xs[inside], ys[inside], strict=True)] or sector.boundary
    return np.array([point.lat for point in points]), np.array([point.lon for point in points])


def _neighbours(grid: Floats, places: Floats, sector: Sector) -> tuple[NDArray[np.intp], Floats]:
    """The index of the grid line on either side of each place, and its share."""
    order = np.argsort(grid)
    step = float(np.median(np.diff(grid[order]))) if len(grid) > 1 else 1.0
    place = np.interp(places, grid[order], np.arange(len(grid)))
    either_side = order[np.array([np.floor(place), np.ceil(place)], dtype=np.intp)]
    if (np.abs(grid[either_side] - places).min(axis=0) > step).any():
        raise InputError(f"it does not cover {sector.name}")
    return either_side, np.array([1 - place % 1, place % 1])
