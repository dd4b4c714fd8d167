"""How time and memory grow with the traffic, with the default settings."""

import time
import tracemalloc
from collections.abc import Iterator
from statistics import median

from sspp.model import Scenario, Sector
from sspp.planning import plan
from sspp_tui.bench import traffic
from sspp_tui.bench.figure import Figure

_ABOUT_TENFOLD = 20


def measure(quick: bool, sector: Sector) -> Iterator[Figure]:
    small, large = traffic.stream(sector, 1), traffic.stream(sector, 10)
    plan(small)
    pairs = [(_plan_s(small), _plan_s(large)) for _ in range(1 if quick else 7)]
    large_s = median(pair[1] for pair in pairs)
    yield Figure("200 aircraft on ten levels", median(pair[0] for pair in pairs), "s", 1)
    yield Figure("2,000 over ten times the period", large_s, "s")
    yield Figure("growth in time", median(pair[1] / pair[0] for pair in pairs), "x", _ABOUT_TENFOLD)
    if not quick:
        yield Figure("growth from there to 20,000", _plan_s(traffic.stream(sector, 100)) / large_s, "x", _ABOUT_TENFOLD)
    small_mb, large_mb = _peak_mb(small), _peak_mb(large)
    yield Figure("memory to plan 2,000", large_mb, "MB")
    yield Figure("growth in memory", large_mb / small_mb, "x", _ABOUT_TENFOLD)


def _plan_s(scenario: Scenario) -> float:
    started_s = time.thread_time()
    plan(scenario)
    return time.thread_time() - started_s


def _peak_mb(scenario: Scenario) -> float:
    """numpy allocates through Python, so this counts the kernels' arrays too."""
    tracemalloc.start()
    try:
        plan(scenario)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
