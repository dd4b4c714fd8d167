"""What the user asked for, and what would come of it. Nothing changes until a proposal is accepted."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from msgspec.structs import replace

from sspp.geometry import amend, current, state_at, travel
from sspp.model import InputError, LevelPoint, Option, Plan, PlannedAircraft, Point, Scenario, Settings, Trajectory
from sspp_tui import text
from sspp_tui.state.findings import Findings, parties
from sspp_tui.state.lane import Progress

if TYPE_CHECKING:
    from sspp.planning import Probe

_HEADING_STEPS = 200


class Request(NamedTuple):
    """`via` replaces the waypoints ahead; None keeps them. A `reroute` goes on from `via` by search."""

    kind: Literal["hand", "heading", "filed", "lock", "unlock", "reroute", "fleet", "way", "resume", "found"]
    at_s: float
    callsign: str = ""
    via: tuple[Point, ...] | None = None
    level: float | None = None
    speed_kt: float | None = None
    heading_deg: float = 0.0
    distance_nmi: float | None = None
    rejoins: bool = False
    """Whether `via` leads back to the route, if the settings say so. If not, it leads to the exit."""
    way: Option | None = None
    found: Trajectory | None = None
    """Brought back from the debugger."""

    def under(self, settings: Settings) -> Settings:
        return settings if self.rejoins or self.via is None else replace(settings, rejoin=False)


class Proposal(NamedTuple):
    request: Request
    before: Findings
    after: Findings
    changed: tuple[str, ...]
    plan: Plan | None
    """The planner's account, if it was asked."""
    breaches: tuple[str, ...]
    """What accepting it would break, or leave broken."""
    is_unfinished: bool = False
    """Its waypoints are safe, and only the way on from the last is not."""
    spoken: str = ""
    """A way out, as a clearance."""


def propose(
    before: Findings, settings: Settings, request: Request, review: Callable[[Plan], Plan], progress: Progress
) -> Proposal:
    """`review` holds a prediction's plan against what was really flown."""
    from sspp import planning

    scenario = before.check.scenario
    if request.kind == "heading":
        request = request._replace(kind="hand", via=(_end_of_heading(scenario, settings, request),), rejoins=True)
    settings = request.under(settings)
    plan = _planned(before.check, settings, request, progress)
    changed_scenario = plan.apply() if plan else _by_hand(scenario, settings, request)
    after = Findings(planning.check(changed_scenario, settings))
    pairs = zip(scenario.aircraft, changed_scenario.aircraft, strict=True)
    changed = tuple(new.callsign for old, new in pairs if old != new)
    if plan and request.kind == "fleet":
        broken = list(_left_unsolved(plan))
    elif request.kind == "resume":
        known = {parties(finding) for finding in before.all}
        broken = [f"{' and '.join(sorted(parties(one)))} would meet" for one in after.all if parties(one) not in known]
    elif changed and request.kind not in ("lock", "unlock"):
        trajectory = current(scenario.air, changed_scenario.find(request.callsign))
        broken = planning.breaches(scenario, request.callsign, trajectory, request.at_s)
    else:
        broken = []
    is_unfinished = bool(broken and request.kind == "hand" and _has_safe_waypoints(scenario, settings, request))
    plan = review(plan) if plan and changed else plan
    return Proposal(
        request, before, after, changed, plan, tuple(broken), is_unfinished, _spoken(scenario, settings, request)
    )


def _planned(check: Plan, settings: Settings, request: Request, progress: Progress) -> Plan | None:
    from sspp import planning

    scenario = check.scenario
    if request.kind == "fleet":
        return planning.plan(scenario, settings, at_s=request.at_s, progress=progress)
    if way := request.way:
        aircraft = tuple(way.aircraft if one.callsign == request.callsign else one for one in check.aircraft)
        return Plan(scenario, settings, aircraft, (), (), at_s=request.at_s)
    if request.kind != "reroute":
        return None
    start = with_level_and_speed(scenario, settings, request)
    plan = planning.reroute(start, request.callsign, settings, at_s=request.at_s, via=request.via or ())
    if (one := plan.find(request.callsign)).status == "failed":
        raise InputError(no_route(one))
    return plan


