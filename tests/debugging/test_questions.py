"""Why not here, why not this route, why no route, and how two searches compare."""

import random
from collections import Counter

import pytest
from msgspec.structs import replace

import sspp
from sspp import InputError, Settings
from sspp.debugging import comparison
from sspp.debugging.history import history_of
from sspp.debugging.openings import diagnose
from sspp.debugging.refusals import legs_at
from sspp.debugging.verdict import judge_route
from sspp.space.reasons import IN_ZONE, SAFE
from tests import builders
from tests.debugging.cases import example, replay_of, verdicts, via

THE_WAY = via((12.5, 12.5), (22.5, 12.5), (32.5, 22.5))
"""Of the edge search, in wrong-way."""
HEAD_ON = (builders.east(), builders.west())


def history_at(replay, x, y):
    return history_of(replay, replay.probe.grid.cell_at(x, y))


def openings(replay):
    return {one.change: one for one in diagnose(replay).openings if one.is_open}


@pytest.mark.parametrize("search", ["vertex", "edge"])
def test_a_history_accounts_for_every_step(search):
    replay = example(search=search)
    legs = [verdicts(replay, step) for step in range(replay.expansions)]
    for point in (*range(0, replay.exit_point, 11), replay.exit_point):
        events, times = history_of(replay, point).events, Counter()
        for event in events:
            times[event.kind] += event.times
        own_turns = sum(event.kind == "closed" and event.step < replay.expansions for event in events)
        safe = sum(row[point]["reason"] == SAFE for row in legs)
        assert times["reached"] + times["rewired"] + times["no gain"] == safe
        assert times["refused"] + own_turns == replay.expansions - safe
        assert [event.step for event in events] == sorted(event.step for event in events)
        for event in (event for event in events if event.kind == "refused"):
            assert legs[event.step][point]["reason"] == legs[event.last_step][point]["reason"] != SAFE


def test_the_history_of_a_rewired_cell():
    history = history_at(example(), 12.5, 2.5)
    changes = [(event.step, event.kind) for event in history.events if event.kind not in ("refused", "no gain")]
    assert changes == [(14, "reached"), (20, "rewired"), (35, "rewired"), (54, "closed")]
    assert history.summary == "Cell 2,0 was closed at step 54, from cell 1,2, but no route came of it."


def test_in_the_edge_search_a_history_has_every_edge_into_the_cell():
    replay = example(search="edge")
    cell = replay.probe.grid.cell_at(22.5, 12.5)
    origins = {
        replay.node(replay.trace.closed[step]).point
        for step in range(replay.expansions)
        if legs_at(replay, step)[cell]["reason"] == SAFE
    }
    edges = [replay.node(event.node) for event in history_of(replay, cell).events if event.kind == "reached"]
    assert len(origins) > 3
    assert sorted(replay.point[edge.parent] for edge in edges) == sorted(origins)


def test_the_fate_of_a_cell_is_summed_up():
    assert (
        "never reached: every leg to it was refused (at best: conflict with LEAD1)"
        in history_at(example(), 80, 30).summary
    )
    assert "is on the route" in history_at(example(search="edge"), 22.5, 12.5).summary
    assert "still open" in history_at(example(search="edge"), 82.5, 2.5).summary
    delta = example("delta-rush")
    in_the_storm = int((legs_at(delta, 0)["reason"] == IN_ZONE).argmax())
    assert "in the no-fly zone WEATHER, so it cannot be a waypoint" in history_of(delta, in_the_storm).summary


def test_a_route_is_refused_for_the_first_rule_that_it_breaks():
    assert "The direct leg is refused (conflict with LEAD1" in judge_route(example(), []).words
    verdict = judge_route(example(), via((12.5, 12.5), (17.5, 12.5), (17.5, 57.5)))
    assert (verdict.kind, verdict.words) == ("refused", "Leg 2 of 4 is refused (too near: a leg is at least 10 nmi).")


def test_a_route_that_the_vertex_search_loses_by_closing_a_cell_from_the_wrong_side():
    replay = example()
    verdict = judge_route(replay, THE_WAY)
    rival = replay.node(verdict.rival)
    assert (verdict.kind, verdict.step, rival.closed, (rival.x, rival.y)) == ("lost", 29, 23, (22.5, 12.5))
    assert "the next leg is refused (too sharp a turn" in verdict.words
    assert judge_route(example(search="edge"), THE_WAY).kind == "found"


def test_a_safe_route_may_be_dearer_or_as_cheap():
    replay = replay_of(builders.scenario(*HEAD_ON), "WEST")
    found = replay.waypoints(replay.trace.closed[-1])
    assert judge_route(replay, via(*((point.x, -point.y) for point in found))).kind == "tied"
    wide = judge_route(replay, via((2.5, 17.5)))
    extra_s = sum(map(abs, (47.5 + 17.5j, 52.5 + 17.5j))) * 8 - 800 - replay.trace.outcome.delay_s
    assert (wide.kind, f"costs {extra_s:.1f} s more" in wide.words) == ("dearer", True)


def test_a_cheaper_route_may_be_off_the_grid_or_beyond_the_effort_or_not_needed():
    assert judge_route(replay_of(builders.scenario(*HEAD_ON), "WEST"), via((0, 5.2))).kind == "off the grid"
    assert judge_route(example(search="edge", max_nodes=200), THE_WAY).kind == "unfinished"
    bent = replay_of(builders.scenario(builders.flight("BENT", (-50, 0), (0, 11), (50, 0))), "BENT")
    assert judge_route(bent, []).kind == "unsearched"
    assert judge_route(bent, via((0, 11))).kind == "found"


