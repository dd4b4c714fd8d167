"""The first five minutes, with only the footer and the help to go by."""

import pytest

from sspp.formats import load
from sspp.planning.api import check
from tests.app.user import using

each_size = pytest.mark.parametrize("size", [(120, 38), (80, 24)])


@each_size
async def test_find_a_conflict_solve_it_both_ways_save_and_reopen(size, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with using("head-on", size) as user:
        assert "1 conflict" in user.top
        assert "? help" in user.footer
        await user.press("?")
        assert all(words in user.screen for words in ("solution space", "fix a waypoint", "conflict on the way"))
        await user.press("escape")

        assert "c conflict" in user.footer
        await user.press("c")
        assert "0:06:40" in user.top
        assert "EAST1 and WEST2: 0.0 nmi" in user.side

        assert "←↓↑→ probe" in user.footer
        await user.press("left left left left left left left left")
        assert "0:00:00" in user.top, "probing starts from where the clock stood"
        assert "× conflict with EAST1" in user.side

        await user.press("up up")
        assert "safe all the way to exit" in user.side
        assert "w waypoint" in user.footer
        await user.press("w")
        assert "enter accept" in user.footer
        await user.press("enter")
        assert "no conflicts" in user.top

        assert "u undo" in user.footer
        await user.press("u")
        assert "1 conflict" in user.top
        await user.press("r enter")
        assert "no conflicts" in user.top

        assert "s save" in user.footer
        await user.press("s enter")
        solved = user.session.scenario
        await user.press("q")
        assert not user.app.is_running or user.app.return_code == 0

    assert load("head-on.toml").aircraft == solved.aircraft
    assert check(load("head-on.toml")).is_clear
    async with using("head-on.toml", size) as user:
        assert "no conflicts" in user.top
        assert user.session.question is None


@each_size
async def test_two_keys_clear_the_example(size):
    async with using("delta-rush", size) as user:
        assert "DELTA" in user.top
        assert "5 conflicts" in user.top
        await user.press("R")
        assert "Proposal for all" in user.side
        assert "5 conflicts" in user.top, "nothing changes until it is accepted"
        await user.press("enter")
        assert "no conflicts" in user.top
        assert "no-fly" not in user.top


async def test_the_debugger_opens_on_the_search_at_its_turn_and_gives_the_traffic_back():
    async with using() as user:
        await user.press("R enter")
        await user.send("d", "n")
        while "step 1/" not in user.top:
            await user.pilot.pause(0.02)
        assert "TWO" in user.top
        assert "waypoint" in user.top, "it is the search that found the route, not one of the traffic since"
        await user.press("q")
        assert "no conflicts" in user.top


async def test_keys_that_come_together_keep_their_order():
    async with using(waits=False) as user:
        await user.send("?", "escape")
        await user.settle()
        assert user.app.screen is user.app.main
        await user.send(":", *"one level 370", "enter", "enter")
        await user.settle()
        assert user.session.scenario.find("ONE").cleared.levels[-1].level == 370
