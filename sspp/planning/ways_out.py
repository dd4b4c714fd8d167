"""The ways out of a conflict: for each aircraft in it, the best change of each kind that is clear of all the others."""

import math
from collections.abc import Iterator

from msgspec.structs import replace

from sspp import verify
from sspp.geometry.projection import course
from sspp.geometry.trajectory import state_at
from sspp.model import Aircraft, DeadEnd, Kind, Option, Options, Trajectory
from sspp.planning.findings import Findings
from sspp.planning.levels import other_levels
from sspp.planning.planner import Attempt, Planner
from sspp.planning.reasons import in_the_way, why_no_route, why_too_late
from sspp.planning.remedies import other_speeds_kt, try_attempt
from sspp.planning.report import account_of
from sspp.search.method import LEFT, RIGHT
from sspp.space.fleet import REROUTED

KINDS: tuple[Kind, ...] = ("left", "right", "climb", "descend", "faster", "slower")
_SPEED_STEPS = 6
_PRICE_OF_A_LEVEL_S, _PRICE_OF_A_SPEED_S = 30.0, 30.0
"""For the ranking. They are the delay that a controller might accept rather than move 1,000 ft, or change a speed."""


def ways_out(planner: Planner, aircraft: Aircraft) -> Options:
    scenario, asked = planner.scenario, planner.scenario.aircraft.index(aircraft)
    planner.settings = replace(planner.settings, layers=("heading",))
    priced: list[tuple[float, Option]] = []
    dead_ends: list[DeadEnd] = []
    for i, trouble_s in _in_trouble_with(planner, asked).items():
        callsign = scenario.aircraft[i].callsign
        if scenario.aircraft[i].locked:
            dead_ends += (DeadEnd(kind, callsign, "it is locked") for kind in KINDS)
            continue
        planner.put_last(i)
        planner.change(i, None)
        planner.flights[i]["may_turn"] = False
        planner.run_one(i)
        causes, too_late = planner.flights[i].copy(), why_too_late(planner, i)
        planner.change(i, None)
        for kind in KINDS:
            outcome = too_late or (
                _turn(planner, i, kind) if kind in KINDS[:2] else _change(planner, i, kind, trouble_s)
            )
            if isinstance(outcome, str):
                dead_ends.append(DeadEnd(kind, callsign, outcome))
            else:
                planner.recall_causes(i, causes)
                priced.append(_priced(planner, i, kind, outcome, trouble_s))
            planner.change(i, None)
    options = tuple(option for _, option in sorted(priced, key=lambda pair: pair[0]))
    return Options(scenario, aircraft.callsign, planner.at_s, options, tuple(dead_ends))


def _in_trouble_with(planner: Planner, asked: int) -> dict[int, float]:
    """The aircraft itself and its rivals, each with the time of its first trouble. Nobody, if it has none."""
    findings, times_s = Findings(planner, only=asked), dict[int, float]()
    troubles = [(t, a, b) for t, a, b, _ in findings.troubled] + [
        (t, i, i) for t, i, _ in findings.entries + findings.cut_corners if i == asked
    ]
    for t, a, b in sorted(troubles):
        times_s = {asked: t, a: t, b: t} | times_s
    return {i: times_s[i] for i in sorted(times_s, key=lambda i: (i != asked, times_s[i]))}


def _turn(planner: Planner, i: int, kind: Kind) -> Attempt | str:
    """The attempt that worked, or why none did."""
    for attempt in (Attempt(), *[Attempt(is_bare=True)] * (planner.scenario.flights == "flown")):
        if (
            planner.run_one(i, attempt, side=LEFT if kind == "left" else RIGHT)
            and planner.flights[i]["status"] == REROUTED
        ):
            if planner.settings.refine:
                _refine_on_its_side(planner, i, kind)
            return attempt
    return why_no_route(planner, i).split("; ", 1)[-1]


def _refine_on_its_side(planner: Planner, i: int, kind: Kind) -> None:
    on_grid = planner.snapshot()
    planner.refine(i)
    if planner.flights[i]["status"] != REROUTED or (_first_turn_deg(planner, i, planner.trajectory(i)) < 0) != (
        kind == "left"
    ):
        planner.restore(on_grid)


