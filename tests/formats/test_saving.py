"""Exports, clearances, and saves that go wrong."""

import csv
import errno
import json
import os
import re
import resource
import signal
import subprocess
import sys

import pytest
import shapely
from msgspec.structs import replace

import sspp
from sspp import InputError, Point, Settings, load, save
from sspp.geometry.projection import course
from sspp.geometry.trajectory import amend, current, state_at
from sspp.model import Air
from tests.formats.support import SAMPLES

HOSTILE = [
    "[bold]A[/]",
    "\x1b[2J\x9b",
    "=1+1",
    "@SUM(A1)",
    "A;=B",
    "A\n0:0:0>QUIT",
    "A;QUIT",
    'A"#,\\',
    "\u202eA",
    "a",
    "A",
]


@pytest.fixture(scope="module")
def plan():
    return sspp.plan(load("delta-rush"), Settings(order="arrival"))


@pytest.fixture
def hostile():
    scenario = load("delta-rush")
    traffic = tuple(replace(one, callsign=text) for one, text in zip(scenario.aircraft, HOSTILE, strict=False))
    zone = replace(scenario.no_fly[0], name="WX;QUIT\n\x1b")
    return replace(scenario, aircraft=traffic, no_fly=(zone,), sector=replace(scenario.sector, name="D;QUIT\n"))


@pytest.mark.parametrize(("extension", "within_nmi"), [(".geojson", 1e-4), (".csv", 1e-4), (".scn", 0.15)])
def test_an_export_reopens_with_the_same_flights(plan, extension, within_nmi, tmp_path):
    scenario = plan.apply()
    centre, first = scenario.sector.centre, scenario.aircraft[0]
    scenario = scenario.with_clearances({first.callsign: amend(Air(centre), first, 100, level=330, speed_kt=440)})
    save(scenario, path := tmp_path / f"plan{extension}")
    reopened = load(path, sector="delta" if extension == ".csv" else None)
    assert [zone.name for zone in reopened.zones] == ([] if extension == ".csv" else ["WEATHER"])
    for before, after in zip(scenario.aircraft, reopened.aircraft, strict=True):
        assert before.callsign == after.callsign
        for t in (0, 160, 400, current(Air(None), before).end_s):
            a, b = state_at(Air(centre), before, t), state_at(Air(reopened.sector.centre), after, t)
            assert course(a.point, b.point)[1] < within_nmi
            assert a.level == pytest.approx(b.level, abs=0.3)


def test_the_bluesky_commands_of_a_flight(tmp_path):
    scenario = load("head-on")
    east = replace(scenario.aircraft[0], start_s=30)
    east = replace(east, cleared=amend(Air(None), east, 130, via=[Point(0, 10)], level=360))
    notices = save(replace(scenario, aircraft=(east,)), tmp_path / "a.scn")
    text = (tmp_path / "a.scn").read_text()
    assert [line for line in text.splitlines() if "EAST1" in line and "SPD" not in line] == [
        "00:00:30.00>CRE EAST1,B744,0.0000000,-0.8327718,90.0000,FL350,M0.780682",
        "00:00:30.00>BANK EAST1,25",
        "00:00:30.00>ADDWPT EAST1,0.0000000,-0.6245789",
        "00:00:30.00>ADDWPT EAST1,0.1665544,0.0000000",
        "00:00:30.00>ADDWPT EAST1,0.0000000,0.8327718",
        "00:00:30.00>AT EAST1,EAST1003,DO,DEL EAST1",
        "00:02:08.33>ALT EAST1,FL360,1000.00",
    ]
    stamps, machs = zip(*re.findall(r"(.*)>SPD EAST1,M(.*)", text), strict=True)
    assert stamps == ("00:00:30.00", "00:02:10.00", "00:02:40.00", "00:03:10.00")
    sound_kt = [38.9678 * (288.15 - 0.19812 * level) ** 0.5 for level in (350, 352.5, 357.5, 360)]
    assert [float(mach) * kt for mach, kt in zip(machs, sound_kt, strict=True)] == pytest.approx([450] * 4, abs=0.01)
    assert "laid with its middle at 0N 0E" in notices[0].text


@pytest.mark.parametrize(
    ("level", "speed_kt", "designator", "is_said"),
    [(400, 490, "B788", False), (410, 470, "A333", False), (350, 560, "B744", True)],
)
def test_the_bluesky_type_can_fly_the_plan_or_it_is_said(level, speed_kt, designator, is_said, tmp_path):
    scenario = load("delta-rush")
    aircraft = replace(scenario.aircraft[0], level=level, speed_kt=speed_kt)
    notices = save(replace(scenario, aircraft=(aircraft,)), tmp_path / "a.scn")
    assert f"CRE BAW84T,{designator}," in (tmp_path / "a.scn").read_text()
    assert bool(notices) == is_said


def test_what_bluesky_cannot_fly_is_softened_and_said(tmp_path):
    scenario = load("head-on")
    aircraft = replace(scenario.aircraft[0], level=450, route=(Point(-50, 0), Point(0, 0), Point(-50, 9)))
    notices = save(replace(scenario, aircraft=(aircraft,)), tmp_path / "a.scn")
    assert ">VS EAST1,20" in (tmp_path / "a.scn").read_text()
    assert "past the limits" in notices[1].text
    assert "a turn of over 120 degrees" in notices[2].text


