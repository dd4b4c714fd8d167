import json
import random

import pytest
from msgspec.structs import replace

import sspp
from sspp import InputError, load
from sspp.formats import Request, open_scenario
from sspp.geometry.projection import course
from tests.formats.sky import BENT, EAST, TEN, WEST, as_csv, changed, flight
from tests.formats.support import SECTOR, left_out, places, said


@pytest.fixture
def flown(opened):
    return lambda *flights, **asked: opened(as_csv(*flights), **{"sector": SECTOR, "flights": "flown"} | asked)


def conflicts(scenario):
    return [set(conflict.callsigns) for conflict in sspp.check(scenario).conflicts]


def levels(aircraft):
    return [knot.level for knot in aircraft.recorded.levels]


def test_a_crossing_keeps_its_turn_its_climb_and_its_times(flown):
    scenario = flown(flight("OAK1", BENT, [(0, 33000), (200, 33000), (320, 35000)]))
    (aircraft,) = scenario.aircraft
    assert (scenario.flights, scenario.recorded_at_s) == ("flown", TEN + 34)
    assert len(aircraft.route) <= 6
    assert places(aircraft.route[:: len(aircraft.route) - 1], 2) == [(50.53, 4), (50.53, 6)]
    assert max(point.lat for point in aircraft.route) == pytest.approx(50.85, abs=0.01)
    assert aircraft.recorded.end_s == pytest.approx(683, abs=2)
    assert [aircraft.recorded.level_at(t - 34) for t in (190, 260, 330)] == [330, pytest.approx(340, abs=0.5), 350]


def test_a_gap_splits_a_track_and_a_callsign_flies_again(flown):
    scenario = flown(flight("OAK1"), flight("OAK1", WEST, start_s=7200), flight("OAK1", start_s=3600, address="abc"))
    assert [(one.callsign, round(one.start_s, -2)) for one in scenario.aircraft] == [
        ("OAK1", 0),
        ("OAK1/2", 3600),
        ("OAK1/3", 7200),
    ]


def test_direct_keeps_the_ends_and_says_what_is_saved(flown):
    flights = flight("OAK1", BENT), flight("ELM2", WEST)
    real, direct = flown(*flights), flown(*flights, flights="direct")
    before, after = real.find("OAK1"), direct.find("OAK1")
    assert (after.route, after.start_s) == ((before.route[0], before.route[-1]), before.start_s)
    assert "saves 2 flights 9 nmi (5.3%) and 1 min" in said(direct)
    assert (conflicts(real), conflicts(direct)) == ([], [{"OAK1", "ELM2"}])
    assert sspp.plan(direct).is_clear


def test_a_flight_that_turns_back_is_not_flown_direct(flown):
    scenario = flown(flight("OAK1", [(50.4, 3.9), (50.5, 5), (50.6, 3.9)]), flights="direct")
    assert max(point.lon for point in scenario.aircraft[0].route) > 4.9
    assert "kept as flown, having turned back or circled: OAK1" in said(scenario)


@pytest.mark.parametrize("every_s", [1, 10])
def test_noise_makes_no_conflict_in_a_level_off_beside_traffic(every_s, flown):
    noise = random.Random(1)
    climb = flight("OAK1", EAST, [(0, 30000), (325, 34000), (335, 34075), (350, 34000)], every_s=every_s)
    above = flight("ELM2", WEST, every_s=every_s)
    noisy = [one | {"altitude": one["altitude"] + noise.choice((-25, 0, 25))} for one in climb + above]
    assert conflicts(flown(noisy)) == []


def test_a_real_level_bust_is_a_conflict(flown):
    bust = flight("OAK1", EAST, [(280, 34000), (320, 34500), (360, 34500), (400, 34000)])
    assert conflicts(flown(bust, flight("ELM2", WEST))) == [{"OAK1", "ELM2"}]


@pytest.mark.parametrize(("every_s", "wrong"), [(10, [30]), (10, [0]), (1, range(300, 345)), (1, range(20))])
def test_wrong_altitudes_are_dropped_and_counted(every_s, wrong, flown):
    scenario = flown(changed(flight("OAK1", every_s=every_s), wrong, altitude=39000))
    assert levels(scenario.aircraft[0]) == [350]
    assert f"{len(wrong)} wrong altitude" in said(scenario)


def test_an_altitude_that_sticks_in_a_climb_is_no_level_off(flown):
    climb = flight("OAK1", EAST, [(100, 30000), (400, 39000)], every_s=1)
    scenario = flown(changed(climb, range(200, 260), altitude=33000))
    assert scenario.aircraft[0].recorded.level_at(TEN + 250 - scenario.recorded_at_s) == pytest.approx(345, abs=1)


