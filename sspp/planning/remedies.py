"""What is tried for an aircraft that its own search fails: a stronger search, then a level, then a speed."""

import math
from collections.abc import Iterator

from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.geometry.grid import grid_of
from sspp.geometry.trajectory import amend, state_at
from sspp.model import Trajectory
from sspp.model.limits import MAX_SPEED_KT, MIN_SPEED_KT
from sspp.planning.levels import other_levels, returns
from sspp.planning.planner import Attempt, Change, Planner
from sspp.planning.reasons import ends_in_a_zone
from sspp.search.in_order import FAILURE_COST
from sspp.space.fleet import REROUTED
from sspp.space.problem import NOBODY

_TOP_MACH = 0.86
_SPEED_STEPS = 3
_MOST_FINE_CELLS = 60_000
_MOST_EFFORT_ON_STRONGER_SEARCHES = 500_000_000


def later_attempts(planner: Planner, i: int, *, stronger: bool) -> Iterator[Attempt]:
    scenario, settings = planner.scenario, planner.settings
    if stronger and "heading" in settings.layers:
        if settings.search == "vertex":
            yield Attempt(search="edge")
        grid = grid_of(scenario.sector, settings.cell_nmi)
        for parts in (2, 4):
            if grid.rows * grid.columns * parts**2 <= _MOST_FINE_CELLS and settings.cell_nmi / parts >= 0.01:
                yield Attempt(search="vertex", cell_nmi=settings.cell_nmi / parts)
        if settings.search != "exact":
            yield Attempt(search="exact")
    if "level" in settings.layers:
        now_s = max(planner.at_s, planner.before[i].start_s)
        for level in other_levels(scenario.sector, planner.before[i], now_s, scenario.rules.vertical_ft):
            yield Attempt(level=level)
    if "speed" in settings.layers:
        yield from (Attempt(speed_kt=speed_kt) for speed_kt in other_speeds_kt(planner, i, _SPEED_STEPS))


def other_speeds_kt(planner: Planner, i: int, steps: int) -> list[float]:
    """Whole knots within the range about the filed airspeed: the smallest change first, and faster before slower."""
    scenario, aircraft = planner.scenario, planner.scenario.aircraft[i]
    now = state_at(scenario.air, aircraft, planner.at_s, planner.before[i])
    filed_kt = (
        state_at(scenario.air, aircraft, planner.at_s, planner.filed[i]).airspeed_kt
        if aircraft.recorded
        else scenario.airspeed_kt(aircraft)
    )
    top_kt = min(max(_TOP_MACH * speed_of_sound_kt(now.level), filed_kt), MAX_SPEED_KT)
    least_kt = max(MIN_SPEED_KT, math.hypot(*scenario.air.velocity_kt(aircraft.level)) + 1)
    range_kt, speeds_kt = filed_kt * planner.settings.speed_range_pct / 100, [filed_kt]
    for step in range(1, steps + 1):
        speeds_kt += [
            math.floor(min(filed_kt + range_kt * step / steps, top_kt)),
            math.ceil(filed_kt - range_kt * step / steps),
        ]
    within = (
        kt for kt in speeds_kt if abs(kt - filed_kt) <= range_kt and abs(kt - now.airspeed_kt) >= 1 and kt >= least_kt
    )
    return [float(kt) for kt in dict.fromkeys(within)]


def change_for(planner: Planner, i: int, attempt: Attempt) -> Change | None:
    """The attempt's level or speed, from now to the exit."""
    if attempt.layer == "heading":
        return None
    air, aircraft, rate_fpm = planner.scenario.air, planner.scenario.aircraft[i], planner.settings.level_rate_fpm
    changed = amend(air, aircraft, planner.at_s, level=attempt.level, speed_kt=attempt.speed_kt, rate_fpm=rate_fpm)
    return Change(attempt.layer, changed)


def try_attempt(planner: Planner, i: int, attempt: Attempt, *, may_turn: bool = True) -> bool:
    """Whether the aircraft finds a route so. A level change comes back as soon as that costs nothing."""
    change = change_for(planner, i, attempt)
    if change is None or change.layer == "speed":
        has_route = _finds_route(planner, i, change, attempt, may_turn)
        if not has_route and planner.scenario.flights == "flown":
            return _finds_route(planner, i, change, attempt._replace(is_bare=True), may_turn)
        return has_route
    ways_back = _ways_back(planner, i, change.trajectory)
    if any(_finds_route(planner, i, back, attempt, may_turn=False) for back in ways_back):
        return True
    if not _finds_route(planner, i, change, attempt, may_turn):
        return False
    if planner.flights[i]["status"] == REROUTED:
        cost = planner.flights[i]["cost"] + 1e-6
        for back in (*ways_back, change):
            if _finds_route(planner, i, back, attempt, may_turn) and planner.flights[i]["cost"] <= cost:
                break
    return True


def _ways_back(planner: Planner, i: int, held: Trajectory) -> list[Change]:
    now_s = max(planner.at_s, held.start_s)
    return [Change("level", back) for back in returns(held, planner.before[i], now_s, planner.settings.level_rate_fpm)]


def _finds_route(planner: Planner, i: int, change: Change | None, attempt: Attempt, may_turn: bool) -> bool:
    planner.change(i, change)
    planner.flights[i]["may_turn"] &= may_turn
    has_route = planner.run_one(i, attempt)
    planner.flights[i]["may_turn"] = "heading" in planner.settings.layers
    return has_route


def remedy(planner: Planner, i: int, *, stronger: bool) -> bool:
    """Try what is left for an aircraft that has just failed. Returns whether anything worked."""
    failure, again = planner.flights[i].copy(), i in planner.changes or planner.scenario.flights == "flown"
    # For one that starts too close it is too late for anything.
    stronger = stronger and not ends_in_a_zone(planner, i)
    later = later_attempts(planner, i, stronger=stronger) if failure["starts_near"] == NOBODY else ()
    for attempt in (*[Attempt()] * again, *later):
        has_route = try_attempt(planner, i, attempt)
        planner.on_move()
        if has_route:
            planner.recall_causes(i, failure)
            return True
        if attempt == Attempt() or attempt.search == "exact":
            failure = planner.flights[i].copy() if attempt == Attempt() or planner.flights[i]["is_proved"] else failure
    planner.give_up(i, failure)
    return False


def remedy_failures(planner: Planner, *, stronger: bool) -> None:
    """Go through the order once. A remedy changes the traffic for all who come later, so they are planned after it."""
    turn, most_effort = planner.first_turn, planner.effort + _MOST_EFFORT_ON_STRONGER_SEARCHES
    while (turn := planner.run(turn, budget=FAILURE_COST / 2)[0]) < len(planner.order):
        i = int(planner.order[turn])
        if i in planner.failed():
            remedy(planner, i, stronger=stronger and planner.effort < most_effort)
        turn += 1
