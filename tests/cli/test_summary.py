"""A busy day's report is short, and `--full` gives the rest."""

import re

import pytest
from msgspec.structs import replace

import sspp
from sspp.model import Notice
from tests import builders as build
from tests.cli.conftest import row_of

SAVED = "flying direct saves 120 flights 7 nmi"


@pytest.fixture
def day(tmp_path):
    """A head-on pair every 10 minutes for 10 hours, from 05:00 UTC."""
    ways = {"E": build.east, "W": build.west}
    pairs = [way(f"{letter}{k:02}", start_s=600 * k) for k in range(60) for letter, way in ways.items()]
    scenario = build.scenario(*(replace(one, level=330 + 20 * (k // 2 % 2)) for k, one in enumerate(pairs)))
    recorded = replace(scenario, recorded_at_s=1_533_099_600.0, flights="direct", notices=(Notice(SAVED),))
    sspp.save(recorded, path := tmp_path / "day.json")
    return path


def test_a_check_counts_by_period_in_utc(cli, day):
    status, out, _ = cli("check", day)
    assert status == 1
    assert "flown direct since 2018-08-01 05:00:00 UTC" in out
    assert [row_of(out, hour) for hour in ("05:00:00", "13:00:00")] == [
        ["05:00:00", "24", "12"],
        ["13:00:00", "24", "12"],
    ]
    assert row_of(out, "E00")[-1] == "05:06:40"
    assert "and 52 more" in out
    assert out.endswith("\n60 conflicts\n")


def test_a_plan_gives_the_savings_and_the_cost(cli, day):
    out = cli("plan", day).out
    delay_s = sum(one.delay_s for one in sspp.plan(sspp.load(day)).aircraft)
    assert len(out.splitlines()) < 30
    assert SAVED.capitalize() in out
    assert f"The reroutes cost {delay_s / 8:.1f} nmi and {delay_s / 60:.1f} min" in out


@pytest.mark.parametrize("command", ["check", "plan"])
def test_the_full_list_is_a_flag_away(cli, day, command):
    assert "--full" in cli(command, day).out
    assert len(set(re.findall(r"\b[EW]\d\d\b", cli(command, day, "--full").out))) == 120


def test_a_summary_counts_every_failure(cli, day):
    out = cli("plan", day, "--max-delay", 0).out
    assert out.count("failed: ") + int(re.search(r"and (\d+) more that failed", out)[1]) == 60
