"""Random scenarios under random settings, judged by the reference.

SSPP_RANDOM_CASES sets how many.
"""

import json
import os

import pytest
from msgspec.structs import replace

import sspp
from tests.random_scenarios import random_case, random_settings
from tests.reference.judge import faults

CASES, BATCH = int(os.environ.get("SSPP_RANDOM_CASES", 250)), 25


def faults_of_case(seed):
    """Plan it; then plan on from there, or reroute one aircraft, or trace one."""
    scene, settings, at_s = random_case(seed)
    plan = sspp.plan(scene, settings, at_s=at_s)
    yield from faults(plan)
    if any(not isinstance(one["delay_s"], float | int) for one in json.loads(plan.to_json())["aircraft"]):
        yield "a delay is not a number"
    if any(one.status == "rerouted" for one in sspp.plan(plan.apply(), settings, at_s=at_s).aircraft):
        yield "planning again changes it"
    if plan.is_clear and not settings.separation_weight:
        again = sspp.plan(plan.apply(), settings, at_s=at_s + 17 + seed % 200)
        if not again.is_clear or any(one.status == "rerouted" for one in again.aircraft):
            yield "it does not stay as it is later on"
    last = plan.aircraft[-1]
    if seed % 3 == 0:
        later = random_settings(seed + 1, settings.cell_nmi)
        yield from faults(sspp.plan(plan.apply(), later, at_s=at_s + seed % 2 * 100))
    elif last.status != "locked" and last.route[-1].t > at_s:
        if seed % 3 == 1:
            yield from faults(sspp.reroute(scene, last.callsign, settings, at_s=at_s), [last.callsign])
        elif not settings.refine:
            traced = sspp.trace(scene, last.callsign, settings, at_s=at_s, in_turn=True)
            if traced.route != (None if last.status == "failed" else last.route):
                yield f"the trace of {last.callsign} ends in another route"


@pytest.mark.parametrize("first", range(0, CASES, BATCH))
def test_no_crash_and_no_fault(first):
    assert [(seed, fault) for seed in range(first, min(first + BATCH, CASES)) for fault in faults_of_case(seed)] == []


@pytest.mark.parametrize("seed", [828, 1220, 1731, 4566])
def test_the_route_that_an_aircraft_has_is_never_offered_as_a_reroute(seed):
    assert list(faults_of_case(seed)) == []


def test_the_judge_catches_a_spoilt_plan():
    plan = sspp.plan(sspp.load("crossing"))
    kept, rerouted = plan.aircraft
    direct = sspp.check(plan.scenario).aircraft[1].route
    spoilt = {
        "not listed": replace(plan, aircraft=(kept, replace(rerouted, route=direct))),
        "its delay is": replace(plan, aircraft=(kept, replace(rerouted, delay_s=0.0))),
        "it is kept with changes": replace(plan, aircraft=(kept, replace(rerouted, status="kept"))),
        "a turn of": replace(plan, scenario=replace(plan.scenario, rules=sspp.Rules(max_turn_deg=1))),
        "too short": replace(plan, scenario=replace(plan.scenario, rules=sspp.Rules(min_leg_nmi=90))),
        "does not avoid": replace(plan, settings=sspp.Settings(buffer_nmi=20)),
    }
    assert faults(plan) == []
    assert [fault for fault in spoilt if fault not in str(faults(spoilt[fault]))] == []
