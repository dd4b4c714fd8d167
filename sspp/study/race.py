"""The planner against the baseline, on the same problems in one process."""

import math
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from sspp._compiler import fault
from sspp.model import InputError, Point, Ring, Scenario, Sector, Settings
from sspp.planning.api import plan
from sspp.planning.compiling import compile
from sspp.study.baseline import Airspace, baseline_delay_s


class Heat(NamedTuple):
    """One scenario. A delay is infinite if no route was found."""

    earth_s: float
    plane_s: float
    baseline_s: float
    delays_s: list[tuple[float, float]]
    """For each aircraft on the plane, ours and the baseline's."""


def heats(scenarios: Sequence[Scenario], settings: Settings) -> Iterator[Heat]:
    """For generated scenarios of one sector on the Earth. `plan` is timed whole, with its final check.

    Of the baseline, which knows only the plane, the search alone is timed. It routes each aircraft among the routes
    that `plan` gave those before it there, so delays compare one by one.
    """
    compile(settings)
    sector, by_edge = _flat_sector(scenarios[0].sector), settings.search == "edge"
    planar = [_on_the_plane(scenario, sector) for scenario in scenarios]
    airspace = Airspace(planar[0], settings.cell_nmi)
    room = airspace.room(by_edge)
    plan(scenarios[-1], settings)  # these build the grids, and load the baseline's kernel
    plan(planar[-1], settings)
    baseline_delay_s(airspace.problem(planar[0].aircraft[0], []), by_edge, room)
    if why := fault():
        raise InputError(f"the race is between compiled searches, and {why}")
    for on_earth, on_plane in zip(scenarios, planar, strict=True):
        started_s = time.thread_time()
        plan(on_earth, settings)
        between_s = time.thread_time()
        fleet = plan(on_plane, settings).aircraft
        earth_s, plane_s, baseline_s, delays_s = between_s - started_s, time.thread_time() - between_s, 0.0, []
        for turn, one in enumerate(fleet):
            problem = airspace.problem(on_plane.find(one.callsign), (earlier.route for earlier in fleet[:turn]))
            started_s = time.thread_time()
            delay_s = baseline_delay_s(problem, by_edge, room)
            baseline_s += time.thread_time() - started_s
            delays_s.append((math.inf if one.status == "failed" else one.delay_s, delay_s))
        yield Heat(earth_s, plane_s, baseline_s, delays_s)


def _on_the_plane(scenario: Scenario, sector: Sector) -> Scenario:
    aircraft = tuple(replace(one, route=_flat(one.route)) for one in scenario.aircraft)
    return Scenario(
        sector, aircraft, no_fly=tuple(replace(zone, boundary=_flat(zone.boundary)) for zone in scenario.zones)
    )


def _flat_sector(sector: Sector) -> Sector:
    return Sector(sector.name, _flat(sector.boundary), _flat(sector.fixes))


def _flat(points: Ring) -> Ring:
    return tuple(Point(point.x, point.y, name=point.name) for point in points)
