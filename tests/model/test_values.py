"""The model refuses what cannot be used, and says why."""

import json
import math

import numpy as np
import pytest
from msgspec.structs import replace

import sspp
from sspp import Aircraft, InputError, NoFlyZone, Point, Rules, Scenario, Sector, Settings
from sspp.model import limits
from tests.builders import box, east, flight, points, polar, scenario, sector, west, zone

NUMBERS = {
    Rules: "separation_nmi max_delay_s max_turn_deg min_leg_nmi max_waypoints",
    Settings: "cell_nmi heading_step_deg separation_weight buffer_nmi bank_deg speed_error_pct level_rate_fpm"
    " speed_range_pct seed order_moves max_nodes",
    east: "level speed_kt start_s heading_deg to_level",
}
SQUARE, CENTRE = box(0, 0, 9, 9), (52.0, 4.0)


@pytest.mark.parametrize(("build", "name"), [(build, name) for build in NUMBERS for name in NUMBERS[build].split()])
def test_a_number_must_be_a_number_in_range(build, name):
    for value in (-1, math.nan, math.inf, 1e30, "5", True):
        with pytest.raises(InputError, match=f"{name} must be a (whole )?number from"):
            build(**{name: value})


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Settings(detector="Zones"), "did you mean zone"),
        (lambda: Settings(layers="heading,levle"), "did you mean level"),
        (lambda: Settings(layers=()), "at least one of"),
        (lambda: Settings(layers=None), "layers"),
        (lambda: Settings(flyable="no"), "flyable"),
        (lambda: Settings(cell_nmi=0), "cell_nmi"),
        (lambda: Rules(max_waypoints=2.5), "whole number"),
        (lambda: Point(math.nan, 0), "x must be"),
        (lambda: east(" "), "no callsign"),
        (lambda: east(speed_kt=0), "aircraft EAST: speed_kt"),
        (lambda: east(to_level=370, rate_fpm=0), "needs a rate_fpm"),
        (lambda: flight("A", (0, 0)), "a route needs 2 to 500 points"),
        (lambda: Aircraft("A", ((0, 0), (9, 0)), 350, 450), "Point"),
        (lambda: sector(SQUARE[:2]), "at least 3 corners"),
        (lambda: zone(SQUARE, min_level=360, max_level=350), "ZONE: min_level 360 is above"),
        (lambda: zone(SQUARE, min_level=math.nan), "min_level"),
        (lambda: scenario(east(), west("EAST")), "EAST is used 2 times"),
        (lambda: scenario(east()).find("EATS"), "no aircraft EATS; did you mean EAST"),
        (lambda: sspp.plan(scenario(east(), within=sector(centre=CENTRE))), "EAST"),
        (lambda: sspp.plan(scenario(east(centre=CENTRE))), "EAST"),
        (lambda: sspp.plan(scenario(east()), at_s=math.nan), "at_s"),
        (lambda: sspp.plan("head-on"), "as sspp.load gives"),
        (lambda: sspp.plan(scenario(east()), "edge"), "settings"),
        (lambda: sspp.reroute(scenario(east()), "EAST", via=[(1, 2, 3)]), "a pair of x and y"),
        (lambda: sspp.reroute(scenario(east()), "EAST", via=5), "via must be"),
        (lambda: east(locked=None), "locked"),
        (lambda: replace(sspp.plan(scenario(east(), west())).apply().find("WEST"), level=370), "cleared does not"),
        (lambda: scenario(east(centre=CENTRE), within=sector(centre=(52.0, 5.0))), "EAST"),
    ],
)
def test_what_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_the_limits_on_aircraft_and_vertices():
    with pytest.raises(InputError, match="20,001 aircraft is past the limit"):
        scenario(*[east()] * (limits.MAX_AIRCRAFT + 1))
    round_zone = zone([polar(k * 0.36, 9) for k in range(1000)])
    with pytest.raises(InputError, match="100,004 vertices"):
        scenario(zones=[round_zone] * 100)


def test_the_defaults_are_the_papers():
    assert Rules() == Rules(separation_nmi=5, max_delay_s=300, max_turn_deg=60, min_leg_nmi=10, max_waypoints=5)


def test_layers_are_put_in_order():
    assert (
        Settings(layers="speed, heading").layers == Settings(layers=["speed", "heading"]).layers == ("heading", "speed")
    )


def test_letter_case_matters_only_where_it_tells_callsigns_apart():
    scene = scenario(east("ab"), east("AB"), west())
    assert [scene.find(name).callsign for name in ("ab", "AB", " west")] == ["ab", "AB", "WEST"]


def test_lists_serve_as_tuples():
    aircraft = [Aircraft(one.callsign, list(one.route), 350, 450) for one in (east(), west())]
    listed = Scenario(
        Sector("Test", list(sector().boundary)), aircraft, no_fly=[NoFlyZone("ZONE", list(points(SQUARE)))]
    )
    assert sspp.plan(listed).aircraft == sspp.plan(scenario(east(), west(), zones=[zone(SQUARE)])).aircraft


def test_numpy_numbers_serve_as_numbers():
    scene = scenario(east(level=np.int64(350)), west(speed_kt=np.float64(450)), max_waypoints=np.int32(5))
    plan = sspp.plan(scene, Settings(cell_nmi=np.float32(5), seed=np.uint8(0)))
    assert json.loads(plan.to_json()) == json.loads(sspp.plan(scenario(east(), west())).to_json())


def test_an_array_given_as_a_number_is_neither_changed_nor_kept():
    start_s = np.array(30.0)
    scene = scenario(east(start_s=start_s), west())
    sspp.plan(scene)
    assert start_s == 30
    start_s += 1
    assert scene.find("EAST").start_s == 30


def test_a_pair_serves_as_a_waypoint():
    as_pair, as_point = (sspp.reroute(scenario(east(), west()), "EAST", via=[via]) for via in ((0, 15), Point(0, 15)))
    assert as_pair == as_point
