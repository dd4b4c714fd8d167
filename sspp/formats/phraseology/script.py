"""All that one aircraft is told, for any choice of roundings."""

import math
from typing import NamedTuple

from sspp.formats.phraseology.compass import Compass
from sspp.formats.phraseology.lateral import Leg, Route, follow, is_same_place
from sspp.formats.phraseology.rounding import Nudges, Rounding
from sspp.formats.phraseology.vertical import say_levels
from sspp.geometry.atmosphere import calibrated_from_true_kt, speed_of_sound_kt, true_from_calibrated_kt
from sspp.geometry.projection import Place
from sspp.geometry.trajectory import airspeeds_kt, current, split, state_at, timed
from sspp.geometry.wind import Flow
from sspp.model import Aircraft, PlannedAircraft, RoutePoint, Scenario, Trajectory

MACH_FROM_LEVEL = 250
_MACH_STEP, _INDICATED_STEP_KT = 0.01, 5
_SAME_KT = 0.05


class Wording(NamedTuple):
    words: str
    flown: tuple[Trajectory, ...]
    """One on a plane. On the Earth, one along geodesics and one with each heading held."""
    nudges: Nudges
    strides: list[tuple[int, ...]]


class Script:
    """`aircraft` is as it was before it was planned."""

    def __init__(
        self, scenario: Scenario, aircraft: Aircraft, planned: PlannedAircraft, at_s: float, compass: Compass
    ) -> None:
        air, centre, flow = scenario.air, scenario.sector.centre, Flow.of(scenario.air, aircraft.level)
        self._new, self._old = planned.trajectory, current(air, aircraft)
        self._now = now = state_at(air, aircraft, at_s, self._old)
        self._behind, ahead = split(centre, self._new, now.t)
        was_ahead = split(centre, self._old, now.t)[1]
        self._route = Route(aircraft, scenario.sector, flow, compass, ahead, now.heading_deg, was_ahead[:2][-1])
        self._airspeeds_kt = airspeeds_kt(ahead, flow)
        self._recorded_at_s = scenario.recorded_at_s
        self._turns = len(ahead) != len(was_ahead) or not all(map(is_same_place, ahead, was_ahead))
        # A detour alone moves a recorded flight's levels in time, and evens out its speeds.
        is_as_told = aircraft.recorded is None or not self._turns
        self._climbs = "level" in planned.changes or (is_as_told and self._new.levels != self._old.levels)
        self._speeds = "speed" in planned.changes or (
            is_as_told and any(abs(kt - now.airspeed_kt) > _SAME_KT for kt in self._airspeeds_kt[:1])
        )

    def say(self, nudges: Nudges = (), longest_nmi: float = math.inf) -> Wording:
        rounded, route, levels, speeds_kt = Rounding(nudges), self._route, self._new.levels, self._airspeeds_kt
        legs: list[list[Leg]] = [[point] for point in route.ahead[1:]]
        turns = climbs = speed = ""
        if self._speeds:
            speed, airspeed_kt = self._say_speed(rounded)
            speeds_kt = [kt * airspeed_kt / speeds_kt[0] for kt in speeds_kt]
        if self._turns:
            turns, legs = route.say(speeds_kt, rounded, longest_nmi)
        if self._climbs:
            climbs, levels = say_levels(self._new, self._old, self._now.t, self._recorded_at_s, rounded)
        routes = [self._fly(legs, speeds_kt, holds) for holds in (False, True)[: 1 + route.sector.is_geographic]]
        return Wording(
            "; ".join(filter(None, (turns, climbs, speed))) or "continue as cleared",
            tuple(Trajectory(one, levels) for one in routes),
            nudges + (0,) * (len(rounded.strides) - len(nudges)),
            rounded.strides,
        )

    def _say_speed(self, rounded: Rounding) -> tuple[str, float]:
        """The words, and the true airspeed that they mean at the present level."""
        level, airspeed_kt = self._now.level, self._airspeeds_kt[0]
        if level >= MACH_FROM_LEVEL:
            mach = max(rounded(airspeed_kt / speed_of_sound_kt(level), _MACH_STEP), _MACH_STEP)
            words, airspeed_kt = f"Mach {mach:.2f}", mach * speed_of_sound_kt(level)
        else:
            knots = max(rounded(calibrated_from_true_kt(airspeed_kt, level), _INDICATED_STEP_KT), _INDICATED_STEP_KT)
            words, airspeed_kt = f"{knots:.0f} kt indicated", true_from_calibrated_kt(knots, level)
        return f"{'increase' if airspeed_kt > self._now.airspeed_kt else 'reduce'} speed to {words}", airspeed_kt

    def _fly(self, legs: list[list[Leg]], speeds_kt: list[float], holds_heading: bool) -> tuple[RoutePoint, ...]:
        if not (self._turns or self._speeds):
            return self._new.route
        places: list[Place] = [self._route.ahead[0]]
        on_each_kt: list[float] = []
        for parts, speed_kt in zip(legs, speeds_kt, strict=True):
            for part in parts:
                places += follow(self._route.sector.centre, places[-1], part, holds_heading=holds_heading)
            on_each_kt += [speed_kt] * (len(places) - 1 - len(on_each_kt))
        return self._behind + timed(places, self._now.t, on_each_kt, self._route.flow)
