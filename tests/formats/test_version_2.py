import json
import random

import pytest
from msgspec.structs import replace

from sspp import Aircraft, Rules, load, save
from sspp.formats import to_json
from sspp.geometry.projection import course, from_xy
from sspp.geometry.trajectory import amend
from sspp.model import LevelPoint, RoutePoint, Trajectory, Wind
from tests.formats.support import SAMPLES, sample

BOTH = pytest.mark.parametrize("extension", [".toml", ".json"])


def test_a_version_2_file_keeps_its_meaning():
    scenario = load(SAMPLES / "version2.toml")
    assert (scenario.flights, scenario.recorded_at_s, scenario.rules.vertical_ft) == ("flown", 1710496800, 2000)
    assert scenario.wind == (Wind(270, 60, 300), Wind(280, 95, 390))
    timing = [(zone.from_s, zone.until_s, zone.track_deg, zone.speed_kt) for zone in scenario.zones]
    assert timing == [(0, 300, 0, 0), (120, 720, 70, 60)]
    filed, flown = scenario.aircraft
    assert filed.airspeed_kt == 450
    assert [(p.t, p.x, p.speed_kt) for p in flown.recorded.route] == [(60, 0, 480), (360, 40, 400), (900, 100, 400)]
    assert flown.recorded.level_at(260) == 360


def first_changed(scenario, **fields):
    return replace(scenario, aircraft=(replace(scenario.aircraft[0], **fields),))


def zone_changed(scenario, **fields):
    return replace(scenario, no_fly=(replace(scenario.zones[0], **fields),))


@BOTH
@pytest.mark.parametrize(
    "change",
    [
        lambda old: replace(old, wind=(Wind(270, 80),)),
        lambda old: replace(old, rules=Rules(vertical_ft=500)),
        lambda old: replace(old, flights="predicted"),
        lambda old: first_changed(old, mach=None, airspeed_kt=440),
        lambda old: zone_changed(old, from_s=-60),
        lambda old: zone_changed(old, from_s=-60, until_s=0),
        lambda old: zone_changed(old, speed_kt=20),
        lambda old: replace(old, sector=replace(old.sector, no_fly=(replace(old.zones[0], until_s=60),))),
    ],
)
def test_each_new_thing_alone_makes_it_version_2(change, extension, tmp_path):
    scenario = change(load(SAMPLES / "version1.toml"))
    save(scenario, path := tmp_path / f"saved{extension}")
    assert load(path) == scenario
    assert json.loads(to_json(scenario))["version"] == 2


def test_a_scenario_that_needs_nothing_new_has_only_the_keys_of_version_1():
    def keys(value):
        members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        return {key for member in members for key in keys(member)} | set(value if isinstance(value, dict) else ())

    written = json.loads(to_json(load(SAMPLES / "version1.toml")))
    assert written["version"] == 1
    assert keys(written) <= keys(json.loads(sample("version1.json"))) | {"x", "y"}


def recorded_flight(number, centre, rng):
    route = tuple(from_xy(centre, x, rng.uniform(-30, 30)) for x in range(-60, 61, 24))
    timed, t = [], number * 70.0
    for here, after in zip(route, (*route[1:], route[-1]), strict=True):
        timed.append(RoutePoint(t, here.x, here.y, speed_kt := rng.uniform(400, 500), here.lat, here.lon))
        t += course(here, after)[1] / speed_kt * 3600
    levels = tuple(LevelPoint(point.t, rng.uniform(300, 400)) for point in timed[::2])
    return Aircraft(f"R{number}", route, levels[0].level, 450, timed[0].t, recorded=Trajectory(tuple(timed), levels))


@BOTH
def test_recorded_flights_and_their_detours_reopen_equal(extension, tmp_path):
    scenario, rng = load("delta"), random.Random(1)
    flights = tuple(recorded_flight(number, scenario.sector.centre, rng) for number in range(30))
    scenario = replace(scenario, aircraft=flights, flights="flown", recorded_at_s=1.7e9, wind=(Wind(250, 70),))
    via = [from_xy(scenario.sector.centre, -20, 40)]
    scenario = scenario.with_clearances(
        {"R0": amend(scenario.air, flights[0], 50, via=via, rejoin=flights[0].route[3])}
    )
    save(scenario, path := tmp_path / f"day{extension}")
    assert load(path) == scenario


@BOTH
@pytest.mark.parametrize("name", ["release_plan.toml", "release_plan.json"])
def test_a_plan_saved_by_release_1_opens_whole_and_is_saved_as_it_was(name, extension, tmp_path):
    scenario = load(SAMPLES / name)
    assert [one.callsign for one in scenario.aircraft if one.cleared] == ["CLEARED"]
    save(scenario, path := tmp_path / f"again{extension}")
    assert path.read_text(encoding="utf-8") == sample(f"release_plan{extension}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("track_deg = 70\n", "", "no-fly zone Storm: a zone with a speed_kt needs a track_deg"),
        ("speed_kt = 60\nb", "b", "no-fly zone Storm: a zone with a track_deg needs a speed_kt"),
        ("until_s = 720", "until_s = 100", "no-fly zone Storm: until_s 100 is not after from_s 120"),
        ("airspeed_kt = 450", "airspeed_kt = 450\nmach = 0.8", "aircraft AIR1: give either"),
        ("airspeed_kt = 450", "airspeed_kt = 55", "wind of 60 kt at FL300 is as strong as its airspeed of 55 kt"),
        ("from_deg = 280", "from = 280", "wind 2: unknown key 'from'"),
        ("level = 390, ", "", "each of several winds needs a level"),
        ("[40, 50], [100, 50]", "[100, 50]", "times_s has 3 numbers, and the route has 2 points"),
        ("[60, 360, 900]", "[60, 960, 900]", "recorded: the times of leg 2 do not match"),
        ("900]", "900]\nspeeds_kt = [300, 400, 400]", "recorded: the times of leg 1 do not match"),
        ('"flown"', '"flow"', "flights must be"),
        ('name = "Square"', "from_s = 1", "unknown key 'from_s'"),
    ],
)
def test_a_fault_in_a_new_key_is_named(old, new, message, refusal):
    assert message in refusal(sample("version2.toml").replace(old, new))


def test_a_count_may_have_a_point_and_a_choice_any_letter_case(opened):
    text = sample("version2.toml").replace('"flown"', '"Flown"').replace("[rules]", "[rules]\nmax_waypoints = 3.0")
    assert (opened(text).flights, opened(text).rules.max_waypoints) == ("flown", 3)
