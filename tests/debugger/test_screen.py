"""The debugger, key by key."""

import asyncio
import json
import re
import threading

import pytest

from sspp import Settings
from sspp_tui.debugger import session as session_module
from sspp_tui.debugger.keys import ACTIONS
from sspp_tui.debugger.search import Search
from sspp_tui.state.keymap import Keymap
from sspp_tui.state.look import Look
from tests import builders
from tests.app.user import using
from tests.debugger.debugging import Debugging, debugging

SIZES = pytest.mark.parametrize("size", [(120, 38), (80, 24)], ids=str)


@SIZES
async def test_a_step_shows_its_node_its_counters_its_open_list_and_its_sentence(size):
    async with debugging(size=size) as user:
        await user.follow("3 5 enter")
        assert all(words in user.top for words in ("EAST2", "step 35/56", "heading layer", "no route", "vertex"))
        assert "Cell 1,2 0:01:57, depth 1 g 116.6 h 746.7 f 863.3 s delay +63.3 s parent start #0" in user.side
        assert ("36 expanded, 60 generated, 3 rewired; legs refused: 321 near" in user.side) == (size[1] > 24)
        assert "Open list 21, cheapest first cell g h f delay d" in user.side
        assert user.part("sentence").startswith("Closed cell 1,2 from the start (+63.3 s): opened 1 cell and rewired 2")
        assert user.part("map").count("↷") == 2
        assert all(sign in user.part("map") for sign in ("•", "◇", "×", "◎", "LEAD1"))
        await user.press("T")
        assert "expanded 1 36 generated 3 60 rewired 2 3 Legs refused" in user.side
        assert "too near 9 321" in user.side


@pytest.mark.parametrize("detector", ["distance", "interval", "zone"])
@pytest.mark.parametrize("search", ["vertex", "edge"])
async def test_stepping_back_and_forth_shows_the_same_screens(search, detector):
    async with debugging("delta-rush", "KLM1023", settings=Settings(search=search, detector=detector)) as user:
        screens = [user.screen]
        for _ in range(3):
            await user.press("n")
            screens.append(user.screen)
        await user.press("G")
        assert "so this is the route" in user.part("sentence")
        await user.command("3")
        for screen in reversed(screens):
            assert user.screen == screen
            await user.press("p")
        assert len(set(screens)) == 4
        assert ("▪" in user.part("map")) == (detector == "zone")


async def test_the_traffic_is_where_it_is_at_the_nodes_time():
    async with debugging() as user:
        await user.command("48")
        node, chart = user.debugger.moment.node, user.app.screen.map.canvas
        column, row = chart.view.locate(*user.debugger.search.traffic.blip("LEAD1", node.g_s)[1:3])
        assert node.g_s > 600
        assert chart.chars[row][column] == "↘"


async def test_choosing_a_row_lights_its_path_and_enter_goes_to_its_turn():
    async with debugging() as user:
        plain = user.part("map")
        await user.press("tab down down")
        assert user.app.screen.side["open"].body.cursor_row == 2
        assert user.part("map") != plain
        await user.press("enter")
        assert "Cell 4,4 0:" in user.side
        await user.press("g" + " N" * 6)
        assert user.debugger.row == 51
        assert user.app.screen.side["open"].body.cursor_row == 51


async def test_breakpoints_on_a_cell_and_on_conditions():
    async with debugging() as user:
        await user.follow(":cell 2,0", "b c")
        assert user.message == "Stopped at step 14: cell 2,0 is reached, rewired or closed."
        await user.press("c c C")
        assert user.debugger.step == 20
        await user.press("b t")
        assert user.message == "Stopped at step 54: cell 2,0 is closed."
        await user.press("t")
        assert user.message == "The search does not come to cell 2,0 again."
        for condition, step in {"depth 2": 53, "delay 100": 49, "rewire": 20, "refusal lead1": 1}.items():
            await user.follow(":clear", "g B " + " ".join(condition.replace(" ", "_")).replace("_", "space"), "enter c")
            assert user.debugger.step == step
        await user.press("i")
        assert "LEAD1 refuses a leg" in user.side
        await user.press("tab enter c")
        assert "No breakpoints" in user.side
        assert user.debugger.step == 56


