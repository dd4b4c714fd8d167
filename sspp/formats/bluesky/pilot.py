"""Fly one aircraft by its autopilot, with instant turns and changes of speed, and keep the marks of its path."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from sspp.formats.bluesky.autopilot import (
    ACCELERATION_KT_S,
    FASTEST_MACH,
    GROUND_LEVEL,
    Autopilot,
    angle_between_deg,
    true_kt,
)
from sspp.formats.bluesky.envelopes import Envelope
from sspp.formats.bluesky.stretches import Stretch
from sspp.formats.bluesky.winds import Velocity, WindField, ground_speed_kt, track_for
from sspp.formats.contents import ANYWHERE
from sspp.formats.limits import require_at_most
from sspp.formats.timed import Mark
from sspp.geometry.atmosphere import calibrated_from_true_kt
from sspp.geometry.projection import course, travel
from sspp.model import InputError, Point
from sspp.model.limits import MAX_ROUTE_POINTS, MAX_SPEED_KT, MIN_SPEED_KT

_LIFT_OFF_KT, _STEEPEST_FPM = 145.0, 50_000.0
_STEP_LEVELS, _WIND_STEP_NMI, _WIND_STEP_KT = 10.0, 4.0, 2.0
_NEW_SPEED, _SPEED_DRIFT, _SPEED_STEP = 1e-5, 0.002, 0.005
"""The share by which the airspeed must differ to change: if it is selected anew, in level flight, and in a climb."""
_EARTH_RADIUS_NMI, _CHORD_ERROR_NMI = 3440.0, 0.3
_AHEAD_S, _INSTANT_S, _TOO_CLOSE_S = 1200.0, 1e-3, 4.0


@dataclass
class Condition:
    """ATALT, ATSPD or ATDIST: a command that waits until a measure passes a value."""

    measure: str
    value: float
    place: Point | None
    words: list[str]
    gap: float = 0.0


@dataclass(kw_only=True)
class Pilot(Autopilot):
    callsign: str
    where: str
    t: float
    envelope: Envelope | None
    wind: WindField
    obey: Callable[["Pilot", list[str]], None]
    """Runs a command that was waiting for a waypoint or a condition."""
    created_mach: float | None = None
    is_locked: bool = False
    is_gone: bool = False
    was_limited: bool = False
    conditions: list[Condition] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    _stretch: Stretch | None = None
    _created_speed: float = 0.0
    _limited_from_s: float = 0.0
    _held_speed: float = 0.0
    _airspeed_kt: float = 0.0
    _wind_kt: Velocity = (0.0, 0.0)
    _aim: Point | None = None
    _aim_deg: float = 0.0
    """The track halfway to its aim."""
    _chord_end: Point | None = None
    _pieces: int = 0

    def __post_init__(self) -> None:
        self._created_speed, self._airspeed_kt = self.speed, true_kt(self.speed, self.level)

    @property
    def has_left_route(self) -> bool:
        return self._stretch is not None and self._stretch.route_end is not None

    def wind_kt(self, higher: float = 0.0) -> Velocity:
        return self.wind.velocity_kt(self.point, self.level + higher) if self.level > GROUND_LEVEL else (0.0, 0.0)

    def select_heading(self, heading_deg: float) -> None:
        """BlueSky holds the track that this heading gives now."""
        self.track_deg = track_for(heading_deg, true_kt(self.speed, self.level), self.wind_kt())
        self.lnav, self._chord_end = False, None
        if self._stretch:
            self._stretch.route_end = None

    def jump(self, point: Point, level: float) -> None:
        self.point, self.level, self._stretch, self._aim, self._chord_end = point, level, None, None, None

    def wait_for(self, condition: Condition) -> None:
        condition.gap = self._gap(condition)
        self.conditions.append(condition)
        require_at_most(len(self.conditions), MAX_ROUTE_POINTS, f"conditions on {self.callsign}")

    def fly_until(self, t: float) -> None:
        while self.t < t - _INSTANT_S and not self.is_gone:
            self._fly_piece(t)

    def fly_to_end(self) -> None:
        """To its last waypoint, or far enough on to show its way."""
        while self.waypoint and not self.is_gone and self.t < math.inf:
            self._fly_piece(math.inf)
        if not (self.is_gone or self.has_left_route):
            self.fly_until(self.t + _AHEAD_S)
            if (climb := self._climb(math.inf))[0]:
                self.fly_until(self.t + abs(self._level_to_reach() - self.level) * 6000 / climb[1] + 1)
            if self._stretch and not (self.is_gone or self.has_left_route):
                self._stretch.flies_on = True

    def _fly_piece(self, until_s: float) -> None:
        """Fly as far as nothing changes: to its aim, through one step of a climb, to a condition or to `until_s`."""
        self._pieces += 1
        require_at_most(self._pieces, 10 * MAX_ROUTE_POINTS, f"changes in the flight of {self.callsign}")
        waypoint = self.waypoint
        aim = waypoint.point if waypoint else self._chord()
        bearing_deg, to_go_nmi = course(self.point, aim)
        if is_new_aim := aim is not self._aim:
            turn_deg = (course(aim, self.point)[0] - bearing_deg) % 360 - 180
            self._aim, self._aim_deg = aim, bearing_deg + turn_deg / 2 if waypoint else self.track_deg
        reach_nmi = self.anticipate_speed(to_go_nmi)
        step, rate_fpm, to_top_nmi = self._climb(to_go_nmi)
        self._set_speeds(step)
        if self._meet_conditions():
            return
        if not self.ground_kt:
            self.t, self._stretch = until_s, None
            return
        nmi_s, step_s = 3600 / self.ground_kt, abs(step) * 6000 / rate_fpm if step else math.inf
        is_behind = to_go_nmi * nmi_s < _TOO_CLOSE_S and angle_between_deg(bearing_deg, self.track_deg) > 90
        is_cut_off = waypoint and is_new_aim and self.envelope and to_go_nmi < self.sharp_turn_lead_nmi(bearing_deg)
        arrival_s = 0.0 if is_behind or is_cut_off else to_go_nmi * nmi_s
        if self._limited_from_s > self.t + _INSTANT_S:
            until_s = min(until_s, self._limited_from_s)
        span_s = min(arrival_s, step_s, until_s - self.t, min(reach_nmi, to_top_nmi, self._reach_nmi()) * nmi_s)
        arrives, level = arrival_s - span_s < _INSTANT_S, self.level + step * span_s / step_s
        level = self._level_to_reach() if abs(level - self._level_to_reach()) < 1e-6 else level
        if span_s >= _INSTANT_S:
            self._move(span_s, aim if arrives else travel(ANYWHERE, self.point, bearing_deg, span_s / nmi_s), level)
        self.level = level
        if arrives and waypoint:
            self.pass_waypoint()
            if self._stretch and not self.lnav:
                self._stretch.route_end = len(self._stretch.marks)
            for words in waypoint.commands:
                self.obey(self, words)
        elif arrives:
            self._chord_end = None

    def _move(self, span_s: float, point: Point, level: float) -> None:
        """Below the slowest speed that a scenario may have, it moves without a mark."""
        if self.ground_kt < MIN_SPEED_KT * 1.001:
            self._stretch = None
        elif self._stretch is None:
            mach = self.speed if self.speed < FASTEST_MACH else self.created_mach
            start = Mark(self.t, self.point, self.level)
            self._stretch = Stretch([start], self.track_deg, self._airspeed_kt, mach, self._wind_kt)
            self.stretches.append(self._stretch)
        if stretch := self._stretch:
            if (self._airspeed_kt, self._wind_kt) != (stretch.airspeed_kt, stretch.wind_kt):
                stretch.steady_end = stretch.steady_end or len(stretch.marks)
            stretch.marks.append(Mark(self.t + span_s, point, level))
            stretch.route_end = None if self.waypoint else stretch.route_end
        if self.waypoint:
            self.track_deg, self._chord_end = (course(point, self.point)[0] + 180) % 360, None
        self.t, self.point, self.has_moved = self.t + span_s, point, True

    def _chord(self) -> Point:
        """A held track is a rhumb line. It is flown as geodesics that keep close to it."""
        if self._chord_end is None:
            lat, track = math.radians(self.point.lat or 0), math.radians(self.track_deg)
            bend = math.tan(lat) * math.sin(track) / _EARTH_RADIUS_NMI
            length_nmi = min(max(math.sqrt(8 * _CHORD_ERROR_NMI / max(abs(bend), 1e-9)), 5), 400)
            bend = math.tan(lat + length_nmi * math.cos(track) / _EARTH_RADIUS_NMI / 2) * math.sin(track)
            heading_deg = self.track_deg - math.degrees(bend / _EARTH_RADIUS_NMI * length_nmi / 2)
            self._chord_end = travel(ANYWHERE, self.point, heading_deg, length_nmi)
        return self._chord_end

    def _level_to_reach(self) -> float:
        return min(self.selected_level, self.envelope.max_level if self.envelope else math.inf)

    def _climb(self, to_go_nmi: float) -> tuple[float, float, float]:
        """(the levels to climb in this piece, at how many feet a minute, the nmi to the top of a descent)."""
        rate_fpm, to_top_nmi = self.vertical_rate(to_go_nmi)
        rate_fpm = min(rate_fpm, self.envelope.max_rate_fpm if self.envelope else _STEEPEST_FPM)
        self.was_limited |= self._level_to_reach() < self.selected_level
        is_rolling = self.envelope and self.level <= GROUND_LEVEL and true_kt(self.speed, 0) < _LIFT_OFF_KT
        if rate_fpm < 1 or is_rolling:
            return 0.0, rate_fpm, to_top_nmi
        change = self._level_to_reach() - self.level
        gaps = [one.gap for one in self.conditions if one.measure == "ATALT" and one.gap * change > 0]
        return math.copysign(min(abs(change), _STEP_LEVELS, *map(abs, gaps)), change), rate_fpm, to_top_nmi

    def _set_speeds(self, step: float) -> None:
        """A leg has one ground speed, so that follows a climb, or a wind that varies, in steps."""
        level = self.level + step / 2 if self._stretch else self.level
        airspeed_kt, wind_kt = self._limited_kt(true_kt(self.speed, level)), self.wind_kt(level - self.level)
        least = _SPEED_STEP if step else _SPEED_DRIFT if self.speed == self._held_speed else _NEW_SPEED
        if self._stretch is None or abs(airspeed_kt - self._airspeed_kt) > least * self._airspeed_kt:
            self._airspeed_kt = airspeed_kt
        is_varying = self._stretch and (step or not self.wind.is_uniform)
        if math.dist(wind_kt, self._wind_kt) > (_WIND_STEP_KT if is_varying else 1e-6):
            self._wind_kt = wind_kt
        if any(wind_kt) and math.hypot(*wind_kt) >= airspeed_kt:
            raise InputError(
                f"aircraft {self.callsign}: the wind of {math.hypot(*wind_kt):.0f} kt at FL{self.level:03.0f}"
                f" is as strong as its airspeed of {airspeed_kt:.0f} kt"
            )
        self._held_speed = self.speed
        self.ground_kt = min(ground_speed_kt(self._aim_deg, self._airspeed_kt, self._wind_kt), MAX_SPEED_KT * 0.999)

    def _limited_kt(self, airspeed_kt: float) -> float:
        """BlueSky takes the limits at the level to be reached, not at the present one."""
        if self.envelope is None:
            return airspeed_kt
        slowest_kt, fastest_kt = self.envelope.airspeeds_kt(self._level_to_reach())
        limited_kt = min(max(airspeed_kt, slowest_kt * (self.level > GROUND_LEVEL)), fastest_kt)
        self.was_limited |= abs(limited_kt - airspeed_kt) > 1
        if not self.has_moved and self.speed == self._created_speed and airspeed_kt > MIN_SPEED_KT:
            # It takes a while to come to its limit. A step halfway through leaves it at the same place.
            self._limited_from_s = self.t + abs(limited_kt - airspeed_kt) / ACCELERATION_KT_S / 2
        return airspeed_kt if self.t < self._limited_from_s - _INSTANT_S else limited_kt

    def _gap(self, condition: Condition) -> float:
        if condition.place:
            return condition.value - course(self.point, condition.place)[1]
        if condition.measure == "ATALT":
            return condition.value - self.level
        return condition.value - calibrated_from_true_kt(self._airspeed_kt, self.level)

    def _meet_conditions(self) -> bool:
        met = []
        for condition in self.conditions:
            gap = self._gap(condition)
            met += [condition] if gap * condition.gap <= 0 or abs(gap) < 1e-6 else []
            condition.gap = gap
        self.conditions = [condition for condition in self.conditions if condition not in met]
        for condition in met:
            self.obey(self, condition.words)
        return bool(met)

    def _reach_nmi(self) -> float:
        """How far it may fly before it looks again at the wind, or at its distance from a place."""
        gaps_nmi = [max(abs(condition.gap), 0.05) for condition in self.conditions if condition.place]
        return min([math.inf if self.wind.is_uniform else _WIND_STEP_NMI, *gaps_nmi])
