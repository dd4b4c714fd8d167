"""Help, flags, completion and what the command imports."""

import os
import subprocess
import sys
from inspect import signature
from pathlib import Path

import pytest

import sspp
from sspp.model import InputError, Rules, Settings
from sspp_tui.cli import series
from sspp_tui.cli.flags import settings_flags
from sspp_tui.cli.root import NAMES, application


def test_version(cli):
    assert cli("--version") == (0, f"sspp {sspp.__version__}\n", "")


def test_help_lists_every_command(cli):
    status, out, _ = cli("--help")
    assert status == 0
    assert [name for name in NAMES if f"\n  {name} " not in out] == []


@pytest.mark.parametrize("name", NAMES)
def test_each_help_page_fits_a_narrow_terminal(cli, name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    status, out, err = cli(name, "-h")
    assert (status, err) == (0, "")
    assert out.startswith(f"Usage: sspp {name} ")
    assert max(map(len, out.splitlines())) < 80


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "sspp_tui", *map(str, arguments)]
    log = subprocess.run(command, capture_output=True, text=True).stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}


def test_help_imports_nothing_heavy():
    imported = imported_by("--help")
    assert "click" in imported
    assert not imported & {"numba", "textual", "numpy", "shapely", "pyproj", "matplotlib"}


def test_a_planar_plan_in_json_needs_no_screen_and_no_projection(head_on):
    imported = imported_by("plan", head_on, "--json")
    assert "numba" in imported
    assert not imported & {"textual", "rich", "pyproj", "matplotlib"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("plna head-on", "Did you mean 'plan'?"),
        ("plan", "SCENARIO"),
        ("plan head-on --serch edge", "--search"),
        ("plan head-on --search", "--search"),
        ("plan head-on --search depth", "vertex"),
        ("plan head-on --detector radar", "interval"),
        ("plan head-on --order worst", "arrival"),
        ("plan head-on --layers heading,levle", "did you mean level?"),
        ("plan head-on --layers ,", "--layers"),
        ("plan head-on --cell 0", "--cell must be a number from"),
        ("plan head-on --cell nan", "--cell must be a number from"),
        ("plan head-on --cell five", "--cell"),
        ("plan delta-rush --cell 0.01", "past the limit"),
        ("plan head-on --separation-weight 1.5", "--separation-weight must be"),
        ("plan head-on --buffer -1", "--buffer must be"),
        ("plan head-on --separation inf", "--separation must be"),
        ("plan head-on --max-turn 0", "--max-turn must be"),
        ("plan head-on --max-waypoints 2.5", "--max-waypoints"),
        ("plan head-on --max-waypoints 99999999999999999999999", "--max-waypoints must be"),
        ("plan head-on --at noon", "noon"),
        ("plan head-on --only NOBODY", "no aircraft NOBODY"),
        ("plan head-on crossing -o both.json", "one plan"),
        ("plan head-on -o plan.docx", "plan.docx"),
        ("plan delta-rsh", "did you mean delta-rush?"),
        ("space head-on", "CALLSIGN"),
        ("space head-on NOBODY", "no aircraft NOBODY"),
        ("generate --aircraft 0", "from 1 to 500"),
        ("generate --aircraft 2-4", "-o"),
        ("generate --seed -1", "seed"),
        ("generate --scenarios 0", "--scenarios"),
        ("study figure12", "did you mean"),
        ("study --aircraft 0,2", "from 1 to 500"),
        ("study --aircraft 20-2", "must rise"),
        ("study --aircraft 60", "rules cannot be met"),
        ("study --cell 0.01", "past the limit"),
        ("study --cell nan", "cell"),
        ("study --search both", "vertex, edge"),
        ("study --jobs 0", "--jobs"),
        ("study --plot curves.pdf", ".png or .svg"),
        ("study --aircraft 5 --plot curves.png", "several"),
        ("study --plot missing/curves.png", "missing"),
        ("bench racing", "did you mean race?"),
    ],
)
def test_bad_usage_gets_one_line_and_leaves_nothing(cli, line, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli(*line.split())
    assert (status, out) == (2, "")
    assert err.startswith("sspp: error: ")
    assert err.count("\n") == 1
    assert cause in err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("flags", [[], ["--cell", 4]])
def test_a_scenario_in_place_of_a_command_is_opened(cli, head_on, flags):
    for scenario in (head_on, "circle"):
        assert "the app needs a terminal" in cli(scenario, *flags).err
    assert "absent.toml: there is no such file" in cli("absent.toml", *flags).err
    assert "did you mean delta-rush?" in cli("delta-rsh", *flags).err


def test_help_is_a_command_too(cli):
    assert cli("help") == cli("help", "help") == cli("--help")
    assert cli("help", "plan") == cli("plan", "--help")
    assert "Did you mean 'plan'?" in cli("help", "plna").err


def test_a_number_out_of_range_is_named_by_its_flag(cli):
    parameters = application.get_command(None, "check").params
    fields = Settings.__struct_fields__ + Rules.__struct_fields__
    flags = [one.opts[0] for one in parameters if one.name in fields and one.metavar not in (None, "NAME", "LIST")]
    assert len(flags) == 17
    assert [flag for flag in flags if f"error: {flag} must be" not in cli("check", "head-on", flag, -1).err] == []


def test_every_setting_has_a_flag():
    assert set(signature(settings_flags).parameters) ^ set(Settings.__struct_fields__) == {"rejoin", "drops_waypoints"}
    assert settings_flags(drops_waypoints=True) == Settings(rejoin=False)
    assert settings_flags() == Settings()


@pytest.mark.parametrize(
    ("listed", "values"), [("3", (3,)), ("5, 2,5", (2, 5)), ("2-5", (2, 3, 4, 5)), ("2-9:3,20", (2, 5, 8, 20))]
)
def test_a_list_of_numbers(listed, values):
    assert series.numbers("--aircraft", listed, int) == values


@pytest.mark.parametrize("listed", ["", "2,", "2.5", "2-", "2-5:0", "1-999999999", "two"])
def test_a_bad_list_of_numbers(listed):
    with pytest.raises(InputError, match="--aircraft"):
        series.numbers("--aircraft", listed, int)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("sspp pl", ["plan"]),
        ("sspp plan delta-r", ["delta-rush"]),
        ("sspp plan qui", ["quiet.json"]),
        ("sspp plan x --det", ["--detector"]),
        ("sspp plan x --detector z", ["zone"]),
        ("sspp study tab", ["table2"]),
    ],
)
def test_completion(process, typed, offered, quiet):
    variables = {"_SSPP_COMPLETE": "bash_complete", "COMP_WORDS": typed, "COMP_CWORD": typed.count(" ")}
    assert process(env=variables, cwd=quiet.parent).communicate()[0].split() == [f"plain,{word}" for word in offered]


def test_the_completion_script_works_in_bash():
    script = 'eval "$(sspp --completion bash)"; COMP_WORDS=(sspp gen); COMP_CWORD=1; _sspp_completion sspp'
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", script + '; echo "${COMPREPLY[@]}"'], capture_output=True, env=os.environ | {"PATH": path}
    )
    assert done.stdout == b"generate\n"
