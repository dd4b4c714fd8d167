"""Read the geometry of a feature, in whatever coordinate system the file names."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import Any

from sspp.formats.limits import MAX_NESTING, require_at_most
from sspp.formats.messages import brief
from sspp.formats.outlines import LatLon, checked_lat_lon
from sspp.model import InputError
from sspp.model.limits import MAX_VERTICES

_STRAIGHT_DEG, _MOST_HALVINGS = 1e-4, 8
Pair = tuple[float, float]


def listed(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise InputError("the coordinates are not nested as the geometry's type asks")
    return value


def single_geometries(geometry: object, depth: int = 0) -> Iterator[tuple[str, Any]]:
    """(type in lower case, coordinates) of each."""
    require_at_most(depth, MAX_NESTING, "nested collections")
    kind = str(geometry.get("type")).lower() if isinstance(geometry, dict) else ""
    if not isinstance(geometry, dict) or kind == "feature":
        return
    if kind == "geometrycollection":
        for member in listed(geometry.get("geometries")):
            yield from single_geometries(member, depth + 1)
    elif kind.removeprefix("multi") not in ("point", "linestring", "polygon"):
        raise InputError(f"{brief(geometry.get('type'))!r} is not a GeoJSON geometry")
    elif kind.startswith("multi"):
        yield from ((kind.removeprefix("multi"), part) for part in listed(geometry.get("coordinates")))
    else:
        yield kind, geometry.get("coordinates")


class Positions:
    """GeoJSON is in degrees, but map editors write other systems too, and name them by EPSG code or in WKT."""

    def __init__(self, crs: object = None) -> None:
        self._to_degrees: Callable[[float, float], Pair] | None = None
        code = re.search(r"EPSG\D{1,3}(\d{4,6})\b", str(crs)) if crs else None
        is_wkt = isinstance(crs, str) and "[" in crs
        if is_wkt or (code and code[1] != "4326"):
            from pyproj import CRS, Transformer
            from pyproj.exceptions import ProjError

            try:
                system = CRS.from_epsg(code[1]) if code and not is_wkt else CRS.from_wkt(str(crs))
                self._to_degrees = Transformer.from_crs(system, 4326, always_xy=True).transform
            except ProjError:
                name = f"EPSG:{code[1]}" if code and not is_wkt else repr(brief(crs))
                raise InputError(f"the coordinate system {name} is not known") from None

    def point(self, value: object) -> LatLon:
        return self._lat_lon(_pair(value))

    def line(self, values: object) -> list[LatLon]:
        return [self.point(value) for value in listed(values)]

    def ring(self, values: object) -> list[LatLon]:
        """An edge is straight in the file's own system. It gets the corners that make it straight in degrees too."""
        pairs = [_pair(value) for value in listed(values)]
        if self._to_degrees:
            followed = (pair for a, b in pairwise(pairs + pairs[:1]) for pair in (a, *self._between(a, b)))
            require_at_most(len(pairs := list(islice(followed, MAX_VERTICES + 1))), MAX_VERTICES, "vertices")
        return [self._lat_lon(pair) for pair in pairs]

    def _between(self, a: Pair, b: Pair, halvings: int = 0) -> Iterator[Pair]:
        middle = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
        start, *others = map(self._lat_lon, (a, middle, b))
        (y, x), (dy, dx) = ((lat - start[0], math.remainder(lon - start[1], 360)) for lat, lon in others)
        if halvings < _MOST_HALVINGS and abs(dx * y - dy * x) > _STRAIGHT_DEG * math.hypot(dx, dy):
            yield from (*self._between(a, middle, halvings + 1), middle, *self._between(middle, b, halvings + 1))

    def _lat_lon(self, pair: Pair) -> LatLon:
        lon, lat = self._to_degrees(*pair) if self._to_degrees else pair
        if abs(lon) > 360 and abs(lat) > 360:
            raise InputError("the coordinates are not degrees; save the file in WGS 84 (EPSG:4326)")
        return checked_lat_lon(lat, lon)


def _pair(value: object) -> Pair:
    """Some tools write numbers as text."""
    try:
        x, y = (math.nan if isinstance(number, bool) else float(number) for number in listed(value)[:2])
        if abs(x) < 1e9 and abs(y) < 1e9:
            return x, y
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError("a position must be two numbers, [longitude, latitude]")
