"""Waypoints off the grid, and plans that hold with real turns and speed errors."""

import math
from itertools import combinations, product

import numpy as np
import pytest

import sspp
from sspp import Point, Settings
from tests.builders import box, east, flight, places_of, scenario, west, zone
from tests.planning.judged import planned, statuses, total_delay_s
from tests.random_scenarios import random_scenario
from tests.reference import flights
from tests.reference.autopilot import fly

ELSEWHERE = east("LOW1", level=200), west("LOW2", level=200)
"""A conflict on another level, since a scenario with none is left as it is."""


def test_refining_finds_the_shortest_way_round_a_zone():
    scene = scenario(east(), zones=[zone([(0, 6.3), (-5, -30), (5, -30)])])
    own = planned(scene, refine=True).find("EAST")
    assert np.allclose(places_of(own.route), [(-50, 0), (0, 6.3), (50, 0)], atol=0.3)
    assert own.delay_s == pytest.approx(8 * (2 * math.hypot(50, 6.3) - 100), abs=0.1)


def test_refining_drops_a_waypoint_that_is_not_needed_but_none_that_was_fixed():
    scene = scenario(east(y=1), west(y=7), *ELSEWHERE)
    assert statuses(planned(scene, detector="interval"))["WEST"] == "rerouted"
    assert statuses(planned(scene, detector="interval", refine=True))["WEST"] == "kept"
    fixed = sspp.reroute(scene, "EAST", Settings(refine=True), via=[Point(-30, -9)])
    assert places_of(fixed.find("EAST").route) == [(-50, 1), (-30, -9), (50, 1)]


def test_a_route_refined_back_to_what_was_filed_is_kept_even_with_a_repeated_point():
    scene = scenario(east(y=1), flight("WEST", (50, 7), (50, 7), (-50, 7)), *ELSEWHERE)
    assert statuses(planned(scene, detector="interval", refine=True))["WEST"] == "kept"


def test_refining_never_costs_and_often_saves():
    savings_s = []
    for seed in range(30):
        plain, refined = (sspp.plan(random_scenario(seed), Settings(refine=refine)) for refine in (False, True))
        assert all(b.delay_s <= a.delay_s + 1e-3 for a, b in zip(plain.aircraft, refined.aircraft, strict=True)), seed
        assert {one.callsigns for one in refined.conflicts} <= {one.callsigns for one in plain.conflicts}, seed
        savings_s.append(total_delay_s(plain) - total_delay_s(refined))
    assert sum(saving_s > 1 for saving_s in savings_s) >= 10


def least_flown_nmi(plan, speed_error=0.0):
    """With real turns, and each of a pair as fast or as slow as the error allows."""
    tracks = [
        [
            fly(
                flights.as_flown(one),
                flights.heading_at(plan.scenario.find(one.callsign), flights.as_flown(one), 0),
                plan.settings.bank_deg,
                1 + error,
            )
            for error in {-speed_error, speed_error}
        ]
        for one in plan.aircraft
    ]
    return min(flights.closest(*pair)[0] for pairs in combinations(tracks, 2) for pair in product(*pairs))


def test_a_cut_corner_is_warned_of_and_a_flyable_plan_allows_for_it():
    scene = scenario(east(), west())
    tight = planned(scene, refine=True)
    assert tight.is_clear
    assert [one.callsigns for one in tight.turn_warnings] == [("EAST", "WEST")]
    assert tight.turn_warnings[0].separation_nmi == pytest.approx(least_flown_nmi(tight), abs=0.02)
    flyable = planned(scene, refine=True, flyable=True)
    assert flyable.turn_warnings == ()
    assert 5 <= least_flown_nmi(flyable, 0.0035) < 5.2


def test_the_swing_of_a_first_turn_counts():
    scene = scenario(east(y=5.5, locked=True), east("OWN", heading_deg=55))
    assert planned(scene).turn_warnings
    assert not planned(scene, flyable=True).is_clear
    assert planned(scene, flyable=True, bank_deg=60, speed_error_pct=0).is_clear


def test_a_flyable_turn_does_not_cut_into_a_zone():
    corner = flight("OWN", (-40, -20), (0, 20), (40, -20))
    scene = scenario(corner, zones=[zone(box(-1, 15, 1, 18.5))])
    assert [statuses(planned(scene, flyable=flyable))["OWN"] for flyable in (False, True)] == ["kept", "rerouted"]


def test_speed_errors_cost_margin_in_trail_but_not_abeam():
    abeam, in_trail = (
        scenario(east(), west("NEXT", y=5.2), *ELSEWHERE),
        scenario(east(), east("NEXT", start_s=5.2 * 8), *ELSEWHERE),
    )
    assert statuses(planned(abeam, flyable=True))["NEXT"] == "kept"
    assert statuses(planned(in_trail, flyable=True, speed_error_pct=0))["NEXT"] == "kept"
    assert statuses(planned(in_trail, flyable=True, order="arrival"))["NEXT"] != "kept"


def test_a_slow_aircraft_may_still_be_there_after_its_planned_exit():
    assert planned(scenario(east(), west(start_s=801))).is_clear
    assert not planned(scenario(east(), west(start_s=801), *ELSEWHERE), flyable=True, order="arrival").is_clear
    assert planned(scenario(east(), west(start_s=805), *ELSEWHERE), flyable=True, order="arrival").is_clear


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"refine": True, "order": "best", "order_moves": 10},
        {"search": "edge", "bank_deg": 15, "speed_error_pct": 1},
    ],
    ids=str,
)
def test_flyable_plans_keep_their_separation_when_flown(settings):
    plans = [
        planned(scene, flyable=True, **settings)
        for scene in (sspp.load("circle"), sspp.load("crossing"), sspp.load("wrong-way"))
    ]
    for plan in plans:
        assert plan.is_clear
        assert least_flown_nmi(plan, plan.settings.speed_error_pct / 100) >= 5
