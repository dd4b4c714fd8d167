"""How far a plan's routes are from the best on their grid."""

import math
from statistics import fmean
from typing import NamedTuple

from msgspec.structs import replace

from sspp.model import Plan
from sspp.planning.probe import Probe

_SAME_DELAY_S, _SAME_WEIGHTED_COST = 0.01, 1e-5


class Optimality(NamedTuple):
    """The shares are of `searches`: the aircraft whose filed route would not do."""

    searches: int
    proved_pct: float | None = None
    beaten_pct: float | None = None
    """It found a route, and the exact search a better one."""
    lost_pct: float | None = None
    """It found no route, and the exact search did."""
    excess_s: float | None = None
    worst_excess_s: float | None = None
    """The mean and the greatest delay that a beaten route could have saved."""


def optimality_of(plan: Plan) -> Optimality:
    """For a plan in arrival order. Each aircraft is searched again, exactly, in the traffic that it met."""
    exact = replace(plan.settings, search="exact", detector="distance")
    flown, callsigns = plan.apply(), [one.callsign for one in plan.aircraft]
    searches, proved, lost, excesses_s = 0, 0, 0, []
    for turn, one in enumerate(plan.aircraft):
        if one.status not in ("rerouted", "failed"):
            continue
        scenario = flown.with_clearances({one.callsign: None})
        probe = Probe(scenario, one.callsign, exact, avoid=callsigns[:turn])
        best = probe.solve()
        searches, proved = searches + 1, proved + bool(best.proved)
        if one.status == "failed":
            lost += math.isfinite(best.cost)
        elif exact.separation_weight:
            if probe.cost(one.route[1:-1]) > best.cost + _SAME_WEIGHTED_COST:
                excesses_s.append(one.delay_s - best.delay_s)
        elif one.delay_s > best.delay_s + _SAME_DELAY_S:
            excesses_s.append(one.delay_s - best.delay_s)
    if not searches:
        return Optimality(0)
    return Optimality(
        searches,
        100 * proved / searches,
        100 * len(excesses_s) / searches,
        100 * lost / searches,
        fmean(excesses_s) if excesses_s else None,
        max(excesses_s, default=None),
    )
