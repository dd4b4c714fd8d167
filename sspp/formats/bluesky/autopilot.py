"""An aircraft's route and modes, and the level and speed that they ask for, by the rules of BlueSky's autopilot."""

import math
from dataclasses import dataclass, field
from typing import Literal

from sspp.geometry.atmosphere import GRAVITY_M_S2, speed_of_sound_kt, true_from_calibrated_kt
from sspp.geometry.projection import course
from sspp.model import Point
from sspp.model.placing import METRES_PER_NMI

FASTEST_MACH = 4.0
"""A selected speed below this is a Mach number, and any other is a calibrated airspeed in knots."""
ACCELERATION_KT_S = 1.0
"""That of every jet at height."""
GROUND_LEVEL = 0.75
_DEFAULT_FPM, _BANK_DEG, _ROLLING_KT_S = 1500.0, 25.0, 3.9
_STEEPNESS_LEVELS_PER_NMI = 3.0
_SAME_LEVEL, _SAME_PLACE_NMI = 0.02, 1e-3


@dataclass
class Waypoint:
    name: str
    point: Point
    level: float | None = None
    speed: float | None = None
    kind: Literal["origin", "destination", None] = None
    commands: list[list[str]] = field(default_factory=list)
    is_flown_over: bool = False


def true_kt(speed: float, level: float) -> float:
    return speed * speed_of_sound_kt(level) if speed < FASTEST_MACH else true_from_calibrated_kt(speed, level)


def radian_s(airspeed_kt: float, bank_deg: float) -> float:
    """How long a turn of one radian takes."""
    return airspeed_kt * METRES_PER_NMI / 3600 / (GRAVITY_M_S2 * math.tan(math.radians(bank_deg)))


def angle_between_deg(a_deg: float, b_deg: float) -> float:
    return abs((a_deg - b_deg + 180) % 360 - 180)


