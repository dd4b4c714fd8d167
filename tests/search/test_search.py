"""Both searches and the robust objective, against the reference planner."""

import math

import numpy as np
import pytest
from msgspec.structs import replace

import sspp
from sspp import Settings
from sspp.planning.probe import Probe
from tests.builders import box, east, flight, places_of, scenario, sector, west
from tests.random_scenarios import Chance, in_weather, random_scenario
from tests.reference import flights
from tests.reference.judge import faults
from tests.reference.planner import Problem

every_detector = pytest.mark.parametrize("detector", ["distance", "interval", "zone"])
both_searches = pytest.mark.parametrize("search", ["vertex", "edge"])


@both_searches
@pytest.mark.parametrize("weight", [0, 0.6])
def test_it_finds_the_references_route(search, weight):
    depths = []
    for seed in range(40):
        scene, at_s = in_weather(random_scenario(seed, radius_nmi=40), seed), Chance(seed).rarely(60, otherwise=0)
        settings = Settings(
            search=search, separation_weight=weight, cell_nmi=9 if search == "edge" else 6, rejoin=False
        )
        problem = Problem(scene, scene.find("A0"), settings, at_s)
        expected, outcome = problem.search(), Probe(scene, "A0", settings, at_s=at_s).solve(keep=False)
        assert (outcome.trajectory is None) == (expected is None), seed
        if expected:
            cost = problem.cost(expected) if weight else expected.t - problem.start.t
            assert outcome.cost == pytest.approx(cost, abs=1e-6), seed
            assert np.allclose(places_of(outcome.trajectory.route)[-len(expected.path) :], expected.path), seed
        depths.append(len(expected.path) - 2 if expected else None)
    assert {None, 0, 1, 2} <= set(depths)


def test_a_fleet_in_arrival_order_gets_the_references_routes():
    statuses = set()
    for seed in range(25):
        scene, settings, before = (
            random_scenario(seed, radius_nmi=40),
            Settings(order="arrival", cell_nmi=7, rejoin=False),
            {},
        )
        arrival = sorted(scene.aircraft, key=lambda one: (not one.locked, one.start_s))
        for aircraft, planned in zip(arrival, sspp.plan(scene, settings).aircraft, strict=True):
            problem = Problem(scene, aircraft, settings, traffic=before)
            status, flown = "locked" if aircraft.locked else "kept", problem.given
            if not aircraft.locked and problem.meets(flown).reason:
                status = "rerouted" if (found := problem.search()) else "failed"
                flown = (
                    flights.through(found.path, aircraft.start_s, aircraft.speed_kt, flown.levels) if found else flown
                )
            assert (planned.callsign, planned.status) == (aircraft.callsign, status), seed
            assert np.allclose(places_of(planned.route), flown.places), seed
            before[aircraft.callsign] = flown
            statuses.add(status)
    assert len(statuses) == 4


@every_detector
def test_both_searches_agree_at_one_waypoint(detector):
    rerouted = 0
    for seed in range(40):
        scene = replace(random_scenario(seed), rules=sspp.Rules(max_waypoints=1))
        vertex, edge = (
            sspp.plan(scene, Settings(search=name, detector=detector, order="arrival")) for name in ("vertex", "edge")
        )
        assert [one.route for one in vertex.aircraft] == [one.route for one in edge.aircraft], seed
        rerouted += sum(one.status == "rerouted" for one in edge.aircraft)
    assert rerouted > 20


def test_the_edge_search_solves_what_the_vertex_search_cannot():
    scene = sspp.load("wrong-way")
    vertex, edge = (sspp.plan(scene, Settings(search=name, order="arrival")) for name in ("vertex", "edge"))
    assert (vertex.find("EAST2").status, edge.is_clear, faults(edge)) == ("failed", True, [])
    assert Problem(scene, scene.find("EAST2"), vertex.settings).search() is None


@both_searches
@every_detector
def test_more_weight_buys_separation_with_delay(search, detector):
    scene = scenario(east(y=1), west(y=0), within=sector(box(-50, -40, 50, 40)), max_waypoints=2)
    plans = [
        sspp.plan(scene, Settings(search=search, detector=detector, separation_weight=weight)) for weight in (0, 0.5, 1)
    ]
    least, middle, most = (plan.find("WEST") for plan in plans)
    assert 5 <= least.min_separation_nmi < middle.min_separation_nmi < most.min_separation_nmi
    assert 0 < least.delay_s < middle.delay_s < most.delay_s <= 300
    assert [faults(plan) for plan in plans] == [[]] * 3


def test_a_clear_route_gives_way_to_a_wider_one_only_if_separation_is_weighed():
    scene = scenario(east(), west(y=6))
    statuses = [sspp.plan(scene, Settings(separation_weight=weight)).find("WEST").status for weight in (0, 0.5)]
    assert statuses == ["kept", "rerouted"]
    assert sspp.plan(scenario(east()), Settings(separation_weight=1)).find("EAST").status == "kept"


def test_the_cost_of_a_route_built_by_hand_is_equation_five():
    probe = Probe(scenario(east(), west(y=-1)), "EAST", Settings(separation_weight=0.25))
    delay_s = 8 * (2 * math.hypot(50, 12) - 100)
    own = flights.through([(-50, 0), (0, 12), (50, 0)], 0, 450, [(0, 350)])
    separation_nmi, _ = flights.closest(own, flights.as_filed(west(y=-1)))
    assert probe.cost([sspp.Point(0, 12)]) == pytest.approx(0.75 * delay_s / 300 + 0.25 * 5 / separation_nmi)


@both_searches
def test_a_search_that_runs_out_of_effort_says_so(search):
    scene = scenario(east(), west(), flight("NORTH", (0, -50), (0, 50)))
    outcome = Probe(scene, "WEST", Settings(search=search, max_nodes=2)).solve()
    assert (outcome.status, outcome.out_of_effort) == ("failed", True)
    assert "ran out of effort" in outcome.reason
    assert "no route" not in outcome.reason
    assert Probe(scene, "WEST", Settings(search=search)).solve().status == "rerouted"
