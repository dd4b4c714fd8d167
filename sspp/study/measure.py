"""Plan one random scenario by several methods, and measure each plan."""

import time
from collections.abc import Iterable, Sequence
from functools import cache
from statistics import fmean

import numpy as np
import shapely
from msgspec.structs import replace

from sspp.model import Plan, Point, RoutePoint, Scenario, Sector, Settings
from sspp.planning.api import plan
from sspp.planning.compiling import compile
from sspp.planning.probe import Probe
from sspp.planning.workspace import workspace_for
from sspp.study.generator import generate
from sspp.study.optimality import optimality_of
from sspp.study.results import Measures, Origin, Row
from sspp.study.sweep import Case

_SPACES = 20
"""They share one call and its set-up, as those of a search do."""


def measure(
    sector: Sector, origin: Origin, number: int, cases: Sequence[Case], seeks_optimum: bool = False
) -> list[Row]:
    """A row for each case. They share a count of aircraft and an obstacle, and so one scenario."""
    drawn = generate(sector, cases[0].aircraft, seed=origin.seed, number=number, obstacle=cases[0].obstacle)
    before = intersections(aircraft.route for aircraft in drawn.aircraft)
    rows = []
    for case in cases:
        scenario, settings = replace(drawn, rules=case.rules), case.settings
        prepare(sector, case.obstacle, settings)
        workspace_for(scenario, settings)  # a sweep may have more settings than a thread keeps buffers for
        started_s = time.thread_time()
        result = plan(scenario, settings)
        planning_s = time.thread_time() - started_s
        fleet = result.aircraft
        separations_nmi = [one.min_separation_nmi for one in fleet if one.min_separation_nmi is not None]
        measures = Measures(
            success_pct=100 * fmean(one.status != "failed" for one in fleet),
            conflicts=len(result.conflicts),
            delay_s=fmean(one.delay_s for one in fleet),
            max_turn_deg=fmean(one.max_turn_deg for one in fleet),
            separation_nmi=fmean(separations_nmi) if separations_nmi else None,
            intersections_before=before,
            intersections_after=intersections(one.route for one in fleet),
            route_ms=round(1e3 * planning_s / len(fleet), 6),
            space_ms=round(1e3 * _space_s(result, number % len(fleet)), 6),
            pair_separation_nmi=pair_separation_nmi([one.route for one in fleet]),
            **(optimality_of(result)._asdict() if seeks_optimum else {}),
        )
        rows.append(Row(origin, case, number, measures))
    return rows


@cache
def prepare(sector: Sector, obstacle: bool, settings: Settings) -> None:
    """Compile or load the kernels and build the grid, so that no timing includes either."""
    compile(settings)
    _space_s(plan(generate(sector, 1, obstacle=obstacle), settings), 0)


def pair_separation_nmi(routes: Sequence[Sequence[RoutePoint]]) -> float | None:
    """The mean over all pairs of their least distance, on the sector's plane. The routes start together."""
    tracks = [
        (np.array([point.t for point in route]), [complex(point.x, point.y) for point in route]) for route in routes
    ]
    times_s = np.unique(np.concatenate([own_s for own_s, _ in tracks]))
    places = np.array([np.interp(times_s, own_s, points, right=np.nan) for own_s, points in tracks])
    least_nmi = []
    for i in range(1, len(places)):
        apart = places[:i] - places[i]
        gaps, moves = apart[:, :-1], np.diff(apart)
        shares = np.clip(-(gaps * moves.conj()).real / np.maximum(abs(moves) ** 2, 1e-18), 0, 1)
        least_nmi += np.nanmin(abs(gaps + shares * moves), axis=1).tolist()
    return fmean(least_nmi) if least_nmi else None


def intersections(routes: Iterable[Sequence[Point | RoutePoint]]) -> int:
    """How many pairs of routes cross, whenever they do. To share an entry or an exit is not to cross."""
    lines = np.array([shapely.LineString([(point.x, point.y) for point in route]) for route in routes])
    return len(shapely.STRtree(lines).query(lines, predicate="crosses")[0]) // 2


def _space_s(result: Plan, turn: int) -> float:
    """The time for the first solution space of the aircraft planned at this turn, among those planned before it."""
    callsign = result.aircraft[turn].callsign
    scenario: Scenario = result.apply().with_clearances({callsign: None})
    probe = Probe(scenario, callsign, result.settings, avoid=[one.callsign for one in result.aircraft[:turn]])
    stance = probe.stance()
    started_s = time.thread_time()
    probe.survey([stance] * _SPACES)
    return (time.thread_time() - started_s) / _SPACES
