"""`sspp trace`, and the file that it saves for Posthoc."""

import json
from collections import Counter

import pytest

import sspp
from tests import builders

FAILING = ("trace", "wrong-way", "east2")


def test_the_table_has_a_row_for_each_step_and_ends_in_the_route(cli):
    status, out, _ = cli(*FAILING, "--search", "edge")
    rows = [
        line.split() for line in out.splitlines() if line[:4].strip().isdecimal() and " s " in line and ";" not in line
    ]
    assert status == 0
    assert [int(row[0]) for row in rows] == list(range(409))
    assert rows[-1][1:6] == ["exit", "874.9", "0.0", "874.9", "+74.9"]
    assert out.endswith("start > 2,2 > 4,2 > 6,4 > exit\n3 waypoints, +74.9 s\n")


def test_a_failed_search_says_what_would_open_a_route(cli):
    status, out, _ = cli(*FAILING)
    assert status == 1
    assert "conflict with LEAD1" in out
    assert out.endswith("the smallest change that opens a route: the edge search\n")


def test_json_is_the_librarys_and_nothing_else(cli):
    status, out, _ = cli(*FAILING, "--json")
    document = json.loads(out)
    assert status == 1
    assert document == json.loads(sspp.trace(sspp.load("wrong-way"), "EAST2").to_json())
    assert document["route"] is None
    assert set(document["steps"][0]) == {"x", "y", "g_s", "f_s", "depth", "parent"}
    assert all(step["parent"] < number for number, step in enumerate(document["steps"]) if number)


def test_why_adds_the_answer_to_the_json(cli):
    answer = json.loads(cli(*FAILING, "--json", "--why").out)["why_no_route"]
    assert answer["changes"][0] == {
        "change": "the edge search",
        "opens": True,
        "out_of_effort": False,
        "delay_s": pytest.approx(74.93, abs=0.01),
    }
    assert json.loads(cli(*FAILING, "--json", "--why", "--search", "edge").out)["why_no_route"] is None


def test_in_turn_gives_the_route_of_the_plan(cli):
    planned = json.loads(cli("plan", "delta-rush", "--json").out)["aircraft"]
    for one in planned:
        assert (
            json.loads(cli("trace", "delta-rush", one["callsign"], "--in-turn", "--json").out)["route"] == one["route"]
        )
    assert any(one["status"] == "rerouted" for one in planned)


def test_it_says_which_layer_and_attempt_it_shows(cli):
    status, out, _ = cli(*FAILING, "--layers", "heading,level")
    assert status == 0
    assert "level FL330 layer" in out
    assert "This is attempt 2 of 2" in out


def test_a_locked_aircraft_has_no_search(cli, tmp_path):
    sspp.save(builders.scenario(builders.east(locked=True), builders.west()), tmp_path / "in.json")
    status, _, err = cli("trace", tmp_path / "in.json", "EAST")
    assert status == 2
    assert "EAST is locked" in err


def test_a_weighted_search_has_a_column_of_costs(cli):
    assert "cost" in cli("trace", "head-on", "WEST2", "--separation-weight", "0.5").out.splitlines()[3].split()


@pytest.mark.parametrize("search", ["vertex", "edge"])
def test_the_posthoc_file_holds_every_node_in_order(cli, tmp_path, search):
    path = tmp_path / "east.trace.json"
    steps = json.loads(cli(*FAILING, "--search", search, "--json", "-o", path).out)["steps"]
    document = json.loads(path.read_text())
    events, known = document["events"], {0}
    counts = Counter(event["type"] for event in events)
    assert document["version"] == "1.4.0"
    assert {shape["$"] for shape in document["views"]["main"]} == {"path", "circle"}
    assert (counts["source"], counts["destination"], counts["expanding"]) == (1, 1, len(steps))
    closed = [(event["x"], -event["y"], event["g"]) for event in events if event["type"] == "closing"]
    assert closed == [(step["x"], step["y"], step["g_s"]) for step in steps]
    for event in events[2:]:
        if event["type"] == "generating":
            assert event["pId"] in known
            known.add(event["id"])
        assert event["id"] in known
    assert len(known) == sspp.trace(sspp.load("wrong-way"), "EAST2", sspp.Settings(search=search)).outcome.generated


def test_names_stay_text_and_out_of_the_posthoc_file(cli, tmp_path):
    name = "[red]${{ alert(1) }}\x1b[2J"
    wall = builders.zone(builders.box(20, -30, 25, 30), name)
    sspp.save(builders.scenario(builders.east(), builders.west(name), zones=[wall]), tmp_path / "in.json")
    status, out, _ = cli("trace", tmp_path / "in.json", "EAST", "-o", tmp_path / "out.trace.json")
    assert status == 1
    assert "[red]${{ alert(1) }}\\x1b[2J lifted" in out
    assert "\x1b" not in out
    assert "alert" not in (tmp_path / "out.trace.json").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("EAST3",), "did you mean EAST2"),
        (("EAST2", "--at", "5000"), "already reached its exit"),
        (("EAST2", "-o", "out.yaml"), ".trace.json"),
        (("EAST2", "-o", "nowhere/out.trace.json"), "folder does not exist"),
    ],
)
def test_bad_input_gets_one_message(cli, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli("trace", "wrong-way", *arguments)
    assert (status, out) == (2, "")
    assert words in err
    assert not list(tmp_path.iterdir())
