"""Follow docs/debugger.md: press each key that it names, and find on the screen each phrase that it quotes."""

import re

import pytest

from sspp_tui.debugger.commands import COMMANDS
from sspp_tui.debugger.keys import ACTIONS
from tests.app.user import using
from tests.conftest import ROOT
from tests.debugger.debugging import Debugging

PAGE = (ROOT / "docs" / "debugger.md").read_text(encoding="utf-8")
WALKS = {"wrong-way": "## A search that fails", "delta-rush": "## Was this the best route?"}


@pytest.mark.parametrize("size", [(120, 38), (80, 24)], ids=str)
@pytest.mark.parametrize("example", WALKS)
async def test_the_walk_through(example, size):
    walk = " ".join(PAGE.partition(WALKS[example])[2].partition("\n## ")[0].split())
    moves = re.findall(r'<kbd>(.+?)</kbd>|"(.+?)"', walk)
    assert len(moves) > 15
    async with using(example, size) as plain:
        user = Debugging(plain.pilot)
        for keys, phrase in moves:
            if keys:
                await user.follow(keys)
            else:
                assert phrase in f"{user.side} {user.part('sentence')} {' '.join(user.screen.split())}", user.screen


def test_the_page_names_every_action_and_command():
    of_any_map = ("west", "south", "north", "east", "pan-", "zoom-", "fit")
    assert [one.name for one in ACTIONS if f"`{one.name}`" not in PAGE and not one.name.startswith(of_any_map)] == []
    assert [name for name in COMMANDS if f"`{name}" not in PAGE] == []
