"""Detours rejoin the filed route, level changes come back, and both can be taken back."""

import pytest
from msgspec.structs import replace

import sspp
from sspp import LevelPoint
from tests.builders import box, east, flight, places_of, scenario, sector, west, zone
from tests.planning.judged import planned

WIDE = sector(box(-100, -50, 100, 50))
DOGLEG = (-100, 0), (-40, 5), (0, 0), (40, 5), (100, 0)


def dogleg(*zones):
    return scenario(flight("DOG", *DOGLEG), within=WIDE, zones=zones)


def filed_points_of(plan):
    return [place for place in places_of(plan.find("DOG").route) if place in DOGLEG]


def without(scene, callsign):
    return replace(scene, aircraft=[one for one in scene.aircraft if one.callsign != callsign])


@pytest.mark.parametrize("search", ["vertex", "edge", "exact"])
def test_each_trouble_has_a_detour_of_its_own(search):
    plan = planned(dogleg(zone(box(-74, -3, -68, 7), "A"), zone(box(68, -3, 74, 7), "B")), search=search)
    assert filed_points_of(plan) == list(DOGLEG)
    assert len(plan.find("DOG").route) == len(DOGLEG) + 2
    assert plan.find("DOG").delay_s > 0


def test_only_a_waypoint_in_the_trouble_is_dropped():
    assert filed_points_of(planned(dogleg(zone(box(-3, -3, 3, 8))))) == [*DOGLEG[:2], *DOGLEG[3:]]


def test_the_papers_way_drops_them_all():
    assert filed_points_of(planned(dogleg(zone(box(-74, -3, -68, 7))), rejoin=False)) == [DOGLEG[0], DOGLEG[-1]]


def test_a_level_change_comes_back():
    plan = planned(scenario(east(), west()), layers="level")
    levels = [knot.level for knot in plan.find("WEST").levels]
    assert (plan.is_clear, levels[0], levels[-1], set(levels)) == (True, 350, 350, {340, 350})


def test_a_filed_climb_is_resumed():
    climber = flight("CLIMB", (-100, 0), (100, 0), level=330, to_level=390, rate_fpm=1000)
    plan = planned(scenario(flight("MET", (-70, 0), (-100, 0), locked=True), climber, within=WIDE), layers="level")
    assert (plan.is_clear, plan.find("CLIMB").changes, plan.find("CLIMB").levels[-1].level) == (True, ("level",), 390)


@pytest.mark.parametrize(
    ("levels", "vertical_ft", "is_clear"),
    [
        ((400, 410), 1000, True),
        ((410, 420), 1000, False),
        ((430, 440), 1000, False),
        ((430, 450), 1000, True),
        ((350, 360), 2000, False),
        ((350, 355), 500, True),
    ],
)
def test_the_vertical_minimum_doubles_above_fl410(levels, vertical_ft, is_clear):
    scene = scenario(east(level=levels[0]), west(level=levels[1]), vertical_ft=vertical_ft)
    assert sspp.check(scene).is_clear == is_clear
    assert (planned(scene).find("WEST").status == "kept") == is_clear


def test_no_even_level_is_offered_above_fl410():
    ways = sspp.options(scenario(east(level=450), west(level=450)), "WEST")
    assert {way.words for way in ways if way.kind == "descend"} == {"descend to FL430"}


@pytest.mark.parametrize("layers", ["heading", "level"])
@pytest.mark.parametrize("at_s", [0, 100])
def test_a_change_is_taken_back_only_when_its_cause_is_gone(layers, at_s):
    solved = planned(scenario(east(), west()), layers=layers).apply()
    assert sspp.resumable(solved) == {}
    alone = without(solved, "EAST")
    back = alone.with_clearances(sspp.resumable(alone, at_s=at_s))
    before, after = (sspp.check(scene).find("WEST") for scene in (alone, back))
    if layers == "heading":
        assert 0 <= after.delay_s < before.delay_s
    else:
        assert after.levels[-1].level == 350
        assert after.levels[-1].t < before.levels[-1].t
    assert sspp.resumable(back, at_s=at_s) == {}


def test_what_a_file_commands_later_is_no_detour():
    scene = scenario(east())
    own = sspp.check(scene).find("EAST").trajectory
    climbs = replace(own, levels=(LevelPoint(0, 350), LevelPoint(200, 350), LevelPoint(320, 370)))
    assert sspp.resumable(scene.with_clearances({"EAST": climbs})) == {}
    detoured = sspp.plan(replace(scene.with_clearances({"EAST": climbs}), no_fly=[zone(box(-5, -5, 5, 5))])).apply()
    assert sspp.resumable(replace(detoured, no_fly=())) == {"EAST": climbs}
