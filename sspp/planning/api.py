"""The library's functions. Each takes the moment to plan from, `at_s`; what was flown before it stays."""

import reprlib
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from sspp.geometry.projection import from_xy
from sspp.model import InputError, Options, Plan, Point, RoutePoint, Scenario, Settings, Trajectory
from sspp.model.errors import require_type
from sspp.model.placing import require_placed
from sspp.planning.findings import Findings
from sspp.planning.planner import Planner
from sspp.planning.report import report
from sspp.planning.settling import settle

if TYPE_CHECKING:
    from sspp.planning.cells import SolutionSpace
    from sspp.planning.probe import Probe
    from sspp.planning.traces import Trace

_DEFAULT = Settings()


def plan(
    scenario: Scenario,
    settings: Settings | None = None,
    *,
    at_s: float = 0.0,
    progress: Callable[[float], object] | None = None,
) -> Plan:
    """Resolve the conflicts. `progress` is called now and then with a share from 0 to 1, and may raise to cancel."""
    return settle(scenario, _checked(scenario, settings), at_s, progress)


def check(scenario: Scenario, settings: Settings | None = None, *, at_s: float = 0.0) -> Plan:
    """Find the conflicts and no-fly entries, and change nothing."""
    planner = Planner(scenario, _checked(scenario, settings), at_s)
    return report(planner, Findings(planner))


def reroute(
    scenario: Scenario,
    callsign: str,
    settings: Settings | None = None,
    *,
    at_s: float = 0.0,
    via: Sequence[Point | tuple[float, float]] = (),
) -> Plan:
    """Reroute one aircraft around all the others, by way of `via` first. The settings' order plays no part.

    A waypoint is a `Point`, or a pair of x and y.
    """
    from sspp.planning.alone import reroute_alone

    return reroute_alone(scenario, callsign, _checked(scenario, settings), at_s, _waypoints(scenario, via))


def options(scenario: Scenario, callsign: str, settings: Settings | None = None, *, at_s: float = 0.0) -> Options:
    """The ways out of an aircraft's conflicts and no-fly entries, for it and for the others in them, best first."""
    from sspp.planning.ways_out import ways_out

    return ways_out(Planner(scenario, _checked(scenario, settings), at_s), scenario.find(callsign))


def resumable(
    scenario: Scenario, settings: Settings | None = None, *, at_s: float = 0.0
) -> dict[str, Trajectory | None]:
    """The clearances that take back every detour whose cause is gone, for `Scenario.with_clearances`.

    Each is the way back to the filed route and level, or None if the aircraft has not yet left them.
    """
    from sspp.planning.resuming import ways_back

    return ways_back(Planner(scenario, _checked(scenario, settings), at_s))


def solution_space(
    scenario: Scenario, callsign: str, settings: Settings | None = None, *, at_s: float = 0.0
) -> "SolutionSpace":
    """Each cell as the aircraft's next waypoint, among all the other aircraft: safe, or why not."""
    from sspp.planning.cells import SolutionSpace
    from sspp.planning.probe import Probe

    settings = _checked(scenario, settings)
    return SolutionSpace.of(Probe(scenario, callsign, settings, at_s=at_s))


def trace(
    scenario: Scenario, callsign: str, settings: Settings | None = None, *, at_s: float = 0.0, in_turn: bool = False
) -> "Trace[Probe]":
    """The search that `reroute` runs, step by step; or with `in_turn`, the one that `plan` runs for this aircraft."""
    from sspp.planning.alone import attempts, decisive, require_unlocked

    settings = _checked(scenario, settings)
    require_unlocked(scenario.find(callsign))
    probes = attempts(scenario, callsign, settings, at_s, in_turn)
    return probes[decisive(probes)].trace()


def _checked(scenario: Scenario, settings: Settings | None) -> Settings:
    if not isinstance(scenario, Scenario):
        raise InputError(f"scenario must be a Scenario, as sspp.load gives, not {reprlib.repr(scenario)}")
    require_type("settings", _DEFAULT if settings is None else settings, Settings)
    return settings or _DEFAULT


def _waypoints(scenario: Scenario, via: object) -> tuple[Point | RoutePoint, ...]:
    if not isinstance(via, Iterable):
        raise InputError(f"via must be a sequence of points, not {reprlib.repr(via)}")
    points: list[Point | RoutePoint] = []
    for place in via:
        if not isinstance(place, Point | RoutePoint):
            pair = tuple(place) if isinstance(place, Iterable) else ()
            if len(pair) != 2:
                raise InputError(f"each of via must be a Point or a pair of x and y, not {reprlib.repr(place)}")
            place = Point(*pair)
        points.append(from_xy(scenario.sector.centre, place.x, place.y) if place.lat is None else place)
    require_placed("via", tuple(points), scenario.sector)
    return tuple(points)
