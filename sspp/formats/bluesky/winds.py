"""BlueSky's wind: profiles at points, weighed by the inverse square of the distance to each. And the wind triangle."""

import math
from typing import NamedTuple

from sspp.model import Air, Point, Wind

Velocity = tuple[float, float]
"""(east, north), in knots."""


class WindField(NamedTuple):
    profiles: tuple[tuple[Point, tuple[Wind, ...]], ...] = ()

    @property
    def is_uniform(self) -> bool:
        return all(winds == self.profiles[0][1] for _, winds in self.profiles)

    def velocity_kt(self, point: Point, level: float) -> Velocity:
        east = north = total = 0.0
        for at, winds in self.profiles:
            lat, other_lat = point.lat or 0.0, at.lat or 0.0
            across = ((point.lon or 0.0) - (at.lon or 0.0)) * math.cos(math.radians((lat + other_lat) / 2))
            weight = 1 / (1e-20 + across**2 + (lat - other_lat) ** 2)
            velocity = Air(None, winds).velocity_kt(level)
            east, north, total = east + velocity[0] * weight, north + velocity[1] * weight, total + weight
        return (east / total, north / total) if total else (0.0, 0.0)

    def profile_at(self, point: Point) -> tuple[Wind, ...]:
        if self.is_uniform:
            return self.profiles[0][1] if self.profiles else ()
        levels = sorted({wind.level for _, winds in self.profiles for wind in winds if wind.level is not None})
        by_level = tuple(Wind.of(*self.velocity_kt(point, level), level) for level in levels)
        return by_level or (Wind.of(*self.velocity_kt(point, 0)),)


def velocity(direction_deg: float, speed_kt: float) -> Velocity:
    return speed_kt * math.sin(math.radians(direction_deg)), speed_kt * math.cos(math.radians(direction_deg))


def track_for(heading_deg: float, airspeed_kt: float, wind: Velocity) -> float:
    east, north = velocity(heading_deg, airspeed_kt)
    return math.degrees(math.atan2(east + wind[0], north + wind[1])) % 360 if any(wind) else heading_deg


def heading_for(track_deg: float, airspeed_kt: float, wind: Velocity) -> float:
    east, north = velocity(track_deg, 1)
    drift = (wind[0] * north - wind[1] * east) / max(airspeed_kt, 1e-9)
    return (track_deg - math.degrees(math.asin(min(max(drift, -1), 1)))) % 360 if any(wind) else track_deg


def ground_speed_kt(track_deg: float, airspeed_kt: float, wind: Velocity) -> float:
    east, north = velocity(track_deg, 1)
    behind, across = wind[0] * east + wind[1] * north, wind[0] * north - wind[1] * east
    return behind + math.sqrt(max(airspeed_kt**2 - across**2, 0)) if any(wind) else airspeed_kt
