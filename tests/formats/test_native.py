import json
import subprocess
import sys

import pytest
from msgspec.structs import replace

import sspp
from sspp import Point, Rules, Scenario, Settings, load, save
from sspp.formats import bundled, load_sector
from sspp.geometry.projection import from_xy
from sspp.geometry.trajectory import amend
from sspp.model import Air
from tests.formats.support import SAMPLES, SECTOR, places, sample

DELTA = 'version = 1\nsector = "delta"\n'
KLM = '[[aircraft]]\ncallsign = "KLM1"\nroute = ["REDFA", "SONSA"]\nlevel = 350\nspeed_kt = 450\n'
INLINE = 'version = 1\n[sector]\nname = "S"\nboundary = '


@pytest.mark.parametrize("name", ["version1.toml", "version1.json"])
def test_a_version_1_file_keeps_its_meaning(name):
    scenario = load(SAMPLES / name)
    sector, (east, north) = scenario.sector, scenario.aircraft
    assert (scenario.name, scenario.recorded_at_s) == ("Every key", 1710496800)
    assert scenario.rules == Rules(separation_nmi=6, max_delay_s=200, max_turn_deg=45, min_leg_nmi=8, max_waypoints=3)
    assert (sector.name, sector.credit, sector.centre) == ("Liège", "Drawn for this test.", (50.5, 5))
    assert (sector.min_level, sector.max_level, len(sector.holes), len(sector.islands)) == (245, 660, 1, 1)
    assert places(sector.boundary) == [(50, 4), (50, 6), (51, 6), (51, 4)]
    zones = [(zone.name, zone.min_level, zone.max_level, len(zone.holes)) for zone in scenario.zones]
    assert zones == [("Range", 100, 300, 1), ("Storm", None, None, 0)]
    assert [point.name for point in east.route] == ["WESTY", "MIDDL", "EASTY"]
    assert east.route[0].x == pytest.approx(-38.31, abs=0.01)
    assert (east.level, east.mach, east.speed_kt) == (350, 0.78, pytest.approx(449.61, abs=0.01))
    assert (east.start_s, east.heading_deg, east.locked, east.to_level, east.rate_fpm) == (30, 85, True, 370, 1500)
    assert [(point.t, point.speed_kt) for point in north.cleared.route] == [(0, 450), (240.25, 425), (494.65, 425)]
    assert north.cleared.level_at(90) == 335
    assert [notice.aircraft_left_out for notice in scenario.notices] == [1]


@pytest.mark.parametrize("extension", [".toml", ".json"])
@pytest.mark.parametrize("name", [*bundled.examples(), "delta", *sorted(path.name for path in SAMPLES.glob("*.*"))])
def test_whatever_was_opened_reopens_equal(name, extension, tmp_path):
    asked = {"flights.csv": {"sector": "delta"}, "sectors.geojson": {"sector_name": "*"}}.get(name, {})
    scenario = load(SAMPLES / name if "." in name else name, **asked)
    save(scenario, path := tmp_path / f"saved{extension}")
    assert load(path) == scenario


def test_points_made_on_the_plane_and_changes_in_flight_reopen_equal(tmp_path):
    scenario = load("delta-rush")
    centre, first = scenario.sector.centre, scenario.aircraft[0]
    first = replace(first, route=(from_xy(centre, -70.1, 3), first.route[1]))
    first = replace(
        first, cleared=amend(Air(centre), first, 100, via=[from_xy(centre, 1, -20)], level=330, speed_kt=430)
    )
    scenario = replace(scenario, aircraft=(first,), name="")
    save(scenario, tmp_path / "a.toml")
    assert load(tmp_path / "a.toml") == scenario


def test_a_negative_zero_reopens_equal(opened, tmp_path):
    scenario = opened("0:0:0>CIRCLE C,0,0,100; CRE A,B744,-1.5,-0.0,0,FL350,250")
    save(scenario, tmp_path / "a.toml")
    assert load(tmp_path / "a.toml") == scenario


def test_a_saved_plan_reopens_with_its_reroutes_cleared(tmp_path):
    plan = sspp.plan(load("delta-rush"), Settings(order="arrival"))
    save(plan, tmp_path / "plan.toml")
    assert plan.is_clear
    assert load(tmp_path / "plan.toml") == plan.apply()
    assert 'sector = "delta"' in (tmp_path / "plan.toml").read_text()


@pytest.mark.parametrize(("name", "conflicts"), [("delta-rush", 5), ("head-on", 1), ("crossing", 1), ("circle", 28)])
def test_each_example_has_conflicts_that_can_be_solved(name, conflicts):
    assert len(sspp.check(load(name)).conflicts) == conflicts
    assert sspp.plan(load(name), Settings(order="arrival")).is_clear


def test_delta_is_credited_as_an_approximation():
    delta = load_sector("delta")
    assert (len(delta.boundary), len(delta.fixes)) == (7, 38)
    assert "approximation" in delta.credit
    assert "EUROCONTROL" in delta.credit


