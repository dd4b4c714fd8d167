"""Where the debugger's search comes from, whether its route was the best, and taking a route back."""

import re
import threading

import pytest

import sspp
from sspp import Settings
from sspp_tui.debugger.search import Best
from tests.debugger.debugging import debugging
from tests.debugging.cases import airway


async def test_one_key_finds_the_better_route_and_another_proposes_it():
    async with debugging("delta-rush", "KLM1023") as user:
        await user.press("e")
        assert "step 12/" in user.top
        assert "which saves 1.7 s" in user.side
        assert all(name in user.part("legend") for name in ("better", "found", "kept instead"))
        await user.press("a")
        assert user.app.screen is user.app.main
        best = sspp.reroute(user.session.scenario, "KLM1023", Settings(search="exact")).find("KLM1023")
        assert user.session.proposal.breaches == ()
        await user.press("enter")
        assert user.session.scenario.find("KLM1023").cleared == best.trajectory
        await user.press("d")
        assert "3 waypoints, +21.5 s" in user.top


async def test_the_exact_search_is_stepped_with_its_bound_falling():
    async with debugging("delta-rush", "KLM1023") as user:
        await user.follow("e s", ":break route")
        bounds = []
        for _ in range(3):
            bounds.append(float(re.search(r"bound \+([\d.]+) s", user.part("costs"))[1]))
            await user.press("c")
        assert bounds[0] == 21.5
        assert bounds == sorted(bounds, reverse=True) != [21.5] * 3
        assert "deepest first" in user.side


@pytest.mark.parametrize("keys", ["Y", "Y tab", "m"])
async def test_a_route_from_a_trial_or_a_comparison_can_be_proposed(keys):
    async with debugging() as user:
        await user.press("a")
        assert user.message == "there is no route here to propose"
        await user.follow(keys, "a")
        assert user.session.proposal.after.aircraft["EAST2"].delay_s == pytest.approx(74.9, abs=0.1)


async def test_a_route_found_under_eased_rules_is_checked_against_the_real_ones():
    async with debugging() as user:
        await user.follow(":compare separation 3.5", "a")
        assert any("LEAD1" in breach for breach in user.session.proposal.breaches)


@pytest.mark.parametrize("keys", ["r enter", "R enter"])
async def test_an_accepted_reroute_shows_the_search_that_made_it_whatever_came_since(keys):
    later = (":NOZ1308", ":lock", ":set cell 4", "> >", ":KLM1023")
    async with debugging("delta-rush", "KLM1023", before=(keys, *later)) as user:
        search = user.debugger.search
        assert search.replay.is_searched
        assert search.outcome.trajectory == user.session.scenario.find("KLM1023").cleared
        assert "accepted at 0:00:00" in user.side


async def test_an_accepted_way_out_shows_the_search_on_its_side():
    async with debugging("head-on", "WEST2", before=("c 2 enter",)) as user:
        search = user.debugger.search
        assert search.probe.side in ("left", "right")
        assert search.outcome.trajectory == user.session.scenario.find(search.probe.aircraft.callsign).cleared


@pytest.mark.parametrize("size", [(120, 38), (80, 24)], ids=str)
async def test_it_says_when_an_aircraft_was_planned_first(size):
    async with debugging("wrong-way", "LEAD1", size, before=("R",), settings=Settings(order="arrival")) as user:
        assert "LEAD1 was planned first, so it had no traffic to avoid." in user.side


async def test_each_detour_of_a_route_can_be_shown():
    async with debugging(airway(-30, 90), "OWN") as user:
        assert "rejoins it at BOB" in user.side
        assert "BOB" in user.part("map")
        await user.press("d")
        assert "leaves the route at CAL" in user.side
        await user.press("d")
        assert "rejoins it at BOB" in user.side


async def test_keys_typed_while_an_answer_is_due_act_on_that_answer(monkeypatch):
    release, of = threading.Event(), Best.of
    monkeypatch.setattr(Best, "of", lambda search: release.wait() and of(search))
    async with debugging("delta-rush", "KLM1023") as user:
        await user.send("e", "n", "n")
        await user.pilot.pause()
        assert "step 0/" in user.top
        release.set()
        await user.settle()
        assert "step 14/" in user.top
    async with debugging() as user:
        await user.send("Y", "tab", "enter", "s", "G")
        await user.settle()
        assert "so this is the route (3 waypoints, +74.9 s)" in user.part("sentence")


async def test_the_axes_number_the_cell_under_the_cursor():
    async with debugging() as user:
        await user.command("cell 7,3")
        screen, cursor = user.app.screen, user.debugger.cursor
        column, row = screen.map.view.locate(cursor.x, cursor.y)
        lines, region = user.screen.splitlines(), screen.map.region
        assert lines[region.y + row][: region.x].strip() == "3"
        assert lines[region.bottom][region.x + column] == "7"
