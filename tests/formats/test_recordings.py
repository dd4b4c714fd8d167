import json

import pytest

import sspp
from sspp import InputError, load
from sspp.formats import Request, open_scenario
from sspp.geometry.projection import course
from tests.formats.support import SAMPLES, SECTOR, left_out, places, said, sample

TEN_O_CLOCK = 1710496800
CSV = sample("traffic.csv")


def receiver(*aircraft):
    usual = {"lat": 50.5, "lon": 5, "alt_baro": 35000, "gs": 450, "track": 90}
    reports = [{"hex": f"abc{number:03}"} | usual | one for number, one in enumerate(aircraft)]
    return json.dumps({"now": TEN_O_CLOCK, "aircraft": reports})


@pytest.mark.parametrize("name", ["traffic.csv", "traffic.json", "opensky.csv", "opensky.json", "aircraft.json"])
def test_each_tool_gives_the_same_traffic_at_the_busiest_moment(name):
    scenario = load(SAMPLES / name, sector=SECTOR)
    assert scenario.recorded_at_s == TEN_O_CLOCK + 10
    assert [
        (one.callsign, round(one.level, 2), one.to_level, round(one.speed_kt, 2), one.locked)
        for one in scenario.aircraft
    ] == [
        ("CLIMB3", 313, 320, 400, True),
        ("EAST1", 350, None, 450, False),
        ("WEST2", 350, None, 450, False),
    ]
    assert scenario.aircraft[0].rate_fpm == pytest.approx(1500)
    assert places(scenario.aircraft[1].route, 2) == [(50.5, 4.33), (50.49, 6)]
    assert [conflict.callsigns for conflict in sspp.check(scenario).conflicts] == [("EAST1", "WEST2")]


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace(",", ";").replace(".", ","),
        CSV.upper().replace("+00:00", ""),
        CSV.replace("2024-03-15", "3/15/2024").replace("+00:00", " AM"),
        CSV.replace("35000.0", '"35,000"').replace("31300.0", "FL313"),
        "\n".join(line.rstrip(",") for line in sample("traffic.json").splitlines()[1:-1]),
    ],
)
def test_a_recording_as_people_save_it(text, opened):
    assert opened(text, sector=SECTOR).aircraft == opened(CSV, sector=SECTOR).aircraft


@pytest.mark.parametrize(
    "at", ["10:00:05", "10:00:05Z", "2024-03-15T11:00:05+01:00", "1710496805", "5", TEN_O_CLOCK + 5]
)
def test_between_reports_aircraft_fly_on(at):
    scenario = load(SAMPLES / "traffic.csv", sector=SECTOR, at=at)
    assert [(one.callsign, one.level) for one in scenario.aircraft] == [("EAST1", 350), ("WEST2", 350)]
    assert scenario.aircraft[0].route[0].lon == pytest.approx(4.3163, abs=1e-4)


def test_a_moment_must_be_in_a_recording(refusal):
    assert "runs from 2024-03-15 10:00:00 UTC to 2024-03-15 10:00:20 UTC" in refusal(CSV, at="12:00")
    assert "is not a moment" in refusal(CSV, at="noon")
    with pytest.raises(InputError, match="picks the moment of a recording"):
        load("head-on", at="10")


def test_stepping_keeps_the_sector_and_stops_at_the_ends():
    scenario, replay = open_scenario(SAMPLES / "traffic.csv", Request(no_fly=(SAMPLES / "areas.openair",)))
    later = replay.step(scenario, 1)
    assert (later.recorded_at_s, later.sector, len(later.zones)) == (TEN_O_CLOCK + 20, scenario.sector, 3)
    assert replay.step(later, 1) is None
    assert replay.step(later, -600).recorded_at_s == TEN_O_CLOCK


def test_level_aircraft_on_neighbouring_levels_raise_no_alert(opened):
    text = receiver({"alt_baro": 35175, "lon": 4.5}, {"alt_baro": 35825, "track": 270}, {"alt_baro": 31400})
    scenario = opened(text, sector=SECTOR)
    assert [one.level for one in scenario.aircraft] == [350, 360, 314]
    assert not sspp.check(scenario).conflicts


