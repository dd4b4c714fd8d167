"""SIGMETs and activation times, held against a scenario's UTC."""

import json

import pytest
from msgspec.structs import replace

import sspp
from sspp import load
from sspp.formats import Request, open_scenario
from tests.formats.support import SECTOR, box, feature, holds, said

NOON_S = 1_718_020_800
"""2024-06-10 12:00 UTC."""
RANGE = "AC R\nAN Range\n{}\nV X=52:30 N 4:30 E\nDC 5"


@pytest.fixture
def at_noon(write):
    scenario = write(f'sector = "delta"\nrecorded_at_s = {NOON_S}', "noon.toml")
    return lambda zones: load(scenario, no_fly=write(zones))


def sigmet(**properties):
    return feature([box(4, 52, 5, 52.5)], hazard="TS", **properties)


def timing(scenario):
    return [(zone.from_s, zone.until_s, zone.track_deg, zone.speed_kt) for zone in scenario.zones]


@pytest.mark.parametrize(
    "properties",
    [
        {"altitudeLow1": 500, "altitudeHi1": 39000, "altitudeHi2": 45000, "movementDir": 270, "movementSpd": 25},
        {"base": 500, "top": 45000, "dir": "E", "spd": "25"},
    ],
    ids=["US", "international"],
)
@pytest.mark.parametrize(
    "times", [(NOON_S - 600, NOON_S + 3600), ("2024-06-10T11:50:00.000Z", ["2024-06-10T13:00"])], ids=["Unix", "ISO"]
)
def test_a_sigmet_has_levels_times_and_motion(properties, times, at_noon):
    scenario = at_noon(sigmet(validTimeFrom=times[0], validTimeTo=times[1], seriesId="3E", **properties))
    assert [(zone.name, zone.min_level, zone.max_level) for zone in scenario.zones] == [("TS 3E", 5, 450)]
    assert timing(scenario) == [(-600, 3600, 90, 25)]
    assert not scenario.notices


def test_sigmets_in_plain_json(at_noon):
    corners = [{"lat": lat, "lon": lon} for lon, lat in box(4, 52, 5, 52.5)]
    scenario = at_noon(json.dumps([{"hazard": "TS", "dir": "W", "spd": "10", "coords": corners, "rawSigmet": ""}]))
    assert scenario.zones == at_noon(sigmet(dir="W", spd=10)).zones


def test_what_only_a_sigmets_text_says(at_noon):
    text = "WSNL31 EHDB 101145\nEHAA SIGMET 2 VALID 101145/101300 EHDB- TOP ABV FL380 MOV NNW 37KMH"
    scenario = at_noon(sigmet(rawSigmet=text, validTimeTo=NOON_S + 3600, top=38000, dir="NNW", spd=37))
    assert (scenario.zones[0].name, scenario.zones[0].max_level) == ("TS 2", None)
    assert timing(scenario) == [(-900, 3600, 337.5, pytest.approx(20, abs=0.1))]


@pytest.mark.parametrize(("motion", "is_said"), [({"dir": "-", "spd": "0"}, False), ({"dir": "E", "spd": "UNK"}, True)])
def test_a_sigmet_with_no_known_motion_stands_still(motion, is_said, at_noon):
    scenario = at_noon(sigmet(**motion))
    assert (timing(scenario), "standing still" in said(scenario)) == ([(0, None, 0, 0)], is_said)


def test_a_line_of_storms_has_its_width(at_noon):
    line = {"type": "LineString", "coordinates": [[4, 52], [5, 52]]}
    text = json.dumps({"type": "Feature", "properties": {"rawAirSigmet": "LINE TS 30 NM WIDE"}, "geometry": line})
    scenario = at_noon(text)
    assert [holds(scenario.zones[0], scenario.sector, lat, 4.5) for lat in (52.24, 52.27)] == [True, False]


