"""What the user asked for, and what would come of it. Nothing changes until a proposal is accepted."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from msgspec.structs import replace

from sspp.geometry import amend, current, travel
from sspp.model import InputError, Plan, Point, Scenario, Settings, Trajectory
from sspp_tui import text
from sspp_tui.state.lane import Progress

_HEADING_STEPS = 200


class Request(NamedTuple):
    """`via` replaces the waypoints ahead; None keeps them. A `reroute` goes on from `via` by search."""

    kind: Literal["hand", "heading", "filed", "lock", "unlock", "reroute", "fleet"]
    at_s: float
    callsign: str = ""
    via: tuple[Point, ...] | None = None
    level: float | None = None
    speed_kt: float | None = None
    heading_deg: float = 0.0
    distance_nmi: float | None = None


class Proposal(NamedTuple):
    request: Request
    before: Plan
    after: Plan
    """Both are independent checks of the whole scenario."""
    changed: tuple[str, ...]
    plan: Plan | None
    """The planner's account, if it was asked."""
    breaches: tuple[str, ...]
    """What accepting it would break, or leave broken."""


def propose(scenario: Scenario, settings: Settings, request: Request, progress: Progress) -> Proposal:
    from sspp import planning

    if request.kind == "heading":
        request = request._replace(kind="hand", via=(_end_of_heading(scenario, settings, request),))
    plan = None
    if request.kind == "fleet":
        plan = planning.plan(scenario, settings, at_s=request.at_s, progress=progress)
    elif request.kind == "reroute":
        start = with_level_and_speed(scenario, settings, request)
        plan = planning.reroute(start, request.callsign, settings, at_s=request.at_s, via=request.via or ())
        if (one := plan.find(request.callsign)).status == "failed":
            raise InputError(f"no route for {one.callsign}: {one.reason}")
    changed_scenario = plan.apply() if plan else _by_hand(scenario, settings, request)
    before, after = planning.check(scenario, settings), planning.check(changed_scenario, settings)
    pairs = zip(scenario.aircraft, changed_scenario.aircraft, strict=True)
    changed = tuple(new.callsign for old, new in pairs if old != new)
    if plan and request.kind == "fleet":
        broken = list(_left_unsolved(plan))
    elif changed and request.kind not in ("lock", "unlock"):
        broken = planning.breaches(
            scenario, request.callsign, current(scenario.air, changed_scenario.find(request.callsign)), request.at_s
        )
    else:
        broken = []
    return Proposal(request, before, after, changed, plan, tuple(broken))


def with_level_and_speed(scenario: Scenario, settings: Settings, request: Request) -> Scenario:
    """The scenario from which a route is built, once the user has chosen a level or a speed."""
    if request.level is None and request.speed_kt is None:
        return scenario
    return scenario.with_clearances({request.callsign: _amended(scenario, settings, request._replace(via=None))})


def _amended(scenario: Scenario, settings: Settings, request: Request) -> Trajectory:
    return amend(
        scenario.air,
        scenario.find(request.callsign),
        request.at_s,
        via=request.via,
        level=request.level,
        speed_kt=request.speed_kt,
        rate_fpm=settings.level_rate_fpm,
    )


def _by_hand(scenario: Scenario, settings: Settings, request: Request) -> Scenario:
    if request.kind in ("lock", "unlock"):
        locked = request.kind == "lock"
        aircraft = (
            replace(one, locked=locked) if one.callsign == request.callsign else one for one in scenario.aircraft
        )
        return replace(scenario, aircraft=tuple(aircraft))
    cleared = None if request.kind == "filed" else _amended(scenario, settings, request)
    return scenario.with_clearances({request.callsign: cleared})


def _end_of_heading(scenario: Scenario, settings: Settings, request: Request) -> Point:
    """Where the user said; else the first point from which direct to the exit is safe; else the shortest leg."""
    from sspp.planning import Probe

    probe = Probe(with_level_and_speed(scenario, settings, request), request.callsign, settings, at_s=request.at_s)

    def after(distance_nmi: float) -> Point:
        return travel(scenario.sector.centre, probe.state.point, request.heading_deg, distance_nmi)

    if request.distance_nmi is not None:
        return after(request.distance_nmi)
    shortest_nmi = max(scenario.rules.min_leg_nmi, 1.0) + 0.05
    step_nmi = max(probe.reach_nmi(probe.stance()) / _HEADING_STEPS, 1.0)
    points = (after(shortest_nmi + k * step_nmi) for k in range(_HEADING_STEPS))
    return next((point for point in points if not probe.judge([point])["reason"].any()), after(shortest_nmi))


def _left_unsolved(plan: Plan) -> Iterator[str]:
    for one in plan.aircraft:
        if one.status == "failed":
            yield f"no route for {one.callsign}: {one.reason}"
    for conflict in plan.conflicts:
        first, second = conflict.callsigns
        closest = f"{text.distance(conflict.separation_nmi, plan.rules.separation_nmi)} at {text.clock(conflict.t)}"
        yield f"{first} and {second} stay in conflict: {closest}"
    for entry in plan.no_fly_entries:
        yield f"{entry.callsign} still enters {entry.zone} at {text.clock(entry.t)}"
