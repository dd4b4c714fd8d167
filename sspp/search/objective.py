"""The trade between delay and separation: the paper's equations 5 to 10."""

from typing import NamedTuple

from sspp._compiler import inlined
from sspp.model import Rules

SAME_COST = 1e-9
"""Costs nearer than this are equal, and the route found first stays."""


class Objective(NamedTuple):
    """Equation 5 times the delay limit, plus a constant, so that at weight 0 a node's cost is its f in seconds."""

    time_weight: float
    separation_weight: float

    @classmethod
    def of(cls, rules: Rules, weight: float) -> "Objective":
        # Even at weight 1 a trace of the delay stays, to choose between routes of equal separation.
        return cls(max(1.0 - weight, 1e-6), float(weight * _scale_s(rules) * rules.separation_nmi))

    def as_in_paper(self, rules: Rules, cost: float, direct_s: float) -> float:
        return (cost - self.time_weight * direct_s) / _scale_s(rules)


def _scale_s(rules: Rules) -> float:
    return max(rules.max_delay_s, 1e-3)


@inlined
def cost_of(objective: Objective, f_s: float, separation_nmi: float) -> float:
    if objective.separation_weight == 0:
        return objective.time_weight * f_s
    return objective.time_weight * f_s + objective.separation_weight / max(separation_nmi, 1e-6)
