"""Clearances: what is said, and that it holds when flown by a pilot who has only the words."""

import math
import re

import numpy as np
import pytest
from msgspec.structs import replace
from pyproj import Geod

import sspp
from sspp import InputError, LevelPoint, Point, Settings, Trajectory, Wind
from sspp.formats import clearance, clearances, headline
from sspp.geometry import amend, current
from tests import builders as build

LEG = re.compile(r"(?:heading|track) (\d{3}) .*?([\d.]+) nmi")
HOLLAND = (52.0, 5.0)


def changed(scenario, callsign, trajectory, at_s=0.0, changes=()):
    """A plan in which one aircraft flies this."""
    checked = sspp.check(scenario, at_s=at_s)
    one = checked.find(callsign)
    one = replace(one, status="rerouted", route=trajectory.route, levels=trajectory.levels, changes=changes)
    return replace(checked, aircraft=(one,))


def words_for(scenario, at_s=0.0, magnetic=False, **change):
    first = scenario.aircraft[0]
    plan = changed(scenario, first.callsign, amend(scenario.air, first, at_s, **change), at_s)
    return clearances(plan, magnetic=magnetic)[first.callsign]


def as_worded(scenario, said):
    """Each heading is held, in steps of a tenth of a mile, and then the aircraft goes direct."""
    cleared = {}
    for callsign, words in said.items():
        aircraft = scenario.find(callsign)
        via = [aircraft.route[0]]
        for heading, length_nmi in LEG.findall(words):
            if scenario.sector.is_geographic:
                lat, lon = via[-1].lat, via[-1].lon
                for step in range(steps := round(float(length_nmi) * 10)):
                    lon, lat, _ = Geod(ellps="WGS84").fwd(lon, lat, int(heading), 185.2)
                    via += [sspp.locate(scenario.sector, lat, lon)] * ((steps - step) % 50 == 1)
            else:
                via.append(Point(*build.polar(int(heading), float(length_nmi), (via[-1].x, via[-1].y))))
        cleared[callsign] = amend(scenario.air, aircraft, 0, via=via[1:])
    return scenario.with_clearances(cleared)


def converging(seed, centre=None, wind=()):
    """Eight aircraft that all cross near the middle."""
    rng, aircraft = np.random.default_rng(seed), []
    for k in range(8):
        bearing = 45 * k + rng.uniform(-10, 10)
        ends = build.polar(bearing, 60), build.polar(bearing + 180 + rng.uniform(-15, 15), 60)
        aircraft.append(build.flight(f"AC{k}", *ends, start_s=rng.uniform(0, 60), centre=centre))
    return replace(build.scenario(*aircraft, within=build.sector(build.box(-60, -60, 60, 60), centre)), wind=wind)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"via": [Point(-25, 10)]},
            "turn left heading 049 true for 15.2 nmi (2 min 02 s), then direct to the exit, heading 098 true",
        ),
        ({"level": 330, "rate_fpm": 1500}, "descend to FL330 at 1,500 ft/min"),
        ({"level": 360, "speed_kt": 430}, "climb to FL360 at 1,000 ft/min; reduce speed to Mach 0.75"),
    ],
)
def test_a_clearance_starts_from_the_moment_of_planning(change, words):
    assert words_for(build.scenario(build.east()), 108, **change) == words


def test_lower_down_a_speed_is_in_indicated_knots():
    """At FL100, 250 kt calibrated is 288.7 kt true."""
    low = build.scenario(build.east(level=100, speed_kt=270))
    assert words_for(low, speed_kt=288) == "increase speed to 250 kt indicated"


def test_each_detour_leaves_and_rejoins_the_filed_route():
    route = [Point(-50, 0), Point(-20, 0, name="SONSA"), Point(0, 0), Point(10, 0, name="REDFA"), Point(50, 0)]
    scenario = build.scenario(replace(build.east(), route=route))
    assert words_for(scenario, via=[Point(-35, 15), *route[1:4], Point(30, -20)]) == (
        "turn left heading 045 true for 21.2 nmi (2 min 50 s), then direct SONSA, and resume own navigation; "
        "at REDFA turn right heading 135 true for 28.3 nmi (3 min 46 s), then direct to the exit, heading 045 true"
    )
    assert words_for(scenario, via=route[2:4]) == "direct to waypoint 2 (x 0.0, y 0.0), and resume own navigation"


