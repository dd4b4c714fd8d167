"""Heading first, then flight level, then speed."""

import numpy as np
import pytest

import sspp
from sspp import Settings
from sspp.planning.alone import attempts, layered_space
from sspp.planning.probe import Probe
from tests.builders import box, east, flight, scenario, sector, west, zone
from tests.planning.judged import planned
from tests.reference import flights
from tests.reference.planner import Problem

ALL = "heading,level,speed"


def corridor(*aircraft, zones=(), max_delay_s=300, **levels):
    """Too narrow to pass in."""
    return scenario(*aircraft, within=sector(box(-50, -2.5, 50, 2.5), **levels), zones=zones, max_delay_s=max_delay_s)


def crossing(own_kt=450, **more):
    """At its filed speed, OWN is at the crossing just after NORTH."""
    north = flight("NORTH", (40, -86), (40, 30), speed_kt=own_kt, locked=True)
    return corridor(north, east("OWN", speed_kt=own_kt), **{"min_level": 350, "max_level": 350} | more)


def test_a_layer_is_tried_only_if_those_before_it_fail():
    scenes = scenario(west(locked=True), east("OWN")), crossing(min_level=300), crossing()
    assert [planned(scene, layers=ALL).find("OWN").changes for scene in scenes] == [
        ("heading",),
        ("level",),
        ("speed",),
    ]
    assert planned(crossing(), layers="heading,level").find("OWN").status == "failed"


@pytest.mark.parametrize(
    ("own", "level", "limits", "new_level"),
    [
        (east, 350, {}, 330),  # odd levels are for flying east
        (west, 350, {}, 340),
        (east, 360, {}, 350),
        (west, 350, {"min_level": 350}, 360),
        (east, 350, {"min_level": 340, "max_level": 360}, 340),
        (east, 350, {"zones": [zone(box(-5, -9, 30, 9), max_level=340)]}, 370),
    ],
)
def test_the_new_level_is_the_nearest_that_suits(own, level, limits, new_level):
    other = (west if own is east else east)(level=level, locked=True)
    changed = planned(corridor(other, own("OWN", level=level), **limits), layers=ALL).find("OWN")
    assert (changed.levels[1].level, changed.avoids, changed.delay_s) == (new_level, (other.callsign,), 0)


def test_a_level_change_is_checked_against_every_level_that_it_passes():
    below = east("BELOW", level=340, locked=True)
    assert planned(corridor(west(locked=True), below, east("OWN")), layers=ALL).find("OWN").levels[1].level == 370


def test_a_level_change_starts_now_and_must_be_done_in_time():
    scene = corridor(west(locked=True), east("OWN"))
    levels = planned(scene, at_s=300, layers=ALL).find("OWN").levels
    assert [(knot.t, knot.level) for knot in levels[1:3]] == [(300, 350), (420, 330)]
    assert planned(scene, at_s=330, layers=ALL).find("OWN").status == "failed"
    assert planned(scene, at_s=330, layers=ALL, level_rate_fpm=2000).is_clear


def test_a_new_level_comes_with_turns_if_it_still_needs_them():
    zones = [zone(box(-10, -30, -5, 30), "WALL", min_level=350), zone(box(15, -5, 25, 5), "STORM")]
    assert planned(scenario(east(), zones=zones), layers=ALL).find("EAST").changes == ("heading", "level")


def test_those_who_come_later_avoid_the_new_level():
    scene = corridor(west(locked=True), east("OWN"), west("LATER", level=330, start_s=0.5))
    plan = planned(scene, layers=ALL, order="arrival")
    assert (plan.is_clear, plan.find("LATER").avoids) == (True, ("OWN",))


def test_a_new_speed_keeps_within_its_range_and_the_delay_limit():
    slowed = planned(crossing(), layers=ALL).find("OWN")
    assert 0.94 * 450 <= slowed.route[0].speed_kt < 450
    assert not planned(crossing(max_delay_s=slowed.delay_s - 1), layers=ALL).is_clear
    assert not planned(crossing(), layers=ALL, speed_range_pct=2).is_clear


@pytest.mark.parametrize(("scene", "layer"), [(crossing(min_level=300), "level"), (crossing(), "speed")])
def test_a_reroute_its_attempts_and_its_trace_name_the_same_layer(scene, layer):
    settings = Settings(layers=ALL)
    tried, own = attempts(scene, "OWN", settings), sspp.reroute(scene, "OWN", settings).find("OWN")
    assert [probe.solve().status for probe in tried] == ["failed"] * (len(tried) - 1) + ["rerouted"]
    assert (tried[0].layer, tried[-1].layer, own.changes, own.avoids) == ("heading", layer, (layer,), ("NORTH",))
    trace = sspp.trace(scene, "OWN", settings)
    assert (trace.probe.layer, trace.outcome.trajectory) == (layer, own.trajectory)


def test_each_cell_of_the_layered_space_is_safe_in_its_layer_and_not_by_heading_alone():
    north = flight("NORTH", (40, -86), (40, 30))
    stack = [flight(f"L{level}", (40, -86), (40, 30), level=level) for level in (340, 360)]
    scene = scenario(
        north, *stack, flight("NEAR", (10, 10), (-50, 10)), east("OWN"), within=sector(min_level=340, max_level=360)
    )
    probe = Probe(scene, "OWN", Settings(layers=ALL))
    layers = layered_space(probe)
    assert set(layers.layer) == {-1, 0, 1, 2}
    for x, y, layer, level, speed_kt in zip(probe.grid.x, probe.grid.y, *layers, strict=True):
        problem = Problem(scene, scene.find("OWN"), Settings(cell_nmi=50))
        assert (problem.judge(problem.start, (x, y)).reason is None) == (layer == 0)
        if layer > 0:
            problem.speed_kt = 450 if np.isnan(speed_kt) else speed_kt
            problem.given = flights.as_filed(east("OWN", to_level=None if np.isnan(level) else level))
            assert problem.judge(problem.start, (x, y)).reason is None
    named = [cell.layer for cell in sspp.solution_space(scene, "OWN", probe.settings).cells]
    assert named == [["heading", "level", "speed", None][layer] for layer in layers.layer]


def test_one_that_no_remedy_helps_goes_first_so_that_they_help_the_others():
    crowd = flight("C", (-12, 6), (-1, -12)), flight("B", (-8, -5), (-20, 4)), flight("A", (-35, -9), (-20, 4))
    assert not planned(scenario(*crowd), layers=ALL, order="arrival").is_clear
    plan = planned(scenario(*crowd), layers=ALL)
    assert plan.is_clear
    assert plan.aircraft[0].callsign == "B"
    assert plan.find("C").remedies == ("searched on a 2.5 nmi grid",)
