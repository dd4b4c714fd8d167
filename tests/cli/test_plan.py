"""`check`, `plan`, `space` and `list`: what people read, what programs read, and the exit status."""

import json

import pytest

import sspp
from sspp.formats import bundled
from tests.cli.conftest import EAST, WEST, flight, row_of

STORM = {"name": "STORM", "boundary": [[45, 45], [55, 45], [55, 55], [45, 55]]}


def test_check_lists_a_conflict(cli, head_on):
    status, out, _ = cli("check", head_on)
    assert status == 1
    assert row_of(out, "EAST1") == ["EAST1", "WEST2", "FL350", "0.00", "nmi", "0:06:40"]
    assert out.endswith("\n1 conflict\n")


def test_check_lists_a_no_fly_entry(cli, scenario):
    status, out, _ = cli("check", scenario(EAST, no_fly=[STORM]))
    assert status == 1
    assert row_of(out, "EAST1") == ["EAST1", "STORM", "0:06:00"]
    assert out.endswith("no conflicts, 1 no-fly entry\n")


def test_check_plans_nothing(cli, scenario):
    document = json.loads(cli("check", scenario(EAST, WEST | {"locked": True}), "--json").out)
    assert {one["callsign"]: one["status"] for one in document["aircraft"]} == {"EAST1": "kept", "WEST2": "locked"}
    assert len(document["conflicts"]) == 1


def test_plan_says_what_changed_and_for_whose_sake(cli, head_on):
    status, out, _ = cli("plan", head_on)
    assert status == 0
    assert row_of(out, "EAST1")[1] == "kept"
    assert row_of(out, "WEST2")[1] == "rerouted"
    assert "new route to avoid EAST1" in out
    assert "1 rerouted" in out
    assert "no conflicts" in out


def test_plan_shows_a_new_level(cli, head_on):
    status, out, _ = cli("plan", head_on, "--layers", "heading,level", "--max-waypoints", 0)
    assert status == 0
    assert row_of(out, "WEST2")[2] in ("FL350>360>350", "FL350>340>350")
    assert "new level to avoid EAST1" in out


def test_a_failure_has_a_reason_and_status_1(cli, head_on):
    status, out, _ = cli("plan", head_on, "--max-delay", 0)
    document = json.loads(cli("plan", head_on, "--max-delay", 0, "--json").out)
    (failed,) = (one for one in document["aircraft"] if one["status"] == "failed")
    assert status == 1
    assert failed["reason"] in " ".join(out.split())
    assert "1 failed" in out


def test_the_json_is_the_librarys(cli, head_on):
    status, out, _ = cli("plan", head_on, "--json", "--order", "arrival", "--cell", 4, "--buffer", 1)
    assert status == 0
    assert (
        out
        == sspp.plan(sspp.load(head_on), sspp.Settings(order="arrival", cell_nmi=4.0, buffer_nmi=1.0)).to_json() + "\n"
    )


def test_flags_override_the_scenarios_rules(cli, scenario):
    path = scenario(EAST, rules={"separation_nmi": 3, "max_delay_s": 100})
    flags = ["--separation", 8, "--max-turn", 30, "--min-leg", 12, "--max-waypoints", 2]
    assert json.loads(cli("plan", path, "--json", *flags).out)["rules"] == {
        "separation_nmi": 8,
        "max_delay_s": 100,
        "max_turn_deg": 30,
        "min_leg_nmi": 12,
        "vertical_ft": 1000,
        "max_waypoints": 2,
    }


def test_one_aircraft_is_rerouted_in_mid_flight(cli, head_on):
    document = json.loads(cli("plan", head_on, "--only", "east1", "--at", "2:00", "--json").out)
    (moved,) = (one for one in document["aircraft"] if one["status"] == "rerouted")
    assert moved["callsign"] == "EAST1"
    assert [(point["t"], point["x"]) for point in moved["route"][:2]] == [(0, 0), pytest.approx((120, 15))]


def test_a_saved_plan_checks_clear(cli, head_on, tmp_path):
    assert cli("plan", head_on, "-o", tmp_path / "planned.toml").status == 0
    assert cli("check", tmp_path / "planned.toml").status == 0