def test_every_safe_route_that_a_finished_search_missed_is_lost_to_a_node_that_is_no_dearer():
    replay, chance, lost = example(), random.Random(1), 0
    while lost < 25:
        route = []
        while len(route) < 5 and len(
            safe := ((space := replay.probe.space(route)).legs["reason"] == SAFE).nonzero()[0]
        ):
            through = [cell for cell in safe if space.onward["reason"][cell] == SAFE]
            cell = chance.choice(through or [one for one in safe if replay.probe.grid.x[one] < 40] or list(safe))
            route += via((replay.probe.grid.x[cell], replay.probe.grid.y[cell]))
            if through:
                verdict, lost = judge_route(replay, route), lost + 1
                rival = replay.node(verdict.rival)
                own = route[: builders.places_of(route).index((rival.x, rival.y)) + 1]
                assert verdict.kind == "lost"
                assert rival.born <= verdict.step
                assert rival.g_s <= replay.probe.stance(own).g_s + 1e-6
                break


def test_why_no_route_puts_a_change_of_method_first_and_names_what_closed_it_in():
    diagnosis = diagnose(example())
    assert diagnosis.openings[0].change == "the edge search"
    assert diagnosis.walls[0][0] == "conflict with LEAD1"
    assert sum(count for _, count in diagnosis.exit_refusals) == 57
    assert {"a finer grid, of 2.5 nmi", "LEAD1 out of the way"} <= set(openings(example()))
    assert [one.is_open for one in diagnosis.openings] == sorted(
        (one.is_open for one in diagnosis.openings), reverse=True
    )


@pytest.mark.parametrize(
    ("rule", "value", "words", "less"),
    [
        ("max_delay_s", 2, "s more delay", 1),
        ("max_waypoints", 0, "1 more waypoint", 1),
        ("max_turn_deg", 3, "turns of up to", 1),
        ("min_leg_nmi", 70, "legs as short as", -0.5),
    ],
)
def test_a_rule_is_eased_by_just_enough(rule, value, words, less):
    scenario = builders.scenario(*HEAD_ON, **{rule: value})
    (eased,) = (one for change, one in openings(replay_of(scenario, "WEST")).items() if words in change)
    enough = getattr(eased.probe.scenario.rules, rule)
    for limit, status in ((enough, "rerouted"), (enough - less, "failed")):
        changed = replace(scenario, rules=replace(scenario.rules, **{rule: limit}))
        assert sspp.reroute(changed, "WEST").find("WEST").status == status


def test_only_the_aircraft_or_zone_whose_going_helps_is_named():
    wall = builders.zone(builders.box(20, -30, 25, 30), "WALL")
    assert set(openings(replay_of(builders.scenario(*HEAD_ON, zones=[wall]), "EAST"))) == {"WALL lifted"}
    crowd = builders.scenario(*HEAD_ON, builders.east("BESIDE", y=3), builders.west("FAR", y=20))
    assert [one for one in openings(replay_of(crowd, "EAST")) if "out of" in one] == ["BESIDE out of the way"]


def test_with_no_turn_allowed_it_tries_turning_and_the_aircraft_on_its_own_route():
    found = openings(replay_of(builders.scenario(*HEAD_ON), "WEST", layers=("speed",)))
    assert {"the heading layer", "EAST out of the way"} <= set(found)


def test_a_search_that_ran_out_of_effort_is_given_more():
    diagnosis = diagnose(example(search="edge", max_nodes=200))
    assert diagnosis.openings[0].change.startswith("an effort of")
    assert diagnosis.openings[0].outcome.delay_s == example(search="edge").trace.outcome.delay_s


def test_a_search_with_a_route_has_no_diagnosis():
    with pytest.raises(InputError, match="found a route"):
        diagnose(example(search="edge"))


def test_two_searches_part_at_the_first_step_that_differs():
    vertex, edge = example(), example(search="edge")
    step = comparison.parting_step(vertex, edge)
    assert vertex.trace.steps[:step] == edge.trace.steps[:step]
    assert vertex.trace.steps[step] != edge.trace.steps[step]
    assert comparison.parting_step(vertex, example(buffer_nmi=0.0)) is None
    short = example(max_nodes=55)
    assert comparison.parting_step(vertex, short) <= short.last + 1


@pytest.mark.parametrize("other", [{"detector": "zone"}, {"detector": "zone", "cell_nmi": 10}])
def test_the_cells_on_which_two_detectors_disagree(other):
    exact, scenario = example("delta-rush"), sspp.load("delta-rush")
    disputed = comparison.disagreement(
        legs_at(exact, 0), comparison.second_opinion(exact, example("delta-rush", **other), 0)
    )
    spaces = (sspp.solution_space(scenario, "KLM1023", Settings(detector=name)).cells for name in ("distance", "zone"))
    expected = {(a.x, a.y) for a, b in zip(*spaces, strict=True) if a.safe != b.safe}
    grid = exact.probe.grid
    assert expected
    assert set(zip(grid.x[disputed[:-1]], grid.y[disputed[:-1]], strict=True)) == expected
