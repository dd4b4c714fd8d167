import pytest

import sspp
from sspp import InputError, load
from sspp.geometry.trajectory import current
from sspp.model import Air
from tests.formats.support import SAMPLES, SECTOR, left_out, places, said

CREATE = "0:00:00>CRE A,B744,50.5,4.2,90,FL350,M0.78\n"


def test_aircraft_routes_waypoints_and_the_area():
    scenario = load(SAMPLES / "routes.scn")
    east, west, climb = scenario.aircraft
    assert (scenario.sector.name, [fix.name for fix in scenario.sector.fixes]) == ("SKY", ["MIDDL"])
    assert places(east.route) == [(50.5, 4.1), (50.5, 5), (50.6, 5.9)]
    assert east.speed_kt == pytest.approx(427.3, abs=0.1)
    assert (west.start_s, west.level, west.mach, round(west.route[-1].lon, 2)) == (30, 360, 0.78, 4)
    assert [current(Air(None), climb).level_at(t) for t in (120, 180, 240, 300)] == pytest.approx([310, 320, 330, 330])
    assert places(climb.route, 2) == [(50.1, 5), (50.35, 5), (51, 5.58)]
    assert said(scenario) == "2 commands skipped, for the display or the simulator: ZOOM, TRAIL (line 4)"


@pytest.mark.parametrize(
    "line",
    [
        "00:00:00.00> cre a b744 N50.5 E004.2 090 35000 M.78 # east",
        "0:0:0>PAN 50,4;CRE A , B744 , N50'30'00\" , 4'12' , 90T , FL350 , M78",
        "0:00:00>CRE A,,50.5,4.2,\\\n# a comment between\n90,FL350,.78",
        "0:00:00:00>CRE\tA\tB744\t50.5\t4.2\t90\t FL350\tM0.78",
        "0:00:00>DELAY 0 CRE A,B744,50.5,4.2,90,FL350,0.78",
    ],
)
def test_the_spellings_of_one_command(line, opened):
    assert opened(line, sector=SECTOR).aircraft == opened(CREATE, sector=SECTOR).aircraft


def test_a_climb_from_the_start_is_filed_and_a_later_speed_is_cleared(opened):
    (climbing,) = opened(CREATE.replace("350", "362") + "0:00:00>A ALT FL370 2000; A SPD M.78", sector=SECTOR).aircraft
    assert (climbing.to_level, climbing.rate_fpm, climbing.cleared) == (370, pytest.approx(2000), None)
    (slowing,) = opened("0:01:00>SPD A M0.7\n" + CREATE, sector=SECTOR).aircraft
    assert [(round(point.t), round(point.speed_kt)) for point in slowing.cleared.route[:2]] == [(0, 450), (60, 403)]


def test_a_calibrated_airspeed_gives_more_ground_speed_on_the_way_up(opened):
    text = "0:0:0>CRE A,B744,50,4,90,FL100,250; ADDWPT A,50,9,FL350; VNAV A ON"
    trajectory = current(Air(None), opened(text).aircraft[0])
    assert trajectory.route[0].speed_kt == pytest.approx(288.7, abs=0.1)
    assert trajectory.route[-1].speed_kt == pytest.approx(427.3, rel=0.01)
    assert trajectory.level_at(trajectory.end_s) == 350


@pytest.mark.parametrize(
    ("commands", "lons"),
    [
        ("DEST A,50.5,5.8; ADDWPT A,50.7,5", [4.2, 5, 5.8]),
        ("ADDWPT A,50.7,5; ADDWPT A,50.5,5.8; A AFTER A001 ADDWPT 50.4,5.4", [4.2, 5, 5.4, 5.8]),
        ("ADDWPT A,50.7,5; ADDWPT A,50.5,5.8; DIRECT A,A002", [4.2, 5.8]),
        ("ADDWPT A,50.7,5; ADDWPT A,50.5,5.8; A AT A001 DO DEL A", [4.2, 5]),
        ("ADDWPT A,50.7,5; LNAV A OFF", [4.2, 6]),
        ("SCHEDULE 2:00 DEL A", [4.2, 4.6]),
    ],
)
def test_routes(commands, lons, opened):
    (aircraft,) = opened(f"{CREATE}0:0:0>{commands}", sector=SECTOR).aircraft
    assert [round(point.lon, 1) for point in aircraft.route] == lons


