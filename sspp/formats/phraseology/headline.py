"""A change in a few words, for a row of a list. Unlike a clearance, it is quick and is not meant to be flown."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from sspp.formats.phraseology.lateral import is_same_place
from sspp.formats.phraseology.script import MACH_FROM_LEVEL
from sspp.geometry.atmosphere import calibrated_from_true_kt, speed_of_sound_kt
from sspp.geometry.projection import Place, course
from sspp.geometry.trajectory import State, airspeeds_kt, current, split, state_at
from sspp.geometry.wind import Flow
from sspp.model import Aircraft, PlannedAircraft, RoutePoint, Scenario, Trajectory

_SAME_LEVEL = 0.01


def headline(scenario: Scenario, planned: PlannedAircraft, *, at_s: float = 0.0) -> str:
    """`left 12°, then SONSA`, `descend to FL340 and back` or `slow to M0.75`, for an option's `aircraft`."""
    air, aircraft = scenario.air, scenario.find(planned.callsign)
    old = current(air, aircraft)
    now = state_at(air, aircraft, at_s, old)
    ahead, was_ahead = (split(air.centre, one, now.t)[1] for one in (planned.trajectory, old))
    parts = []
    if "heading" in planned.changes:
        parts.append(", ".join(_turn(scenario, aircraft, now, ahead, was_ahead)))
    if "level" in planned.changes:
        parts.append(_level(planned.trajectory, old, now))
    if "speed" in planned.changes:
        parts.append(_speed(airspeeds_kt(ahead, Flow.of(air, aircraft.level))[0], now))
    return "; ".join(filter(None, parts)) or "as cleared"


def _turn(
    scenario: Scenario, aircraft: Aircraft, now: State, ahead: Sequence[RoutePoint], was_ahead: Sequence[RoutePoint]
) -> Iterator[str]:
    """The first turn off the old route, and the filed point that comes next."""

    def name(place: Place) -> str | None:
        rank = next((k for k, point in enumerate(aircraft.route) if k and is_same_place(point, place)), None)
        if rank is None:
            return None
        fixes = (fix.name for fix in scenario.sector.fixes if is_same_place(fix, place))
        unnamed = "exit" if rank == len(aircraft.route) - 1 else f"waypoint {rank}"
        return aircraft.route[rank].name or next(fixes, None) or unnamed

    pairs = enumerate(zip(ahead, was_ahead, strict=False))
    if not (k := next((k for k, (new, old) in pairs if not is_same_place(new, old)), 0)):
        return
    where = f"at {name(ahead[k - 1]) or 'a later point'} " if k > 1 else ""
    if direct := name(ahead[k]):
        yield f"{where}direct {direct}"
        return
    was_deg = course(*was_ahead[k - 1 : k + 1])[0] if k > 1 or len(was_ahead) > 2 else now.heading_deg
    turn_deg = (course(ahead[k - 1], ahead[k])[0] - was_deg + 180) % 360 - 180
    yield f"{where}{'right' if turn_deg > 0 else 'left'} {max(abs(turn_deg), 1):.0f}°"
    yield f"then {next(filter(None, map(name, ahead[k + 1 :])), 'exit')}"


def _level(new: Trajectory, old: Trajectory, now: State) -> str:
    """The level at which it is held farthest from its old ones."""
    knots = [(now.t, now.level), *((knot.t, knot.level) for knot in new.levels if knot.t > now.t)]
    knots.append((max(new.end_s, knots[-1][0]), knots[-1][1]))
    held = [knot for a, b in pairwise(knots) if abs(a[1] - b[1]) <= _SAME_LEVEL for knot in (a, b)]
    level = max(held, key=lambda knot: abs(knot[1] - old.level_at(knot[0])))[1]
    step, onward = level - now.level, knots[-1][1] - level
    is_on_its_way = step * (old.level_at(old.end_s) - level) > _SAME_LEVEL
    verb = "level off at" if is_on_its_way else "climb to" if step > 0 else "descend to"
    words = f"{'hold' if abs(step) <= _SAME_LEVEL else verb} FL{level:03.0f}"
    if abs(onward) <= _SAME_LEVEL:
        return words
    return f"{words} and back" if abs(step + onward) <= _SAME_LEVEL else f"{words}, then FL{knots[-1][1]:03.0f}"


def _speed(airspeed_kt: float, now: State) -> str:
    verb = "speed up" if airspeed_kt > now.airspeed_kt else "slow"
    if now.level >= MACH_FROM_LEVEL:
        return f"{verb} to M{airspeed_kt / speed_of_sound_kt(now.level):.2f}"
    return f"{verb} to {5 * round(calibrated_from_true_kt(airspeed_kt, now.level) / 5)} kt"