@pytest.mark.parametrize("fault", [{"latitude": 50.9}, {"altitude": 12000}, {"vertical_rate": -640}])
@pytest.mark.parametrize("asked", [{"flights": "predicted", "at": "10:03:20"}, {}, {"flights": "direct"}], ids=str)
def test_one_wild_report_hides_no_conflict_and_makes_none(fault, asked, flown):
    others = flight("ELM2", WEST), flight("FIR3", WEST, 34000)
    scenario = flown(changed(flight("OAK1"), [20], **fault), *others, **asked)
    assert conflicts(scenario) == [{"OAK1", "ELM2"}]
    assert "dropped from" in said(scenario)


def test_a_position_that_is_repeated_does_not_stop_the_aircraft(flown):
    reports = flight("OAK1")
    scenario = flown(changed(reports, range(21, 30), longitude=reports[20]["longitude"]))
    assert {round(point.speed_kt, -1) for point in scenario.aircraft[0].recorded.route} == {450}
    assert "9 stale or repeated positions" in said(scenario)


@pytest.mark.parametrize("flights", ["predicted", "flown"])
def test_two_addresses_for_one_aircraft_are_one_flight(flights, flown):
    scenario = flown(flight("OAK1"), flight("", address="~abc123", every_s=20), flights=flights)
    assert [one.callsign for one in scenario.aircraft] == ["OAK1"]
    assert "under two addresses" in said(scenario)


def test_an_aircraft_that_taxis_with_wild_altitudes_is_no_flight(flown):
    taxi = flight("ELM2", [(50.5, 5), (50.5, 5.05)], 0, speed_kt=15, onground=True)
    scenario = flown(flight("OAK1", onground=False), changed(taxi, range(10, 30), altitude=35000, onground=False))
    assert [one.callsign for one in scenario.aircraft] == ["OAK1"]


def test_an_aircraft_heard_once_is_missed_only_if_it_was_in_the_sector(flown):
    scenario = flown(flight("OAK1"), flight("AWAY", WEST)[:1], flight("ONCE", WEST)[9:10])
    assert left_out(scenario) == 1
    assert "left out, with a single report: ONCE" in said(scenario)


def test_since_and_until_cut_the_flights(flown):
    scenario = flown(flight("OAK1"), flight("ELM2", start_s=3600), since="10:02", until="10:06")
    (aircraft,) = scenario.aircraft
    assert (scenario.recorded_at_s, aircraft.start_s) == (TEN + 120, 0)
    assert aircraft.recorded.end_s == pytest.approx(240, abs=0.1)


@pytest.mark.parametrize(
    ("band", "kept"),
    [(None, ["HIGH"]), ("all", ["HIGH", "LOW"]), ("100-300", ["LOW"]), ((350, 350), ["HIGH"]), ("FL360-", [])],
)
@pytest.mark.parametrize("flights", ["predicted", "flown"])
def test_the_band_is_the_sectors_own_unless_one_is_given(band, kept, flights, flown):
    sector = replace(sspp.formats.load_sector(SECTOR), min_level=245)
    scenario = flown(flight("HIGH"), flight("LOW", feet=20000), sector=sector, levels=band, flights=flights)
    assert (sorted(one.callsign for one in scenario.aircraft), left_out(scenario)) == (kept, 0)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"since": "12:00"}, "--since 12:00 leaves nothing of the recording, which runs from 2024-03-15 10:00:00"),
        ({"since": "10:05", "until": "10:02"}, "is not after --since"),
        ({"levels": "400-300"}, "give the lower level first"),
        ({"levels": "high"}, "is not a band of levels"),
        ({"flights": "real"}, "flights"),
        ({"flights": "flown", "at": "10:05"}, "give at_s"),
    ],
)
def test_a_choice_that_makes_no_sense_is_refused(asked, message, refusal):
    assert message in refusal(as_csv(flight("OAK1")), **asked)


def test_what_is_not_a_recording_takes_none_of_its_flags(refusal):
    with pytest.raises(InputError, match="--since is for a recording"):
        load("head-on", since="10:00")
    assert "no aircraft is seen twice" in refusal(as_csv(flight("OAK1")[:1]), flights="flown")


@pytest.mark.parametrize("name", ["day.toml", "day.json"])
def test_flights_save_and_reopen_whole_and_can_then_be_flown_direct(name, flown, tmp_path):
    flights = flight("OAK1", BENT, [(200, 33000), (320, 35000)]), flight("ELM2", WEST)
    sspp.save(scenario := flown(*flights), path := tmp_path / name)
    assert load(path) == scenario
    assert load(path, flights="direct").aircraft == flown(*flights, flights="direct").aircraft


@pytest.mark.parametrize("name", ["day.csv", "day.geojson"])
def test_exports_keep_the_times(name, flown, tmp_path):
    sspp.save(scenario := flown(flight("OAK1", BENT), flight("ELM2", start_s=900)), path := tmp_path / name)
    again = load(path, sector=SECTOR)
    assert again.recorded_at_s == pytest.approx(scenario.recorded_at_s, abs=0.01)
    for one in scenario.aircraft:
        assert sspp.check(again).find(one.callsign).route[-1].t == pytest.approx(one.recorded.end_s, abs=0.01)


