"""What the writers for other tools share."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from sspp.formats.messages import Notes
from sspp.formats.outlines import LatLon
from sspp.geometry.projection import Centre, Place
from sspp.geometry.trajectory import split
from sspp.model import NoFlyZone, Plan, RoutePoint, Scenario, Sector, Trajectory
from sspp.model.placing import METRES_PER_NMI

if TYPE_CHECKING:
    from pyproj import Geod


def flown(what: Scenario | Plan) -> Scenario:
    return what.apply() if isinstance(what, Plan) else what


def locator(sector: Sector, earth: "Geod", notes: Notes) -> Callable[[Place], LatLon]:
    """Where places are on the Earth. A planar sector is laid with its middle at 0°N 0°E."""
    if not sector.is_geographic:
        notes.say("the sector is planar, and was laid with its middle at 0N 0E")
    xs, ys = [point.x for point in sector.boundary], [point.y for point in sector.boundary]
    middle_x, middle_y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2

    def locate(place: Place) -> LatLon:
        if place.lat is not None and place.lon is not None:
            return float(place.lat), float(place.lon)
        x, y = place.x - middle_x, place.y - middle_y
        lon, lat, _ = earth.fwd(0, 0, math.degrees(math.atan2(x, y)), math.hypot(x, y) * METRES_PER_NMI)
        return lat, lon

    return locate


def knots(centre: Centre, trajectory: Trajectory) -> list[RoutePoint]:
    """The route with a point wherever a level change begins or ends, so that all is linear between points."""
    for level in trajectory.levels:
        behind, ahead = split(centre, trajectory, level.t)
        trajectory = Trajectory(behind + ahead, trajectory.levels)
    return list(trajectory.route)


def zone_timing(zone: NoFlyZone) -> dict[str, float]:
    """The keys that say when a zone is active and how it moves, if it is not there for good."""
    timing = {"from_s": zone.from_s or None, "until_s": zone.until_s}
    if zone.speed_kt or zone.track_deg:
        timing |= {"track_deg": zone.track_deg, "speed_kt": zone.speed_kt}
    return {key: value for key, value in timing.items() if value is not None}


def outcomes(what: Scenario | Plan) -> dict[str, dict[str, object]]:
    """What a plan says of each aircraft, by callsign."""
    if isinstance(what, Plan):
        return {one.callsign: {"status": one.status, "delay_s": float(one.delay_s)} for one in what.aircraft}
    return {}
