"""Planning for tests: no plan is handed back until the reference has judged it."""

import sspp
from tests.reference.judge import faults


def planned(scenario, at_s=0.0, **settings):
    plan = sspp.plan(scenario, sspp.Settings(**settings), at_s=at_s)
    found = faults(plan)
    assert not found, found
    return plan


def statuses(plan):
    return {one.callsign: one.status for one in plan.aircraft}


def total_delay_s(plan):
    return sum(one.delay_s for one in plan.aircraft)
