"""`options`, `plan --resume` and what `--search exact` says."""

import json
import re

import pytest

import sspp
from tests.cli.conftest import EAST, WEST, row_of

STORM = {"name": "STORM", "boundary": [[45, 45], [55, 45], [55, 55], [45, 55]]}


def test_the_ways_out_are_numbered_best_first(cli, head_on):
    status, out, _ = cli("options", head_on, "east1")
    found = sspp.options(sspp.load(head_on), "EAST1")
    assert status == 0
    assert row_of(out, "EAST1")[:2] == ["EAST1", "WEST2"]
    for number, option in enumerate(found, 1):
        assert row_of(out, str(number))[1:3] == [option.aircraft.callsign, option.kind]
    assert "faster" in out[out.index("no way") :]
    assert out.endswith(f"{len(found)} ways out for EAST1\n")


def test_the_json_is_the_librarys(cli, head_on):
    printed = json.loads(cli("options", head_on, "EAST1", "--json").out)
    assert printed == json.loads(sspp.options(sspp.load(head_on), "EAST1").to_json())
    assert {one["kind"] for one in printed["options"]} == {"left", "right", "climb", "descend"}


def test_each_way_out_can_be_a_clearance(cli, head_on):
    listed = json.loads(cli("options", head_on, "EAST1", "--json", "--clearances").out)["options"]
    out = " ".join(cli("options", head_on, "EAST1", "--clearances").out.split())
    for one in listed:
        assert one["kind"] in one["clearance"].split()[:2]
        assert one["clearance"] in out
        assert one["clearance_warnings"] == []


@pytest.mark.parametrize(("flags", "rank"), [([], 0), (["--take", 5], 4)])
def test_a_way_out_is_taken(cli, head_on, tmp_path, flags, rank):
    assert cli("options", head_on, "EAST1", "-o", tmp_path / "taken.toml", *flags).status == 0
    found, taken = sspp.options(sspp.load(head_on), "EAST1"), sspp.load(tmp_path / "taken.toml")
    assert taken.aircraft == found.apply(found[rank]).aircraft
    assert sspp.check(taken).is_clear


def test_a_clear_aircraft_needs_none(cli, quiet):
    status, out, _ = cli("options", quiet, "EAST1")
    assert (status, out.splitlines()[-1]) == (0, "EAST1 is clear, and needs no way out")


def test_with_no_way_out_the_status_is_1_and_nothing_is_saved(cli, scenario, tmp_path):
    locked = scenario(EAST | {"locked": True}, WEST | {"locked": True})
    status, out, _ = cli("options", locked, "EAST1", "-o", tmp_path / "taken.toml")
    assert (status, out.count("it is locked")) == (1, 2)
    assert not (tmp_path / "taken.toml").exists()


@pytest.mark.parametrize(
    ("line", "cause"),
    [("NOBODY", "no aircraft NOBODY"), ("EAST1 --take 1", "needs -o"), ("EAST1 --take 99 -o -", "99")],
)
def test_bad_usage(cli, head_on, line, cause):
    status, out, err = cli("options", head_on, *line.split())
    assert (status, out) == (2, "")
    assert cause in err


@pytest.fixture
def detoured(cli, scenario, tmp_path):
    path = tmp_path / "detoured.toml"
    assert cli("plan", scenario(EAST, no_fly=[STORM]), "-o", path).status == 0
    return path


def test_a_detour_is_taken_back_only_when_asked_and_when_its_cause_is_gone(cli, detoured, tmp_path):
    assert "nobody rerouted" in cli("plan", detoured, "--resume").out
    assert "nobody rerouted" in cli("plan", detoured, "--active", "none").out
    out = cli("plan", detoured, "--active", "none", "--resume", "-o", tmp_path / "back.toml").out
    assert row_of(out, "EAST1")[1:5] == ["rerouted", "FL350", "0", "s"]
    assert sspp.load(tmp_path / "back.toml").aircraft[0].cleared is None


def test_in_mid_flight_the_way_back_is_a_clearance(cli, detoured):
    plan = json.loads(cli("plan", detoured, "--active", "none", "--resume", "--at", 100, "--clearances", "--json").out)
    assert plan["clearances"]["EAST1"].startswith("direct to the exit")
    assert 0 < plan["aircraft"][0]["delay_s"] < sspp.check(sspp.load(detoured)).aircraft[0].delay_s


def test_the_exact_search_says_what_it_proved(cli, head_on, scenario):
    assert "the best on this grid" in cli("plan", head_on, "--search", "exact").out
    assert "all proved; no conflicts" in cli("plan", head_on, "--search", "exact").out
    assert "no route exists on this grid" in cli("plan", head_on, "--search", "exact", "--max-delay", 1).out
    assert "proved" not in cli("plan", head_on).out


def test_a_search_that_is_cut_short_gives_its_gap(cli):
    def said(max_nodes):
        return cli("plan", "circle", "--search", "exact", "--order", "arrival", "--max-nodes", max_nodes).out

    unproved = next(out for out in map(said, range(100, 2000, 50)) if "a better route may exist" in out)
    assert re.search(r"by up to [\d.]+ s", unproved)
    assert re.search(r"[0-6] of 7 proved", unproved)
