"""A replay against the search's own rules, played out one step at a time."""

import random
from collections import Counter
from itertools import product

import pytest

import sspp
from sspp import InputError, Settings
from sspp.debugging import narration
from sspp.debugging.refusals import Tally, legs_at
from sspp.debugging.replay import Replay
from sspp.space.reasons import SAFE, Reason
from tests import builders
from tests.debugging.cases import example, replay_of, verdicts

SIX = [{"search": s, "detector": d} for s, d in product(("vertex", "edge"), ("distance", "interval", "zone"))]
METHODS = [*SIX, {"separation_weight": 0.5}, {"search": "edge", "separation_weight": 0.3, "cell_nmi": 10}]
each_method = pytest.mark.parametrize("method", METHODS, ids=lambda method: "-".join(map(str, method.values())))


def sentences(replay):
    return [narration.sentence(replay, replay.at(step), legs_at(replay, step)) for step in range(replay.last + 1)]


@each_method
def test_a_trace_ends_in_the_route_that_planning_gives(method):
    scenario, settings = sspp.load("delta-rush"), Settings(order="arrival", **method)
    plan = sspp.plan(scenario, settings)
    changed = [one for one in plan.aircraft if one.status == "rerouted"]
    alone = sspp.reroute(scenario, "KLM1023", settings).find("KLM1023")
    assert changed
    assert alone.status == "rerouted"
    for one, in_turn in [(alone, False), *((one, True) for one in changed)]:
        replay = Replay(sspp.trace(scenario, one.callsign, settings, in_turn=in_turn))
        path = [replay.node(number) for number in replay.at(replay.last).path]
        assert replay.trace.route == one.route
        assert builders.places_of(path) == builders.places_of(one.route)
        assert path[-1].delay_s == pytest.approx(one.delay_s, abs=1e-3)


@each_method
def test_a_step_is_the_same_however_it_is_reached(method):
    replay = example("delta-rush", **method)
    steps = list(range(replay.last + 1))
    forwards = [replay.at(step) for step in steps]
    assert [replay.at(step) for step in reversed(steps)] == forwards[::-1]
    random.Random(0).shuffle(steps)
    assert all(replay.at(step) == forwards[step] for step in steps)
    assert forwards[0] != forwards[1]


@each_method
def test_each_state_is_what_playing_the_search_out_gives(method):
    replay = example("delta-rush", **method)
    nodes, waiting, generated, rewired = replay.trace.nodes, {0}, 1, 0
    for step, number in enumerate(replay.trace.closed.tolist()):
        assert nodes["cost"][number] <= nodes["cost"][list(waiting)].min() + 1e-8
        waiting.remove(number)
        children = (nodes["parent"] == number).nonzero()[0].tolist()
        replaced = {child: nodes["replaces"][child] for child in children if nodes["replaces"][child] >= 0}
        assert waiting >= set(replaced.values())
        waiting = waiting - set(replaced.values()) | set(children)
        generated, rewired = generated + len(children), rewired + len(replaced)
        moment = replay.at(step)
        assert (moment.node.number, moment.generated_so_far, moment.rewired_so_far) == (number, generated, rewired)
        assert moment.rewired.tolist() == list(replaced)
        assert sorted([*moment.reached, *moment.rewired]) == children
        if step % 7 == 0:
            assert moment.open.tolist() == sorted(waiting, key=lambda one: (nodes["cost"][one], one))
    assert generated == replay.trace.outcome.generated


@pytest.mark.parametrize("method", SIX[:3], ids=lambda method: method["detector"])
def test_the_search_generates_only_what_the_replay_shows_as_safe(method):
    replay = example("delta-rush", **method)
    reached = set()
    for step in range(replay.expansions):
        moment, legs = replay.at(step), legs_at(replay, step)
        safe, children = set((legs["reason"] == SAFE).nonzero()[0]), replay.point[[*moment.reached, *moment.rewired]]
        reached |= set(children)
        assert set(children) <= safe <= reached


