"""Running to a breakpoint stops where looking at every step would."""

import pytest

from sspp import InputError
from sspp.debugging.breakpoints import OnCell, OnDelay, OnDepth, OnRefusal, OnRewire, run
from sspp.planning.reasons import culprit_of
from sspp.space.reasons import IN_ZONE
from tests.debugging.cases import example, verdicts


def meets(replay, step, condition):
    moment = replay.at(step)
    match condition:
        case OnDepth(depth):
            return moment.node.depth >= depth
        case OnDelay(delay_s):
            return moment.node.delay_s >= delay_s
        case OnRewire():
            return len(moment.rewired) > 0
        case OnCell(x, y, only_closed):
            nodes = [moment.node.number] + ([] if only_closed else [*moment.reached, *moment.rewired])
            return replay.probe.grid.cell_at(x, y) in replay.point[nodes]
    legs = [leg for leg in verdicts(replay, step) if leg["reason"] != IN_ZONE] if step < replay.last else []
    return any(culprit_of(replay.probe.scenario, leg["reason"], leg["culprit"]) == condition.name for leg in legs)


def a_rewired_cell(replay, only_closed):
    node = next(node for node in map(replay.node, replay.rewires) if node.closed <= replay.last)
    return OnCell(node.x + 1, node.y - 1, only_closed)


CONDITIONS = {
    "depth": lambda _: [OnDepth(3)],
    "delay": lambda _: [OnDelay(20)],
    "rewire": lambda _: [OnRewire()],
    "cell": lambda replay: [a_rewired_cell(replay, False)],
    "closed cell": lambda replay: [a_rewired_cell(replay, True)],
    "aircraft": lambda _: [OnRefusal("SAS557")],
    "zone": lambda _: [OnRefusal("WEATHER")],
    "several": lambda _: [OnDepth(3), OnRefusal("SAS557"), OnRefusal("ICE552")],
}


@pytest.mark.parametrize("name", CONDITIONS)
def test_it_stops_at_the_nearest_step_that_meets_one_in_either_direction(name):
    replay = example("delta-rush")
    conditions, steps = CONDITIONS[name](replay), range(replay.last + 1)
    hits = [step for step in steps if any(meets(replay, step, one) for one in conditions)]
    assert 0 < len(hits) < len(steps)
    for step in steps:
        for direction, end in ((1, replay.last), (-1, 0)):
            ahead = [hit for hit in hits[::direction] if (hit - step) * direction > 0]
            stop = run(replay, step, conditions, direction)
            assert stop.step == (ahead[0] if ahead else end)
            assert meets(replay, stop.step, stop.hit) if ahead else stop.hit is None


def test_with_none_or_one_outside_the_sector_it_runs_to_the_end():
    assert run(example(), 3, []) == run(example(), 3, [OnCell(-40, -40)]) == (56, None)


def test_a_refusal_is_named_in_any_case_and_a_misspelt_name_gets_a_hint():
    scenario = example("delta-rush").probe.scenario
    assert OnRefusal.by(scenario, "weather") == OnRefusal("WEATHER")
    with pytest.raises(InputError, match="did you mean SAS557"):
        OnRefusal.by(scenario, "SAS575")