def test_clearances_are_given_to_people_and_to_programs(cli, head_on):
    clearances = json.loads(cli("plan", head_on, "--clearances", "--json").out)["clearances"]
    assert list(clearances) == ["WEST2"]
    assert clearances["WEST2"] in " ".join(cli("plan", head_on, "--clearances").out.split())


def test_a_bad_file_does_not_stop_the_rest(cli, head_on, quiet, tmp_path):
    status, out, err = cli("check", head_on, tmp_path / "absent.json", quiet)
    assert status == 2
    assert "absent.json" in err
    assert out.splitlines()[:2] == [f"{head_on}: 1 conflict", f"{quiet}: no conflicts"]
    assert out.endswith("3 scenarios: 1 clear, 1 not clear, 1 refused\n")


def test_json_is_a_line_for_each_scenario_and_nothing_else(cli, head_on, quiet):
    status, out, _ = cli("check", head_on, quiet, "--json")
    assert status == 1
    assert [len(json.loads(line)["aircraft"]) for line in out.splitlines()] == [2, 1]


def test_no_aircraft_is_all_clear(cli, scenario):
    status, out, _ = cli("plan", scenario())
    assert status == 0
    assert "no aircraft" in out


def test_real_turns_get_a_warning_that_leaves_the_status_alone(cli, scenario):
    turning = flight("TURN1", [0, 50], [50, 50], locked=True) | {"route": [[0, 50], [50, 50], [50, 100]]}
    inside = flight("NEAR2", [0, 0], [0, 0], locked=True) | {"route": [[44.9, 55.1], [44.9, 65]], "speed_kt": 10}
    status, out, _ = cli("plan", scenario(turning, inside | {"start_s": 380}), "--bank", 10)
    assert status == 0
    assert "TURN1" in out[out.index("if flown") :]
    assert "--flyable" in out
    assert "1 turn warning" in out


@pytest.mark.parametrize("columns", [60, 80, 120])
@pytest.mark.parametrize("line", ["check delta-rush", "plan delta-rush --clearances", "list"])
def test_tables_fit_the_terminal_and_lose_nothing(cli, monkeypatch, columns, line):
    wide = cli(*line.split()).out
    monkeypatch.setenv("COLUMNS", str(columns))
    narrow = cli(*line.split()).out
    assert max(map(len, narrow.splitlines())) <= columns
    assert {word for word in wide.split() if "─" not in word} <= set(narrow.split())


def test_space_gives_every_cell(cli, scenario):
    status, out, _ = cli("space", scenario(EAST, WEST, no_fly=[STORM]), "west2", "--json")
    cells = json.loads(out)["cells"]
    assert status == 0
    assert len(cells) == 20 * 20 - 4
    assert all(cell["safe"] == (cell["reason"] is None) for cell in cells)


def test_space_counts_the_cells_and_names_who_is_in_the_way(cli, head_on):
    cells = json.loads(cli("space", head_on, "WEST2", "--json").out)["cells"]
    out = cli("space", head_on, "WEST2", "--best", 3).out
    assert int(row_of(out, "safe")[1]) == sum(cell["safe"] for cell in cells) > 0
    assert int(row_of(out, "EAST1")[1]) == sum(cell["reason"] == "conflict" for cell in cells) > 0
    assert out.count("\nx ") == 3
    assert "another level" not in out


def test_space_shows_the_layers(cli, head_on):
    arguments = ("space", head_on, "WEST2", "--layers", "heading,level,speed")
    opened = sum(cell["layer"] == "level" for cell in json.loads(cli(*arguments, "--json").out)["cells"])
    assert opened > 0
    assert f"open at another level {opened} " in " ".join(cli(*arguments).out.split())


def test_space_in_a_sector_smaller_than_a_cell(cli, head_on):
    status, out, _ = cli("space", head_on, "WEST2", "--cell", 500)
    assert status == 0
    assert "smaller --cell" in out


def test_list_names_all_that_is_bundled(cli):
    listed = [json.loads(line) for line in cli("list", "--json").out.splitlines()]
    assert [one["name"] for one in listed if one["kind"] == "example"] == list(bundled.examples())
    assert [one["name"] for one in listed if one["kind"] == "sector"] == list(bundled.sectors())
    assert row_of(cli("list").out, "delta-rush")[1] == "12"