def test_geojson_is_wound_as_the_standard_asks_and_keeps_its_parts(tmp_path):
    scenario = load(SAMPLES / "version1.toml")
    save(scenario, path := tmp_path / "a.geojson")
    mainland, island = shapely.geometry.shape(json.loads(path.read_text())["features"][0]["geometry"]).geoms
    assert (mainland.exterior.is_ccw, mainland.interiors[0].is_ccw, len(island.interiors)) == (True, False, 0)
    assert [(zone.name, zone.max_level) for zone in load(path).zones] == [("Range", 300), ("Storm", None)]


def test_a_plan_as_csv_has_a_row_for_each_route_point(plan, tmp_path):
    save(plan, path := tmp_path / "a.csv")
    rows = [row for row in csv.DictReader(path.read_text().splitlines()) if row["callsign"] == "KLM1023"]
    klm = plan.find("KLM1023")
    assert [(float(row["t_s"]), float(row["lat"])) for row in rows] == [(point.t, point.lat) for point in klm.route]
    assert (rows[0]["status"], float(rows[0]["delay_s"])) == ("rerouted", klm.delay_s)


@pytest.mark.parametrize("extension", [".toml", ".json", ".geojson", ".csv", ".scn"])
def test_no_export_holds_what_a_terminal_would_obey(hostile, extension, tmp_path):
    save(hostile, path := tmp_path / f"a{extension}")
    assert all(line.isprintable() for line in path.read_text(encoding="utf-8").split("\n"))
    reopened = load(path, sector="delta" if extension == ".csv" else None)
    assert reopened == hostile if extension in (".toml", ".json") else len(reopened.aircraft) == len(HOSTILE)


def test_a_name_is_never_a_formula(hostile, tmp_path):
    save(hostile, path := tmp_path / "a.csv")
    lines = path.read_text(encoding="utf-8").splitlines()
    cells = [row[0] for row in csv.reader(lines)] + [cell for line in lines for cell in line.split(";")]
    assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]
    assert load(path, sector="delta").aircraft[2].callsign == "=1+1"


def test_a_name_is_never_a_bluesky_command(hostile, tmp_path):
    notices = save(hostile, path := tmp_path / "a.scn")
    for line in path.read_text().splitlines():
        assert re.fullmatch(r"#.*|[\d:.]+>(PAN|POLY|POLYALT|CRE|BANK|ADDWPT|AT|SPD) [\w,. -]+", line)
    assert "10 callsigns changed" in notices[0].text


def test_convert(cli, tmp_path):
    flights = (SAMPLES / "flights.csv", "--sector", "delta", "--separation", 7)
    assert cli("convert", *flights, tmp_path / "a.toml").status == 0
    assert cli("convert", *flights, "-o", tmp_path / "b.json").status == 0
    assert load(tmp_path / "a.toml") == load(tmp_path / "b.json")
    assert load(tmp_path / "a.toml").rules.separation_nmi == 7
    assert cli("convert", *flights).out == (tmp_path / "a.toml").read_text()
    assert "did you mean .toml?" in cli("convert", "head-on", tmp_path / "a.tml").err
    assert "head-on is not one" in cli("convert", "head-on", "--at", 60).err


@pytest.fixture
def earlier(write):
    """A saved file that must survive, with nothing left beside it."""
    path = write("earlier work", "saved/work.toml")
    yield path
    assert path.read_text() == "earlier work"
    assert list(path.parent.iterdir()) == [path]


def test_a_disk_that_fills_during_a_save(earlier, process):
    child = process(
        "convert", "delta-rush", earlier, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
    )
    assert "cannot be saved" in child.communicate()[1]
    assert child.returncode == 2


def test_a_disk_that_is_found_full_at_the_end(earlier, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"work\.toml: cannot be saved: no space left"):
        save(load("head-on"), earlier)


def test_a_read_only_folder(earlier, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, _: path != earlier.parent)  # permissions do not bind root
    with pytest.raises(InputError, match="its folder is read-only"):
        save(load("head-on"), earlier)


def test_a_hang_up_during_a_save(earlier):
    code = (
        "import os, signal; os.fsync = lambda _: signal.raise_signal(signal.SIGHUP)"
        "; import runpy; runpy.run_module('sspp_tui', run_name='__main__')"
    )
    child = subprocess.run(
        [sys.executable, "-c", code, "convert", "head-on", earlier],
        capture_output=True,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    )
    assert child.returncode != 0
    assert b"Traceback" not in child.stderr


def test_a_save_follows_a_link_and_keeps_the_mode(write, tmp_path):
    write("", "real.toml").chmod(0o640)
    (tmp_path / "link.toml").symlink_to("real.toml")
    save(load("head-on"), tmp_path / "link.toml")
    assert load(tmp_path / "real.toml") == load("head-on")
    assert (tmp_path / "real.toml").stat().st_mode & 0o777 == 0o640
    with pytest.raises(InputError, match="its folder does not exist"):
        save(load("head-on"), tmp_path / "nowhere" / "a.toml")
