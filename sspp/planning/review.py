"""What a trajectory made by hand breaks, by the independent check."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from sspp import verify
from sspp.geometry.trajectory import current, filed, split, state_at
from sspp.model import RoutePoint, Scenario, Trajectory
from sspp.model.clock import clock
from sspp.model.limits import TOLERANCE
from sspp.planning.api import check
from sspp.planning.intake import filed_numbers
from sspp.space.fleet import ADDED


def breaches(scenario: Scenario, callsign: str, trajectory: Trajectory, at_s: float = 0.0) -> list[str]:
    """A phrase for each broken rule. The rules on a route's shape hold on each new detour."""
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
    for first, last in _new_stretches(ahead, was_ahead, filed_numbers(aircraft, ahead)):
        heading_deg = state_at(scenario.air, aircraft, ahead[first].t, trajectory).heading_deg
        onward = ahead[last + 1] if last + 1 < len(ahead) else None
        found += verify.shape_breaches(ahead[first : last + 1], heading_deg, rules, sector, onward)
    level = trajectory.levels[-1].level
    if level != before.levels[-1].level and not (sector.min_level or 0) <= level <= (sector.max_level or level):
        found.append(f"FL{level:03.0f} is outside the sector's levels")
    return found


def _new_stretches(
    route: Sequence[RoutePoint], old: Sequence[RoutePoint], filed: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """(first point, last point) of each part between filed points that has a leg which the old route lacks."""
    old_legs = {(a.x, a.y, b.x, b.y) for a, b in pairwise(old)}
    ends = [k for k, number in enumerate(filed) if number != ADDED or k in (0, len(route) - 1)]
    for first, last in pairwise(ends):
        if any((a.x, a.y, b.x, b.y) not in old_legs for a, b in pairwise(route[first : last + 1])):
            yield first, last
