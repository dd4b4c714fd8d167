"""Many places at once, between the Earth and a sector's plane."""

import numpy as np
import shapely

from sspp.formats.recordings.reports import Flags, Floats
from sspp.geometry.grid import shape_of
from sspp.model import Sector
from sspp.model.placing import METRES_PER_NMI, wgs84

_RADIUS_NMI = 3_440.0


def in_space(lat: Floats, lon: Floats) -> Floats:
    """Three coordinates in nmi, on a sphere. Near places can be compared in them at the poles and at 180° too."""
    lat, lon = np.radians(lat), np.radians(lon)
    from_axis_nmi = _RADIUS_NMI * np.cos(lat)
    return np.column_stack([from_axis_nmi * np.cos(lon), from_axis_nmi * np.sin(lon), _RADIUS_NMI * np.sin(lat)])


def courses(lat: Floats, lon: Floats, to_lat: Floats, to_lon: Floats) -> tuple[Floats, Floats]:
    """(degrees true at the start, nmi)."""
    azimuth_deg, _, metres = wgs84().inv(*_padded(lon, lat, to_lon, to_lat))
    return azimuth_deg[:-2] % 360, metres[:-2] / METRES_PER_NMI


def ahead(lat: Floats, lon: Floats, track_deg: Floats, distance_nmi: Floats) -> tuple[Floats, Floats]:
    """(lat, lon)."""
    to_lon, to_lat, _ = wgs84().fwd(*_padded(lon, lat, track_deg, distance_nmi * METRES_PER_NMI))
    return to_lat[:-2], to_lon[:-2]


def _padded(*arrays: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Two more values keep pyproj from taking a short array for a number."""
    a, b, c, d = (np.append(array, [0.0, 0.0]) for array in np.broadcast_arrays(*arrays))
    return a, b, c, d


def to_plane(sector: Sector, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
    centre_lat, centre_lon = map(np.array, sector.centre or (0.0, 0.0))
    azimuth_deg, range_nmi = courses(centre_lat, centre_lon, lat, lon)
    return range_nmi * np.sin(np.radians(azimuth_deg)), range_nmi * np.cos(np.radians(azimuth_deg))


def from_plane(sector: Sector, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    centre_lat, centre_lon = map(np.array, sector.centre or (0.0, 0.0))
    return ahead(centre_lat, centre_lon, np.degrees(np.arctan2(x, y)), np.hypot(x, y))


def are_inside(sector: Sector, x: Floats, y: Floats) -> Flags:
    return shapely.contains_xy(shape_of(sector), x, y)