def test_a_later_detour_that_is_taken_back_needs_no_turn():
    aircraft = build.flight("EAST", (-50, 0), (0, 0), (50, 0))
    scenario = build.scenario(aircraft)
    detour = amend(scenario.air, aircraft, 0, via=[Point(0, 0), Point(25, 10)])
    assert words_for(scenario.with_clearances({"EAST": detour}), 60, via=[Point(0, 0)]) == "resume own navigation"


@pytest.mark.parametrize(
    ("filed", "knots", "words"),
    [
        (
            {},
            [(0, 350), (60, 340), (400.3, 340), (460.3, 350)],
            "descend to FL340 at 1,000 ft/min, then at 0:06:40 climb to FL350 at 1,000 ft/min",
        ),
        (
            {"to_level": 390, "rate_fpm": 2000},
            [(0, 350), (300, 350), (420, 390)],
            "maintain FL350, then at 0:05:00 climb to FL390 at 2,000 ft/min",
        ),
        ({"to_level": 390}, [(0, 350)], "maintain FL350"),
    ],
)
def test_a_level_change_returns_or_resumes_the_climb(filed, knots, words):
    scenario = build.scenario(build.east(**filed))
    trajectory = Trajectory(current(scenario.air, scenario.aircraft[0]).route, tuple(LevelPoint(*k) for k in knots))
    assert clearances(changed(scenario, "EAST", trajectory)) == {"EAST": words}


def test_a_return_to_the_level_waits_until_it_is_safe():
    """They are 5 nmi past each other at 420.4 s, so to start back at the nearest second would be too soon."""
    scenario = build.scenario(build.east(), build.west(start_s=0.8))
    levels = tuple(LevelPoint(*knot) for knot in [(0, 350), (60, 340), (420.4, 340), (480.4, 350)])
    plan = changed(scenario, "EAST", Trajectory(current(scenario.air, scenario.aircraft[0]).route, levels))
    assert sspp.check(plan.apply()).is_clear
    assert "at 0:07:01 climb" in clearances(plan)["EAST"]


def test_in_wind_the_track_comes_with_the_heading_that_holds_it():
    scenario = replace(build.scenario(build.east(airspeed_kt=450)), wind=Wind(315, 90))
    crab_deg, ground_kt = math.degrees(math.asin(90 / 450)), math.sqrt(450**2 - 90**2)
    assert (round(45 - crab_deg), round(28.3 / ground_kt * 3600)) == (33, 231)
    words = words_for(scenario, via=[Point(-30, 20)])
    assert words.startswith("turn left track 045 true (heading 033) for 28.3 nmi (3 min 51 s), then")


def test_magnetic_headings_allow_for_the_variation():
    """At Seattle it was 16.4 degrees east early in 2013."""
    seattle = (47.62, -122.35)
    north = build.flight("NORTH", (0, 0), (10, 25), centre=seattle)
    scenario = replace(build.scenario(north, within=build.sector(centre=seattle)), recorded_at_s=1_364_800_000.0)
    via = build.points([(0, 12)], seattle)
    assert words_for(scenario, via=via).startswith("turn left heading 360 true for 12.0 nmi")
    assert words_for(scenario, via=via, magnetic=True).startswith("turn left heading 344 magnetic for 12.0 nmi")


def test_a_plane_has_no_magnetic_north():
    with pytest.raises(InputError, match="planar"):
        clearances(sspp.plan(sspp.load("head-on")), magnetic=True)


@pytest.mark.parametrize(
    ("centre", "wind", "seed"),
    [*((None, (), seed) for seed in range(6)), (HOLLAND, (), 0), (HOLLAND, (), 1), (None, (Wind(270, 80),), 0)],
)
def test_a_plan_holds_as_worded(centre, wind, seed):
    scenario = converging(seed, centre, wind)
    plan = sspp.plan(scenario, Settings(refine=True))  # it leaves no room at all
    said = clearances(plan)
    assert len(said) >= 3
    assert said.warnings == ()
    lost = {one.callsigns for one in sspp.check(as_worded(scenario, said)).conflicts if one.separation_nmi < 4.995}
    assert lost <= {one.callsigns for one in plan.conflicts}


