"""What a trajectory made by hand breaks, by the independent check."""

from sspp import verify
from sspp.geometry.trajectory import current, filed, split, state_at
from sspp.model import Scenario, Trajectory
from sspp.model.clock import clock
from sspp.model.limits import TOLERANCE
from sspp.planning.api import check


def breaches(scenario: Scenario, callsign: str, trajectory: Trajectory, at_s: float = 0.0) -> list[str]:
    """A phrase for each broken rule. The rules on a route's shape apply only if the route is new."""
    aircraft, rules, sector = scenario.find(callsign), scenario.rules, scenario.sector
    checked, found = check(scenario.with_clearances({aircraft.callsign: trajectory}), at_s=at_s), []
    for conflict in checked.conflicts:
        if aircraft.callsign in conflict.callsigns:
            other = conflict.callsigns[conflict.callsigns[0] == aircraft.callsign]
            found.append(f"conflict with {other}: {conflict.separation_nmi:.2f} nmi at {clock(conflict.t)}")
    for entry in checked.no_fly_entries:
        if entry.callsign == aircraft.callsign:
            found.append(f"it enters the no-fly zone {entry.zone} at {clock(entry.t)}")
    delay_s = trajectory.end_s - filed(scenario.air, aircraft).end_s
    if delay_s > rules.max_delay_s + TOLERANCE:
        found.append(f"a delay of {delay_s:.0f} s, over the limit of {rules.max_delay_s:g}")
    before = current(scenario.air, aircraft)
    ahead, was_ahead = (split(sector.centre, one, at_s)[1] for one in (trajectory, before))
    if [(point.x, point.y) for point in ahead[1:]] != [(point.x, point.y) for point in was_ahead[1:]]:
        found += verify.shape_breaches(ahead, state_at(scenario.air, aircraft, at_s).heading_deg, rules, sector)
    level = trajectory.levels[-1].level
    if level != before.levels[-1].level and not (sector.min_level or 0) <= level <= (sector.max_level or level):
        found.append(f"FL{level:03.0f} is outside the sector's levels")
    return found
