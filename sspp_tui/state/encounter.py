"""How far apart two aircraft are, second by second. It is for showing: only the check says what is a conflict."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from sspp.model import TOP_OF_RVSM, NoFlyZone, Trajectory, separating

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MOST_SAMPLES = 4_000
_EQUATOR_NMI, _ECCENTRICITY_SQUARED = 6_378_137 / 1_852, 0.00669437999014
_ROUNDING_FT = 0.01


class Encounter(NamedTuple):
    """While both aircraft exist."""

    times_s: "NDArray[Any]"
    distances_nmi: "NDArray[Any]"
    heights_ft: "NDArray[Any]"
    is_near: "NDArray[Any]"
    """Whether they are within the vertical minimum."""

    @property
    def closest(self) -> int:
        """The sample at which they are nearest, among those within the vertical minimum if there are any."""
        return int((self.distances_nmi + 1e9 * ~self.is_near).argmin())


@lru_cache(maxsize=16)
def encounter(a: Trajectory, b: Trajectory, vertical_ft: float, samples: int = _MOST_SAMPLES) -> Encounter | None:
    import numpy as np

    times_s = _times_s(max(a.start_s, b.start_s), min(a.end_s, b.end_s), samples)
    if not len(times_s):
        return None
    own, other = _levels(a, times_s), _levels(b, times_s)
    bends = 0.0, TOP_OF_RVSM, 10 * TOP_OF_RVSM
    counted = np.interp([own, other], bends, [separating(level) for level in bends])
    is_near = 100 * abs(counted[0] - counted[1]) < vertical_ft - _ROUNDING_FT
    distances_nmi = np.linalg.norm(_places_nmi(a, times_s) - _places_nmi(b, times_s), axis=1)
    return Encounter(times_s, distances_nmi, 100 * abs(own - other), is_near)


def times_inside_s(trajectory: Trajectory, zone: NoFlyZone, centre: tuple[float, float] | None) -> "NDArray[Any]":
    import numpy as np
    import shapely

    until_s = trajectory.end_s if zone.until_s is None else min(trajectory.end_s, zone.until_s)
    times_s = _times_s(max(trajectory.start_s, zone.from_s), until_s, _MOST_SAMPLES)
    t, x, y = np.array([(point.t, point.x, point.y) for point in trajectory.route]).T
    (vx, vy), since_s = zone.velocity(centre), times_s - zone.from_s
    outline, *holes = ([(point.x, point.y) for point in ring] for ring in zone.rings)
    is_inside = shapely.contains_xy(
        shapely.Polygon(outline, holes),
        np.interp(times_s, t, x) - vx * since_s,
        np.interp(times_s, t, y) - vy * since_s,
    )
    is_covered = np.array([zone.covers(level) for level in _levels(trajectory, times_s).tolist()], bool)
    inside_s: NDArray[Any] = times_s[is_inside & is_covered]
    return inside_s


def _times_s(start_s: float, end_s: float, most: int) -> "NDArray[Any]":
    import numpy as np

    return np.linspace(start_s, end_s, min(int(end_s - start_s) + 2, most) if end_s > start_s else 0)


def _levels(trajectory: Trajectory, times_s: "NDArray[Any]") -> "NDArray[Any]":
    import numpy as np

    knots = trajectory.levels
    return np.asarray(np.interp(times_s, [knot.t for knot in knots], [knot.level for knot in knots]))


def _places_nmi(trajectory: Trajectory, times_s: "NDArray[Any]") -> "NDArray[Any]":
    """On the plane; or along great circles, as seen from the Earth's centre."""
    import numpy as np

    route = trajectory.route
    t = np.array([point.t for point in route])
    leg = (np.searchsorted(t, times_s, "right") - 1).clip(0, len(t) - 2)
    share = ((times_s - t[leg]) / np.maximum(t[leg + 1] - t[leg], 1e-9))[:, None]
    if route[0].lat is None:
        corners = np.array([(point.x, point.y) for point in route])
        places: NDArray[Any] = corners[leg] * (1 - share) + corners[leg + 1] * share
        return places
    lat, lon = np.radians(np.array([(point.lat, point.lon) for point in route], float)).T
    ups = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    arc = np.maximum(2 * np.arcsin(np.linalg.norm(np.diff(ups, axis=0), axis=1) / 2), 1e-9)[leg, None]
    up = (ups[leg] * np.sin(arc * (1 - share)) + ups[leg + 1] * np.sin(arc * share)) / np.sin(arc)
    places = up * _EQUATOR_NMI / np.sqrt(1 - _ECCENTRICITY_SQUARED * up[:, 2:] ** 2)
    return np.asarray(places * (1, 1, 1 - _ECCENTRICITY_SQUARED))
