"""A plan in a controller's words."""

from collections.abc import Iterator
from itertools import pairwise

from sspp.geometry.atmosphere import speed_of_sound_kt
from sspp.geometry.projection import course
from sspp.geometry.trajectory import current, split, state_at
from sspp.model import Aircraft, Plan, Point, RoutePoint, Trajectory

_MACH_FROM_LEVEL = 250


def clearances(plan: Plan) -> dict[str, str]:
    """What to tell each rerouted aircraft, by callsign. Headings are true, and the words are rounded as spoken."""
    before = {aircraft.callsign: aircraft for aircraft in plan.scenario.aircraft}
    return {
        one.callsign: "; ".join(_instructions(plan, before[one.callsign], one.trajectory)) or "continue as cleared"
        for one in plan.aircraft
        if one.status == "rerouted"
    }


def _instructions(plan: Plan, aircraft: Aircraft, trajectory: Trajectory) -> Iterator[str]:
    centre = plan.scenario.sector.centre
    state = state_at(plan.scenario.air, aircraft, plan.at_s, trajectory)
    old_trajectory = current(plan.scenario.air, aircraft)
    ahead, old = split(centre, trajectory, state.t)[1], split(centre, old_trajectory, state.t)[1]
    if len(ahead) != len(old) or any(course(a, b)[1] > 1e-3 for a, b in zip(ahead, old, strict=True)):
        yield ", then ".join(_legs(ahead, state.heading_deg, aircraft.route[-1], plan.scenario.sector.fixes))
    level = trajectory.levels[-1].level
    if trajectory.levels != old_trajectory.levels:
        a, b = trajectory.levels[-2:] if len(trajectory.levels) > 1 else trajectory.levels * 2
        if abs(level - state.level) < 0.01 or a.t == b.t:
            yield f"maintain FL{level:03.0f}"
        else:
            rate_fpm = abs(b.level - a.level) * 6000 / (b.t - a.t)
            yield f"{'climb' if level > state.level else 'descend'} to FL{level:03.0f} at {rate_fpm:,.0f} ft/min"
    if abs(ahead[0].speed_kt - old[0].speed_kt) > 1e-6:
        mach = f" (Mach {ahead[0].speed_kt / speed_of_sound_kt(level):.2f})" * (level >= _MACH_FROM_LEVEL)
        verb = "increase" if ahead[0].speed_kt > old[0].speed_kt else "reduce"
        yield f"{verb} ground speed to {ahead[0].speed_kt:.0f} kt{mach}"


def _legs(route: tuple[RoutePoint, ...], heading_deg: float, end: Point, fixes: tuple[Point, ...]) -> Iterator[str]:
    for a, b in pairwise(route[:-1]):
        next_deg, length_nmi = course(a, b)
        turn_deg = (next_deg - heading_deg + 180) % 360 - 180
        verb = "fly" if abs(turn_deg) < 0.5 else "turn right" if turn_deg > 0 else "turn left"
        minutes, seconds = divmod(round(b.t - a.t), 60)
        yield f"{verb} heading {_spoken(next_deg)} for {length_nmi:.1f} nmi ({minutes} min {seconds:02} s)"
        heading_deg = course(b, a)[0] + 180
    name = end.name or next((fix.name for fix in fixes if abs(fix.x - end.x) + abs(fix.y - end.y) < 0.01), None)
    yield f"direct {name}" if name else f"direct to the exit, heading {_spoken(course(*route[-2:])[0])}"


def _spoken(heading_deg: float) -> str:
    return f"{round(heading_deg) % 360 or 360:03}"
