"""Where aircraft are, against where BlueSky 1.1.1 has them. Its states are checked in tests/bluesky."""

import zipfile

import pytest
from msgspec.structs import replace

import sspp
from sspp import Point, Rules, Wind
from sspp.formats import save
from sspp.formats.bluesky import navdata
from sspp.geometry.projection import course
from sspp.geometry.trajectory import amend, current, filed, state_at
from tests.formats.flown_in_bluesky import FLIGHTS, script
from tests.formats.support import SECTOR, left_out, places, said

A = "CRE A,B744,50.5,4.2,90,FL300,280"


@pytest.mark.parametrize("name", FLIGHTS)
def test_a_flight_is_where_bluesky_has_it(name, opened):
    commands, (t, lat, lon, level, speed_kt) = FLIGHTS[name]
    scenario = opened(script(commands))
    state = state_at(scenario.air, scenario.find("A"), t)
    assert state.t == t
    assert course(state.point, Point(0, 0, lat, lon))[1] < 1.3
    assert (state.level, state.speed_kt) == (pytest.approx(level, abs=2), pytest.approx(speed_kt, abs=5))


def test_a_steady_flight_in_wind_is_filed_with_its_airspeed(opened):
    scenario = opened(script("WIND 0,0,,270,80; CRE A,B744,50,4,90,FL350,M.78; ADDWPT A,50,5; ADDWPT A,51,5"))
    assert (scenario.wind, scenario.aircraft[0].mach, scenario.aircraft[0].cleared) == ((Wind(270, 80),), 0.78, None)
    route = current(scenario.air, scenario.aircraft[0]).route
    assert [point.speed_kt for point in route[:2]] == pytest.approx([529.6, 442.4], abs=0.1)


def test_a_flight_that_changes_speed_in_wind_has_no_delay(opened):
    scenario = opened(script(f"WIND 0,0,200,90; {A}; ADDWPT A,50.5,5; ADDWPT A,51,5.5; DELAY 100 SPD A 240"))
    (aircraft,) = scenario.aircraft
    assert filed(scenario.air, aircraft).end_s == pytest.approx(aircraft.cleared.end_s, abs=0.01)


def test_another_wind_keeps_the_airspeed(opened):
    scenario = opened(script(f"{A}; ADDWPT A,50.5,5"), wind="270/60")
    assert state_at(scenario.air, scenario.aircraft[0], 10).speed_kt == pytest.approx(437.4 + 60, abs=0.1)


def test_a_wind_that_varies_is_said(opened):
    scenario = opened(script(f"WIND 50,4,270,20; {A}; DELAY 60 WIND 50,8,270,80"))
    assert 20 < scenario.wind[0].speed_kt < 80
    assert "varies by place" in said(scenario)
    assert "changes while aircraft fly" in said(scenario)


def test_minima_and_aircraft_that_do_not_resolve(opened):
    scenario = opened(script(f"ZONER 8; ZONEDH 2000; {A}; CRE B,B744,50,4,90,FL300,280; RESOOFF A B; RESOOFF B"))
    assert scenario.rules == Rules(separation_nmi=8, vertical_ft=2000)
    assert [one.locked for one in scenario.aircraft] == [True, False]


def test_a_zone_lasts_from_its_definition_to_its_deletion(opened):
    (zone,) = opened(script(f"{A}; DELAY 30 CIRCLE NOFLY_X,50.5,5,5; DELAY 90 DEL NOFLY_X")).zones
    assert (zone.name, zone.from_s, zone.until_s) == ("X", 30, 90)


@pytest.mark.parametrize(
    ("commands", "words"),
    [
        (A, "already in use: A"),
        ("CRE B,A320,95,4,0,FL300,250", "latitude"),
        ("SYN SUPER 8", "SYN"),
        ("TRAFGEN X", "TRAFGEN"),
    ],
)
def test_traffic_that_is_not_read_is_a_warning(commands, words, opened):
    scenario = opened(script(f"{A}; {commands}"))
    assert (len(scenario.aircraft), left_out(scenario)) == (1, 1)
    assert words in scenario.notices[0].text


def test_a_command_that_bluesky_rejects_is_skipped_and_said(opened):
    scenario = opened(script(f"{A}; SPD A -5; VNAV A ON; ADDWPT * 50 5"), sector=SECTOR)
    assert scenario.aircraft == opened(script(A), sector=SECTOR).aircraft
    assert "3 commands skipped, as BlueSky would: SPD" in said(scenario)


def test_a_jump_begins_another_flight(opened):
    first, second = opened(script(f"{A}; DELAY 60 MOVE A,50.8,4.2,FL320"), sector=SECTOR).aircraft
    assert current(sspp.model.Air(None), first).end_s == pytest.approx(60)
    assert (second.callsign, second.start_s, second.level, second.route[0].lat) == ("A/2", 60, 320, 50.8)


