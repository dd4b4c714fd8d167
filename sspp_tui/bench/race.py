"""The planner against the baseline, on the same problems in one process."""

import math
import time
from collections.abc import Iterator
from itertools import product
from statistics import fmean
from typing import NamedTuple

from sspp.model import Scenario, Search, Settings
from sspp.planning import plan
from sspp_tui.bench import baseline, traffic
from sspp_tui.bench.figure import Figure

_SEARCHES: tuple[Search, ...] = ("vertex", "edge")
_SAME_DELAY_S = 0.01


class Heat(NamedTuple):
    """One scenario. A delay is infinite if no route was found."""

    ours_s: float
    baseline_s: float
    delays_s: list[tuple[float, float]]
    """For each aircraft, ours and the baseline's."""


def measure(quick: bool = False) -> Iterator[Figure]:
    for search, obstacle in product(_SEARCHES, (False, True)):
        scenarios = traffic.case_study(traffic.delta(planar=True), range(2, 21), 2 if quick else 20, obstacle=obstacle)
        results = list(heats(scenarios, Settings(search=search, order="arrival")))
        ours_s, baseline_s = sum(heat.ours_s for heat in results), sum(heat.baseline_s for heat in results)
        no_worse = [ours <= theirs + _SAME_DELAY_S for heat in results for ours, theirs in heat.delays_s]
        name = f"{search}{', obstacle' * obstacle}"
        target = 6 if obstacle and search == "vertex" else 10
        yield Figure(f"{name}: time per route", 1e3 * ours_s / len(no_worse), "ms")
        yield Figure(f"{name}: the baseline's", 1e3 * baseline_s / len(no_worse), "ms")
        yield Figure(f"{name}: speed-up", baseline_s / ours_s, "x", target, at_least=True)
        yield Figure(f"{name}: routes with no more delay", 100 * fmean(no_worse), "%", 99, at_least=True)


def heats(scenarios: list[Scenario], settings: Settings) -> Iterator[Heat]:
    """`plan` is timed whole, with its final check; of the baseline, only the search is.

    The baseline routes each aircraft among the routes that `plan` gave those before it, so delays compare one by one.
    """
    airspace = baseline.Airspace(scenarios[0], settings.cell_nmi)
    by_edge = settings.search == "edge"
    plan(scenarios[-1], settings)
    baseline.least_delay_s(airspace.problem(scenarios[0].aircraft[0], []), by_edge)
    for scenario in scenarios:
        started_s = time.thread_time()
        fleet = plan(scenario, settings).aircraft
        ours_s, baseline_s, delays_s = time.thread_time() - started_s, 0.0, []
        for turn, one in enumerate(fleet):
            problem = airspace.problem(scenario.find(one.callsign), (earlier.route for earlier in fleet[:turn]))
            started_s = time.thread_time()
            delay_s = baseline.least_delay_s(problem, by_edge)
            baseline_s += time.thread_time() - started_s
            delays_s.append((math.inf if one.status == "failed" else one.delay_s, delay_s))
        yield Heat(ours_s, baseline_s, delays_s)
