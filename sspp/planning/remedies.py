"""What is tried for an aircraft that its own search fails: a stronger search, then a level, then a speed."""

import math
from collections.abc import Iterator

from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.geometry.grid import grid_of
from sspp.geometry.projection import course
from sspp.model.limits import MAX_SPEED_KT, MIN_SPEED_KT
from sspp.planning.planner import Attempt, Planner
from sspp.space.fleet import NO_ROUTE, may_meet

_FARTHEST_LEVELS = 40
_AGAINST_THE_RULE_LEVELS = 15
"""A level against the direction-of-flight rule ranks as if it were this much farther."""
_TOP_LEVEL = 410
_TOP_MACH = 0.86
_SPEED_STEPS = 3
_MOST_FINE_CELLS = 60_000
_MOST_EFFORT_ON_STRONGER_SEARCHES = 1_000_000_000


def later_attempts(planner: Planner, i: int, *, stronger: bool) -> Iterator[Attempt]:
    settings = planner.settings
    if stronger and "heading" in settings.layers:
        if settings.search == "vertex":
            yield Attempt(search="edge")
        grid = grid_of(planner.scenario.sector, settings.cell_nmi)
        for parts in (2, 4):
            if grid.rows * grid.columns * parts**2 <= _MOST_FINE_CELLS and settings.cell_nmi / parts >= 0.01:
                yield Attempt(search="vertex", cell_nmi=settings.cell_nmi / parts)
    if "level" in settings.layers:
        yield from (Attempt(level=level) for level in _levels(planner, i))
    if "speed" in settings.layers:
        yield from (Attempt(speed_kt=speed_kt) for speed_kt in _speeds_kt(planner, i))


def _levels(planner: Planner, i: int) -> list[float]:
    """Nearest first, and of two as near the lower, which any aircraft can reach."""
    sector, trajectory, ahead = planner.scenario.sector, planner.given(i).trajectory, planner.given(i).ahead
    present, is_eastbound = trajectory.level_at(ahead[0].t), course(ahead[0], ahead[-1])[0] < 180
    low = max(present - _FARTHEST_LEVELS, 10 if sector.min_level is None else sector.min_level)
    high = min(
        present + _FARTHEST_LEVELS, max(present, _TOP_LEVEL), math.inf if sector.max_level is None else sector.max_level
    )

    def rank(level: int) -> tuple[float, int]:
        suits_eastbound = level % 20 == 10 if level <= _TOP_LEVEL else level % 40 == 10
        return abs(level - present) + _AGAINST_THE_RULE_LEVELS * (suits_eastbound != is_eastbound), level

    levels = range(10 * math.ceil(low / 10), math.floor(high) + 1, 10)
    return [float(level) for level in sorted(levels, key=rank) if level != trajectory.levels[-1].level]


def _speeds_kt(planner: Planner, i: int) -> list[float]:
    """Whole knots within the range about the filed speed: the smallest change first, and faster before slower."""
    filed_kt = planner.scenario.aircraft[i].speed_kt
    trajectory, ahead = planner.given(i).trajectory, planner.given(i).ahead
    top_kt = max(_TOP_MACH * speed_of_sound_kt(trajectory.level_at(ahead[0].t)), filed_kt)
    speeds_kt = [filed_kt]
    for step in range(1, _SPEED_STEPS + 1):
        change_kt = filed_kt * planner.settings.speed_range_pct / 100 * step / _SPEED_STEPS
        speeds_kt += [math.floor(min(filed_kt + change_kt, top_kt, MAX_SPEED_KT)), math.ceil(filed_kt - change_kt)]
    within = (kt for kt in speeds_kt if abs(kt - filed_kt) <= change_kt and abs(kt - ahead[0].speed_kt) >= 1)
    return [float(kt) for kt in dict.fromkeys(within) if kt >= MIN_SPEED_KT]


def remedy_failures(planner: Planner, *, stronger: bool) -> None:
    """Go through the order once. A remedy changes the traffic for all who come later, so they are planned after it."""
    turn, turns = planner.first_turn, len(planner.order)
    most_effort = planner.effort + _MOST_EFFORT_ON_STRONGER_SEARCHES
    while (turn := planner.run(turn, turns, halts_on_failure=True)) < turns:
        if planner.fleet.results[planner.order[turn]]["starts_near"] < 0:  # else it is too late for anything
            _remedy(planner, turn, stronger=stronger and planner.effort < most_effort)
        turn += 1


def _remedy(planner: Planner, turn: int, *, stronger: bool) -> None:
    i, results = int(planner.order[turn]), planner.fleet.results
    failure = results[i].copy()
    for attempt in list(later_attempts(planner, i, stronger=stronger)):
        planner.change(i, attempt)
        results[i]["is_current"] = False
        planner.run(turn, turn + 1, settings=attempt.applied_to(planner.settings))
        planner.on_move()
        if results[i]["status"] != NO_ROUTE:
            planner.attempts[i] = attempt
            results[i]["in_the_way"], results[i]["zone_in_the_way"] = failure["in_the_way"], failure["zone_in_the_way"]
            later = planner.order[turn + 1 :]
            touched = may_meet(results[i], results[later]) | may_meet(failure, results[later])
            results["is_current"][later[touched]] = False
            return
    planner.change(i, Attempt())
    results[i] = failure


def describe(attempt: Attempt) -> tuple[str, ...]:
    if attempt.cell_nmi is not None:
        return (f"searched on a {attempt.cell_nmi:g} nmi grid",)
    return (f"searched by {attempt.search}",) if attempt.search else ()
