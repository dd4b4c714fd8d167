"""Check a plan that was made on a prediction against what was really flown."""

import re

from msgspec.structs import replace

from sspp.formats.messages import Notes
from sspp.formats.recordings.flown import flights_as_flown, recorded_aircraft
from sspp.formats.recordings.moments import Band, Window
from sspp.formats.recordings.recording import Recording
from sspp.geometry.projection import from_xy
from sspp.model import Aircraft, Conflict, InputError, LevelPoint, Plan, Point, Scenario, Sector, Trajectory

_MARGIN_NMI = 10.0


def hindsight(plan: Plan, flown: Scenario) -> tuple[Conflict, ...]:
    """The conflicts of a predicted plan's aircraft, if those that it changed follow it and the rest fly as in `flown`.

    `flown` is the same recording, loaded with `flights="flown"`. The times are the plan's.
    """
    from sspp.planning import check

    scenario = plan.apply()
    if scenario.recorded_at_s is None or flown.recorded_at_s is None or flown.sector.centre != scenario.sector.centre:
        raise InputError("hindsight needs a plan and flights from one recording, in one sector")
    zero_s = min(scenario.recorded_at_s, flown.recorded_at_s)
    plan_s, flown_s = scenario.recorded_at_s - zero_s, flown.recorded_at_s - zero_s
    end_s = plan_s + max((one.route[-1].t for one in plan.aircraft), default=0)
    changed = {one.callsign: _later(one.callsign, one.cleared, plan_s) for one in scenario.aircraft if one.cleared}
    others = [
        _later(one.callsign, one.recorded, flown_s)
        for one in flown.aircraft
        if one.recorded
        and one.recorded.start_s + flown_s < end_s
        and one.recorded.end_s + flown_s > plan_s
        and _first_name(one.callsign) not in map(_first_name, changed)
    ]
    both = Scenario(replace(scenario.sector, no_fly=()), (*changed.values(), *others), scenario.rules)
    planned = {_first_name(one.callsign) for one in plan.aircraft}
    return tuple(
        replace(conflict, t=conflict.t - plan_s)
        for conflict in check(both, at_s=plan_s + plan.at_s).conflicts
        if conflict.t <= end_s and planned & {*map(_first_name, conflict.callsigns)}
    )


def _first_name(callsign: str) -> str:
    """Without what tells two of one callsign apart."""
    return re.sub(r"/\d+$|-~?[0-9A-F]{6}$", "", callsign)


def _later(callsign: str, trajectory: Trajectory, by_s: float) -> Aircraft:
    places = [Point(point.x, point.y, point.lat, point.lon) for point in trajectory.route]
    start = LevelPoint(trajectory.start_s, trajectory.level_at(trajectory.start_s))
    levels = [
        LevelPoint(knot.t + by_s, knot.level)
        for knot in (start, *trajectory.levels)
        if knot is start or knot.t > start.t
    ]
    return recorded_aircraft(callsign, places, [point.t + by_s for point in trajectory.route], levels)


def flown_around(plan: Plan, recording: Recording) -> Scenario | None:
    """At every level, and beyond the boundary too, where a reroute may meet it. None if the recording ends first."""
    scenario, start_s = plan.scenario, plan.scenario.recorded_at_s
    if start_s is None or not plan.aircraft or recording.moments[-1] <= start_s + recording.interval_s:
        return None
    points = [point for one in plan.aircraft for point in one.route]
    margin_nmi, centre = scenario.rules.separation_nmi + _MARGIN_NMI, scenario.sector.centre
    west, east = min(p.x for p in points) - margin_nmi, max(p.x for p in points) + margin_nmi
    south, north = min(p.y for p in points) - margin_nmi, max(p.y for p in points) + margin_nmi
    corners = tuple(from_xy(centre, x, y) for x, y in ((west, south), (east, south), (east, north), (west, north)))
    around = Sector(scenario.sector.name, corners, centre=centre)
    window = Window(start_s, start_s + max(point.t for point in points))
    traffic, zero_s = flights_as_flown(recording, around, Band(), window, Notes())
    return (
        Scenario(scenario.sector, traffic, scenario.rules, recorded_at_s=zero_s, flights="flown") if traffic else None
    )
