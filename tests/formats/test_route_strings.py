"""Item 15 of an ICAO flight plan, in a table's route column."""

import pytest

import sspp
from sspp.geometry import course
from tests.formats.support import SECTOR, places, said

FIXES = "name,lat,lon\nWESTA,50.5,4\nMIDDL,50.6,5\nEASTA,50.5,6\nKOK,50.2,5\n"


@pytest.fixture
def filed(opened, write):
    def filed(route, titles="", cells=""):
        return opened(f"callsign,route,rules{titles}\nA,{route},I{cells}", sector=SECTOR, fixes=write(FIXES, "fixes"))

    return filed


@pytest.mark.parametrize(
    "route",
    [
        "N0450F350 WESTA DCT MIDDL DCT EASTA",
        "-N0450F350 DCT WESTA UL602 MIDDL Y10 EASTA DCT",
        "n0450f350 westa dct middl ul602 easta",
        "K0833S1067 WESTA IFR MIDDL GAT EASTA",
        "EGLL/27R N0450F350 WESTA2J WESTA L9 MIDDL T180 EASTA EASTA1A EDDF",
        "N0420F290 FARAW UL9 BEFOR/N0450F350 UL9 WESTA UL9 MIDDL UL9 EASTA/N0460F370 UL9 AFTER",
        "WESTA/N0450F350..MIDDL..EASTA",
    ],
)
def test_a_flight_plan_gives_the_route_the_level_and_the_airspeed(route, filed):
    (one,) = filed(route).aircraft
    assert [point.name for point in one.route] == ["WESTA", "MIDDL", "EASTA"]
    assert (one.level, round(one.airspeed_kt), one.to_level, one.cleared) == (350, 450, None, None)


def test_what_is_assumed_is_said(filed):
    notes = said(filed("M078F350 FARAW UL9 WESTA UL602 EASTA EDDF"))
    assert "1 airway flown as a straight line: UL602 (line 2)" in notes
    assert "2 points not known, and left off the end of a route: FARAW, EDDF" in notes


def test_columns_come_before_the_flight_plan(filed):
    titles, cells = ",entry,exit,level,speed", ",MIDDL,EASTA,330,470"
    (one,) = filed("N0450F350 FARAW UL9 WESTA UL9 MIDDL UL9 EASTA UL9 AFTER", titles, cells).aircraft
    assert ([point.name for point in one.route], one.level, one.speed_kt) == (["MIDDL", "EASTA"], 330, 470)


def test_points_by_position_and_by_radial(filed):
    scenario = filed("M078F350 50N004E 5030N00430E KOK090020")
    (one,) = scenario.aircraft
    track_deg, length_nmi = course(sspp.locate(scenario.sector, 50.2, 5), one.route[2])
    assert (places(one.route[:2]), one.mach, round(length_nmi, 3)) == ([(50, 4), (50.5, 4.5)], 0.78, 20)
    assert 91 < track_deg < 96  # the variation is a few degrees east


@pytest.mark.parametrize("change", ["MIDDL/N0480F370", "MIDDL N0480F370", "C/MIDDL/N0480F370PLUS"])
def test_a_new_speed_and_level_begin_at_their_point(change, filed):
    (one,) = sspp.check(filed(f"N0450F350 WESTA {change} EASTA")).aircraft
    turn_s = one.route[1].t
    assert [round(point.speed_kt) for point in one.route] == [450, 480, 480]
    assert [one.trajectory.level_at(turn_s + t) for t in (-60, 0, 60, 120, 200)] == pytest.approx(
        [350, 350, 360, 370, 370]
    )
    assert one.delay_s == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ("N0450F350 WESTA UL9 MIDLE UL9 EASTA", "route: unknown fix 'MIDLE'; did you mean MIDDL"),
        ("N0450F350 WESTA UL9 MIDDL UL9 EASTO", "unknown fix 'EASTO'; did you mean EASTA"),
        ("N0450F350 WESTA P1 P2 EASTA", "unknown fix 'P1'"),
        ("WESTA DCT EASTA", "no level column"),
    ],
)
def test_no_part_in_the_sector_is_dropped(route, message, filed):
    with pytest.raises(sspp.InputError, match=message):
        filed(route)
