"""The library's functions. Each takes the moment to plan from, `at_s`; what was flown before it stays."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from sspp.model import Plan, Point, Scenario, Settings
from sspp.planning.fleet import plan_fleet
from sspp.planning.planner import Planner
from sspp.planning.refinement import refine_all
from sspp.planning.report import report

if TYPE_CHECKING:
    from sspp.planning.cells import SolutionSpace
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
    planner = Planner(scenario, settings or _DEFAULT, at_s, progress)
    remedies = plan_fleet(planner)
    if planner.settings.refine:
        refine_all(planner)
    return report(planner, remedies)


def check(scenario: Scenario, settings: Settings | None = None, *, at_s: float = 0.0) -> Plan:
    """Find the conflicts and no-fly entries, and change nothing."""
    return report(Planner(scenario, settings or _DEFAULT, at_s), {})


def reroute(
    scenario: Scenario, callsign: str, settings: Settings | None = None, *, at_s: float = 0.0, via: Sequence[Point] = ()
) -> Plan:
    """Reroute one aircraft around all the others, by way of `via` first. The settings' order plays no part."""
    from sspp.planning.alone import reroute_alone

    return reroute_alone(scenario, callsign, settings or _DEFAULT, at_s, via)


def solution_space(
    scenario: Scenario, callsign: str, settings: Settings | None = None, *, at_s: float = 0.0
) -> "SolutionSpace":
    """Each cell as the aircraft's next waypoint, among all the other aircraft: safe, or why not."""
    from sspp.planning.cells import SolutionSpace
    from sspp.planning.probe import Probe

    return SolutionSpace.of(Probe(scenario, callsign, settings, at_s=at_s))


def trace(
    scenario: Scenario, callsign: str, settings: Settings | None = None, *, at_s: float = 0.0, in_turn: bool = False
) -> "Trace":
    """The search that `reroute` runs, step by step; or with `in_turn`, the one that `plan` runs for this aircraft."""
    from sspp.planning.alone import attempts, decisive, require_unlocked

    require_unlocked(scenario.find(callsign))
    probes = attempts(scenario, callsign, settings or _DEFAULT, at_s, in_turn)
    return probes[decisive(probes)].trace()