def no_route(one: PlannedAircraft) -> str:
    proof = " (proved: none exists on this grid)" if one.proved and "exists" not in (one.reason or "") else ""
    return f"no route for {one.callsign}: {one.reason}{proof}"


def _spoken(scenario: Scenario, settings: Settings, request: Request) -> str:
    if request.way is None:
        return ""
    from sspp.formats import clearance

    said = clearance(scenario, request.way.aircraft, settings, at_s=request.at_s)
    return said.words + " (these words do not hold if flown as rounded)" * bool(said.warnings or said.no_fly_entries)


def probe_of(scenario: Scenario, settings: Settings, request: Request) -> "Probe":
    from sspp.planning import Probe

    start = with_level_and_speed(scenario, settings, request)
    return Probe(start, request.callsign, request.under(settings), at_s=request.at_s)


def _has_safe_waypoints(scenario: Scenario, settings: Settings, request: Request) -> bool:
    return bool(request.via and not probe_of(scenario, settings, request).judge(request.via)["reason"][:-1].any())


def farthest_level(old: Trajectory, new: Trajectory) -> LevelPoint:
    """Where a new profile is most unlike the old: the level that it passes traffic at, even if it then goes back."""
    return max(new.levels, key=lambda knot: round(abs(knot.level - old.level_at(knot.t))))


def building_on(scenario: Scenario, request: Request) -> Request:
    """A way out has no waypoints to add to. Its level or its speed carries over, and the cells are for that."""
    assert request.way is not None
    aircraft, new, changes = (
        scenario.find(request.callsign),
        request.way.aircraft.trajectory,
        request.way.aircraft.changes,
    )
    return Request(
        "hand",
        request.at_s,
        request.callsign,
        level=farthest_level(current(scenario.air, aircraft), new).level if "level" in changes else None,
        speed_kt=state_at(scenario.air, aircraft, request.at_s, new).airspeed_kt if "speed" in changes else None,
        rejoins=True,
    )


def with_level_and_speed(scenario: Scenario, settings: Settings, request: Request) -> Scenario:
    """The scenario from which a route is built, once the user has chosen a level or a speed."""
    if request.level is None and request.speed_kt is None:
        return scenario
    return scenario.with_clearances({request.callsign: _amended(scenario, settings, request._replace(via=None))})


def _amended(scenario: Scenario, settings: Settings, request: Request) -> Trajectory:
    is_detour = request.via and request.under(settings).rejoin
    return amend(
        scenario.air,
        scenario.find(request.callsign),
        request.at_s,
        via=request.via,
        rejoin=probe_of(scenario, settings, request).exit if is_detour else None,
        level=request.level,
        speed_kt=request.speed_kt,
        rate_fpm=settings.level_rate_fpm,
    )


def _by_hand(scenario: Scenario, settings: Settings, request: Request) -> Scenario:
    if request.kind == "resume":
        from sspp import planning

        return scenario.with_clearances(planning.resumable(scenario, settings, at_s=request.at_s))
    if request.kind in ("lock", "unlock"):
        locked = request.kind == "lock"
        aircraft = (
            replace(one, locked=locked) if one.callsign == request.callsign else one for one in scenario.aircraft
        )
        return replace(scenario, aircraft=tuple(aircraft))
    cleared = None if request.kind == "filed" else request.found or _amended(scenario, settings, request)
    return scenario.with_clearances({request.callsign: cleared})


def _end_of_heading(scenario: Scenario, settings: Settings, request: Request) -> Point:
    """Where the user said; else the first point from which the way back is safe; else the shortest leg."""
    probe = probe_of(scenario, settings, request)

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
            yield no_route(one)
    for conflict in plan.conflicts:
        first, second = conflict.callsigns
        closest = f"{text.distance(conflict.separation_nmi, plan.rules.separation_nmi)} at {text.clock(conflict.t)}"
        yield f"{first} and {second} stay in conflict: {closest}"
    for entry in plan.no_fly_entries:
        yield f"{entry.callsign} still enters {entry.zone} at {text.clock(entry.t)}"
