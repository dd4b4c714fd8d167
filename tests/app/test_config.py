"""The config file, and what the environment says of the terminal."""

import re

import pytest

from sspp_tui.debugger.keys import ACTIONS as DEBUGGER_ACTIONS
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.config import config_path, detected_look, read_config
from sspp_tui.state.keymap import ACTIONS
from sspp_tui.state.look import Look
from tests.app.user import using
from tests.conftest import ROOT


def configured(content):
    config_path().parent.mkdir(parents=True, exist_ok=True)
    config_path().write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_config(DEBUGGER_ACTIONS)


@pytest.mark.parametrize(
    ("environment", "encoding", "look"),
    [
        ({"TERM": "xterm-256color", "COLORTERM": "truecolor"}, "utf-8", Look("true")),
        ({"TERM": "tmux-256color", "NO_COLOR": ""}, "UTF-8", Look("256")),
        ({"TERM": "screen", "COLORFGBG": "0;default;15"}, "utf-8", Look("16", light=True)),
        ({"COLORTERM": "truecolor", "NO_COLOR": "1"}, "utf-8", Look("none")),
        ({"TERM": "xterm"}, "ISO-8859-1", Look("16", ascii=True)),
    ],
)
def test_the_environment_gives_the_look(environment, encoding, look):
    assert detected_look(environment, encoding) == look


async def test_remapped_keys_work_and_are_the_ones_shown():
    config = configured('[keys]\nreroute = ["x", "F5"]\nreroute-all = "r"\n[look]\ncolor-blind = true\ncolours = 16')
    assert (config.problems, config.look.colour_blind, config.look.colours) == ([], True, "16")
    async with using(keymap=config.keymap) as user:
        assert "x reroute  r all" in user.footer
        await user.press("R")
        assert user.session.request is None
        await user.press("f5")
        assert user.session.request.kind == "reroute"
        await user.press("?")
        assert re.search(r"x +propose a route", user.screen)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\x00\xff\x01" * 50, "is not used"),
        ("[keys", "is not used"),
        ("a = " + "[" * 5000, "is not used"),
        ('[keys]\nrerute = "x"', "did you mean reroute?"),
        ('[keys]\ndebugger.nxet = "x"', "did you mean debugger.next?"),
        ("[keys]\nreroute = 3", "in quotes"),
        ('[keys]\nreroute = "hyper+x"', "is not a key"),
        ('[keys]\nundo = "x"\nredo = "x"', "already given to undo"),
        ('[look]\nlight = "yes"', "true or false"),
        ("[look]\ncolours = 12", "must be one of"),
        ("[look]\nacsii = true", "did you mean ascii?"),
        ("keys = 3", "neither"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_damaged_file_is_reported_and_the_defaults_stand(content, words):
    config = configured(content)
    assert len(config.problems) == 1
    assert words in config.problems[0]
    assert config.keymap.action("r") == "reroute"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(encoding):
    assert configured("[look]\r\nlight = true\r\n".encode(encoding)).look.light


def test_no_key_has_two_actions_and_each_action_has_a_plain_key():
    keys = [key for action in ACTIONS for key in action.keys.split()]
    assert len(keys) == len(set(keys))
    assert [action.name for action in ACTIONS if action.keys.startswith(("ctrl+", "alt+"))] == []


def test_the_manual_names_every_action():
    manual = (ROOT / "docs" / "app.md").read_text(encoding="utf-8")
    manual = manual.replace("`way-1` to `way-9`", " ".join(f"`way-{number}`" for number in range(1, 10)))
    assert [action.name for action in ACTIONS if f"`{action.name}`" not in manual] == []
    assert [name for name in COMMANDS if not re.search(rf"`{name}\b", manual)] == []