@dataclass(kw_only=True)
class Autopilot:
    point: Point
    track_deg: float
    level: float
    ground_kt: float
    speed: float
    selected_level: float
    selected_fpm: float = 0.0
    """With its sign. With none, the default rate is used."""
    route: list[Waypoint] = field(default_factory=list)
    active: int = -1
    lnav: bool = False
    vnav: bool = False
    vnav_speed: bool = False
    """Whether the route's speeds are flown. ALT leaves this on, and SPD turns it off."""
    route_speed: float | None = None
    """That of the waypoint last passed."""
    flies_over: bool = False
    """The mode of the waypoints that are added next."""
    climbs_early: bool = True
    descends_late: bool = True
    has_moved: bool = False
    _profile_level: float | None = None
    _profile_fpm: float = 0.0
    _descent_nmi: float = 0.0
    """How far before the active waypoint the descent begins."""
    _reckoned_nmi: float = 0.0
    """Until it moves, BlueSky measures the way to a waypoint only for a late descent. So a first climb may be steep."""

    @property
    def waypoint(self) -> Waypoint | None:
        """The one that it is flying to."""
        return self.route[self.active] if self.lnav and self.route else None

    def direct(self, index: int) -> None:
        """Every change to a route ends in this, so every one turns LNAV on."""
        self.active, self.lnav = max(index, 0), True
        self.plan_profile()

    def nearest_ahead(self) -> int:
        """Where it takes up its route again: at the nearest waypoint not yet passed, if it has the room to turn."""
        nearest = min(range(len(self.route)), key=lambda index: course(self.point, self.route[index].point)[1])
        index = max(self.active, nearest)
        bearing_deg, to_go_nmi = course(self.point, self.route[index].point)
        airspeed_kt = max(true_kt(self.speed, self.level), 1)
        turn_s = radian_s(airspeed_kt, _BANK_DEG) * math.radians(angle_between_deg(bearing_deg, self.track_deg))
        return min(index + (turn_s > to_go_nmi / airspeed_kt * 3600), len(self.route) - 1)

    def sharp_turn_lead_nmi(self, bearing_deg: float) -> float:
        """How far before the active waypoint BlueSky begins a turn of over 90 degrees, and so takes it as passed."""
        here, *ahead = self.route[self.active : self.active + 2]
        turn_deg = angle_between_deg(bearing_deg, course(here.point, ahead[0].point)[0]) if ahead else 0
        if turn_deg <= 90 or here.is_flown_over:
            return 0.0
        airspeed_kt = true_kt(self.speed, self.level)
        return airspeed_kt * radian_s(airspeed_kt, _BANK_DEG) / 3600 * math.tan(math.radians(turn_deg / 2))

    def pass_waypoint(self) -> None:
        self.route_speed = self.route[self.active].speed
        if self.vnav_speed and self.route_speed:
            self.speed = self.route_speed
        if self.active + 1 < len(self.route):
            self.direct(self.active + 1)
        else:
            self.leave_route()

    def anticipate_speed(self, to_go_nmi: float) -> float:
        """BlueSky reaches a waypoint's speed there. Select it halfway through that change; give the nmi until then."""
        speed = self.waypoint.speed if self.waypoint and self.vnav and self.vnav_speed else None
        if not speed:
            return math.inf
        now_kt, then_kt = true_kt(self.speed, self.level), true_kt(speed, self.level)
        acceleration_kt_s = ACCELERATION_KT_S if self.level > GROUND_LEVEL else _ROLLING_KT_S
        until_nmi = to_go_nmi - abs(then_kt - now_kt) / acceleration_kt_s / 2 * then_kt / 3600
        if until_nmi > _SAME_PLACE_NMI:
            return until_nmi
        self.speed = speed
        return math.inf

    def leave_route(self) -> None:
        self.lnav = self.vnav = self.vnav_speed = False

    def plan_profile(self) -> None:
        """Set the rate toward the next level on the route. It is held until the next waypoint, or the next change."""
        self._profile_level, beyond_nmi = self._next_level() if self.vnav else (None, 0.0)
        if self._profile_level is None:
            return
        change, to_go_nmi = self._profile_level - self.level, course(self.point, self.route[self.active].point)[1]
        if change * (self.selected_level - self.level) < 0:
            self.selected_level = self.level
        spread = abs(change) / max((to_go_nmi if self.has_moved else self._reckoned_nmi) + beyond_nmi, _SAME_PLACE_NMI)
        if change > 0:
            steepness = max(spread, _STEEPNESS_LEVELS_PER_NMI * self.climbs_early)
        elif self.descends_late:
            self._descent_nmi, self._reckoned_nmi = -change / _STEEPNESS_LEVELS_PER_NMI - beyond_nmi, to_go_nmi
            is_late = to_go_nmi < self._descent_nmi - _SAME_PLACE_NMI
            steepness = -change / max(to_go_nmi, _SAME_PLACE_NMI) if is_late else _STEEPNESS_LEVELS_PER_NMI
        else:
            self._descent_nmi, steepness = math.inf, spread
        self._profile_fpm = steepness * self.ground_kt * 100 / 60

    def take_up_profile(self, rate_fpm: float) -> None:
        """For an aircraft that is found in flight, at this rate of climb."""
        self.plan_profile()
        if self._profile_level is not None and rate_fpm * (self._profile_level - self.level) > 0:
            self._profile_fpm, self._descent_nmi = max(abs(rate_fpm), _DEFAULT_FPM * (abs(rate_fpm) < 300)), math.inf

    def _next_level(self) -> tuple[float | None, float]:
        """With how far beyond the active waypoint it is."""
        beyond_nmi, here = 0.0, self.route[self.active].point
        for waypoint in self.route[self.active :] if any(one.level is not None for one in self.route) else ():
            beyond_nmi, here = beyond_nmi + course(here, waypoint.point)[1], waypoint.point
            if waypoint.level is not None:
                return waypoint.level, beyond_nmi
        return None, 0.0

    def vertical_rate(self, to_go_nmi: float) -> tuple[float, float]:
        """(feet a minute toward `selected_level`, the nmi to the top of a descent). It selects the route's level."""
        to_top_nmi = math.inf
        if self.vnav and self.lnav and self._profile_level is not None:
            if self.level > self._profile_level + _SAME_LEVEL:
                to_top_nmi = to_go_nmi - self._descent_nmi
            if to_top_nmi < _SAME_PLACE_NMI or self.level < self._profile_level - _SAME_LEVEL:
                self.selected_level = self._profile_level
                return self._profile_fpm, math.inf
        return abs(self.selected_fpm) if abs(self.selected_fpm) >= 19.7 else _DEFAULT_FPM, to_top_nmi
