"""In words: why a leg is refused, and why an aircraft failed. Nothing is searched again for them."""

import math

import numpy as np
import shapely
from msgspec.structs import replace

from sspp.geometry.grid import Grid, grid_of, shape_of
from sspp.geometry.projection import course
from sspp.geometry.trajectory import split, state_at
from sspp.model import NoFlyZone, RoutePoint, Scenario, Sector, Settings, Trajectory
from sspp.model.clock import clock
from sspp.planning.planner import Planner
from sspp.space.problem import FAR_NMI, NOBODY
from sspp.space.reasons import CONFLICT, IN_ZONE, NO_FLY, OUT_OF_SECTOR, Reason

_A_MOMENT_S = 1e-3
"""One that is leaving a zone's levels just as it starts is not in it."""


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
    if reason == NO_FLY:
        return _when_there(scenario.zones[leg["culprit"]], leg)
    details = {
        Reason.IN_ZONE: f"in the no-fly zone {culprit}",
        Reason.TOO_MANY_WAYPOINTS: f"too many waypoints: the limit is {rules.max_waypoints}",
        Reason.TOO_NEAR: f"too near: a leg is at least {rules.min_leg_nmi:g} nmi",
        Reason.TOO_SHARP: f"too sharp a turn: the limit is {rules.max_turn_deg:g} degrees",
        Reason.TOO_LATE: f"too late: the delay would pass {rules.max_delay_s:g} s",
    }
    return details.get(reason, reason.label)


def _when_there(zone: NoFlyZone, leg: np.void) -> str:
    if zone.speed_kt:
        return f"the no-fly zone {zone.name} will be in the way at {clock(leg['t'])}"
    until = "" if zone.until_s is None else f" until {clock(zone.until_s)}"
    since = f" from {clock(zone.from_s)}" if zone.from_s > 0 else ""
    return f"behind the no-fly zone {zone.name}" + (f", which is active{since}{until}" if since or until else "")


def in_the_way(planner: Planner, i: int) -> tuple[str, ...]:
    """The aircraft and the zone that stand in the way of the route that an aircraft had."""
    scenario, change = planner.scenario, planner.changes.get(i)
    flight = planner.flights[i] if change is None or change.failure is None else change.failure
    names = [scenario.aircraft[other].callsign for other in flight["in_the_way"].tolist() if other != NOBODY]
    zone = int(flight["zone_in_the_way"])
    return (*names, scenario.zones[zone].name) if zone != NOBODY else tuple(names)


def failure_reason(planner: Planner, i: int) -> str:
    tried = " or ".join([layer for layer in planner.settings.layers if layer != "heading"])
    return why_too_late(planner, i) or why_no_route(planner, i) + (f"; no other {tried} helped" if tried else "")


def why_too_late(planner: Planner, i: int) -> str | None:
    """If the trouble has begun already."""
    scenario, given, near = planner.scenario, planner.given(i), int(planner.flights[i]["starts_near"])
    start = split(scenario.sector.centre, given, planner.at_s)[1][0]
    if (zone := _zone_around(scenario, given, start)) is not None:
        return f"it starts inside the no-fly zone {zone}"
    if near == NOBODY:
        return None
    other, needed_nmi = scenario.aircraft[near], scenario.rules.separation_nmi + planner.settings.buffer_nmi
    gap_nmi = course(start, state_at(scenario.air, other, start.t, planner.trajectory(near)).point)[1]
    need = f"{needed_nmi:g}" if gap_nmi < needed_nmi else f"{needed_nmi:g} and a margin for the Earth's curve"
    return f"it is already too close to {other.callsign} at its start: {gap_nmi:.2f} nmi, and needs {need}"


def why_no_route(planner: Planner, i: int) -> str:
    given = planner.given(i)
    if (zone := _zone_around(planner.scenario, given, given.route[-1])) is not None:
        return f"its exit is inside the no-fly zone {zone}"
    names, why = ", ".join(in_the_way(planner, i)), why_no_turn(planner, i)
    return f"{names} in the way; {why}" if names else why


def ends_in_a_zone(planner: Planner, i: int) -> bool:
    """Whether it starts inside one, or its exit is in one that will stay there. No search can mend either."""
    scenario, given = planner.scenario, planner.before[i]
    start, last = split(scenario.sector.centre, given, planner.at_s)[1][0], given.route[-1]
    latest = replace(last, t=planner.filed[i].end_s + scenario.rules.max_delay_s)
    return any(
        (_zone_around(scenario, given, start), all(_zone_around(scenario, given, end) for end in (last, latest)))
    )


def _zone_around(scenario: Scenario, given: Trajectory, point: RoutePoint) -> str | None:
    for zone in scenario.zones:
        if zone.is_active(point.t) and zone.covers(given.level_at(point.t + _A_MOMENT_S)):
            dx, dy = zone.drift_nmi(scenario.sector.centre, point.t)
            if shapely.contains_xy(shape_of(zone), point.x - dx, point.y - dy):
                return zone.name
    return None


def _enters(sector: Sector, grid: Grid, route: tuple[RoutePoint, ...]) -> bool:
    """The sector, or one of its cells. The middle of the first leg mostly tells, and far quicker."""
    if grid.cell_at((route[0].x + route[1].x) / 2, (route[0].y + route[1].y) / 2) is not None:
        return True
    return bool(shape_of(sector).intersects(shapely.LineString([(point.x, point.y) for point in route])))


def why_no_turn(planner: Planner, i: int) -> str:
    scenario, settings, flight = planner.scenario, planner.settings, planner.flights[i]
    if "heading" not in settings.layers:
        return "turns are not among the layers allowed"
    if flight["gave_up"]:
        return f"the search ran out of effort at {flight['generated']:,} nodes, so a route may exist; raise max_nodes"
    if scenario.rules.max_waypoints == 0:
        return "the rules allow no waypoint"
    if not len(grid := grid_of(scenario.sector, settings.cell_nmi)):
        return f"no centre of a {settings.cell_nmi:g} nmi cell is in the sector, so it has no waypoints"
    if not _enters(scenario.sector, grid, split(scenario.sector.centre, planner.given(i), planner.at_s)[1]):
        return "its route never enters the sector, and no reroute through the sector was found"
    cause, closed_in = "the limits on turn, leg and delay", int(flight["closed_in"])
    if closed_in == CONFLICT:
        cause = scenario.aircraft[flight["closed_in_by"]].callsign
    elif closed_in == NO_FLY:
        cause = f"the no-fly zone {scenario.zones[flight['closed_in_by']].name}"
    elif closed_in == OUT_OF_SECTOR:
        cause = "the sector's boundary"
    if flight["is_proved"]:
        return f"no route exists on this grid, mostly because of {cause}"
    if int(flight["generated"]) <= 1:
        return f"no next leg is open, mostly because of {cause}"
    return f"no route found in {int(flight['expanded']):,} steps, closed in mostly by {cause}"
