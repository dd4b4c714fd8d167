"""Each way out changes one aircraft, keeps every rule and is clear of all the others."""

import os

import pytest
from msgspec.structs import replace

import sspp
from tests.builders import box, east, flight, scenario, west, zone
from tests.random_scenarios import random_case
from tests.reference.judge import faults

CASES = int(os.environ.get("SSPP_RANDOM_CASES", 250)) // 2
KINDS = {"left", "right", "climb", "descend", "faster", "slower"}


def faults_of(ways, way, settings):
    """As the reference sees it, in a plan that changes that aircraft alone."""
    name, settings = way.aircraft.callsign, replace(settings, layers="heading,level,speed")
    after = sspp.check(ways.apply(way), settings, at_s=ways.at_s)
    aircraft = (*(one for one in after.aircraft if one.callsign != name), way.aircraft)
    found = faults(replace(after, scenario=ways.scenario, aircraft=aircraft), [name])
    return found + [f"{name} still has {pair}" for pair in after.conflicts if name in pair.callsigns]


def test_the_reference_finds_no_fault_in_any():
    kinds = set()
    for seed in range(CASES):
        scene, settings, at_s = random_case(seed)
        before = sspp.check(scene, at_s=at_s)
        troubled = [pair.callsigns[0] for pair in before.conflicts] + [one.callsign for one in before.no_fly_entries]
        ways = sspp.options(scene, troubled[0], settings, at_s=at_s) if troubled else ()
        assert [(seed, way.words, fault) for way in ways for fault in faults_of(ways, way, settings)] == []
        kinds |= {way.kind for way in ways}
    assert kinds == KINDS


def test_every_kind_is_offered_or_explained_for_both_aircraft():
    ways = sspp.options(scenario(east(), west()), "EAST")
    answers = [(way.aircraft.callsign, way.kind) for way in ways] + [(end.callsign, end.kind) for end in ways.dead_ends]
    assert sorted(answers) == sorted((name, kind) for name in ("EAST", "WEST") for kind in KINDS)
    assert {end.kind for end in ways.dead_ends} == {"faster", "slower"}
    assert all("in the way" in end.reason for end in ways.dead_ends)


def test_left_is_left_and_the_shorter_way_comes_first():
    ways = sspp.options(scenario(east(), west(y=3, locked=True)), "EAST")
    turns = [way for way in ways if way.kind in ("left", "right")]
    assert [(way.kind, way.aircraft.route[1].y > 0) for way in turns] == [("right", False), ("left", True)]
    assert {end.reason for end in ways.dead_ends if end.callsign == "WEST"} == {"it is locked"}


def test_a_speed_solves_a_near_miss():
    ways = sspp.options(scenario(east(), flight("NORTH", (0, -25), (0, 25), start_s=250, locked=True)), "EAST")
    (way,) = (way for way in ways if way.kind == "faster")
    assert (way.aircraft.changes, way.aircraft.delay_s < 0) == (("speed",), True)


@pytest.mark.parametrize(
    ("limits", "kinds"), [({}, {"left", "right"}), ({"max_level": 355}, {"left", "right", "climb"})]
)
def test_a_no_fly_entry_has_ways_out_too(limits, kinds):
    ways = sspp.options(scenario(east(), zones=[zone(box(-5, -5, 5, 5), **limits)]), "EAST")
    assert {way.kind for way in ways} == kinds
    assert {way.aircraft.avoids for way in ways} == {("ZONE",)}
