"""A busy day in a few rows: when the traffic and the trouble come, and what solving it costs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from rich.table import Table

from sspp.geometry import course, filed
from sspp.model import Plan, RoutePoint
from sspp_tui import text
from sspp_tui.cli.clocks import Clock
from sspp_tui.cli.tables import table

_PERIODS_S = [60 * minutes for minutes in (5, 15, 30, 60, 120, 180, 360, 720, 1_440, 2_880, 10_080, 40_320)]
_MOST_PERIODS = 8


def by_period(plan: Plan, clock: Clock, *, is_planned: bool) -> Table:
    """An aircraft counts when it starts, and a conflict when it is closest."""
    counted = {"aircraft": [one.route[0].t for one in plan.aircraft]}
    if is_planned:
        counted["rerouted"] = [one.route[0].t for one in plan.aircraft if one.status == "rerouted"]
    counted["conflicts"] = [conflict.t for conflict in plan.conflicts]
    if plan.scenario.zones:
        counted["no-fly entries"] = [entry.t for entry in plan.no_fly_entries]
    first_s, last_s = (end(t for times in counted.values() for t in times) for end in (min, max))
    period_s = next((s for s in _PERIODS_S if last_s - first_s < s * _MOST_PERIODS), _PERIODS_S[-1])
    first_s -= ((clock.zero_s or 0.0) + first_s) % min(period_s, 3600)
    tallies = [Counter((t - first_s) // period_s for t in times) for times in counted.values()]
    periods = table(clock.header("from"), *(f">{name}" for name in counted))
    for k in range(int((last_s - first_s) // period_s) + 1):
        periods.add_row(clock(first_s + k * period_s), *(f"{tally[k]:,}" for tally in tallies))
    return periods


def costs(plan: Plan) -> Iterator[str]:
    """What flying direct saves, if that is the question, and what the reroutes take back."""
    scenario = plan.scenario
    if scenario.flights == "direct":
        savings = (notice.text for notice in scenario.notices if notice.text.startswith("flying direct"))
        yield from (f"F{text.safe(words)[1:]}." for words in savings)
    if rerouted := [one for one in plan.aircraft if one.status == "rerouted"]:
        flights = {one.callsign: one for one in scenario.aircraft}
        extra_nmi = sum(
            _length_nmi(one.route) - _length_nmi(filed(scenario.air, flights[one.callsign]).route) for one in rerouted
        )
        delays_s = [one.delay_s for one in rerouted]
        yield (
            f"The reroutes cost {extra_nmi:z,.1f} nmi and {sum(delays_s) / 60:z,.1f} min:"
            f" a median delay of {text.delay(median(delays_s))}, and at most {text.delay(max(delays_s))}."
        )


def _length_nmi(route: Sequence[RoutePoint]) -> float:
    return sum(course(a, b)[1] for a, b in pairwise(route))
