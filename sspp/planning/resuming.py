"""Take back the detours and changes whose cause is gone."""

import math
from collections.abc import Iterator

from msgspec.structs import replace

from sspp import verify
from sspp.geometry.trajectory import airspeeds_kt, split, state_at, timed
from sspp.geometry.wind import Flow
from sspp.model import LevelPoint, RoutePoint, Trajectory
from sspp.model.limits import SAME_PLACE_NMI, TOLERANCE
from sspp.planning.intake import filed_numbers
from sspp.planning.levels import way_back
from sspp.planning.planner import Change, Planner
from sspp.space.fleet import ADDED

_MOST_WAYPOINTS_TRIED = 4


def ways_back(planner: Planner) -> dict[str, Trajectory | None]:
    """Each is judged among the others as they then are, so that all can be taken together."""
    planner.settings = replace(planner.settings, detector="distance", separation_weight=0.0, search="vertex")
    found: dict[str, Trajectory | None] = {}
    waiting = [i for i, one in enumerate(planner.scenario.aircraft) if one.cleared and not one.locked]
    while taken := [i for i in waiting if _takes_back(planner, i)]:  # one may have been there for another's detour
        waiting = [i for i in waiting if i not in taken]
        for i in taken:
            back = planner.given(i)
            found[planner.scenario.aircraft[i].callsign] = None if back is planner.filed[i] else back
    return found


def _takes_back(planner: Planner, i: int) -> bool:
    planner.put_last(i)
    for back in _candidates(planner, i):
        planner.change(i, Change("heading", back))
        planner.flights[i]["may_turn"] = False
        if planner.run_one(i):
            return True
    planner.change(i, None)
    return False


def _candidates(planner: Planner, i: int) -> Iterator[Trajectory]:
    """Back to what was filed, or else direct to one of the next filed waypoints."""
    scenario, aircraft, own, filed = (
        planner.scenario,
        planner.scenario.aircraft[i],
        planner.before[i],
        _intended(planner, i),
    )
    (behind, ahead), flow = split(scenario.sector.centre, own, planner.at_s), Flow.of(scenario.air, aircraft.level)
    if len(ahead) < 2 or own == filed:
        return
    if all(_is_on(planner, filed, point, own.level_at(point.t)) for point in (*behind, ahead[0])):
        yield filed
        return
    now, speeds_kt = state_at(scenario.air, aircraft, planner.at_s, own), airspeeds_kt(filed.route, flow)
    levels = _levels_back(own, filed, ahead[0].t, planner.settings.level_rate_fpm)
    passed = max(number for number in (0, *filed_numbers(aircraft, behind)) if number != ADDED)
    for k in range(passed + 1, len(filed.route))[:_MOST_WAYPOINTS_TRIED]:
        route = timed((ahead[0], *filed.route[k:]), ahead[0].t, speeds_kt[k - 1 :], flow)
        back = Trajectory(behind + route, levels)
        if _is_same(route, ahead):
            yield from [Trajectory(own.route, levels)] * (levels != own.levels)
            return
        onward = route[2] if len(route) > 2 else None
        is_late = back.end_s > filed.end_s + scenario.rules.max_delay_s + TOLERANCE
        if not is_late and not any(
            verify.shape_breaches(route[:2], now.heading_deg, scenario.rules, scenario.sector, onward)
        ):
            yield back


def _intended(planner: Planner, i: int) -> Trajectory:
    """What was filed, with the parts of the clearance that are no way round anything.

    A file's later commands are kept as a clearance too: a new level for good, or speeds that keep the arrival.
    """
    own, filed = planner.before[i], planner.filed[i]
    keeps_route, keeps_levels = _is_same(own.route, filed.route), own.levels[-1].level != filed.levels[-1].level
    if not keeps_levels and (not keeps_route or own.route == filed.route):
        return filed
    return Trajectory((own if keeps_route else filed).route, (own if keeps_levels else filed).levels)


def _is_on(planner: Planner, filed: Trajectory, point: RoutePoint, level: float) -> bool:
    there = split(planner.scenario.sector.centre, filed, point.t)[1][0]
    return (
        math.hypot(there.x - point.x, there.y - point.y) <= SAME_PLACE_NMI
        and abs(filed.level_at(point.t) - level) < 0.01
    )


def _is_same(a: tuple[RoutePoint, ...], b: tuple[RoutePoint, ...]) -> bool:
    return len(a) == len(b) and abs(a[-1].t - b[-1].t) < 0.01


def _levels_back(own: Trajectory, filed: Trajectory, now_s: float, rate_fpm: float) -> tuple[LevelPoint, ...]:
    times_s = [now_s, own.end_s, *(knot.t for knot in own.levels + filed.levels if knot.t > now_s)]
    if all(abs(own.level_at(t) - filed.level_at(t)) < 0.01 for t in times_s):
        return own.levels
    passed = tuple(knot for knot in own.levels if knot.t < now_s)
    back = passed + way_back(filed, LevelPoint(now_s, own.level_at(now_s)), rate_fpm)
    is_on_its_way = all(abs(Trajectory(own.route, back).level_at(t) - own.level_at(t)) < 0.01 for t in times_s)
    return own.levels if is_on_its_way else back