def test_a_bundled_example_opens_without_the_heavy_libraries():
    code = "import sys, sspp; sspp.load('delta-rush'); print({'numba', 'numpy', 'shapely'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_equal_sectors_in_different_files_are_equal_keys(write):
    a = load(write(INLINE + "[[0, 0], [9, 0], [9, 9], [0, 0]]", "a.toml")).sector
    b = load(write(json.dumps({"sector": {"name": "S", "boundary": [[0.0, 0], [9, 0], [9, 9]]}}), "b.json")).sector
    assert {a: 1}[b] == 1


def test_a_sector_is_found_beside_the_scenario_and_picked_by_name(write):
    write(sample("sectors.geojson"), "maps/all.geojson")
    assert load(write('sector = "maps/all.geojson#north"')).sector.name == "North"
    assert load(write("sector = 'maps\\all.geojson'"), sector_name="EBLG").sector.name == "Liège"


def test_fixes_may_be_a_table_and_name_the_corners(opened):
    scenario = opened(INLINE + '["a", "B", [0, 9]]\nfixes = { A = [0, 0], B = { x = 9, y = 0 } }')
    assert scenario.sector.boundary == (Point(0, 0, name="A"), Point(9, 0, name="B"), Point(0, 9))


def test_another_sector_moves_the_plane_but_not_the_aircraft():
    moved = load(SAMPLES / "version1.toml", sector=SECTOR, fixes=SAMPLES / "fixes.csv")
    assert places(moved.aircraft[1].route) == [(50, 5), (51, 5)]
    assert moved.sector.centre != (50.5, 5)


def test_a_scenario_with_no_aircraft_is_valid(opened):
    assert opened(DELTA) == Scenario(load_sector("delta"), name="file")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 3\nweather = 1", "a version 3 file, from a later sspp"),
        ("version = 1", "version = 0", "version must be the number 1"),
        ("sector =", "sectr =", "unknown key 'sectr'; did you mean sector?"),
        ('"delta"', '"delat"', "did you mean delta?"),
        ('sector = "delta"', "", "the key sector is missing"),
        ("level =", "levle =", "aircraft KLM1: unknown key 'levle'; did you mean level?"),
        ("speed_kt =", "speed =", "did you mean speed_kt?"),
        ("level = 350", "", "aircraft KLM1: the key level is missing"),
        ("REDFA", "REDFO", "aircraft KLM1: route point 1: unknown fix 'REDFO'; did you mean REDFA?"),
        ("450", "0", "speed_kt must be a number from 10"),
        ("450", "-450", "speed_kt must be"),
        ("450", "nan", "not nan"),
        ("450", "inf", "not inf"),
        ("450", '"fast"', "speed_kt must be a number, not 'fast'"),
        ("450", "450\nmach = 0.78", "give either speed_kt or mach"),
        ("450", "450\nstart_s = -1", "start_s must be"),
        ("450", "450\n[rules]\nseparation_nmi = 0", "rules: separation_nmi must be"),
        ("450", "450\n" + KLM, "the callsign KLM1 is used 2 times"),
        ("350", "35000", "hundreds of feet: 350, not 35000"),
        ('"REDFA", ', "", "a route needs 2"),
        ('"REDFA"', "[0, 0]", "[x, y] is for planar sectors"),
        ('"REDFA"', "{ lat = 2.5, lon = 52.1 }", "latitude and longitude look swapped"),
        ('"REDFA"', "{ lat = 120, lon = 52.1 }", "a latitude must be from -90 to 90"),
        ('"REDFA"', "{ lat = nan, lon = 4 }", "a latitude must be"),
        ('"SONSA"]\nlevel = 350\nspeed_kt = 450\n', '"SON', "not valid TOML"),
    ],
)
def test_a_slip_gets_one_message_with_its_place(old, new, message, refusal):
    assert message in refusal((DELTA + KLM).replace(old, new))


@pytest.mark.parametrize(
    ("boundary", "message"),
    [
        ("[[0, 0], [9, 9], [9, 0], [0, 9]]", "sector S: the boundary crosses itself"),
        ("[[0, 10], [6, -8], [-9, 3], [9, 3], [-6, -8]]", "crosses itself"),
        ("[[0, 0], [9, 9]]", "at least 3 corners"),
        ("[[0, 0], [1, 1], [2, 2]]", "encloses no area"),
        ("[[0, 0], [9, 0], [9, inf]]", "corner 3: y must be"),
        ("[[0, 0], [9000, 0], [9, 9]]", "past the limit of 2,000"),
        ("[[0, 0], [9, 0], { lat = 1, lon = 1 }]", "a planar sector takes [x, y]"),
    ],
)
def test_a_boundary_must_make_sense(boundary, message, refusal):
    assert message in refusal(INLINE + boundary)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("t = 240.25", "t = 200", "the times of leg 1 do not match"),
        ("level = 330\nspeed", "level = 320\nspeed", "cleared does not have the start"),
        ("t = 120, level", "t = 60, level", "later than the one before"),
    ],
)
def test_a_clearance_must_agree_with_itself_and_with_what_was_filed(old, new, message, refusal):
    assert message in refusal(sample("version1.toml").replace(old, new))


def test_a_json_report_is_told_from_a_scenario(refusal):
    assert "a report from --json" in refusal(sspp.check(load("head-on")).to_json())


def test_files_that_name_each_other_are_refused(write, refusal):
    write('sector = "file"', "other.toml")
    assert "in a loop" in refusal('sector = "other.toml"')
