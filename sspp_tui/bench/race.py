"""The planner against the paper's search, on the Earth and on the plane."""

from collections.abc import Iterator
from itertools import product
from statistics import fmean

from sspp.model import Search, Settings
from sspp.study import heats
from sspp_tui.bench import traffic
from sspp_tui.bench.figure import Figure

_TARGETS: dict[Search, float] = {"vertex": 4, "edge": 10}
_SAME_DELAY_S = 0.01


def measure(quick: bool = False) -> Iterator[Figure]:
    for (search, target), obstacle in product(_TARGETS.items(), (False, True)):
        scenarios = traffic.case_study(traffic.delta(), range(2, 21), 2 if quick else 20, obstacle=obstacle)
        results = list(heats(scenarios, Settings(search=search, order="arrival")))
        earth_s, plane_s = sum(heat.earth_s for heat in results), sum(heat.plane_s for heat in results)
        baseline_s = sum(heat.baseline_s for heat in results)
        no_worse = [ours <= theirs + _SAME_DELAY_S for heat in results for ours, theirs in heat.delays_s]
        name = f"{search}{', obstacle' * obstacle}"
        yield Figure(f"{name}: time per route", 1e3 * earth_s / len(no_worse), "ms")
        yield Figure(f"{name}: the baseline's", 1e3 * baseline_s / len(no_worse), "ms")
        yield Figure(f"{name}: speed-up", baseline_s / earth_s, "x", target, at_least=True)
        yield Figure(f"{name}: speed-up on the plane", baseline_s / plane_s, "x")
        yield Figure(f"{name}: routes with no more delay", 100 * fmean(no_worse), "%", 99, at_least=True)
