"""The benchmark's bookkeeping, and that its baseline solves the same problem. Nothing here depends on a time."""

import json

import pytest

from sspp.model import Settings
from sspp.study import heats
from sspp_tui.bench import race, traffic
from sspp_tui.bench.figure import Figure


@pytest.mark.parametrize("search", ["vertex", "edge"])
def test_the_baseline_and_the_planner_find_the_same_delays(search):
    scenarios = traffic.case_study(traffic.delta(), [16], 4, obstacle=True)
    delays_s = [pair for heat in heats(scenarios, Settings(search=search, order="arrival")) for pair in heat.delays_s]
    assert sum(ours_s > 1 for ours_s, _ in delays_s) > 20
    assert sum(ours_s == pytest.approx(theirs_s, abs=0.01) for ours_s, theirs_s in delays_s) >= len(delays_s) - 1


def test_the_stream_has_200_aircraft_on_ten_levels_in_each_period():
    fleet = traffic.stream(traffic.delta(), 2).aircraft
    assert len(fleet) == 2 * sum(one.start_s < 1800 for one in fleet) == 400
    assert len({one.level for one in fleet}) == 10


@pytest.fixture
def figures(monkeypatch):
    given = [Figure("wait", 0.5, "s", 1), Figure("gain", 12, "x", 10, at_least=True), Figure("size", 3, "MB")]
    monkeypatch.setattr(race, "measure", lambda quick: iter(given))
    return given


def test_a_missed_target_is_status_1(cli, figures):
    assert cli("bench", "race").status == 0
    figures.append(Figure("slow", 2, "s", 1))
    status, out, _ = cli("bench", "race", "--json")
    assert status == 1
    assert [json.loads(line)["met"] for line in out.splitlines()] == [True, True, True, False]


def test_a_page_gets_new_figures_and_keeps_the_rest(cli, figures, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Intro\n<!-- bench: race -->\nstale\n<!-- end -->\n<!-- bench: scale -->\nother\n<!-- end -->\n")
    assert cli("bench", "race", "--update", page).status == 0
    written = page.read_text()
    assert "| gain | 12.0 x | at least 10 |" in written
    assert "stale" not in written
    assert written.startswith("Intro\n")
    assert written.endswith("<!-- bench: scale -->\nother\n<!-- end -->\n")


def test_a_page_with_no_place_for_the_figures_is_refused(cli, figures, tmp_path):
    (tmp_path / "page.md").write_text("Intro\n")
    status, out, err = cli("bench", "race", "--update", tmp_path / "page.md")
    assert (status, out) == (2, "")
    assert "<!-- bench: race -->" in err
