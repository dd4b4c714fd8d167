"""The line after `:`, and the palette."""

from xml.etree import ElementTree

import pytest
from msgspec.structs import replace

from sspp.geometry.projection import course
from sspp.model import Point
from sspp_tui.state.commands import COMMANDS
from sspp_tui.state.keymap import ACTIONS
from tests.app.user import EAST, ONE, PAIR, TWO, WEST, using


def cleared(user, callsign="ONE"):
    return user.session.proposal.after.check.find(callsign)


def corners(user):
    return [(point.x, point.y) for point in cleared(user).route]


async def test_each_instruction_gives_a_proposal_first():
    async with using() as user:
        await user.command("one direct above")
        assert corners(user) == [(0, 50), (60, 62), (120, 50)]
        await user.command("ONE via 40,60 80,60 EAST")
        assert corners(user) == [(0, 50), (40, 60), (80, 60), (120, 50)]
        await user.command("level FL370")
        assert (len(corners(user)), cleared(user).levels[-1].level) == (4, 370), "instructions add up"
        await user.press("escape")
        await user.command("ONE speed 440")
        assert cleared(user).route[0].speed_kt == 440
        await user.press("escape")
        await user.command("ONE heading 070 30")
        assert course(*cleared(user).route[:2]) == pytest.approx((70, 30))
        await user.command("ONE heading 070")
        assert course(*cleared(user).route[:2])[0] == pytest.approx(70)
        assert user.session.proposal.after.check.is_clear, "it holds the heading for as long as it must"
        await user.command("ONE reroute")
        assert user.session.proposal.after.check.is_clear
        await user.command("ONE lock")
        assert cleared(user).status == "locked"
        assert user.session.scenario is PAIR


async def test_direct_to_a_point_of_the_route_keeps_the_rest():
    winding = replace(ONE, route=(WEST, Point(30, 70), Point(60, 70, name="MID"), Point(90, 70), EAST))
    async with using(replace(PAIR, aircraft=(winding, TWO))) as user:
        await user.command("ONE direct MID")
        assert corners(user) == [(0, 50), (60, 70), (90, 70), (120, 50)]
        await user.command("ONE direct EAST")
        assert corners(user) == [(0, 50), (120, 50)]


async def test_a_locked_aircraft_is_left_alone():
    async with using() as user:
        await user.command("TWO lock")
        await user.press("enter r")
        assert user.message == "TWO is locked; :unlock frees it"
        await user.press("R")
        assert user.session.proposal.changed == ("ONE",)


async def test_an_error_points_at_its_word_and_the_line_stays():
    mistakes = {
        "ONF direct EAST": ("ONF", "did you mean ONE?"),
        "ONE drect EAST": ("drect", "did you mean direct?"),
        "ONE via ABOVE NORHT EAST": ("NORHT", "did you mean NORTH?"),
        "ONE heading 400": ("400", "from 0 to 360"),
        "ONE heading nan": ("nan", "not a number"),
        "ONE level high": ("high", "not a level"),
        "ONE speed -3": ("-3", "speed"),
        "ONE lock now": ("now", "one word too many"),
        "ONE level": ("", "the level is missing"),
        "add one WEST EAST": ("one", "already an aircraft"),
        "remove NOBODY": ("NOBODY", "no aircraft or zone"),
        "zone Z 0,0 10,10 10,0 0,10": ("", "crosses itself"),
        "set cel 5": ("cel", "did you mean cell?"),
        "set cell 0": ("0", "from 0.01"),
        "set cell 0.02": ("0.02", "limit"),
        "set max-waypoints 1.5": ("1.5", "whole number"),
        "set search deep": ("deep", "vertex, edge"),
        "goto 9:00:00": ("9:00:00", "leaves at 0:15:00"),
        "open nowhere.toml": ("nowhere.toml", "no such file"),
        "save /no/such/folder/a.toml": ("/no/such/folder/a.toml", "does not exist"),
        "export a.xlsx": ("a.xlsx", "extension"),
        "moment 11:00": ("", "not a recording"),
    }
    async with using() as user:
        for line, (word, words) in mistakes.items():
            await user.command(line)
            prompt = user.app.main.controls.prompt
            assert (prompt.line, line[prompt.error.word.start : prompt.error.word.end]) == (line, word)
            assert words in user.message
            await user.press("escape")
        assert not user.session.history.can_undo


async def test_completion_history_and_editing():
    async with using() as user:
        await user.send(":", "T", "W", "tab", "v", "tab", "a", "tab")
        await user.settle()
        assert ":TWO via ABOVE" in user.screen
        await user.press("enter escape")
        await user.command("goto 1:00")
        await user.press(": up up")
        assert ":TWO via ABOVE" in user.screen
        await user.press("home delete delete delete O N E end ctrl+w tab tab")
        assert ":ONE via EAST" in user.screen


async def test_every_change_can_be_undone_and_redone():
    lines = (
        "add NEW SOUTH NORTH 370 M0.78 2:00",
        "remove ONE",
        "zone ROUND 30,30 8 FL300-FL360",
        "zone THREE 80,10 90,10 90,20",
        "remove round",
        "set separation 7",
        "weight 0.3",
    )
    async with using() as user:
        versions = [user.session.history.document]
        for line in lines:
            await user.command(line)
            versions.append(user.session.history.document)
        scenario = user.session.scenario
        assert [one.callsign for one in scenario.aircraft] == ["TWO", "NEW"]
        assert (scenario.find("NEW").level, scenario.find("NEW").start_s) == (370, 120)
        assert (versions[3].scenario.zones[0].max_level, [zone.name for zone in scenario.zones]) == (360, ["THREE"])
        for version in versions[-2::-1]:
            assert user.session.history.document != version
            await user.press("u")
            assert user.session.history.document == version
        await user.press("U " * len(lines))
        assert user.session.history.document == versions[-1]


async def test_a_zone_is_drawn_with_the_cursor():
    async with using() as user:
        await user.command("goto 80,45")
        await user.press("z right right z enter")
        assert "at least 3 corners" in user.message
        await user.press("up up z left left z enter")
        assert len(user.session.scenario.zones[0].boundary) == 4
        assert "2 no-fly entries" in user.top


async def test_the_palette_has_every_action_and_command():
    async with using() as user:
        await user.press("p")
        offered = [choice.word for choice in user.app.main.controls.prompt.choices]
        assert offered == [action.name for action in ACTIONS] + [f"{name} " for name in COMMANDS]
        await user.send(*"routes all", "enter")
        await user.settle()
        assert "Proposal for all" in user.side
        await user.send("ctrl+p", *"descend", "enter")
        await user.settle()
        assert ":level" in user.screen


async def test_screenshots_and_exports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with using() as user:
        await user.command("screenshot my view.txt")
        await user.command("screenshot")
        await user.press("R enter")
        await user.command("export flown.scn")
        assert user.session.is_unsaved, "an export does not reopen the same"
    assert "1 conflict" in (tmp_path / "my view.txt").read_text(encoding="utf-8")
    assert "TWO" in ElementTree.parse(tmp_path / "traffic.svg").getroot().itertext()
    assert "ADDWPT TWO" in (tmp_path / "flown.scn").read_text(encoding="utf-8")
