"""The selected aircraft's surroundings: which levels are free along its route, and who comes nearest."""

import math
from typing import NamedTuple

from msgspec.structs import replace

from sspp.geometry import amend
from sspp.model import TOP_OF_RVSM, Scenario, Settings, Trajectory
from sspp_tui.state.encounter import encounter
from sspp_tui.state.findings import Finding, Findings
from sspp_tui.state.lane import Progress
from sspp_tui.state.traffic import Band, Traffic, comes_near, nearest_level

_EACH_WAY, _ROUGH_SAMPLES = 3, 200


class Storey(NamedTuple):
    level: float
    findings: list[Finding] | None
    """If it went there now and stayed, by the check; or at its own level, as it flies. None outside the sector."""


class Outlook(NamedTuple):
    own_level: float
    storeys: list[Storey]
    """From the top down."""
    neighbour: str | None


def outlook(traffic: Traffic, settings: Settings, callsign: str, at_s: float, progress: Progress) -> Outlook:
    scenario, own = traffic.scenario, traffic.trajectories[callsign]
    own_level, sector = nearest_level(own.level_at(at_s)), scenario.sector
    company = {
        name: other
        for name, other in traffic.trajectories.items()
        if name != callsign and other.start_s < own.end_s and max(own.start_s, at_s) < other.end_s
    }
    storeys = []
    for level in levels_around(own_level, scenario.rules.vertical_ft):
        progress(0.0)
        if level == own_level:
            trajectory = own
        elif (sector.min_level or 0) <= level <= (sector.max_level or level):
            trajectory = amend(
                scenario.air, traffic.aircraft[callsign], at_s, level=level, rate_fpm=settings.level_rate_fpm
            )
        else:
            storeys.append(Storey(level, None))
            continue
        near = _near_in_level(scenario, company, trajectory, at_s)
        storeys.append(Storey(level, _checked(traffic, settings, callsign, trajectory, near, at_s)))
    return Outlook(own_level, storeys, _nearest(traffic, own, _near_in_level(scenario, company, own, at_s), at_s))


def levels_around(level: float, vertical_ft: float) -> list[float]:
    """From the top down, a vertical minimum apart."""
    step, levels = 10.0 * math.ceil(vertical_ft / 1000), [level]
    for _ in range(_EACH_WAY):
        above, below = levels[0] + step, levels[-1] - step * (1 + (levels[-1] - step >= TOP_OF_RVSM))
        levels = [above + min(max(above - TOP_OF_RVSM, 0), step), *levels, below]
    return [one for one in levels if one >= 0]


def _near_in_level(scenario: Scenario, company: dict[str, Trajectory], own: Trajectory, at_s: float) -> list[str]:
    band = Band.flown(own, at_s)
    return [name for name, other in company.items() if comes_near(other, band, at_s, scenario.rules.vertical_ft)]


def _checked(
    traffic: Traffic, settings: Settings, callsign: str, trajectory: Trajectory, others: list[str], at_s: float
) -> list[Finding]:
    from sspp import planning

    aircraft = (replace(traffic.aircraft[callsign], cleared=trajectory), *(traffic.aircraft[name] for name in others))
    return Findings(planning.check(replace(traffic.scenario, aircraft=aircraft), settings, at_s=at_s)).of(callsign)


def _nearest(traffic: Traffic, own: Trajectory, others: list[str], at_s: float) -> str | None:
    least_nmi = {}
    for name in others:
        met = encounter.__wrapped__(own, traffic.trajectories[name], traffic.scenario.rules.vertical_ft, _ROUGH_SAMPLES)
        if met and (matters := met.is_near & (met.times_s >= at_s)).any():
            least_nmi[name] = met.distances_nmi[matters].min()
    return min(least_nmi, key=least_nmi.__getitem__, default=None)