@pytest.mark.parametrize(("reports", "flights"), [(slice(None), "flown"), (slice(30), "predicted")])
def test_the_app_takes_flown_for_a_long_recording(reports, flights, write):
    path = write(as_csv(flight("OAK1")[reports]))
    assert open_scenario(path, Request(prefers_flown=True)).scenario.flights == flights
    assert load(path).flights == "predicted"


def test_the_command_line_plans_whole_flights_from_a_time_in_utc(cli, write):
    path = write(as_csv(flight("OAK1"), flight("ELM2", WEST)))
    for at, count in (("10:02:00", 1), ("10:09:00", 0)):
        plan = json.loads(cli("check", path, "--flights", "flown", "--at", at, "--json").out)
        assert (plan["recorded_at_s"] + plan["at_s"] - TEN, len(plan["conflicts"])) == (60 * int(at[3:5]), count)


def test_a_predicted_plan_is_checked_against_what_was_really_flown(cli, write):
    """ELM2 is predicted to stay below OAK1, and really climbs to its level."""
    path = write(as_csv(flight("OAK1"), flight("ELM2", WEST, [(120, 33000), (240, 35000)])))
    status, out, err = cli("plan", path, "--sector", SECTOR, "--at", "10:01:00", "--json")
    (warning,) = json.loads(out)["flown_warnings"]
    assert (status, set(warning["callsigns"]), round(warning["t"])) == (0, {"OAK1", "ELM2"}, 277)
    assert "this is a prediction" in err
    assert "against what was really flown" in err


@pytest.mark.parametrize(("late_ft", "count"), [(35000, 1), (37000, 0)])
def test_a_reroute_is_checked_against_an_aircraft_that_the_prediction_lacked(late_ft, count, flown):
    north = flight("LATE", [(50.75, 5.9), (50.75, 4.1)], late_ft, start_s=80)
    flights = flight("OAK1"), flight("ELM2", WEST), north
    scenario = flown(*flights, flights="predicted", at="10:01:00")
    plan = sspp.reroute(scenario, "OAK1", via=[sspp.locate(scenario.sector, 50.75, 5.1)])
    assert plan.is_clear
    assert [set(one.callsigns) for one in sspp.hindsight(plan, flown(*flights))] == [{"OAK1", "LATE"}] * count


def test_the_wind_is_what_the_aircraft_report_and_flights_keep_their_times(flown):
    flights = flight("OAK1", wd=270, ws=80), flight("ELM2", WEST, 29000, wd=250, ws=40)
    scenario = flown(*flights)
    assert scenario.wind == (sspp.Wind(250, 40, 290), sspp.Wind(270, 80, 350))
    other = flown(*flights, wind="090/50")
    assert (other.wind, other.aircraft) == ((sspp.Wind(90, 50),), scenario.aircraft)
    predicted = flown(*flights, flights="predicted", at="10:05:00")
    assert predicted.airspeed_kt(predicted.find("OAK1")) == pytest.approx(370, abs=1)


def test_a_reported_wind_does_not_refuse_a_slow_aircraft(flown):
    slow = flight("SLOW", [(50.2, 5), (50.2, 5.5)], 30000, speed_kt=100)
    scenario = flown(flight("OAK1", wd=270, ws=80), slow, flights="predicted", at="10:05:00")
    a, b = sspp.check(scenario).find("SLOW").route
    assert course(a, b)[1] / (b.t - a.t) * 3600 == pytest.approx(100, abs=0.1)


def test_a_zone_keeps_its_utc_from_one_moment_to_the_next(write):
    scenario, replay = open_scenario(write(as_csv(flight("OAK1"))), Request(sector=SECTOR, at="10:01:00"))
    zone = sspp.NoFlyZone("RANGE", scenario.sector.boundary, from_s=300, until_s=600)
    later = replay.step(replace(scenario, no_fly=(zone,)), 120)
    assert (later.no_fly[0].from_s, later.no_fly[0].until_s) == (180, 480)


def test_loading_tells_its_progress(flown):
    shares = []
    flown(flight("OAK1"), progress=shares.append)
    assert (shares == sorted(shares), shares[-1], len(set(shares)) > 2) == (True, 1, True)


def test_the_bundled_day_is_clear_as_flown_and_is_solved_when_flown_direct():
    real, direct = load("delta-day", flights="flown"), load("delta-day", flights="direct")
    assert (len(real.aircraft), real.sector.name, conflicts(real)) == (240, "Delta", [])
    assert "made up" in said(real)
    assert conflicts(direct)
    assert sspp.plan(direct).is_clear
