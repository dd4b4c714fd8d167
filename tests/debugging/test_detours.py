"""Traces of detours that rejoin, in wind and round zones that move."""

import pytest
from msgspec.structs import replace

import sspp
from sspp import Settings
from sspp.debugging import best_route, diagnose, flown_through, judge_route, legs_at, narration, next_detour
from sspp.geometry import filed
from sspp.model import Wind
from tests import builders
from tests.debugging.cases import airway, replay_of


def sentence(replay, step):
    return narration.sentence(replay, replay.at(step), legs_at(replay, step))


@pytest.mark.parametrize("wind", [(), (Wind(from_deg=0, speed_kt=30),)], ids=["calm", "wind"])
@pytest.mark.parametrize("search", ["vertex", "edge", "exact"])
def test_a_detour_runs_between_two_filed_points_and_is_the_planned_one(search, wind):
    scenario = replace(airway(30), wind=wind)
    replay = replay_of(scenario, "OWN", search=search)
    planned = sspp.reroute(scenario, "OWN", Settings(search=search)).find("OWN")
    assert narration.remarks(replay) == ["This detour leaves the route at BOB and rejoins it at CAL."]
    assert "CAL is refused (conflict with AT30" in sentence(replay, 0)
    assert not any("exit" in sentence(replay, step) for step in (0, int(replay.goal_steps[-1]), replay.last))
    assert replay.node(0).delay_s == pytest.approx(0, abs=1e-6)
    assert replay.node(replay.goal).delay_s == pytest.approx(planned.delay_s)
    assert narration.result(replay).startswith(narration.counted(len(planned.route) - 5, "waypoint"))
    assert [p.t for p in flown_through(replay.probe, replay.result()).route] == pytest.approx(
        [p.t for p in planned.route]
    )
    assert judge_route(replay, replay.result()).kind == "found"
    assert next_detour(replay) is None


def test_the_next_detour_is_the_one_that_planning_makes():
    first = replay_of(airway(-30, 90), "OWN")
    assert narration.remarks(first)[-1] == "A later one follows."
    second = replay_of(next_detour(first).scenario, "OWN")
    assert narration.remarks(second) == ["This detour leaves the route at CAL and ends at the exit."]
    assert builders.places_of(second.trace.route) == builders.places_of(first.trace.route)
    assert "detour that leaves the route at ABE and rejoins it at BOB" in best_route(first).words


def test_a_failure_is_shown_by_the_widest_detour_that_was_tried():
    wall = builders.zone(builders.box(85, -30, 95, 30), "WALL")
    replay = replay_of(airway(-30, zones=[wall]), "OWN")
    assert replay.probe.span == (0, 4)
    assert sentence(replay, replay.last).endswith("so the search fails.")
    diagnosis = diagnose(replay)
    assert "behind WALL" in dict(diagnosis.exit_refusals)
    assert diagnosis.openings[0].change == "WALL lifted"


def test_a_clear_route_is_walked_to_its_exit():
    replay = replay_of(airway(), "OWN")
    assert [replay.node(number).delay_s for number in range(5)] == pytest.approx([0] * 5, abs=1e-6)
    assert narration.place(replay, replay.at(replay.last).node.point) == "the exit"


def test_a_moving_zone_refuses_a_leg_and_closes_no_cell():
    storm = builders.zone(builders.box(-5, -25, 5, -15), "STORM", track_deg=0, speed_kt=180)
    replay = replay_of(builders.scenario(builders.east(), zones=[storm]), "EAST")
    assert "STORM" in sentence(replay, 0)
    assert replay.probe.grid.cell_at(2.5, -17.5) in replay.point


def test_the_command_names_the_rejoin_point(cli, tmp_path):
    sspp.save(airway(30), path := tmp_path / "airway.toml")
    out = cli("trace", path, "OWN").out
    assert "rejoins it at CAL" in out
    assert "> rejoin\n" in out
    assert "exit" not in out


def test_among_recorded_flights_it_is_the_search_that_gave_the_route():
    """The one way past WEST leaves 5.2 nmi: enough for the rules, but not for the margin."""
    lane = builders.sector(builders.box(-50, -2.5, 50, 7.5))
    west = builders.west(y=-0.2)
    scenario = builders.scenario(builders.east(), west, within=lane)
    recorded = replace(west, recorded=filed(scenario.air, west))
    replay = replay_of(replace(scenario, aircraft=(builders.east(), recorded), flights="flown"), "EAST")
    assert "keeps none" in narration.remarks(replay)[0]
    assert builders.places_of(replay.waypoints(replay.goal)) == builders.places_of(replay.trace.route[1:-1])
    assert not replay.probe.judge(replay.result())["reason"].any()