def test_a_far_storm_that_is_coming_is_kept(at_noon):
    far = {"hazard": "TS", "validTimeFrom": NOON_S, "validTimeTo": NOON_S + 4 * 3600, "dir": "E"}
    assert [len(at_noon(feature([box(-4, 52, -3, 53)], spd=kt, **far)).zones) for kt in (0, 50)] == [0, 1]


def test_with_no_utc_a_zone_is_active_throughout_and_that_is_said(write):
    files = [
        write(sigmet(validTimeFrom=NOON_S, validTimeTo=NOON_S + 60, dir="S", spd=10), "a"),
        write(RANGE.format("AA 2024-06-10T13:00Z/2024-06-10T14:00Z"), "b"),
    ]
    scenario = load("delta", no_fly=files)
    assert timing(scenario) == [(0, None, 180, 10), (0, None, 0, 0)]
    assert said(scenario).count("as the scenario has no UTC") == 2


@pytest.mark.parametrize(
    ("lines", "periods", "remark"),
    [
        (
            "AA 2024-06-10T12:10Z/2024-06-10T13:00Z ; first\nAA 2024-06-10T23:00Z/2024-06-10T24:00Z",
            [(600, 3600), (39600, 43200)],
            "",
        ),
        ("AA NONE/2024-06-10T13:00Z", [(0, 3600)], ""),
        ("AA 2024-06-10T13:00Z/NONE", [(3600, None)], ""),
        ("AA 2024-06-10/2024-06-10", [(-43200, 43200)], ""),
        ("AP 10.06.2024.11:00Z-10.06.2024.12:30Z", [(-3600, 1800)], ""),
        ("AA 2024-06-10T10:00Z/2024-06-10T11:00Z", [(-7200, -3600)], "no longer active"),
        ("AA 2020-06-10T10:00Z/2020-06-10T11:00Z", [], "skipped, not active within 31 days"),
        ("AA NONE", [(0, None)], "yet to be announced"),
        ("AA 2024-06-10T13:00Z/NONE\nAA weekdays", [(0, None)], "could not be read"),
        ("AA 2024-06-10T13:00Z/2024-06-10T11:00Z", [(0, None)], "could not be read"),
    ],
)
def test_activation_times(lines, periods, remark, at_noon):
    scenario = at_noon(RANGE.format(lines))
    assert [(zone.from_s, zone.until_s) for zone in scenario.zones] == periods
    assert remark in said(scenario) if remark else not scenario.notices


def test_zones_keep_their_utc_from_one_moment_of_a_recording_to_another(write):
    rows = (f"{NOON_S + t},abc123,A1,50.5,{4.2 + t * 0.00325},35000,450,90" for t in range(0, 400, 10))
    recording = write("timestamp,icao24,callsign,latitude,longitude,altitude,groundspeed,track\n" + "\n".join(rows))
    files = (
        write(RANGE.format("AA 2024-06-10T12:02Z/2024-06-10T12:04Z"), "timed"),
        write(RANGE.format("AA NONE/2024-06-10T12:03Z"), "ending"),
    )
    first, replay = open_scenario(recording, Request(sector=SECTOR, no_fly=files, at="12:01:00"))
    later = replay.at(first, "12:05:00")
    for scenario in (first, later, replay.at(later, "12:00:00"), replay.whole(later)):
        active = [
            [zone.is_active(NOON_S + t - scenario.recorded_at_s) for t in (70, 150, 200, 250)]
            for zone in scenario.zones
        ]
        assert active == [[False, True, True, False], [True, True, False, False]]


def test_in_the_jet_stream_example_one_aircraft_passes_before_the_range_opens():
    scenario = load("jet-stream")
    closed = scenario.zones[1]

    def entering(zone):
        return {one.callsign for one in sspp.check(replace(scenario, no_fly=(zone,))).no_fly_entries}

    assert entering(closed) == {"KLM642"}
    assert "UAL907" in entering(replace(closed, from_s=0))
    assert sspp.plan(scenario).is_clear
