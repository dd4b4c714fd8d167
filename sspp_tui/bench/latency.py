"""The slow end: the rare hard route on a fine grid, and the weighted objective. All with 20 aircraft on Delta."""

import time
from collections.abc import Iterator
from itertools import product
from typing import get_args

import numpy as np

from sspp.model import Detector, Scenario, Search, Settings
from sspp.planning import Probe, plan
from sspp_tui.bench import traffic
from sspp_tui.bench.figure import Figure

_SEARCHES: tuple[Search, ...] = ("vertex", "edge")


def measure(quick: bool = False) -> Iterator[Figure]:
    for search, detector in product(_SEARCHES, get_args(Detector)):
        settings = Settings(search=search, detector=detector, cell_nmi=2.5, order="arrival")
        routes_ms = [ms for scenario in _busy(1 if quick else 25) for ms in _routes_ms(scenario, settings)]
        yield Figure(f"{search} {detector}, 2.5 nmi: 99th percentile", float(np.percentile(routes_ms, 99)), "ms", 100)
    for search, target_ms in zip(_SEARCHES, (5, 50), strict=True):
        settings = Settings(search=search, separation_weight=0.8, order="arrival")
        scenarios = _busy(1 if quick else 10)
        plan(scenarios[0], settings)
        started_s = time.thread_time()
        routes = sum(len(plan(scenario, settings).aircraft) for scenario in scenarios)
        yield Figure(f"{search}, weight 0.8: mean", 1e3 * (time.thread_time() - started_s) / routes, "ms", target_ms)


def _busy(each: int) -> list[Scenario]:
    """Half of them with the obstacle."""
    sector = traffic.delta()
    return traffic.case_study(sector, [20], each) + traffic.case_study(sector, [20], each, obstacle=True)


def _routes_ms(scenario: Scenario, settings: Settings) -> Iterator[float]:
    """Each aircraft's search on its own, set-up included, among the traffic as it stood at its turn."""
    result = plan(scenario, settings)
    callsigns = [one.callsign for one in result.aircraft]
    flown = result.apply()
    Probe(flown, callsigns[0], settings).solve()
    for turn, callsign in enumerate(callsigns):
        before = flown.with_clearances({callsign: None})
        started_s = time.thread_time()
        Probe(before, callsign, settings, avoid=callsigns[:turn]).solve()
        yield 1e3 * (time.thread_time() - started_s)