async def test_playing_stops_at_a_breakpoint_and_then_sends_nothing():
    async with debugging() as user:
        await user.follow(":break delay 9", "f f f f space")
        while user.debugger.is_playing:
            await asyncio.sleep(0.02)
        await user.settle()
        assert user.debugger.step == 8
        assert user.app.screen._timer is None


async def test_a_route_built_in_the_app_or_here_is_asked_about():
    async with debugging(before=(":via 12.5,12.5 22.5,12.5",)) as user:
        assert "Why not this route? Leg 3 of 3 is refused (conflict with LEAD1" in user.side
        await user.follow(":cell 6,4", "w")
        assert "the search lost it at step 29" in user.side
        await user.press("backspace backspace backspace")
        assert "The direct leg is refused" in user.side


async def test_comparing_two_detectors_shows_where_they_disagree():
    async with debugging("delta-rush", "KLM1023") as user:
        await user.command("compare detector zone")
        assert "detector distance zone" in user.side
        assert "They disagree on" in user.side
        assert "!" in user.part("map")
        await user.press("s")
        assert "what-if" in user.top
        assert "detector zone distance" in user.side


async def test_after_planning_for_all_it_is_the_search_at_the_aircrafts_turn():
    async with debugging("delta-rush", "KLM1023", before=("R enter", ":KLM1023")) as user:
        cleared = user.session.scenario.find("KLM1023").cleared
        assert "in its turn" in user.top
        assert user.debugger.search.replay.trace.route == cleared.route
        first = user.session.scenario.aircraft[0].callsign
        await user.command(f"aircraft {first.lower()}")
        assert first in user.top
        assert len(user.debugger.search.probe.avoid) < 11


async def test_it_says_which_layer_it_is_in_and_moves_between_attempts():
    async with debugging(settings=Settings(layers=("heading", "level"))) as user:
        assert "attempt 2/2: level layer FL330" in user.top
        await user.press("[")
        assert "attempt 1/2: heading layer" in user.top
        assert "no route" in user.top
        await user.press("[")
        assert "this is the first attempt" in user.message


@pytest.mark.parametrize(
    ("settings", "top", "last"),
    [
        (Settings(max_nodes=55), "out of effort", "a route may still exist"),
        (Settings(search="edge", separation_weight=0.6), "weight 0.6", "(3 waypoints, cost"),
        (Settings(search="edge", refine=True), "refine", "which refining turns into"),
    ],
    ids=["out of effort", "weighted", "refined"],
)
async def test_other_endings(settings, top, last):
    async with debugging(settings=settings) as user:
        await user.press("G")
        assert top in user.top
        assert last in user.part("sentence")


async def test_a_kept_route():
    bent = builders.scenario(builders.flight("BENT", (-50, 0), (0, 11), (50, 0)), builders.west(y=-20))
    async with debugging(bent, "BENT") as user:
        await user.press("n Y")
        assert "route kept" in user.top
        assert "needs no search" in user.part("sentence")
        assert "This search has one" in user.side


async def test_keys_never_wait_for_the_trace_and_are_not_lost(monkeypatch):
    release, of = threading.Event(), Search.of
    monkeypatch.setattr(Search, "of", lambda case: release.wait() and of(case))
    async with using("wrong-way") as plain:
        user = Debugging(plain.pilot)
        await user.command("EAST2")
        await user.send("d", "n", "n")
        async with asyncio.timeout(30):
            while "Tracing the search" not in user.screen:
                await user.pilot.pause(0.02)
        await user.send("q")
        await user.pilot.pause()
        assert user.app.screen is user.app.main
        await user.send("d", "n", "n", *":compare separation 4", "enter")
        await user.pilot.pause()
        release.set()
        await user.settle()
        assert "step 2/56" in user.top
        assert "Compared with separation 4" in user.side


async def test_a_slow_answer_holds_up_no_key_and_a_stale_one_is_never_shown(monkeypatch):
    release, history_of = threading.Event(), session_module.history_of
    monkeypatch.setattr(session_module, "history_of", lambda *asked: release.wait() and history_of(*asked))
    async with debugging() as user:
        await user.command("cell 4,2")
        await user.send("y", "n", "right")
        await user.pilot.pause()
        assert "step 1/56" in user.top
        assert "Judging every leg" in user.side
        release.set()
        await user.settle()
        assert "Why not here? Cell 5,2 was closed" in user.side


