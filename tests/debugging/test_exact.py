"""The replay of an exact search, and the question whether a route was the best."""

import json
import math

import pytest

import sspp
from sspp import Settings
from sspp.debugging import OnRoute, Replay, Tally, best_route, breakpoints, history_of, narration, route_of
from sspp.planning import Probe
from tests import builders
from tests.debugging.cases import example, replay_of


@pytest.mark.parametrize(
    ("name", "method"),
    [("delta-rush", {}), ("wrong-way", {"cell_nmi": 6}), ("delta-rush", {"separation_weight": 0.3, "cell_nmi": 10})],
    ids=["plain", "from no route", "weighted"],
)
def test_each_state_is_what_playing_a_branch_and_bound_out_gives(name, method):
    replay = example(name, search="exact", **method)
    nodes, vertex = replay.trace.nodes, example(name, **method)
    waiting, bound = [0], math.inf if vertex.goal is None else vertex.node(vertex.goal).cost
    assert replay.first_bound == pytest.approx(bound)
    for step, number in enumerate(replay.trace.closed.tolist()):
        assert waiting.pop(0) == number
        children = (nodes["parent"] == number).nonzero()[0].tolist()
        goals = [one for one in children if replay.point[one] == replay.exit_point]
        bound = min([bound, *nodes["cost"][goals]])
        hopeful = (one for one in (*waiting, *children) if one in goals or nodes["cost"][one] < bound + 1e-12)
        hopeful = (one for one in hopeful if nodes["step"][one] > step or nodes["cost"][one] < bound - 1e-8)
        waiting = sorted(hopeful, key=lambda one: (-nodes["depth"][one], nodes["cost"][one], one))
        moment = replay.at(step)
        assert (moment.open.tolist(), moment.bound) == (waiting, pytest.approx(bound))
        assert replay.open_counts[step] == len(waiting)
    assert waiting == []
    assert len(replay.rewires) == 0


def test_its_route_is_the_last_goal_and_not_the_last_node():
    replay = example("delta-rush", search="exact")
    assert replay.goal != replay.trace.closed[-1]
    assert builders.places_of(replay.result()) == builders.places_of(replay.trace.route[1:-1])
    assert replay.at(replay.last).expanded_so_far == replay.last + 1 - len(replay.goal_steps)
    first = breakpoints.run(replay, 0, [OnRoute()]).step
    assert "the bound falls from +21.5 s to" in narration.sentence(replay, replay.at(first))
    assert narration.sentence(replay, replay.at(replay.last)).endswith("beat +19.7 s, so that route is the best.")
    tally = Tally(replay)
    assert tally.count(first).tolist() == tally.count(first - 1).tolist()
    assert "is on the route" in history_of(replay, int(replay.point[replay.parent[replay.goal]])).summary


def test_a_better_route_comes_with_the_step_that_lost_it():
    replay = example("delta-rush")
    optimum = best_route(replay)
    assert (optimum.kind, optimum.verdict.kind, optimum.verdict.step) == ("beaten", "lost", 12)
    assert optimum.words == "No: the exact search finds a route with 4 waypoints, +19.7 s, which saves 1.7 s."
    assert (
        route_of(optimum.exact)
        == sspp.reroute(replay.probe.scenario, "KLM1023", Settings(search="exact")).find("KLM1023").trajectory
    )


def test_the_other_answers():
    head_on = builders.scenario(builders.east(), builders.west(), max_waypoints=1)
    assert best_route(replay_of(head_on, "WEST")).kind == "best"
    assert best_route(example("delta-rush", search="exact")).kind == "best"
    assert best_route(example()).words.endswith("where this search found none.")
    assert best_route(example(max_nodes=40)).kind == "unproved"
    assert (
        best_route(replay_of(builders.scenario(builders.east(), builders.west(), max_delay_s=1), "WEST")).kind == "none"
    )
    assert (
        best_route(replay_of(builders.scenario(builders.flight("BENT", (-50, 0), (0, 11), (50, 0))), "BENT")).kind
        == "unsearched"
    )


def test_what_a_cautious_detector_or_one_side_rules_out_is_named():
    pair = builders.scenario(builders.east(), builders.west(y=3))
    assert best_route(replay_of(pair, "EAST", detector="interval")).verdict.kind == "refused"
    assert "stays to the left" in best_route(Replay(Probe(pair, "EAST", side="left").trace())).verdict.words


def test_a_trace_that_fell_back_to_pruning_says_so():
    replay = example("delta-rush", search="edge", max_nodes=3_000)
    assert (replay.trace.is_pruned, replay.gave_up) == (True, False)
    assert "fell back to pruning" in narration.remarks(replay)[0]
    assert narration.remarks(example("delta-rush", search="edge")) == []


def test_the_command_prints_the_bound_and_answers_the_question(cli):
    status, out, _ = cli("trace", "delta-rush", "KLM1023", "--search", "exact")
    assert status == 0
    assert "parent  open    bound" in out
    assert out.endswith("4 waypoints, +19.7 s; proved the best on this grid\n")
    assert "the search lost it at step 12" in cli("trace", "delta-rush", "KLM1023", "--best").out
    answer = json.loads(cli("trace", "delta-rush", "KLM1023", "--best", "--json").out)["best_route"]
    assert (answer["verdict"], answer["lost_at_step"], len(answer["waypoints"])) == ("beaten", 12, 4)