def _change(planner: Planner, i: int, kind: Kind, trouble_s: float) -> Attempt | str:
    refusals = []
    for attempt in _attempts(planner, i, kind, trouble_s):
        if try_attempt(planner, i, attempt, may_turn=False):
            return attempt
        refusals.append((attempt, ", ".join(in_the_way(planner, i))))
    if not refusals:
        limits = {"climb": "no higher level is open to it", "descend": "no lower level is open to it"}
        return limits.get(kind, "it is at the end of its range of speed")
    if kind in ("climb", "descend"):
        return "; ".join(f"FL{attempt.level:03.0f}: {names} in the way" for attempt, names in refusals[:2])
    attempt, names = refusals[-1]
    return f"even at {attempt.speed_kt:.0f} kt, {f'{names} is in the way' if names else 'which would be too late'}"


def _attempts(planner: Planner, i: int, kind: Kind, trouble_s: float) -> Iterator[Attempt]:
    scenario, own = planner.scenario, planner.before[i]
    now = state_at(scenario.air, scenario.aircraft[i], planner.at_s, own)
    if kind in ("climb", "descend"):
        levels = other_levels(scenario.sector, own, now.t, scenario.rules.vertical_ft)
        nearest = sorted(levels, key=lambda level: abs(level - own.level_at(trouble_s)))
        return (Attempt(level=level) for level in nearest if (level > own.level_at(trouble_s)) == (kind == "climb"))
    speeds_kt = other_speeds_kt(planner, i, _SPEED_STEPS)
    return (Attempt(speed_kt=kt) for kt in speeds_kt if (kt > now.airspeed_kt) == (kind == "faster"))


def _priced(planner: Planner, i: int, kind: Kind, attempt: Attempt, trouble_s: float) -> tuple[float, Option]:
    scenario, own, new = planner.scenario, planner.before[i], planner.trajectory(i)
    near = [planner.before[j] for j in planner.near(i) if j != i]
    tracks, rules, heading_deg = (
        verify.tracks_of([new, *near], scenario.sector.centre),
        scenario.rules,
        planner.headings_deg[i],
    )
    gap_nmi = float(verify.separations(tracks, rules.separation_nmi, rules.vertical_ft, planner.at_s, only=0)[1][0])
    turn_deg = verify.largest_turns_deg(tracks, [heading_deg], planner.at_s)[0]
    figures = (
        new.end_s - planner.filed[i].end_s,
        gap_nmi if gap_nmi < math.inf else None,
        turn_deg,
        new.levels,
        new.route,
    )
    price_s = new.end_s - own.end_s
    if attempt.level is not None:
        price_s = _PRICE_OF_A_LEVEL_S * max(abs(attempt.level - own.level_at(trouble_s)) / 10, 1)
        rise = attempt.level - own.level_at(max(planner.at_s, own.start_s))
        words = f"{'climb to' if rise > 0.5 else 'descend to' if rise < -0.5 else 'stay at'} FL{attempt.level:03.0f}"
    elif attempt.speed_kt is not None:
        price_s = _PRICE_OF_A_SPEED_S + abs(price_s)
        words = f"{'speed up' if kind == 'faster' else 'slow'} to {attempt.speed_kt:.0f} kt"
    else:
        words = f"{kind} {max(round(abs(_first_turn_deg(planner, i, new))), 1)} degrees"
    return price_s, Option(kind, account_of(planner, i, figures, (), proves=False), words)


def _first_turn_deg(planner: Planner, i: int, new: Trajectory) -> float:
    """Where it leaves the route that it had, and to the right of that."""
    old = planner.before[i].route
    shared = next((k for k, (a, b) in enumerate(zip(new.route, old, strict=False)) if (a.x, a.y) != (b.x, b.y)), 1)
    leaves = shared if new.route[shared].t <= planner.at_s else shared - 1
    return (course(*new.route[leaves : leaves + 2])[0] - course(new.route[leaves], old[shared])[0] + 180) % 360 - 180