def test_words_keep_out_of_a_zone_that_the_route_touches():
    corner = build.polar(80.4, 50, (-50, 0))
    storm = build.zone([corner, (5, -10), (-5, -10)])
    scenario = build.scenario(build.east(), zones=[storm])
    plan = changed(scenario, "EAST", amend(scenario.air, scenario.aircraft[0], 0, via=[Point(*corner)]))
    nearest = {"EAST": "heading 080 for 45.0 nmi"}
    assert not sspp.check(as_worded(scenario, nearest)).is_clear
    assert sspp.check(as_worded(scenario, clearances(plan))).is_clear


def squeezed():
    """A track of 080.5, with exactly 5 nmi to an escort on either side."""
    escorts = []
    for side in (-90, 90):
        start = build.polar(80.5 + side, 5, (-50, 0))
        escorts.append(build.flight(f"SIDE{side}", start, build.polar(80.5, 30, start), locked=True))
    scenario = build.scenario(build.east(), *escorts)
    return scenario, amend(scenario.air, scenario.aircraft[0], 0, via=[Point(*build.polar(80.5, 40, (-50, 0)))])


def test_where_no_words_hold_there_is_a_warning():
    scenario, trajectory = squeezed()
    plan = changed(scenario, "EAST", trajectory)
    assert sspp.check(plan.apply()).is_clear
    said = clearances(plan)
    found = sspp.check(as_worded(scenario, said)).conflicts
    assert found
    assert {one.callsigns for one in said.warnings} == {one.callsigns for one in found}
    assert min(one.separation_nmi for one in found) > 4.8


def test_one_aircraft_is_given_the_words_that_a_plan_would_give():
    scenario, trajectory = squeezed()
    plan = changed(scenario, "EAST", trajectory)
    said = clearances(plan)
    assert clearance(scenario, plan.aircraft[0]) == (said["EAST"], said.warnings, ())


FILED = (Point(-50, 0), Point(-20, 0, name="SONSA"), Point(10, 0), Point(50, 0))


@pytest.mark.parametrize(
    ("layer", "change", "words"),
    [
        ("heading", {"via": [Point(-35, 15), *FILED[1:3]]}, "left 45°, then SONSA"),
        ("heading", {"via": [FILED[1], Point(0, -20)]}, "at SONSA right 45°, then exit"),
        ("heading", {"via": [FILED[2]]}, "direct waypoint 2"),
        ("level", {"level": 360}, "climb to FL360"),
        ("level", [(0, 350), (60, 340), (400, 340), (460, 350)], "descend to FL340 and back"),
        ("speed", {"speed_kt": 430}, "slow to M0.75"),
    ],
)
def test_a_change_in_a_few_words(layer, change, words):
    scenario = build.scenario(aircraft := replace(build.east(), route=FILED))
    if isinstance(change, dict):
        trajectory = amend(scenario.air, aircraft, 0, **change)
    else:
        trajectory = Trajectory(current(scenario.air, aircraft).route, tuple(LevelPoint(*knot) for knot in change))
    assert headline(scenario, changed(scenario, "EAST", trajectory, changes=(layer,)).aircraft[0]) == words


@pytest.mark.parametrize(
    ("knots", "words"),
    [
        ([(0, 350), (300, 350), (540, 390)], "hold FL350, then FL390"),
        ([(0, 350), (60, 360), (300, 360), (480, 390)], "level off at FL360, then FL390"),
    ],
)
def test_a_climb_that_waits_in_a_few_words(knots, words):
    scenario = build.scenario(aircraft := build.east(to_level=390))
    levels = tuple(LevelPoint(*knot) for knot in knots)
    plan = changed(scenario, "EAST", Trajectory(current(scenario.air, aircraft).route, levels), changes=("level",))
    assert headline(scenario, plan.aircraft[0]) == words


def test_the_planners_own_detour_and_level_change_are_worded_back_to_what_was_filed():
    route = (Point(-50, 0), Point(20, 0, name="SONSA"), Point(50, 10))
    scenario = build.scenario(
        replace(build.east(), route=route), build.flight("NORTH", (-25, -25), (-25, 25), locked=True)
    )
    assert clearances(sspp.plan(scenario))["EAST"].endswith("then direct SONSA, and resume own navigation")
    words = clearances(sspp.plan(scenario, Settings(layers="level")))["EAST"]
    assert re.fullmatch(r"\w+ to FL3[3467]0 at 1,000 ft/min, then at [\d:]+ \w+ to FL350 at 1,000 ft/min", words)