def test_of_a_batch_the_first_scenario_is_read(opened):
    scenario = opened(script(f"SCEN one; {A}; SCEN two; CRE B,B744,50,4,90,FL300,280"))
    assert [one.callsign for one in scenario.aircraft] == ["A"]
    assert "a batch of 2 scenarios" in said(scenario)


def test_traffic_all_over_the_world_gets_a_sector_where_it_is_busiest(opened):
    scenario = opened(script(f"{A}; CRE B,B744,51,4,90,FL300,280; CRE C,B744,-33,151,0,FL300,280; ADDWPT C,-30,151"))
    assert [one.callsign for one in scenario.aircraft] == ["A", "B", "C"]
    assert scenario.sector.centre == pytest.approx((50.7, 6), abs=1)


def test_a_route_without_end_is_refused(refusal):
    assert "past the limit" in refusal(script(f"{A}; ADDWPT A,50.5,4.2; ADDWPT A,50.5,4.2; A AT A002 DO DIRECT A001"))


def test_installed_navigation_data_is_used_unasked(tmp_path, monkeypatch, opened):
    folder = tmp_path / "bluesky" / "resources" / "navdata"
    folder.mkdir(parents=True)
    (folder / "fix.dat").write_text("I\n600 Version\n\n-20.0 005.0 BRAVO\n 50.6 005.0 BRAVO\n 50.7 005.2 5070N\n99\n")
    (folder / "nav.dat").write_text("3 50.8 5.5 0 1 1 0.0 CHA CHARLIE VOR\n3 10.0 5.5 0 1 1 0.0 XQQB NOT THE AIRPORT\n")
    (folder / "airports.dat").write_text("XQQA, One, 50.2, 4.2, Small\nXQQB, Two, 50.9, 5.9, Small\n")
    with zipfile.ZipFile(folder / "apt.zip", "w") as archive:
        archive.writestr("apt.dat", "I\n1 0 0 0 XQQA One\n100 45 1 0 0 1 2 0 36 50.1 4.1 0 0 2 0 0 0 18 50.2 4.1 0 0\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert navdata.installed() == folder
    scenario = opened(
        script("CRE A,B744,XQQA/RW18,,FL100,250; ADDWPT A BRAVO; ADDWPT A 5070N; ADDWPT A CHA; DEST A XQQB")
    )
    assert places(scenario.aircraft[0].route) == [(50.2, 4.1), (50.6, 5), (50.7, 5.2), (50.8, 5.5), (50.9, 5.9)]
    assert scenario.aircraft[0].heading_deg == pytest.approx(180)
    assert "5 places found in BlueSky's navigation data" in said(scenario)


@pytest.mark.parametrize("wind", [[Wind(300, 100)], [Wind(270, 40, 300), Wind(320, 110, 370)]])
def test_an_export_in_wind_reopens_with_the_same_flights(wind, tmp_path):
    scenario = sspp.load("delta-rush", wind=wind)
    first = scenario.aircraft[0]
    scenario = scenario.with_clearances({first.callsign: amend(scenario.air, first, 100, level=320)})
    save(scenario, tmp_path / "a.scn")
    reopened = sspp.load(tmp_path / "a.scn")
    assert reopened.wind == scenario.wind
    for before in scenario.aircraft:
        for t in (0, 200, 500):
            a, b = state_at(scenario.air, before, t), state_at(reopened.air, reopened.find(before.callsign), t)
            assert course(a.point, b.point)[1] < 0.2
        assert abs((a.heading_deg - b.heading_deg + 180) % 360 - 180) < 0.1


def test_an_export_carries_minima_locks_and_zones_in_time(opened, tmp_path):
    scenario = opened(script(f"ZONER 7; {A}; RESOOFF A; DELAY 30 BOX NOFLY_X,50.5,5,50.7,5.2; DELAY 200 DEL NOFLY_X"))
    moving = replace(scenario.no_fly[0], speed_kt=60.0)
    save(replace(scenario, no_fly=(moving,)), tmp_path / "a.scn")
    reopened = sspp.load(tmp_path / "a.scn")
    assert (reopened.rules.separation_nmi, reopened.aircraft[0].locked) == (7, True)
    assert [(zone.from_s, zone.until_s) for zone in reopened.zones] == [(30, 90), (90, 150), (150, 200)]
    souths = [min(point.y for point in zone.boundary) for zone in reopened.zones]
    assert [y - souths[0] for y in souths] == pytest.approx([0, 1, 2], abs=0.02)


def test_a_damaged_shape_does_not_refuse_the_traffic(opened):
    assert "cannot be the sector" in said(opened(script(f"{A}; POLY SECTOR_X,50,4,51,6,50,6,51,4")))
    scenario = opened(script(f"{A}; POLY NOFLY_X,50,4,51,6; CIRCLE NOFLY_Y,50,5,5"))
    assert [notice.zones_left_out for notice in scenario.notices if "3 corners" in notice.text] == [1]