@pytest.mark.parametrize(
    ("report", "to_level"),
    [
        ({"baro_rate": 1000}, 360),
        ({"baro_rate": -500, "alt_baro": 35400}, 350),
        ({"baro_rate": 2000, "alt_baro": 34900}, 360),
        ({"geom_rate": -2000, "nav_altitude_mcp": 24016}, 240),
        ({"baro_rate": 1000, "nav_altitude_mcp": 24016}, 360),
    ],
)
def test_a_climb_or_descent_is_locked_and_levels_off(report, to_level, opened):
    (aircraft,) = opened(receiver(report), sector=SECTOR).aircraft
    assert (aircraft.locked, aircraft.to_level) == (True, to_level)


def test_those_about_to_enter_are_included_and_the_rest_counted(opened):
    text = receiver({"flight": "SOON", "lon": 3.5}, {"lon": 2}, {"lon": 6.5}, {"lat": -50.5, "lon": -175})
    scenario = opened(text, sector=SECTOR)
    assert [(one.callsign, places(one.route, 1)) for one in scenario.aircraft] == [("SOON", [(50.5, 3.5), (50.5, 6)])]
    assert said(scenario).splitlines() == [
        "this is a prediction: each aircraft flies straight on from 2024-03-15 10:00:00 UTC",
        "3 aircraft outside the sector, and not about to enter",
    ]
    assert left_out(scenario) == 0


def test_aircraft_that_cannot_be_used_are_named_on_standard_error(cli, write):
    path = write(receiver({}, {"alt_baro": "ground"}, {"lat": None}, {"gs": None}, {"seen_pos": 200, "flight": "OLD "}))
    assert left_out(load(path, sector=SECTOR)) == 4
    err = cli("check", path, "--sector", SECTOR).err
    for words in (
        "on the ground: ABC001 (report 2)",
        "no position: ABC002",
        "no speed or track",
        "stale position: OLD",
    ):
        assert words in err


def test_a_late_position_is_flown_on_and_repeated_callsigns_are_told_apart(opened):
    fresh, late = opened(receiver({"flight": "X"}, {"flight": "X   ", "seen_pos": 40}), sector=SECTOR).aircraft
    assert (fresh.callsign, late.callsign) == ("X", "X-ABC001")
    assert course(fresh.route[0], late.route[0])[1] == pytest.approx(5)


def test_the_older_keys_of_dump1090(opened):
    old = (
        sample("aircraft.json")
        .replace("alt_baro", "altitude")
        .replace('"gs"', '"speed"')
        .replace("baro_rate", "vert_rate")
    )
    assert opened(old).aircraft == opened(sample("aircraft.json")).aircraft


def track(speed, time=lambda step: TEN_O_CLOCK + 10 * step):
    rows = (f"{time(step)},A,{50 + step / 48},5,35000,{speed},0\n" for step in range(30))
    return "time,callsign,lat,lon,altitude,groundspeed,track\n" + "".join(rows)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV.replace("groundspeed", "velocity"), "the units of altitude and velocity cannot be told"),
        (track(231.5), "1.95 times as fast as their speeds say"),
        (track(450, lambda step: f"2024-03-15 10:0{step // 6}"), "lost their seconds"),
        (CSV.replace("latitude,longitude", "longitude,latitude"), "look swapped"),
        (CSV.replace("altitude", "other"), "needs a column for the altitude"),
    ],
)
def test_units_and_columns_that_make_no_sense_are_refused(text, message, refusal):
    assert message in refusal(text, sector=SECTOR)


def test_units_in_the_header_are_used(opened):
    text = (
        track(231.5).replace("altitude", "altitude (m)").replace("35000", "10668").replace("groundspeed", "speed m/s")
    )
    (aircraft,) = opened(text, sector=SECTOR, at="10:02:00").aircraft
    assert (aircraft.level, aircraft.speed_kt) == (350, pytest.approx(450))
