"""The planner against the baseline, on the same problems in one process."""

import math
import time
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from sspp.model import Scenario, Settings
from sspp.model.settings import Search
from sspp.planning.api import plan
from sspp_tui.bench import baseline, traffic
from sspp_tui.bench.figure import Figure

_SEARCHES: tuple[Search, ...] = ("vertex", "edge")
_SAME_DELAY_S = 0.01


class Race(NamedTuple):
    route_ms: float
    baseline_ms: float
    no_worse_pct: float


def measure(quick: bool = False) -> Iterator[Figure]:
    for search, obstacle in product(_SEARCHES, (False, True)):
        scenarios = traffic.case_study(traffic.delta(planar=True), range(2, 21), 2 if quick else 20, obstacle=obstacle)
        result = race(scenarios, Settings(search=search, order="arrival"))
        name = f"{search}{', obstacle' * obstacle}"
        target = 6 if obstacle and search == "vertex" else 10
        yield Figure(f"{name}: time per route", result.route_ms, "ms")
        yield Figure(f"{name}: the baseline's", result.baseline_ms, "ms")
        yield Figure(f"{name}: speed-up", result.baseline_ms / result.route_ms, "x", target, at_least=True)
        yield Figure(f"{name}: routes with no more delay", result.no_worse_pct, "%", 99, at_least=True)


def race(scenarios: list[Scenario], settings: Settings) -> Race:
    """`plan` is timed whole, with its final check; of the baseline, only the search is.

    The baseline routes each aircraft among the routes that `plan` gave those before it, so delays compare one by one.
    """
    airspace = baseline.Airspace(scenarios[0], settings.cell_nmi)
    by_edge = settings.search == "edge"
    plan(scenarios[-1], settings)
    baseline.least_delay_s(airspace.problem(scenarios[0].aircraft[0], []), by_edge)
    ours_s = theirs_s = 0.0
    no_worse = []
    for scenario in scenarios:
        started_s = time.thread_time()
        fleet = plan(scenario, settings).aircraft
        ours_s += time.thread_time() - started_s
        for turn, one in enumerate(fleet):
            problem = airspace.problem(scenario.find(one.callsign), (earlier.route for earlier in fleet[:turn]))
            started_s = time.thread_time()
            delay_s = baseline.least_delay_s(problem, by_edge)
            theirs_s += time.thread_time() - started_s
            no_worse.append((math.inf if one.status == "failed" else one.delay_s) <= delay_s + _SAME_DELAY_S)
    routes = len(no_worse)
    return Race(1e3 * ours_s / routes, 1e3 * theirs_s / routes, 100 * sum(no_worse) / routes)
