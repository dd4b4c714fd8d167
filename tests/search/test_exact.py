"""The exact search, against trying every route."""

import math

import pytest
from msgspec.structs import replace

import sspp
from sspp import Settings
from tests.builders import box, east, scenario, zone
from tests.random_scenarios import in_weather, random_scenario
from tests.reference.planner import Problem


def small_case(seed):
    scene = in_weather(random_scenario(seed, radius_nmi=40), seed, share=0.5)
    fleet = [replace(one, locked=False) for one in scene.aircraft]
    return replace(scene, aircraft=fleet, rules=replace(scene.rules, max_waypoints=3, max_delay_s=150))


def test_it_finds_the_least_delay_or_proves_that_there_is_no_route():
    settings, seen = Settings(search="exact", cell_nmi=8, rejoin=False), set()
    for seed in range(120):
        scene = small_case(seed)
        found = sspp.reroute(scene, "A0", settings).find("A0")
        if found.status != "kept":
            least_s = Problem(scene, scene.find("A0"), settings).best_of_all()
            assert (found.delay_s if found.status == "rerouted" else math.inf) == pytest.approx(least_s, abs=1e-5), seed
            assert found.proved, seed
            seen |= {found.status, len(found.route), "wind" * bool(scene.wind)}
            seen |= {"a moving zone" for one in scene.zones if one.speed_kt and one.name in found.avoids}
    assert seen >= {"rerouted", "failed", 3, 4, "wind", "a moving zone"}


def test_it_waits_out_a_closure_that_the_papers_searches_arrive_too_early_for():
    scene = scenario(east(), zones=[zone(box(-2, -30, 2, 30), until_s=480)])
    vertex, exact = (sspp.reroute(scene, "EAST", Settings(search=name)).find("EAST") for name in ("vertex", "exact"))
    assert (exact.status, exact.proved, vertex.proved) == ("rerouted", True, None)
    assert vertex.status == "failed" or exact.delay_s < vertex.delay_s


def test_what_it_cannot_prove_it_says():
    scene = scenario(east(), zones=[zone(box(-5, -5, 5, 5))])
    cautious = sspp.plan(scene, Settings(search="exact", detector="interval")).find("EAST")
    assert (cautious.proved, cautious.remedies) == (False, ("not proved: the interval detector may refuse a safe leg",))
