"""Wind, and zones that begin, end and move."""

import math

import pytest
from msgspec.structs import replace

import sspp
from sspp import InputError, Settings, Wind
from tests.builders import box, east, flight, scenario, west, zone
from tests.planning.judged import planned

every_detector = pytest.mark.parametrize("detector", ["distance", "interval", "zone"])
WALL = box(-2, -30, 2, 30)
"""Across the whole sector. EAST is in it from 384 to 416 s."""


def in_wind(scene, *wind):
    return replace(scene, aircraft=[replace(one, airspeed_kt=450) for one in scene.aircraft], wind=wind)


def test_each_leg_has_its_own_ground_speed():
    scene = in_wind(scenario(flight("BOX", (-20, -20), (20, -20), (20, 20), (-20, 20))), Wind(270, 80))
    speeds_kt = [point.speed_kt for point in sspp.check(scene).find("BOX").route[:3]]
    assert speeds_kt == pytest.approx([530, math.sqrt(450**2 - 80**2), 370])


def test_the_wind_is_linear_between_levels_and_constant_outside_them():
    fleet = scenario(*(east(f"FL{level}", level=level) for level in (250, 330, 410)))
    plan = sspp.check(in_wind(fleet, Wind(270, 40, 300), Wind(270, 100, 390)))
    assert [one.route[0].speed_kt for one in plan.aircraft] == pytest.approx([490, 510, 550])


@every_detector
@pytest.mark.parametrize(
    "more", [{}, {"search": "edge"}, {"search": "exact"}, {"flyable": True, "refine": True}], ids=str
)
def test_a_conflict_that_only_the_wind_makes_is_solved(detector, more):
    calm = scenario(east(), flight("NORTH", (0, -25), (0, 25), start_s=120))
    windy = in_wind(calm, Wind(270, 110))
    assert (sspp.check(calm).is_clear, sspp.check(windy).is_clear) == (True, False)
    assert planned(windy, detector=detector, **more).is_clear


def test_no_wind_is_still_air():
    calm = scenario(east(), west())
    assert sspp.plan(in_wind(calm, Wind(270, 0))).aircraft == sspp.plan(calm).aircraft


def test_a_wind_as_strong_as_an_aircraft_is_refused():
    with pytest.raises(InputError, match=r"(?=.*SLOW)(?=.*120)(?=.*130)"):
        replace(scenario(east("SLOW", airspeed_kt=120)), wind=[Wind(0, 130)])


@every_detector
@pytest.mark.parametrize(
    ("times", "status"),
    [({"until_s": 380}, "kept"), ({"from_s": 420}, "kept"), ({"until_s": 400}, "rerouted"), ({}, "failed")],
    ids=str,
)
def test_a_zone_counts_only_while_it_is_active(detector, times, status):
    assert planned(scenario(east(), zones=[zone(WALL, **times)]), detector=detector).find("EAST").status == status


def test_a_zone_that_begins_around_an_aircraft_is_entered_then():
    (entry,) = sspp.check(scenario(east(), zones=[zone(WALL, from_s=400)])).no_fly_entries
    assert entry.t == pytest.approx(400)


@every_detector
def test_a_storm_is_avoided_where_it_will_be(detector):
    north = {"track_deg": 0, "speed_kt": 180}
    leaving, coming = (scenario(east(), zones=[zone(box(-5, y - 5, 5, y + 5), **north)]) for y in (0, -20))
    assert planned(leaving, detector=detector).find("EAST").status == "kept"
    assert planned(coming, detector=detector).find("EAST").avoids == ("ZONE",)


def test_a_zone_that_has_ended_costs_nothing():
    scene = scenario(east(), west())
    ended = replace(scene, no_fly=[zone(box(-40, -20, 40, 20), until_s=20)])
    for settings in (Settings(), Settings(detector="zone"), Settings(search="exact")):
        assert sspp.plan(ended, settings).aircraft == sspp.plan(scene, settings).aircraft