async def test_steps_typed_during_a_long_run_follow_it_and_escape_stops_it(monkeypatch):
    release, run = threading.Event(), session_module.breakpoints.run
    monkeypatch.setattr(session_module.breakpoints, "run", lambda *asked: release.wait() and run(*asked))
    async with debugging() as user:
        await user.command("break rewire")
        await user.send("c", "n", "escape", "n")
        await user.pilot.pause()
        assert "step 1/56" in user.top
        await user.send("c", "c", "n")
        await user.pilot.pause()
        release.set()
        await user.settle()
        assert "step 36/56" in user.top


async def test_a_search_that_cannot_be_traced_says_why():
    async with debugging() as user:
        user.debugger.load(user.debugger.case._replace(at_s=5_000))
        await user.settle()
        assert "EAST2 has already reached its exit" in user.part("sentence")
        await user.press("n q")
        assert user.app.screen is user.app.main


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("99", "from 0 to 56"),
        ("brake rewire", "did you mean break"),
        ("break refusal LEED1", "did you mean LEAD1"),
        ("break delay nan", "nan"),
        ("cell 4", "column,row"),
        ("compare order best", "plays no part"),
        ("compare cell 0", "cell_nmi must be"),
        ("compare cell 0.01", "past the limit"),
        ("export east.json", ".trace.json"),
        ("export nowhere/east.trace.json", "folder does not exist"),
    ],
)
async def test_a_bad_command_gets_a_message(line, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with debugging(size=(80, 24)) as user:
        await user.command(line)
        assert words in user.message


async def test_export_and_completion(tmp_path):
    async with debugging() as user:
        await user.send(*":exp", "tab", *str(tmp_path / "east.trace.json"), "enter")
        await user.settle()
        assert user.message.startswith("Saved")
        assert json.loads((tmp_path / "east.trace.json").read_text())["version"] == "1.4.0"


async def test_escape_backs_out_one_thing_at_a_time():
    async with debugging() as user:
        await user.press("Y tab escape")
        assert "▸" not in user.side
        await user.press("escape")
        assert "Open list" in user.side
        await user.press("escape")
        assert user.app.screen is user.app.main


async def test_the_mouse_moves_the_cursor_the_step_and_the_row():
    async with debugging() as user:
        await user.pilot.click("#timeline", (115, 0))
        await user.pilot.click("#map", user.app.screen.map.view.locate(22.5, 12.5))
        await user.settle()
        assert "Cursor 4,2 closed at #23" in user.side
        await user.press("g")
        await user.pilot.click("#open", (5, 3))
        await user.settle()
        assert user.debugger.row == 1
        await user.pilot.click("#costs .plot", (41, 1))
        await user.settle()
        assert user.debugger.step == 56


async def test_keys_can_be_remapped_and_an_unknown_action_is_reported():
    async with debugging(keymap=Keymap({"debugger.next": ["e"], "debugger.contnue": ["a"]})) as user:
        assert "did you mean debugger.continue" in user.message
        await user.press("e n")
        assert "step 1/56" in user.top
        assert user.footer.startswith(" e p step")


async def test_the_help_names_every_actions_key_at_the_smallest_size():
    async with debugging(size=(80, 24)) as user:
        await user.press("?")
        keymap = Keymap(table=ACTIONS)
        keys = " ".join(line[start : start + 7] for line in user.screen.splitlines() for start in (1, 26))
        assert [one.name for one in ACTIONS if keymap.name(one.name) not in keys] == ["help"]
        await user.press("escape")
        assert "step 0/56" in user.top


async def test_in_ascii_with_no_colour_every_kind_of_cell_and_node_has_its_own_sign():
    look = Look("none", ascii=True)
    async with debugging(look=look) as user:
        await user.command("35")
        legend = user.app.screen.query_one("#legend")
        entries = [one for y in (0, 1) for one in re.split(r"(?<=[a-z])  +", legend.render_line(y).text) if one.strip()]
        signs = [entry.split()[0] for entry in entries]
        assert len(set(signs)) == len(signs) >= 7
        for page in "oyrYmieT":
            await user.press(page)
            pictures = user.app.screen.query("Picture")
            assert all(one.render_line(y).text.isascii() for one in pictures for y in range(one.size.height))
