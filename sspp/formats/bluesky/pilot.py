"""Fly one aircraft by its commands, with instant turns and no wind, and keep the marks of its path."""

import math
from dataclasses import dataclass, field

from msgspec.structs import replace

from sspp.formats.contents import ANYWHERE, Flight
from sspp.formats.limits import require_at_most
from sspp.formats.timed import Mark, timed_aircraft
from sspp.geometry.atmosphere import speed_of_sound_kt, true_from_calibrated_kt
from sspp.geometry.projection import course, travel
from sspp.model import Point
from sspp.model.limits import MAX_ROUTE_POINTS, MAX_SPEED_KT, MIN_SPEED_KT

FASTEST_MACH = 4.0
"""A selected speed below this is a Mach number, and any other is a calibrated airspeed in knots."""
_DEFAULT_FPM = 1500.0
_STEEPNESS_LEVELS_PER_NMI = 3.0
"""Of BlueSky's own climbs and descents along a route."""
_STEP_LEVELS = 10.0
_SAME_SPEED, _SAME_SPEED_IN_CLIMB, _SPEED_STEP = 1e-5, 0.003, 0.01
"""Shares of the ground speed: a selected speed must differ by the first two, and an airspeed drift by the third."""
_AHEAD_S = 1200.0
_INSTANT_S = 1e-3


@dataclass
class Waypoint:
    name: str
    point: Point
    level: float | None = None
    speed: float | None = None
    is_destination: bool = False
    deletes: bool = False


def true_kt(speed: float, level: float) -> float:
    return speed * speed_of_sound_kt(level) if speed < FASTEST_MACH else true_from_calibrated_kt(speed, level)