def test_refusals_add_up_step_by_step_and_are_counted_only_on_demand():
    replay, totals = example("delta-rush"), Counter()
    tally = Tally(replay)
    tally.count(10)
    assert tally.known(10) is not None
    assert tally.known(11) is None
    for step in range(replay.last + 1):
        if step < replay.last:  # the exit is closed, and not expanded
            totals.update(int(leg["reason"]) for leg in verdicts(replay, step))
        assert tally.count(step).tolist() == [totals[reason] for reason in Reason]


def test_a_count_that_is_cancelled_goes_on_from_where_it_was():
    replay = example(search="edge")
    tally = Tally(replay)

    def cancel(share):
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tally.count(replay.last, cancel)
    assert 0 < tally.counted < replay.expansions
    assert tally.count(replay.last).tolist() == Tally(replay).count(replay.last).tolist()


@pytest.mark.parametrize("step", [-1, 57, 1.5])
def test_a_step_that_the_trace_lacks_is_refused(step):
    with pytest.raises(InputError, match="from 0 to 56"):
        example().at(step)


def test_the_sentences_of_a_failed_search():
    said = sentences(example())
    assert said[0].startswith("Closed the start: opened 52 cells; the exit is refused (conflict with LEAD1: 3.1 nmi")
    assert said[35].startswith("Closed cell 1,2 from the start (+63.3 s): opened 1 cell and rewired 2 cells")
    assert said[-1].endswith("nothing is left open, so the search fails.")


def test_the_sentences_of_a_search_that_succeeds():
    said = sentences(example(search="edge"))
    assert said[-2].endswith("edges; reached the exit.")
    assert said[-1].endswith("so this is the route (3 waypoints, +74.9 s).")


def test_running_out_of_effort_is_never_called_a_failure():
    replay = example(search="edge", max_nodes=200)
    assert sentences(replay)[-1].endswith("so a route may still exist.")
    assert narration.result(replay) == "out of effort"
    assert replay.at(replay.last).expanded_so_far == replay.last


def test_a_weighted_search_that_gives_up_does_not_call_its_route_the_best():
    replay = example("delta-rush", search="edge", separation_weight=0.8, max_nodes=2000)
    *_, gave_up, end = sentences(replay)
    assert gave_up.endswith("so a better route may still exist.")
    assert "only the best route so far" in end
    assert replay.born.max() < replay.expansions == replay.last - 1


def test_a_clear_route_is_walked_along_and_nothing_is_counted():
    replay = replay_of(builders.scenario(builders.flight("BENT", (-50, 0), (0, 11), (50, 0))), "BENT")
    end = replay.at(replay.last)
    assert not replay.is_searched
    assert (replay.last, end.expanded_so_far, end.generated_so_far, len(end.open)) == (2, 0, 0, 0)
    assert sentences(replay)[1] == "At waypoint 1 of the route that it has: that is clear, and it needs no search."


def test_with_no_turn_allowed_it_says_that_no_search_was_run():
    replay = replay_of(builders.scenario(builders.east(), builders.west()), "WEST", layers=("speed",))
    assert sentences(replay)[0].startswith("No search was run: EAST in the way")


def test_a_clear_route_stays_when_a_weighted_search_finds_none():
    bent = builders.scenario(builders.flight("BENT", (-50, 0), (0, 11), (50, 0), heading_deg=270), max_turn_deg=5)
    replay = replay_of(bent, "BENT", separation_weight=0.5, refine=True)
    assert "fails" not in sentences(replay)[-1]
    assert builders.places_of(replay.result()) == builders.places_of(replay.trace.route[1:-1])


def test_delay_counts_from_the_filed_arrival():
    scenario = builders.scenario(builders.east(), builders.flight("BENT", (50, 0), (0, 20), (-50, 0), start_s=60))
    replay = Replay(sspp.trace(scenario, "BENT", sspp.Settings(rejoin=False), at_s=100))
    assert replay.node(0).delay_s < -30  # direct would be early
    assert replay.at(replay.last).node.delay_s == pytest.approx(0, abs=1e-6)
