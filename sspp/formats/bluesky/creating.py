"""Where and how CRE and CRECONFS begin an aircraft."""

import math
from typing import NamedTuple

from sspp.formats.bluesky.arguments import Arguments
from sspp.formats.bluesky.autopilot import true_kt
from sspp.formats.bluesky.pilot import Pilot
from sspp.formats.bluesky.winds import ground_speed_kt, velocity
from sspp.formats.contents import ANYWHERE
from sspp.geometry.atmosphere import calibrated_from_true_kt
from sspp.geometry.projection import course, travel
from sspp.model import Point, Rules
from sspp.model.limits import MAX_LEVEL


class Start(NamedTuple):
    point: Point
    heading_deg: float
    level: float
    speed: float
    to_level: float | None = None
    rate_fpm: float = 0.0


def as_given(arguments: Arguments, near: Point | None) -> Start:
    point = arguments.position(near)
    return Start(point, arguments.heading(point) or 0.0, arguments.level() or 0.0, arguments.speed() or 0.0)


def in_conflict(arguments: Arguments, target: Pilot) -> Start:
    """Placed to lose separation with the target after a given time, at a given angle and distance."""
    track_deg = target.track_deg + arguments.number("angle", -360, 360)
    miss_nmi, until_s = arguments.number("distance", -1000, 1000), arguments.duration_s()
    height = arguments.height(-MAX_LEVEL, MAX_LEVEL) or 0.0
    vertical_s = arguments.optional_number("time", 0, 1e6) or until_s
    level, speed = min(max(target.level + height, 0), MAX_LEVEL), arguments.speed()
    target_kt = ground_speed_kt(target.track_deg, true_kt(target.speed, target.level), target.wind_kt())
    wind_east, wind_north = target.wind.velocity_kt(target.point, level)
    # With a speed of its own the angle gives its heading. Without, it gives its track, at the target's ground speed.
    east, north = velocity(track_deg, true_kt(speed, level) if speed else target_kt)
    east, north = (east, north) if speed else (east - wind_east, north - wind_north)
    target_east, target_north = velocity(target.track_deg, target_kt)
    closing = target_east - east - wind_east, target_north - north - wind_north
    along_nmi = math.hypot(*closing) * until_s / 3600 + math.sqrt(max(Rules().separation_nmi ** 2 - miss_nmi**2, 0))
    bearing_deg = math.degrees(math.atan2(*closing) - math.atan2(miss_nmi, along_nmi))
    away_nmi = math.hypot(along_nmi, miss_nmi)
    point = travel(ANYWHERE, target.point, bearing_deg, away_nmi)
    # That bearing is held all the way, so the geodesic sets out by half of its own turn to the other side.
    bearing_deg -= ((course(point, target.point)[0] - bearing_deg) % 360 - 180) / 2 if away_nmi else 0
    return Start(
        travel(ANYWHERE, target.point, bearing_deg, away_nmi),
        math.degrees(math.atan2(east, north)) % 360,
        level,
        calibrated_from_true_kt(math.hypot(east, north), level),
        target.level,
        math.copysign(abs(abs(height) - 10) * 6000 / max(vertical_s, 1), -height) if height else 0.0,
    )
