"""A trace is the search with its pruning off. It must end in the same route."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest

import sspp
from sspp import Settings
from tests.builders import east, flight, places_of, scenario, west
from tests.random_scenarios import CENTRES, Chance, random_scenario
from tests.reference.planner import Node, Problem


@pytest.mark.parametrize("search", ["vertex", "edge"])
@pytest.mark.parametrize("detector", ["distance", "interval", "zone"])
def test_pruning_never_changes_the_route(search, detector):
    rerouted = 0
    for seed in range(25):
        chance = Chance(seed)
        scene = random_scenario(seed, centre=chance.rarely(*CENTRES))
        drawn = chance.some(
            0.3, separation_weight=[0.3, 0.9], layers=["heading,level,speed"], order=["arrival", "best"]
        )
        settings = Settings(search=search, detector=detector, cell_nmi=8, order_moves=5, **drawn)
        for one in sspp.plan(scene, settings).aircraft[-3:]:
            if one.status != "locked":
                traced = sspp.trace(scene, one.callsign, settings, in_turn=True)
                assert (traced.outcome.status, traced.route or one.route) == (one.status, one.route), seed
                rerouted += one.status == "rerouted"
    assert rerouted > 10


def test_effort_that_is_enough_for_the_plan_is_enough_for_its_trace():
    scene = scenario(east(), west(y=6))
    for max_nodes in (30, 100, 300, 1_000, 3_000, 10_000):
        settings = Settings(search="edge", separation_weight=0.3, max_nodes=max_nodes)
        assert sspp.trace(scene, "WEST", settings).route == sspp.reroute(scene, "WEST", settings).find("WEST").route


@pytest.mark.parametrize("search", ["vertex", "edge"])
def test_the_steps_are_one_pass_of_a_star_over_safe_legs(search):
    scene, settings = sspp.load("wrong-way"), Settings(search=search)
    steps, problem = sspp.trace(scene, "EAST2", settings).steps, Problem(scene, scene.find("EAST2"), settings)
    assert (steps[0].parent, steps[0].g_s, steps[0].depth) == (None, 0, 0)
    assert all(a.f_s <= b.f_s for a, b in pairwise(steps))
    nodes: list[Node] = [problem.start]
    for step in steps[1:]:
        place = problem.exit if (step.x, step.y) == problem.exit else (step.x, step.y)
        assert problem.judge(nodes[step.parent], place).reason is None
        nodes.append(node := problem.after(nodes[step.parent], place))
        assert (step.g_s, step.f_s, step.depth) == pytest.approx(
            (node.t, 800 + problem.delay_s(node), len(node.path) - 1)
        )
    closed = [node.path[-2 if search == "edge" else -1 :] for node in nodes]
    assert len(set(closed)) == len(closed) > 50
    assert (nodes[-1].path[-1] == problem.exit) == (search == "edge")


def test_the_nodes_replay_the_open_list():
    trace = sspp.trace(sspp.load("wrong-way"), "EAST2", Settings(separation_weight=0.2))
    nodes, opened = trace.nodes, {0}
    for step, closed in enumerate(trace.closed):
        assert closed == min(opened, key=lambda node: (nodes["cost"][node], node))
        assert (trace.stance_at(step).x, trace.stance_at(step).g_s) == pytest.approx(
            (nodes["x"][closed], nodes["g_s"][closed])
        )
        born = np.flatnonzero(nodes["born"] == step)
        opened = (opened | set(born)) - {closed, *nodes["replaces"][born]}
    assert (nodes["replaces"] >= 0).any()


def test_a_weighted_trace_keeps_flight_times_and_adds_a_cost_that_never_falls():
    scene = scenario(east(start_s=100), west(start_s=100))
    plain, weighted = (json.loads(sspp.trace(scene, "WEST", Settings(separation_weight=w)).to_json()) for w in (0, 0.5))
    assert set(plain["steps"][0]) == {"x", "y", "g_s", "f_s", "depth", "parent"}
    assert all(a["cost"] <= b["cost"] for a, b in pairwise(weighted["steps"]))
    for step in weighted["steps"]:
        assert step["f_s"] - step["g_s"] == pytest.approx(8 * math.hypot(step["x"] + 50, step["y"]))
    assert weighted["steps"][-1]["g_s"] == pytest.approx(weighted["route"][-1]["t"] - 100)


def test_a_kept_route_is_its_own_trace_and_a_failure_has_no_route():
    dogleg = flight("DOG", (-50, 0), (0, 9), (50, 0))
    assert places_of(sspp.trace(scenario(dogleg), "DOG").steps) == places_of(dogleg.route)
    assert json.loads(sspp.trace(scenario(dogleg, east()), "DOG").to_json())["route"] is None
