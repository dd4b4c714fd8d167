"""The rules of planning, a case for each."""

import json

import pytest
from msgspec.structs import replace

import sspp
from sspp import InputError, Point, Settings
from tests.builders import box, east, flight, places_of, polar, scenario, sector, west, zone
from tests.planning.judged import planned, statuses
from tests.reference.judge import faults

HEAD_ON = scenario(east(), west())


def test_arrival_order_is_locks_then_start_times_then_the_listing():
    scene = scenario(
        east("C", y=10, start_s=5), east("B"), east("D", y=20, start_s=5), east("A", y=-10, start_s=9, locked=True)
    )
    assert list(statuses(planned(scene, order="arrival"))) == ["A", "B", "C", "D"]


def test_a_locked_aircraft_is_avoided_and_never_rerouted():
    scene = scenario(east(), west(locked=True))
    assert statuses(planned(scene)) == {"WEST": "locked", "EAST": "rerouted"}
    with pytest.raises(InputError, match="WEST is locked"):
        sspp.reroute(scene, "WEST")


def test_one_that_fails_keeps_its_route_and_is_avoided_by_the_rest():
    plan = planned(scenario(east(), east("CLOSE", y=4), west(y=8)), order="arrival")
    assert statuses(plan) == {"EAST": "kept", "CLOSE": "failed", "WEST": "rerouted"}
    assert (plan.find("WEST").avoids, [one.callsigns for one in plan.conflicts]) == (("CLOSE",), [("EAST", "CLOSE")])
    assert not plan.is_clear


def test_a_single_reroute_avoids_even_those_who_come_later():
    plan = sspp.reroute(scenario(east(), west(start_s=50), west("BEHIND", start_s=100)), "EAST")
    assert statuses(plan) == {"WEST": "kept", "BEHIND": "kept", "EAST": "rerouted"}
    assert (plan.find("EAST").avoids, plan.is_clear, faults(plan, ["EAST"])) == (("WEST", "BEHIND"), True, [])


@pytest.mark.parametrize("detector", ["distance", "interval", "zone"])
def test_a_clear_route_is_kept_whatever_its_shape(detector):
    zigzag = flight("ZIG", (-50, 0), *((x, 3 * (x % 2)) for x in range(7)), (0, 40), (50, 0), heading_deg=270)
    assert statuses(planned(scenario(zigzag, west(y=-24)), detector=detector)) == {"ZIG": "kept", "WEST": "kept"}


def test_exactly_five_miles_and_exactly_a_thousand_feet_are_kept():
    ring = [flight(f"A{k}", polar(127, 5 * k), polar(37, 80, polar(127, 5 * k)), start_s=0.1) for k in range(4)]
    plan = planned(scenario(*ring, flight("ABOVE", (0, 0), polar(37, 80), level=360)))
    assert set(statuses(plan).values()) == {"kept"}


def test_the_first_turn_counts_and_the_heading_at_the_exit_is_free():
    sides = [planned(scenario(east(), west(heading_deg=heading))).find("WEST") for heading in (215, 325)]
    assert [one.route[1].y > 0 for one in sides] == [False, True]
    assert planned(scenario(east(locked=True), west(heading_deg=90))).find("WEST").status == "failed"


def test_a_direct_route_may_be_shorter_than_the_minimum_leg_and_early():
    scene = scenario(flight("OWN", (0, 0), (4, 3), (8, 0)), zones=[zone(box(3, 2, 5, 4))], max_waypoints=0)
    own = planned(scene).find("OWN")
    assert (places_of(own.route), own.delay_s, own.avoids) == ([(0, 0), (8, 0)], pytest.approx(-16), ("ZONE",))


@pytest.mark.parametrize("overhang_nmi", [-3, 0, 3, 200])
def test_a_reroute_goes_round_a_notch_and_may_start_and_end_outside(overhang_nmi):
    notched = sector([(-50, -25), (50, -25), (50, 25), (10, 25), (10, -5), (-10, -5), (-10, 25), (-50, 25)])
    ends = (-50 - overhang_nmi, 5), (50 + overhang_nmi, 5)
    back = planned(scenario(flight("OUT", *ends), flight("BACK", *ends[::-1]), within=notched)).find("BACK")
    assert min(point.y for point in back.route) < -5


def test_what_was_flown_stays_and_counts_toward_no_limit():
    scene = scenario(east(locked=True), flight("WEST", (50, 0), (48, 0), (46, 0), (-50, 0)), max_waypoints=1)
    rerouted = planned(scene, at_s=40).find("WEST")
    assert [(point.t, point.x) for point in rerouted.route[:4]] == [(0, 50), (16, 48), (32, 46), (40, 45)]
    assert len(rerouted.route) == 6


def test_a_conflict_that_is_past_moves_nobody():
    for at_s in (420, 800, 5_000):
        plan = planned(HEAD_ON, at_s=at_s)
        assert (set(statuses(plan).values()), plan.is_clear) == ({"kept"}, True)
    with pytest.raises(InputError, match="WEST has already reached its exit"):
        sspp.reroute(HEAD_ON, "WEST", at_s=800)


def test_delay_is_against_the_filed_route_however_often_it_is_rerouted():
    once = sspp.reroute(scenario(east()), "EAST", via=[Point(0, 20)])
    storm = replace(once.apply(), no_fly=(zone(box(10, -25, 20, 17)),))
    twice = planned(storm, at_s=300).find("EAST")
    assert twice.route[-1].t - 800 == pytest.approx(twice.delay_s)
    assert twice.delay_s > once.find("EAST").delay_s > 60
    tight = replace(storm, rules=sspp.Rules(max_delay_s=twice.delay_s - 5))
    assert planned(tight, at_s=300, order="arrival").find("EAST").status == "failed"


def test_a_plan_applied_needs_no_more_planning():
    plan = planned(sspp.load("delta-rush"))
    assert "rerouted" in statuses(plan).values()
    again = planned(plan.apply())
    assert {one.callsign: (one.status, one.route) for one in again.aircraft} == {
        one.callsign: ("kept", one.route) for one in plan.aircraft
    }


def test_fixed_waypoints_come_first_and_must_be_safe():
    route = sspp.reroute(HEAD_ON, "EAST", via=[Point(-38, 1)]).find("EAST").route
    assert (places_of(route)[1], len(route)) == ((-38, 1), 4)
    with pytest.raises(InputError, match="waypoint 2 is refused: conflict with WEST"):
        sspp.reroute(HEAD_ON, "EAST", via=[Point(-38, 1), Point(20, 1)])


def test_a_buffer_widens_the_plan_but_is_not_a_conflict():
    scene = scenario(east(), west(y=6))
    assert sspp.check(scene, Settings(buffer_nmi=2)).conflicts == ()
    assert planned(scene, buffer_nmi=2).find("WEST").min_separation_nmi >= 7


def test_the_json_of_a_plan():
    document = json.loads(planned(scenario(east(), west(to_level=355), zones=[zone(box(-9, -1, 9, 1))])).to_json())
    assert {"version", "settings", "rules", "aircraft", "conflicts", "no_fly_entries"} <= set(document)
    rerouted = document["aircraft"][1]
    assert {"callsign", "status", "reason", "delay_s", "min_separation_nmi", "max_turn_deg"} <= set(rerouted)
    assert rerouted["levels"] == [{"t": 0, "level": 350}, {"t": 30, "level": 355}]
    assert all(set(point) == {"t", "x", "y", "speed_kt"} for point in rerouted["route"])
