"""In words: why a leg is refused, and why an aircraft failed. Nothing is searched again for them."""

import math

import numpy as np
import shapely

from sspp.geometry.grid import Grid, grid_of, shape_of
from sspp.geometry.projection import course
from sspp.geometry.trajectory import state_at
from sspp.model import RoutePoint, Scenario, Sector, Settings
from sspp.model.clock import clock
from sspp.planning.given import Given
from sspp.planning.planner import Planner
from sspp.space.problem import FAR_NMI
from sspp.space.reasons import CONFLICT, IN_ZONE, NO_FLY, OUT_OF_SECTOR, Reason


def culprit_of(scenario: Scenario, reason: int, culprit: int) -> str | None:
    if reason == CONFLICT:
        return scenario.aircraft[culprit].callsign
    return scenario.zones[culprit].name if reason in (NO_FLY, IN_ZONE) else None


def describe_leg(scenario: Scenario, settings: Settings, leg: np.void) -> str:
    reason, rules, gap_nmi = Reason(leg["reason"]), scenario.rules, leg["separation_nmi"]
    culprit = culprit_of(scenario, reason, leg["culprit"])
    if reason == CONFLICT:
        # Cut, not rounded: 4.96 nmi must not read as a legal 5.0.
        closest = f": {math.floor(gap_nmi * 10) / 10:.1f} nmi at {clock(leg['t'])}" if gap_nmi < FAR_NMI else ""
        if gap_nmi < rules.separation_nmi:
            return f"conflict with {culprit}{closest}"
        caution = f"the {settings.detector} detector" if settings.detector != "distance" else "the margin"
        return f"too close to {culprit} for {'real turns' if settings.flyable else caution}{closest}"
    details = {
        Reason.IN_ZONE: f"in the no-fly zone {culprit}",
        Reason.NO_FLY: f"behind the no-fly zone {culprit}",
        Reason.TOO_MANY_WAYPOINTS: f"too many waypoints: the limit is {rules.max_waypoints}",
        Reason.TOO_NEAR: f"too near: a leg is at least {rules.min_leg_nmi:g} nmi",
        Reason.TOO_SHARP: f"too sharp a turn: the limit is {rules.max_turn_deg:g} degrees",
        Reason.TOO_LATE: f"too late: the delay would pass {rules.max_delay_s:g} s",
    }
    return details.get(reason, reason.label)


def in_the_way(planner: Planner, i: int) -> tuple[str, ...]:
    """The aircraft and the zone that stand in the way of the route that an aircraft had."""
    scenario, results = planner.scenario, planner.fleet.results
    names: tuple[str, ...] = ()
    for other in results["in_the_way"][i].tolist():
        if other < 0:
            break
        names += (scenario.aircraft[other].callsign,)
    zones = scenario.zones
    return (*names, zones[zone].name) if zones and (zone := results["zone_in_the_way"][i]) >= 0 else names


def failure_reason(planner: Planner, i: int) -> str:
    given, result = planner.given(i), planner.fleet.results[i]
    if (zone := _zone_around(planner.scenario, given, given.ahead[0])) is not None:
        return f"it starts inside the no-fly zone {zone}"
    if (near := int(result["starts_near"])) >= 0:
        return _already_too_close(planner, given.ahead[0], near)
    if (zone := _zone_around(planner.scenario, given, given.ahead[-1])) is not None:
        reason = f"its exit is inside the no-fly zone {zone}"
    else:
        names, why = ", ".join(in_the_way(planner, i)), _why_no_turn(planner.scenario, planner.settings, given, result)
        reason = f"{names} in the way; {why}" if names else why
    tried = " or ".join([layer for layer in planner.settings.layers if layer != "heading"])
    return f"{reason}; no other {tried} helped" if tried else reason


def _already_too_close(planner: Planner, start: RoutePoint, near: int) -> str:
    scenario = planner.scenario
    other, needed_nmi = scenario.aircraft[near], scenario.rules.separation_nmi + planner.settings.buffer_nmi
    gap_nmi = course(start, state_at(scenario.air, other, start.t, planner.trajectory(near)).point)[1]
    need = f"{needed_nmi:g}" if gap_nmi < needed_nmi else f"{needed_nmi:g} and a margin for the Earth's curve"
    return f"it is already too close to {other.callsign} at its start: {gap_nmi:.2f} nmi, and needs {need}"


def _zone_around(scenario: Scenario, given: Given, point: RoutePoint) -> str | None:
    for zone in scenario.zones:
        if zone.covers(given.trajectory.level_at(point.t)) and shapely.contains_xy(shape_of(zone), point.x, point.y):
            return zone.name
    return None


def _enters(sector: Sector, grid: Grid, route: tuple[RoutePoint, ...]) -> bool:
    """The sector, or one of its cells. The middle of the first leg mostly tells, and far quicker."""
    if grid.cell_at((route[0].x + route[1].x) / 2, (route[0].y + route[1].y) / 2) is not None:
        return True
    return bool(shape_of(sector).intersects(shapely.LineString([(point.x, point.y) for point in route])))


def _why_no_turn(scenario: Scenario, settings: Settings, given: Given, result: np.void) -> str:
    if "heading" not in settings.layers:
        return "turns are not among the layers allowed"
    if result["gave_up"]:
        return f"the search ran out of effort at {result['generated']:,} nodes, so a route may exist; raise max_nodes"
    if scenario.rules.max_waypoints == 0:
        return "the rules allow no waypoint"
    if not len(grid := grid_of(scenario.sector, settings.cell_nmi)):
        return f"no centre of a {settings.cell_nmi:g} nmi cell is in the sector, so it has no waypoints"
    if not _enters(scenario.sector, grid, given.ahead):
        return "its route never enters the sector, and no reroute through the sector was found"
    cause, closed_in = "the limits on turn, leg and delay", int(result["closed_in"])
    if closed_in == CONFLICT:
        cause = scenario.aircraft[result["closed_in_by"]].callsign
    elif closed_in == NO_FLY:
        cause = f"the no-fly zone {scenario.zones[result['closed_in_by']].name}"
    elif closed_in == OUT_OF_SECTOR:
        cause = "the sector's boundary"
    if int(result["generated"]) <= 1:
        return f"no next leg is open, mostly because of {cause}"
    return f"no route found in {int(result['expanded']):,} steps, closed in mostly by {cause}"