def test_creconfs_makes_the_conflict_that_it_describes(opened):
    (conflict,) = sspp.check(opened(CREATE + "0:0:0>CRECONFS B,B744,A,180,2,120")).conflicts
    assert conflict.separation_nmi == pytest.approx(2, abs=0.1)
    assert conflict.t == pytest.approx(120 + (25 - 4) ** 0.5 / 899.2 * 3600, abs=1)


def test_called_files_take_arguments_and_are_found_from_the_root_in_any_case(write):
    write("0:00:30>CRE %0,B744,50.5,4.2,90,FL350,250\n0:00:30>PCALL procs/nothing", "Procs/ONE.SCN")
    scenario = load(write("0:01:00>PCALL procs/one A\n0:02:00>CALL procs\\one.scn B", "runs/main.scn"), sector=SECTOR)
    assert [(one.callsign, one.start_s) for one in scenario.aircraft] == [("A", 90), ("B", 150)]
    assert "not found, so any traffic in it is missing: procs/nothing (ONE.SCN line 2)" in said(scenario)


def test_a_call_loop_is_refused(write):
    write("0:00:10>CALL a", "b.scn")
    with pytest.raises(InputError, match=r"loop: a\.scn > b\.scn > a\.scn"):
        load(write(CREATE + "0:00:10>CALL b", "a.scn"))


def test_whatever_is_skipped_is_counted_with_its_lines(opened):
    lines = [
        "ADDWPT A NOWHERE",
        "CRE B,A320,XQQQ,RW18L,*,0,0",
        "CRE C,A320,40,4,180,FL350,250",
        "MCRE 3",
        "WINDGFS 50,4,51,6",
    ]
    scenario = opened(
        CREATE + "".join(f"0:0:0>{line}\n" for line in lines) + "CRE D,A320,50,5,0,FL350,250", sector=SECTOR
    )
    assert [one.callsign for one in scenario.aircraft] == ["A"]
    assert left_out(scenario) == 6
    for words in ("NOWHERE (line 2)", "B (line 3)", "C (line 4)", "MCRE (line 5)", "WINDGFS (line 6)", "(line 7)"):
        assert words in said(scenario)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0:0:0>AREA 50 4 51 6; SYN SUPER 6", "line 1: its traffic is made by SYN"),
        ("0:0:0>AREA 50 4 51 6; MCRE 6", "line 1: its traffic is made by MCRE"),
        ("0:0:0>AREA 50 4 51 6; PCALL rush", "line 1: it calls rush, which is not found"),
        ("0:0:0>ADDWPT %0,50,4", "to be called by another scenario"),
        ("0:0:0>WIND 50,4,90,300; CRE A,B744,50,4,0,FL100,200", "wind of 300 kt at FL100 is as strong as its airspeed"),
        (CREATE.replace("M0.78", "-250"), "line 1: the speed must be"),
        (CREATE.replace("FL350", "nan"), "line 1: 'NAN' is not a number"),
        (CREATE[:24], "line 1: the longitude is missing"),
        ("0:0:0>CRE KL1,A320,XQQQ,RW18L,*,0,0", "at an unknown airport or fix"),
    ],
)
def test_bad_commands(text, message, refusal):
    assert message in refusal(text)


def test_shapes_become_the_sector_or_zones_when_they_are_named(opened):
    text = CREATE + "0:0:0>POLYALT WX,FL400,FL200,50.4,5,50.6,5,50.5,5.2\n0:0:0>CIRCLE RING,50.5,5,50"
    assert "2 shapes not used: WX, RING" in said(opened(text))
    scenario = opened(text, sector_name="ring", active="wx")
    assert scenario.sector.name == "RING"
    assert [(zone.name, zone.min_level, zone.max_level) for zone in scenario.zones] == [("WX", 200, 400)]