@dataclass
class Pilot:
    callsign: str
    where: str
    created_s: float
    t: float
    point: Point
    heading_deg: float
    level: float
    speed: float
    route: list[Waypoint] = field(default_factory=list)
    """The waypoints still ahead."""
    waypoints_added: int = 0
    follows_route: bool = False
    follows_profile: bool = False
    selected_level: float | None = None
    rate_fpm: float = _DEFAULT_FPM
    is_gone: bool = False
    _marks: list[Mark] = field(default_factory=list)
    _start: tuple[float, float] | None = None
    """The heading and the selected speed with which it began to fly."""
    _ground_kt: float = 0.0
    _is_speed_new: bool = False
    _route_ended: int = 0
    """How many marks it had at its last waypoint, if it has only flown straight on since."""

    @property
    def has_flown(self) -> bool:
        return bool(self._marks)

    def select_speed(self, speed: float) -> None:
        self.speed, self._is_speed_new = speed, True

    def select_heading(self, heading_deg: float) -> None:
        self.heading_deg, self.follows_route, self._route_ended = heading_deg, False, 0

    def fly_until(self, t: float) -> None:
        while self.t < t - _INSTANT_S and not self.is_gone:
            if true_kt(self.speed, self.level) < MIN_SPEED_KT:  # parked: it has not begun, or it has ended
                self.t, self.is_gone = t, bool(self._marks)
            else:
                self._fly_piece(t)
                require_at_most(len(self._marks), 10 * MAX_ROUTE_POINTS, f"changes in the flight of {self.callsign}")

    def flight(self, callsign: str) -> Flight | None:
        """Fly it to its end. None if it never moves."""
        while (
            not self.is_gone and self.follows_route and self.route and true_kt(self.speed, self.level) >= MIN_SPEED_KT
        ):
            self._fly_piece(math.inf)
        flies_on = not (self.is_gone or self._route_ended)
        if flies_on:
            climb_s = abs((self.level if self.selected_level is None else self.selected_level) - self.level)
            self.fly_until(self.t + max(_AHEAD_S, climb_s * 6000 / self.rate_fpm + 1))
        marks = self._marks[: self._route_ended or None]
        if len(marks) < 2 or self._start is None:
            return None
        aircraft = timed_aircraft(callsign, marks, self._start[0] % 360)
        if aircraft.cleared is None and math.isclose(
            aircraft.speed_kt, start_kt := true_kt(self._start[1], aircraft.level), rel_tol=1e-5
        ):
            aircraft = replace(
                aircraft, speed_kt=start_kt, mach=self._start[1] if self._start[1] < FASTEST_MACH else None
            )
        return Flight(aircraft, self.where, flies_on)

    def _fly_piece(self, until_s: float) -> None:
        """Fly to the next waypoint, the next step of a level change, or `until_s`, whichever is first."""
        if self._start is None:
            self._start, self._ground_kt = (self.heading_deg, self.speed), true_kt(self.speed, self.level)
            self._marks.append(Mark(self.t, self.point, self.level))
        waypoint = self.route[0] if self.follows_route and self.route else None
        heading_deg, to_go_nmi = course(self.point, waypoint.point) if waypoint else (self.heading_deg, math.inf)
        target, rate_fpm, wait_s = self._vertical_plan()
        step = 0.0 if wait_s else min(max(target - self.level, -_STEP_LEVELS), _STEP_LEVELS)
        step_s = wait_s or abs(step) * 6000 / rate_fpm or math.inf
        # Ground speed is constant along a leg, so it follows a climb in steps.
        ground_kt = min(max(true_kt(self.speed, self.level), MIN_SPEED_KT * 1.001), MAX_SPEED_KT * 0.999)
        least = (_SAME_SPEED_IN_CLIMB if step else _SAME_SPEED) if self._is_speed_new else _SPEED_STEP
        if abs(ground_kt / self._ground_kt - 1) > least:
            self._ground_kt = ground_kt
        self._is_speed_new = False
        arrival_s = to_go_nmi / self._ground_kt * 3600
        span_s = min(arrival_s, step_s, until_s - self.t)
        arrives = waypoint is not None and arrival_s - span_s < _INSTANT_S
        if span_s >= _INSTANT_S:
            before, self.t = self.point, self.t + span_s
            self.point = travel(ANYWHERE, before, heading_deg, self._ground_kt * span_s / 3600)
            self.point = waypoint.point if waypoint and arrives else self.point
            self.heading_deg = course(self.point, before)[0] + 180
        self.level += step * span_s / step_s
        self.level = target if abs(self.level - target) < 1e-6 else self.level
        if span_s >= _INSTANT_S:
            self._marks.append(Mark(self.t, self.point, self.level))
        if waypoint:
            self._route_ended = 0
        if waypoint and arrives:
            self._pass(waypoint)

    def _pass(self, waypoint: Waypoint) -> None:
        self.route.pop(0)
        if self.follows_profile and waypoint.speed:
            self.select_speed(waypoint.speed)
        self.is_gone = waypoint.deletes
        if not self.route and len(self._marks) > 1:
            self._route_ended = len(self._marks)

    def _vertical_plan(self) -> tuple[float, float, float]:
        """(the level to reach, the rate, how long to wait first). On a profile, climb at once and descend late."""
        if self.follows_profile and self.follows_route:
            to_go_nmi, here = 0.0, self.point
            for waypoint in self.route:
                to_go_nmi, here = to_go_nmi + course(here, waypoint.point)[1], waypoint.point
                if waypoint.level is not None:
                    self.selected_level = None
                    change = waypoint.level - self.level
                    spare_nmi = to_go_nmi - abs(change) / _STEEPNESS_LEVELS_PER_NMI
                    steepness = min(max(_STEEPNESS_LEVELS_PER_NMI, abs(change) / max(to_go_nmi, 0.1)), 10)
                    wait_s = spare_nmi / self._ground_kt * 3600 if change < 0 and spare_nmi > 0.01 else 0.0
                    return waypoint.level, steepness * self._ground_kt * 100 / 60, wait_s
        return (self.level if self.selected_level is None else self.selected_level), self.rate_fpm, 0.0
